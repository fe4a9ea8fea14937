// Operators, by precedence climbing.
import { HINT } from '../../runtime/core/hints';
import { negate } from '../../runtime/operators/arithmetic';
import type { Numeric } from '../../runtime/values/types';
import type { Expression } from './ast';
import { checkAssignable } from './checks';
import { listNode, notNode, numberNode, sigilOf, stringNode, unwrap, isListTarget, flatten } from './nodes';
import type { Parser } from './parser';
import { onlyCounts, patternOf } from './quotes';
import { distributeReferences } from './refaliasing';
import { checkBinding, checkCondition, checkOperands, checkReversedOperator, checkScalarValue } from './slips';
import { parseFileTest, parseTerm } from './terms';
import { parsePostfix, peekOperator } from './variables';
import { checkScalarContext } from './void-context';

/** Higher binds tighter. */
export const PRECEDENCE = {
  lowOr: 1, lowAnd: 2, lowNot: 3, comma: 4, assign: 5, conditional: 6, range: 7, or: 8, and: 9, bitOr: 10, bitAnd: 11,
  equality: 12, relational: 13, isa: 14, namedUnary: 15, shift: 16, additive: 17, multiplicative: 18, binding: 19,
  unary: 20, power: 21,
} as const;

const BINARY_OPERATORS = new Map<string, number>(
  Object.entries({
    lowOr: 'or xor', lowAnd: 'and', comma: ', =>', conditional: '?', range: '.. ...', or: '|| // ^^', and: '&&',
    assign: '= **= += -= .= *= /= %= x= &= |= ^= &.= |.= ^.= <<= >>= &&= ||= //= ^^=',
    bitOr: '| ^ |. ^.', bitAnd: '& &.', equality: '== != eq ne <=> cmp ~~', relational: '< > <= >= lt gt le ge', isa: 'isa',
    shift: '<< >>', additive: '+ - .', multiplicative: '* / % x', binding: '=~ !~', power: '**',
  }).flatMap(([level, operators]) => operators.split(' ').map((operator) => [operator, PRECEDENCE[level as keyof typeof PRECEDENCE]])),
);

const SYMBOLS = String.raw`<=>|\.\.\.?|=[~>=]?|![~=]|~~|[,?]|(?:\*\*?|\|\|?|&&?|\/\/?|<<?|>>?|\^\^?|[-+.%])=?`;
const WORDS = String.raw`x=(?![=~>])|x(?![A-Za-z_])|(?:and|or|xor|eq|ne|lt|gt|le|ge|cmp|isa)(?!\w)`;
const OPERATOR = new RegExp(`${SYMBOLS}|${WORDS}`, 'y');
const STRING_BITWISE = /[&|^]\.=?/y;
const UNCHAINABLE = new Set(['<=>', 'cmp', '~~']);

function peekBinaryOperator(parser: Parser): string | undefined {
  const scanner = parser.scanner;
  const next = peekOperator(parser);
  if (next === ';' || next === ')' || next === '}') return undefined;
  scanner.operatorPosition = scanner.position;
  const pattern = scanner.sees(STRING_BITWISE) && parser.feature('bitwise') ? STRING_BITWISE : OPERATOR;
  pattern.lastIndex = scanner.position;
  const operator = pattern.exec(scanner.text)?.[0];
  return (operator === 'isa' && !parser.feature('isa')) || (operator === '~~' && !parser.feature('smartmatch')) ? undefined : operator;
}

