import { NOT_OVERLOADED, overloadBinary } from '../core/overload';
import { reverseUnsetNames } from '../core/warnings';
import { isNumeric, isStr, looksLikeNumber, toNumeric } from '../values/convert';
import type { Numeric, Value } from '../values/types';
import { OPERATOR_NAMES } from './names';

/** The compound assignments that take an undefined variable as zero without a warning. */
const SILENT_ON_UNDEF = new Set(['+', '-', '|', '^']);

const FLOAT_CAPABLE = new Set(['+', '-', '*', '/', '**']);

const isNoNumber = (operand: Value): boolean => operand === undefined || (isStr(operand) && !looksLikeNumber(operand));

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
  if (typeof left === 'object' || typeof right === 'object') {
    const result = overloadBinary(symbol, left, right, assigning);
    if (result !== NOT_OVERLOADED) return result;
  }
  const name = ownName ?? OPERATOR_NAMES[symbol];
  if (left === undefined && right === undefined) reverseUnsetNames();
  const rightNumber = toNumeric(right, name);
  const leftNumber = left === undefined && assigning && SILENT_ON_UNDEF.has(symbol) ? 0 : toNumeric(left, name);
  const result = apply(leftNumber, rightNumber);
  // An operand that is not wholly a number counts as a float, which shows once the result is large.
  const isFloat = typeof result === 'bigint' && FLOAT_CAPABLE.has(symbol) && ownName === undefined && ((left === undefined ? !assigning : isNoNumber(left)) || isNoNumber(right));
  return isFloat ? Number(result) : result;
}
