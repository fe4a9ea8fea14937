import { hasFeature } from '../../runtime/core/features';
import { HINT } from '../../runtime/core/hints';
import { EFFECT, type ValueType } from '../analyze/facts';
import { isComparison, isNumericType, isPlainType, operatorType } from '../analyze/types';
import type { BinaryNode, Expression } from '../parse/ast';
import { unwrap } from '../parse/nodes';
import { byContext, condition, lower, operand, scalar } from './expressions';
import { inlineOperator } from './inline-arithmetic';
import * as js from './js';
import type { JS } from './js';
import { inOperandOrder, isLate, laterOperands } from './late-operands';
import type { Lowering, Want } from './lowering';
import { rememberingBits } from './numified';
import { areRivals, withUndefinedName } from './uninitialized';

const HELPERS: Record<string, string> = {
  '+': 'add', '-': 'subtract', '*': 'multiply', '/': 'divide', '%': 'modulo', '**': 'power', '.': 'concat', x: 'repeat',
  '&': 'bitAnd', '|': 'bitOr', '^': 'bitXor', '&.': 'stringBitAnd', '|.': 'stringBitOr', '^.': 'stringBitXor', '<<': 'shiftLeft', '>>': 'shiftRight',
  '<': 'numericLess', '>': 'numericGreater', '<=': 'numericAtMost', '>=': 'numericAtLeast', '==': 'numericEqual', '!=': 'numericUnequal',
  '<=>': 'numericOrder', lt: 'stringLess', gt: 'stringGreater', le: 'stringAtMost', ge: 'stringAtLeast', eq: 'stringEqual', ne: 'stringUnequal',
  cmp: 'stringOrder', isa: 'isInstanceOf',
};

const INTEGER_HELPERS: Record<string, string> = {
  '+': 'integerAdd', '-': 'integerSubtract', '*': 'integerMultiply', '/': 'integerDivide', '%': 'integerModulo', '<<': 'integerShiftLeft', '>>': 'integerShiftRight',
};
const NUMERIC_BIT_HELPERS: Record<string, string> = { '&': 'numericBitAnd', '|': 'numericBitOr', '^': 'numericBitXor' };
export const JAVASCRIPT_COMPARISONS: Record<string, '<' | '>' | '<=' | '>=' | '===' | '!=='> = { '<': '<', '>': '>', '<=': '<=', '>=': '>=', '==': '===', '!=': '!==' };

/** A lowered operand and its type. */
export type Typed = [value: JS, type: ValueType];

function helperName(cx: Lowering, operator: string): string {
  if (operator in NUMERIC_BIT_HELPERS && hasFeature(cx.state.hints, 'bitwise')) return NUMERIC_BIT_HELPERS[operator];
  return (cx.hint(HINT.integer) ? INTEGER_HELPERS[operator] : undefined) ?? HELPERS[operator];
}

/** The helper of an operator, if calling it is all that the operator does here. */
export function operatorHelper(cx: Lowering, operator: string): JS | undefined {
  const isWrapped = (cx.hint(HINT.integer) && operator in NUMERIC_BIT_HELPERS) || cx.hint(HINT.bytes) || !(operator in HELPERS);
  return isWrapped ? undefined : cx.helper(helperName(cx, operator));
}

export function applyOperator(cx: Lowering, operator: string, [left, leftType]: Typed, [right, rightType]: Typed, assigning: boolean): JS {
  if (operator === '^^') return js.binary(cx.call('isTrue', left), '!==', cx.call('isTrue', right));
  if (operator === '~~') return js.call(cx.helper('smartMatch', 'operators/smartmatch'), left, right);
  const isIntegral = cx.hint(HINT.integer);
  const comparison = JAVASCRIPT_COMPARISONS[operator];
  const hasInteger = leftType === 'integer' || rightType === 'integer';
  if (comparison !== undefined && isNumericType(leftType) && isNumericType(rightType) && hasInteger && (!isIntegral || leftType === rightType)) return js.binary(left, comparison, right);
  let operands = [left, right];
  if (isIntegral && (comparison !== undefined || operator === '<=>')) operands = operands.map((value, side) => ([leftType, rightType][side] === 'integer' ? value : cx.call('integerOperand', value)));
  if (cx.hint(HINT.bytes) && /^(?:[.x]|[lg][te]|eq|ne|cmp|[&|^]\.?)$/.test(operator)) operands = operands.map((value) => cx.call('asBytes', value));
  const result = cx.call(helperName(cx, operator), ...operands, ...(assigning && (operator === '.' || !isPlainType(leftType)) ? [js.boolean(true)] : []));
  return isIntegral && operator in NUMERIC_BIT_HELPERS ? cx.call('integerResult', result) : result;
}

