// JavaScript copies a whole string for each edit, and for each read that follows an append. So a large string that is
// changed in place gets this magic, which moves its characters to a typed array once such copies keep coming.
import { byteArray, byteString } from '../../host/byte-arrays';
import { concatAssign } from '../../operators/strings';
import { toStr } from '../../values/convert';
import { Scalar, type ScalarMagic } from '../../values/scalar';
import type { Slot, Str, Value } from '../../values/types';
import { concatStr, flattened, sliceStr, textOf, WideString } from '../../values/wide-string';

/** Shorter strings are cheap enough to copy. */
export const LARGE_STRING = 512;
/** An edit in the middle costs more than an append, so it pays to buffer shorter strings. */
export const LARGE_TO_OVERWRITE = 32;
const SHORT_RUN = 24;
const INITIAL_PATIENCE = 8;
const BATCH_LENGTH = 2048;

export class StringBuffer implements ScalarMagic {
  /** One item for each character, from `start`. While there are units, the cell's value is only a cache, or undef. */
  private units: Uint8Array | Uint32Array | undefined = undefined;
  private start = 0;
  length: number;
  isWide: boolean;
  private hasPendingAppend = false;
  /** While bytes are only appended, the string is these two, and the second is joined into one piece before it gets old. */
  private settled: string | undefined = undefined;
  private recent = '';
  /** Counts the copies that units would have saved, or did save, since the last change of representation. */
  private copies = 0;
  private patience = INITIAL_PATIENCE;

  constructor(private readonly cell: Scalar) {
    const str = cell.value as Str;
    this.length = str.length;
    this.isWide = typeof str !== 'string';
  }

  get(): Str {
    return (this.cell.value ?? this.rebuild()) as Str;
  }

  set(cell: Scalar, value: Value): void {
    cell.magic = undefined;
    cell.store(value);
  }

  private rebuild(): Str {
    const str = this.slice(0, this.length);
    this.cell.store(str);
    // When the whole string is read as often as it is edited, units only add work.
    if (this.copies < INITIAL_PATIENCE) {
      this.units = undefined;
      this.patience *= 2;
    }
    this.copies = 0;
    return str;
  }

  /** Call it before work that copies the whole string unless there are units. */
  private noteCopy(): void {
    this.hasPendingAppend = false;
    if (++this.copies <= this.patience || this.units !== undefined) return;
    const text = textOf(this.get());
    this.start = 0;
    this.units = this.isWide ? new Uint32Array(this.length) : new Uint8Array(this.length);
    this.write(0, text);
  }

  private write(index: number, text: string): void {
    const units = this.units as Uint8Array | Uint32Array;
    let target = this.start + index;
    if (this.isWide) for (const character of text) units[target++] = character.codePointAt(0) as number;
    else if (text.length > 4 * SHORT_RUN) units.set(byteArray(text), target);
    else for (let offset = 0; offset < text.length; offset++) units[target++] = text.charCodeAt(offset);
  }

  byteAt(index: number): number {
    if (this.hasPendingAppend) this.noteCopy();
    return this.units === undefined ? (this.cell.value as string).charCodeAt(index) : this.units[this.start + index];
  }

  /** The string must be of bytes, and long enough. */
  setByte(index: number, byte: number): void {
    if (this.units === undefined) return this.replace(index, index + 1, String.fromCharCode(byte));
    this.units[this.start + index] = byte;
    this.copies++;
    this.changed(undefined);
  }

  slice(from: number, to: number): Str {
    if (this.hasPendingAppend) this.noteCopy();
    const { units, start } = this;
    if (units === undefined) return sliceStr(this.cell.value as Str, from, to);
    let text = '';
    if (units instanceof Uint8Array) {
      if (to - from > SHORT_RUN) return byteString(units, start + from, start + to);
      for (let index = from; index < to; index++) text += String.fromCharCode(units[start + index]);
      return text;
    }
    for (let index = from; index < to; index += 4096) {
      text += String.fromCodePoint(...units.subarray(start + index, start + Math.min(to, index + 4096)));
    }
    return new WideString(text, to - from);
  }

