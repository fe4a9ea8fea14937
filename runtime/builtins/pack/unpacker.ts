import { die } from '../../core/errors';
import { beforeGrowth, checkListLength } from '../../core/limits';
import { warnIf } from '../../core/warnings';
import { borrowedBytes } from '../../host/byte-arrays';
import { exactCodePoint } from '../../values/code-points';
import { toInteger } from '../../values/convert';
import { fromBigInt, MAX_UNSIGNED } from '../../values/numbers';
import type { Numeric, Str, Value } from '../../values/types';
import { decodeUtf8Leniently, decodeUtf8Sequence, encodeUtf8, utf8SequenceLength } from '../../values/utf8';
import { fromText, textOf, WideString } from '../../values/wide-string';
import { countCharacters, countSetBits, digitsPerByte, moveByCharacters, unpackDigits, uudecode } from './encodings';
import { skipMalformed } from './malformed';
import { LONG_RUN, readFloat, readInteger, unpackNumbers } from './numbers';
import { followPointer } from './pointers';
import { isFloatCode, type Item, type Template } from './template';

const DEFAULT_CHECKSUM_BITS = 16;
const ANY_VALUES: Value[] = [undefined];

export class Unpacker {
  /** The data as perl would hold it: UTF-8 if it is wide, or if the template asks for that. */
  private readonly bytes: string;
  private readonly isEncoded: boolean;
  private readonly wasWide: boolean;
  /** Whether items read the characters that the bytes encode, as against `U0` mode or a string of bytes. */
  private decodes: boolean;
  private offset = 0;
  private readonly groupStarts = [0];
  // An empty literal would learn to start as an array of floats, which is slow to change later.
  private readonly values = ANY_VALUES.slice(1);

  constructor(
    private readonly template: Template,
    data: Str,
    private readonly wantsOnlyFirst: boolean,
  ) {
    this.wasWide = typeof data !== 'string';
    this.isEncoded = this.wasWide || template.usesUtf8;
    this.bytes = this.isEncoded ? encodeUtf8(textOf(data)) : textOf(data);
    this.decodes = this.isEncoded && !template.startsWithUtf8;
  }

  run(): Value[] {
    this.unpackItems(this.template.items);
    return this.values;
  }

  private unpackItems(items: readonly Item[]): void {
    let checksumBits = 0;
    for (let index = 0; index < items.length && !(this.wantsOnlyFirst && this.values.length > 0); index++) {
      let item = items[index];
      if (item.code === '%') {
        checksumBits = item.hasCount ? item.count : DEFAULT_CHECKSUM_BITS;
        continue;
      }
      if (item.count === 0 && (item.code === 'C' || item.code === 'U')) this.decodes = item.code === 'C' && this.isEncoded;
      const before = this.values.length;
      if (checksumBits > 0) this.unpackChecksum(item, checksumBits);
      else this.unpackItem(item, item.isStar ? Infinity : item.count);
      checksumBits = 0;
      for (; item.counted !== undefined; item = item.counted) {
        if (this.values.length === before) {
          if (this.groupStarts.length === 1 && item.size > 0) return;
          die(
            this.offset >= this.bytes.length || item.size > 0
              ? 'length/code after end of string in unpack'
              : "'/' must follow a numeric type in unpack",
          );
        }
        const count = toInteger(this.values.pop(), 'unpack');
        if (count < 0) die('Negative \'/\' count in unpack');
        this.unpackItem(item.counted, count);
      }
    }
  }

  /** The offset `count` characters or bytes away, if that is within the data. */
  private moved(from: number, count: number, inCharacters = this.decodes): number | undefined {
    if (inCharacters) return moveByCharacters(this.bytes, from, count);
    return from + count < 0 || from + count > this.bytes.length ? undefined : from + count;
  }

  /** Reads up to `count` characters. */
  private readText(count: number): string {
    const start = this.offset;
    this.offset = this.moved(start, count) ?? this.bytes.length;
    const bytes = this.bytes.slice(start, this.offset);
    return this.decodes ? decodeUtf8Leniently(bytes) : bytes;
  }

