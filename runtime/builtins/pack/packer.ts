import { die } from '../../core/errors';
import { warnIf } from '../../core/warnings';
import { toBytes, toInteger, toNumber, toNumeric, toStr, toText } from '../../values/convert';
import { formatNumber, toUnsigned64 } from '../../values/numbers';
import type { Numeric, Str, Value } from '../../values/types';
import { encodeUtf8 } from '../../values/utf8';
import { fitsInBytes, sliceStr, textOf, WideString } from '../../values/wide-string';
import { checkedCharacter } from '../strings/characters';
import { countCharacters, moveByCharacters, packDigits, uuencode } from './encodings';
import { packedText } from './malformed';
import { floatBytes, integerBytes, LONG_RUN, packNumbers } from './numbers';
import { pointerTo } from './pointers';
import { isFloatCode, type Item, type Template } from './template';

export class Packer {
  /** The result as perl would hold it: UTF-8 once `isWide`. */
  private bytes = '';
  private isWide = false;
  /** Whether what is appended are characters that must be encoded, as against `U0` mode or a string of bytes. */
  private encodes = false;
  private readonly groupStarts = [0];
  private next = 0;

  constructor(private values: Value[]) {}

  run(template: Template): Str {
    this.isWide = template.startsWithUtf8;
    this.packItems(template.items);
    return this.isWide ? new WideString(packedText(this.bytes)) : this.bytes;
  }

  private take(): Value {
    return this.next < this.values.length ? this.values[this.next++] : false;
  }

  private takeFinite(code: string): Numeric {
    const numeric = toNumeric(this.take(), 'pack');
    return typeof numeric === 'number' && !Number.isFinite(numeric) ? die(`Cannot pack ${formatNumber(numeric)} with '${code}'`) : numeric;
  }

  private append(text: string): void {
    this.bytes += this.encodes ? encodeUtf8(text) : text;
  }

  private widen(): void {
    if (this.isWide) return;
    this.groupStarts.forEach((start, depth) => (this.groupStarts[depth] = encodeUtf8(this.bytes.slice(0, start)).length));
    this.bytes = encodeUtf8(this.bytes);
    this.isWide = this.encodes = true;
  }

