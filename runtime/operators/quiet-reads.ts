// Reads that change nothing and run no Perl code. Each gives undefined where the usual read might vivify, warn, die, or
// call a tie or an overload.
import { overloading } from '../core/overload';
import { isStr, looksLikeNumber, toInteger } from '../values/convert';
import type { Slot, Value } from '../values/types';

export function quietValue(slot: Slot): Value {
  if (typeof slot !== 'object' || slot.kind !== 'cell') return slot;
  return slot.magic === undefined ? slot.value : undefined;
}

export function quietScalar(reference: Value): Value {
  const isPlain = typeof reference === 'object' && reference.kind === 'scalarRef' && !overloading.anyDereference;
  return isPlain ? quietValue(reference.target) : undefined;
}

/** Without an index, the array's size. */
export function quietElement(array: Value, ...index: Value[]): Value {
  if (typeof array !== 'object' || array.kind !== 'array' || array.magic !== undefined) return undefined;
  if (array.stash !== undefined && overloading.ofArrays) return undefined;
  if (index.length === 0) return array.size();
  return looksLikeNumber(index[0]) ? quietValue(array.peek(toInteger(index[0]))) : undefined;
}

export function quietEntry(hash: Value, key: Value): Value {
  if (typeof hash !== 'object' || hash.kind !== 'hash' || hash.magic !== undefined) return undefined;
  if (hash.stash !== undefined && overloading.ofHashes) return undefined;
  return isStr(key) || typeof key === 'number' ? quietValue(hash.peek(key)) : undefined;
}
