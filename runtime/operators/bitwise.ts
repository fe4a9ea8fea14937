import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadBinary, overloadUnary } from '../core/overload';
import { borrowedBytes, byteString } from '../host/byte-arrays';
import { isNumeric, toNumeric, toStr } from '../values/convert';
import { fromHalves, highOf, lowOf } from '../values/int64';
import { toUnsigned64 } from '../values/numbers';
import { DualValue } from '../values/special';
import type { Numeric, Str, Value } from '../values/types';
import { fitsInBytes, textOf, upgrade } from '../values/wide-string';
import { OPERATOR_NAMES } from './names';
import { applyNumeric } from './numeric-operator';

type BitSymbol = '&' | '|' | '^';

const combineWords = (symbol: BitSymbol, left: number, right: number): number => (symbol === '&' ? left & right : symbol === '|' ? left | right : left ^ right);
const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_zero, exponent) => 2 ** exponent);

const asWhole = (numeric: Numeric): Numeric => (typeof numeric === 'bigint' ? numeric : Math.abs(numeric) < 1e15 ? Math.trunc(numeric) : toUnsigned64(numeric));
const countsAsNumber = (value: Value): boolean => isNumeric(value) || typeof value === 'boolean' || value instanceof DualValue;

function combineNumerics(symbol: BitSymbol, left: Numeric, right: Numeric): Numeric {
  const first = asWhole(left);
  const second = asWhole(right);
  return fromHalves(combineWords(symbol, highOf(first), highOf(second)) >>> 0, combineWords(symbol, lowOf(first), lowOf(second)) >>> 0);
}

function bytesFor(name: string, str: Str): string {
  if (typeof str !== 'string' && !fitsInBytes(str.text)) die(`Use of strings with code points over 0xFF as arguments to ${name} operator is not allowed`);
  return textOf(str);
}

/** From this length on, it pays to copy strings to arrays and back. */
const LONG_STRING = 24;

/** The result is as long as the shorter of the two. */
function combineBytes(symbol: BitSymbol, first: string, second: string): string {
  const shared = Math.min(first.length, second.length);
  if (shared < LONG_STRING) {
    let text = '';
    for (let index = 0; index < shared; index++) text += String.fromCharCode(combineWords(symbol, first.charCodeAt(index), second.charCodeAt(index)));
    return text;
  }
  const bytes = borrowedBytes(first.slice(0, shared) + second.slice(0, shared));
  if (symbol === '&') for (let index = 0; index < shared; index++) bytes[index] &= bytes[shared + index];
  else if (symbol === '|') for (let index = 0; index < shared; index++) bytes[index] |= bytes[shared + index];
  else for (let index = 0; index < shared; index++) bytes[index] ^= bytes[shared + index];
  return byteString(bytes, 0, shared);
}

function combineStrings(symbol: BitSymbol, name: string, left: Value, right: Value, assigning = false): Str {
  const leftStr = toStr(left, assigning && symbol !== '&' ? undefined : name);
  const rightStr = toStr(right, name);
  const first = bytesFor(name, leftStr);
  const second = bytesFor(name, rightStr);
  let bytes = combineBytes(symbol, first, second);
  if (symbol !== '&') bytes += first.slice(bytes.length) + second.slice(bytes.length);
  return typeof leftStr === 'string' && typeof rightStr === 'string' ? bytes : upgrade(bytes);
}

/** `mode` is what the `bitwise` feature forces; otherwise the operands decide. */
export function combineBits(symbol: BitSymbol, left: Value, right: Value, assigning?: boolean, mode?: 'numbers' | 'strings'): Value {
  if (mode !== 'strings' && isNumeric(left) && isNumeric(right)) return combineNumerics(symbol, left, right);
  if (mode === 'numbers' || (mode === undefined && (countsAsNumber(left) || countsAsNumber(right)))) {
    const name = mode === undefined ? OPERATOR_NAMES[symbol] : `numeric ${OPERATOR_NAMES[symbol]}`;
    return applyNumeric(symbol, (first, second) => combineNumerics(symbol, first, second), left, right, assigning, name);
  }
  const written = mode === 'strings' ? `${symbol}.` : symbol;
  const result = overloadBinary(written, left, right, assigning);
  return result === NOT_OVERLOADED ? combineStrings(symbol, OPERATOR_NAMES[written], left, right, assigning) : result;
}

