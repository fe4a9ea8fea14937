// Integer functions that BigInt lacks.

export const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);

export function bitLength(n: bigint): number {
  const digits = magnitude(n).toString(16);
  return 4 * digits.length - (Math.clz32(parseInt(digits[0], 16)) - 28);
}

/** The remainder that has the divisor's sign. */
export function flooredRemainder(n: bigint, divisor: bigint): bigint {
  const rest = n % divisor;
  return rest !== 0n && rest < 0n !== divisor < 0n ? rest + divisor : rest;
}

export const flooredQuotient = (n: bigint, divisor: bigint): bigint => (n < 0n === divisor < 0n ? n : n - flooredRemainder(n, divisor)) / divisor;

/** The remainder that is never negative. */
export const residue = (n: bigint, modulus: bigint): bigint => flooredRemainder(n, magnitude(modulus));

export function greatestCommonDivisor(m: bigint, n: bigint): bigint {
  while (n !== 0n) [m, n] = [n, m % n];
  return magnitude(m);
}

export const leastCommonMultiple = (m: bigint, n: bigint): bigint => (m === 0n || n === 0n ? 0n : magnitude((m / greatestCommonDivisor(m, n)) * n));

export function modularInverse(n: bigint, modulus: bigint): bigint | undefined {
  let [rest, nextRest, factor, nextFactor] = [magnitude(modulus), residue(n, modulus), 0n, 1n];
  while (nextRest !== 0n) {
    const quotient = rest / nextRest;
    [rest, nextRest, factor, nextFactor] = [nextRest, rest - quotient * nextRest, nextFactor, factor - quotient * nextFactor];
  }
  return rest === 1n ? residue(factor, modulus) : undefined;
}

export function modularPower(base: bigint, exponent: bigint, modulus: bigint): bigint {
  const reduced = residue(base, modulus);
  let result = 1n;
  for (const bit of exponent.toString(2)) result = (bit === '1' ? ((result * result) % modulus) * reduced : result * result) % modulus;
  return result;
}

/** The product of `low` to `high`, in halves so that the factors stay of like size. */
export function rangeProduct(low: bigint, high: bigint): bigint {
  if (low >= high) return low === high ? low : 1n;
  const middle = (low + high) >> 1n;
  return rangeProduct(low, middle) * rangeProduct(middle + 1n, high);
}

export function binomial(n: bigint, k: bigint): bigint {
  if (k < 0n || (n >= 0n && k > n)) return 0n;
  const fewer = n >= 0n && n - k < k ? n - k : k;
  return rangeProduct(n - fewer + 1n, n) / rangeProduct(1n, fewer);
}

export function fibonacci(index: bigint): bigint {
  let [current, next] = [0n, 1n];
  for (const bit of index.toString(2)) {
    [current, next] = [current * (2n * next - current), current * current + next * next];
    if (bit === '1') [current, next] = [next, current + next];
  }
  return current;
}

/** The root, cut towards zero. Newton's method starts from the root of the upper half of the bits. */
export function integerRoot(n: bigint, degree: bigint): bigint {
  if (n < 0n) return -integerRoot(-n, degree);
  const rootBits = (BigInt(bitLength(n)) + degree - 1n) / degree;
  if (rootBits <= 1n) return rootBits;
  const half = rootBits >> 1n;
  for (let root = (integerRoot(n >> (half * degree), degree) + 1n) << half; ; ) {
    const better = ((degree - 1n) * root + n / root ** (degree - 1n)) / degree;
    if (better >= root) return root;
    root = better;
  }
}

export const isPower = (n: bigint, degree: bigint): boolean => (n >= 0n || degree % 2n === 1n) && integerRoot(n, degree) ** degree === n;

export function isPerfectPower(n: bigint): boolean {
  for (let degree = 2n, most = bitLength(n); degree <= most; degree++) if (isProbablyPrime(degree, 0) && isPower(n, degree)) return true;
  return magnitude(n) <= 1n;
}

/** The Kronecker symbol, which is Jacobi's where that is defined. */
export function kronecker(top: bigint, bottom: bigint): number {
  if (bottom === 0n) return Number(magnitude(top) === 1n);
  if (((top | bottom) & 1n) === 0n) return 0;
  const flipsForTwo = (odd: bigint): boolean => (odd & 7n) === 3n || (odd & 7n) === 5n;
  let sign = bottom < 0n && top < 0n ? -1 : 1;
  let n = magnitude(bottom);
  for (; (n & 1n) === 0n; n >>= 1n) if (flipsForTwo(top)) sign = -sign;
  for (let m = residue(top, n); m !== 0n; [m, n] = [n % m, m]) {
    for (; (m & 1n) === 0n; m >>= 1n) if (flipsForTwo(n)) sign = -sign;
    if ((m & n & 3n) === 3n) sign = -sign;
  }
  return n === 1n ? sign : 0;
}

/** As witnesses of the Miller-Rabin test, these decide every number below `DECIDED_BELOW`. */
const SMALL_PRIMES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n, 41n];
const DECIDED_BELOW = 3n * 10n ** 24n;
const FEWEST_ROUNDS = 12;

export function isProbablyPrime(n: bigint, rounds: number): boolean {
  if (n < 2n || SMALL_PRIMES.some((prime) => n % prime === 0n)) return SMALL_PRIMES.includes(n);
  if (n < 43n * 43n) return true;
  const twos = bitLength((n - 1n) & (1n - n)) - 1;
  const passes = (witness: bigint): boolean => {
    let power = modularPower(witness, n >> BigInt(twos), n);
    if (power === 1n) return true;
    for (let squarings = 1; squarings < twos && power !== n - 1n; squarings++) power = (power * power) % n;
    return power === n - 1n;
  };
  if (n < DECIDED_BELOW) return SMALL_PRIMES.every(passes);
  // Composites can be built to pass any fixed witnesses, so these are drawn at random.
  return Array.from({ length: Math.max(rounds, FEWEST_ROUNDS) }, () => BigInt(2 + Math.floor(Math.random() * 2 ** 52))).every(passes);
}

/** The exact product with a finite float, cut towards zero. */
export function multiplyByFloat(n: bigint, factor: number): bigint {
  let scale = 1n;
  for (; !Number.isInteger(factor); factor *= 2) scale *= 2n;
  return (n * BigInt(factor)) / scale;
}
