// Arithmetic on 64-bit integers as two 32-bit halves. Converting to and from bigint, or computing with it, calls into the
// engine's C++, whereas optimized code moves one through a typed array in a few instructions.
import type { Numeric } from './types';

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
  if ((approximate < 1e15 && approximate > -1e15) || upper >= WORD || upper < -WORD / 2) return approximate + 0;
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

/** What is left of a bigint after taking `quotient` times `divisor`, when that is little. */
function residue(dividend: bigint, quotient: number, divisor: number): number {
  return (highOf(dividend) - highOfProduct(quotient, divisor)) * WORD + (lowOf(dividend) - lowOfProduct(quotient, divisor));
}

const estimate = (dividend: bigint, divisor: number): number => Math.floor((highOf(dividend) * WORD + lowOf(dividend)) / divisor);

/** A bigint modulo a whole number from 1 up to 10^15, as Perl's `%` gives it. */
export function floorRemainder(dividend: bigint, divisor: number): number {
  const rest = residue(dividend, estimate(dividend, divisor), divisor);
  return rest - Math.floor(rest / divisor) * divisor;
}

/** A bigint divided by a whole number from 2^15 up to 10^15, rounded down. */
export function floorQuotient(dividend: bigint, divisor: number): number {
  const quotient = estimate(dividend, divisor);
  return quotient + Math.floor(residue(dividend, quotient, divisor) / divisor);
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
