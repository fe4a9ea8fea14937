// Byte strings to and from typed arrays, at the speed of a memory copy.

const SMALLEST_SCRATCH = 8192;
const LARGEST_SCRATCH = 2 ** 21;
let scratch: Buffer | undefined;

function scratchFor(size: number): Buffer {
  if (size > LARGEST_SCRATCH) return Buffer.allocUnsafe(size);
  return scratch !== undefined && size <= scratch.length ? scratch : (scratch = Buffer.alloc(Math.max(2 * size, SMALLEST_SCRATCH)));
}

/** The bytes at the start of an array that the next call may use again. A loop reads them four times as fast as it reads a string. */
export function borrowedBytes(text: string): Uint8Array {
  const bytes = scratchFor(text.length);
  bytes.write(text, 0, bytes.length, 'latin1');
  return bytes;
}

/** At least `size` bytes to write to, in an array that the next call may use again. */
export function scratchBytes(size: number): Uint8Array {
  return scratchFor(size);
}

const POOL_SIZE = 8192;
let pool = new ArrayBuffer(0);
let poolUsed = 0;

/** A short array of zeros. One with a buffer of its own is many times slower to make and to collect. */
export function pooledBytes(size: number): Uint8Array {
  if (poolUsed + size > pool.byteLength) [pool, poolUsed] = [new ArrayBuffer(POOL_SIZE), 0];
  return new Uint8Array(pool, (poolUsed += size) - size, size);
}

/** Up to this length, `String.fromCharCode` is done before a call into Node has started. */
const SHORT_TEXT = 32;
const unitsByLength: (number[] | undefined)[] = [];

/** An array to fill for `String.fromCharCode`, which the next call may use again. */
export function scratchUnits(length: number): number[] {
  return (unitsByLength[length] ??= Array.from({ length }, () => 0));
}

export function byteString(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (end - start <= SHORT_TEXT) {
    const units = scratchUnits(end - start);
    for (let index = 0; index < units.length; index++) units[index] = bytes[start + index];
    return String.fromCharCode.apply(null, units);
  }
  return bytes === scratch ? scratch.toString('latin1', start, end) : Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');
}

export function byteArray(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}
