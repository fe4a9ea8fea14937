// What each conversion makes of one argument.
import { die } from '../../core/errors';
import { numberText } from '../../values/convert';
import { radixText } from '../../values/digits';
import { formatNumber, INTEGER_LIMIT, toSigned64, toUnsigned64 } from '../../values/numbers';
import type { Numeric } from '../../values/types';
import type { Directive } from './directives';
import { exponentNotation, fixedNotation, generalNotation, hexadecimalNotation } from './floats';

const SPACES = Array.from({ length: 33 }, (_item, count) => ' '.repeat(count));
const ZEROS = SPACES.map((spaces) => '0'.repeat(spaces.length));

/** Pads `prefix + body` to the width. `size` is the length of the two in characters. */
export function pad(directive: Directive, prefix: string, body: string, size = prefix.length + body.length, allowsZeros = true): string {
  const missing = directive.width - size;
  if (missing <= 0) return prefix + body;
  if (directive.isZeroPadded && allowsZeros && !directive.isLeftAligned) return prefix + (ZEROS[missing] ?? '0'.repeat(missing)) + body;
  const spaces = SPACES[missing] ?? ' '.repeat(missing);
  return directive.isLeftAligned ? prefix + body + spaces : spaces + prefix + body;
}

function formatNonFinite(directive: Directive, number: number): string {
  return pad(directive, '', (number > 0 && directive.plusSign !== '' ? '+' : '') + formatNumber(number));
}

function baseOf(conversion: string): number {
  return conversion === 'x' || conversion === 'X'
    ? 16
    : conversion === 'o' || conversion === 'O'
      ? 8
      : conversion === 'b' || conversion === 'B'
        ? 2
        : 10;
}

function digitsOf(magnitude: Numeric, base: number): string {
  if (typeof magnitude === 'bigint' || magnitude >= INTEGER_LIMIT) return magnitude.toString(base);
  return base === 10 ? numberText(magnitude) : radixText(magnitude, base);
}

export function formatInteger(directive: Directive, numeric: Numeric, plusSign = directive.plusSign): string {
  const { conversion, precision, integerBits } = directive;
  const isSigned = conversion === 'd' || conversion === 'i' || conversion === 'D';
  let whole: Numeric;
  if (typeof numeric === 'number' && integerBits === 64 && numeric < 2 ** 53 && numeric > (isSigned ? -(2 ** 53) : -1)) whole = Math.trunc(numeric);
  else if (typeof numeric === 'number' && !Number.isFinite(numeric)) return formatNonFinite(directive, numeric);
  else whole = isSigned ? BigInt.asIntN(integerBits, toSigned64(numeric)) : BigInt.asUintN(integerBits, toUnsigned64(numeric));
  const base = baseOf(conversion);
  const magnitude = whole < 0 ? -whole : whole;
  let digits = digitsOf(magnitude, base);
  if (conversion === 'X') digits = digits.toUpperCase();
  let prefix = whole < 0 ? '-' : isSigned ? plusSign : '';
  if (directive.isAlternate && digits !== '0' && (base === 16 || base === 2)) prefix = `0${conversion}`;
  if (precision >= 0) digits = precision === 0 && digits === '0' ? '' : digits.padStart(precision, '0');
  if (directive.isAlternate && base === 8 && digits[0] !== '0') digits = `0${digits}`;
  return pad(directive, prefix, digits, prefix.length + digits.length, precision < 0);
}

export function formatFloat(directive: Directive, number: number): string {
  if (!Number.isFinite(number)) return formatNonFinite(directive, number);
  const { conversion, isAlternate } = directive;
  if (Math.max(directive.precision, directive.width) >= 2 ** 31 - 512) die('Numeric format result too large');
  const precision = directive.precision < 0 ? 6 : directive.precision;
  const magnitude = Math.abs(number);
  const sign = number < 0 || Object.is(number, -0) ? '-' : directive.plusSign;
  if (conversion === 'f' || conversion === 'F') {
    return pad(directive, sign, fixedNotation(magnitude, precision) + (isAlternate && precision === 0 ? '.' : ''));
  }
  const kind = conversion.toLowerCase();
  const text =
    kind === 'a'
      ? pad(directive, `${sign}0x`, hexadecimalNotation(magnitude, directive.precision, isAlternate))
      : pad(directive, sign, (kind === 'e' ? exponentNotation : generalNotation)(magnitude, precision, isAlternate));
  return kind === conversion ? text : text.toUpperCase();
}
