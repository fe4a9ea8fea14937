// The digits of numbers that are no small integers. V8 leaves those to C++, and takes three to ten times as long.
import { scratchUnits } from '../host/byte-arrays';

/** All that a float holds exactly. */
export const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

const ZERO = 48;
const POINT = 46;
const MINUS = 45;
/** A whole number is taken in two parts that fit in 32 bits, and the lower has this many digits. */
const LOW_DIGITS = 8;
const LOW_LIMIT = 1e8;

/** The upper 26 bits of a float. */
function upperHalf(number: number): number {
  const spread = number * (2 ** 27 + 1);
  return spread - (spread - number);
}

/** What `left * right` loses in rounding, by Dekker's method. */
function productError(left: number, right: number): number {
  const leftHigh = upperHalf(left);
  const rightHigh = upperHalf(right);
  return leftHigh * rightHigh - left * right + leftHigh * (right - rightHigh) + (left - leftHigh) * rightHigh + (left - leftHigh) * (right - rightHigh);
}

/** The whole number nearest to the exact `magnitude * 10 ** places`, which must be at most 10^15. As in C, a tie goes to the even one. */
export function roundScaled(magnitude: number, places: number): number {
  const product = magnitude * POWERS_OF_TEN[places];
  const above = Math.round(product);
  if (above - product !== 0.5) return above;
  const error = productError(magnitude, POWERS_OF_TEN[places]);
  return error < 0 || (error === 0 && above % 2 === 1) ? above - 1 : above;
}

/** The text of `whole / 10 ** places`, with that many digits after the point. `whole` is at most 10^15. */
export function decimalText(whole: number, places: number, isNegative: boolean): string {
  let digitCount = places + 1;
  while (digitCount <= 15 && whole >= POWERS_OF_TEN[digitCount]) digitCount++;
  let offset = digitCount + (places > 0 ? 1 : 0) + (isNegative ? 1 : 0);
  const units = scratchUnits(offset);
  const high = (whole / LOW_LIMIT) | 0;
  let rest = (whole - high * LOW_LIMIT) | 0;
  units[0] = MINUS;
  for (let place = 0; place < digitCount; place++) {
    if (place === LOW_DIGITS) rest = high;
    if (place === places && place > 0) units[--offset] = POINT;
    const higher = (rest / 10) | 0;
    units[--offset] = ZERO + rest - 10 * higher;
    rest = higher;
  }
  return String.fromCharCode.apply(null, units);
}

/** A whole number below 2^53 in base 2, 8 or 16. It goes in parts that are small integers to V8. */
export function radixText(whole: number, base: number): string {
  if (whole < 2 ** 30) return (whole | 0).toString(base);
  const high = Math.floor(whole / 2 ** 24) | 0;
  return high.toString(base) + ((whole - high * 2 ** 24) | (2 ** 24)).toString(base).slice(1);
}

/** `%.15g`, for a magnitude from 10^-4 up to where it would round to 10^15. */
export function fifteenDigitText(magnitude: number, isNegative: boolean): string {
  let places = 14;
  while (magnitude * POWERS_OF_TEN[places] > 1e15) places--;
  while (magnitude * POWERS_OF_TEN[places] < 1e14) places++;
  const whole = roundScaled(magnitude, places);
  const high = (whole / LOW_LIMIT) | 0;
  const low = (whole - high * LOW_LIMIT) | 0;
  let zeros = low === 0 ? LOW_DIGITS : 0;
  for (let rest = low === 0 ? high : low; rest % 10 === 0; rest = (rest / 10) | 0) zeros++;
  const dropped = Math.min(zeros, places);
  return decimalText(whole / POWERS_OF_TEN[dropped], places - dropped, isNegative);
}
