// The items that recode a whole string: bits, hexadecimal digits and uuencoding; and positions in UTF-8.
import { borrowedBytes, byteString, scratchBytes } from '../../host/byte-arrays';

const isContinuation = (bytes: string, offset: number): boolean => (bytes.charCodeAt(offset) & 0xc0) === 0x80;

export function countCharacters(bytes: string, from: number, to: number): number {
  let count = 0;
  for (let offset = from; offset < to; offset++) if (!isContinuation(bytes, offset)) count++;
  return count;
}

/** The offset `count` characters after, or if negative before, `from`. Undefined if that is outside the string. */
export function moveByCharacters(bytes: string, from: number, count: number): number | undefined {
  const step = Math.sign(count);
  let offset = from;
  for (let left = Math.abs(count); left > 0; left--) {
    do offset += step;
    while (isContinuation(bytes, offset));
    if (offset < 0 || offset > bytes.length) return undefined;
  }
  return offset;
}

/** How many digits of `b`, `B`, `h` or `H` make a byte. */
export const digitsPerByte = (code: string): number => (code === 'b' || code === 'B' ? 8 : 2);

export function packDigits(code: string, digits: string, count: number): string {
  const perByte = digitsPerByte(code);
  const width = 8 / perByte;
  const isHighFirst = code === 'B' || code === 'H';
  const used = Math.min(count, digits.length);
  const bytes = scratchBytes(Math.ceil(used / perByte));
  for (let start = 0; start < used; start += perByte) {
    let byte = 0;
    for (let place = 0; place < perByte && start + place < used; place++) {
      const unit = digits.charCodeAt(start + place);
      const isLetter = (unit | 32) >= 97 && (unit | 32) <= 122;
      const digit = width === 1 ? unit & 1 : (isLetter ? unit + 9 : unit) & 15;
      byte |= digit << (width * (isHighFirst ? perByte - 1 - place : place));
    }
    bytes[start / perByte] = byte;
  }
  return byteString(bytes, 0, Math.ceil(used / perByte)).padEnd(Math.ceil(count / perByte), '\0');
}

export function unpackDigits(code: string, bytes: string, count: number): string {
  const perByte = digitsPerByte(code);
  const width = 8 / perByte;
  const isHighFirst = code === 'B' || code === 'H';
  const digits = scratchBytes(bytes.length * perByte);
  for (let offset = 0, end = 0; offset < bytes.length; offset++) {
    const byte = bytes.charCodeAt(offset);
    for (let shift = 0; shift < 8; shift += width) {
      const digit = (byte >> (isHighFirst ? 8 - width - shift : shift)) & ((1 << width) - 1);
      digits[end++] = digit + (digit < 10 ? 48 : 87);
    }
  }
  return byteString(digits, 0, count);
}

function bitsInByte(byte: number): number {
  const pairs = byte - ((byte >> 1) & 0x55);
  const nibbles = (pairs & 0x33) + ((pairs >> 2) & 0x33);
  return (nibbles + (nibbles >> 4)) & 0x0f;
}

/** Among the first `count` bits. */
export function countSetBits(code: 'b' | 'B', text: string, count: number): number {
  const bytes = borrowedBytes(text);
  const whole = Math.min(Math.floor(count / 8), text.length);
  let total = 0;
  for (let offset = 0; offset < whole; offset++) total += bitsInByte(bytes[offset]);
  if (whole === text.length) return total;
  return total + bitsInByte(code === 'b' ? bytes[whole] & ((1 << count % 8) - 1) : bytes[whole] >> (8 - (count % 8)));
}

const uuCharacter = (bits: number): string => String.fromCharCode(bits === 0 ? 96 : 32 + bits);

export function uuencode(bytes: string, lineLength: number): string {
  let encoded = '';
  for (let start = 0; start < bytes.length; start += lineLength) {
    const line = bytes.slice(start, start + lineLength);
    encoded += uuCharacter(line.length);
    for (let offset = 0; offset < line.length; offset += 3) {
      const bits = (line.charCodeAt(offset) << 16) | (line.charCodeAt(offset + 1) << 8) | line.charCodeAt(offset + 2);
      for (let shift = 18; shift >= 0; shift -= 6) encoded += uuCharacter((bits >> shift) & 63);
    }
    encoded += '\n';
  }
  return encoded;
}

export function uudecode(text: string, from: number): [bytes: string, end: number] {
  const isDigit = (at: number): boolean => text.charCodeAt(at) >= 32 && text.charCodeAt(at) <= 96;
  let offset = from;
  let bytes = '';
  const nextDigit = (): number => (isDigit(offset) ? (text.charCodeAt(offset++) - 32) & 63 : 0);
  while (isDigit(offset) && text[offset] !== ' ') {
    for (let left = nextDigit(); left > 0 && offset < text.length; left -= 3) {
      const bits = (nextDigit() << 18) | (nextDigit() << 12) | (nextDigit() << 6) | nextDigit();
      bytes += String.fromCharCode(bits >> 16, (bits >> 8) & 0xff, bits & 0xff).slice(0, left);
    }
    // A line may end in a checksum character.
    if (text[offset] === '\n') offset++;
    else if (text[offset + 1] === '\n') offset += 2;
  }
  return [bytes, offset];
}