/** How many operators a generated expression nests before its value so far is put aside. */
const MAX_NESTING = 24;
/** The most parts that perl joins in one step. */
const MAX_JOINED = 64;

function lowerOperands(cx: Lowering, left: Expression, right: Expression, hasRivals: boolean): [Typed, Typed] {
  const nodes = [left, right];
  const values = inOperandOrder(cx, nodes, (index) => operand(cx, nodes[index], hasRivals));
  return [[values[0], cx.typeOf(left)], [values[1], cx.typeOf(right)]];
}

/** The operands of a chain of `.`, which perl joins in one step. */
function joinedParts(node: Expression): Expression[] {
  const parts: Expression[] = [];
  let start = node;
  for (; start.kind === 'binary' && start.operator === '.'; start = unwrap(start.left)) parts.push(start.right);
  return [start, ...parts.reverse()];
}

/** Undefined unless one of the parts must wait to be read until all have been evaluated. */
function joinLate(cx: Lowering, parts: Expression[]): JS | undefined {
  const laterThan = laterOperands(cx, parts);
  if (parts.length > MAX_JOINED || !parts.some((part, index) => isLate(cx, part, laterThan(index)))) return undefined;
  const hasRivals = areRivals(parts);
  const values = inOperandOrder(cx, parts, (index) => operand(cx, parts[index], hasRivals)).map((value, index): Typed => [value, cx.typeOf(parts[index])]);
  return values.reduce((sofar, part) => [applyOperator(cx, '.', sofar, part, false), operatorType('.', sofar[1], part[1])])[0];
}

function chainLength(node: Expression): number {
  let length = 0;
  for (let inner = node; inner.kind === 'binary' && length <= MAX_NESTING; inner = inner.left) length++;
  return length;
}

function lowerRepeat(cx: Lowering, { left, right }: BinaryNode, want: Want): JS {
  const [items, count] = cx.inOrder([() => lower(cx, left, want), () => operand(cx, right)]).map((value) => (want === 'dynamic' ? cx.spill(value) : value));
  return byContext(cx, want, () => cx.call('repeatList', cx.call('toList', items), count), () => cx.call('repeat', items, count));
}

export function lowerBinary(cx: Lowering, node: BinaryNode, want: Want): JS {
  const { operator, left, right } = node;
  if (operator === 'x' && left.kind === 'list' && (want === 'list' || want === 'dynamic')) return lowerRepeat(cx, node, want);
  if (operator === 'xor') {
    const [first, second] = cx.inOrder([() => condition(cx, left), () => condition(cx, right)]);
    return js.binary(first, '!==', second);
  }
  if (operator === '~~' || operator === 'isa') {
    const [first, second] = inOperandOrder(cx, [left, right], (index) => scalar(cx, index === 0 ? left : right));
    return applyOperator(cx, operator, [first, 'any'], [second, 'any'], false);
  }
  const joined = operator === '.' && cx.facts.may(node, EFFECT.writes | EFFECT.calls) ? joinLate(cx, joinedParts(node)) : undefined;
  if (joined !== undefined) return joined;
  const byHelper = (): JS => applyOperator(cx, operator, ...lowerOperands(cx, left, right, operator === '.' && areRivals([left, right])), false);
  if (chainLength(node) <= MAX_NESTING) return inlineOperator(cx, node) ?? rememberingBits(cx, operator, [left, right], byHelper());
  const links: BinaryNode[] = [];
  let start: Expression = node;
  for (; start.kind === 'binary' && start.operator in HELPERS && start.operator !== 'isa'; start = start.left) links.push(start);
  return fold(cx, start, links.reverse());
}

