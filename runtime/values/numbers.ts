// How numbers are spelled, read and narrowed to 64-bit integers.
import { decimalText, fifteenDigitText, POWERS_OF_TEN } from './digits';
import { widen, wrapSigned } from './int64';
import type { Numeric } from './types';

/** Perl prints a float this large with an exponent and an integer without, so from here on integers are bigints. */
export const INTEGER_LIMIT = 1e15;
export const MAX_SIGNED = 2n ** 63n - 1n;
export const MIN_SIGNED = -(2n ** 63n);
export const MAX_UNSIGNED = 2n ** 64n - 1n;

/** An exact integer as a value: a float if it does not fit in 64 bits. */
export function fromBigInt(integer: bigint): Numeric {
  if (BigInt.asIntN(64, integer) === integer) return wrapSigned(integer);
  return integer > MAX_UNSIGNED || integer < 0n ? Number(integer) : integer;
}

/** A whole float as an integer value, if it fits in 64 bits. */
export function fromWholeNumber(whole: number): Numeric {
  return Math.abs(whole) < INTEGER_LIMIT || !Number.isFinite(whole) ? whole : fromBigInt(BigInt(whole));
}

/** Whether perl would do integer arithmetic on it. */
export function isExactInteger(numeric: Numeric): boolean {
  return typeof numeric === 'bigint' || Number.isSafeInteger(numeric);
}

export function isLargeFloat(numeric: Numeric): boolean {
  return typeof numeric === 'number' && !(Math.abs(numeric) < INTEGER_LIMIT);
}

function clampToInteger(numeric: Numeric): bigint {
  if (typeof numeric === 'bigint') return numeric;
  if (Math.abs(numeric) < 2 ** 53) return widen(Math.trunc(numeric));
  if (Number.isNaN(numeric)) return 0n;
  if (numeric >= 2 ** 64) return MAX_UNSIGNED;
  return numeric <= -(2 ** 63) ? MIN_SIGNED : BigInt(Math.trunc(numeric));
}

/** The cast that `use integer` and `%d` make. */
export function toSigned64(numeric: Numeric): bigint {
  return BigInt.asIntN(64, clampToInteger(numeric));
}

/** The cast that bitwise operators and `%u` make. */
export function toUnsigned64(numeric: Numeric): bigint {
  return BigInt.asUintN(64, clampToInteger(numeric));
}

const couldTie = (number: number): boolean => Number.isInteger(number * 2 ** 22);

function withoutTrailingZeros(decimal: string): string {
  let end = decimal.length;
  while (decimal[end - 1] === '0') end--;
  return decimal.slice(0, decimal[end - 1] === '.' ? end - 1 : end);
}

/** Fifteen digits in exponent notation. C rounds an exact tie to even, where JavaScript rounds it up. */
function fifteenDigits(number: number): string {
  const tie = couldTie(number) ? /^(-?\d\.\d{13}[02468])50+(e.*)/.exec(number.toExponential(40)) : null;
  return tie === null ? number.toExponential(14) : tie[1] + tie[2];
}

/** A number as perl prints it: `%.15g` for a float. */
export function formatNumber(number: number): string {
  const magnitude = Math.abs(number);
  if (magnitude < INTEGER_LIMIT && Number.isInteger(number)) return decimalText(magnitude, 0, number < 0);
  return magnitude >= 1e-4 && magnitude < INTEGER_LIMIT - 1 ? fifteenDigitText(magnitude, number < 0) : formatExtreme(number);
}

function formatExtreme(number: number): string {
  if (!Number.isFinite(number)) return Number.isNaN(number) ? 'NaN' : number > 0 ? 'Inf' : '-Inf';
  const rounded = fifteenDigits(number);
  const [digits, exponentText] = rounded.split('e');
  const exponent = Number(exponentText);
  if (exponent >= -4 && exponent < 15) return String(Number(rounded));
  return `${withoutTrailingZeros(digits)}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

const NUMERIC_PREFIX = /^[ \t\n\r\f\v]*([+-]?)(?:(1\.?#(?:inf(?:inity|0*)|ind0*|[qs]?nan0*)|inf(?:inity)?|[qs]?nan[qs]?(?:\(\w*\))?)|(\d+)(\.\d*)?(e[+-]?\d+)?|(\.\d+(?:e[+-]?\d+)?))/i;
const BLANK = /^[ \t\n\r\f\v]*$/;

/** The value, from `start` on, of up to 15 digits with at most one point among them, or -1. Both sides of the division are exact, so it rounds correctly. */
function parseDigits(text: string, start: number): number {
  if (text.length === start || text.length > 22) return -1;
  let number = 0;
  let point = -1;
  for (let offset = start; offset < text.length; offset++) {
    const digit = text.charCodeAt(offset) - 48;
    if (digit >= 0 && digit <= 9) number = number * 10 + digit;
    else if (digit === -2 && point < 0 && offset > start) point = offset;
    else return -1;
  }
  if (number >= INTEGER_LIMIT) return -1;
  if (point >= 0) return number / POWERS_OF_TEN[text.length - 1 - point];
  return (number | 0) === number ? number | 0 : number;
}

/** Whether the text that `parseNumber` last read was a number and nothing else. */
export const lastParse = { wasClean: true };

/** The number at the start of `text`, or 0. */
export function parseNumber(text: string): Numeric {
  const digits = parseDigits(text, 0);
  lastParse.wasClean = true;
  return digits >= 0 ? digits : parseAnyNumber(text);
}

/** Whether it is digits with one point among them, after an optional minus. */
function isDecimalFraction(text: string): boolean {
  let points = 0;
  for (let offset = text[0] === '-' ? 1 : 0; offset < text.length; offset++) {
    const digit = text.charCodeAt(offset) - 48;
    if (digit === -2) points++;
    else if (digit < 0 || digit > 9) return false;
  }
  return points === 1 && text.length > 2;
}

/** The only words that are numbers are the spellings of infinity and NaN. */
const mayStartNumber = (text: string): boolean => text !== '' && (text.charCodeAt(0) <= 57 || 'inqsINQS'.includes(text[0]));

function parseAnyNumber(text: string): Numeric {
  const negated = text.startsWith('-') ? parseDigits(text, 1) : -1;
  if (negated > 0) return -negated;
  if (isDecimalFraction(text)) return Number(text);
  const match = mayStartNumber(text) ? NUMERIC_PREFIX.exec(text) : null;
  if (match === null) {
    lastParse.wasClean = false;
    return 0;
  }
  const [whole, sign, special, integer, fraction, exponent] = match;
  if (whole.length < text.length) lastParse.wasClean = BLANK.test(text.slice(whole.length)) || text === '0 but true';
  if (special !== undefined) return /inf/i.test(special) ? (sign === '-' ? -Infinity : Infinity) : NaN;
  if (lastParse.wasClean && integer?.length > 15 && fraction === undefined && exponent === undefined) return fromBigInt(BigInt(sign + integer));
  return Number(whole);
}

export function textLooksLikeNumber(text: string): boolean {
  parseNumber(text);
  return lastParse.wasClean;
}
