/** What kernels call. Each gives what the runtime's operator would, or bails out. Workers get it as text, so it uses nothing outside itself. */
export function kernelLibrary(): Record<string, (first: never, second: never) => number> {
  const WORD = 2 ** 32;
  const bail = (): never => {
    throw 'bailed';
  };
  const whole = (n: number): number => (Math.abs(n) < 1e15 ? Math.trunc(n) + 0 : bail());
  const unsigned = (n: number): number => (n >= 0 && n < 1e15 ? Math.floor(n) : bail());
  const high = (n: number): number => Math.floor(unsigned(n) / WORD);
  const scale = (bits: number): number => (bits >= 0 && bits < 32 ? (1 << bits) >>> 0 : bail());

  function modulo(left: number, right: number): number {
    const dividend = whole(left);
    const divisor = whole(right) || bail();
    return dividend - Math.floor(dividend / divisor) * divisor;
  }

  function power(base: number, exponent: number): number {
    if (exponent === 2 && Math.abs(base) < 3e7) return base * base;
    const result = base ** exponent;
    if (!(Math.abs(result) < 1e15) || (base === 10 && exponent < 0)) return bail();
    return exponent >= 0 && base !== 0 && Number.isSafeInteger(base) && Number.isSafeInteger(exponent) ? Math.round(result) : result;
  }

  return {
    bail, whole, modulo, power,
    // Only a product of integers is never -0.
    product(left: number, right: number) {
      const result = left * right;
      if (result !== 0) return Math.abs(result) < 1e15 ? result : bail();
      return whole(left) === left && whole(right) === right ? 0 : result;
    },
    asNumber: (value: unknown) => (typeof value === 'number' ? value : bail()),
    asOperand: (value: unknown) => (typeof value === 'number' ? value : value === undefined ? bail() : Number(value)),
    asIndex: (n: number) => (n >= 0 && n < 2 ** 26 ? Math.floor(n) : bail()),
    root: (n: number) => (n >= 0 ? Math.sqrt(n) : bail()),
    logarithm: (n: number) => (n > 0 ? Math.log(n) : bail()),
    compare: (left: number, right: number) => (left < right ? -1 : left > right ? 1 : left === right ? 0 : bail()),
    bitAnd: (left: number, right: number) => (high(left) & high(right)) * WORD + ((left & right) >>> 0),
    bitOr: (left: number, right: number) => (high(left) | high(right)) * WORD + ((left | right) >>> 0),
    bitXor: (left: number, right: number) => (high(left) ^ high(right)) * WORD + ((left ^ right) >>> 0),
    shiftLeft: (n: number, bits: number) => whole(unsigned(n) * scale(bits)),
    shiftRight: (n: number, bits: number) => Math.floor(unsigned(n) / scale(bits)) + 0,
  };
}
