import { die } from '../core/errors';
import { beforeGrowth, checkListLength } from '../core/limits';
import type { Stash } from '../core/stash';
import { type AliasUse, needsCell, READS_AT_ONCE } from './aliasing';
import { adopt, Referent, type ReferentDetails } from './counted';
import { absent, deferredElement, magicElement, PLACEHOLDER } from './elements';
import { release, retain, retainAll, temporary } from './lifetime';
import { MISSING, ownedValue, read, readAll, Scalar } from './scalar';
import type { Slot, Value } from './types';

/** Takes over an array: a tie, `@ISA`, `@-`. Indices arrive with negative ones resolved. */
export interface ArrayMagic {
  readonly isTie?: boolean;
  size(): number;
  resize(size: number): void;
  get(index: number): Value;
  set(index: number, value: Value): void;
  has(index: number): boolean;
  delete(index: number): Value;
  assign(values: Value[]): void;
  push(values: Value[]): void;
  pop(): Value;
  shift(): Value;
  unshift(values: Value[]): void;
  /** Takes splice's own arguments: offset, length, replacements. */
  splice(operands: Value[]): Value[];
  /** Whether negative indices are passed on as they are. */
  takesNegativeIndices?(): boolean;
  /** `undef @array`, where it differs from assigning an empty list. */
  undefine?(): void;
  free?(): void;
}

/** V8 would make a longer array a dictionary. */
const MAX_PREALLOCATED = 2 ** 25;

export class PerlArray implements Referent {
  declare kind: 'array';
  declare count: number;
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;
  /** The elements start at `head`, so that `shift` moves nothing. A magical array keeps none here. */
  declare items: Slot[];
  declare head: number;
  declare magic: ArrayMagic | undefined;

  static {
    adopt(this, Referent, 'array');
  }

  /** Takes over `items` and the caller's counts on them; `newArrayRef` takes counts of its own. */
  constructor(items: Slot[] = []) {
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.items = items;
    this.head = 0;
    this.magic = undefined;
  }

  get referenceType(): string {
    return 'ARRAY';
  }

  size(): number {
    return this.magic === undefined ? this.items.length - this.head : this.magic.size();
  }

  get(index: number): Value {
    const offset = index + this.head;
    if (index < 0 || offset >= this.items.length) return this.getOutside(index);
    const slot = this.items[offset];
    return typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
  }

  private getOutside(index: number): Value {
    if (this.magic === undefined) return index < 0 && index + this.items.length >= this.head ? read(this.items[index + this.items.length]) : undefined;
    const resolved = this.resolve(index);
    return resolved === undefined ? undefined : this.magic.get(resolved);
  }

  /** The element's slot as it is, or MISSING. */
  peek(index: number): Slot {
    const resolved = this.resolve(index);
    if (resolved === undefined) return MISSING;
    if (this.magic !== undefined) return magicElement(this, resolved);
    return resolved < this.size() ? this.items[resolved + this.head] : MISSING;
  }

  /** Counts a negative index from the end; undefined if that is before the start. */
  private resolve(index: number): number | undefined {
    if (index >= 0 || this.magic?.takesNegativeIndices?.()) return index;
    const resolved = index + this.size();
    return resolved < 0 ? undefined : resolved;
  }

  private resolveToWrite(index: number): number {
    return this.resolve(index) ?? die(`Modification of non-creatable array value attempted, subscript ${index}`);
  }

  set(index: number, value: Value): Value {
    const offset = index + this.head;
    const items = this.items;
    if (index < 0 || offset >= items.length || typeof value === 'object' || typeof items[offset] === 'object') return this.setSlowly(index, value);
    return (items[offset] = value);
  }

  private setSlowly(index: number, value: Value): Value {
    const resolved = index < 0 ? this.resolveToWrite(index) : index;
    const offset = resolved + this.head;
    if (this.magic !== undefined) this.magic.set(resolved, value);
    else if (offset >= this.items.length) {
      if (offset > this.items.length) this.resize(resolved);
      beforeGrowth(offset, 1);
      this.items[this.items.length] = retain(value);
    } else {
      const old = this.items[offset];
      if (typeof old === 'object' && old.kind === 'cell' && old !== MISSING) return old.set(value);
      this.items[offset] = retain(value);
      if (old !== MISSING) release(old);
    }
    return value;
  }

  /** `$array[$index] op= $operand`. */
  update(index: number, operator: (current: Value, operand: Value, assigning: boolean) => Value, operand: Value): Value {
    return this.set(index, operator(this.get(index), operand, true));
  }

  /** The element's value, after storing `create()`, which gives up its count, in it if it is undefined. */
  vivify(index: number, create: () => Value): Value {
    return this.get(index) ?? this.create(index, create);
  }

  private create(index: number, create: () => Value): Value {
    const created = this.set(index, create());
    release(created);
    return this.magic === undefined ? created : this.get(index);
  }

