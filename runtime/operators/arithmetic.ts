// Each operator is a fast path small enough to inline, and a slow path. `assigning` marks the `+=` form.
import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadStep, overloadUnary } from '../core/overload';
import { warnIf } from '../core/warnings';
import { isStr, looksLikeNumber, preferInteger, staysFloat, toNumeric } from '../values/convert';
import { SpecialValue } from '../values/counted';
import { fromHalves, highOf, highOfProduct, lowOf, lowOfProduct, lowWordOf, nearestOf, widen, wideRemainder } from '../values/int64';
import { fromBigInt, isExactInteger, isLargeFloat } from '../values/numbers';
import type { Numeric, Str, Value } from '../values/types';
import { textOf, withFlagOf } from '../values/wide-string';
import { applyNumeric, isAddableFloat } from './numeric-operator';

const bothExact = (left: Numeric, right: Numeric): boolean => isExactInteger(left) && isExactInteger(right);

/** Two whole floats are added as integers up to 2^62. A float meets an integer as one only up to 2^53. */
const addsAsIntegers = (left: Numeric, right: Numeric): boolean => bothExact(left, right) || (isAddableFloat(left) && isAddableFloat(right));

export function add(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const sum = left + right;
    // Perl adds zeros as integers, so neither a sum nor a difference is ever -0.
    if (sum < 1e15 && sum > -1e15) return sum + 0;
  }
  return left === undefined && assigning && typeof right === 'number' && Math.abs(right) < 1e15 ? right + 0 : applyNumeric('+', addNumerics, left, right, assigning);
}

export function addNumerics(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left + right) < 1e15) return left + right + 0;
  const exact = addsAsIntegers(left, right) ? fromHalves(highOf(left) + highOf(right), lowOf(left) + lowOf(right)) : Infinity;
  return isLargeFloat(exact) ? Number(left) + Number(right) : exact;
}

export function subtract(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const difference = left - right;
    if (difference < 1e15 && difference > -1e15) return difference + 0;
  }
  return applyNumeric('-', subtractNumerics, left, right, assigning);
}

function subtractNumerics(left: Numeric, right: Numeric): Numeric {
  const exact = addsAsIntegers(left, right) ? fromHalves(highOf(left) - highOf(right), lowOf(left) - lowOf(right)) : Infinity;
  return isLargeFloat(exact) ? Number(left) - Number(right) : exact;
}

/** Whether perl multiplies two numbers as integers, whose product is never -0. */
export function areWhole(left: number, right: number): boolean {
  return Number.isInteger(left) && Number.isInteger(right) && left >= -(2 ** 63) && right >= -(2 ** 63) && left < 2 ** 64 && right < 2 ** 64;
}

export function multiply(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const product = left * right;
    if (product < 1e15 && product > -1e15) return product === 0 && areWhole(left, right) ? 0 : product;
  }
  return applyNumeric('*', multiplyNumerics, left, right, assigning);
}

export function multiplyNumerics(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left * right) < 1e15) return areWhole(left, right) ? left * right + 0 : left * right;
  if (!bothExact(left, right)) return Number(left) * Number(right);
  if (typeof left === 'number' && typeof right === 'number') return Math.abs(left * right) > 2 ** 65 ? left * right : fromHalves(highOfProduct(left, right), lowOfProduct(left, right));
  const exact = fromBigInt(widen(left) * widen(right));
  return isLargeFloat(exact) ? Number(left) * Number(right) : exact;
}

export function divide(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && right !== 0) return left / right;
  return applyNumeric('/', divideNumerics, left, right, assigning);
}

function divideNumerics(left: Numeric, right: Numeric): Numeric {
  if (right === 0) die('Illegal division by zero');
  const isWhole = typeof left === 'bigint' && (left > 2 ** 53 || left < -(2 ** 53)) && isExactInteger(right) && left % BigInt(right) === 0n;
  return isWhole ? fromBigInt(left / BigInt(right)) : Number(left) / Number(right);
}

export function modulo(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number' && left >= 0 && left < 1e15 && right >= 1 && right >>> 0 === right) return remainder(left, right);
  return applyNumeric('%', moduloNumerics, left, right, assigning);
}

/** `%` for a dividend from 0 up to 10^15, where the quotient's floor is exact, and a positive whole divisor. JavaScript's `%` is slow on floats. */
export function remainder(dividend: number, divisor: number): number {
  return (Math.floor(dividend) - Math.floor(dividend / divisor) * divisor) >>> 0;
}

function moduloNumerics(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'bigint' && typeof right === 'number' && right >= 1 && right < 1e15) return wideRemainder(nearestOf(left), lowWordOf(left), Math.trunc(right));
  if (!fitsIn64Bits(right)) return floatModulo(Number(left), Number(right));
  // Perl truncates operands that fit, but rounds the divisor of a dividend that does not.
  if (!fitsIn64Bits(left)) return floatModulo(Number(left), Math.sign(Number(right)) * Math.round(Math.abs(Number(right))));
  const dividend = typeof left === 'number' ? Math.trunc(left) : left;
  const divisor = typeof right === 'number' ? Math.trunc(right) : right;
  if (typeof dividend === 'number' && typeof divisor === 'number' && Math.abs(divisor) < 1e15) return floatModulo(dividend, divisor);
  if (divisor === 0) die('Illegal modulus zero');
  const rest = BigInt(dividend) % BigInt(divisor);
  return fromBigInt(rest !== 0n && rest < 0 !== divisor < 0 ? rest + BigInt(divisor) : rest);
}

const fitsIn64Bits = (numeric: Numeric): boolean => typeof numeric === 'bigint' || Math.abs(numeric) < 2 ** 64;