export function bitAnd(left: Value, right: Value, assigning?: boolean): Value {
  // JavaScript keeps the low 32 bits of any number, which is all that a 32-bit mask needs.
  if (typeof left === 'number' && typeof right === 'number' && right >>> 0 === right && left < 1e18 && left > -1e18) return (left & right) >>> 0;
  return combineBits('&', left, right, assigning);
}

export function bitOr(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && left >>> 0 === left && right >>> 0 === right) return (left | right) >>> 0;
  return combineBits('|', left, right, assigning);
}

export function bitXor(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && left >>> 0 === left && right >>> 0 === right) return (left ^ right) >>> 0;
  return combineBits('^', left, right, assigning);
}

const forced = (symbol: BitSymbol, onNumbers: typeof bitAnd) => (left: Value, right: Value, assigning?: boolean): Value =>
  typeof left === 'number' && typeof right === 'number' ? onNumbers(left, right) : combineBits(symbol, left, right, assigning, 'numbers');
const onStrings = (symbol: BitSymbol) => (left: Value, right: Value, assigning?: boolean): Value => combineBits(symbol, left, right, assigning, 'strings');

export const numericBitAnd = forced('&', bitAnd);
export const numericBitOr = forced('|', bitOr);
export const numericBitXor = forced('^', bitXor);
export const stringBitAnd = onStrings('&');
export const stringBitOr = onStrings('|');
export const stringBitXor = onStrings('^');

function shiftNumerics(value: Numeric, count: number): Numeric {
  if (Math.abs(count) >= 64) return 0;
  const whole = asWhole(value);
  const high = highOf(whole);
  const low = lowOf(whole);
  const places = Math.abs(Math.trunc(count)) || 0;
  if (places === 0) return fromHalves(high >>> 0, low);
  if (places >= 32) return count > 0 ? fromHalves((low << places) >>> 0, 0) : high >>> places;
  if (count > 0) return fromHalves(((high << places) | (low >>> -places)) >>> 0, (low << places) >>> 0);
  return fromHalves(high >>> places, ((low >>> places) | (high << -places)) >>> 0);
}

const shiftNumericsLeft = (value: Numeric, count: Numeric): Numeric => shiftNumerics(value, Number(count));
const shiftNumericsRight = (value: Numeric, count: Numeric): Numeric => shiftNumerics(value, -Number(count));

export function shiftLeft(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && left >= 0 && (right & 63) === right) {
    const shifted = Math.trunc(left) * POWERS_OF_TWO[right];
    if (shifted < 1e15) return shifted;
  }
  return applyNumeric('<<', shiftNumericsLeft, left, right, assigning);
}

export function shiftRight(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    if (left >>> 0 === left && (right & 31) === right) return left >>> right;
    if (left >= 0 && left < 1e15 && (right & 63) === right) return Math.floor(left / POWERS_OF_TWO[right]);
  }
  return applyNumeric('>>', shiftNumericsRight, left, right, assigning);
}

export function complement(operand: Value, mode?: 'numbers' | 'strings'): Value {
  const result = overloadUnary(mode === 'strings' ? '~.' : '~', operand);
  if (result !== NOT_OVERLOADED) return result;
  const name = mode === 'strings' ? "string 1's complement (~)" : mode === 'numbers' ? "numeric 1's complement (~)" : "1's complement (~)";
  if (mode === 'numbers' || (mode === undefined && countsAsNumber(operand))) return combineNumerics('^', toNumeric(operand, name), -1);
  const bytes = bytesFor(name, toStr(operand, name));
  return combineBytes('^', bytes, '\xff'.repeat(bytes.length));
}
