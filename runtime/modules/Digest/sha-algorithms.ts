// SHA-1 and SHA-2, as FIPS 180-4 specifies them. A 64-bit word is two items of an array, the high half first.
import { type Algorithm, BlockHasher } from './block-hasher';

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2; primes.length < count; candidate++) if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  return primes;
}

/** The first 64 bits of the fraction of a root of each prime. */
function rootFractions(primes: number[], degree: bigint): Int32Array {
  return Int32Array.from(primes.flatMap((prime) => {
    const power = BigInt(prime) << (64n * degree);
    let root = BigInt(Math.ceil(prime ** (1 / Number(degree)) * 2 ** 40) + 1) << 24n;
    for (let next; (next = ((degree - 1n) * root + power / root ** (degree - 1n)) / degree) < root; ) root = next;
    return [Number(BigInt.asIntN(32, root >> 32n)), Number(BigInt.asIntN(32, root))];
  }));
}

const PRIMES = firstPrimes(80);
const ROUND_CONSTANTS = rootFractions(PRIMES, 3n);
const SQUARE_ROOTS = rootFractions(PRIMES.slice(0, 16), 2n);

const rotate = (word: number, bits: number): number => (word >>> bits) | (word << (32 - bits));

function addInto(state: Int32Array, words: number[]): void {
  for (let index = 0; index < words.length; index++) state[index] += words[index];
}

function compressSha1(state: Int32Array, words: Int32Array): void {
  let [a, b, c, d, e] = [state[0], state[1], state[2], state[3], state[4]];
  for (let round = 0; round < 80; round++) {
    if (round >= 16) words[round] = rotate(words[round - 3] ^ words[round - 8] ^ words[round - 14] ^ words[round - 16], 31);
    let mixed: number;
    if (round < 20) mixed = ((b & c) | (~b & d)) + 0x5a827999;
    else if (round >= 40 && round < 60) mixed = ((b & c) | (b & d) | (c & d)) + (0x8f1bbcdc | 0);
    else mixed = (b ^ c ^ d) + (round < 40 ? 0x6ed9eba1 : 0xca62c1d6 | 0);
    const next = (rotate(a, 27) + mixed + e + words[round]) | 0;
    e = d;
    d = c;
    c = rotate(b, 2);
    b = a;
    a = next;
  }
  addInto(state, [a, b, c, d, e]);
}

function compressSha256(state: Int32Array, words: Int32Array): void {
  let [a, b, c, d, e, f, g, h] = [state[0], state[1], state[2], state[3], state[4], state[5], state[6], state[7]];
  for (let round = 0; round < 64; round++) {
    if (round >= 16) {
      const early = words[round - 15];
      const late = words[round - 2];
      words[round] =
        words[round - 16] +
        (rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3)) +
        words[round - 7] +
        (rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10));
    }
    const first = (h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + ROUND_CONSTANTS[2 * round] + words[round]) | 0;
    const second = ((rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c))) | 0;
    h = g;
    g = f;
    f = e;
    e = (d + first) | 0;
    d = c;
    c = b;
    b = a;
    a = (first + second) | 0;
  }
  addInto(state, [a, b, c, d, e, f, g, h]);
}

// Each of these gives one half of a 64-bit result, from that half of the operand and the other.
const shift = (half: number, other: number, bits: number): number => (half >>> bits) | (other << (32 - bits));
const sumOfE = (half: number, other: number): number => shift(half, other, 14) ^ shift(half, other, 18) ^ shift(other, half, 9);
const sumOfA = (half: number, other: number): number => shift(half, other, 28) ^ shift(other, half, 2) ^ shift(other, half, 7);
const sigmaEarly = (half: number, other: number, above: number): number =>
  shift(half, other, 1) ^ shift(half, other, 8) ^ shift(half, above, 7);
const sigmaLate = (half: number, other: number, above: number): number =>
  shift(half, other, 19) ^ shift(other, half, 29) ^ shift(half, above, 6);

/** Stores a sum whose low half may have overflowed. */
function storeSum(target: Int32Array, index: number, high: number, low: number): void {
  target[index] = high + Math.floor(low / 2 ** 32);
  target[index + 1] = low;
}

