// `hex` and `oct`.
import { die } from '../core/errors';
import { isWarningEnabled, warnByDefault, warnIf } from '../core/warnings';
import { toText } from '../values/convert';
import { fromBigInt, INTEGER_LIMIT, MAX_UNSIGNED } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';

interface Radix {
  readonly base: number;
  readonly name: string;
  readonly prefix: string;
  readonly largestPortable: string;
}

const HEXADECIMAL: Radix = { base: 16, name: 'hexadecimal', prefix: '0x', largestPortable: '0xffffffff' };
const OCTAL: Radix = { base: 8, name: 'octal', prefix: '0o', largestPortable: '037777777777' };
const BINARY: Radix = { base: 2, name: 'binary', prefix: '0b', largestPortable: `0b${'1'.repeat(32)}` };

function digitAt(text: string, offset: number): number {
  const unit = text.charCodeAt(offset);
  if (unit >= 48 && unit <= 57) return unit - 48;
  return (unit | 32) >= 97 && (unit | 32) <= 102 ? (unit | 32) - 87 : Infinity;
}

function parseDigits(text: string, start: number, { base, name, prefix, largestPortable }: Radix): Numeric {
  let approximate = 0;
  let end = start;
  for (; end < text.length; end++) {
    const digit = digitAt(text, end);
    if (digit < base) approximate = approximate * base + digit;
    else if (text[end] !== '_' || digitAt(text, end + 1) >= base) break;
  }
  const exact = approximate >= INTEGER_LIMIT ? BigInt(prefix + text.slice(start, end).replaceAll('_', '')) : undefined;
  if (exact !== undefined && exact > MAX_UNSIGNED) warnByDefault('overflow', `Integer overflow in ${name} number`);
  if (end < text.length && text[end] !== '\0' && (base !== 8 || digitAt(text, end) < 10)) {
    warnIf('digit', `Illegal ${name} digit '${text[end]}' ignored`);
  }
  if (approximate > 0xffffffff && isWarningEnabled('portable')) warnIf('portable', `${name[0].toUpperCase()}${name.slice(1)} number > ${largestPortable} non-portable`);
  return exact === undefined ? approximate : fromBigInt(exact);
}

function digitsOf(value: Value, operation: string): string {
  const text = toText(value, operation);
  return typeof value === 'string' || fitsInBytes(text) ? text : die(`Wide character in ${operation}`);
}

/** Where the digits start if `letter`, with or without a zero before it, introduces them; otherwise 0. */
function afterPrefix(text: string, letter: string): number {
  const offset = text[0] === '0' ? 1 : 0;
  return (text.charCodeAt(offset) | 32) === letter.charCodeAt(0) ? offset + 1 : 0;
}

export function parseHexadecimal(value: Value): Numeric {
  const text = digitsOf(value, 'hex');
  return parseDigits(text, afterPrefix(text, 'x'), HEXADECIMAL);
}

export function parseOctal(value: Value): Numeric {
  const written = digitsOf(value, 'oct');
  const text = written.charCodeAt(0) > 32 ? written : written.replace(/^[ \t\n\r\f\v]+/, '');
  const radix = afterPrefix(text, 'x') ? HEXADECIMAL : afterPrefix(text, 'b') ? BINARY : OCTAL;
  return parseDigits(text, afterPrefix(text, radix.prefix[1]), radix);
}
