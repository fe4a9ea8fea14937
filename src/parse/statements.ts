import { HINT } from '../../runtime/core/hints';
import type { Block, Expression, Statement, StatementForm, StatementHeader } from './ast';
import { endOpenClass, parseClassStatement } from './classes';
import { COMPOUND_PARSERS, loopCondition, whenCondition } from './control';
import type { Declarator } from './declarations';
import { takeDelimited, takeOpener } from './delimited';
import { parseExpression } from './expressions';
import { parseFormat } from './formats';
import { builtinNode, notNode, stringNode } from './nodes';
import { namesForPadWalker, scopeReport } from './pads';
import type { Parser } from './parser';
import { QUOTE_WORDS } from './quotes';
import { checkBareword, checkCondition, checkUnreachable, refuseDeadDeclaration } from './slips';
import { parseNamedSub, SPECIAL_BLOCKS } from './subs';
import { parsePackage, parseUse } from './use';
import { checkVoidContexts } from './void-context';
import { isKeyword } from './words';

/** A statement that the parser itself makes. */
export function statementOf(parser: Parser, form: StatementForm, at: number, labels: string[] = []): Statement {
  return { ...form, at, ...parser.place(at), labels, declared: [] };
}

/** A block of one expression, whose variables belong to the enclosing block. */
export function expressionBlock(parser: Parser, expression: Expression, at = expression.at): Block {
  return { kind: 'block', at, statements: [statementOf(parser, { kind: 'expression', expression }, at)] };
}

export function parseBlock(parser: Parser): Block {
  parser.expect('{');
  const { at, outer } = parser.scanner;
  const anchor = parser.lineAnchor;
  parser.descend();
  const block = parser.scoped(() => parseStatements(parser));
  parser.lineAnchor = outer !== undefined ? anchor : block.statements.length === 1 ? block.statements[0].at : at - 1;
  parser.ascend();
  parser.expect('}');
  return block;
}