  /** The element's cell. The element is created if need be. */
  cell(index: number): Scalar {
    const resolved = index < 0 ? this.resolveToWrite(index) : index;
    if (this.magic !== undefined) return magicElement(this, resolved);
    const offset = resolved + this.head;
    if (offset >= this.items.length) this.resize(resolved + 1);
    const slot = this.items[offset];
    if (typeof slot !== 'object' || slot.kind !== 'cell') return (this.items[offset] = new Scalar(slot));
    if (slot.magic === PLACEHOLDER) slot.magic = undefined;
    return slot === MISSING ? (this.items[offset] = new Scalar()) : slot;
  }

  /** A new cell for an element that has none. Undefined for any other, and for one that does not exist. */
  lend(index: number): Scalar | undefined {
    const offset = index + this.head;
    const slot = index >= 0 && offset < this.items.length ? this.items[offset] : MISSING;
    return typeof slot === 'object' && slot.kind === 'cell' ? undefined : (this.items[offset] = new Scalar(slot));
  }

  /** Undoes `lend`, unless something has taken note of the cell. */
  takeBack(index: number, cell: Scalar | undefined): void {
    if (cell?.isUnnoticed === true && this.items[index + this.head] === cell) this.items[index + this.head] = cell.value;
  }

  /** The element's cell, or one that creates the element when it is written. */
  alias(index: number): Scalar {
    const offset = index + (index < 0 ? this.items.length : this.head);
    if (offset < this.head || offset >= this.items.length) return this.magic === undefined ? deferredElement(this, index) : this.cell(index);
    const slot = this.items[offset];
    if (typeof slot === 'object' && slot.kind === 'cell' && slot !== MISSING) return slot;
    const cell = (this.items[offset] = new Scalar(slot === MISSING ? undefined : (slot as Value)));
    if (slot === MISSING) cell.magic = PLACEHOLDER;
    return cell;
  }

  /** The element as an argument. Any sub may vivify an undefined one, so that gets a cell whatever the use. */
  argument(index: number, use: AliasUse): Slot {
    const offset = index + this.head;
    const slot = needsCell(use) ? undefined : index >= 0 && offset < this.items.length ? this.items[offset] : this.peek(index);
    return slot === undefined || slot === MISSING ? this.alias(index) : slot;
  }

  /** The cell that `argument` gives for an element that is read at once, if it gives one. */
  cellIfAny(index: number): Scalar | undefined {
    if (index + this.head < this.items.length && typeof this.items[index + this.head] === 'number') return undefined;
    const slot = this.argument(index, READS_AT_ONCE);
    return typeof slot === 'object' && slot.kind === 'cell' ? slot : undefined;
  }

  /** The element as an operand that is read later. One that is missing or tied is read now. */
  operand(index: number, use: AliasUse): Slot {
    if (this.magic !== undefined) return this.get(index);
    const slot = this.peek(index);
    return slot === MISSING ? absent(use) : needsCell(use) ? this.cell(index) : slot;
  }

  /** Makes `slot` the element itself, and returns the old slot with its count. */
  exchange(index: number, slot: Slot): Slot {
    const resolved = this.resolveToWrite(index);
    if (resolved >= this.size()) this.resize(resolved + 1);
    const old = this.items[resolved + this.head];
    this.items[resolved + this.head] = slot;
    return old;
  }

  has(index: number): boolean {
    if (this.magic === undefined) {
      const slot = this.peek(index);
      return typeof slot !== 'object' || slot.kind !== 'cell' || (slot !== MISSING && slot.magic !== PLACEHOLDER);
    }
    const resolved = this.resolve(index);
    return resolved !== undefined && this.magic.has(resolved);
  }

  delete(index: number): Value {
    const resolved = this.resolve(index);
    if (resolved === undefined) return undefined;
    if (this.magic !== undefined) return this.magic.delete(resolved);
    if (resolved >= this.size()) return undefined;
    const old = this.exchange(resolved, MISSING);
    if (resolved === this.size() - 1) {
      while (this.size() > 0 && this.items[this.items.length - 1] === MISSING) this.items.pop();
    }
    return takeValue(old);
  }

  resize(size: number): void {
    if (this.magic !== undefined) return this.magic.resize(Math.max(size, 0));
    checkListLength(size, 'during array extend');
    const end = Math.max(size, 0) + this.head;
    if (end < this.items.length) releaseItems(this.items.splice(end), 0);
    while (this.items.length < end) this.items.push(MISSING);
  }

  push(value: Value): void {
    beforeGrowth(this.items.length, 1);
    if (this.magic === undefined) this.items[this.items.length] = retain(value);
    else this.magic.push([value]);
  }

  pushAll(values: Value[]): void {
    beforeGrowth(this.items.length, values.length);
    if (this.magic !== undefined) this.magic.push(values);
    else for (let index = 0; index < values.length; index++) this.items[this.items.length] = retain(values[index]);
  }

