// Integers as text in the bases 2 to 62. Up to 36 the case of a letter is ignored; above it capitals come first.
import { bitLength, magnitude } from './number-theory';

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const LITERAL_PREFIXES: Record<number, string> = { 2: '0b', 8: '0o', 10: '', 16: '0x' };

function combine(digits: number[], base: bigint): bigint {
  if (digits.length <= 16) return digits.reduce((sum, digit) => sum * base + BigInt(digit), 0n);
  const half = digits.length >> 1;
  return combine(digits.slice(0, -half), base) * base ** BigInt(half) + combine(digits.slice(-half), base);
}

/** With a base of 0, a prefix of `0x`, `0b` or `0` chooses it. Undefined if the text is no integer. */
export function parseInteger(text: string, givenBase: number): bigint | undefined {
  if (givenBase === 0 && /^-?[1-9]\d*$/.test(text)) return BigInt(text);
  const [, sign, unsigned] = /^(-?)(.*)$/.exec(text.replace(/\s/g, '')) ?? [];
  const prefix = givenBase === 0 ? (/^0[xb]?/i.exec(unsigned)?.[0].toLowerCase() ?? '') : '';
  const base = givenBase || ({ '0x': 16, '0b': 2, 0: 8 }[prefix] ?? 10);
  const body = unsigned.slice(prefix.length);
  const digits = [...(base <= 36 ? body.toUpperCase() : body)].map((character) => DIGITS.indexOf(character));
  if (base < 2 || base > DIGITS.length || unsigned === '' || digits.some((digit) => digit < 0 || digit >= base)) return undefined;
  const value = base in LITERAL_PREFIXES ? BigInt(`${LITERAL_PREFIXES[base]}0${body}`) : combine(digits, BigInt(base));
  return sign === '' ? value : -value;
}

/** A negative base asks for capitals. */
export function formatInteger(n: bigint, base: number): string {
  if (base <= 36) return base < 0 ? n.toString(-base).toUpperCase() : n.toString(base);
  let text = '';
  for (let rest = magnitude(n); rest > 0n; rest /= BigInt(base)) text = DIGITS[Number(rest % BigInt(base))] + text;
  return n < 0n ? `-${text}` : text || '0';
}

/** As in GMP, it is one too many at times unless the base is a power of two. */
export function sizeInBase(n: bigint, base: number): number {
  const digits = bitLength(n) / Math.log2(base);
  return n === 0n ? 1 : (base & (base - 1)) === 0 ? Math.ceil(digits) : Math.floor(digits) + 1;
}
