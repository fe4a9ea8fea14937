// UTF-8 and UTF-16 at the speed of native code, for the standard part of them.
import { hasStandIns } from '../values/code-points';
import { decodeShort, decodeUtf8Leniently, encodeUtf8, isAscii, MAX_SHORT_ENCODED } from '../values/utf8';
import { nodeBuffer } from './node';

export function textToUtf8(text: string): string {
  if (text.length <= MAX_SHORT_ENCODED) return encodeUtf8(text);
  if (isAscii(text)) return text;
  return hasStandIns(text) ? encodeUtf8(text) : Buffer.from(text).toString('latin1');
}

export function utf8ToText(bytes: string, decodeUnusual = decodeUtf8Leniently): string {
  if (isAscii(bytes)) return bytes;
  const short = decodeShort(bytes);
  if (short !== undefined) return short;
  const text = Buffer.from(bytes, 'latin1').toString();
  return text.includes('\ufffd') || hasStandIns(text) ? decodeUnusual(bytes) : text;
}

export function textToUtf16(text: string, isBigEndian: boolean): string {
  const bytes = Buffer.from(text, 'utf16le');
  return (isBigEndian ? bytes.swap16() : bytes).toString('latin1');
}

/** There must be an even number of bytes. Surrogates come through unchecked. */
export function utf16ToText(bytes: string, isBigEndian: boolean): string {
  const units = Buffer.from(bytes, 'latin1');
  return (isBigEndian ? units.swap16() : units).toString('utf16le');
}

export function isStandardUtf8(bytes: string): boolean {
  return decodeShort(bytes) !== undefined || nodeBuffer().isUtf8(Buffer.from(bytes, 'latin1'));
}
