// `dclone` of data that has no hooks, ties or other magic, which need not pass through an image.
import { blessInto } from '../../core/destructors';
import { findMethod } from '../../core/methods';
import { PerlArray } from '../../values/array';
import type { Referent } from '../../values/counted';
import { PerlHash } from '../../values/hash';
import { retain, temporary } from '../../values/lifetime';
import { isReference, referenceTo, referentOf } from '../../values/references';
import { MISSING, Scalar } from '../../values/scalar';
import type { Slot, Value } from '../../values/types';
import { WideString } from '../../values/wide-string';

/** Undefined if the data is not plain. */
export function clonePlainData(root: Referent): Value {
  const copies = new Map<Referent, Referent>();
  let isPlain = true;

  function copyOf(original: Referent): Referent {
    let copy = copies.get(original);
    if (copy === undefined) {
      copy = temporary(original instanceof PerlHash ? new PerlHash() : original instanceof PerlArray ? new PerlArray() : new Scalar());
      copies.set(original, copy);
    }
    return copy;
  }

  function copySlot(slot: Slot): Slot {
    if (typeof slot !== 'object' || slot === MISSING) return slot;
    if (slot instanceof Scalar) return retain(copyOf(slot) as Scalar);
    if (isReference(slot)) return retain(referenceTo(copyOf(referentOf(slot))));
    isPlain &&= slot instanceof WideString;
    return retain(slot);
  }

  const result = copyOf(root);
  // The map is also the queue of what remains to be filled, so that no depth needs stack.
  for (const [original, copy] of copies) {
    const isData = original instanceof PerlHash || original instanceof PerlArray || original instanceof Scalar;
    if (!isPlain || !isData || original.magic !== undefined || (original.stash && findMethod(original.stash, 'STORABLE_freeze'))) {
      return undefined;
    }
    if (original instanceof Scalar) (copy as Scalar).value = copySlot(original.value) as Value;
    else if (original instanceof PerlArray) (copy as PerlArray).items = original.items.slice(original.head).map(copySlot);
    else for (const key of original.keys()) (copy as PerlHash).exchange(key, copySlot(original.peek(key)));
  }
  if (!isPlain) return undefined;
  for (const [{ stash }, copy] of copies) if (stash !== undefined) blessInto(copy, stash);
  return referenceTo(result);
}
