import type { Expression } from './ast';
import { overridable, parseHandleOrOperand } from './calls';
import { takeDelimited, withoutDelimiterEscapes } from './delimited';
import { parseExpression, startsTerm } from './expressions';
import { parseInterpolated } from './interpolation';
import { globNode } from './keywords';
import { itemsOf, listNode, referenceNode } from './nodes';
import { parseNumberLiteral } from './numbers';
import type { Parser } from './parser';
import { parseHeredoc, parseQuoteLike } from './quotes';
import { checkSignedOperand } from './slips';
import { isAtConflictMarker } from './syntax-errors';
import { parseVariable, peekOperator, variableNamed } from './variables';
import { parseWord } from './words';

/** The comma-separated expressions between the bracket at the cursor and `close`. */
export function parseBracketed(parser: Parser, close: string): Expression[] {
  parser.scanner.position++;
  const items = parser.scanner.peek() === close ? [] : itemsOf(parseExpression(parser));
  parser.expect(close);
  return items;
}

/** `(LIST)[INDICES]`, if a subscript follows. */
export function parseListSlices(parser: Parser, list: Expression): Expression {
  if (peekOperator(parser) !== '[') return list;
  return { kind: 'listSlice', at: list.at, list, indices: listNode(parser.scanner.at, parseBracketed(parser, ']')) };
}

/** `<HANDLE>`, `<$handle>`, `<>`, `<<>>` or `<*.c>`. */
function parseAngleBrackets(parser: Parser): Expression {
  const scanner = parser.scanner;
  const { at, position } = scanner;
  const isSafe = scanner.takeText('<<>>');
  if (!isSafe) scanner.position++;
  const isVariable = !isSafe && scanner.takeText('$');
  const name = isSafe ? undefined : parser.takeName();
  if (isSafe || ((name !== undefined || !isVariable) && scanner.takeText('>'))) {
    const handle = isVariable ? variableNamed(parser, '$', name ?? '', at) : parser.global('*', name ?? 'ARGV', at);
    if (handle.kind === 'global') parser.mention(handle, false);
    return overridable(parser, 'readline', [handle], at) ?? { kind: 'readline', at, handle: isVariable ? handle : referenceNode(handle), isSafe };
  }
  scanner.position = position + 1;
  if (!scanner.sees(/.*>/y)) parser.fail('Unterminated <> operator');
  const quoted = takeDelimited(parser, '>');
  const pattern = parseInterpolated(parser, withoutDelimiterEscapes(quoted), quoted.at);
  return overridable(parser, 'glob', [pattern], at) ?? globNode(parser, at, pattern);
}

/** `-e $file` and the like, if one is at the cursor. */
export function parseFileTest(parser: Parser): Expression | undefined {
  const scanner = parser.scanner;
  const at = scanner.at;
  const letter = scanner.take(/-([rwxoRWXOezsfdlpSbctugkTBAMC])(?![\w\x80-\xff]|::)(?!\s*=>)/y)?.[1];
  if (letter === undefined) return undefined;
  checkSignedOperand(parser);
  if (startsTerm(parser) && !scanner.sees(/\/\//y)) return { kind: 'fileTest', at, letter, operand: parseHandleOrOperand(parser) };
  return { kind: 'fileTest', at, letter, operand: letter === 't' ? referenceNode(parser.global('*', 'STDIN', at)) : parser.topic(at) };
}

export function parseTerm(parser: Parser, allowSlice = true): Expression {
  const scanner = parser.scanner;
  const next = scanner.peek();
  const at = scanner.at;
  switch (next) {
    case '$': case '@': case '%': case '&': case '*':
      return parseVariable(parser);
    case '(': {
      const list = listNode(at, parseBracketed(parser, ')'), true);
      return allowSlice ? parseListSlices(parser, list) : list;
    }
    case '[': return { kind: 'anonymousArray', at, items: parseBracketed(parser, ']') };
    case '{': return { kind: 'anonymousHash', at, items: parseBracketed(parser, '}') };
    case '"': return parseQuoteLike(parser, 'qq');
    case "'": return parseQuoteLike(parser, 'q');
    case '`': return parseQuoteLike(parser, 'qx');
    case '/': return parseQuoteLike(parser, 'm');
    case '<':
      if (isAtConflictMarker(parser)) parser.syntaxError();
      return scanner.take(/<<(?!>>)/y) ? parseHeredoc(parser) : parseAngleBrackets(parser);
    default:
      return scanner.sees(/\.?\d/y) ? parseNumberLiteral(parser) : (parseWord(parser) ?? parser.syntaxError());
  }
}
