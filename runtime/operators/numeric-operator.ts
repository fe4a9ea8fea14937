import { NOT_OVERLOADED, overloadBinary } from '../core/overload';
import { reverseUnsetNames } from '../core/warnings';
import { isNumeric, toNumeric } from '../values/convert';
import type { Numeric, Value } from '../values/types';
import { OPERATOR_NAMES } from './names';

/** The compound assignments that take an undefined variable as zero without a warning. */
const SILENT_ON_UNDEF = new Set(['+', '-', '|', '^']);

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
  return apply(leftNumber, rightNumber);
}
