// Clone is not part of perl, but it has no pure-Perl fallback and PPI and HTTP::Message need it.
import { blessInto } from '../core/destructors';
import { defineFunction } from '../core/native';
import { tiedObjectOf, tieTo } from '../core/tie';
import { newArrayRef, PerlArray } from '../values/array';
import { toInteger } from '../values/convert';
import type { Referent } from '../values/counted';
import { newHashRef, PerlHash } from '../values/hash';
import { isReference, referenceTo, referentOf } from '../values/references';
import { MISSING, read, Scalar, temporaryScalar } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { isWeak, weaken } from '../values/weak';
import { setExports, setVersion } from './module-definition';

type Copyable = PerlArray | PerlHash | Scalar;

/** Copies breadth first, so that depth takes no stack. A negative `depth` is no limit. */
function clone(original: Value, depth: number): Value {
  const copies = new Map<Referent, { copy: Copyable; depthLeft: number }>();
  const weakCells: Scalar[] = [];
  const copyOf = (value: Value, depthLeft: number): Value => {
    const referent = isReference(value) && depthLeft !== 0 ? referentOf(value) : undefined;
    if (!(referent instanceof PerlArray || referent instanceof PerlHash || referent instanceof Scalar)) return value;
    if (!copies.has(referent)) {
      const copy = referent instanceof PerlArray ? newArrayRef() : referent instanceof PerlHash ? newHashRef() : temporaryScalar();
      copies.set(referent, { copy: referent.stash === undefined ? copy : blessInto(copy, referent.stash), depthLeft: depthLeft - 1 });
    }
    return referenceTo(copies.get(referent)?.copy as Copyable);
  };
  const result = copyOf(original, depth);
  for (const [source, { copy, depthLeft }] of copies) {
    const fill = (cell: Scalar, slot: Slot): void => {
      cell.set(copyOf(read(slot), depthLeft));
      if (slot instanceof Scalar && isWeak(slot)) weakCells.push(cell);
    };
    if (tiedObjectOf(source) !== undefined) tieTo(copy, copyOf(tiedObjectOf(source), -1));
    else if (source instanceof PerlHash) for (const key of source.keys()) fill((copy as PerlHash).cell(key), source.peek(key));
    else if (source instanceof PerlArray) {
      (copy as PerlArray).resize(source.size());
      for (let index = 0; index < source.size(); index++) if (source.peek(index) !== MISSING) fill((copy as PerlArray).cell(index), source.peek(index));
    } else fill(copy as Scalar, source as Scalar);
  }
  weakCells.forEach(weaken);
  return result;
}

export function install(): void {
  setVersion('Clone', '0.47');
  defineFunction('Clone::clone', (value, depth) => clone(value, depth === undefined ? -1 : toInteger(depth)), '$;$');
  setExports('Clone', { onRequest: ['clone'] });
}
