// UTF-8, UTF-16, UTF-32 and UCS-2.
import { die } from '../../core/errors';
import { isStandardUtf8, textToUtf16, textToUtf8, utf16ToText, utf8ToText } from '../../host/text';
import { characterText, codePointAt, hasStandIns } from '../../values/code-points';
import { decodeUtf8Sequence, encodeUtf8, isAscii, utf8SequenceLength } from '../../values/utf8';
import { CHECK, type Codec, type Fallback, type Translation } from './codec-interface';

const isSurrogate = (point: number | bigint): boolean => point >= 0xd800 && point < 0xe000;
const isNoncharacter = (point: number): boolean => (point >= 0xfdd0 && point <= 0xfdef) || (point & 0xfffe) === 0xfffe;
const isInterchangeable = (point: number | bigint): boolean => point <= 0x10ffff && !isSurrogate(point) && !isNoncharacter(Number(point));
const SURROGATE_OR_NONCHARACTER = /[\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]/;
const MAYBE_NONCHARACTER = /[\ufdd0-\ufdef\ufffe\uffff\udffe\udfff]/;

export class Utf8Codec implements Codec {
  constructor(private readonly isStrict: boolean) {}

  encode(text: string, fallback: Fallback): Translation {
    if (!this.isStrict || isAscii(text) || !(hasStandIns(text) || MAYBE_NONCHARACTER.test(text))) return [textToUtf8(text), text.length];
    let output = '';
    let offset = 0;
    for (const character of text) {
      const kept = isInterchangeable(codePointAt(character, 0)) ? character : fallback.forCharacter(character, '\ufffd');
      if (kept === undefined) break;
      output += kept !== character && fallback.handler !== undefined ? kept : encodeUtf8(kept);
      offset += character.length;
    }
    return [output, offset];
  }

  decode(bytes: string, fallback: Fallback): Translation {
    const whole = isAscii(bytes) ? bytes : isStandardUtf8(bytes) ? utf8ToText(bytes) : undefined;
    if (whole !== undefined && !(this.isStrict && MAYBE_NONCHARACTER.test(whole))) return [whole, bytes.length];
    let output = '';
    let offset = 0;
    while (offset < bytes.length) {
      const lead = bytes.charCodeAt(offset);
      const expected = utf8SequenceLength(lead);
      let length = 1;
      while (length < expected && (bytes.charCodeAt(offset + length) & 0xc0) === 0x80) length++;
      if (length < expected && offset + length === bytes.length && fallback.has(CHECK.STOP_AT_PARTIAL)) break;
      const point = lead < 0x80 ? lead : decodeUtf8Sequence(bytes, offset);
      const text =
        point !== undefined && (!this.isStrict || isInterchangeable(point))
          ? characterText(point)
          : fallback.forBytes(bytes.slice(offset, offset + length));
      if (text === undefined) break;
      output += text;
      offset += length;
    }
    return [output, offset];
  }
}

const BYTE_ORDER_MARK = 0xfeff;
const REPLACEMENT = 0xfffd;

export class WideUnitCodec implements Codec {
  private readonly size: number;
  private readonly hasPairs: boolean;
  /** Undefined while a byte-order mark is yet to be read or written. */
  private isBigEndian: boolean | undefined;

  /** A codec for a stream keeps the byte order from one call to the next. */
  constructor(
    private readonly name: string,
    private readonly isForStream = false,
  ) {
    this.size = name.includes('32') ? 4 : 2;
    this.hasPairs = name.startsWith('UTF-16');
    this.isBigEndian = name.endsWith('E') ? name.endsWith('BE') : undefined;
  }

  private unitBytes(unit: number, isBigEndian: boolean): string {
    const bytes = [unit & 0xff, (unit >> 8) & 0xff, (unit >> 16) & 0xff, unit >>> 24].slice(0, this.size);
    return String.fromCharCode(...(isBigEndian ? bytes.reverse() : bytes));
  }

  private unitAt(bytes: string, offset: number, isBigEndian: boolean): number {
    let unit = 0;
    for (let index = 0; index < this.size; index++) {
      unit = unit * 256 + bytes.charCodeAt(offset + (isBigEndian ? index : this.size - 1 - index));
    }
    return unit;
  }

  encode(text: string, fallback: Fallback): Translation {
    const isBigEndian = this.isBigEndian ?? true;
    let output = this.isBigEndian === undefined ? this.unitBytes(BYTE_ORDER_MARK, true) : '';
    if (this.isForStream) this.isBigEndian = isBigEndian;
    if (this.size === 2 && !SURROGATE_OR_NONCHARACTER.test(text)) return [output + textToUtf16(text, isBigEndian), text.length];
    for (const character of text) {
      const point = codePointAt(character, 0);
      let units = [point];
      if (!isInterchangeable(point) || (point > 0xffff && this.size === 2 && !this.hasPairs)) {
        fallback.report(`${this.name}:code point "\\x{${point.toString(16)}}" too high`);
        units = [REPLACEMENT];
      } else if (point > 0xffff && this.hasPairs) units = [0xd800 + ((point - 0x10000) >> 10), 0xdc00 + (point & 0x3ff)];
      for (const unit of units) output += this.unitBytes(unit, isBigEndian);
    }
    return [output, text.length];
  }

  decode(bytes: string, fallback: Fallback): Translation {
    const { size, name } = this;
    let { isBigEndian } = this;
    let offset = 0;
    if (isBigEndian === undefined && bytes.length >= size) {
      isBigEndian = this.unitAt(bytes, 0, false) !== BYTE_ORDER_MARK;
      if (this.unitAt(bytes, 0, isBigEndian) === BYTE_ORDER_MARK) offset = size;
      if (this.isForStream) this.isBigEndian = isBigEndian;
    }
    const plain = size === 2 && isBigEndian !== undefined && bytes.length % 2 === 0 ? utf16ToText(bytes.slice(offset), isBigEndian) : undefined;
    if (plain !== undefined && !SURROGATE_OR_NONCHARACTER.test(plain)) return [plain, bytes.length];
    let output = '';
    for (; isBigEndian !== undefined && offset + size <= bytes.length; offset += size) {
      let point = this.unitAt(bytes, offset, isBigEndian);
      const isHigh = this.hasPairs && point >= 0xd800 && point < 0xdc00;
      if (isHigh && offset + 2 * size > bytes.length && fallback.has(CHECK.STOP_AT_PARTIAL)) break;
      const low = isHigh ? this.unitAt(bytes, offset + size, isBigEndian) : 0;
      if (low >= 0xdc00 && low < 0xe000) {
        point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
        offset += size;
      }
      if (!isInterchangeable(point)) {
        const digits = point.toString(16);
        const surrogateFault = this.hasPairs ? `Malformed ${isHigh ? 'LO' : 'HI'} surrogate ${digits}` : `no surrogates allowed ${digits}`;
        fallback.report(`${name}:${isSurrogate(point) ? surrogateFault : `Unicode character ${digits} is illegal`}`);
        point = REPLACEMENT;
      }
      output += characterText(point);
    }
    if (offset === bytes.length || fallback.has(CHECK.STOP_AT_PARTIAL)) return [output, offset];
    if (fallback.has(CHECK.DIE_ON_ERR)) die(`${name}:Partial character`);
    return fallback.report(`${name}:Partial character`) ? [`${output}\ufffd`, bytes.length] : [output, offset];
  }
}
