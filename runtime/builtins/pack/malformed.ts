// What `unpack` says of bytes that are not UTF-8.
import { warnByDefault } from '../../core/warnings';
import { utf8SequenceLength } from '../../values/utf8';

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

/** Warns of each fault of the sequence at `offset`, and gives the offset after it. */
export function skipMalformed(bytes: string, offset: number): number {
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
  for (const fault of faults) warnByDefault('utf8', `Malformed UTF-8 character: ${shown} (${fault}) in unpack`);
  return offset + length;
}
