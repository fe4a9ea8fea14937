// What the bindings of C libraries share: counting arguments, and turning values into C's and back.
import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import type { ForeignResult } from '../../host/foreign';
import { toNumber, toNumeric } from '../../values/convert';
import { fromBigInt, fromWholeNumber, toSigned64, toUnsigned64 } from '../../values/numbers';
import type { Result, Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';

const OPERATION = 'subroutine entry';

/** Defines a function that checks its argument count against `usage`, such as `path, mode = 0777`. */
export function defineCounted(fullName: string, usage: string, implementation: (...values: Value[]) => Result): void {
  const names = usage === '' ? [] : usage.split(', ');
  const required = names.filter((name) => !name.includes('=')).length;
  defineFunction(fullName, (...values) =>
    values.length < required || values.length > names.length ? die(`Usage: ${fullName}(${usage})`) : implementation(...values),
  );
}

/** A value as the argument that a code of a signature stands for. */
export function toForeign(code: string, value: Value): number | bigint | string {
  if (code === 'p') return byteArgument(value);
  if (code === 'd' || code === 'f') return toNumber(value, OPERATION);
  const numeric = toNumeric(value, OPERATION);
  if (code === 'i') return Number(BigInt.asIntN(32, toSigned64(numeric)));
  if (code === 'u') return Number(BigInt.asUintN(32, toUnsigned64(numeric)));
  return code === 'l' ? toSigned64(numeric) : toUnsigned64(numeric);
}

export function fromForeign(code: string, result: ForeignResult): Value {
  if (typeof result === 'bigint') return fromBigInt(result);
  return typeof result === 'number' && code !== 'd' && code !== 'f' ? fromWholeNumber(result) : result;
}
