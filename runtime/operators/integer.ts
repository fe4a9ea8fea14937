// The operators under `use integer`.
import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadUnary } from '../core/overload';
import { isStr, toNumeric } from '../values/convert';
import { toSigned64, widen, wrapSigned } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { negateWord } from './arithmetic';
import { applyNumeric } from './numeric-operator';

type Operator = (left: Value, right: Value, assigning?: boolean) => Value;

/** Whether a value is a number that integer arithmetic can use as it is. */
const isSmallInteger = (value: Value): value is number => typeof value === 'number' && value < 1e15 && value > -1e15 && Math.trunc(value) === value;
const isInteger = (value: Value): value is Numeric => typeof value === 'bigint' || isSmallInteger(value);
const toInteger64 = (numeric: Numeric): Numeric => wrapSigned(toSigned64(numeric));

/** Makes integers of any operands, and applies `operator` again. */
function onAnything(symbol: string, operator: Operator, left: Value, right: Value, assigning: boolean | undefined): Value {
  return applyNumeric(symbol, (first, second) => operator(toInteger64(first), toInteger64(second)), left, right, assigning, INTEGER_NAMES[symbol]);
}

const INTEGER_NAMES: Record<string, string> = {
  '+': 'integer addition (+)', '-': 'integer subtraction (-)', '*': 'integer multiplication (*)', '/': 'integer division (/)', '%': 'integer modulus (%)',
};

// Each is written out, and wraps with `asIntN`, so that V8 compiles it to 64-bit machine arithmetic.

export function integerAdd(left: Value, right: Value, assigning?: boolean): Value {
  if (isSmallInteger(left) && isSmallInteger(right) && Math.abs(left + right) < 1e15) return left + right;
  return isInteger(left) && isInteger(right) ? wrapSigned(BigInt.asIntN(64, widen(left) + widen(right))) : onAnything('+', integerAdd, left, right, assigning);
}

export function integerSubtract(left: Value, right: Value, assigning?: boolean): Value {
  if (isSmallInteger(left) && isSmallInteger(right) && Math.abs(left - right) < 1e15) return left - right;
  return isInteger(left) && isInteger(right) ? wrapSigned(BigInt.asIntN(64, widen(left) - widen(right))) : onAnything('-', integerSubtract, left, right, assigning);
}

export function integerMultiply(left: Value, right: Value, assigning?: boolean): Value {
  if (isSmallInteger(left) && isSmallInteger(right) && Math.abs(left * right) < 1e15) return left * right + 0;
  return isInteger(left) && isInteger(right) ? wrapSigned(BigInt.asIntN(64, widen(left) * widen(right))) : onAnything('*', integerMultiply, left, right, assigning);
}

export function integerDivide(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('/', integerDivide, left, right, assigning);
  if (right === 0) die('Illegal division by zero');
  return typeof left === 'number' && typeof right === 'number' ? Math.trunc(left / right) + 0 : wrapSigned(BigInt.asIntN(64, widen(left)) / BigInt.asIntN(64, widen(right)));
}

export function integerModulo(left: Value, right: Value, assigning?: boolean): Value {
  if (!isInteger(left) || !isInteger(right)) return onAnything('%', integerModulo, left, right, assigning);
  if (right === 0) die('Illegal modulus zero');
  return typeof left === 'number' && typeof right === 'number' ? left - Math.trunc(left / right) * right : wrapSigned(BigInt.asIntN(64, widen(left)) % BigInt.asIntN(64, widen(right)));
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

function shiftSigned(value: Numeric, count: number): Numeric {
  return wrapSigned(toSigned64(value) << BigInt(Math.max(-64, Math.min(64, Math.trunc(count) || 0))));
}

export const integerShiftLeft: Operator = (left, right, assigning) => applyNumeric('<<', (value, count) => shiftSigned(value, Number(count)), left, right, assigning);
export const integerShiftRight: Operator = (left, right, assigning) => applyNumeric('>>', (value, count) => shiftSigned(value, -Number(count)), left, right, assigning);
