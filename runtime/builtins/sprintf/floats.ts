// Floats in C's formats. Each function takes a finite magnitude. C rounds an exact tie to even and JavaScript rounds it
// up, so ties, and precisions that JavaScript refuses, are worked out with integers.
import { decimalText, POWERS_OF_TEN, roundScaled } from '../../values/digits';

const MAX_NATIVE_PRECISION = 99;
/** No float has a non-zero digit this far after the point. */
const MAX_EXACT_PRECISION = 1100;

/** A float as `mantissa * 2 ** exponent`. */
function decompose(magnitude: number): [mantissa: bigint, exponent: number] {
  const [bits] = new BigUint64Array(Float64Array.of(magnitude).buffer);
  const biased = Number(bits >> 52n);
  const fraction = BigInt.asUintN(52, bits);
  return biased === 0 ? [fraction, -1074] : [fraction | (1n << 52n), biased - 1075];
}

function divideToEven(numerator: bigint, denominator: bigint): bigint {
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  return twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** The digits of `magnitude * 10 ** places`, rounded. */
function scaledDigits(magnitude: number, places: number): string {
  if (places > MAX_EXACT_PRECISION) return scaledDigits(magnitude, MAX_EXACT_PRECISION) + '0'.repeat(places - MAX_EXACT_PRECISION);
  const [mantissa, exponent] = decompose(magnitude);
  const scale = (twos: number, tens: number): bigint => (10n ** BigInt(Math.max(tens, 0))) << BigInt(Math.max(twos, 0));
  return divideToEven(mantissa * scale(exponent, places), scale(-exponent, -places)).toString();
}

export function fixedNotation(magnitude: number, precision: number): string {
  if (precision < POWERS_OF_TEN.length && magnitude * POWERS_OF_TEN[precision] < 1e15) return decimalText(roundScaled(magnitude, precision), precision, false);
  if (magnitude < 1e21 && precision <= MAX_NATIVE_PRECISION && (magnitude * 2 ** (precision + 1)) % 2 !== 1) return magnitude.toFixed(precision);
  const digits = scaledDigits(magnitude, precision).padStart(precision + 1, '0');
  return precision === 0 ? digits : `${digits.slice(0, -precision)}.${digits.slice(-precision)}`;
}

/** The first `count` digits, and the power of ten of the first. */
function significantDigits(magnitude: number, count: number): [digits: string, exponent: number] {
  if (magnitude === 0) return ['0'.repeat(count), 0];
  const estimate = Math.floor(Math.log10(magnitude));
  const places = count - 1 - estimate;
  if (count <= 12 && Math.abs(places) < POWERS_OF_TEN.length) {
    const scaled = places < 0 ? magnitude / POWERS_OF_TEN[-places] : magnitude * POWERS_OF_TEN[places];
    const rounded = Math.round(scaled);
    if (Math.abs(rounded - scaled) < 0.499 && scaled >= POWERS_OF_TEN[count - 1] && rounded < POWERS_OF_TEN[count]) {
      return [`${rounded}`, estimate];
    }
  }
  if (count <= MAX_NATIVE_PRECISION && !magnitude.toExponential(count).includes('5e')) {
    const [mantissa, exponent] = magnitude.toExponential(count - 1).split('e');
    return [mantissa.replace('.', ''), Number(exponent)];
  }
  const exponent = Number(magnitude.toExponential(30).split('e')[1]);
  const digits = scaledDigits(magnitude, count - 1 - exponent);
  return digits.length > count ? [digits.slice(0, count), exponent + 1] : [digits, exponent];
}

function withPoint(whole: string, fraction: string, keepsPoint: boolean): string {
  return fraction === '' && !keepsPoint ? whole : `${whole}.${fraction}`;
}

function exponentSuffix(exponent: number): string {
  return `e${exponent < 0 ? '-' : '+'}${`${Math.abs(exponent)}`.padStart(2, '0')}`;
}

export function exponentNotation(magnitude: number, precision: number, keepsPoint: boolean): string {
  const [digits, exponent] = significantDigits(magnitude, precision + 1);
  return withPoint(digits[0], digits.slice(1), keepsPoint) + exponentSuffix(exponent);
}

export function generalNotation(magnitude: number, precision: number, keepsZeros: boolean): string {
  const count = Math.max(keepsZeros ? precision : Math.min(precision, MAX_EXACT_PRECISION), 1);
  const [digits, exponent] = significantDigits(magnitude, count);
  const finish = (whole: string, fraction: string): string =>
    withPoint(whole, keepsZeros || !fraction.endsWith('0') ? fraction : fraction.replace(/0+$/, ''), keepsZeros);
  if (exponent < -4 || exponent >= count) return finish(digits[0], digits.slice(1)) + exponentSuffix(exponent);
  return exponent < 0 ? finish('0', '0'.repeat(-exponent - 1) + digits) : finish(digits.slice(0, exponent + 1), digits.slice(exponent + 1));
}

/** `%a`, without its `0x`. A negative precision asks for as many digits as are needed. */
export function hexadecimalNotation(magnitude: number, precision: number, keepsPoint: boolean): string {
  let [mantissa, exponent] = magnitude === 0 ? [0n, -52] : decompose(magnitude);
  for (; mantissa > 0n && mantissa < 1n << 52n; exponent--) mantissa <<= 1n;
  const kept = precision < 0 ? 13 : Math.min(precision, 13);
  const digits = divideToEven(mantissa, 16n ** BigInt(13 - kept)).toString(16).padStart(kept + 1, '0');
  const fraction = precision < 0 ? digits.slice(1).replace(/0+$/, '') : digits.slice(1).padEnd(precision, '0');
  return `${withPoint(digits[0], fraction, keepsPoint)}p${exponent < -52 ? '' : '+'}${exponent + 52}`;
}
