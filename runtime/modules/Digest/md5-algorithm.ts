// MD5, as RFC 1321 specifies it.
import type { Algorithm } from './block-hasher';

const SINES = Int32Array.from({ length: 64 }, (_item, index) => Math.floor(Math.abs(Math.sin(index + 1)) * 2 ** 32));
const ROTATIONS = Uint8Array.of(7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21);
const WORD_ORDER = Uint8Array.from({ length: 64 }, (_item, step) => [step, 5 * step + 1, 3 * step + 5, 7 * step][step >> 4] & 15);
const INITIAL_STATE = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);

function compress(state: Int32Array, words: Int32Array): void {
  let { 0: a, 1: b, 2: c, 3: d } = state;
  for (let step = 0; step < 64; step++) {
    const mixed = step < 16 ? (b & c) | (~b & d) : step < 32 ? (d & b) | (~d & c) : step < 48 ? b ^ c ^ d : c ^ (b | ~d);
    const sum = (a + mixed + words[WORD_ORDER[step]] + SINES[step]) | 0;
    const bits = ROTATIONS[((step >> 4) << 2) | (step & 3)];
    a = d;
    d = c;
    c = b;
    b = (b + ((sum << bits) | (sum >>> (32 - bits)))) | 0;
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

export const MD5: Algorithm = {
  nativeName: 'md5',
  blockSize: 64,
  digestSize: 16,
  isLittleEndian: true,
  initialState: () => new Int32Array(INITIAL_STATE),
  compress,
};
