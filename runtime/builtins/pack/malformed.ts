// What `pack` and `unpack` say of bytes that are not UTF-8.
import { die, warn } from '../../core/errors';
import { warnByDefault } from '../../core/warnings';
import { decodeUtf8, decodeUtf8Sequence, utf8SequenceLength } from '../../values/utf8';

const hexadecimal = (byte: number): string => byte.toString(16).padStart(2, '0');

/** The value of a sequence, with the bytes that it lacks filled by `filler`. */
function valueOf(sequence: string, length: number, filler: number): bigint {
  let point = BigInt(sequence.charCodeAt(0) & (0x7f >> length));
  for (let index = 1; index < length; index++) {
    point = (point << 6n) | BigInt(index < sequence.length ? sequence.charCodeAt(index) & 0x3f : filler);
  }
  return point;
}

const FIRST_OF_LENGTH: Record<number, number> = { 2: 0x80, 3: 0x800, 4: 0x10000, 5: 0x200000, 6: 0x4000000, 7: 0x80000000, 13: 2 ** 36 };

const warnInUnpack = (message: string): void => warnByDefault('utf8', `${message} in unpack`);

/** Reports each fault of the sequence at `offset`, and gives the offset after it. */
export function skipMalformed(bytes: string, offset: number, report = warnInUnpack): number {
  const lead = bytes.charCodeAt(offset);
  const needed = utf8SequenceLength(lead);
  let length = 1;
  while (length < needed && (bytes.charCodeAt(offset + length) & 0xc0) === 0x80) length++;
  const sequence = bytes.slice(offset, offset + length);
  const available = bytes.length - offset;
  const faults: string[] = [];
  if (needed === 0) faults.push(`unexpected continuation byte 0x${hexadecimal(lead)}, with no preceding start byte`);
  if (needed > 0 && valueOf(sequence, needed, 0) >= 1n << 63n) faults.push('overflows');
  if (available < needed) faults.push(`too short; ${available} byte${available === 1 ? '' : 's'} available, need ${needed}`);
  if (length < Math.min(needed, available)) {
    const where = length === 1 ? 'immediately' : `${length} bytes`;
    const found = hexadecimal(bytes.charCodeAt(offset + length));
    faults.push(
      `unexpected non-continuation byte 0x${found}, ${where} after start byte 0x${hexadecimal(lead)}; need ${needed} bytes, got ${length}`,
    );
  }
  if (needed > 0 && valueOf(sequence, needed, 0x3f) < FIRST_OF_LENGTH[needed]) faults.push('overlong');
  const shown = Array.from(bytes.slice(offset, offset + Math.max(needed, 1)), (byte) => `\\x${hexadecimal(byte.charCodeAt(0))}`).join('');
  for (const fault of faults) report(`Malformed UTF-8 character: ${shown} (${fault})`);
  return offset + length;
}

/** The text of what `pack` has made as UTF-8. */
export function packedText(bytes: string): string {
  const text = decodeUtf8(bytes);
  if (text !== undefined) return text;
  let offset = 0;
  while (bytes.charCodeAt(offset) < 0x80 || decodeUtf8Sequence(bytes, offset) !== undefined) {
    offset += utf8SequenceLength(bytes.charCodeAt(offset));
  }
  skipMalformed(bytes, offset, (message) => warn(`${message} in pack`));
  return die('Malformed UTF-8 character (fatal)');
}
