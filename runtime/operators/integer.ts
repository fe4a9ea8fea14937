// The operators under `use integer`.
import { die } from '../core/errors';
import { NOT_OVERLOADED, overloadUnary } from '../core/overload';
import { isStr, toNumeric } from '../values/convert';
import { fromBigInt, toSigned64 } from '../values/numbers';
import type { Numeric, Value } from '../values/types';
import { negateWord } from './arithmetic';
import { OPERATOR_NAMES } from './names';
import { applyNumeric } from './numeric-operator';

type Operator = (left: Value, right: Value, assigning?: boolean) => Value;

export const wrapSigned = (integer: bigint): Numeric => fromBigInt(BigInt.asIntN(64, integer));

/** `small` may give NaN, or anything of 10^15 or more, to leave the work to `large`. */
function integerOperator(symbol: string, small: (left: number, right: number) => number, large: (left: bigint, right: bigint) => bigint): Operator {
  const apply = (left: Numeric, right: Numeric): Numeric => {
    if (typeof left === 'number' && typeof right === 'number' && Math.abs(left) < 1e15 && Math.abs(right) < 1e15) {
      const result = small(Math.trunc(left), Math.trunc(right));
      if (Math.abs(result) < 1e15) return result + 0;
    }
    return wrapSigned(large(toSigned64(left), toSigned64(right)));
  };
  return (left, right, assigning) =>
    typeof left === 'number' && typeof right === 'number' ? apply(left, right) : applyNumeric(symbol, apply, left, right, assigning, `integer ${OPERATOR_NAMES[symbol]}`);
}

export const integerAdd = integerOperator('+', (left, right) => left + right, (left, right) => left + right);
export const integerSubtract = integerOperator('-', (left, right) => left - right, (left, right) => left - right);
export const integerMultiply = integerOperator('*', (left, right) => left * right, (left, right) => left * right);
export const integerDivide = integerOperator('/', (left, right) => Math.trunc(left / right), (left, right) => (right === 0n ? die('Illegal division by zero') : left / right));
export const integerModulo = integerOperator('%', (left, right) => left % right, (left, right) => (right === 0n ? die('Illegal modulus zero') : left % right));

export function integerNegate(operand: Value): Value {
  const result = overloadUnary('neg', operand);
  if (result !== NOT_OVERLOADED) return result;
  return (isStr(operand) ? negateWord(operand) : undefined) ?? wrapSigned(-toSigned64(toNumeric(operand, 'integer negation (-)')));
}

/** An operand of a comparison: a number is cut to an integer, and anything else is left for the operator. */
export function integerOperand(operand: Value): Value {
  if (typeof operand === 'number' && Math.abs(operand) < 1e15) return Math.trunc(operand);
  return operand === undefined || typeof operand === 'object' ? operand : fromBigInt(toSigned64(toNumeric(operand)));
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
