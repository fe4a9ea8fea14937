// Perl's extended UTF-8, which also carries surrogates and code points above U+10FFFF.
import { characterText, exactCodePoint, hasStandIns } from './code-points';
import type { Str } from './types';

const NON_ASCII = /[^\0-\x7f]/;
/** Up to this length a loop is quicker than entering the regex engine. */
const SHORT_TEXT = 16;
export const MAX_SHORT_ENCODED = 64;
const NON_ASCII_RUNS = /[^\0-\x7f]+/g;
/** The first code point that needs a sequence of each length. Lengths 8 to 12 do not exist. */
const FIRST_OF_LENGTH = [0, 0, 0x80, 0x800, 0x10000, 0x200000, 0x4000000, 0x80000000, 2 ** 36];

/** A byte that is part of no sequence is kept as this plus its value, which is above any code point that Perl allows. */
const STRAY_BYTES = 1n << 63n;

export function isAscii(text: string): boolean {
  if (text.length > SHORT_TEXT) return !NON_ASCII.test(text);
  for (let offset = 0; offset < text.length; offset++) if (text.charCodeAt(offset) > 0x7f) return false;
  return true;
}

function encodeLarge(codePoint: bigint): string {
  if (codePoint >= STRAY_BYTES) return String.fromCharCode(Number(codePoint - STRAY_BYTES));
  const length = FIRST_OF_LENGTH.findLastIndex((first) => codePoint >= first);
  let rest = codePoint;
  let tail = '';
  for (let remaining = length === 8 ? 12 : length - 1; remaining > 0; remaining--, rest >>= 6n) {
    tail = String.fromCharCode(0x80 | Number(rest & 0x3fn)) + tail;
  }
  return String.fromCharCode(((0xff00 >> length) & 0xff) | Number(rest)) + tail;
}

function encodeRun(run: string): string {
  let bytes = '';
  for (const character of run) {
    const point = exactCodePoint(character.codePointAt(0) ?? 0);
    if (typeof point === 'bigint' || point > 0xffff) bytes += encodeLarge(BigInt(point));
    else if (point < 0x800) bytes += String.fromCharCode(0xc0 | (point >> 6), 0x80 | (point & 0x3f));
    else bytes += String.fromCharCode(0xe0 | (point >> 12), 0x80 | ((point >> 6) & 0x3f), 0x80 | (point & 0x3f));
  }
  return bytes;
}

/** V8 would keep what is cut from a string of wide characters at two bytes a character, and so all that it is later joined to. */
function encodeShort(text: string): string | undefined {
  const bytes: number[] = [];
  for (let offset = 0; offset < text.length; offset++) {
    const unit = text.charCodeAt(offset);
    if (unit < 0x80) bytes.push(unit);
    else if (unit < 0x800) bytes.push(0xc0 | (unit >> 6), 0x80 | (unit & 0x3f));
    else if ((unit & 0xf800) === 0xd800) return undefined;
    else bytes.push(0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f));
  }
  return String.fromCharCode.apply(undefined, bytes);
}

export function encodeUtf8(text: string): string {
  if (isAscii(text)) return text;
  return (text.length <= MAX_SHORT_ENCODED ? encodeShort(text) : undefined) ?? text.replace(NON_ASCII_RUNS, encodeRun);
}

/** The length of the sequence that `lead` starts; 0 for a continuation byte. */
export function utf8SequenceLength(lead: number): number {
  if (lead < 0xc0) return lead < 0x80 ? 1 : 0;
  return lead === 0xff ? 13 : Math.clz32(~lead << 24);
}

/** The code point of the multi-byte sequence at `offset`, or undefined if it is malformed. */
export function decodeUtf8Sequence(bytes: string, offset: number): number | bigint | undefined {
  const lead = bytes.charCodeAt(offset);
  const length = utf8SequenceLength(lead);
  if (length < 2) return undefined;
  let point = lead & (0x7f >> length);
  for (let index = 1; index < length; index++) {
    const byte = bytes.charCodeAt(offset + index);
    if ((byte & 0xc0) !== 0x80) return undefined;
    point = point * 64 + (byte & 0x3f);
  }
  if (point < FIRST_OF_LENGTH[Math.min(length, 8)]) return undefined;
  if (point < 1e15) return point;
  const exact = [...bytes.slice(offset + 1, offset + length)].reduce((sum, byte) => sum * 64n + BigInt(byte.charCodeAt(0) & 0x3f), 0n);
  return exact < 1n << 63n ? exact : undefined;
}

/** For a few characters, each of one unit of UTF-16; undefined for anything else. */
export function decodeShort(bytes: string): string | undefined {
  if (bytes.length > MAX_SHORT_ENCODED) return undefined;
  const units: number[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    const lead = bytes.charCodeAt(offset);
    const point = lead < 0x80 ? lead : decodeUtf8Sequence(bytes, offset);
    if (typeof point !== 'number' || (point >= 0xd800 && (point < 0xe000 || point > 0xffff))) return undefined;
    units.push(point);
    offset += utf8SequenceLength(lead);
  }
  return String.fromCharCode.apply(undefined, units);
}

function decode(bytes: string, onMalformed: (byte: string) => string): string {
  if (isAscii(bytes)) return bytes;
  const short = decodeShort(bytes);
  if (short !== undefined) return short;
  return bytes.replace(NON_ASCII_RUNS, (run) => {
    let text = '';
    for (let offset = 0; offset < run.length; ) {
      const point = decodeUtf8Sequence(run, offset);
      text += point === undefined ? onMalformed(run[offset]) : characterText(point);
      offset += point === undefined ? 1 : utf8SequenceLength(run.charCodeAt(offset));
    }
    return text;
  });
}

/** The text that `bytes` encode, or undefined if they are malformed. */
export function decodeUtf8(bytes: string): string | undefined {
  let wellFormed = true;
  const text = decode(bytes, () => {
    wellFormed = false;
    return '';
  });
  return wellFormed ? text : undefined;
}

/** Decodes what it can, and reads each stray byte as Latin-1. */
export function decodeUtf8Leniently(bytes: string): string {
  return decode(bytes, (byte) => byte);
}

/** For bytes that perl would only flag as UTF-8. Encoding the text gives them back exactly, even if they are malformed. */
export function decodeUtf8Unchecked(bytes: string): string {
  return decode(bytes, (byte) => characterText(STRAY_BYTES + BigInt(byte.charCodeAt(0))));
}

/** Whether text came from malformed UTF-8. */
export function hasStrayBytes(text: string): boolean {
  return hasStandIns(text) && decodeUtf8(encodeUtf8(text)) === undefined;
}

/** The bytes that perl holds for a string, which is what system calls and `use bytes` see. */
export function internalBytes(str: Str): string {
  return typeof str === 'string' ? str : encodeUtf8(str.text);
}
