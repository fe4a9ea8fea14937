import { die } from '../core/errors';
import type { Stash } from '../core/stash';
import { isTrue } from './convert';
import { adopt, Counted, Referent, ReferentDetails, SpecialValue } from './counted';
import { release, retain, temporary } from './lifetime';
import { isReference } from './references';
import type { Slot, Value } from './types';

/** Takes over the reads and writes of a cell: ties, special variables, read-only values, lvalue functions. */
export interface ScalarMagic {
  get(cell: Scalar): Value;
  set(cell: Scalar, value: Value): void;
  /** Called when the cell is freed. */
  free?(cell: Scalar): void;
  /** Whether it only stands in for a value that `get` will make, after which the cell is a plain one. */
  readonly isPending?: boolean;
  /** Whether references to the cell have the type LVALUE. */
  readonly isLvalue?: boolean;
  /** Whether `local` must save and restore the value through the magic, instead of swapping in a new cell. */
  readonly survivesLocal?: boolean;
  /** Whether `local` without an assignment leaves such a variable as it is. */
  readonly keepsValueUnderLocal?: boolean;
  /** Takes over `local` altogether, and returns what undoes it. */
  localize?(cell: Scalar): () => void;
}

/** The cell of a scalar variable or element. */
export class Scalar implements Referent {
  declare kind: 'cell';
  declare count: number;
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;
  declare value: Value;
  declare magic: ScalarMagic | undefined;

  static {
    adopt(this, Referent, 'cell');
  }

  /** Takes over the caller's count on `value`; `newScalar` takes one of its own. */
  constructor(value?: Value) {
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.value = value;
    this.magic = undefined;
  }

  get(): Value {
    return this.magic === undefined ? this.value : this.magic.get(this);
  }

  isTrue(): boolean {
    return isTrue(this.get());
  }

  set(value: Value): Value {
    if (this.magic !== undefined) this.setThroughMagic(this.magic, value);
    else if (typeof value === 'object' || typeof this.value === 'object') this.store(value);
    else this.value = value;
    return value;
  }

  /** Writes the value, whatever the magic. */
  store(value: Value): void {
    const old = this.value;
    this.value = retain(value);
    release(old);
  }

  private setThroughMagic(magic: ScalarMagic, value: Value): void {
    magic.set(this, value);
    if (this.details !== undefined) this.details.position = undefined;
  }

  /** Whether a cell that was made for a moment can be dropped again, because nothing has taken note of it. */
  get isUnnoticed(): boolean {
    return this.count === 1 && this.magic === undefined && this.details === undefined && this.stash === undefined;
  }

  get referenceType(): string {
    if (this.magic?.isLvalue) return 'LVALUE';
    if (this.value instanceof SpecialValue) return this.value.holderType;
    return isReference(this.value) || (this.magic !== undefined && 'referent' in this.magic) ? 'REF' : 'SCALAR';
  }

  releaseContents(): void {
    this.magic?.free?.(this);
    release(this.value);
  }
}

/** A reference to a scalar. It needs a class of its own because a bare `Scalar` in a slot is that slot's cell. */
export class ScalarRef implements Counted {
  declare kind: 'scalarRef';
  declare count: number;
  declare stash: undefined;
  declare details: undefined;
  declare readonly target: Scalar;

  static {
    adopt(this, Counted, 'scalarRef');
  }

  constructor(target: Scalar) {
    this.count = 1;
    this.target = retain(target);
  }

  releaseContents(): void {
    release(this.target);
  }
}

export function dieReadOnly(): never {
  return die('Modification of a read-only value attempted');
}

export const READ_ONLY: ScalarMagic = { get: (cell) => cell.value, set: dieReadOnly };

/** Marks a cell that has a `pos`, so that writes take the slow path, which forgets it. */
export const HAS_POSITION: ScalarMagic = {
  get: (cell) => cell.value,
  set(cell, value) {
    cell.magic = undefined;
    cell.store(value);
  },
};

