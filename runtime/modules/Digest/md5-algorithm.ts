// MD5, as RFC 1321 specifies it.
import type { Algorithm } from './block-hasher';

const SINES = Int32Array.from({ length: 64 }, (_item, index) => Math.floor(Math.abs(Math.sin(index + 1)) * 2 ** 32));
const ROTATIONS = Uint8Array.of(7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21);
const INITIAL_STATE = Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476);

function compress(state: Int32Array, words: Int32Array): void {
  let [a, b, c, d] = [state[0], state[1], state[2], state[3]];
  for (let step = 0; step < 64; step++) {
    let mixed: number;
    if (step < 16) mixed = ((b & c) | (~b & d)) + words[step];
    else if (step < 32) mixed = ((d & b) | (~d & c)) + words[(5 * step + 1) & 15];
    else if (step < 48) mixed = (b ^ c ^ d) + words[(3 * step + 5) & 15];
    else mixed = (c ^ (b | ~d)) + words[(7 * step) & 15];
    const sum = (a + mixed + SINES[step]) | 0;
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
