// Arrays for lists that may hold only floats. V8 keeps such a literal unboxed, which makes changing it in place twice as
// fast, but converts it, slowly, as soon as it reaches an optimized helper that has seen other arrays.
import type { Slot } from './types';

const NO_ITEMS: readonly Slot[] = [];

/** A program that makes more stored lists than this is likely to drop them soon. */
let unboxedListsLeft = 200_000;

/** An array that V8 lets hold any value, and so never converts. */
export function listOf(...items: Slot[]): Slot[] {
  return items;
}

/** The items of a new array or record. The first ones that a program makes are unboxed. */
export function storedListOf(...items: Slot[]): Slot[] {
  return unboxedListsLeft > 0 ? unboxed(items) : items;
}

function unboxed(items: Slot[]): Slot[] {
  unboxedListsLeft--;
  for (let index = 0; index < items.length; index++) if (typeof items[index] !== 'number') return items;
  // A slice, unlike a literal, does not start as whatever the earlier arrays from this line became.
  const numbers = NO_ITEMS.slice();
  numbers.push(...items);
  // Pushing leaves spare room, which a copy drops.
  return numbers.slice();
}
