// Encodings that map each character to a fixed sequence of bytes.
import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import { isAscii } from '../../values/utf8';
import { fitsInBytes } from '../../values/wide-string';
import { CHECK, type Codec, type Fallback, type Translation } from './codec-interface';

type Lookup = (input: string) => string | undefined;

function cached(lookUp: Lookup): Lookup {
  const known = new Map<string, string | undefined>();
  return (input) => {
    if (!known.has(input)) known.set(input, lookUp(input));
    return known.get(input);
  };
}

export class TableCodec implements Codec {
  /** `isUnchanged` tells input that the encoding leaves as it is. */
  constructor(
    private readonly characterFor: Lookup,
    private readonly bytesFor: Lookup,
    private readonly maxBytes: number,
    private readonly isUnchanged: (input: string) => boolean,
  ) {}

  encode(text: string, fallback: Fallback): Translation {
    if (this.isUnchanged(text)) return [text, text.length];
    let output = '';
    let offset = 0;
    for (const character of text) {
      const bytes = this.bytesFor(character) ?? this.replacementFor(character, fallback);
      if (bytes === undefined) break;
      output += bytes;
      offset += character.length;
    }
    return [output, offset];
  }

  private replacementFor(character: string, fallback: Fallback): string | undefined {
    const text = fallback.forCharacter(character, '?');
    if (text === undefined || fallback.handler === undefined) return text && Array.from(text, (item) => this.bytesFor(item) ?? item).join('');
    return fitsInBytes(text) ? text : die('Wide character in subroutine entry');
  }

  decode(bytes: string, fallback: Fallback): Translation {
    if (this.isUnchanged(bytes)) return [bytes, bytes.length];
    let output = '';
    let offset = 0;
    while (offset < bytes.length) {
      let length = 0;
      let text: string | undefined;
      while (text === undefined && length < this.maxBytes && offset + length < bytes.length) {
        text = this.characterFor(bytes.slice(offset, offset + ++length));
      }
      if (text === undefined) {
        if (length < this.maxBytes && fallback.has(CHECK.STOP_AT_PARTIAL)) break;
        [text, length] = [fallback.forBytes(bytes[offset]), 1];
        if (text === undefined) break;
      }
      output += text;
      offset += length;
    }
    return [output, offset];
  }
}

/** An encoding of the first code points as themselves. */
export function rangeCodec(isWithin: (input: string) => boolean): Codec {
  const same: Lookup = (input) => (isWithin(input) ? input : undefined);
  return new TableCodec(same, same, 1, isWithin);
}

/** An encoding given as its character for each byte, with U+FFFD where it has none. */
export function listedCodec(characters: string): Codec {
  const characterFor: Lookup = (byte) => characters[byte.charCodeAt(0)]?.replace('\ufffd', '') || undefined;
  const bytesFor: Lookup = (character) =>
    character !== '\ufffd' && characters.includes(character) ? String.fromCharCode(characters.indexOf(character)) : undefined;
  return new TableCodec(characterFor, bytesFor, 1, () => false);
}

/** iconv-lite follows Microsoft's code pages. For these encodings, each of its characters is paired with the national standard's. */
const JIS_VARIANTS = ['\uff5e\u2225\uff0d\uffe0\uffe1\uffe2', '\u301c\u2016\u2212\xa2\xa3\xac'];
const VARIANTS: Record<string, string[]> = { 'euc-jp': JIS_VARIANTS, shiftjis: JIS_VARIANTS, 'euc-cn': ['\xb7\u2014', '\u30fb\u2015'] };

function lookupsFor(tableName: string): [characterFor: Lookup, bytesFor: Lookup] {
  const tables = loadChunk<typeof import('../../host/legacy-encodings')>('host/legacy-encodings');
  const [vendor, standard] = VARIANTS[tableName] ?? ['', ''];
  // The vendor's EUC tables also hold its extensions, which lie outside EUC's range of bytes.
  const isLegal = (bytes: string): boolean => !tableName.startsWith('euc-') || /^(?:[\0-\x7f]|[\x8e\x8f]?[\xa1-\xfe]+)$/.test(bytes);
  const characterFor: Lookup = (bytes) => {
    const character = isLegal(bytes) ? tables.decodeCharacter(tableName, bytes) : undefined;
    return character && bytes.length === 2 ? (standard[vendor.indexOf(character)] ?? character) : character;
  };
  const bytesFor: Lookup = (character) => {
    // The vendor's character for the wave dash would be encoded as its namesake in JIS X 0212.
    if (tableName === 'euc-jp' && character === '\u301c') return '\xa1\xc1';
    const bytes = tables.encodeCharacter(tableName, vendor[standard.indexOf(character)] ?? character);
    return bytes !== undefined && isLegal(bytes) ? bytes : undefined;
  };
  return [cached(characterFor), cached(bytesFor)];
}

export function legacyCodec(tableName: string, maxBytes: number): Codec {
  return new TableCodec(...lookupsFor(tableName), maxBytes, isAscii);
}

/** The two-byte characters of an EUC encoding, without their high bits and with `prefix` taken off. */
export function rawCodec(tableName: string, prefix: string): Codec {
  const [decode, encode] = lookupsFor(tableName);
  const flip = (bytes: string): string => bytes.replace(/[^]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ 0x80));
  const characterFor: Lookup = (bytes) => (/^[!-~]{2}$/.test(bytes) ? decode(prefix + flip(bytes)) : undefined);
  const bytesFor: Lookup = (character) => {
    const pair = new RegExp(`^${prefix}([\xa1-\xfe]{2})$`).exec(encode(character) ?? '')?.[1];
    return pair && flip(pair);
  };
  return new TableCodec(cached(characterFor), cached(bytesFor), 2, () => false);
}