  private packItems(items: readonly Item[]): void {
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (item.counted === undefined) this.packItem(item, item.count, item.isStar);
      else this.packCounted(item, item.counted);
    }
  }

  private packCounted(prefix: Item, item: Item): void {
    const left = this.values.length - this.next;
    const isFixed = item.hasCount && !item.isStar;
    let count = isFixed ? Math.min(item.count, left) : left;
    if ('aAZ'.includes(item.code)) count = isFixed ? item.count : toStr(this.values[this.next]).length + (item.code === 'Z' ? 1 : 0);
    const { values, next } = this;
    [this.values, this.next] = [[count], 0];
    this.packItem(prefix, prefix.count, prefix.isStar);
    [this.values, this.next] = [values, next];
    if (item.counted === undefined) this.packItem(item, count, false);
    else this.packCounted(item, item.counted);
  }

  private packItem(item: Item, written: number, isStar: boolean): void {
    const { code } = item;
    const count = isStar ? this.values.length - this.next : written;
    switch (code) {
      case 'a': case 'A': case 'Z':
        return this.packString(code, isStar ? undefined : count);
      case 'b': case 'B': case 'h': case 'H': {
        const digits = toText(this.take(), 'pack');
        return this.append(packDigits(code, digits, isStar ? digits.length : count));
      }
      case '(':
        return this.packGroup(item, count, isStar);
      case 'x': case 'X': case '@': case '.':
        return this.reposition(item, isStar ? 0 : count, isStar);
      case 'u':
        return this.packUuencoded(isStar ? 0 : count);
      case 'P':
        return this.packOne(item);
      case '%':
        return die("'%' may not be used in pack");
    }
    if (item.size === 0 && !'UWw'.includes(code)) die(`Invalid type '${code}' in pack`);
    if (count === 0 && !isStar && code === 'C') this.encodes = this.isWide;
    if (count === 0 && !isStar && code === 'U') {
      this.widen();
      this.encodes = false;
    }
    const run = count >= LONG_RUN && item.size > 0 && this.next + count <= this.values.length ? packNumbers(item, this.values, this.next, count) : undefined;
    if (run === undefined) for (let done = 0; done < count; done++) this.packOne(item);
    else {
      this.next += count;
      this.append(run);
    }
  }

  private packOne(item: Item): void {
    const { code } = item;
    if (code === 'w') return this.append(compressedInteger(this.take()));
    if (isFloatCode(code)) return this.append(floatBytes(item, toNumber(this.take(), 'pack')));
    if (code === 'p' || code === 'P') {
      const target = this.take();
      return this.append(integerBytes(item, target === undefined ? 0 : pointerTo(toBytes(target))));
    }
    const numeric = this.takeFinite(code);
    if (code === 'U' || code === 'W') return this.packCharacter(code, numeric < 0 ? toUnsigned64(numeric) : numeric);
    if (item.size === 1 && (code === 'C' ? numeric <= -1 || numeric >= 256 : numeric <= -129 || numeric >= 128)) {
      warnIf('pack', `Character in '${code}' format wrapped in pack`);
    }
    this.append(integerBytes(item, numeric));
  }

  private packCharacter(code: 'U' | 'W', point: Numeric): void {
    const character = checkedCharacter(point);
    if (code === 'U') return this.append(encodeUtf8(character));
    if (point >= 256) this.widen();
    if (point < 256 || this.encodes) return this.append(character);
    warnIf('pack', "Character in 'W' format wrapped in pack");
    this.append(String.fromCharCode(Number(toUnsigned64(point) & 0xffn)));
  }

  private narrowed(text: string, code: string): string {
    if (fitsInBytes(text)) return text;
    warnIf('pack', `Character(s) in '${code}' format wrapped in pack`);
    return Array.from(text, (character) => String.fromCharCode((character.codePointAt(0) as number) & 0xff)).join('');
  }

  private packString(code: string, width: number | undefined): void {
    const str = toStr(this.take(), 'pack');
    const total = width ?? str.length + (code === 'Z' ? 1 : 0);
    const kept = Math.max(Math.min(str.length, code === 'Z' ? total - 1 : total), 0);
    let text = textOf(sliceStr(str, 0, kept));
    if (typeof str !== 'string') {
      this.widen();
      if (!this.encodes) text = this.narrowed(text, code);
    }
    this.append(kept === total ? text : text + (code === 'A' ? ' ' : '\0').repeat(total - kept));
  }

  private packUuencoded(width: number): void {
    if (width > 65) warnIf('pack', "Field too wide in 'u' format in pack");
    this.append(uuencode(this.narrowed(toText(this.take(), 'pack'), 'u'), width <= 2 ? 45 : Math.min(width - (width % 3), 63)));
  }

  private packGroup(group: Item, count: number, isStar: boolean): void {
    for (let done = 0; done < count && !(isStar && this.next >= this.values.length); done++) {
      const { encodes, isWide } = this;
      this.groupStarts.push(this.bytes.length);
      this.packItems(group.members);
      this.groupStarts.pop();
      this.encodes = encodes || this.isWide !== isWide;
    }
  }

  private reposition({ code, isNative }: Item, count: number, isStar: boolean): void {
    const inCharacters = this.encodes && !(isNative && (code === '@' || code === '.'));
    const distanceFrom = (start: number): number =>
      inCharacters ? countCharacters(this.bytes, start, this.bytes.length) : this.bytes.length - start;
    const starts = this.groupStarts;
    let change: number;
    if (code === '@') change = count - distanceFrom(starts[starts.length - 1]);
    else if (code === '.') {
      const origin = isStar ? 0 : count === 0 ? this.bytes.length : (starts[starts.length - count] ?? 0);
      change = toInteger(this.takeFinite(code)) - distanceFrom(origin);
    } else if (!isNative) change = code === 'x' ? count : -count;
    else {
      const excess = count === 0 ? 0 : distanceFrom(0) % count;
      change = code === 'X' || excess === 0 ? -excess : count - excess;
    }
    if (change >= 0) return this.append('\0'.repeat(change));
    const end = inCharacters ? moveByCharacters(this.bytes, this.bytes.length, change) : this.bytes.length + change;
    if (end === undefined || end < 0) die(`'${code === '.' ? '.' : 'X'}' outside of string in pack`);
    this.bytes = this.bytes.slice(0, end);
    starts.forEach((start, depth) => (starts[depth] = Math.min(start, end)));
  }
}

/** A BER integer: seven bits to a byte, with the top bit set on all but the last. */
function compressedInteger(value: Value): string {
  const numeric = toNumeric(value, 'pack');
  const isLongText = typeof value === 'string' && numeric >= 2 ** 64;
  if (isLongText && /^\d+$/.test(value)) return berBytes(BigInt(value));
  if (typeof numeric === 'number' && !Number.isFinite(numeric)) die(`Cannot compress ${formatNumber(numeric)} in pack`);
  if (numeric < 0) die('Cannot compress negative numbers in pack');
  if (isLongText) die('Can only compress unsigned integers in pack');
  if (numeric >= 2 ** 32) return berBytes(typeof numeric === 'bigint' ? numeric : BigInt(Math.trunc(numeric)));
  let bytes = String.fromCharCode(Number(numeric) & 0x7f);
  for (let rest = Number(numeric) >>> 7; rest > 0; rest >>= 7) bytes = String.fromCharCode((rest & 0x7f) | 0x80) + bytes;
  return bytes;
}

function berBytes(integer: bigint): string {
  let bytes = String.fromCharCode(Number(integer & 0x7fn));
  for (let rest = integer >> 7n; rest > 0n; rest >>= 7n) bytes = String.fromCharCode(Number(rest & 0x7fn) | 0x80) + bytes;
  return bytes;
}
