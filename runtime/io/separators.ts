// `$/`, `$,` and `$\`, and chomp.
import { die } from '../core/errors';
import { toInteger, toStr, toText } from '../values/convert';
import { isReference, referentOf } from '../values/references';
import { type Scalar, ScalarRef } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { textOf, withFlagOf } from '../values/wide-string';

export const separators: Record<'input' | 'field' | 'output', Value> = { input: '\n', field: undefined, output: undefined };

export function checkInputSeparator(value: Value): void {
  if (!isReference(value)) return;
  const type = referentOf(value).referenceType;
  if (!(value instanceof ScalarRef) || type === 'REF' || type === 'REGEXP' || type === 'GLOB') {
    die(`Setting $/ to a${/^[AO]/.test(type) ? 'n' : ''} ${type} reference is forbidden`);
  }
  const size = toInteger(value.target.get());
  if (size <= 0) die(`Setting $/ to a reference to ${size < 0 ? 'a negative integer' : 'zero'} is forbidden`);
}

/** How many units of `text` chomp removes. */
function chompLength(text: string): number {
  const separator = separators.input;
  if (separator === '\n') return text.charCodeAt(text.length - 1) === 10 ? 1 : 0;
  if (separator === undefined || separator instanceof ScalarRef) return 0;
  const ending = toText(separator);
  if (ending !== '') return text.endsWith(ending) ? ending.length : 0;
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.length - end;
}

function shorten(str: Str, units: number): Str {
  return typeof str === 'string' ? str.slice(0, -units) : withFlagOf(str, str.text.slice(0, -units));
}

let chomped = 0;

/** How many characters the last `chompValue` removed. */
export const lastChomped = (): number => chomped;

export function chompValue(value: Value): Value {
  const str = toStr(value, 'chomp');
  const units = chompLength(textOf(str));
  chomped = units <= 1 ? units : [...textOf(str).slice(-units)].length;
  return units === 0 ? value : shorten(str, units);
}

/** Gives the number of characters removed. */
export function chompCell(cell: Scalar): number {
  const value = chompValue(cell.get());
  const count = chomped;
  if (count > 0) cell.set(value);
  return count;
}
