// The operators under `use integer`.
import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadUnary } from '../core/overload';
import { isStr, keepWholeDigits, toNumeric } from '../values/convert';
import { fromHalves, fromHalvesSigned, highOf, highOfProduct, lowOf, lowOfProduct, lowWordOf, nearestOf, widen, wideQuotient, wideRemainder, wrapSigned } from '../values/int64';
import { toSigned64 } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { negateWord } from './arithmetic';
import { applyNumeric } from './numeric-operator';

type Operator = (left: Value, right: Value, assigning?: boolean) => Value;

/** Whether a value is a number that integer arithmetic can use as it is. */
const isSmallInteger = (value: Value): value is number => typeof value === 'number' && value < 1e15 && value > -1e15 && Math.trunc(value) === value;
const isInteger = (value: Value): value is Numeric => typeof value === 'bigint' || isSmallInteger(value);
const toInteger64 = (numeric: Numeric): Numeric => (typeof numeric === 'number' && Math.abs(numeric) < 1e15 ? Math.trunc(numeric) + 0 : wrapSigned(toSigned64(numeric)));

/** Makes integers of any operands, and applies `operator` again. */
function onAnything(symbol: string, operator: Operator, left: Value, right: Value, assigning: boolean | undefined): Value {
  if (typeof left !== 'object' && typeof right !== 'object' && left !== undefined && right !== undefined) {
    const second = toInteger64(keepWholeDigits(right, toNumeric(right, INTEGER_NAMES[symbol])));
    return operator(toInteger64(keepWholeDigits(left, toNumeric(left, INTEGER_NAMES[symbol]))), second);
  }
  return applyNumeric(symbol, (first, second) => operator(toInteger64(first), toInteger64(second)), left, right, assigning, INTEGER_NAMES[symbol]);
}

const INTEGER_NAMES: Record<string, string> = {
  '+': 'integer addition (+)', '-': 'integer subtraction (-)', '*': 'integer multiplication (*)', '/': 'integer division (/)', '%': 'integer modulus (%)',
};

export function integerAdd(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('+', integerAdd, left, right, assigning);
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left + right) < 1e15) return left + right;
  return fromHalvesSigned(highOf(left) + highOf(right), lowOf(left) + lowOf(right));
}

export function integerSubtract(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('-', integerSubtract, left, right, assigning);
  if (typeof left === 'number' && typeof right === 'number' && Math.abs(left - right) < 1e15) return left - right;
  return fromHalvesSigned(highOf(left) - highOf(right), lowOf(left) - lowOf(right));
}

export function integerMultiply(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('*', integerMultiply, left, right, assigning);
  if (typeof left !== 'number' || typeof right !== 'number' || Math.abs(left * right) >= 2 ** 64) return wrapSigned(widen(left) * widen(right));
  return Math.abs(left * right) < 1e15 ? left * right + 0 : fromHalvesSigned(highOfProduct(left, right), lowOfProduct(left, right));
}

/** Whether `wideQuotient` and `wideRemainder` give what truncating division does. */
const dividesByHalves = (left: bigint, right: number): boolean => right >= 2 ** 15 && highOf(left) >>> 31 === 0;

export function integerDivide(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('/', integerDivide, left, right, assigning);
  if (right === 0) die('Illegal division by zero');
  if (typeof right === 'number' && (typeof left === 'number' || dividesByHalves(left, right))) return typeof left === 'number' ? Math.trunc(left / right) + 0 : wideQuotient(nearestOf(left), lowWordOf(left), right);
  return wrapSigned(toSigned64(left) / toSigned64(right));
}

export function integerModulo(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('%', integerModulo, left, right, assigning);
  if (right === 0) die('Illegal modulus zero');
  if (typeof right === 'number' && (typeof left === 'number' || dividesByHalves(left, right))) return typeof left === 'number' ? left - Math.trunc(left / right) * right : wideRemainder(nearestOf(left), lowWordOf(left), right);
  return wrapSigned(toSigned64(left) % toSigned64(right));
}

export function integerNegate(operand: Value): Value {
  const result = overloadUnary('neg', operand);
  if (result !== NOT_OVERLOADED) return result;
  return (isStr(operand) ? negateWord(operand) : undefined) ?? wrapSigned(-toSigned64(toNumeric(operand, 'integer negation (-)')));
}

/** An operand of a comparison: a number is cut to an integer, and anything else is left for the operator. */
export function integerOperand(operand: Value): Value {
  if (typeof operand === 'number' && Math.abs(operand) < 1e15) return Math.trunc(operand);
  return operand === undefined || typeof operand === 'object' ? operand : toInteger64(toNumeric(operand));
}

/** The result of a bitwise operator, read as signed. */
export function integerResult(result: Value): Value {
  return typeof result === 'bigint' ? wrapSigned(result) : result;
}

/** To the left, or if `count` is negative to the right, keeping the sign. */
function shiftSigned(value: Numeric, count: number): Numeric {
  const whole = toInteger64(value);
  const [high, low, places] = [highOf(whole) | 0, lowOf(whole), Math.abs(Math.trunc(count)) || 0];
  if (places === 0) return whole;
  if (count > 0) return places >= 64 ? 0 : places >= 32 ? fromHalves(low << places, 0) : fromHalves((high << places) | (low >>> -places), (low << places) >>> 0);
  return places >= 32 ? high >> Math.min(places - 32, 31) : fromHalves(high >> places, ((low >>> places) | (high << -places)) >>> 0);
}

export const integerShiftLeft: Operator = (left, right, assigning) => applyNumeric('<<', (value, count) => shiftSigned(value, Number(count)), left, right, assigning);
export const integerShiftRight: Operator = (left, right, assigning) => applyNumeric('>>', (value, count) => shiftSigned(value, -Number(count)), left, right, assigning);
