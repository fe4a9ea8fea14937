import { globCell } from '../core/dereference';
import { die } from '../core/errors';
import { assignGlob } from '../core/glob-assignment';
import { aliasScalar } from '../core/well-known';
import { PerlArray } from '../values/array';
import { Code, type Container } from '../values/code';
import { toInteger } from '../values/convert';
import { Glob } from '../values/glob';
import { PerlHash } from '../values/hash';
import { release, retain } from '../values/lifetime';
import { isReference, referenceTo } from '../values/references';
import { MISSING, type Scalar, ScalarRef } from '../values/scalar';
import type { Slot, Value } from '../values/types';

export function referentToAlias(reference: Value, sigil: string): Container {
  if (!isReference(reference)) die('Assigned value is not a reference');
  if (sigil === '$' && reference instanceof Glob) return globCell(reference);
  if (sigil === '$') return reference instanceof ScalarRef ? reference.target : die('Assigned value is not a SCALAR reference');
  if (sigil === '@') return reference instanceof PerlArray ? reference : die('Assigned value is not an ARRAY reference');
  if (sigil === '%') return reference instanceof PerlHash ? reference : die('Assigned value is not a HASH reference');
  return reference instanceof Code ? reference : die('Assigned value is not a CODE reference');
}

/** What a variable must hold to be `referent` from now on: `$x = rebind($x, referent)`. */
export function rebind(old: Slot, referent: Container): Container {
  retain(referent);
  release(old);
  return referent;
}

export function aliasGlobal(glob: Glob, referent: Container): void {
  if (referent.kind === 'cell') aliasScalar(glob, referent);
  else assignGlob(glob, referenceTo(referent));
}

export function aliasElement(container: PerlArray | PerlHash, key: Value, cell: Scalar): void {
  const old = container instanceof PerlArray ? container.exchange(toInteger(key), retain(cell)) : container.exchange(key, retain(cell));
  if (old !== MISSING) release(old);
}

export function aliasSlice(container: PerlArray | PerlHash, keys: Value[], references: Value[]): void {
  keys.forEach((key, index) => aliasElement(container, key, referentToAlias(references[index], '$') as Scalar));
}

/** `\(@array) = REFERENCES`. */
export function aliasElements(array: PerlArray, references: Value[]): void {
  aliasSlice(array.assign([]), [...references.keys()], references);
}
