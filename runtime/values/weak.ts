import { die } from '../core/errors';
import { warnIf } from '../core/warnings';
import type { Referent, ReferentDetails } from './counted';
import { release, retain } from './lifetime';
import { detailsOf, isReference, referentOf, referenceTo } from './references';
import { READ_ONLY, type Scalar, type ScalarMagic } from './scalar';
import type { Value } from './types';

/** A weak cell holds no value of its own, and so no count. */
class WeakMagic implements ScalarMagic {
  constructor(readonly referent: Referent) {}

  get(): Value {
    return referenceTo(this.referent);
  }

  set(cell: Scalar, value: Value): void {
    this.detach(cell);
    cell.store(value);
  }

  detach(cell: Scalar): void {
    this.referent.details?.weakHolders?.delete(cell);
    cell.magic = undefined;
  }

  free(cell: Scalar): void {
    this.referent.details?.weakHolders?.delete(cell);
  }
}

export function isWeak(cell: Scalar): boolean {
  return cell.magic instanceof WeakMagic;
}

export function weaken(cell: Scalar): void {
  if (isWeak(cell)) return warnIf('misc', 'Reference is already weak');
  const value = cell.value;
  if (value === undefined) return;
  if (!isReference(value)) die("Can't weaken a nonreference");
  if (cell.magic === READ_ONLY) die('Modification of a read-only value attempted');
  const referent = referentOf(value);
  (detailsOf(referent).weakHolders ??= new Set()).add(cell);
  cell.magic = new WeakMagic(referent);
  cell.value = undefined;
  release(value);
}

export function unweaken(cell: Scalar): void {
  const magic = cell.magic;
  if (magic instanceof WeakMagic) {
    magic.detach(cell);
    cell.value = retain(referenceTo(magic.referent));
  } else if (isReference(cell.value)) warnIf('misc', 'Reference is not weak');
  else if (cell.value !== undefined) die("Can't unweaken a nonreference");
}

export function clearWeakHolders(details: ReferentDetails): void {
  for (const cell of details.weakHolders ?? []) cell.magic = undefined;
  details.weakHolders = undefined;
}
