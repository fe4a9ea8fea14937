// The tables of the legacy encodings, which come from iconv-lite.
import iconv from 'iconv-lite';

/** The character that `bytes` spell, if they spell exactly one. */
export function decodeCharacter(encoding: string, bytes: string): string | undefined {
  const text = iconv.decode(Buffer.from(bytes, 'latin1'), encoding);
  return text === '' || text.includes('\ufffd') ? undefined : text;
}

export function encodeCharacter(encoding: string, character: string): string | undefined {
  const bytes = iconv.encode(character, encoding).toString('latin1');
  return bytes === '' || (/^\?+$/.test(bytes) && character !== '?') ? undefined : bytes;
}