  pop(): Value {
    if (this.items.length > this.head) return takeValue(this.items.pop());
    return this.magic?.pop();
  }

  shift(): Value {
    const { items, head } = this;
    if (head >= items.length) return this.magic?.shift();
    const slot = items[head];
    items[head] = undefined;
    this.moveHead(head + 1);
    return takeValue(slot);
  }

  /** Gives the room before the head back once it is most of the array. */
  moveHead(head: number): void {
    const isMostlyRoom = head > 33 && head > (this.items.length >> 1) + 1;
    if (isMostlyRoom) this.items = this.items.slice(head);
    this.head = isMostlyRoom ? 0 : head;
  }

  unshiftAll(values: Value[]): void {
    beforeGrowth(this.items.length - this.head, values.length);
    if (this.magic !== undefined) this.magic.unshift(values);
    else {
      this.ensureHeadroom(values.length);
      for (let index = values.length - 1; index >= 0; index--) this.items[--this.head] = retain(values[index]);
    }
  }

  /** Leaves at least `count` unused items before the head. */
  ensureHeadroom(count: number): void {
    if (this.head >= count) return;
    const size = this.size();
    const room = count + (size >> 1);
    checkListLength(room + size, 'during array extend');
    const items = new Array<Slot>(Math.min(room + size, MAX_PREALLOCATED));
    while (items.length < room) items.push(undefined);
    for (let index = 0; index < size; index++) items[room + index] = this.items[this.head + index];
    this.items = items;
    this.head = room;
  }

  /** Replaces the contents. It takes over `values`, which the caller must not change afterwards. */
  assign(values: Value[]): this {
    if (this.magic !== undefined) this.magic.assign(values);
    else {
      const { items, head } = this;
      this.items = retainAll(values);
      this.head = 0;
      releaseItems(items, head);
    }
    return this;
  }

  /** Appends the values to `list`, and returns it. */
  values<Item extends Slot = Value>(start?: (Item | Value)[]): (Item | Value)[] {
    if (start === undefined && this.magic === undefined) return readAll(this.items, this.head);
    const list = start ?? [];
    beforeGrowth(list.length, this.items.length - this.head);
    if (this.magic !== undefined) {
      for (let index = 0, size = this.magic.size(); index < size; index++) list[list.length] = this.magic.get(index);
    } else for (let offset = this.head; offset < this.items.length; offset++) list[list.length] = read(this.items[offset]);
    return list;
  }

  /** `my @copy = @array`. The caller owns its count. */
  copy(): PerlArray {
    if (this.magic !== undefined) return new PerlArray(retainAll(this.values()));
    const items = this.items.slice(this.head);
    for (let index = 0; index < items.length; index++) {
      const slot = items[index];
      if (typeof slot !== 'number' && typeof slot === 'object') items[index] = ownedValue(slot);
    }
    return new PerlArray(items);
  }

  /** `[@array]`. */
  temporaryCopy(): PerlArray {
    return temporary(this.copy());
  }

  /** Appends aliases of the elements to `list`, and returns it. */
  cells(list: Slot[] = []): Slot[] {
    for (let index = 0, size = this.size(); index < size; index++) list[list.length] = this.alias(index);
    return list;
  }

  /** Appends the elements to `list` as `argument` gives them, and returns it. */
  arguments(list: Slot[] | undefined, use: AliasUse): Slot[] {
    if (this.magic !== undefined) return this.cells(list);
    const { items, head } = this;
    const slots = list ?? new Array<Slot>(items.length - head);
    const start = list === undefined ? 0 : list.length;
    const needsCells = needsCell(use);
    beforeGrowth(start, items.length - head);
    for (let index = 0; index < items.length - head; index++) {
      const slot = items[head + index];
      if (typeof slot === 'object' && slot.kind === 'cell') slots[start + index] = slot === MISSING ? this.alias(index) : slot;
      else slots[start + index] = needsCells || slot === undefined ? (items[head + index] = new Scalar(slot)) : slot;
    }
    return slots;
  }

  releaseContents(): void {
    this.magic?.free?.();
    releaseItems(this.items, this.head);
  }
}

function releaseItems(items: Slot[], from: number): void {
  for (let offset = items.length - 1; offset >= from; offset--) {
    const slot = items[offset];
    if (typeof slot !== 'number' && typeof slot === 'object' && slot !== MISSING) release(slot);
  }
}

/** The value of a slot that has left its container, whose count passes to the statement. */
export function takeValue(slot: Slot): Value {
  if (typeof slot !== 'object') return slot;
  return slot === MISSING ? undefined : read(temporary(slot));
}

/** `[ LIST ]`. It takes over `values`. */
export function newArrayRef(values: Value[] = []): PerlArray {
  return temporary(new PerlArray(retainAll(values)));
}
