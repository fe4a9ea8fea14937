import { die } from '../core/errors';
import { warnIf } from '../core/warnings';
import type { Referent, ReferentDetails } from './counted';
import { release, retain } from './lifetime';
import { detailsOf, isReference, referentOf, referenceTo } from './references';
import { READ_ONLY, type Scalar, type ScalarMagic } from './scalar';
import type { Value } from './types';

/** A weak cell holds no value of its own, and so no count. */
export class WeakMagic implements ScalarMagic {
  constructor(
    readonly cell: Scalar,
    readonly referent: Referent,
    /** Among the referent's weak holders. */
    private position: number,
  ) {}

  get(): Value {
    return referenceTo(this.referent);
  }

  set(cell: Scalar, value: Value): void {
    this.detach(cell);
    cell.store(value);
  }

  detach(cell: Scalar): void {
    this.free();
    cell.magic = undefined;
  }

  free(): void {
    const holders = this.referent.details?.weakHolders;
    if (holders?.[this.position] !== this) return;
    const last = holders.pop() as WeakMagic;
    if (last !== this) holders[(last.position = this.position)] = last;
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
  const details = detailsOf(referent);
  const magic = (cell.magic = new WeakMagic(cell, referent, details.weakHolders?.length ?? 0));
  if (details.weakHolders === undefined) details.weakHolders = [magic];
  else details.weakHolders.push(magic);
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
  for (const { cell } of details.weakHolders ?? []) cell.magic = undefined;
  details.weakHolders = undefined;
}
