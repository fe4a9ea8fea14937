// The drand48 generator, which perl uses everywhere, so that a seed gives the same sequence here.
import { warnByDefault } from '../core/warnings';
import { toNumber, toNumeric } from '../values/convert';
import { fromBigInt, MAX_UNSIGNED, toUnsigned64 } from '../values/numbers';
import type { Value } from '../values/types';

const HALF = 2 ** 24;
const MULTIPLIER_HIGH = 0x5de;
const MULTIPLIER_LOW = 0xece66d;
const INCREMENT = 11;

/** The 48 bits of state, in two halves. */
const state = { high: 0, low: 0, isSeeded: false };

export function seedRandom(seed?: Value): Value {
  const numeric = seed === undefined ? Math.floor(Math.random() * 2 ** 32) : toNumeric(seed, 'srand');
  const magnitude = numeric < 0 ? -numeric : numeric;
  if (magnitude > MAX_UNSIGNED) warnByDefault('overflow', 'Integer overflow in srand');
  const whole = toUnsigned64(magnitude);
  const bits = Number(whole & 0xffffffffn);
  state.high = bits >>> 8;
  state.low = ((bits & 0xff) << 16) | 0x330e;
  state.isSeeded = true;
  return whole === 0n ? '0 but true' : fromBigInt(whole);
}

export function randomFraction(): number {
  if (!state.isSeeded) seedRandom();
  const { high, low } = state;
  const product = low * MULTIPLIER_LOW + INCREMENT;
  const carry = Math.floor(product / HALF);
  state.low = (product - carry * HALF) | 0;
  state.high = (Math.imul(high, MULTIPLIER_LOW) + Math.imul(low, MULTIPLIER_HIGH) + carry) & (HALF - 1);
  return (state.high * HALF + state.low) / (HALF * HALF);
}

export function randomNumber(limit?: Value): number {
  const scale = arguments.length === 0 ? 1 : toNumber(limit, 'rand');
  return randomFraction() * (scale === 0 ? 1 : scale);
}
