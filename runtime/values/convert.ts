// Conversions. `operation` is perl's name for the operator, as its warnings give it; without one, undef is silent.
import { convertOverloaded, isSuspended } from '../core/overload';
import { warnNotNumeric, warnUninitialized } from '../core/warnings';
import { SpecialValue } from './counted';
import { DualValue, NumifiedString } from './special';
import { formatNumber, fromBigInt, fromWholeNumber, isLargeFloat, lastParse, parseNumber, textLooksLikeNumber, toSigned64 } from './numbers';
import { addressOf, blessedStash, describeReference, isReference, referentOf } from './references';
import { ScalarRef } from './scalar';
import type { Numeric, Reference, Str, Value } from './types';
import { internalBytes } from './utf8';
import { fromText, textOf, type WideString } from './wide-string';

export function toStr(value: Value, operation?: string): Str {
  return typeof value === 'string' ? value : convertToStr(value, operation);
}

export function numberText(number: number): string {
  return (number | 0) === number ? `${number | 0}` : formatNumber(number);
}

function convertToStr(value: Exclude<Value, string>, operation: string | undefined): Str {
  if (typeof value === 'number') return numberText(value);
  if (typeof value === 'object') {
    if (value.kind === 'wide') return value;
    if (value.kind === 'special') return value.asStr();
    const converted = convertOverloaded(value, '""');
    return converted === value ? plainReferenceStr(value) : toStr(converted, operation);
  }
  if (typeof value === 'boolean') return value ? '1' : '';
  if (value !== undefined) return value.toString();
  if (operation !== undefined) warnUninitialized(operation);
  return '';
}

/** A reference as a string, without overloading. A regex object gives its pattern. */
function plainReferenceStr(reference: Reference): Str {
  const held = reference instanceof ScalarRef ? reference.target.value : undefined;
  if (held instanceof SpecialValue && held.holderType === 'REGEXP' && !isSuspended('""')) return held.asStr();
  return blessedStash(reference) === undefined ? describeReference(reference) : fromText(describeReference(reference));
}

/** The characters of a value, without its UTF8 flag. */
export function toText(value: Value, operation?: string): string {
  return typeof value === 'string' ? value : textOf(convertToStr(value, operation));
}

/** A value as the bytes that perl would hand to the system. */
export function toBytes(value: Value, operation?: string): string {
  return internalBytes(toStr(value, operation));
}

export function toNumeric(value: Value, operation?: string): Numeric {
  return typeof value === 'number' ? value : convertToNumeric(value, operation);
}

function convertToNumeric(value: Exclude<Value, number>, operation: string | undefined): Numeric {
  if (typeof value === 'string' || (typeof value === 'object' && value.kind === 'wide')) {
    const numeric = parseNumber(textOf(value));
    if (!lastParse.wasClean) warnNotNumeric(value, operation);
    return numeric;
  }
  if (typeof value === 'boolean') return value ? 1 : 0;
  if (typeof value === 'bigint') return value;
  if (value === undefined) {
    if (operation !== undefined) warnUninitialized(operation);
    return 0;
  }
  if (value instanceof SpecialValue) return value.asNumeric() ?? toNumeric(value.asStr(), operation);
  const converted = convertOverloaded(value, '0+');
  return converted === value ? addressOf(referentOf(value)) : toNumeric(converted, operation);
}

const WITH_FRACTION = /^\s*([+-]?\d+)\.\d*\s*$/;

/** Whether arithmetic takes a value as a float even when it is whole: so it does undef, `"3x"` and `"3.0"`. */
export function staysFloat(value: Value): boolean {
  return value === undefined || (isStr(value) && (!looksLikeNumber(value) || WITH_FRACTION.test(textOf(value))));
}

/** `numeric` is the number that `value` holds. A string such as `"1e18"` is an integer to arithmetic. */
export function preferInteger(value: Value, numeric: Numeric): Numeric {
  return isLargeFloat(numeric) && Number.isInteger(numeric) && isStr(value) && /e/i.test(textOf(value)) && !staysFloat(value) ? fromWholeNumber(Number(numeric)) : numeric;
}

/** The same for an operator that drops the fraction: the digits before a string's point are kept exactly. */
export function keepWholeDigits(value: Value, numeric: Numeric): Numeric {
  if (!isLargeFloat(numeric) || !isStr(value)) return numeric;
  // A string that merely overflows is a very large number, and not `Inf`.
  if (Math.abs(Number(numeric)) === Infinity && !/inf/i.test(textOf(value))) return Math.sign(Number(numeric)) * Number.MAX_VALUE;
  const digits = WITH_FRACTION.exec(textOf(value))?.[1];
  return digits === undefined ? numeric : fromBigInt(BigInt(digits));
}

/** A value as a float. */
export function toNumber(value: Value, operation?: string): number {
  return typeof value === 'number' ? value : Number(convertToNumeric(value, operation));
}

/** A value as a signed integer, for indices, counts and offsets. It is exact up to 2^53. */
export function toInteger(value: Value, operation?: string): number {
  return typeof value === 'number' && (value | 0) === value ? value | 0 : convertToInteger(value, operation);
}

function convertToInteger(value: Value, operation: string | undefined): number {
  const numeric = toNumeric(value, operation);
  return typeof numeric === 'number' && Math.abs(numeric) < 2 ** 53 ? Math.trunc(numeric) + 0 : Number(toSigned64(numeric));
}

export function isTrue(value: Value): boolean {
  if (value === undefined || value === false) return false;
  if (typeof value === 'number') return value !== 0;
  if (typeof value === 'string') return value.length === 1 ? value.charCodeAt(0) !== 48 : value.length > 1;
  return typeof value !== 'object' || objectIsTrue(value);
}

function objectIsTrue(value: WideString | SpecialValue | Reference): boolean {
  if (isReference(value)) {
    if (value.stash === undefined && value.kind !== 'scalarRef') return true;
    const converted = convertOverloaded(value, 'bool');
    return converted === value || isTrue(converted);
  }
  return isTrue(value.kind === 'wide' ? value.text : value.asStr());
}

/** Whether a value was made as a number, which decides between numeric and string bitwise operators. */
export function isNumeric(value: Value): value is Numeric {
  return typeof value === 'number' || typeof value === 'bigint';
}

export function isStr(value: Value): value is Str {
  return typeof value === 'string' || (typeof value === 'object' && value.kind === 'wide');
}

/** Whether a value that is not a reference can be used as a number without a warning. */
export function looksLikeNumber(value: Value): boolean {
  if (isStr(value)) return textLooksLikeNumber(textOf(value));
  if (value instanceof SpecialValue) return (value instanceof DualValue && !(value instanceof NumifiedString)) || textLooksLikeNumber(textOf(value.asStr()));
  return value !== undefined && typeof value !== 'object';
}
