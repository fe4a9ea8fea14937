import { die } from '../../core/errors';
import { HINT } from '../../core/hints';
import { hintIsOn } from '../../core/sites';
import { warnIf } from '../../core/warnings';
import { toNumber, toStr } from '../../values/convert';
import { release, retain } from '../../values/lifetime';
import { isReference } from '../../values/references';
import { magicScalar, peek, read, Scalar, type ScalarMagic } from '../../values/scalar';
import type { Slot, Str, Value } from '../../values/types';
import { internalBytes } from '../../values/utf8';
import { sliceStr, WideString } from '../../values/wide-string';
import { bufferOf, bufferToEdit, LARGE_TO_OVERWRITE, replaceRange } from './buffer';

const OUTSIDE = 'substr outside of string';
/** Where `locate` leaves its answer. */
const range = { from: 0, to: 0 };

/** Clips an offset and a length to a string. False if they lie wholly outside it. */
function locate(size: number, offset: number, length: number): boolean {
  if (offset > size) return false;
  const from = offset < 0 ? offset + size : offset;
  const to = length < 0 ? size + length : from + length;
  if (from < 0 && to < 0) return false;
  range.from = Math.max(from, 0);
  range.to = Math.min(Math.max(to, range.from), size);
  return true;
}

/** An offset or length. Unlike an index, a huge one does not wrap round. */
function toPosition(value: Value): number {
  if (typeof value === 'number' && (value | 0) === value) return value;
  return Math.max(Math.trunc(toNumber(value, 'substr')) || 0, -Number.MAX_SAFE_INTEGER);
}

const latinCharacters: WideString[] = [];

/** Scanning text one character at a time should not allocate for each. */
function wideCharacter(unit: number): WideString {
  if (latinCharacters.length === 0) for (let each = 0; each < 256; each++) latinCharacters.push(new WideString(String.fromCharCode(each), 1));
  return unit < 256 ? latinCharacters[unit] : new WideString(String.fromCharCode(unit), 1);
}

export function substring(subject: Slot, offset: Value, length?: Value): Value {
  const text = peek(subject);
  if (typeof text === 'string' && typeof offset === 'number' && (offset | 0) === offset && offset >= 0 && offset < text.length) {
    if (length === 1) return text[offset];
    if (typeof length === 'number' && length >= 0) return text.slice(offset, offset + length);
  }
  if (typeof text === 'object' && text.kind === 'wide' && length === 1 && typeof offset === 'number' && offset >>> 0 === offset && offset < text.length && !text.hasAstral) {
    return wideCharacter(text.text.charCodeAt(offset));
  }
  const count = arguments.length < 3 ? Infinity : toPosition(length);
  return extract(subject, toPosition(offset), count);
}

function extract(subject: Slot, offset: number, length: number): Value {
  const buffer = bufferOf(subject);
  const str = buffer === undefined ? toStr(read(subject), 'substr') : '';
  if (!locate((buffer ?? str).length, offset, length)) return void warnIf('substr', OUTSIDE);
  return buffer === undefined ? sliceStr(str, range.from, range.to) : buffer.slice(range.from, range.to);
}

function heedingBytes(str: Str): Str {
  return typeof str !== 'string' && hintIsOn(HINT.bytes) ? internalBytes(str) : str;
}

function replace(cell: Scalar, offset: number, length: number, replacement: Str): Str {
  const buffer = bufferToEdit(cell, LARGE_TO_OVERWRITE);
  if (buffer !== undefined && !(buffer.isWide && hintIsOn(HINT.bytes))) {
    if (!locate(buffer.length, offset, length)) die(OUTSIDE);
    const { from, to } = range;
    const removed = buffer.slice(from, to);
    buffer.replace(from, to, replacement);
    return removed;
  }
  const held = cell.get();
  if (isReference(held)) warnIf('substr', 'Attempt to use reference as lvalue in substr');
  const str = heedingBytes(toStr(held, 'substr'));
  if (!locate(str.length, offset, length)) die(OUTSIDE);
  const { from, to } = range;
  cell.set(replaceRange(str, from, to, replacement));
  return sliceStr(str, from, to);
}

/** Four-argument `substr`, which returns what it replaced. An infinite length reaches to the end. */
export function replaceSubstring(cell: Scalar, offset: Value, length: Value, replacement: Value): Value {
  return replace(cell, toPosition(offset), toPosition(length), heedingBytes(toStr(replacement, 'substr')));
}

/** A window on a string. After an assignment it covers what was assigned. */
class SubstringMagic implements ScalarMagic {
  readonly isLvalue = true;

  constructor(
    private readonly target: Scalar,
    private offset: number,
    private length: number,
  ) {
    retain(target);
  }

  get(): Value {
    return extract(this.target, this.offset, this.length);
  }

  set(_cell: Scalar, value: Value): void {
    const replacement = heedingBytes(toStr(value, 'scalar assignment'));
    const removed = replace(this.target, this.offset, this.length, replacement);
    if (this.offset < 0) this.offset -= replacement.length - removed.length;
    if (this.length >= 0 && this.length !== Infinity) this.length = replacement.length;
  }

  free(): void {
    release(this.target);
  }
}

export function substringCell(cell: Scalar, offset: Value, length: Value): Scalar {
  return magicScalar(new SubstringMagic(cell, toPosition(offset), toPosition(length)));
}
