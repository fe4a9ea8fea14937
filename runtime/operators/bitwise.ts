import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadBinary, overloadUnary } from '../core/overload';
import { isNumeric, toNumeric, toStr } from '../values/convert';
import { fromBigInt, MAX_UNSIGNED, toUnsigned64, widen, wrapSigned } from '../values/numbers';
import { DualValue } from '../values/special';
import type { Numeric, Str, Value } from '../values/types';
import { fitsInBytes, textOf, upgrade } from '../values/wide-string';
import { OPERATOR_NAMES } from './names';
import { applyNumeric } from './numeric-operator';

type BitSymbol = '&' | '|' | '^';

const ON_WORDS: Record<BitSymbol, (left: number, right: number) => number> = { '&': (a, b) => a & b, '|': (a, b) => a | b, '^': (a, b) => a ^ b };
const ON_BIG: Record<BitSymbol, (left: bigint, right: bigint) => bigint> = { '&': (a, b) => a & b, '|': (a, b) => a | b, '^': (a, b) => a ^ b };
const WORD = 2 ** 32;
/** 2^49 is the last power of two below 10^15. */
const SMALL_LIMIT = 2 ** 49;
const POWERS_OF_TWO = Float64Array.from({ length: 64 }, (_zero, exponent) => 2 ** exponent);

const isSmall = (numeric: Numeric): numeric is number => typeof numeric === 'number' && numeric >= 0 && numeric < SMALL_LIMIT;
const countsAsNumber = (value: Value): boolean => isNumeric(value) || typeof value === 'boolean' || value instanceof DualValue;

function combineNumerics(symbol: BitSymbol, left: Numeric, right: Numeric): Numeric {
  if (!isSmall(left) || !isSmall(right)) return fromBigInt(ON_BIG[symbol](toUnsigned64(left), toUnsigned64(right)));
  const combine = ON_WORDS[symbol];
  return combine(left / WORD, right / WORD) * WORD + (combine(left, right) >>> 0);
}

function bytesFor(name: string, str: Str): string {
  if (typeof str !== 'string' && !fitsInBytes(str.text)) die(`Use of strings with code points over 0xFF as arguments to ${name} operator is not allowed`);
  return textOf(str);
}

function combineStrings(symbol: BitSymbol, name: string, left: Value, right: Value, assigning = false): Str {
  const strs = [toStr(left, assigning && symbol !== '&' ? undefined : name), toStr(right, name)];
  const [first, second] = strs.map((str) => bytesFor(name, str));
  const shared = Math.min(first.length, second.length);
  let bytes = '';
  for (let index = 0; index < shared; index++) bytes += String.fromCharCode(ON_WORDS[symbol](first.charCodeAt(index), second.charCodeAt(index)));
  if (symbol !== '&') bytes += first.slice(shared) + second.slice(shared);
  return strs.every((str) => typeof str === 'string') ? bytes : upgrade(bytes);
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
  if (typeof left === 'bigint' && typeof right === 'number' && right >= 0 && right < SMALL_LIMIT) return wrapSigned(left & widen(Math.trunc(right)));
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
  return Math.abs(count) >= 64 ? 0 : fromBigInt(BigInt.asUintN(64, toUnsigned64(value) << widen(Math.trunc(count) || 0)));
}

export function shiftLeft(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && left >= 0 && (right & 63) === right) {
    const shifted = Math.trunc(left) * POWERS_OF_TWO[right];
    if (shifted < 1e15) return shifted;
  }
  return applyNumeric('<<', (value, count) => shiftNumerics(value, Number(count)), left, right, assigning);
}

export function shiftRight(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    if (left >>> 0 === left && (right & 31) === right) return left >>> right;
    if (left >= 0 && left < 1e15 && (right & 63) === right) return Math.floor(left / POWERS_OF_TWO[right]);
  }
  return applyNumeric('>>', (value, count) => shiftNumerics(value, -Number(count)), left, right, assigning);
}

export function complement(operand: Value, mode?: 'numbers' | 'strings'): Value {
  const result = overloadUnary(mode === 'strings' ? '~.' : '~', operand);
  if (result !== NOT_OVERLOADED) return result;
  const name = mode === 'strings' ? "string 1's complement (~)" : mode === 'numbers' ? "numeric 1's complement (~)" : "1's complement (~)";
  if (mode === 'numbers' || (mode === undefined && countsAsNumber(operand))) return fromBigInt(MAX_UNSIGNED - toUnsigned64(toNumeric(operand, name)));
  return bytesFor(name, toStr(operand, name)).replace(/[^]/g, (byte) => String.fromCharCode(~byte.charCodeAt(0) & 0xff));
}
