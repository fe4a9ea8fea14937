import { HINT } from '../../runtime/core/hints';
import { characterText } from '../../runtime/values/code-points';
import { fromBigInt, MAX_UNSIGNED } from '../../runtime/values/numbers';
import type { Numeric } from '../../runtime/values/types';
import { fromText, upgrade } from '../../runtime/values/wide-string';
import type { Expression } from './ast';
import type { Parser } from './parser';

const RADIX_LITERAL = /0(?:([xX])([\da-fA-F_]*)|([bB])([\d_]*)|([oO]?)([\d_]+))/y;
const BINARY_FRACTION = /(?:\.([\da-fA-F_]*))?[pP]([+-]?[\d_]+)/y;
const DECIMAL = /(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.\d[\d_]*)(?:[eE]_*[+-]?_*\d[\d_]*)?/y;
const DOTTED = /\d[\d_]*(?:\.\d[\d_]*){2,}/y;
export const VERSION_STRING = /v\d[\d_]*(?:\.\d[\d_]*)*/y;

const RADIXES = {
  x: { name: 'hexadecimal', bits: 4, largest: '0xffffffff' },
  b: { name: 'binary', bits: 1, largest: `0b${'1'.repeat(32)}` },
  o: { name: 'octal', bits: 3, largest: '037777777777' },
};

export function versionStringNode(literal: string, at: number): Expression {
  const points = literal.replace(/[v_]/g, '').split('.').map((part) => fromBigInt(BigInt(part)));
  const text = points.map(characterText).join('');
  return { kind: 'versionString', at, literal, value: points.some((point) => point > 127) ? upgrade(text) : fromText(text) };
}

function parseRadixLiteral(parser: Parser, match: RegExpExecArray): Numeric {
  const letter = match[1] ? 'x' : match[3] ? 'b' : 'o';
  const { name, bits, largest } = RADIXES[letter];
  let digits = (match[2] ?? match[4] ?? match[6]).replaceAll('_', '');
  const illegal = letter === 'x' ? null : (letter === 'b' ? /[2-9]/ : /[89]/).exec(digits);
  if (illegal !== null) parser.error(`Illegal ${name} digit '${illegal[0]}'`, parser.scanner.at, ', at end of line');
  else if (digits === '' && letter !== 'o' && !parser.scanner.sees(/\.[\da-fA-F_]+[pP]/y)) {
    parser.errorNear(`No digits found for ${name} literal`);
  }
  if (illegal !== null || digits === '') digits = '0';
  const fraction = parser.scanner.take(BINARY_FRACTION);
  if (fraction !== null) {
    const fractionDigits = (fraction[1] ?? '').replaceAll('_', '');
    const exponent = Number(fraction[2].replaceAll('_', '')) - bits * fractionDigits.length;
    const mantissa = [...(digits + fractionDigits)].reduce((sum, digit) => (sum << BigInt(bits)) + BigInt(parseInt(digit, 16)), 0n);
    // The zero bits that end the last digit are not lost, but a whole digit of them counts.
    const significant = mantissa.toString(2);
    const zeros = significant.length - 1 - significant.lastIndexOf('1');
    if (significant.length - (zeros < bits ? zeros : 0) > 53) parser.warn('overflow', 'Hexadecimal float: mantissa overflow');
    const written = exponent + bits * fractionDigits.length;
    if (written > 1023 || written < -1022) parser.warn('overflow', `Hexadecimal float: exponent ${written > 0 ? 'overflow' : 'underflow'}`);
    // In two steps, because 2 ** exponent alone may underflow where the product does not.
    return Number(mantissa) * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1));
  }
  const value = BigInt(`0${letter}${digits}`);
  if (value > MAX_UNSIGNED) parser.warnByDefault('overflow', `Integer overflow in ${name} number`);
  if (value > 0xffffffffn) parser.warn('portable', `${name[0].toUpperCase()}${name.slice(1)} number > ${largest} non-portable`);
  return fromBigInt(value);
}

export function parseNumberLiteral(parser: Parser): Expression {
  const scanner = parser.scanner;
  const { at, position } = scanner;
  const dotted = scanner.take(DOTTED);
  if (dotted !== null) return versionStringNode(dotted[0], at);
  const radix = scanner.take(RADIX_LITERAL);
  const digits = radix === null ? (scanner.take(DECIMAL)?.[0] ?? '').replaceAll('_', '') : '';
  const isInteger = /^\d+$/.test(digits);
  const value = radix !== null ? parseRadixLiteral(parser, radix) : isInteger && digits.length > 15 ? fromBigInt(BigInt(digits)) : Number(digits);
  const spelling = scanner.text.slice(position, scanner.position);
  if (/__|_$|_\.|\._/.test(spelling)) parser.warn('syntax', 'Misplaced _ in number');
  const [handler, bit] = radix !== null ? ['binary', HINT.overloadBinary] : isInteger ? ['integer', HINT.overloadInteger] : ['float', HINT.overloadFloat];
  if (!parser.hint(bit)) return { kind: 'number', at, value };
  return { kind: 'unitConstant', at, index: parser.compileTime.overloadConstant(handler, radix ? spelling : digits, String(value), undefined, parser.place(at)) };
}