/** The block of `map` or of a dereference. A brace right inside it always starts a hash, as in `map {{ %$_ }} @records`. */
export function parseOperandBlock(parser: Parser): Block {
  parser.startsWithHash = parser.scanner.sees(/\{\s*\{/y);
  return parseBlock(parser);
}

/** `__END__` or `__DATA__`, which ends the source. */
function takeEndMarker(parser: Parser): boolean {
  const scanner = parser.scanner;
  const marker = scanner.take(/(?:CORE::)?__(END|DATA)__(?![\w:])(?!\s*=>)|[\x04\x1a]/y);
  if (marker === null) return false;
  if (marker[1] === 'DATA' || (marker[1] === 'END' && parser.isProgram)) {
    const glob = parser.compileTime.bindGlob(marker[1] === 'DATA' ? parser.qualify('DATA') : 'main::DATA');
    const nextLine = Math.min(scanner.base + scanner.afterNewline(scanner.endOfLine()), parser.source.text.length);
    parser.compileTime.openData(glob, scanner.filtered?.offset ?? nextLine, parser.hint(HINT.utf8));
  }
  scanner.filtered = undefined;
  scanner.text = scanner.text.slice(0, (scanner.position = marker.index)) + parser.postlude;
  return true;
}

/** Statements, up to a closing brace or the end. */
export function parseStatements(parser: Parser): Block {
  const scanner = parser.scanner;
  const block: Block = { kind: 'block', at: scanner.at, statements: [] };
  const outerBarewords = parser.barewords;
  for (let next = scanner.peek(); next !== '' && next !== '}'; next = scanner.peek()) {
    if (scanner.takeText(';') || takeEndMarker(parser)) continue;
    parser.barewords = [];
    const padNames = namesForPadWalker(parser);
    const statement = parseStatement(parser);
    const report = padNames && scopeReport(parser, padNames, statement);
    if (report) block.statements.push({ ...statement, kind: 'expression', expression: report, labels: [], declared: [] });
    for (const { name, at, isAllowed } of parser.barewords) if (!isAllowed) checkBareword(parser, name, at);
    if (statement.kind !== 'empty' || statement.labels.length > 0 || statement.declared.length > 0) block.statements.push(statement);
  }
  endOpenClass(parser);
  if (!parser.hasErrors) checkVoidContexts(parser, block);
  checkUnreachable(parser, block);
  parser.barewords = outerBarewords;
  return block;
}

function takeLabel(parser: Parser): string | undefined {
  const scanner = parser.scanner;
  const position = scanner.position;
  const name = scanner.takeIdentifier(parser.isUtf8);
  if (name !== undefined && !QUOTE_WORDS.has(name) && name !== 'sub' && scanner.take(/\s*:(?!:)/y)) return name;
  scanner.position = position;
  return undefined;
}

function parseStatement(parser: Parser): Statement {
  const scanner = parser.scanner;
  const labels: string[] = [];
  for (let label = takeLabel(parser); label !== undefined; label = takeLabel(parser)) {
    labels.push(label);
    scanner.peek();
  }
  const header: StatementHeader = { at: scanner.at, ...parser.place(), labels, declared: [] };
  parser.lineAnchor = undefined;
  const form = /^[;}]?$/.test(scanner.character()) ? { kind: 'empty' as const } : parseForm(parser, header);
  parser.scope.introducePending();
  const line = form.kind === 'expression' && parser.lineAnchor !== undefined ? parser.source.line(parser.lineAnchor) : header.line;
  return { ...header, ...form, line, declared: parser.scope.takeDeclared() };
}

/** Perl's guess at a brace where a block could also start. */
export function looksLikeAnonymousHash(parser: Parser): boolean {
  const scanner = parser.scanner;
  return scanner.lookAhead(() => {
    scanner.position++;
    if (scanner.peek() === '}') return !/[@$(\w]/.test((scanner.position++, scanner.peek()));
    if (scanner.take(/q[qx]?(?!\w|\s*=>)/y)) {
      takeDelimited(parser, takeOpener(parser));
      return scanner.accept('=>') || scanner.character() === ',';
    }
    const first = scanner.take(/[\w\x80-\xff]+|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'/y)?.[0];
    if (first === undefined) return false;
    return scanner.accept('=>') || (scanner.character() === ',' && !/^[a-z]/.test(first));
  });
}

function parseSubStatement(parser: Parser, declarator?: Declarator): StatementForm | undefined {
  parser.scanner.peek();
  parser.scanner.takeText("'");
  const name = parser.takeName();
  if (name === undefined && declarator !== undefined) parser.fail(`Missing name in "${declarator} sub"`);
  if (declarator !== undefined && name?.includes('::')) {
    parser.errorNear(declarator === 'our' ? `No package name allowed for subroutine &${name} in "our"` : `"${declarator}" subroutine &${name} can't be in a package`);
  }
  return name === undefined ? undefined : parseNamedSub(parser, name, declarator);
}

/** The statement that a keyword starts; undefined if it starts an expression. */
function parseKeywordStatement(parser: Parser, written: string, header: StatementHeader): StatementForm | undefined {
  const word = written.replace(/^CORE::/, '');
  if (SPECIAL_BLOCKS.has(word) || word === 'AUTOLOAD' || word === 'DESTROY') {
    return parser.scope.find(`&${word}`) && !parser.scanner.sees(/\s*\{/y) ? undefined : parseNamedSub(parser, word);
  }
  if (word === written && (!isKeyword(parser, word) || parser.scope.find(`&${word}`))) return undefined;
  switch (word) {
    case 'sub': return parseSubStatement(parser);
    case 'my': case 'our': case 'state':
      if (parser.feature('class') && parser.acceptWord('method')) return parseClassStatement(parser, 'my method');
      return parser.acceptWord('sub') ? parseSubStatement(parser, word) : undefined;
    case 'use': case 'no': return parseUse(parser, word);
    case 'package': return parsePackage(parser);
    case 'format': return parseFormat(parser);
    case 'class': case 'field': case 'method': case 'ADJUST': return parseClassStatement(parser, word);
    default: return COMPOUND_PARSERS.get(word)?.(parser, header, word);
  }
}

function parseForm(parser: Parser, header: StatementHeader): StatementForm {
  const scanner = parser.scanner;
  const position = scanner.position;
  const isHash = parser.startsWithHash;
  parser.startsWithHash = false;
  if (!isHash && scanner.character() === '{' && (scanner.sees(/\{\s*\}\s*[^\s;}]/y) || !looksLikeAnonymousHash(parser))) {
    const body = parseBlock(parser);
    return { kind: 'bareBlock', body, continuation: parser.acceptWord('continue') ? parseBlock(parser) : undefined };
  }
  const word = parser.takeName(false);
  const compound = word === undefined || scanner.sees(/\s*=>/y) ? undefined : parseKeywordStatement(parser, word, header);
  if (compound !== undefined) return compound;
  scanner.position = position;
  const expression = scanner.takeText('...') ? builtinNode(header.at, 'die', stringNode(header.at, 'Unimplemented')) : parseExpression(parser);
  const form = parseModifier(parser, expression);
  if (!scanner.accept(';') && !/^\}?$/.test(scanner.character()) && !scanner.sees(/__(?:END|DATA)__\b|[\x04\x1a]/y)) parser.syntaxError();
  return form;
}

/** The statement that an expression is, with the modifier after it if there is one. */
export function parseModifier(parser: Parser, expression: Expression): StatementForm {
  const word = parser.scanner.take(/(?:CORE::)?(if|unless|while|until|for|foreach|when)\b/y)?.[1];
  if (word === undefined) return { kind: 'expression', expression };
  const operand = parseExpression(parser);
  const at = expression.at;
  if (word === 'if' || word === 'unless') {
    checkCondition(parser, operand);
    if (word === 'if') refuseDeadDeclaration(parser, operand, expression);
    return { kind: 'expression', expression: { kind: 'logical', at, operator: word === 'if' ? '&&' : '||', left: operand, right: expression } };
  }
  const body = expressionBlock(parser, expression);
  if (word === 'when') return { kind: 'when', condition: whenCondition(parser, operand), body };
  if (word.startsWith('for')) return { kind: 'foreach', variables: [parser.topic(at)], list: operand, body, continuation: undefined };
  const condition = word === 'while' ? loopCondition(parser, operand) : notNode(operand);
  return { kind: 'while', condition, variables: [], body, continuation: undefined, modifier: expression.kind === 'doBlock' ? 'after' : 'before' };
}
