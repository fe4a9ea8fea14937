import { die } from '../../core/errors';
import { callForFloat, callForInteger } from '../../host/posix';
import { toInteger, toNumber, toNumeric } from '../../values/convert';
import { fromBigInt, fromWholeNumber, toUnsigned64 } from '../../values/numbers';
import type { Result, Value } from '../../values/types';
import type { FunctionTable } from '../checked-functions';
import { words } from '../module-definition';

const SMALLEST_NORMAL = 2 ** -1022;
const [FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL, FP_NORMAL] = [0, 1, 2, 3, 4];
/** FLT_ROUNDS for FE_TONEAREST, FE_DOWNWARD, FE_UPWARD and FE_TOWARDZERO. */
const ROUNDING_STYLES = [1, 3, 2, 0];
const QUIET_BIT = 1n << 51n;
const NAN_BITS = 0x7ffn << 52n;

const float = (value: Value): number => toNumber(value, 'subroutine entry');
const isNegative = (x: number): boolean => x < 0 || Object.is(x, -0);
const round = (x: number): number => (isNegative(x) ? -Math.round(-x) : Math.round(x));
const bitsOf = (x: number): bigint => new BigUint64Array(Float64Array.of(x).buffer)[0];
const fromBits = (bits: bigint): number => new Float64Array(BigUint64Array.of(bits).buffer)[0];

function classify(x: number): number {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? FP_NAN : FP_INFINITE;
  return x === 0 ? FP_ZERO : Math.abs(x) < SMALLEST_NORMAL ? FP_SUBNORMAL : FP_NORMAL;
}

function exponentOf(x: number): number {
  return Math.abs(x) < SMALLEST_NORMAL ? exponentOf(x * 2 ** 64) - 64 : Number((bitsOf(x) >> 52n) & 0x7ffn) - 1023;
}

/** In steps, so that no power of two overflows on the way. */
function scale(x: number, exponent: number): number {
  const step = Math.trunc(Math.max(Math.min(exponent, 2200), -2200) / 3);
  return x * 2 ** step * 2 ** step * 2 ** (Math.max(Math.min(exponent, 2200), -2200) - 2 * step);
}

function remainderAndQuotient(x: number, y: number): Result {
  const remainder = callForFloat('remainder', 'dd', [x, y]);
  return [remainder, Math.round((x - remainder) / y) % 8 || 0];
}

const UNARY: Record<string, (x: number) => Result> = {
  floor: Math.floor, ceil: Math.ceil, trunc: Math.trunc, round, fabs: Math.abs, acos: Math.acos, asin: Math.asin, atan: Math.atan,
  acosh: Math.acosh, asinh: Math.asinh, atanh: Math.atanh, cosh: Math.cosh, sinh: Math.sinh, tanh: Math.tanh, tan: Math.tan,
  cbrt: Math.cbrt, expm1: Math.expm1, log10: Math.log10, log1p: Math.log1p, log2: Math.log2,
  exp2: (x) => 2 ** x,
  lround: (x) => fromWholeNumber(round(x) + 0),
  lrint: (x) => fromWholeNumber(callForFloat('rint', 'd', [x]) + 0),
  logb: (x) => (x === 0 ? -Infinity : Number.isFinite(x) ? exponentOf(x) : Math.abs(x)),
  ilogb: (x) => (x === 0 || Number.isNaN(x) ? -(2 ** 31) : Number.isFinite(x) ? exponentOf(x) : 2 ** 31 - 1),
  frexp: (x) => (x === 0 || !Number.isFinite(x) ? [x, 0] : [scale(x, -1 - exponentOf(x)), exponentOf(x) + 1]),
  modf: (x) => [Math.abs(x) === Infinity ? 0 : x % 1, Math.trunc(x)],
  fpclassify: classify,
  isfinite: (x) => Number(Number.isFinite(x)),
  isinf: (x) => Number(Math.abs(x) === Infinity),
  isnan: (x) => Number(Number.isNaN(x)),
  isnormal: (x) => Number(classify(x) === FP_NORMAL),
  signbit: (x) => Number(isNegative(x)),
  getpayload: (x) => fromBigInt(bitsOf(x) & (QUIET_BIT - 1n)),
  issignaling: (x) => Number(Number.isNaN(x) && (bitsOf(x) & QUIET_BIT) === 0n),
};

const BINARY: Record<string, (x: number, y: number) => Result> = {
  fmod: (x, y) => x % y,
  pow: (x, y) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y),
  ldexp: (x, y) => scale(x, Math.trunc(y)),
  scalbn: (x, y) => scale(x, Math.trunc(y)),
  copysign: (x, y) => (isNegative(y) ? -Math.abs(x) : Math.abs(x)),
  fdim: (x, y) => (x <= y ? 0 : x - y),
  fmax: (x, y) => (Number.isNaN(x) || y > x ? y : x),
  fmin: (x, y) => (Number.isNaN(x) || y < x ? y : x),
  hypot: Math.hypot,
  remquo: remainderAndQuotient,
  nexttoward: (x, y) => callForFloat('nextafter', 'dd', [x, y]),
  isgreater: (x, y) => Number(x > y),
  isgreaterequal: (x, y) => Number(x >= y),
  isless: (x, y) => Number(x < y),
  islessequal: (x, y) => Number(x <= y),
  islessgreater: (x, y) => Number(x < y || x > y),
  isunordered: (x, y) => Number(Number.isNaN(x) || Number.isNaN(y)),
};

/** The functions that JavaScript lacks, by the types of their parameters. */
const IN_C_LIBRARY = { d: 'erf erfc j0 j1 y0 y1 lgamma tgamma rint nearbyint', dd: 'nextafter remainder', id: 'jn yn', ddd: 'fma' };

export function notANumber(payload: Value, isQuiet: boolean): number {
  const bits = toUnsigned64(toNumeric(payload));
  return bits >= QUIET_BIT ? die('NaN payload overflowed 51 bits') : fromBits(NAN_BITS | (isQuiet ? QUIET_BIT : 0n) | bits);
}

export function mathFunctions(): FunctionTable {
  const table: FunctionTable = {
    'nan(payload = 0)': (payload) => notANumber(payload, true),
    'FLT_ROUNDS()': () => ROUNDING_STYLES[callForInteger('fegetround') >> 10],
    'fegetround()': () => callForInteger('fegetround'),
    'fesetround(x)': (mode) => callForInteger('fesetround', toInteger(mode)),
  };
  for (const [name, compute] of Object.entries(UNARY)) table[`${name}(x)`] = (x) => compute(float(x));
  for (const [name, compute] of Object.entries(BINARY)) table[`${name}(x, y)`] = (x, y) => compute(float(x), float(y));
  for (const [types, names] of Object.entries(IN_C_LIBRARY)) {
    const parameters = ['x', 'y', 'z'].slice(0, types.length).join(', ');
    for (const name of words(names)) table[`${name}(${parameters})`] = (...values) => callForFloat(name, types, values.map(float));
  }
  return table;
}
