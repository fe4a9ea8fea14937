import { die, unsupported } from '../core/errors';
import { beforeGrowth, checkListLength, MAX_LIST_LENGTH } from '../core/limits';
import { globNamed } from '../core/symbols';
import { isNumeric, looksLikeNumber, toInteger, toNumeric, toStr } from '../values/convert';
import { fromBigInt, MAX_SIGNED, MIN_SIGNED, parseNumber, toSigned64 } from '../values/numbers';
import { isReference } from '../values/references';
import { DualValue } from '../values/special';
import type { Value } from '../values/types';
import { textOf, withFlagOf } from '../values/wide-string';
import { isIncrementable, nextString } from './arithmetic';

const OPERATION = 'range (or flop)';

function isNumericRange(first: Value, last: Value): boolean {
  const isNumber = (value: Value): boolean => isNumeric(value) || typeof value === 'boolean' || value instanceof DualValue || isReference(value);
  if (isNumber(first) || isNumber(last)) return true;
  if (first === undefined) return last !== undefined && looksLikeNumber(last);
  return looksLikeNumber(first) && !/^0./.test(textOf(toStr(first))) && (last === undefined || looksLikeNumber(last));
}

function exactEnd(value: Value, operation: string): bigint {
  const numeric = toNumeric(value, operation);
  if (!(numeric >= MIN_SIGNED && numeric <= MAX_SIGNED)) die('Range iterator outside integer range');
  return toSigned64(numeric);
}

function stringRange(first: Value, last: Value): Value[] {
  const start = toStr(first, OPERATION);
  const end = toStr(last, OPERATION);
  const values: Value[] = [];
  if (start.length <= end.length && !isIncrementable(textOf(start))) return [start];
  for (let text = textOf(start); text.length <= end.length; text = nextString(text)) {
    beforeGrowth(values.length, 1);
    values.push(withFlagOf(start, text));
    if (text === textOf(end)) break;
  }
  return values;
}

/** `FIRST .. LAST` as a list. */
export function range(first: Value, last: Value): Value[] {
  if (typeof first === 'number' && typeof last === 'number' && (first | 0) === first && (last | 0) === last && last - first < MAX_LIST_LENGTH) {
    const integers = new Array<Value>(Math.max(last - first + 1, 0));
    for (let index = 0; index < integers.length; index++) integers[index] = (first | 0) + index;
    return integers;
  }
  if (!isNumericRange(first, last)) return stringRange(first, last);
  const [start, end] = [first, last].map((value) => (typeof value === 'number' && Math.abs(value) < 1e15 ? Math.trunc(value) + 0 : fromBigInt(exactEnd(value, OPERATION))));
  checkListLength(Number(end) - Number(start) + 1);
  const values: Value[] = [];
  if (typeof start === 'number' && typeof end === 'number') for (let value = start; value <= end; value++) values.push(value);
  else for (let value = BigInt(start); value <= end; value++) values.push(fromBigInt(value));
  return values;
}

/** A loop that starts nearer to zero than this would run for years before its counter had to be a bigint. */
export const COUNTED_START_LIMIT = 1e14;

/** An end of a `foreach` over a range that is known to be numeric. */
export function rangeEnd(value: Value): number {
  return typeof value === 'number' && (value | 0) === value ? value | 0 : Number(exactEnd(value, 'foreach loop entry'));
}

/** The start of such a range, whose end is known to be small. */
export function rangeStart(value: Value): number {
  const start = rangeEnd(value);
  return start > -1e15 ? start : unsupported('a loop that counts from below -10^15 to a small number');
}

/** The items of a range that are large integers, made as they are asked for. */
export class LargeRange {
  constructor(
    private readonly first: bigint,
    readonly length: number,
  ) {}

  at(index: number): Value {
    return fromBigInt(this.first + BigInt(index));
  }
}

/** The items of a `foreach` over a range; undefined if the loop can count with a float instead. */
export function uncountedRange(first: Value, last: Value): Value[] | LargeRange | undefined {
  if (typeof first === 'number' && typeof last === 'number' && Math.abs(first) < COUNTED_START_LIMIT) return undefined;
  if (!isNumericRange(first, last)) return stringRange(first, last);
  if (first === undefined || (typeof first === 'string' && Math.abs(Number(parseNumber(first))) < COUNTED_START_LIMIT)) return undefined;
  const [start, end] = [first, last].map((value) => exactEnd(value, 'foreach loop entry'));
  return new LargeRange(start, Number(end - start) + 1);
}

/** The state of one `..` in scalar context. */
export class FlipFlop {
  /** How many times it has been true in a row. */
  count = 0;

  /** Its value while it is on; `ends` says that the right operand was true. */
  advance(ends: boolean): Value {
    const count = ++this.count;
    if (ends) this.count = 0;
    return ends ? `${count}E0` : count;
  }
}

/** A constant operand of a flip-flop. */
export function isInputLine(line: Value): boolean {
  return toInteger(globNamed('main::.').scalar.get(), 'range (or flip)') === toInteger(line, 'range (or flip)');
}
