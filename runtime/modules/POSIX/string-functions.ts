// Numbers from text, and locales.
import { characterLocale } from '../../builtins/strings/locale';
import { defineSub } from '../../core/native';
import { callForInteger, callForString, collationKey, decodeMultibyte, encodeMultibyte, localeConventions } from '../../host/posix';
import { ERRNO, errnoMessage, failWith, setErrno } from '../../io/errno';
import { toBytes, toInteger, toText } from '../../values/convert';
import { newHashRef } from '../../values/hash';
import { fromBigInt, MAX_SIGNED, MAX_UNSIGNED, MIN_SIGNED } from '../../values/numbers';
import { READ_ONLY, readAll, Scalar } from '../../values/scalar';
import { LIST, type Value } from '../../values/types';
import { checkArity, type FunctionTable } from '../checked-functions';

/** It stands for C's null pointer. */
const isLiteralUndef = (cell: Scalar): boolean => cell.magic === READ_ONLY && cell.value === undefined;

const LC_CTYPE = 0;

type Parsed = [value: Value, unparsed: number];

function parseFloatPrefix(text: string): Parsed {
  const found =
    /^\s*([-+]?)(?:(inf(?:inity)?)|(nan)|0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([-+]?\d+))?|((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?))/i.exec(
      text,
    );
  if (found === null) return [0, text.length];
  const [whole, sign, infinity, nan, hexDigits, hexFraction = '', power = '0', decimal] = found;
  const fromHex = (): number => parseInt(hexDigits + hexFraction, 16) * 2 ** (Number(power) - 4 * hexFraction.length);
  const magnitude = infinity ? Infinity : nan ? NaN : decimal ? Number(decimal) : fromHex();
  if (!infinity && (magnitude === Infinity || (magnitude === 0 && /^[^ep]*[1-9]/i.test(whole)))) setErrno(ERRNO.ERANGE);
  return [sign === '-' ? -magnitude : magnitude, text.length - whole.length];
}

function parseIntegerPrefix(text: string, givenBase: number, isSigned: boolean): Parsed {
  if (givenBase < 0 || givenBase === 1 || givenBase > 36) return [failWith(ERRNO.EINVAL), text.length];
  const [head, sign, hexPrefix] = (givenBase % 16 === 0 && givenBase < 32 ? /^\s*([-+]?)(0x(?=[\da-f]))?/i : /^\s*([-+]?)/).exec(text) ?? [
    '',
  ];
  const base = givenBase || (hexPrefix ? 16 : text[head.length] === '0' ? 8 : 10);
  let [end, magnitude] = [head.length, 0n];
  for (; parseInt(text[end] ?? '', 36) < base; end++) magnitude = magnitude * BigInt(base) + BigInt(parseInt(text[end], 36));
  if (end === head.length) return [0, text.length];
  const exact = sign === '-' ? -magnitude : magnitude;
  const limited = !isSigned
    ? magnitude > MAX_UNSIGNED
      ? MAX_UNSIGNED
      : exact
    : exact > MAX_SIGNED
      ? MAX_SIGNED
      : exact < MIN_SIGNED
        ? MIN_SIGNED
        : exact;
  if (limited !== exact) setErrno(ERRNO.ERANGE);
  return [fromBigInt(isSigned ? limited : BigInt.asUintN(64, limited)), text.length - end];
}

const PARSERS: Record<string, (text: string, base: number) => Parsed> = {
  'strtod(str)': parseFloatPrefix,
  'strtold(str)': parseFloatPrefix,
  'strtol(str, base = 0)': (text, base) => parseIntegerPrefix(text, base, true),
  'strtoul(str, base = 0)': (text, base) => parseIntegerPrefix(text, base, false),
};

const firstBytes = (value: Value, count: Value): string => toText(value).slice(0, count === undefined ? undefined : toInteger(count));

export const STRING_FUNCTIONS: FunctionTable = {
  'strerror(errno)': (number) => errnoMessage(toInteger(number)) || 'Success',
  'strstr(big, little)': (text, part) => toText(text).indexOf(toText(part)),
  'strcoll(s1, s2)': (left, right) => callForInteger('strcoll', toBytes(left), toBytes(right)),
  'strxfrm(src)': (text) => collationKey(toBytes(text)),
  'setlocale(category, locale = 0)': (category, name) => {
    const result = callForString('setlocale', toInteger(category), name === undefined ? null : toBytes(name));
    if (name !== undefined) characterLocale.name = toBytes(callForString('setlocale', LC_CTYPE, null));
    return result;
  },
  'localeconv()': () => newHashRef(localeConventions().flat()),
  'mblen(s, n = ~0)': (text, count) => (text === undefined ? 0 : decodeMultibyte(firstBytes(text, count))[0]),
};

/** Defines those that heed their context or write to an argument. */
export function defineRawStringFunctions(): void {
  for (const [signature, parse] of Object.entries(PARSERS)) {
    defineSub(`POSIX::${signature.split('(')[0]}`, (args, context) => {
      checkArity(`POSIX::${signature}`, args.length);
      const [text, base] = readAll(args);
      const parsed = parse(toBytes(text, 'subroutine entry'), toInteger(base));
      return context === LIST ? parsed : parsed[0];
    });
  }
  defineSub('POSIX::mbtowc', (args) => {
    const [, text, count] = readAll(args);
    const [length, point] = text === undefined ? [0, 0] : decodeMultibyte(firstBytes(text, count));
    if (length > 0 && args[0] instanceof Scalar && !isLiteralUndef(args[0])) args[0].set(point);
    return length;
  }, { takesAliases: true });
  defineSub('POSIX::wctomb', (args) => {
    const bytes = encodeMultibyte(toInteger(readAll(args)[1]));
    if (!(args[0] instanceof Scalar) || isLiteralUndef(args[0])) return 0;
    if (bytes !== undefined) args[0].set(bytes);
    return bytes?.length ?? -1;
  }, { takesAliases: true });
}