  private readBytes(count: number, code: string): string {
    const text = this.readText(count);
    if (!this.decodes) return text;
    const narrowed = text.replace(/[^\0-\xff]/gu, (character) => String.fromCharCode((character.codePointAt(0) as number) & 0xff));
    if (narrowed !== text) warnIf('unpack', `Character${code === 'c' || code === 'C' ? '' : '(s)'} in '${code}' format wrapped in unpack`);
    return narrowed;
  }

  /** `count` is infinite for a star. */
  private unpackItem(item: Item, count: number): void {
    const { code } = item;
    switch (code) {
      case 'a': case 'A': case 'Z':
        return void this.values.push(this.readString(code, count));
      case 'b': case 'B': case 'h': case 'H': {
        const bytes = this.readBytes(Math.ceil(count / digitsPerByte(code)), code);
        return void this.values.push(unpackDigits(code, bytes, Math.min(count, bytes.length * digitsPerByte(code))));
      }
      case '(':
        return this.unpackGroup(item, count);
      case 'x': case 'X': case '@':
        return this.reposition(item, count);
      case '.':
        return void this.values.push(this.position(item, count));
      case 'u': {
        const [decoded, end] = uudecode(this.bytes, this.offset);
        this.offset = end;
        return void this.values.push(decoded);
      }
      case 'p': case 'P':
        return this.unpackPointers(item, count);
      case '/':
        return die("'/' must follow a numeric type in unpack");
      case 'U': case 'W': case 'w':
        for (let done = 0; done < count && this.offset < this.bytes.length; done++) this.values.push(this.readVariableLength(code));
        return;
      default:
        return item.size === 0 ? die(`Invalid type '${code}' in unpack`) : this.unpackNumbers(item, count);
    }
  }

  private unpackNumbers(item: Item, count: number): void {
    const { size } = item;
    const available = Math.min(count, Math.floor((this.bytes.length - this.offset) / size));
    checkListLength(this.values.length + available);
    if (available >= LONG_RUN && !this.decodes && unpackNumbers(item, this.bytes.substr(this.offset, available * size), this.values)) {
      this.offset += available * size;
      return;
    }
    const readNumber = isFloatCode(item.code) ? readFloat : readInteger;
    for (let done = 0; done < count && this.moved(this.offset, size) !== undefined; done++) {
      if (this.decodes) this.values.push(readNumber(item, this.readBytes(size, item.code), 0));
      else {
        this.values.push(readNumber(item, this.bytes, this.offset));
        this.offset += size;
      }
    }
  }

  private unpackPointers(item: Item, count: number): void {
    if (item.code === 'P' && count === Infinity) die("'P' must have an explicit size in unpack");
    const before = this.values.length;
    this.unpackNumbers(item, item.code === 'P' ? 1 : count);
    for (const address of this.values.splice(before)) {
      const target = address === 0 ? undefined : followPointer(Number(address));
      this.values.push(item.code === 'P' ? target?.slice(0, count) : target?.split('\0')[0]);
    }
  }

  private readVariableLength(code: 'U' | 'W' | 'w'): Value {
    if (code === 'W') return exactCodePoint(this.readText(1).codePointAt(0) as number);
    const lead = this.readBytes(1, code);
    let byte = lead.charCodeAt(0);
    if (byte < 0x80) return byte;
    if (code === 'U') {
      const start = this.offset - 1;
      const sequence = lead + this.readBytes(Math.max(utf8SequenceLength(byte) - 1, 0), code);
      const point = decodeUtf8Sequence(sequence, 0);
      if (point === undefined) this.offset = this.decodes ? die('Malformed UTF-8 string in unpack') : skipMalformed(this.bytes, start);
      return point ?? 0;
    }
    let integer: Numeric = byte & 0x7f;
    while (byte >= 0x80) {
      if (this.offset >= this.bytes.length) die('Unterminated compressed integer in unpack');
      byte = this.readBytes(1, code).charCodeAt(0);
      integer = typeof integer === 'number' && integer < 2 ** 42 ? 128 * integer + (byte & 0x7f) : (BigInt(integer) << 7n) | BigInt(byte & 0x7f);
    }
    return typeof integer === 'number' ? integer : integer > MAX_UNSIGNED ? integer.toString() : fromBigInt(integer);
  }

