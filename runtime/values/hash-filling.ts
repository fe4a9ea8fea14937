// Filling a hash from a list of keys and values.
import { numberText, toStr } from './convert';
import type { PerlHash } from './hash';
import { KeyTable } from './key-table';
import { retain } from './lifetime';
import { read } from './scalar';
import { EMPTY_SHAPE, MAX_SHARED_KEYS, Shape } from './shape';
import type { Slot, Value } from './types';

/** A long list may have few different keys. */
const MAX_PRESIZED = 2 ** 16 - 1;

/** Starts to fill an empty hash, for as long as the keys come in an order in which they have extended its shape before. Returns how far it got. */
function takeExpectedPairs(hash: PerlHash, list: readonly Value[], from: number): number {
  let shape = hash.shape;
  let end = from;
  for (let next; end + 1 < list.length && (next = shape.successorFor(list[end])) !== undefined; end += 2) shape = next;
  if (end === from) return from;
  const slots = new Array<Slot>((end - from) >> 1);
  for (let position = 0; position < slots.length; position++) slots[position] = retain(list[from + 2 * position + 1]);
  hash.shape = shape;
  hash.slots = slots;
  return end;
}

/** Starts to fill an empty hash from a long list, with a table that need not grow. Returns how far it got. */
export function takeManyPairs(hash: PerlHash, list: readonly Slot[], from: number): number {
  const room = Math.min((list.length - from) >> 1, MAX_PRESIZED);
  const table = new KeyTable([], Math.max(room, MAX_SHARED_KEYS / 4));
  const { slots } = hash;
  hash.shape = Shape.ownedWith(table);
  let index = from;
  for (; index + 1 < list.length && slots.length < room; index += 2) {
    const key = list[index];
    if (typeof key !== 'string' && typeof key !== 'number') break;
    const position = table.findOrAdd(typeof key === 'string' ? key : numberText(key));
    if (position === slots.length) slots[position] = retain(list[index + 1]);
    else hash.setAt(position, read(list[index + 1]));
  }
  return index;
}

export function setPairs(hash: PerlHash, list: readonly Value[], from: number, operation: string): void {
  let index = from;
  if (hash.shape === EMPTY_SHAPE && hash.magic === undefined) index = list.length - from > 2 * MAX_SHARED_KEYS ? takeManyPairs(hash, list, from) : takeExpectedPairs(hash, list, from);
  for (; index < list.length; index += 2) {
    hash.set(list[index] ?? toStr(undefined, operation), index + 1 < list.length ? list[index + 1] : undefined);
  }
}
