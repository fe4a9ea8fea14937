// A dereference and an element access in one call. `reference` is a reference, or a cell that holds one or will.
import { arrayIn, hashIn } from '../core/dereference';
import { isTrue } from '../values/convert';
import { Counted } from '../values/counted';
import { PerlHash } from '../values/hash';
import { keep, retain } from '../values/lifetime';
import { peek, read } from '../values/scalar';
import type { Key } from '../values/shape';
import type { Slot, Value } from '../values/types';
import { toIndex } from './lists';

export function getElement(reference: Slot, index: Value): Value {
  return arrayIn(reference).get(toIndex(index));
}

export function getEntry(reference: Slot, key: Value): Value {
  return hashIn(reference).get(key);
}

export function getField(reference: Slot, key: Key): Value {
  const hash = reference as PerlHash | undefined;
  return hash?.shape === key.directShape ? read(hash.slots[key.position]) : findField(reference, key);
}

export function ownField(reference: Slot, key: Key): Value {
  return retain(getField(reference, key));
}

export function keptField(reference: Slot, key: Key): Value {
  return keep(getField(reference, key));
}

export function fieldIsTrue(reference: Slot, key: Key): boolean {
  return isTrue(getField(reference, key));
}

function findField(reference: Slot, key: Key): Value {
  const hash = peek(reference) as PerlHash | undefined;
  return hash?.shape === key.directShape ? read(hash.slots[key.position]) : hashIn(reference).field(key);
}

export function vivifyElement(reference: Slot, index: Value, create: () => Value): Value {
  return arrayIn(reference).vivify(toIndex(index), create);
}

export function vivifyEntry(reference: Slot, key: Value, create: () => Value): Value {
  return hashIn(reference).vivify(key, create);
}

export function vivifyField(reference: Slot, key: Key, create: () => Value): Value {
  return getQuickly(reference, key) ?? hashIn(reference).vivifyField(key, create);
}

/** Undefined unless the field is at hand, and reading it runs no code. */
function getQuickly(reference: Slot, key: Key): Value {
  const hash = reference as PerlHash | undefined;
  const slot = hash?.shape === key.directShape ? hash.slots[key.position] : undefined;
  return (slot as Counted | undefined)?.kind === 'cell' ? undefined : (slot as Value);
}
