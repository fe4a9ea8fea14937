import { NOT_OVERLOADED, overloadBinary } from '../core/overload';
import { reverseUnsetNames } from '../core/warnings';
import { isNumeric, keepWholeDigits, preferInteger, staysFloat, toNumeric } from '../values/convert';
import { fromWholeNumber, isLargeFloat, lastParse, parseNumber } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { OPERATOR_NAMES } from './names';

/** The compound assignments that take an undefined variable as zero without a warning. */
const SILENT_ON_UNDEF = new Set(['+', '-', '|', '^']);

const FLOAT_CAPABLE = new Set(['+', '-', '*', '/', '**']);

const isSmall = (numeric: Numeric): boolean => typeof numeric === 'number' && numeric < 1e15 && numeric > -1e15;

export const isAddableFloat = (numeric: Numeric): boolean => isLargeFloat(numeric) && Number.isInteger(numeric) && numeric < 2 ** 62 && numeric >= -(2 ** 62);

/** A value's number, if that is small and finding it neither warns nor runs code. */
function quietNumeric(value: Value): Numeric | undefined {
  const numeric = typeof value === 'string' ? parseNumber(value) : typeof value === 'boolean' ? Number(value) : value;
  return typeof numeric === 'number' && isSmall(numeric) && (typeof value !== 'string' || lastParse.wasClean) ? numeric : undefined;
}

/** The slow path of every numeric operator: overloading, conversion and warnings, then `apply`. */
export function applyNumeric(
  symbol: string,
  apply: (left: Numeric, right: Numeric) => Value,
  left: Value,
  right: Value,
  assigning = false,
  ownName?: string,
): Value {
  if (isNumeric(left) && isNumeric(right)) return apply(left, right);
  const first = quietNumeric(left);
  const second = first === undefined ? undefined : quietNumeric(right);
  const quick = first !== undefined && second !== undefined ? apply(first, second) : 0n;
  return typeof quick !== 'bigint' && (quick !== 0 || symbol !== '*') ? quick : applyCarefully(symbol, apply, left, right, assigning, ownName);
}

function applyCarefully(symbol: string, apply: (left: Numeric, right: Numeric) => Value, left: Value, right: Value, assigning: boolean, ownName: string | undefined): Value {
  if (typeof left === 'object' || typeof right === 'object') {
    const result = overloadBinary(symbol, left, right, assigning);
    if (result !== NOT_OVERLOADED) return result;
  }
  const name = ownName ?? OPERATOR_NAMES[symbol];
  if (left === undefined && right === undefined) reverseUnsetNames();
  const rightNumber = toNumeric(right, name);
  const leftNumber = left === undefined && assigning && SILENT_ON_UNDEF.has(symbol) ? 0 : toNumeric(left, name);
  if (isSmall(leftNumber) && isSmall(rightNumber)) {
    const result = apply(leftNumber, rightNumber);
    // As a float, undef or "3x" gives a zero product its sign.
    if (result === 0 && symbol === '*' && ownName === undefined && (staysFloat(left) || staysFloat(right))) return Number(leftNumber) * Number(rightNumber);
    if (typeof result !== 'bigint') return result;
  }
  // Only with large numbers does it show whether an operand counts as an integer or as a float.
  if (ownName !== undefined || symbol === '<<' || symbol === '>>') return apply(keepWholeDigits(left, leftNumber), keepWholeDigits(right, rightNumber));
  if (FLOAT_CAPABLE.has(symbol) && ((staysFloat(left) && !(left === undefined && assigning)) || staysFloat(right))) return Number(apply(Number(leftNumber), Number(rightNumber)));
  // A boolean is a float as well as an integer.
  const isSumOfFloats = (symbol === '+' || symbol === '-') && (typeof left === 'boolean' || typeof right === 'boolean');
  const operand = (value: Value, numeric: Numeric): Numeric => (isSumOfFloats && typeof value === 'number' && isAddableFloat(value) ? fromWholeNumber(value) : preferInteger(value, numeric));
  return apply(operand(left, leftNumber), operand(right, rightNumber));
}

/** Whether an arithmetic operator is sure to take an operand without a word. Null stands for a wide variable's parts. */
export function isQuietOperand(value: Value | null): boolean {
  return value === null || typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean';
}
