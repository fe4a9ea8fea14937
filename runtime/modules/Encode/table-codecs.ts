// Encodings that map each character to a fixed sequence of bytes.
import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import { isAscii } from '../../values/utf8';
import { fitsInBytes } from '../../values/wide-string';
import { type Codec, type Fallback, type Translation } from './codec-interface';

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
    const text = fallback.forCharacter(character, this.bytesFor('?') ?? '?');
    return text === undefined || fitsInBytes(text) ? text : die('Wide character');
  }

  private startsCharacter(bytes: string): boolean {
    const continues = (longer: string): boolean =>
      this.characterFor(longer) !== undefined || this.startsCharacter(longer);
    // Only EUC-JP has characters of three bytes.
    const isLongest = bytes.length >= (bytes[0] === '\x8f' ? this.maxBytes : Math.min(this.maxBytes, 2));
    return !isLongest && ALL_BYTES.some((byte) => continues(bytes + byte));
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
        if (length < this.maxBytes && this.startsCharacter(bytes.slice(offset))) break;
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

const ALL_BYTES = Array.from({ length: 256 }, (_item, byte) => String.fromCharCode(byte));

export function legacyCodec(name: string, maxBytes: number): Codec {
  const table = loadChunk<typeof import('../../host/legacy-encodings')>('host/legacy-encodings').tableNamed(name);
  const [characterFor, bytesFor] = [cached(table.characterFor), cached(table.bytesFor)];
  const keepsAscii = ALL_BYTES.slice(0, 128).every((byte) => characterFor(byte) === byte && bytesFor(byte) === byte);
  return new TableCodec(characterFor, bytesFor, maxBytes, (input) => keepsAscii && isAscii(input));
}
