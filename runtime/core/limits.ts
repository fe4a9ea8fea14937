// The limits of docs/limits.md that the runtime keeps.
import { isHeapNearlyFull } from '../host/heap';
import { isStr } from '../values/convert';
import type { Value } from '../values/types';
import { textOf } from '../values/wide-string';
import { die } from './errors';

export const MAX_SOURCE_MEGABYTES = 64;
/** V8 ends the process when an array that is much longer has to grow. */
export const MAX_LIST_LENGTH = 80_000_000;
/** Each takes many JavaScript frames, all of which every garbage collection must walk. */
const MAX_CALLBACK_DEPTH = 50_000;
/** A container is watched from this length on, so that the usual ones pay nothing. */
const WATCHED_LENGTH = 0x100000;
/** It is looked at each time that it passes a multiple of 2 to this power. */
const GROWTH_STEP_BITS = 16;
/** A container grows by being copied to a larger one. */
const BYTES_TO_COPY_ITEM = 16;

let lastMessage: string | undefined;
let lastCheckedLength = 0;
let callbackDepth = 0;

/** Marks a message as that of a limit, and returns it. */
export function limitMessage(message: string): string {
  return (lastMessage = message);
}

/** Whether an error tells of a limit. It may have been thrown again, with more lines. */
export function isLimitError(error: Value): boolean {
  return lastMessage !== undefined && isStr(error) && textOf(error).includes(lastMessage);
}

/** `when` is perl's wording for what was being done. */
export function checkListLength(length: number, when = 'during list extend'): void {
  if (length > MAX_LIST_LENGTH) die(limitMessage(`Out of memory ${when}: the limit is ${MAX_LIST_LENGTH} items`));
}

/** To be called before a container grows, so that endless growth ends in a Perl error and not in an abort of Node. */
export function beforeGrowth(length: number, added: number): void {
  if (length + added >= WATCHED_LENGTH && (length ^ (length + added)) >> GROWTH_STEP_BITS !== 0) checkRoom(length + added);
}

function checkRoom(length: number): void {
  checkListLength(length, 'during array extend');
  if (length === lastCheckedLength) return;
  if (isHeapNearlyFull(length * BYTES_TO_COPY_ITEM)) die(limitMessage("Out of memory: Node's heap is full (node --max-old-space-size sets the limit)"));
  lastCheckedLength = length;
}

/** Makes a call that the runtime itself starts: of an overloaded operator, a tie's method, a sort sub or a string eval. */
export function asCallback<Outcome>(call: () => Outcome): Outcome {
  if (callbackDepth >= MAX_CALLBACK_DEPTH) die(limitMessage(`Deep recursion limit of ${MAX_CALLBACK_DEPTH} nested overloads, ties, sorts or string evals exceeded`));
  callbackDepth++;
  try {
    return call();
  } finally {
    callbackDepth--;
  }
}