  private readString(code: string, count: number): Str {
    const terminator = code === 'Z' && count === Infinity ? this.bytes.indexOf('\0', this.offset) : -1;
    let text = this.readText(terminator < 0 ? count : this.distance(this.offset, terminator + 1, this.decodes));
    if (code === 'Z' && text.includes('\0')) text = text.slice(0, text.indexOf('\0'));
    if (code === 'A') {
      let end = text.length;
      const isPadding = (unit: number): boolean =>
        unit === 32 || unit === 0 || (unit >= 9 && unit <= 13) || (unit > 0x7f && this.decodes && this.wasWide && /\p{White_Space}/u.test(text[end - 1]));
      while (end > 0 && isPadding(text.charCodeAt(end - 1))) end--;
      text = text.slice(0, end);
    }
    return !this.decodes ? text : this.wasWide ? new WideString(text) : fromText(text);
  }

  private unpackGroup(group: Item, count: number): void {
    const { decodes } = this;
    const limit = count === Infinity ? this.bytes.length : count;
    for (let done = 0; done < limit && !(count === Infinity && this.offset >= this.bytes.length); done++) {
      beforeGrowth(this.values.length, group.members.length);
      this.groupStarts.push(this.offset);
      this.unpackItems(group.members);
      this.groupStarts.pop();
      this.decodes = decodes;
    }
  }

  private distance(from: number, to: number, inCharacters: boolean): number {
    if (!inCharacters) return to - from;
    return from <= to ? countCharacters(this.bytes, from, to) : -countCharacters(this.bytes, to, from);
  }

  private position({ isNative }: Item, levels: number): number {
    const origin = levels === 0 ? this.offset : (this.groupStarts[this.groupStarts.length - levels] ?? 0);
    return this.distance(origin, this.offset, this.decodes && !isNative);
  }

  private reposition({ code, isNative }: Item, written: number): void {
    let count = written === Infinity ? this.distance(this.offset, this.bytes.length, this.decodes) : written;
    if (isNative && code !== '@' && count > 0) {
      const excess = this.distance(0, this.offset, this.decodes) % count;
      count = code === 'X' || excess === 0 ? excess : count - excess;
    }
    const target =
      code === '@'
        ? this.moved(this.groupStarts[this.groupStarts.length - 1], count, this.decodes && !isNative)
        : this.moved(this.offset, code === 'X' ? -count : count);
    this.offset = target ?? die(`'${code}' outside of string in unpack`);
  }

  private unpackChecksum(item: Item, bits: number): void {
    const count = item.isStar ? Infinity : item.count;
    const before = this.values.length;
    if ('aAZ'.includes(item.code) || (item.code === 'C' && !this.decodes)) {
      const text = this.readText(count);
      let sum = 0;
      const bytes = this.decodes ? undefined : borrowedBytes(text);
      for (let index = 0; index < text.length; index++) sum += bytes === undefined ? text.charCodeAt(index) : bytes[index];
      this.values.push(sum);
    } else if (item.code === 'b' || item.code === 'B') this.values.push(countSetBits(item.code, this.readBytes(Math.ceil(count / 8), item.code), count));
    else this.unpackItem(item, count);
    const numbers = this.values.splice(before).filter((term): term is Numeric => typeof term === 'number' || typeof term === 'bigint');
    if (bits > 64 || isFloatCode(item.code)) {
      const sum = numbers.reduce<number>((total, term) => total + Number(term), 0);
      this.values.push((sum < 0 ? (sum % 2 ** bits) + 2 ** bits : sum) % 2 ** bits);
    } else this.values.push(fromBigInt(BigInt.asUintN(bits, numbers.reduce<bigint>((total, term) => total + BigInt(term), 0n))));
  }
}
