// Numbers as bytes, in the layout of x86-64.
import { borrowedBytes, byteString, scratchBytes, scratchUnits } from '../../host/byte-arrays';
import { fromHalves, highOf } from '../../values/int64';
import { toUnsigned64 } from '../../values/numbers';
import type { Numeric, Value } from '../../values/types';
import { isFloatCode, type Item } from './template';

/** From this many numbers on, it pays to convert them all at once. */
export const LONG_RUN = 8;

const view = new DataView(new ArrayBuffer(16));

function viewBytes({ size, isBigEndian }: Item): string {
  const units = scratchUnits(size);
  for (let index = 0; index < size; index++) units[index] = view.getUint8(isBigEndian ? size - 1 - index : index);
  return String.fromCharCode.apply(null, units);
}

function fillView({ size, isBigEndian }: Item, bytes: string, offset: number): void {
  for (let index = 0; index < size; index++) view.setUint8(isBigEndian ? size - 1 - index : index, bytes.charCodeAt(offset + index));
}

export function integerBytes(item: Item, numeric: Numeric): string {
  if (typeof numeric === 'bigint' || Math.abs(numeric) >= 2 ** 53) {
    view.setBigUint64(0, toUnsigned64(numeric), true);
    return viewBytes(item);
  }
  if (item.size === 8) {
    view.setUint32(0, numeric, true);
    view.setUint32(4, highOf(Math.trunc(numeric)), true);
    return viewBytes(item);
  }
  const [first, second, third, fourth] = [numeric & 0xff, (numeric >> 8) & 0xff, (numeric >> 16) & 0xff, numeric >>> 24];
  if (item.size === 1) return String.fromCharCode(first);
  if (item.size === 2) return item.isBigEndian ? String.fromCharCode(second, first) : String.fromCharCode(first, second);
  return item.isBigEndian ? String.fromCharCode(fourth, third, second, first) : String.fromCharCode(first, second, third, fourth);
}

/** The bytes of a run of values, if all are plain numbers that the item takes without a warning. */
export function packNumbers(item: Item, values: Value[], from: number, count: number): string | undefined {
  const { size, isBigEndian, isSigned } = item;
  const isFloat = isFloatCode(item.code);
  if (size > (isFloat ? 8 : 4)) return undefined;
  const limit = size > 1 ? 2 ** 53 : isSigned ? 128 : 256;
  const lowest = size > 1 || isSigned ? -limit : 0;
  const bytes = scratchBytes(size * count);
  const target = new DataView(bytes.buffer, bytes.byteOffset);
  for (let index = 0; index < count; index++) {
    const value = values[from + index];
    if (typeof value !== 'number' || !(isFloat || (value >= lowest && value < limit))) return undefined;
    if (size === 1) bytes[index] = value;
    else if (size === 2) target.setUint16(2 * index, value, !isBigEndian);
    else if (size === 8) target.setFloat64(8 * index, value, !isBigEndian);
    else if (isFloat) target.setFloat32(4 * index, value, !isBigEndian);
    else target.setUint32(4 * index, value, !isBigEndian);
  }
  return byteString(bytes, 0, size * count);
}

/** Appends the numbers in a run of bytes, unless they are of a size that needs more care. */
export function unpackNumbers(item: Item, text: string, values: Value[]): boolean {
  const { size, isBigEndian, isSigned } = item;
  const isFloat = isFloatCode(item.code);
  if (size > (isFloat ? 8 : 4)) return false;
  const bytes = borrowedBytes(text);
  const source = new DataView(bytes.buffer, bytes.byteOffset);
  for (let offset = 0; offset < text.length; offset += size) {
    if (size === 1) values.push(isSigned ? source.getInt8(offset) : bytes[offset]);
    else if (size === 2) values.push(isSigned ? source.getInt16(offset, !isBigEndian) : source.getUint16(offset, !isBigEndian));
    else if (isFloat) values.push(size === 8 ? source.getFloat64(offset, !isBigEndian) : source.getFloat32(offset, !isBigEndian));
    else if (isSigned || source.getInt32(offset, !isBigEndian) >= 0) values.push(source.getInt32(offset, !isBigEndian));
    else values.push(source.getUint32(offset, !isBigEndian));
  }
  return true;
}

export function readInteger(item: Item, bytes: string, offset: number): Numeric {
  const { size, isBigEndian, isSigned } = item;
  if (size === 8) {
    fillView(item, bytes, offset);
    return fromHalves(isSigned ? view.getInt32(4, true) : view.getUint32(4, true), view.getUint32(0, true));
  }
  let bits = 0;
  for (let index = 0; index < size; index++) bits = (bits << 8) | bytes.charCodeAt(offset + (isBigEndian ? index : size - 1 - index));
  return isSigned ? (bits << (32 - 8 * size)) >> (32 - 8 * size) : bits >>> 0;
}

const LONG_DOUBLE_BIAS = 16383;
const LONG_DOUBLE_TOP = 0x7fff;

/** A long double has 64 bits of mantissa, with its leading one, then the sign and 15 bits of exponent. */
function setLongDouble(number: number): void {
  const isSubnormal = Math.abs(number) < 2 ** -1022;
  view.setFloat64(0, isSubnormal ? number * 2 ** 64 : number, true);
  const bits = view.getBigUint64(0, true);
  const biased = Number((bits >> 52n) & 0x7ffn);
  const exponent = number === 0 ? 0 : biased === 0x7ff ? LONG_DOUBLE_TOP : biased - 1023 - (isSubnormal ? 64 : 0) + LONG_DOUBLE_BIAS;
  view.setBigUint64(0, number === 0 ? 0n : (1n << 63n) | (bits << 11n), true);
  view.setBigUint64(8, ((bits >> 63n) << 15n) | BigInt(exponent), true);
}

function getLongDouble(): number {
  const mantissa = Number(view.getBigUint64(0, true)) / 2 ** 63;
  const exponent = view.getUint16(8, true) & LONG_DOUBLE_TOP;
  const magnitude = exponent === LONG_DOUBLE_TOP ? (mantissa === 1 ? Infinity : NaN) : mantissa * 2 ** (exponent - LONG_DOUBLE_BIAS);
  return view.getInt16(8, true) < 0 ? -magnitude : magnitude;
}

export function floatBytes(item: Item, number: number): string {
  if (item.size === 4) view.setFloat32(0, number, true);
  else if (item.size === 8) view.setFloat64(0, number, true);
  else setLongDouble(number);
  return viewBytes(item);
}

export function readFloat(item: Item, bytes: string, offset: number): number {
  fillView(item, bytes, offset);
  return item.size === 4 ? view.getFloat32(0, true) : item.size === 8 ? view.getFloat64(0, true) : getLongDouble();
}