/** Stands in a slot for an element that does not exist. It reads as undef. */
export const MISSING = new Scalar();
MISSING.magic = READ_ONLY;
MISSING.count = 2 ** 29;

/** What `\undef` refers to. */
export const UNDEF = new Scalar();
UNDEF.magic = READ_ONLY;

/** A new cell, whose one count the caller owns. */
export function newScalar(value?: Value): Scalar {
  return new Scalar(retain(value));
}

/** A new cell that lasts until the statement ends, unless something holds it. */
export function temporaryScalar(value?: Value): Scalar {
  return temporary(newScalar(value));
}

export function readOnlyScalar(value: Value): Scalar {
  const cell = newScalar(value);
  cell.magic = READ_ONLY;
  return cell;
}

/** A temporary cell that is read and written through `magic`. */
export function magicScalar(magic: ScalarMagic): Scalar {
  const cell = temporaryScalar();
  cell.magic = magic;
  return cell;
}

export function referToScalar(cell: Scalar): ScalarRef {
  return temporary(new ScalarRef(cell));
}

export function read(slot: Slot): Value {
  return typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
}

/** A slot's value, with a count that the caller owns. */
export function ownedValue(slot: Slot): Value {
  if (typeof slot !== 'object') return slot;
  if (slot.kind === 'cell') return retain(slot.get());
  slot.count++;
  return slot;
}

export function slotIsTrue(slot: Slot): boolean {
  return isTrue(read(slot));
}

/** From this length on, copying all and then looking for cells is quicker than copying each. */
const LONG_LIST = 12;

/** Replaces each cell of a new list with its value. */
export function readCopy(copy: Slot[]): Value[] {
  for (let index = 0; index < copy.length; index++) {
    const slot = copy[index];
    if (typeof slot === 'object' && slot.kind === 'cell') copy[index] = slot.get();
  }
  return copy as Value[];
}

export function readAll(slots: readonly Slot[], from = 0): Value[] {
  if (slots.length - from > LONG_LIST) return readCopy(slots.slice(from));
  const values = new Array<Value>(Math.max(slots.length - from, 0));
  for (let index = 0; index < values.length; index++) {
    const slot = slots[index + from];
    values[index] = typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
  }
  return values;
}

/** A slot's value, or its cell if reading that could run code. */
export function peek(slot: Slot): Slot {
  return typeof slot === 'object' && slot.kind === 'cell' && slot.magic === undefined ? slot.value : slot;
}

/** Assigns to a variable that may have a cell, and returns what the variable must now hold: `$x = assign($x, 1)`. */
export function assign(slot: Slot, value: Value): Slot {
  if (typeof slot === 'object') return replace(slot, value);
  if (typeof value === 'object') value.count++;
  return value;
}

function replace(slot: Slot & object, value: Value): Slot {
  if (slot.kind === 'cell') {
    slot.set(value);
    return slot;
  }
  retain(value);
  release(slot);
  return value;
}

/** `$x = $x`, which perl allows even if the variable is read-only. */
export function assignToItself(slot: Slot): Value {
  const value = read(slot);
  return typeof slot === 'object' && slot.kind === 'cell' && slot.magic !== READ_ONLY ? slot.set(value) : value;
}

/** Gives a variable its cell, if it has none yet: `$x = box($x)`. */
export function box(slot: Slot): Scalar {
  return typeof slot === 'object' && slot.kind === 'cell' ? slot : new Scalar(slot);
}

/** The cell of an argument or list item; a temporary one if the item is a mere value. */
export function cellOf(slot: Slot): Scalar {
  return typeof slot === 'object' && slot.kind === 'cell' ? slot : temporaryScalar(slot);
}

/** A cell for an item of a list, whose count the caller owns. */
export function ownedCell(slot: Slot): Scalar {
  return typeof slot === 'object' && slot.kind === 'cell' ? retain(slot) : newScalar(slot);
}