function floatModulo(dividend: number, divisor: number): number {
  if (divisor === 0) die('Illegal modulus zero');
  const rest = dividend % divisor;
  return rest !== 0 && rest < 0 !== divisor < 0 ? rest + divisor : rest + 0;
}

export function power(left: Value, right: Value, assigning?: boolean): Value {
  return typeof left === 'number' && typeof right === 'number' ? powerNumerics(left, right) : applyNumeric('**', powerNumerics, left, right, assigning);
}

function powerNumerics(base: Numeric, exponent: Numeric): Numeric {
  if (exponent === 2 && typeof base === 'number' && Math.abs(base) < 3e7) return base * base;
  const floatBase = Number(base);
  const floatExponent = Number(exponent);
  if (floatBase === 1 || (floatBase === -1 && Math.abs(floatExponent) === Infinity)) return 1;
  if (floatBase === -1 && typeof exponent === 'bigint' && exponent > 0n) return exponent % 2n === 0n ? 1 : -1;
  const result = floatBase ** floatExponent;
  if (!Number.isInteger(floatBase) || !Number.isInteger(floatExponent) || floatBase === 0) return result;
  if (floatExponent < 0) return floatBase === 10 ? Number(`1e${floatExponent}`) : result;
  if (Math.abs(result) < 1e15) return Math.round(result);
  if (!Number.isFinite(result)) return result;
  // Perl keeps the result an integer when it is sure to fit, unless the base is a power of two.
  const magnitude = BigInt(base) < 0n ? -BigInt(base) : BigInt(base);
  const staysInteger = isExactInteger(base) && (magnitude & (magnitude - 1n)) !== 0n && magnitude.toString(2).length * floatExponent <= 64;
  // C's `pow` rounds correctly, and JavaScript's need not.
  return staysInteger ? fromBigInt(BigInt(base) ** BigInt(exponent)) : Number(BigInt(floatBase) ** BigInt(exponent));
}

/** `-"word"` is `"-word"`; undefined for a string that is negated as a number. */
export function negateWord(str: Str): Str | undefined {
  const text = textOf(str);
  if (/^[A-Za-z_]/.test(text) || (typeof str !== 'string' && /^\p{ID_Start}/u.test(text))) return withFlagOf(str, `-${text}`);
  if (text[0] === '+' || (text[0] === '-' && !looksLikeNumber(str))) return withFlagOf(str, (text[0] === '+' ? '-' : '+') + text.slice(1));
  return undefined;
}

export function negate(operand: Value): Value {
  if (typeof operand === 'number') return 0 - operand;
  const result = overloadUnary('neg', operand);
  if (result !== NOT_OVERLOADED) return result;
  const word = isStr(operand) ? negateWord(operand) : undefined;
  if (word !== undefined) return word;
  const numeric = preferInteger(operand, toNumeric(operand, 'negation (-)'));
  return typeof numeric === 'bigint' ? fromBigInt(-numeric) : 0 - numeric;
}

/** The string after `text` in the sequence `a`, ..., `z`, `aa`. */
export function nextString(text: string): string {
  let tail = '';
  for (let index = text.length - 1; index >= 0; index--) {
    const last = text[index];
    if (last !== 'z' && last !== 'Z' && last !== '9') return text.slice(0, index) + String.fromCharCode(text.charCodeAt(index) + 1) + tail;
    tail = (last === 'z' ? 'a' : last === 'Z' ? 'A' : '0') + tail;
  }
  return (tail[0] === '0' ? '1' : tail[0]) + tail;
}

/** Whether a text is letters and then digits. */
export function isIncrementable(text: string): boolean {
  let offset = 0;
  while (offset < text.length && ((text.charCodeAt(offset) | 32) - 97) >>> 0 < 26) offset++;
  while (offset < text.length && (text.charCodeAt(offset) - 48) >>> 0 < 10) offset++;
  return offset === text.length && offset > 0;
}

/** Of such texts, whether it is a number in its usual form, and sure to fit in 64 bits. */
const isPlainInteger = (text: string): boolean => text.charCodeAt(0) <= 57 && (text[0] === '0' ? text.length === 1 : text.length <= 18);

/** The value that `++` leaves. */
export function increment(operand: Value): Value {
  return typeof operand === 'number' && operand < 1e14 && operand > -1e14 ? operand + 1 : operand === undefined ? 1 : stepSlowly(operand, 1);
}

export function decrement(operand: Value): Value {
  return typeof operand === 'number' && operand < 1e14 && operand > -1e14 ? operand - 1 : stepSlowly(operand, -1);
}

function stepSlowly(operand: Value, step: 1 | -1): Value {
  const result = overloadStep(step > 0 ? '++' : '--', operand);
  if (result !== NOT_OVERLOADED) return result;
  const plain = operand instanceof SpecialValue ? (operand.asNumeric() ?? operand.asStr()) : operand;
  if (plain === undefined || plain === '') return step;
  if (step > 0 && isStr(plain) && isIncrementable(textOf(plain)) && !isPlainInteger(textOf(plain))) return withFlagOf(plain, nextString(textOf(plain)));
  const numeric = preferInteger(plain, toNumeric(plain, step > 0 ? 'preincrement (++)' : 'predecrement (--)'));
  if (typeof numeric === 'number' && Math.abs(numeric) >= 2 ** 53 && Number.isFinite(numeric)) {
    warnIf('imprecision', `Lost precision when ${step > 0 ? 'in' : 'de'}crementing ${BigInt(numeric)}.000000 by 1`);
  }
  // `++` takes a whole float as an integer, and `--` does not.
  return isLargeFloat(numeric) && (step < 0 || staysFloat(plain)) ? Number(numeric) + step : addNumerics(numeric, step);
}
