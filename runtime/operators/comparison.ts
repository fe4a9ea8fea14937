import { NOT_OVERLOADED, overloadBinary, overloadUnary } from '../core/overload';
import { compareByCodePoint } from '../values/code-points';
import { isStr, isTrue, numberText, toStr } from '../values/convert';
import { isExactInteger } from '../values/numbers';
import type { Numeric, Str, Value } from '../values/types';
import { textOf, WideString } from '../values/wide-string';
import { OPERATOR_NAMES } from './names';
import { applyNumeric } from './numeric-operator';

/** Undefined if either is NaN. An integer meets a float as a float. */
export function numericCompare(left: Numeric, right: Numeric): -1 | 0 | 1 | undefined {
  if (typeof left !== typeof right && !(isExactInteger(left) && isExactInteger(right))) return numericCompare(Number(left), Number(right));
  return left < right ? -1 : left > right ? 1 : left <= right ? 0 : undefined;
}

export function compareStr(left: Str, right: Str): number {
  if (typeof left !== 'string' && typeof right !== 'string' && left.text !== right.text && (left.hasAstral || right.hasAstral)) return compareByCodePoint(left.text, right.text);
  const first = textOf(left);
  const second = textOf(right);
  return first === second ? 0 : first < second ? -1 : 1;
}

const isLess = (left: Numeric, right: Numeric): boolean => numericCompare(left, right) === -1;
const isGreater = (left: Numeric, right: Numeric): boolean => numericCompare(left, right) === 1;
const isEqual = (left: Numeric, right: Numeric): boolean => numericCompare(left, right) === 0;
const isAtMost = (left: Numeric, right: Numeric): boolean => (numericCompare(left, right) ?? 1) <= 0;
const isAtLeast = (left: Numeric, right: Numeric): boolean => (numericCompare(left, right) ?? -1) >= 0;
const isUnequal = (left: Numeric, right: Numeric): boolean => numericCompare(left, right) !== 0;

export function numericLess(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left < right : applyNumeric('<', isLess, left, right);
}

export function numericGreater(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left > right : applyNumeric('>', isGreater, left, right);
}

export function numericAtMost(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left <= right : applyNumeric('<=', isAtMost, left, right);
}

export function numericAtLeast(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left >= right : applyNumeric('>=', isAtLeast, left, right);
}

export function numericEqual(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left === right : applyNumeric('==', isEqual, left, right);
}

export function numericUnequal(left: Value, right: Value): Value {
  return typeof left === 'number' && typeof right === 'number' ? left !== right : applyNumeric('!=', isUnequal, left, right);
}

export function numericOrder(left: Value, right: Value): Value {
  if (typeof left !== 'number' || typeof right !== 'number') return applyNumeric('<=>', numericCompare, left, right);
  return left < right ? -1 : left > right ? 1 : left === right ? 0 : undefined;
}

/** The characters of a string of either kind, or of a number. */
const plainText = (value: Value): string | undefined => (typeof value === 'string' ? value : typeof value === 'number' ? numberText(value) : (value as WideString | undefined)?.kind === 'wide' ? (value as WideString).text : undefined);

function equalSlowly(left: Value, right: Value, wanted: boolean): Value {
  const first = plainText(left);
  const second = plainText(right);
  if (first !== undefined && second !== undefined) return (first === second) === wanted;
  return wanted ? compareAsStrings('eq', left, right, isZero) : compareAsStrings('ne', left, right, isNonZero);
}

function compareAsStrings(symbol: string, left: Value, right: Value, conclude: (order: number) => Value): Value {
  if (isStr(left) && isStr(right)) return conclude(compareStr(left, right));
  if (typeof left === 'object' || typeof right === 'object') {
    const result = overloadBinary(symbol, left, right);
    if (result !== NOT_OVERLOADED) return result;
  }
  return conclude(compareStr(toStr(left, OPERATOR_NAMES[symbol]), toStr(right, OPERATOR_NAMES[symbol])));
}

const isZero = (order: number): boolean => order === 0;
const isNonZero = (order: number): boolean => order !== 0;

export function stringEqual(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left === right : equalSlowly(left, right, true);
}

export function stringUnequal(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left !== right : equalSlowly(left, right, false);
}

export function stringLess(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left < right : compareAsStrings('lt', left, right, (order) => order < 0);
}

export function stringGreater(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left > right : compareAsStrings('gt', left, right, (order) => order > 0);
}

export function stringAtMost(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left <= right : compareAsStrings('le', left, right, (order) => order <= 0);
}

export function stringAtLeast(left: Value, right: Value): Value {
  return typeof left === 'string' && typeof right === 'string' ? left >= right : compareAsStrings('ge', left, right, (order) => order >= 0);
}

export function stringOrder(left: Value, right: Value): Value {
  if (typeof left === 'string' && typeof right === 'string') return left < right ? -1 : left === right ? 0 : 1;
  return compareAsStrings('cmp', left, right, Number);
}

export function not(operand: Value): Value {
  const result = typeof operand === 'object' ? overloadUnary('!', operand) : NOT_OVERLOADED;
  return result === NOT_OVERLOADED ? !isTrue(operand) : result;
}

/** `!` as a condition. */
export function isFalse(operand: Value): boolean {
  return typeof operand === 'object' ? holds(not(operand)) : !isTrue(operand);
}

export function isStringEqual(left: Value, right: string): boolean {
  return (left as WideString | undefined)?.kind === 'wide' ? (left as WideString).text === right : holds(stringEqual(left, right));
}

export function isStringUnequal(left: Value, right: string): boolean {
  return (left as WideString | undefined)?.kind === 'wide' ? (left as WideString).text !== right : holds(stringUnequal(left, right));
}

/** `isTrue` for the result of a comparison, which is a boolean unless it was overloaded. */
export function holds(result: Value): boolean {
  return result === true || (result !== false && isTrue(result));
}
