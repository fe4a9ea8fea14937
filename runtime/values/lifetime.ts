// Reference counts decide when DESTROY runs and handles close. The garbage collector still owns memory, so a
// freed container keeps its contents: a wrong count can mistime a destructor but never lose data.
import { runDestructor } from '../core/destructors';
import { interpreter } from '../core/interpreter';
import type { Counted, Referent } from './counted';
import type { Slot } from './types';
import { clearWeakHolders } from './weak';

/** The count of a freed object: too far from zero to be freed again. */
export const FREED = -(2 ** 29);
/** How deep freeing recurses before the rest of a chain is queued. */
const MAX_FREE_DEPTH = 100;

const MAX_RENEWED_TEMPORARIES = 64;

let temporaries: (Counted | undefined)[] = [undefined];
const stack = { freeDepth: 0 };
const postponed: Counted[] = [];

export function retain<Held extends Slot>(slot: Held): Held {
  if (typeof slot === 'object') slot.count++;
  return slot;
}

export function release(slot: Slot): void {
  if (typeof slot === 'object' && --slot.count === 0) free(slot);
}

/** Releases several variables for the price of one call. */
export function releaseEach(first: Slot, second: Slot, third: Slot, fourth?: Slot): void {
  release(first);
  release(second);
  release(third);
  release(fourth);
}

/** Hands one count, which the caller owns, to the current statement. */
export function temporary<Held extends Slot>(slot: Held): Held {
  if (typeof slot === 'object') temporaries[interpreter.temporaryCount++] = slot;
  return slot;
}

/** Keeps a borrowed value alive until the current statement ends. */
export function keep<Held extends Slot>(slot: Held): Held {
  if (typeof slot === 'object' && slot.kind !== 'wide') {
    slot.count++;
    temporaries[interpreter.temporaryCount++] = slot;
  }
  return slot;
}

export function keepAll<Held extends Slot>(slots: Held[]): Held[] {
  for (let index = 0; index < slots.length; index++) keep(slots[index]);
  return slots;
}

export function retainAll<Held extends Slot>(slots: Held[]): Held[] {
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    if (typeof slot === 'object') slot.count++;
  }
  return slots;
}

export function releaseAll(slots: readonly Slot[]): void {
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    if (typeof slot === 'object' && --slot.count === 0) free(slot);
  }
}

/** Moves the temporaries to a new array, for the same reason as `renewFrames`. */
export function renewTemporaries(): void {
  if (interpreter.temporaryCount < MAX_RENEWED_TEMPORARIES) temporaries = temporaries.slice(0, MAX_RENEWED_TEMPORARIES);
}

export function temporaryMark(): number {
  return interpreter.temporaryCount;
}

/** Ends a statement: releases the temporaries made since `mark`. */
export function releaseTemporaries(mark: number): void {
  if (interpreter.temporaryCount > mark) drainTemporaries(mark);
}

function drainTemporaries(mark: number): void {
  while (interpreter.temporaryCount > mark) {
    const top = --interpreter.temporaryCount;
    const held = temporaries[top] as Counted;
    temporaries[top] = undefined;
    if (--held.count === 0) free(held);
  }
}

/** Runs DESTROY and clears weak references. Returns false if DESTROY gave the object a new owner. */
function finalize(referent: Referent): boolean {
  if (referent.stash !== undefined) {
    referent.count = 1;
    runDestructor(referent);
    if (--referent.count > 0) return false;
  }
  const details = referent.details;
  if (details !== undefined) {
    referent.count = FREED;
    if (details.weakHolders !== undefined) clearWeakHolders(details);
    details.onFree?.forEach((callback) => callback());
  }
  return true;
}

function free(object: Counted): void {
  if ((object.stash !== undefined || object.details !== undefined) && !finalize(object as Referent)) return;
  object.count = FREED;
  const depth = stack.freeDepth;
  if (depth >= MAX_FREE_DEPTH) {
    postponed.push(object);
    return;
  }
  stack.freeDepth = depth + 1;
  object.releaseContents();
  if (depth === 0) while (postponed.length > 0) postponed.pop()?.releaseContents();
  stack.freeDepth = depth;
}
