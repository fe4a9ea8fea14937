import { die } from '../../core/errors';
import { limitMessage } from '../../core/limits';
import { warnIf } from '../../core/warnings';
import { toInteger, toNumber, toNumeric, toText } from '../../values/convert';
import { release, retain } from '../../values/lifetime';
import { fromBigInt, toUnsigned64 } from '../../values/numbers';
import { magicScalar, read, type Scalar } from '../../values/scalar';
import type { Numeric, Slot, Value } from '../../values/types';
import { fitsInBytes } from '../../values/wide-string';
import { bufferOf, bufferToEdit, LARGE_TO_OVERWRITE, type StringBuffer } from './buffer';

const MAX_VECTOR_BYTES = 2 ** 32;

function checkedWidth(bits: Value): number {
  const width = toInteger(bits, 'vec');
  if (width < 1 || width > 64 || (width & (width - 1)) !== 0) die('Illegal number of bits in vec');
  if (width === 64) warnIf('portable', 'Bit vector size > 32 non-portable');
  return width;
}

function bytesOf(value: Value, operation?: string): string {
  const text = toText(value, operation);
  return typeof value === 'string' || fitsInBytes(text)
    ? text
    : die('Use of strings with code points over 0xFF as arguments to vec is forbidden');
}

function byteAt(source: string | StringBuffer, index: number): number {
  return typeof source === 'string' ? source.charCodeAt(index) : source.byteAt(index);
}

function readField(source: string | StringBuffer, offset: number, width: number): Numeric {
  const index = Math.floor((offset * width) / 8);
  if (!(offset >= 0 && index < source.length)) return 0;
  if (width <= 8) return (byteAt(source, index) >> ((offset * width) & 7)) & ((1 << width) - 1);
  if (width === 64) return fromBigInt((BigInt(readField(source, 2 * offset, 32)) << 32n) | BigInt(readField(source, 2 * offset + 1, 32)));
  let field = 0;
  for (let step = 0; step < width >> 3; step++) field = field * 256 + (index + step < source.length ? byteAt(source, index + step) : 0);
  return field;
}

export function getVec(subject: Slot, offset: Value, bits: Value): Numeric {
  const width = checkedWidth(bits);
  const position = Math.trunc(toNumber(offset, 'vec'));
  const buffer = bufferOf(subject);
  return readField(buffer === undefined || buffer.isWide ? bytesOf(read(subject), 'vec') : buffer, position, width);
}

function bigEndianBytes(numeric: Numeric, size: number): string {
  const low = lowBits(numeric);
  const bytes = String.fromCharCode(low >>> 24, (low >> 16) & 0xff, (low >> 8) & 0xff, low & 0xff);
  return size === 8 ? bigEndianBytes(toUnsigned64(numeric) >> 32n, 4) + bytes : bytes.slice(4 - size);
}

function lowBits(numeric: Numeric): number {
  return typeof numeric === 'number' && Math.abs(numeric) < 2 ** 53 ? numeric | 0 : Number(toUnsigned64(numeric) & 0xffffffffn) | 0;
}

function withField(byte: number, offset: number, width: number, numeric: Numeric): number {
  const shift = (offset * width) & 7;
  const mask = ((1 << width) - 1) << shift;
  return (byte & ~mask) | ((lowBits(numeric) << shift) & mask);
}

export function setVec(cell: Scalar, offset: Value, bits: Value, value: Value): Value {
  const width = checkedWidth(bits);
  const position = Math.trunc(toNumber(offset, 'vec')) || 0;
  const numeric = toNumeric(value, 'scalar assignment');
  if (position < 0) die('Negative offset to vec in lvalue context');
  const index = Math.floor((position * width) / 8);
  const end = index + ((width + 7) >> 3);
  if (end > MAX_VECTOR_BYTES) die(limitMessage(`Out of memory! The limit of vec is ${MAX_VECTOR_BYTES} bytes`));
  const buffer = bufferToEdit(cell, LARGE_TO_OVERWRITE);
  if (buffer === undefined || buffer.isWide) {
    const bytes = bytesOf(cell.get()).padEnd(end, '\0');
    const field =
      width > 8 ? bigEndianBytes(numeric, width >> 3) : String.fromCharCode(withField(bytes.charCodeAt(index), position, width, numeric));
    cell.set(bytes.slice(0, index) + field + bytes.slice(end));
  } else {
    if (end > buffer.length) buffer.replace(buffer.length, buffer.length, '\0'.repeat(end - buffer.length));
    if (width > 32) buffer.replace(index, end, bigEndianBytes(numeric, 8));
    else if (width > 8) for (let at = index; at < end; at++) buffer.setByte(at, (lowBits(numeric) >> (8 * (end - 1 - at))) & 0xff);
    else buffer.setByte(index, withField(buffer.byteAt(index), position, width, numeric));
  }
  return value;
}

export function vecCell(cell: Scalar, offset: Value, bits: Value): Scalar {
  const width = checkedWidth(bits);
  const position = toNumber(offset, 'vec');
  retain(cell);
  return magicScalar({
    isLvalue: true,
    get: () => (cell.magic === undefined && cell.value === undefined ? 0 : getVec(cell, position, width)),
    set: (_window, value) => void setVec(cell, position, width, value),
    free: () => release(cell),
  });
}
