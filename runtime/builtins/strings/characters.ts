// The simpler functions on strings.
import { die } from '../../core/errors';
import { HINT } from '../../core/hints';
import { hintIsOn } from '../../core/sites';
import { warnIf } from '../../core/warnings';
import { topicGlob } from '../../core/well-known';
import { byteArray, byteString } from '../../host/byte-arrays';
import { characterText, exactCodePoint } from '../../values/code-points';
import { toNumber, toNumeric, toStr, toText } from '../../values/convert';
import { formatNumber, fromBigInt, MAX_SIGNED, toUnsigned64 } from '../../values/numbers';
import { read, type Scalar } from '../../values/scalar';
import { type Context, LIST, type Numeric, type Result, type Slot, type Str, type Value } from '../../values/types';
import { internalBytes } from '../../values/utf8';
import { flattened, sliceStr, textOf, WideString } from '../../values/wide-string';
import { bufferOf, LARGE_STRING } from './buffer';

export function lengthOf(subject: Slot): number | undefined {
  if (typeof subject === 'string') return subject.length;
  const buffer = bufferOf(subject);
  if (buffer !== undefined) return buffer.length;
  const value = read(subject);
  return value === undefined ? undefined : toStr(value, 'length').length;
}

function search(haystack: Value, needle: Value, position: number, operation: 'index' | 'rindex'): number {
  const str = toStr(haystack, operation);
  const wanted = toText(needle, operation);
  if (operation === 'rindex' && position <= -1 && wanted !== '') return -1;
  const from = Math.min(Math.max(Math.trunc(position) || 0, 0), str.length);
  const offset = typeof str === 'string' ? from : str.offsetOf(from);
  const found = operation === 'index' ? textOf(str).indexOf(wanted, offset) : textOf(str).lastIndexOf(wanted, offset);
  return found < 0 || typeof str === 'string' ? found : str.indexAt(found);
}

export function firstIndex(haystack: Value, needle: Value, position?: Value): number {
  const from = arguments.length < 3 ? 0 : toNumber(position, 'index');
  return typeof haystack === 'string' && typeof needle === 'string'
    ? haystack.indexOf(needle, from)
    : search(haystack, needle, from, 'index');
}

export function lastIndex(haystack: Value, needle: Value, position?: Value): number {
  return search(haystack, needle, arguments.length < 3 ? Infinity : toNumber(position, 'rindex'), 'rindex');
}

/** The text of the character with this number, which must not be negative. */
export function checkedCharacter(numeric: Numeric): string {
  if (typeof numeric === 'number' && numeric <= 0x10ffff) return characterText(Math.trunc(numeric));
  const point = toUnsigned64(numeric);
  if (point > MAX_SIGNED) {
    die(
      `Use of code point 0x${point.toString(16).toUpperCase()} is not allowed; the permissible max is 0x7FFFFFFFFFFFFFFF (0x7FFFFFFFFFFFFFFF)`,
    );
  }
  return characterText(fromBigInt(point));
}

export function characterOf(value: Value): Str {
  if (typeof value === 'number' && value >= 0 && value < 256) return String.fromCharCode(value);
  const numeric = toNumeric(value, 'chr');
  if (typeof numeric === 'number' && !Number.isFinite(numeric)) die(`Cannot chr ${formatNumber(numeric)}`);
  if (hintIsOn(HINT.bytes)) return String.fromCharCode(Number(toUnsigned64(numeric) & 0xffn));
  if (numeric >= 0) return numeric < 256 ? String.fromCharCode(Number(numeric)) : new WideString(checkedCharacter(numeric), 1);
  warnIf('utf8', `Invalid negative number (${toText(typeof value === 'object' ? numeric : value)}) in chr`);
  return new WideString('\ufffd', 1);
}

export function ordinalOf(value: Value): Numeric {
  if (typeof value === 'string') return value.length === 0 ? 0 : value.charCodeAt(0);
  return exactCodePoint(toText(value, 'ord').codePointAt(0) ?? 0);
}

const JOIN = 'join or string';
/** From this many items, `Array.prototype.join` beats concatenation. */
const LONG_LIST = 16;
/** A result between these lengths is likely to be kept, as a tree of many small pieces. */
const [LONG_TEXT, HUGE_TEXT] = [64, 4096];

export function join(separator: Value, values: Value[]): Value {
  if (typeof separator !== 'string') return joinSlowly(separator, values);
  let joined = '';
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value !== 'string' && (typeof value !== 'number' || (value | 0) !== value)) return joinSlowly(separator, values);
    if (values.length < LONG_LIST) joined = index === 0 ? `${value}` : joined + separator + value;
  }
  if (values.length >= LONG_LIST) return values.join(separator);
  return joined.length > LONG_TEXT && joined.length < HUGE_TEXT ? flattened(joined) : joined;
}

function joinSlowly(separator: Value, values: Value[]): Str {
  const glue = values.length > 1 || separator === undefined ? toStr(separator, JOIN) : '';
  let isWide = typeof glue !== 'string';
  const texts = values.map((value) => {
    const str = toStr(value, JOIN);
    isWide ||= typeof str !== 'string';
    return str;
  });
  if (!isWide) return texts.join(glue as string);
  return hintIsOn(HINT.bytes) ? texts.map(internalBytes).join(internalBytes(glue)) : new WideString(texts.map(textOf).join(textOf(glue)));
}

export function reverse(context: Context, values: Value[]): Result {
  if ((context & LIST) !== 0) return values.toReversed();
  const parts = values.length === 0 ? [topicGlob.scalar.get()] : values;
  const str = parts.length === 1 ? toStr(parts[0], 'reverse') : (join('', parts.map((part) => toStr(part, 'reverse'))) as Str);
  if (typeof str === 'string') return str.length >= LARGE_STRING ? byteString(byteArray(str).reverse()) : reverseUnits(str);
  return new WideString(str.hasAstral || str.length >= LARGE_STRING ? [...str.text].reverse().join('') : reverseUnits(str.text), str.length);
}

function reverseUnits(text: string): string {
  const units = new Array<number>(text.length);
  for (let index = 0; index < units.length; index++) units[index] = text.charCodeAt(units.length - 1 - index);
  return String.fromCharCode(...units);
}

function chopCell(cell: Scalar): Str {
  const buffer = bufferOf(cell);
  if (buffer !== undefined && buffer.length > 0) {
    const last = buffer.slice(buffer.length - 1, buffer.length);
    buffer.replace(buffer.length - 1, buffer.length, '');
    return last;
  }
  const held = cell.get();
  const str = toStr(held, 'chop');
  const kept = Math.max(str.length - 1, 0);
  cell.set(held === undefined ? undefined : sliceStr(str, 0, kept));
  return sliceStr(str, kept, str.length);
}

export function chop(cells: Scalar[]): Str {
  let last: Str = '';
  for (const cell of cells) last = chopCell(cell);
  return last;
}
