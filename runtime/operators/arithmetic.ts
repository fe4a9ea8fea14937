// Each operator is a fast path small enough to inline, and a slow path. `assigning` marks the `+=` form.
import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadStep, overloadUnary } from '../core/overload';
import { warnIf } from '../core/warnings';
import { isStr, looksLikeNumber, toNumeric } from '../values/convert';
import { SpecialValue } from '../values/counted';
import { floorRemainder, fromHalves, highOf, highOfProduct, lowOf, lowOfProduct, widen } from '../values/int64';
import { fromBigInt, isExactInteger } from '../values/numbers';
import type { Numeric, Str, Value } from '../values/types';
import { textOf, withFlagOf } from '../values/wide-string';
import { applyNumeric } from './numeric-operator';

const bothExact = (left: Numeric, right: Numeric): boolean => isExactInteger(left) && isExactInteger(right);

export function add(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const sum = left + right;
    if (sum < 1e15 && sum > -1e15) return sum;
  }
  return left === undefined && assigning && typeof right === 'number' ? right : applyNumeric('+', addNumerics, left, right, assigning);
}

export function addNumerics(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left + right) < 1e15) return left + right;
  return bothExact(left, right) ? fromHalves(highOf(left) + highOf(right), lowOf(left) + lowOf(right)) : Number(left) + Number(right);
}

export function subtract(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const difference = left - right;
    if (difference < 1e15 && difference > -1e15) return difference;
  }
  return applyNumeric('-', subtractNumerics, left, right, assigning);
}

function subtractNumerics(left: Numeric, right: Numeric): Numeric {
  return bothExact(left, right) ? fromHalves(highOf(left) - highOf(right), lowOf(left) - lowOf(right)) : Number(left) - Number(right);
}

export function multiply(left: Value, right: Value, assigning?: boolean): Value {
  if (typeof left === 'number' && typeof right === 'number') {
    const product = left * right;
    // Adding zero turns the -0 of `-1 * 0` into the 0 that integers give.
    if (product < 1e15 && product > -1e15) return product + 0;
  }
  return applyNumeric('*', multiplyNumerics, left, right, assigning);
}

export function multiplyNumerics(left: Numeric, right: Numeric): Numeric {
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left * right) < 1e15) return left * right + 0;
  if (!bothExact(left, right)) return Number(left) * Number(right) + 0;
  if (typeof left !== 'number' || typeof right !== 'number') return fromBigInt(widen(left) * widen(right));
  return Math.abs(left * right) > 2 ** 65 ? left * right : fromHalves(highOfProduct(left, right), lowOfProduct(left, right));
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
  if (typeof left === 'bigint' && typeof right === 'number' && right >= 1 && right < 1e15) return floorRemainder(left, Math.trunc(right));
  // With a divisor beyond 64 bits, nothing is truncated.
  const dividend = typeof left === 'number' && (typeof right === 'bigint' || Math.abs(right) <= 2 ** 64) ? Math.trunc(left) : left;
  const divisor = typeof right === 'number' ? Math.trunc(right) : right;
  if (divisor === 0) die('Illegal modulus zero');
  const isSmall = typeof dividend === 'number' && typeof divisor === 'number' && Math.abs(divisor) < 1e15;
  if (isSmall || !(Math.abs(Number(dividend)) <= 2 ** 64 && Math.abs(Number(divisor)) <= 2 ** 64)) {
    const rest = Number(dividend) % Number(divisor);
    return rest !== 0 && rest < 0 !== divisor < 0 ? rest + Number(divisor) : rest + 0;
  }
  const rest = BigInt(dividend) % BigInt(divisor);
  return fromBigInt(rest !== 0n && rest < 0 !== divisor < 0 ? rest + BigInt(divisor) : rest);
}

export function power(left: Value, right: Value, assigning?: boolean): Value {
  return typeof left === 'number' && typeof right === 'number' ? powerNumerics(left, right) : applyNumeric('**', powerNumerics, left, right, assigning);
}

function powerNumerics(base: Numeric, exponent: Numeric): Numeric {
  if (exponent === 2 && typeof base === 'number' && Math.abs(base) < 3e7) return base * base;
  const floatBase = Number(base);
  const floatExponent = Number(exponent);
  if (floatBase === 1 || (floatBase === -1 && Math.abs(floatExponent) === Infinity)) return 1;
  const result = floatBase ** floatExponent;
  if (!bothExact(base, exponent) || floatBase === 0) return result;
  if (floatExponent < 0) return floatBase === 10 ? Number(`1e${floatExponent}`) : result;
  if (Math.abs(result) < 1e15) return Math.round(result);
  if (!Number.isFinite(result)) return result;
  // Perl keeps the result an integer when it is sure to fit, unless the base is a power of two.
  const exact = BigInt(base) ** BigInt(exponent);
  const magnitude = BigInt(base) < 0n ? -BigInt(base) : BigInt(base);
  const staysInteger = (magnitude & (magnitude - 1n)) !== 0n && magnitude.toString(2).length * floatExponent <= 64;
  return staysInteger ? fromBigInt(exact) : Number(exact);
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
  const numeric = toNumeric(operand, 'negation (-)');
  return typeof numeric === 'bigint' ? fromBigInt(-numeric) : 0 - numeric;
}

/** The string after `text` in the sequence `a`, ..., `z`, `aa`. */
export function nextString(text: string): string {
  const WRAPS: Record<string, string> = { z: 'a', Z: 'A', 9: '0' };
  let tail = '';
  for (let index = text.length - 1; index >= 0; index--) {
    const wrapped = WRAPS[text[index]];
    if (wrapped === undefined) return text.slice(0, index) + String.fromCharCode(text.charCodeAt(index) + 1) + tail;
    tail = wrapped + tail;
  }
  return (tail[0] === '0' ? '1' : tail[0]) + tail;
}

export const INCREMENTABLE = /^(?=.)[A-Za-z]*\d*$/;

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
  if (step > 0 && isStr(plain) && !/^[1-9]\d*$|^0$/.test(textOf(plain)) && INCREMENTABLE.test(textOf(plain))) return withFlagOf(plain, nextString(textOf(plain)));
  const numeric = toNumeric(plain, step > 0 ? 'preincrement (++)' : 'predecrement (--)');
  if (typeof numeric === 'number' && Math.abs(numeric) >= 2 ** 53 && Number.isFinite(numeric)) {
    warnIf('imprecision', `Lost precision when ${step > 0 ? 'in' : 'de'}crementing ${BigInt(numeric)}.000000 by 1`);
  }
  return addNumerics(numeric, step);
}