  append(tail: Str): void {
    const cached = this.cell.value as Str | undefined;
    if (this.units !== undefined && (this.isWide || typeof tail === 'string')) {
      this.splice(this.length, this.length, tail);
      this.changed(cached === undefined ? undefined : concatStr(cached, tail));
    } else if (typeof cached === 'string' && typeof tail === 'string') this.appendBytes(cached, tail);
    else {
      this.adopt(concatStr(this.get(), tail), this.length + tail.length);
      this.hasPendingAppend = true;
    }
  }

  private appendBytes(whole: string, tail: string): void {
    let settled = this.hasPendingAppend ? (this.settled ?? whole) : whole;
    let recent = (settled.length === whole.length ? '' : this.recent) + tail;
    if (recent.length > BATCH_LENGTH) {
      settled += tail.length > BATCH_LENGTH ? recent : flattened(recent);
      recent = '';
    }
    this.length += tail.length;
    this.changed(settled + recent);
    this.settled = settled;
    this.recent = recent;
    this.hasPendingAppend = true;
  }

  replace(from: number, to: number, replacement: Str): void {
    const onlyTrims = replacement.length === 0 && (from === 0 || to === this.length) && !this.hasPendingAppend;
    if (!onlyTrims || this.units !== undefined) this.noteCopy();
    if (this.units !== undefined && (this.isWide || typeof replacement === 'string')) {
      this.splice(from, to, replacement);
      this.changed(undefined);
    } else this.adopt(replaceRange(this.get(), from, to, replacement), this.length + replacement.length - (to - from));
  }

  private adopt(str: Str, length: number): void {
    this.units = undefined;
    this.length = length;
    this.isWide = typeof str !== 'string';
    this.changed(str);
  }

  private changed(cached: Str | undefined): void {
    this.settled = undefined;
    this.cell.value = cached;
    if (typeof cached === 'object') cached.count++;
    if (this.cell.details !== undefined) this.cell.details.position = undefined;
  }

  private splice(from: number, to: number, replacement: Str): void {
    const growth = replacement.length - (to - from);
    let units = this.units as Uint8Array | Uint32Array;
    if (from === 0 && growth <= this.start) this.start -= growth;
    else if (growth !== 0) {
      if (this.start + this.length + growth > units.length) {
        const capacity = Math.ceil((this.length + growth) * 1.5);
        const larger = this.isWide ? new Uint32Array(capacity) : new Uint8Array(capacity);
        larger.set(units.subarray(this.start, this.start + this.length));
        this.units = units = larger;
        this.start = 0;
      }
      if (to < this.length) units.copyWithin(this.start + to + growth, this.start + to, this.start + this.length);
    }
    this.length += growth;
    this.write(from, textOf(replacement));
  }
}

export function replaceRange(str: Str, from: number, to: number, replacement: Str): Str {
  return concatStr(concatStr(sliceStr(str, 0, from), replacement), sliceStr(str, to, str.length));
}

export function bufferOf(slot: Slot): StringBuffer | undefined {
  return slot instanceof Scalar && slot.magic instanceof StringBuffer ? slot.magic : undefined;
}

/** The buffer of a cell that is about to be edited. A plain cell that holds a large string gets one. */
export function bufferToEdit(cell: Scalar, threshold = LARGE_STRING): StringBuffer | undefined {
  const { magic, value } = cell;
  if (magic !== undefined) return magic instanceof StringBuffer ? magic : undefined;
  const text = typeof value === 'object' && value.kind === 'wide' ? value.text : value;
  return typeof text === 'string' && text.length >= threshold ? (cell.magic = new StringBuffer(cell)) : undefined;
}

/** `$cell .= $value`. */
export function appendToCell(cell: Scalar, value: Value): void {
  const held = cell.value;
  if (typeof held === 'string' && typeof value === 'string' && cell.magic === undefined && held.length < LARGE_STRING) {
    cell.value = held + value;
    return;
  }
  const buffer = value !== undefined && (typeof value !== 'object' || value.kind === 'wide') ? bufferToEdit(cell) : undefined;
  if (buffer === undefined) cell.set(concatAssign(cell.get(), value));
  else buffer.append(toStr(value));
}