/** The working variables slide down this array by one word a round, instead of being moved. */
const working = new Int32Array(160 + 16);

function compressSha512(state: Int32Array, words: Int32Array): void {
  for (let at = 32; at < 160; at += 2) {
    const [earlyHigh, earlyLow, lateHigh, lateLow] = [words[at - 30], words[at - 29], words[at - 4], words[at - 3]];
    const high = words[at - 32] + words[at - 14] + sigmaEarly(earlyHigh, earlyLow, 0) + sigmaLate(lateHigh, lateLow, 0);
    const low =
      (words[at - 31] >>> 0) +
      (words[at - 13] >>> 0) +
      (sigmaEarly(earlyLow, earlyHigh, earlyHigh) >>> 0) +
      (sigmaLate(lateLow, lateHigh, lateHigh) >>> 0);
    storeSum(words, at, high, low);
  }
  working.set(state, 160);
  const choice = (e: number): number => (working[e] & working[e + 2]) ^ (~working[e] & working[e + 4]);
  const majority = (a: number): number => (working[a] & working[a + 2]) ^ (working[a] & working[a + 4]) ^ (working[a + 2] & working[a + 4]);
  for (let at = 0, a = 160; at < 160; at += 2, a -= 2) {
    const [d, e, h] = [a + 6, a + 8, a + 14];
    const high = working[h] + sumOfE(working[e], working[e + 1]) + choice(e) + ROUND_CONSTANTS[at] + words[at];
    const low =
      (working[h + 1] >>> 0) +
      (sumOfE(working[e + 1], working[e]) >>> 0) +
      (choice(e + 1) >>> 0) +
      (ROUND_CONSTANTS[at + 1] >>> 0) +
      (words[at + 1] >>> 0);
    storeSum(working, d, working[d] + high, (working[d + 1] >>> 0) + low);
    storeSum(
      working,
      a - 2,
      high + sumOfA(working[a], working[a + 1]) + majority(a),
      low + (sumOfA(working[a + 1], working[a]) >>> 0) + (majority(a + 1) >>> 0),
    );
  }
  for (let at = 0; at < 16; at += 2) storeSum(state, at, state[at] + working[at], (state[at + 1] >>> 0) + (working[at + 1] >>> 0));
}

function sha(nativeName: string, bits: number, compress: Algorithm['compress'], makeState: () => Int32Array): Algorithm {
  let initial: Int32Array | undefined;
  const blockSize = compress === compressSha512 ? 128 : 64;
  return {
    nativeName,
    blockSize,
    digestSize: bits / 8,
    isLittleEndian: false,
    compress,
    initialState: () => (initial ??= makeState()).slice(),
  };
}

/** SHA-512/t starts from the digest of its own name, by a SHA-512 whose initial state is masked. */
function truncatedState(bits: number): Int32Array {
  const hasher = new BlockHasher(sha('', 512, compressSha512, () => SQUARE_ROOTS.slice(0, 16).map((word) => word ^ 0xa5a5a5a5))).settle();
  hasher.add(`SHA-512/${bits}`);
  const digest = hasher.finish();
  return new Int32Array(16).map((_word, index) => [0, 1, 2, 3].reduce((word, byte) => (word << 8) | digest.charCodeAt(4 * index + byte), 0));
}

/** By the numbers that Digest::SHA gives them. */
export const SHA_ALGORITHMS = new Map<number, Algorithm>([
  [1, sha('sha1', 160, compressSha1, () => Int32Array.of(0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0))],
  [224, sha('sha224', 224, compressSha256, () => SQUARE_ROOTS.slice(16).filter((_word, index) => index % 2 === 1))],
  [256, sha('sha256', 256, compressSha256, () => SQUARE_ROOTS.slice(0, 16).filter((_word, index) => index % 2 === 0))],
  [384, sha('sha384', 384, compressSha512, () => SQUARE_ROOTS.slice(16))],
  [512, sha('sha512', 512, compressSha512, () => SQUARE_ROOTS.slice(0, 16))],
  [512224, sha('sha512-224', 224, compressSha512, () => truncatedState(224))],
  [512256, sha('sha512-256', 256, compressSha512, () => truncatedState(256))],
]);
