import { characterText } from './code-points';
import { encodeUtf8 } from './utf8';

/** A file in UTF-16, with or without a byte-order mark, as UTF-8. Any other file is left as it is. */
export function fromUtf16(bytes: string): string {
  const isBigEndian = /^(?:\xfe\xff|\0[^\0]\0[^\0])/.test(bytes);
  if (!isBigEndian && !/^(?:\xff\xfe|[^\0]\0[^\0]\0)/.test(bytes)) return bytes;
  const [high, low] = isBigEndian ? [0, 1] : [1, 0];
  const units = bytes.replace(/[^]{1,2}/g, (pair) => String.fromCharCode((pair.charCodeAt(high) << 8) | pair.charCodeAt(low)));
  return encodeUtf8(units.replace(/^\ufeff/, '').replace(/[^\0-\ud7ff]/gu, (character) => characterText(character.codePointAt(0) ?? 0)));
}
