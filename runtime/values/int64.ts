// Arithmetic on 64-bit integers as two 32-bit halves. Converting to and from bigint, or computing with it, calls into the
// engine's C++, whereas optimized code moves one through a typed array in a few instructions.
import { INTEGER_LIMIT } from './numbers';
import type { Numeric, Value } from './types';

const WORD = 2 ** 32;
const signed = new BigInt64Array(1);
const unsigned = new BigUint64Array(signed.buffer);
const halves = new Int32Array(signed.buffer);
const LOW = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 0 : 1;
const HIGH = 1 - LOW;

/** The upper half, rounded down. The argument is a bigint or a whole number. */
export function highOf(integer: Numeric): number {
  if (typeof integer === 'number') return Math.floor(integer / WORD);
  signed[0] = integer;
  return halves[HIGH] < 0 && integer > 0n ? halves[HIGH] + WORD : halves[HIGH];
}

export function lowOf(integer: Numeric): number {
  if (typeof integer === 'number') return integer >>> 0;
  signed[0] = integer;
  return halves[LOW] >>> 0;
}

/** `high * 2^32 + low` as a value: a float if it does not fit in 64 bits. `low` may be out of its range, and carries. */
export function fromHalves(high: number, low: number): Numeric {
  const approximate = high * WORD + low;
  const upper = high + Math.floor(low / WORD);
  if ((approximate < INTEGER_LIMIT && approximate > -INTEGER_LIMIT) || upper >= WORD || upper < -WORD / 2) return approximate + 0;
  halves[LOW] = low;
  halves[HIGH] = upper;
  return upper < 0 ? signed[0] : unsigned[0];
}

/** The same, wrapped around to a signed integer. */
export function fromHalvesSigned(high: number, low: number): Numeric {
  return fromHalves((high + Math.floor(low / WORD)) | 0, low >>> 0);
}

/** The upper half of a product of whole numbers that is below 2^70, where the float's error is too small to matter. */
export function highOfProduct(left: number, right: number): number {
  return Math.round((left * right - lowOfProduct(left, right)) / WORD);
}

export function lowOfProduct(left: number, right: number): number {
  return Math.imul(left, right) >>> 0;
}

/** A whole number below 2^63, or a bigint, as a bigint. */
export function widen(integer: Numeric): bigint {
  if (typeof integer === 'bigint') return integer;
  halves[LOW] = integer;
  halves[HIGH] = Math.floor(integer / WORD);
  return signed[0];
}

/** The low 64 bits of an integer, read as signed, as a value. */
export function wrapSigned(integer: bigint): Numeric {
  signed[0] = integer;
  return fromHalves(halves[HIGH], halves[LOW] >>> 0);
}

// Compiled code carries an integer through an expression as `near`, a float that is wrong by less than 2^31, and `low`,
// a whole number with the right low 32 bits. Neither needs memory, and together they say which integer it is.

/** NaN for whatever is no integer. */
export function nearestOf(value: Value): number {
  if (typeof value === 'number') return (value | 0) === value || (Math.floor(value) === value && Math.abs(value) < INTEGER_LIMIT) ? value : NaN;
  if (typeof value !== 'bigint') return value === true ? 1 : value === false ? 0 : NaN;
  signed[0] = value;
  const high = halves[HIGH];
  return (high < 0 && value > 0n ? high + WORD : high) * WORD + (halves[LOW] >>> 0);
}

export function lowWordOf(value: Value): number {
  if (typeof value !== 'bigint') return typeof value === 'number' ? value | 0 : value === true ? 1 : 0;
  signed[0] = value;
  return halves[LOW];
}

/** The nearest float, which is the integer itself up to 2^53. */
function corrected(near: number, low: number): number {
  return near + (((low | 0) - (near | 0)) | 0);
}

/** `near` must have been corrected. */
export function exactInteger(near: number, low: number): Numeric {
  if (near < INTEGER_LIMIT && near > -INTEGER_LIMIT) return near + 0;
  halves[LOW] = low;
  halves[HIGH] = Math.floor((near - (low >>> 0)) / WORD + 0.5);
  return near < 0 ? signed[0] : unsigned[0];
}

/** What a wide variable holds in its parts. */
export function wideInteger(near: number, low: number): Numeric {
  return exactInteger(corrected(near, low), low);
}

/** Rounded down, and exact if it is below 10^15. The divisor is whole, from 1 up to 10^15. */
export function wideQuotient(near: number, low: number, divisor: number): number {
  const quotient = Math.floor(near / divisor);
  const rest = corrected(near - quotient * divisor, (low | 0) - Math.imul(quotient, divisor));
  const whole = rest >= 0 && rest < divisor ? quotient : quotient + Math.floor(rest / divisor);
  return (whole | 0) === whole ? whole | 0 : whole;
}

export function wideRemainder(near: number, low: number, divisor: number): number {
  const quotient = Math.floor(near / divisor);
  const rest = corrected(near - quotient * divisor, low - Math.imul(quotient, divisor));
  const whole = rest >= 0 && rest < divisor ? rest : rest - Math.floor(rest / divisor) * divisor;
  return (whole | 0) === whole ? whole | 0 : whole;
}
