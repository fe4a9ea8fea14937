import { die } from '../core/errors';
import { toText } from '../values/convert';
import type { Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';

/** An argument that must be a string of bytes. */
export function byteArgument(value: Value, operation = 'subroutine entry'): string {
  const text = toText(value, operation);
  return typeof value === 'string' || fitsInBytes(text) ? text : die(`Wide character in ${operation}`);
}
