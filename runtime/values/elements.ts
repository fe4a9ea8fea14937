// Cells that stand for an element which has no cell of its own.
import { type AliasUse, CHANGES } from './aliasing';
import type { PerlArray } from './array';
import type { PerlHash } from './hash';
import { release, retain } from './lifetime';
import { magicScalar, type Scalar, type ScalarMagic, UNDEF } from './scalar';
import type { Value } from './types';

interface Container<Key> {
  get(key: Key): Value;
  set(key: Key, value: Value): Value;
  cell(key: Key): Scalar;
}

export class ElementMagic<Key extends Value> implements ScalarMagic {
  constructor(
    readonly container: Container<Key> & (PerlArray | PerlHash),
    readonly key: Key,
    /** Whether the element is an ordinary one that did not exist when the cell was made. */
    readonly deferred: boolean,
  ) {
    retain(container);
    retain(key);
  }

  get(_cell?: Scalar): Value {
    return (this.container as Container<Key>).get(this.key);
  }

  set(_cell: Scalar, value: Value): void {
    (this.container as Container<Key>).set(this.key, value);
  }

  free(): void {
    release(this.container);
    release(this.key);
  }
}

/** An alias of a tied element calls FETCH once, and again only after it has been assigned to. */
class TiedElementMagic<Key extends Value> extends ElementMagic<Key> {
  private isFetched = false;

  override get(cell: Scalar): Value {
    if (!this.isFetched) cell.store(super.get(cell));
    this.isFetched = true;
    return cell.value;
  }

  override set(cell: Scalar, value: Value): void {
    this.isFetched = false;
    super.set(cell, value);
  }
}

/** An element of a magical container. */
export function magicElement<Key extends Value>(container: Container<Key> & (PerlArray | PerlHash), key: Key): Scalar {
  return magicScalar(new (container.magic?.isTie ? TiedElementMagic : ElementMagic)(container, key, false));
}

/** An element passed to a sub, which comes to exist only if the sub writes to it. */
export function deferredElement<Key extends Value>(container: Container<Key> & (PerlArray | PerlHash), key: Key): Scalar {
  return magicScalar(new ElementMagic(container, key, true));
}

/** Holds the place of an element that lies within its array but does not exist, until it is written to. */
export const PLACEHOLDER: ScalarMagic = {
  get: () => undefined,
  set(cell, value) {
    cell.magic = undefined;
    cell.store(value);
  },
};

/** The cell that a lasting reference must point to: a deferred element is created. */
export function realCell(cell: Scalar): Scalar {
  const magic = cell.magic;
  if (magic === PLACEHOLDER) cell.magic = undefined;
  if (!(magic instanceof ElementMagic) || !magic.deferred) return cell;
  return (magic.container as Container<Value>).cell(magic.key);
}

/** An element that does not exist, as an operand. Nothing can be assigned to it. */
export function absent(use: AliasUse): Scalar | undefined {
  return use === CHANGES ? UNDEF : undefined;
}
