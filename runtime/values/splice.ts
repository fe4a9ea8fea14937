import { die } from '../core/errors';
import { warnIf } from '../core/warnings';
import { type PerlArray, takeValue } from './array';
import { toInteger } from './convert';
import { retain, retainAll } from './lifetime';
import type { Slot, Value } from './types';

/** Above this many, replacements cannot be spread into the arguments of a JavaScript call. */
const MAX_SPREAD = 10_000;
/** V8 moves this many elements for next to nothing. */
const SHORT_TAIL = 64;
/** V8 moves this many elements in the time that a loop takes for one. */
const NATIVE_SPEED = 12;

function takeValues(removed: Slot[]): Value[] {
  for (let index = 0; index < removed.length; index++) removed[index] = takeValue(removed[index]);
  return removed as Value[];
}

/** Moves the elements before the gap, of which there are far fewer than after it. */
function spliceNearStart(array: PerlArray, offset: number, length: number, replacements: Slot[]): Slot[] {
  const growth = replacements.length - length;
  array.ensureHeadroom(growth);
  const { items, head } = array;
  const removed = items.slice(head + offset, head + offset + length);
  const newHead = head - growth;
  if (growth > 0) for (let index = 0; index < offset; index++) items[newHead + index] = items[head + index];
  else if (growth < 0) for (let index = offset - 1; index >= 0; index--) items[newHead + index] = items[head + index];
  for (let index = 0; index < replacements.length; index++) items[newHead + offset + index] = replacements[index];
  for (let unused = head; unused < newHead; unused++) items[unused] = undefined;
  array.moveHead(newHead);
  return removed;
}

/** `splice`, given its offset, length and replacements. Returns what it removed. */
export function spliceArray(array: PerlArray, operands: Value[]): Value[] {
  if (array.magic !== undefined) return array.magic.splice(operands);
  const size = array.size();
  const asked = operands.length > 0 ? toInteger(operands[0], 'splice') : 0;
  let offset = asked < 0 ? asked + size : asked;
  if (offset < 0) die(`Modification of non-creatable array value attempted, subscript ${asked}`);
  if (offset > size) {
    if (operands.length > 1) warnIf('misc', 'splice() offset past end of array');
    offset = size;
  }
  const askedLength = operands[1] === undefined ? size : toInteger(operands[1], 'splice');
  const length = Math.max(0, askedLength < 0 ? size - offset + askedLength : Math.min(askedLength, size - offset));
  if (offset === 0 && operands.length <= 2) {
    const shifted = new Array<Value>(length);
    for (let index = 0; index < length; index++) shifted[index] = array.shift();
    return shifted;
  }
  const start = array.head + offset;
  if (length === 1 && operands.length === 3) {
    const removed = array.items[start];
    array.items[start] = retain(operands[2]);
    return [takeValue(removed)];
  }
  const replacements = retainAll(operands.slice(2));
  if (size - offset - length > NATIVE_SPEED * offset + SHORT_TAIL) return takeValues(spliceNearStart(array, offset, length, replacements));
  if (replacements.length <= MAX_SPREAD) return takeValues(array.items.splice(start, length, ...replacements));
  const removed = array.items.slice(start, start + length);
  array.items = array.items.slice(0, start).concat(replacements, array.items.slice(start + length));
  return takeValues(removed);
}
