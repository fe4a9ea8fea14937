import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadBinary, overloadUnary } from '../core/overload';
import { preferInteger, staysFloat, toNumber, toNumeric } from '../values/convert';
import { fromBigInt, fromWholeNumber, INTEGER_LIMIT, isExactInteger } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { sprintf } from './sprintf/index';

function applySlowly(name: string, operand: Value, plain: (numeric: Numeric, operand: Value) => Value): Value {
  const overloaded = overloadUnary(name, operand);
  return overloaded === NOT_OVERLOADED ? plain(toNumeric(operand, name), operand) : overloaded;
}

function exactAbsolute(numeric: Numeric, operand: Value): Numeric {
  const preferred = preferInteger(operand, numeric);
  if (typeof preferred === 'bigint') return fromBigInt(preferred < 0n ? -preferred : preferred);
  return isExactInteger(preferred) && !staysFloat(operand) ? fromWholeNumber(Math.abs(preferred)) : Math.abs(preferred);
}

export function absolute(operand: Value): Value {
  return typeof operand === 'number' && Math.abs(operand) < INTEGER_LIMIT ? Math.abs(operand) : applySlowly('abs', operand, exactAbsolute);
}

const exactIntegerPart = (numeric: Numeric): Numeric => (typeof numeric === 'number' && numeric > -(2 ** 63) ? fromWholeNumber(Math.trunc(numeric) + 0) : numeric);

export function integerPart(operand: Value): Value {
  if (typeof operand === 'number' && operand < INTEGER_LIMIT && operand > -INTEGER_LIMIT) return Math.trunc(operand) + 0;
  return applySlowly('int', operand, exactIntegerPart);
}

function dieOutsideDomain(name: string, operand: Numeric): never {
  return die(`Can't take ${name} of ${sprintf('%g', [operand]) as string}`);
}

const checkedRoot = (numeric: Numeric): number => (numeric < 0 ? dieOutsideDomain('sqrt', numeric) : Math.sqrt(Number(numeric)));
const checkedLogarithm = (numeric: Numeric): number => (numeric <= 0 ? dieOutsideDomain('log', numeric) : Math.log(Number(numeric)));

export function squareRoot(operand: Value): Value {
  return typeof operand === 'number' && operand >= 0 ? Math.sqrt(operand) : applySlowly('sqrt', operand, checkedRoot);
}

export function logarithm(operand: Value): Value {
  return typeof operand === 'number' && operand > 0 ? Math.log(operand) : applySlowly('log', operand, checkedLogarithm);
}

export function sine(operand: Value): Value {
  return typeof operand === 'number' ? Math.sin(operand) : applySlowly('sin', operand, (numeric) => Math.sin(Number(numeric)));
}

export function cosine(operand: Value): Value {
  return typeof operand === 'number' ? Math.cos(operand) : applySlowly('cos', operand, (numeric) => Math.cos(Number(numeric)));
}

export function exponential(operand: Value): Value {
  return typeof operand === 'number' ? Math.exp(operand) : applySlowly('exp', operand, (numeric) => Math.exp(Number(numeric)));
}

export function arcTangent(y: Value, x: Value): Value {
  if (typeof y === 'number' && typeof x === 'number') return Math.atan2(y, x);
  const overloaded = overloadBinary('atan2', y, x);
  return overloaded === NOT_OVERLOADED ? Math.atan2(toNumber(y, 'atan2'), toNumber(x, 'atan2')) : overloaded;
}
