// The globs that the runtime itself uses often. They are bound once, when the interpreter starts.
import type { Glob } from '../values/glob';
import { release, retain } from '../values/lifetime';
import { ownedCell, type Scalar } from '../values/scalar';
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
  const previous = glob.slots.scalar;
  // The cell made for the last item serves again, unless something has taken note of it.
  if (previous.count === 1 && previous.magic === undefined && previous.details === undefined && previous.stash === undefined && (typeof slot !== 'object' || slot.kind !== 'cell')) {
    previous.set(slot);
    return previous;
  }
  const cell = ownedCell(slot);
  restoreScalar(glob, cell);
  return cell;
}
