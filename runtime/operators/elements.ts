// A dereference and an element access in one call. `reference` is a reference, or a cell that holds one or will.
import { arrayIn, hashIn } from '../core/dereference';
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
  return hashIn(reference).field(key);
}

export function vivifyElement(reference: Slot, index: Value, create: () => Value): Value {
  return arrayIn(reference).vivify(toIndex(index), create);
}

export function vivifyEntry(reference: Slot, key: Value, create: () => Value): Value {
  return hashIn(reference).vivify(key, create);
}

export function vivifyField(reference: Slot, key: Key, create: () => Value): Value {
  return hashIn(reference).vivifyField(key, create);
}
