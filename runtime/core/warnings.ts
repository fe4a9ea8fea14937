import type { PerlArray } from '../values/array';
import type { PerlHash } from '../values/hash';
import { codePointsOf } from '../values/code-points';
import { toText } from '../values/convert';
import { isReference } from '../values/references';
import type { Scalar } from '../values/scalar';
import type { Slot, Str, Value } from '../values/types';
import { textOf } from '../values/wide-string';
import { die, warn } from './errors';
import { interpreter } from './interpreter';
import { currentHints } from './sites';
import { enablesCategory, makesCategoryFatal } from './warning-categories';

export function isWarningEnabled(category: string, byDefault = false): boolean {
  if (interpreter.forcedWarnings !== undefined) return interpreter.forcedWarnings;
  const bits = currentHints().warnings;
  return bits === undefined ? byDefault || interpreter.warnGlobally : enablesCategory(bits, category);
}

function report(category: string, message: string): void {
  const bits = currentHints().warnings;
  if (bits !== undefined && makesCategoryFatal(bits, category)) die(message);
  warn(message);
}

/** Warns if the running statement has the category enabled. */
export function warnIf(category: string, message: string): void {
  if (isWarningEnabled(category)) report(category, message);
}

/** Warns unless the running statement has the category disabled. */
export function warnByDefault(category: string, message: string): void {
  if (isWarningEnabled(category, true)) report(category, message);
}

// Under `use warnings` an operand compiles to `$x ?? unset("$x")`, which leaves its name here for the operator.
let unsetNames: string[] = [];
let unsetSite = 0;
const MAX_UNSET_NAMES = 64;

export function unset(name: string): undefined {
  if (unsetSite !== interpreter.site || unsetNames.length > MAX_UNSET_NAMES) unsetNames = [];
  unsetSite = interpreter.site;
  unsetNames.push(name);
  return undefined;
}

export function namedSlot(slot: Slot, name: string): Slot {
  return typeof slot === 'string' || (slot as Scalar | undefined)?.value !== undefined ? slot : namedIfUnset(slot, name);
}

function namedIfUnset(slot: Slot, name: string): Slot {
  if (slot === undefined || (typeof slot === 'object' && slot.kind === 'cell' && slot.value === undefined && slot.magic === undefined)) unset(name);
  return slot;
}

/** `unset` for each undefined value of an array. */
export function namedItems(values: Value[], name: string): Value[] {
  for (let index = 0, named = 0; index < values.length && named < MAX_UNSET_NAMES; index++) {
    if (values[index] !== undefined) continue;
    unset(`${name}[${index}]`);
    named++;
  }
  return values;
}

/** `unset` for an element, named as `$name[1]` or `$name{"key"}`. */
export function unsetElement(name: string, bracket: '[' | '{', key: Value): undefined {
  if (isReference(key)) return undefined;
  const text = toText(key);
  return unset(bracket === '[' ? `${name}[${text || 0}]` : `${name}{"${escapeForMessage(text.slice(0, 32))}"${text.length > 32 ? '...' : ''}}`);
}

/** Where an operator has several operands that could be the culprit, perl names an element only if it exists. */
export function unsetIfPresent(container: PerlArray | PerlHash, key: Value, name: string): undefined {
  const exists = container.magic === undefined && !isReference(key) && container.has(key as number);
  return exists ? unsetElement(name, container.referenceType === 'ARRAY' ? '[' : '{', key) : unset('');
}

/** Drops the names that an operator was given but, being overloaded, did not report. */
export function forgetUnsetNames(): void {
  if (unsetNames.length > 0) unsetNames = [];
}

/** Numeric operators look at their right operand first. */
export function reverseUnsetNames(): void {
  unsetNames.reverse();
}

export function warnUninitialized(operation: string): void {
  const name = unsetSite === interpreter.site ? unsetNames.shift() : undefined;
  if (!isWarningEnabled('uninitialized')) return;
  const [names, site] = [unsetNames, unsetSite];
  unsetNames = [];
  report('uninitialized', `Use of uninitialized value${name ? ` ${name}` : ''} in ${operation}`);
  [unsetNames, unsetSite] = [names, site];
}

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\f': '\\f', '\\': '\\\\', '\0': '\\0' };

/** Text with its unprintable characters escaped, as perl quotes it in a message. */
export function escapeForMessage(text: string): string {
  return text.replace(/[^ -~]|["\\]/gu, (character) => {
    const [point] = codePointsOf(character);
    return ESCAPES[character] ?? (character === '"' ? '\\"' : point > 0xff ? `\\x{${point.toString(16)}}` : `\\${point.toString(8)}`);
  });
}

function showByte(byte: number): string {
  if (byte > 0x7f) return `M-${showByte(byte & 0x7f)}`;
  const character = String.fromCharCode(byte);
  return (byte === 9 ? undefined : ESCAPES[character]) ?? (byte < 32 || byte === 127 ? `^${String.fromCharCode(byte ^ 64)}` : character);
}

export function warnNotNumeric(str: Str, operation: string | undefined): void {
  if (!isWarningEnabled('numeric')) return;
  const points = codePointsOf(textOf(str).slice(0, 80));
  let shown = '';
  while (points.length > 0 && shown.length < 32) {
    const point = points.shift() ?? 0;
    shown += typeof str !== 'string' && point > 0x7f ? `\\x{${point.toString(16)}}` : showByte(point);
  }
  report('numeric', `Argument "${shown}${points.length > 0 ? '...' : ''}" isn't numeric${operation === undefined ? '' : ` in ${operation}`}`);
}
