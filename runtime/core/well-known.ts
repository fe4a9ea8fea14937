// The globs that the runtime itself uses often. They are bound once, when the interpreter starts.
import { type AliasUse, CHANGES, needsCell } from '../values/aliasing';
import type { Glob } from '../values/glob';
import { keep, release, retain } from '../values/lifetime';
import { newScalar, read, type Scalar } from '../values/scalar';
import type { Slot } from '../values/types';
import { globNamed } from './symbols';

/** `*_`. */
export let topicGlob: Glob;
/** `*@`. */
export let errorGlob: Glob;

export function bindWellKnownGlobs(): void {
  topicGlob = retain(globNamed('main::_'));
  errorGlob = retain(globNamed('main::@'));
}

/** Runs `body` with a function that aliases a glob's scalar, as `map` does `$_`, and then puts the old scalar back. */
export function withAliasedScalar<Outcome>(glob: Glob, body: (aliasTo: (cell: Scalar) => void) => Outcome): Outcome {
  const outer = retain(glob.scalar);
  try {
    return body((cell) => aliasScalar(glob, cell));
  } finally {
    restoreScalar(glob, outer);
  }
}

/** Makes `cell` the glob's scalar. */
export function aliasScalar(glob: Glob, cell: Scalar): void {
  restoreScalar(glob, retain(cell));
}

/** Like `aliasScalar`, but takes over the caller's count on `cell`. */
export function restoreScalar(glob: Glob, cell: Scalar): void {
  const old = glob.slots.scalar;
  glob.slots.scalar = cell;
  release(old);
}

/** Makes a glob's scalar an alias of a list's item, and returns it. */
export function aliasSlot(glob: Glob, slot: Slot): Scalar {
  const { slots } = glob;
  const previous = slots.scalar;
  let cell: Scalar;
  if (typeof slot === 'object' && slot.kind === 'cell') cell = retain(slot);
  else if (!previous.isUnnoticed) cell = newScalar(slot);
  else {
    // The cell made for the last item serves again.
    previous.set(slot);
    return previous;
  }
  slots.scalar = cell;
  release(previous);
  return cell;
}

/** Whether a package scalar could be seen from outside a block that makes no call, given the hooks that `use` allows for. */
export function isWatched(glob: Glob, use: AliasUse): boolean {
  return needsCell(use) || glob.slots.sharers > 1;
}

/** What a loop does with its items, given what its own code does with them. */
export function topicUse(glob: Glob, use: AliasUse, ownUse: AliasUse): AliasUse {
  return isWatched(glob, use) ? CHANGES : ownUse;
}

/** Starts a loop that keeps its items out of `$_` unless that is watched. Gives what `restoreScalar` takes, if it is. */
export function saveIfWatched(glob: Glob, use: AliasUse): Scalar | undefined {
  return isWatched(glob, use) ? retain(glob.scalar) : undefined;
}

/** What `grep` keeps of an item, for which `$_` has stood as `topic`. The cell of a mere value serves the next item too. */
export function selected(item: Slot, topic: Slot): Slot {
  return item === topic ? item : keep(read(topic));
}
