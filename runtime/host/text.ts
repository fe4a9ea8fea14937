// UTF-8 at the speed of native code, for the standard part of it.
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

export function isStandardUtf8(bytes: string): boolean {
  return decodeShort(bytes) !== undefined || nodeBuffer().isUtf8(Buffer.from(bytes, 'latin1'));
}
