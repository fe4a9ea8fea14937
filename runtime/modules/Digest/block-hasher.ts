// What MD5 and SHA share: the message is cut into blocks, and ends in a one bit, zeros and its length.
// Node's digests take only whole bytes and hide their state, both of which the Perl interfaces expose.
import { nativeDigest } from '../../host/digests';

export interface Algorithm {
  readonly nativeName: string;
  readonly blockSize: 64 | 128;
  readonly digestSize: number;
  readonly isLittleEndian: boolean;
  initialState(): Int32Array;
  /** Mixes a block, given as 32-bit words at the start of `words`, into the state. It may use the rest of `words`. */
  compress(state: Int32Array, words: Int32Array): void;
}

const schedule = new Int32Array(160);
/** From this length on, a whole message is worth handing to native code. */
const LONG_MESSAGE = 512;
const MAX_DEFERRED = 1 << 26;

export class BlockHasher {
  state: Int32Array;
  /** The start of the next block. Its last byte has only `bitCount % 8` bits, if that is not zero. */
  pending = '';
  bitCount = 0;
  /** The whole message so far, for as long as native code could still digest it in one go. */
  private deferred: string | undefined = '';

  constructor(readonly algorithm: Algorithm) {
    this.state = algorithm.initialState();
  }

  clone(): BlockHasher {
    return Object.assign(new BlockHasher(this.algorithm), this, { state: this.state.slice() });
  }

  /** Brings the state up to date. Call it before the state is read or set. */
  settle(): this {
    const { deferred } = this;
    this.deferred = undefined;
    if (deferred !== undefined) this.add(deferred);
    return this;
  }

  /** Adds the first `bitCount` bits of `bytes`. */
  add(bytes: string, bitCount = 8 * bytes.length): void {
    if (this.deferred !== undefined && bitCount === 8 * bytes.length && this.deferred.length + bytes.length <= MAX_DEFERRED) {
      this.deferred += bytes;
      return;
    }
    this.settle();
    const used = this.bitCount % 8;
    let data = this.pending + bytes;
    if (used !== 0) {
      let carry = this.pending.charCodeAt(this.pending.length - 1);
      data = this.pending.slice(0, -1);
      for (let index = 0; index <= bytes.length; index++) {
        const byte = bytes.charCodeAt(index) | 0;
        data += String.fromCharCode(carry | (byte >> used));
        carry = (byte << (8 - used)) & 0xff;
      }
    }
    const { blockSize } = this.algorithm;
    const heldBits = (this.bitCount % (8 * blockSize)) + bitCount;
    const wholeBytes = Math.floor(heldBits / 8);
    let offset = 0;
    for (; offset + blockSize <= wholeBytes; offset += blockSize) this.compress(data, offset);
    const partial = heldBits % 8 === 0 ? '' : String.fromCharCode(data.charCodeAt(wholeBytes) & (0xff00 >> heldBits % 8) & 0xff);
    this.pending = data.slice(offset, wholeBytes) + partial;
    this.bitCount += bitCount;
  }

  private compress(data: string, start: number): void {
    const { blockSize, isLittleEndian } = this.algorithm;
    for (let word = 0, offset = start; word < blockSize >> 2; word++, offset += 4) {
      const [a, b, c, d] = [data.charCodeAt(offset), data.charCodeAt(offset + 1), data.charCodeAt(offset + 2), data.charCodeAt(offset + 3)];
      schedule[word] = isLittleEndian ? a | (b << 8) | (c << 16) | (d << 24) : (a << 24) | (b << 16) | (c << 8) | d;
    }
    this.algorithm.compress(this.state, schedule);
  }

  private wordBytes(word: number): string {
    const [a, b, c, d] = [word >>> 24, (word >> 16) & 0xff, (word >> 8) & 0xff, word & 0xff];
    return this.algorithm.isLittleEndian ? String.fromCharCode(d, c, b, a) : String.fromCharCode(a, b, c, d);
  }

  stateBytes(): string {
    let bytes = '';
    for (const word of this.state) bytes += this.wordBytes(word);
    return bytes;
  }

  /** Gives the digest, and starts afresh. */
  finish(): string {
    const { deferred } = this;
    const digest = deferred === undefined ? this.finishBlocks() : digestOf(this.algorithm, deferred);
    this.deferred = '';
    return digest;
  }

  private finishBlocks(): string {
    const { blockSize, digestSize, isLittleEndian } = this.algorithm;
    const [high, low] = [this.wordBytes(Math.floor(this.bitCount / 2 ** 32)), this.wordBytes(this.bitCount | 0)];
    this.add('\x80', 8 - (this.bitCount % 8));
    const room = blockSize - this.pending.length;
    this.add('\0'.repeat((room < blockSize / 8 ? room + blockSize : room) - 8) + (isLittleEndian ? low + high : high + low));
    const digest = this.stateBytes().slice(0, digestSize);
    this.state = this.algorithm.initialState();
    this.bitCount = 0;
    return digest;
  }
}

export function digestOf(algorithm: Algorithm, message: string): string {
  if (message.length >= LONG_MESSAGE) return nativeDigest(algorithm.nativeName, message);
  const { blockSize, digestSize, isLittleEndian } = algorithm;
  const state = algorithm.initialState();
  const wordCount = blockSize >> 2;
  const byteOrder = isLittleEndian ? 0 : 3;
  for (let start = 0, isLast = false; !isLast; start += blockSize) {
    const used = Math.min(message.length - start, blockSize);
    for (let word = 0; word < wordCount; word++) schedule[word] = 0;
    for (let index = 0; index < used; index++) schedule[index >> 2] |= message.charCodeAt(start + index) << (8 * ((index & 3) ^ byteOrder));
    if (used >= 0 && used < blockSize) schedule[used >> 2] |= 0x80 << (8 * ((used & 3) ^ byteOrder));
    isLast = used < blockSize - blockSize / 8;
    if (isLast) schedule[wordCount - (isLittleEndian ? 2 : 1)] = 8 * message.length;
    algorithm.compress(state, schedule);
  }
  const bytes = new Array<number>(digestSize);
  for (let index = 0; index < digestSize; index++) bytes[index] = (state[index >> 2] >> (8 * ((index & 3) ^ byteOrder))) & 0xff;
  return String.fromCharCode(...bytes);
}
