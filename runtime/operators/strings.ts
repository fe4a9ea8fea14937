import { checkListLength } from '../core/limits';
import { HINT } from '../core/hints';
import { NOT_OVERLOADED, overloadBinary, overloadsOf } from '../core/overload';
import { hintIsOn } from '../core/sites';
import { warnIf } from '../core/warnings';
import { isStr, numberText, toInteger, toNumber, toStr } from '../values/convert';
import type { Str, Value } from '../values/types';
import { internalBytes } from '../values/utf8';
import { concatStr, flattened, textOf, WideString } from '../values/wide-string';

const CONCATENATION = 'concatenation (.) or string';
/** A string that has been appended to up to this length is likely to outlive several collections. */
const LASTING_LENGTH = 2 ** 16;

export function concat(left: Value, right: Value, assigning?: boolean): Value {
  return typeof left === 'string' && typeof right === 'string' && (assigning !== true || left.length < LASTING_LENGTH) ? left + right : concatSlowly(left, right, assigning);
}

export function concatThree(first: Value, second: Value, third: Value): Value {
  return concat(concat(first, second), third);
}

export function concatAssign(left: Value, right: Value): Value {
  return concat(left, right, true);
}

function concatSlowly(left: Value, right: Value, assigning = false): Value {
  if (typeof left === 'string' && typeof right === 'string') return left + (right.length < LASTING_LENGTH ? flattened(right) : right);
  if (typeof left === 'string' && typeof right === 'number') return left + numberText(right);
  if (typeof left === 'number' && typeof right === 'string') return numberText(left) + right;
  if (isStr(left) && isStr(right)) return concatStr(left, right);
  if (left === undefined && assigning && isStr(right)) return right;
  if (typeof left === 'object' || typeof right === 'object') {
    const result = overloadBinary('.', left, right, assigning);
    if (result !== NOT_OVERLOADED) return result;
  }
  return concatStr(toStr(left, assigning ? undefined : CONCATENATION), toStr(right, CONCATENATION));
}

/** `"$x"`. */
export function stringify(value: Value): Str {
  return toStr(value, 'string');
}

/** An operand under `use bytes`. */
export function asBytes(value: Value): Value {
  return value instanceof WideString ? internalBytes(value) : overloadsOf(value) === undefined || !hintIsOn(HINT.bytes) ? value : internalBytes(toStr(value));
}

function repeatCount(value: Value): number {
  const count = toNumber(value, 'repeat (x)');
  if (!Number.isFinite(count)) warnIf('numeric', 'Non-finite repeat count does nothing');
  else if (count <= -1) warnIf('numeric', 'Negative repeat count does nothing');
  return Number.isFinite(count) && count > 0 ? toInteger(count) : 0;
}

export function repeat(left: Value, right: Value, assigning?: boolean): Value {
  const result = overloadBinary('x', left, right, assigning);
  if (result !== NOT_OVERLOADED) return result;
  const count = repeatCount(right);
  const str = toStr(left, 'repeat (x)');
  const text = textOf(str).repeat(count);
  return typeof str === 'string' ? text : new WideString(text);
}

export function repeatList<Item>(items: Item[], times: Value): Item[] {
  const length = items.length * repeatCount(times);
  checkListLength(length, 'in list extend');
  const list = new Array<Item>(length);
  if (items.length === 1) return list.fill(items[0]);
  for (let index = 0; index < length; index++) list[index] = items[index % items.length];
  return list;
}
