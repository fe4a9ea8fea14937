// `format NAME = ...`, which becomes a sub that emits each picture line.
import type { Expression, Statement, StatementForm } from './ast';
import { parseExpression } from './expressions';
import { itemsOf } from './nodes';
import type { Parser } from './parser';
import { parseBlock, parseStatements, statementOf } from './statements';
import { installSub, parseSub } from './subs';
import { blockValue } from './variables';

/** Takes a line, with its newline. */
function takeLine(parser: Parser): string {
  const scanner = parser.scanner;
  const end = scanner.endOfLine();
  const line = scanner.text.slice(scanner.position, end).replace(/\r$/, '');
  scanner.position = Math.min(scanner.afterNewline(end), scanner.text.length);
  scanner.reaches(scanner.position);
  return `${line}\n`;
}

const withoutQuotedText = (code: string): string => code.replace(/\\.|\$[^\w{\s]|"(?:[^"\\]|\\[^])*"|'[^'\n]*'|#.*/g, '');

function isUnfinished(code: string): boolean {
  const bare = withoutQuotedText(code);
  return bare.includes('"') || bare.split(/[[{(]/).length > bare.split(/[\]})]/).length;
}

function parseValues(parser: Parser): Expression[] {
  const scanner = parser.scanner;
  if (scanner.take(/[ \t]*(?=\{)/y)) {
    const values = itemsOf(blockValue(parseBlock(parser)));
    takeLine(parser);
    return values;
  }
  const { at } = scanner;
  let end = scanner.endOfLine();
  // A bracket or a string that is still open continues on the next line.
  while (end < scanner.text.length && isUnfinished(scanner.text.slice(scanner.position, end))) end = scanner.endOfLine(end + 1);
  const code = scanner.text.slice(scanner.position, end);
  const values = parser.within(code, at, () => {
    if (/;\s*\S/.test(withoutQuotedText(code))) return itemsOf(blockValue(parser.scoped(() => parseStatements(parser))));
    const items = parser.scanner.peek() === '' ? [] : itemsOf(parseExpression(parser));
    parser.scanner.accept(';');
    return parser.scanner.peek() === '' ? items : parser.syntaxError();
  });
  scanner.position = end;
  takeLine(parser);
  return values;
}

function parseLines(parser: Parser): Statement[] {
  const scanner = parser.scanner;
  const statements: Statement[] = [];
  while (!scanner.take(/\.[ \t\r]*(?=\n|$)/y)) {
    if (scanner.atEnd) {
      parser.error('Format not terminated', scanner.at, ', at end of line');
      parser.expect('}');
    }
    const at = scanner.at;
    const picture = takeLine(parser);
    if (picture.startsWith('#')) continue;
    const values = /[@^]/.test(picture) && !scanner.sees(/\.[ \t\r]*(?:\n|$)/y) ? parseValues(parser) : [];
    const expression: Expression = { kind: 'formatLine', at, picture: parser.decode(picture), values };
    parser.scope.introducePending();
    statements.push({ ...statementOf(parser, { kind: 'expression', expression }, at), declared: parser.scope.takeDeclared() });
  }
  return statements;
}

export function parseFormat(parser: Parser): StatementForm | undefined {
  const scanner = parser.scanner;
  scanner.peek();
  scanner.takeText("'");
  const name = parser.takeName() ?? 'STDOUT';
  scanner.peek();
  if (!scanner.take(/=[ \t\r]*(?:#.*)?(?=\n)/y)) return undefined;
  takeLine(parser);
  const sub = parseSub(parser, 'named', name, (own) => {
    own.isFormat = true;
    return { kind: 'block', at: own.at, statements: parseLines(parser) };
  });
  installSub(parser, parser.qualify(name), sub, true);
  return { kind: 'empty' };
}