const CLOSING_WORD = /(?:if|unless|while|until|for|foreach|and|or|xor|x|eq|ne|lt|gt|le|ge|cmp)(?![\w:'])(?!\s*=>)/y;

/** Whether an operand comes next, where one is optional. */
export function startsTerm(parser: Parser): boolean {
  const scanner = parser.scanner;
  const next = scanner.peek();
  if (next === '' || ';,)]}=?|^>'.includes(next)) return false;
  if (scanner.sees(CLOSING_WORD)) return next === 'x' && scanner.sees(/x\s*[(,;)]/y);
  if (scanner.sees(/when\b(?!\s*=>)/y) && parser.feature('switch')) return false;
  if (scanner.sees(/isa\s+[\w$"']/y) && parser.feature('isa')) return false;
  return !scanner.sees(/:(?!:)|\.(?!\d)|![=~]|&&|->|\*\*|[-+*%&]=|[*%&]\s+[\d($]|<=|<\s|<<=/y);
}

export function parseExpression(parser: Parser): Expression {
  return parseAbove(parser, 0);
}

/** An expression with no top-level comma. */
export function parseAssignment(parser: Parser): Expression {
  return parseAbove(parser, PRECEDENCE.comma);
}

/** The comma-separated operands of a list operator. */
export function parseList(parser: Parser): Expression[] {
  return startsTerm(parser) ? parseCommaTail(parser, parseAssignment(parser)) : [];
}

export function parseCommaTail(parser: Parser, first: Expression): Expression[] {
  const items = [first];
  while (parser.acceptComma()) {
    const last = items[items.length - 1];
    if (last.kind === 'bareword' && parser.scanner.character(-1) === '>') last.isAllowed = true;
    if (startsTerm(parser)) items.push(parseAssignment(parser));
  }
  return items;
}

/** An expression whose operators all bind tighter than `floor`. */
export function parseAbove(parser: Parser, floor: number): Expression {
  parser.descend();
  let left = parseUnary(parser);
  for (let chained = 0; ; chained++) {
    parser.extendChain(chained);
    const operator = peekBinaryOperator(parser);
    const precedence = operator === undefined ? 0 : (BINARY_OPERATORS.get(operator) ?? 0);
    if (operator === undefined || precedence <= floor) break;
    if (precedence === PRECEDENCE.comma) left = listNode(left.at, parseCommaTail(parser, left));
    else {
      parser.scanner.position += operator.length;
      left = parseInfix(parser, left, operator, precedence);
    }
  }
  parser.ascend();
  return left;
}

function parseInfix(parser: Parser, left: Expression, operator: string, precedence: number): Expression {
  const at = left.at;
  if (operator === '=') checkReversedOperator(parser);
  if (precedence === PRECEDENCE.assign) return assignment(parser, left, operator, parseAbove(parser, PRECEDENCE.comma));
  if (operator === '?') {
    checkCondition(parser, left);
    const consequent = parseAssignment(parser);
    parser.expect(':');
    return { kind: 'conditional', at, condition: left, consequent, alternate: parseAbove(parser, PRECEDENCE.assign) };
  }
  if (precedence === PRECEDENCE.equality || precedence === PRECEDENCE.relational) return parseComparison(parser, left, operator, precedence);
  const right = parseAbove(parser, operator === '**' ? PRECEDENCE.unary : precedence);
  checkOperands(parser, operator, left, right);
  switch (operator) {
    case '&&': case '||': case '//':
      return { kind: 'logical', at, operator, left, right };
    case 'and': case 'or':
      return { kind: 'logical', at, operator: operator === 'and' ? '&&' : '||', left, right };
    case '..': case '...':
      if (peekBinaryOperator(parser)?.startsWith('..')) parser.syntaxError();
      return { kind: 'range', at, left, right, threeDots: operator === '...' };
    case '=~': case '!~':
      return bind(parser, left, right, operator === '!~');
    default:
      if (operator === 'isa' && peekBinaryOperator(parser) === 'isa') parser.syntaxError();
      if (operator === 'isa' && right.kind === 'bareword') right.isAllowed = true;
      return { kind: 'binary', at, operator: operator === '^^' ? 'xor' : operator, left, right };
  }
}

function parseComparison(parser: Parser, left: Expression, first: string, precedence: number): Expression {
  const operators = [first];
  const operands = [left, parseAbove(parser, precedence)];
  for (let next = peekBinaryOperator(parser); next !== undefined && BINARY_OPERATORS.get(next) === precedence; next = peekBinaryOperator(parser)) {
    if (UNCHAINABLE.has(next) || UNCHAINABLE.has(first)) parser.syntaxError();
    parser.scanner.position += next.length;
    operators.push(next);
    operands.push(parseAbove(parser, precedence));
  }
  if (precedence === PRECEDENCE.relational && operands.some((node) => node.kind === 'binary' && node.operator === 'isa')) parser.syntaxError();
  if (operators.length > 1) return { kind: 'comparisonChain', at: left.at, operators, operands };
  checkOperands(parser, first, left, operands[1]);
  return first === '~~' ? smartMatch(left, operands[1]) : { kind: 'binary', at: left.at, operator: first, left, right: operands[1] };
}

/** `~~` takes arrays and hashes by reference, and a match as its pattern. */
export function smartMatch(left: Expression, right: Expression): Expression {
  const asOperand = (written: Expression): Expression => {
    const node = unwrap(written);
    const sigil = sigilOf(node);
    if (sigil === '@' || sigil === '%') return { kind: 'reference', at: node.at, operand: node };
    if (node.kind === 'slice') return { kind: 'anonymousArray', at: node.at, items: [node] };
    return node.kind === 'match' && !boundMatches.has(node) ? { kind: 'quoteRegex', at: node.at, pattern: node.pattern } : node;
  };
  return { kind: 'binary', at: left.at, operator: '~~', left: asOperand(left), right: asOperand(right) };
}

/** The left side of `=`. Parentheses around a conditional do not make it a list. */
function assignmentTarget(parser: Parser, written: Expression): Expression {
  const inner = unwrap(written);
  if (inner.kind !== 'conditional') return distributeReferences(written);
  if (isListTarget(inner.consequent) !== isListTarget(inner.alternate)) parser.errorNear('Assignment to both a list and a scalar');
  return distributeReferences(inner);
}

export function assignment(parser: Parser, written: Expression, operator: string, value: Expression): Expression {
  const at = written.at;
  const target = operator === '=' ? assignmentTarget(parser, written) : written;
  if (operator !== '=') {
    checkAssignable(parser, target, operator.slice(0, -1));
    return { kind: 'compoundAssign', at, operator: operator.slice(0, -1), target, value };
  }
  checkAssignable(parser, target, '=');
  if (!isListTarget(target)) {
    checkScalarContext(parser, value);
    checkScalarValue(parser, value);
  }
  if (value.kind === 'split' && value.limit === undefined && isListTarget(target)) {
    // Fields beyond the last scalar are never seen.
    const targets = flatten([target.kind === 'local' ? target.target : target]);
    if (targets.length > 0 && !targets.some(isListTarget)) value.limit = numberNode(at, targets.length + 1);
  }
  const initialize: Expression = { kind: 'assign', at, target, value };
  const declared = target.kind === 'attributed' ? target.target : target;
  if (declared.kind === 'lexical' && declared.declares && declared.variable.isState) return { kind: 'stateInit', at, variable: declared, initialize };
  const declaresState = (node: Expression): boolean =>
    node.kind === 'list' ? node.items.some(declaresState) : node.kind === 'attributed' ? declaresState(node.target) : node.kind === 'lexical' && node.declares === true && node.variable.isState;
  if (declaresState(declared)) {
    parser.errorNear('Initialization of state variables in list currently forbidden');
  }
  return initialize;
}

/** The matches that have been given a subject of their own. */
const boundMatches = new WeakSet<Expression>();

function bind(parser: Parser, subject: Expression, written: Expression, isNegated: boolean): Expression {
  const right = unwrap(written);
  let bound: Expression;
  if ((right.kind === 'match' || right.kind === 'substitute' || right.kind === 'transliterate') && !boundMatches.has(right)) {
    bound = { ...right, subject };
    const copies = right.kind === 'substitute' ? right.copy : right.kind === 'transliterate' && right.flags.includes('r');
    if (copies && isNegated) parser.errorNear(`Using !~ with ${right.kind === 'substitute' ? 's' : 'tr'}///r doesn't make sense`);
    if (!copies && right.kind !== 'match' && !(right.kind === 'transliterate' && onlyCounts(right))) checkAssignable(parser, subject, right.kind);
  } else {
    // A string is compiled when it is matched, so that a bad one can be caught.
    const part: Expression = right.kind === 'string' ? { kind: 'interpolation', at: right.at, parts: [right] } : right;
    bound = { kind: 'match', at: subject.at, pattern: patternOf(parser, [part]), subject, global: false, keepPosition: false, once: false };
  }
  checkBinding(parser, subject, bound);
  boundMatches.add(bound);
  return isNegated ? notNode(bound) : bound;
}

function parseNegation(parser: Parser, at: number): Expression {
  const scanner = parser.scanner;
  const word = scanner.take(/[A-Za-z_]\w*(?=\s*=>)/y);
  if (word !== null) return stringNode(at, `-${word[0]}`);
  const isFloat = scanner.sees(/\s*[\d_]*(?:\.(?!\.)|[eE])/y) && !parser.hint(HINT.integer);
  const operand = parseAbove(parser, PRECEDENCE.unary);
  if (operand.kind === 'bareword') operand.isAllowed = true;
  // Only a float has a negative zero.
  if (isFloat && operand.kind === 'number' && operand.value === 0) return numberNode(at, -0);
  if (operand.kind === 'number' && (!parser.hint(HINT.integer) || (Number.isInteger(operand.value) && Math.abs(Number(operand.value)) < 1e15))) return { kind: 'number', at, value: negate(operand.value) as Numeric };
  return { kind: 'unary', at, operator: '-', operand };
}

function step(parser: Parser, operator: '++' | '--', isPrefix: boolean, target: Expression): Expression {
  checkAssignable(parser, target, isPrefix ? operator : `post${operator}`);
  return { kind: 'step', at: target.at, operator, isPrefix, target };
}

function parseNot(parser: Parser, at: number): Expression {
  if (parser.scanner.peek() === '(') return notNode(parseTerm(parser, false));
  return notNode(startsTerm(parser) ? parseAbove(parser, PRECEDENCE.lowNot) : listNode(at, []));
}

function parseUnary(parser: Parser): Expression {
  const scanner = parser.scanner;
  const next = scanner.peek();
  const at = scanner.at;
  if (next === '+' || next === '-') {
    if (scanner.takeText(next + next)) return step(parser, next === '+' ? '++' : '--', true, parseAbove(parser, PRECEDENCE.power));
    const test = next === '-' ? parseFileTest(parser) : undefined;
    if (test !== undefined) return test;
    scanner.position++;
    return next === '+' ? parseAbove(parser, PRECEDENCE.unary) : parseNegation(parser, at);
  }
  if (next === '!' || next === '~' || next === '\\') {
    const operator = scanner.startsWith('~.') && parser.feature('bitwise') ? '~.' : next;
    scanner.position += operator.length;
    const operand = parseAbove(parser, PRECEDENCE.unary);
    return operator === '\\' ? { kind: 'reference', at, operand } : { kind: 'unary', at, operator, operand };
  }
  if (next === 'n' && scanner.take(/not(?![\w:'])(?!\s*=>)/y)) return parseNot(parser, at);
  const term = parsePostfix(parser, parseTerm(parser));
  const postfix = scanner.take(/\+\+|--/y)?.[0];
  return postfix === undefined ? term : step(parser, postfix === '++' ? '++' : '--', false, term);
}