/** A chain of operators, from left to right. */
function fold(cx: Lowering, start: Expression, links: { operator: string; right: Expression }[]): JS {
  const hasRivals = areRivals([start, ...links.map(({ right }) => right)]);
  let sofar: Typed = [operand(cx, start, hasRivals), cx.typeOf(start)];
  const running = links.length > MAX_NESTING ? cx.temporary() : undefined;
  for (const [index, { operator, right }] of links.entries()) {
    const type = cx.typeOf(right);
    if (running !== undefined && index % MAX_NESTING === 0) {
      cx.run(js.assign(running, sofar[0]));
      sofar = [running, sofar[1]];
    }
    const [leftValue, rightValue] = cx.inOrder([() => sofar[0], () => operand(cx, right, hasRivals)]);
    sofar = [applyOperator(cx, operator, [leftValue, sofar[1]], [rightValue, type], false), operatorType(operator, sofar[1], type)];
  }
  return sofar[0];
}

export function lowerInterpolation(cx: Lowering, [first, ...rest]: Expression[]): JS {
  if (rest.length > 0) return joinLate(cx, [first, ...rest]) ?? fold(cx, first, rest.map((right) => ({ operator: '.', right })));
  return cx.typeOf(first) === 'string' ? scalar(cx, first) : cx.call('stringify', operand(cx, first));
}

export function lowerComparisonChain(cx: Lowering, { operators, operands }: Expression & { kind: 'comparisonChain' }): JS {
  const result = cx.temporary();
  const compareFrom = (index: number, left: JS): void => {
    const right = cx.spill(operand(cx, operands[index + 1]));
    cx.run(js.assign(result, applyOperator(cx, operators[index], [left, 'any'], [right, 'any'], false)));
    if (index + 1 < operators.length) cx.emit(js.ifElse(cx.call('holds', result), cx.branch(() => compareFrom(index + 1, right))));
  };
  compareFrom(0, cx.spill(operand(cx, operands[0])));
  return result;
}

/** `EXPR eq 'text'` or `ne` as a condition, with no call unless the operand is something other than bytes. */
export function lowerLiteralEquality(cx: Lowering, { operator, left, right }: BinaryNode): JS | undefined {
  if ((operator !== 'eq' && operator !== 'ne') || right.kind !== 'string' || typeof right.value !== 'string' || cx.hint(HINT.bytes)) return undefined;
  const value = scalar(cx, left);
  const held = value.type === 'Identifier' ? value : cx.temporary();
  const isBytes = js.typeIs(held === value ? held : js.assign(held, value), '===', 'string');
  const text = js.string(right.value);
  return js.conditional(isBytes, js.binary(held, operator === 'eq' ? '===' : '!==', text), cx.call(operator === 'eq' ? 'isStringEqual' : 'isStringUnequal', withUndefinedName(cx, left, held), text));
}

/** Whether an expression gives a boolean unless an operator in it is overloaded. */
export function isTest(written: Expression): boolean {
  const node = unwrap(written);
  return (node.kind === 'binary' && isComparison(node.operator)) || node.kind === 'comparisonChain';
}

export function lowerUnary(cx: Lowering, node: Expression & { kind: 'unary' }): JS {
  const { operator } = node;
  if (operator === '!') return isPlainType(cx.typeOf(node.operand)) ? js.unary('!', condition(cx, node.operand)) : cx.call('not', scalar(cx, node.operand));
  const value = operand(cx, node.operand);
  if (operator === '-') return cx.call(cx.hint(HINT.integer) ? 'integerNegate' : 'negate', value);
  const mode = operator === '~.' ? [js.string('strings')] : hasFeature(cx.state.hints, 'bitwise') ? [js.string('numbers')] : [];
  const result = cx.call('complement', cx.hint(HINT.bytes) ? cx.call('asBytes', value) : value, ...mode);
  return cx.hint(HINT.integer) ? cx.call('integerResult', result) : result;
}
