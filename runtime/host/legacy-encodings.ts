// The tables of the legacy encodings: iconv-lite's, which follow vendors' code pages, corrected to be Encode's.
import iconv from 'iconv-lite';
import { CHINESE_CORRECTIONS } from './encodings/chinese-corrections';
import { JAPANESE_KOREAN_CORRECTIONS } from './encodings/japanese-korean-corrections';
import { SINGLE_BYTE_CORRECTIONS } from './encodings/single-byte-corrections';

export interface EncodingTable {
  /** The text that `bytes` spell, if they spell exactly one character. */
  characterFor(bytes: string): string | undefined;
  bytesFor(character: string): string | undefined;
}

function vendorTable(name: string): EncodingTable {
  return {
    characterFor(bytes) {
      const text = iconv.decode(Buffer.from(bytes, 'latin1'), name);
      return text !== '\ufffd' && [...text].length === 1 ? text : undefined;
    },
    bytesFor: (character) => iconv.encode(character, name).toString('latin1'),
  };
}

/** The two-byte characters of an EUC table that follow `prefix`, without their high bits. */
function rawTable(euc: EncodingTable, prefix: string): EncodingTable {
  const flip = (bytes: string): string =>
    bytes.replace(/[^]/g, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ 0x80));
  return {
    characterFor: (bytes) => (/^[!-~]{2}$/.test(bytes) ? euc.characterFor(prefix + flip(bytes)) : undefined),
    bytesFor: (character) => flip(euc.bytesFor(character)?.slice(prefix.length) ?? ''),
  };
}

const hex = (digits: string): number => parseInt(digits, 16);
const bytesOf = (code: number): string => (code > 0xff ? bytesOf(code >> 8) : '') + String.fromCharCode(code & 0xff);
const codeOf = (bytes: string): number => [...bytes].reduce((code, byte) => code * 256 + byte.charCodeAt(0), 0);

/** `41-43,61.301` is A, B, C, and an a with an accent. */
function charactersIn(list: string): string[] {
  return list.split(',').flatMap((item) => {
    if (item.includes('.')) return String.fromCodePoint(...item.split('.').map(hex));
    const [first, last = first] = item.split('-').map(hex);
    return Array.from({ length: last - first + 1 }, (_item, offset) => String.fromCodePoint(first + offset));
  });
}

/**
 * A description is the name of iconv-lite's table, with `/PREFIX` for a raw set, and then corrections, in hexadecimal:
 *
 *     CODE=LIST   codes from CODE on, and the characters of LIST, stand for each other
 *     CODE>LIST   they are decoded so, but not encoded so
 *     CODE<LIST   they are encoded so, but not decoded so
 *     CODE!LAST   the codes up to LAST are not decoded
 *     ?LIST       the characters are not encoded
 */
function describedTable(description: string): EncodingTable {
  const [source, ...corrections] = description.trim().split(/\s+/);
  const [vendor, prefix] = source.split('/');
  const whole = vendorTable(vendor);
  const base = prefix === undefined ? whole : rawTable(whole, prefix && bytesOf(hex(prefix)));
  const [decoded, encoded] = [new Map<string, string>(), new Map<string, string | undefined>()];
  const gaps: [first: number, last: number][] = [];
  for (const correction of corrections) {
    const [code, relation, list] = correction.split(/([=<>!?])/);
    if (relation === '!') gaps.push([hex(code), hex(list)]);
    else for (const [offset, character] of charactersIn(list).entries()) {
      const bytes = relation === '?' ? undefined : bytesOf(hex(code) + offset);
      if (bytes !== undefined && relation !== '<') decoded.set(bytes, character);
      if (relation !== '>') encoded.set(character, bytes);
    }
  }
  const uncorrected = (bytes: string): string | undefined => {
    const code = codeOf(bytes);
    const isInGap = gaps.some(([first, last]) => code >= first && code <= last);
    return isInGap || decoded.has(bytes) ? undefined : base.characterFor(bytes);
  };
  return {
    characterFor: (bytes) => decoded.get(bytes) ?? uncorrected(bytes),
    bytesFor(character) {
      if (encoded.has(character)) return encoded.get(character);
      const bytes = base.bytesFor(character);
      return bytes && uncorrected(bytes) === character ? bytes : undefined;
    },
  };
}

/** An encoding with no corrections has the same name in iconv-lite. */
export const tableNamed = (name: string): EncodingTable =>
  describedTable({ ...SINGLE_BYTE_CORRECTIONS, ...CHINESE_CORRECTIONS, ...JAPANESE_KOREAN_CORRECTIONS }[name] ?? name);
