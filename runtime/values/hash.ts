import { hooks } from '../core/errors';
import type { Stash } from '../core/stash';
import { warnIf } from '../core/warnings';
import { type AliasUse, CHANGES, needsCell } from './aliasing';
import { takeValue } from './array';
import { toStr } from './convert';
import { adopt, Referent, type ReferentDetails } from './counted';
import { absent, deferredElement, magicElement } from './elements';
import { HashExtras } from './hash-extras';
import { setPairs, takeManyPairs } from './hash-filling';
import { KeyTable } from './key-table';
import { release, releaseAll, retain, retainAll, temporary } from './lifetime';
import { isReference } from './references';
import { box, MISSING, read, readAll, type Scalar } from './scalar';
import { EMPTY_SHAPE, type Key, type Shape } from './shape';
import type { Slot, Str, Value } from './types';
import { textOf, WideString } from './wide-string';

/** Takes over a hash: a tie, a restricted hash, `%ENV`, `%+`, a stash. Keys arrive unstringified. */
export interface HashMagic {
  readonly isTie?: boolean;
  get(key: Value): Value;
  set(key: Value, value: Value): void;
  has(key: Value): boolean;
  delete(key: Value): Value;
  clear(): void;
  /** The next key of the iteration, or undefined at its end. */
  nextKey(): Value;
  resetIterator(): void;
  /** The element's own cell, where it has one. */
  cell?(key: Value): Scalar;
  size?(): number;
  /** The hash in scalar context, where that is not its size. */
  scalar?(): Value;
  /** For magic that only translates keys: the hash that it passes them on to, which is the one that `tie` ties. */
  readonly backing?: PerlHash;
  /** Whether `local` must save and restore the contents through the magic, instead of swapping in a new hash. */
  readonly survivesLocal?: boolean;
  free?(): void;
}

type Operator = (current: Value, operand: Value, assigning: boolean) => Value;

function keyStr(key: Value): Str {
  return typeof key === 'string' ? key : toStr(key, 'hash element');
}

export class PerlHash implements Referent {
  declare kind: 'hash';
  declare count: number;
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;
  /** A magical hash keeps nothing in its shape and slots. */
  declare shape: Shape;
  declare slots: Slot[];
  declare magic: HashMagic | undefined;
  declare private extras: HashExtras | undefined;

  static {
    adopt(this, Referent, 'hash');
  }

  constructor(shape = EMPTY_SHAPE, slots: Slot[] = []) {
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.shape = shape;
    this.slots = slots;
    this.magic = undefined;
    this.extras = undefined;
  }

  get referenceType(): string {
    return 'HASH';
  }

  size(): number {
    if (this.magic !== undefined) return this.magic.size?.() ?? this.keys().length;
    return this.shape.keys === undefined ? this.slots.length - this.shape.table.gaps : this.slots.length;
  }

  /** The hash in scalar context. */
  scalar(): Value {
    return this.magic?.scalar === undefined ? this.size() : this.magic.scalar();
  }

  private find(key: Value): number {
    const table = this.shape.table;
    if (typeof key === 'string') return table.find(key);
    return typeof key === 'number' && key >= 0 && key < 1e8 && (key | 0) === key ? table.findInteger(key) : table.find(textOf(keyStr(key)));
  }

  get(key: Value): Value {
    if (this.magic !== undefined) return this.magic.get(key);
    const position = this.find(key);
    return position < 0 ? undefined : read(this.slots[position]);
  }

  /** `get` for a constant key. */
  field(key: Key): Value {
    const position = key.shape === this.shape ? key.position : key.positionIn(this.shape);
    if (position < 0) return this.magic?.get(key.text);
    const slot = this.slots[position];
    return typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
  }

  /** The element's slot as it is, or MISSING. */
  peek(key: Value): Slot {
    if (this.magic !== undefined) return this.cell(key);
    const position = this.find(key);
    return position < 0 ? MISSING : this.slotAt(position);
  }

  /** A slot that is about to be handed out. Nothing else may meet a pending cell. */
  private slotAt(position: number): Slot {
    const slot = this.slots[position];
    if (typeof slot === 'object' && slot.kind === 'cell' && slot.magic?.isPending === true) slot.get();
    return slot;
  }

  has(key: Value): boolean {
    return this.magic === undefined ? this.find(key) >= 0 : this.magic.has(key);
  }

  hasField(key: Key): boolean {
    return key.positionIn(this.shape) >= 0 || (this.magic !== undefined && this.magic.has(key.text));
  }

  set(key: Value, value: Value): Value {
    if (this.magic !== undefined) this.magic.set(key, value);
    else this.setAt(this.locate(key), value);
    return value;
  }

  setField(key: Key, value: Value): Value {
    const position = key.shape === this.shape ? key.position : key.positionIn(this.shape);
    if (position < 0 || typeof value === 'object' || typeof this.slots[position] === 'object') return this.setFieldSlowly(key, position, value);
    return (this.slots[position] = value);
  }

  private setFieldSlowly(key: Key, position: number, value: Value): Value {
    if (position >= 0) this.setAt(position, value);
    else if (key.extendedShape === this.shape && this.magic === undefined) {
      this.shape = key.extension;
      this.slots[this.slots.length] = retain(value);
    } else this.set(key.text, value);
    return value;
  }

  setAt(position: number, value: Value): void {
    const old = this.slots[position];
    if (typeof old !== 'object') this.slots[position] = retain(value);
    else if (old.kind === 'cell') old.set(value);
    else {
      this.slots[position] = retain(value);
      release(old);
    }
  }

  /** The position of a key, which is added if it is new. */
  private locate(key: Value): number {
    const plain = typeof key === 'number' ? key : keyStr(key);
    const position = this.find(plain);
    return position < 0 ? this.add(keyStr(plain)) : position;
  }

  private add(str: Str): number {
    const text = textOf(str);
    if (typeof str !== 'string') ((this.extras ??= new HashExtras()).wideKeys ??= new KeyTable([])).add(text);
    const extension = this.shape.keys && this.shape.withKey(text);
    if (extension !== undefined) {
      this.shape = extension;
      return this.addSlot();
    }
    this.shape = this.shape.toChange();
    this.closeGaps();
    this.shape.table.add(text);
    return this.addSlot();
  }

  private addSlot(): number {
    const position = this.slots.length;
    this.slots[position] = undefined;
    return position;
  }

  /** Once most positions are those of deleted keys, unless `each` is walking them. */
  private closeGaps(): void {
    const table = this.shape.table;
    if (2 * table.gaps <= this.slots.length + 4 || (this.extras?.keysLeft ?? -1) >= 0) return;
    this.shape = this.shape.toChange();
    this.slots = table.compact(this.slots);
  }

  /** `$hash{$key} op= $operand`. */
  update(key: Value, operator: Operator, operand: Value): Value {
    if (this.magic === undefined) {
      const position = this.locate(key);
      const current = this.slots[position];
      // With no object among the operands, only a warning's handler could run Perl code and move the element.
      if (typeof current !== 'object' && typeof operand !== 'object' && hooks.__WARN__ === undefined) {
        return (this.slots[position] = operator(current, operand, true));
      }
    }
    return this.set(key, operator(this.get(key), operand, true));
  }

  updateField(key: Key, operator: Operator, operand: Value): Value {
    return this.setField(key, operator(this.field(key), operand, true));
  }

  /** The element's value, after storing `create()`, which gives up its count, in it if it is undefined. */
  vivify(key: Value, create: () => Value): Value {
    return this.get(key) ?? this.create(key, create);
  }

  private create(key: Value, create: () => Value): Value {
    const created = this.set(key, create());
    release(created);
    return this.magic === undefined ? created : this.get(key);
  }

  vivifyField(key: Key, create: () => Value): Value {
    return this.field(key) ?? this.create(key.text, create);
  }

  /** The element's cell. The element is created if need be. */
  cell(key: Value): Scalar {
    if (this.magic !== undefined) return this.magic.cell?.(key) ?? magicElement(this, key);
    return this.cellAt(this.locate(key));
  }

  /** A new cell for an element that has none, which is created if need be. Undefined for any other. */
  lend(key: Value): Scalar | undefined {
    if (this.magic !== undefined || (typeof key === 'object' && key.kind !== 'wide') || key === undefined) return undefined;
    const position = this.locate(key);
    const slot = this.slots[position];
    return typeof slot === 'object' && slot.kind === 'cell' ? undefined : this.cellAt(position);
  }

  /** Undoes `lend`, unless something has taken note of the cell. */
  takeBack(key: Value, cell: Scalar | undefined): void {
    const position = cell?.isUnnoticed === true ? this.find(key) : -1;
    if (position >= 0 && this.slots[position] === cell) this.slots[position] = (cell as Scalar).value;
  }

  private cellAt(position: number): Scalar {
    const slot = this.slotAt(position);
    return (this.slots[position] = box(slot));
  }

  /** The element's cell, or one that creates the element when it is written. */
  alias(key: Value): Scalar {
    if (this.magic !== undefined) return this.magic.cell && this.magic.has(key) ? this.magic.cell(key) : magicElement(this, key);
    const str = keyStr(key);
    const position = this.find(str);
    return position < 0 ? deferredElement<Value>(this, str) : this.cellAt(position);
  }

  /** The element as an argument. Any sub may vivify an undefined one, so that gets a cell whatever the use. */
  argument(key: Value, use: AliasUse): Slot {
    if (this.magic !== undefined) return this.alias(key);
    const plain = typeof key === 'number' ? key : keyStr(key);
    const position = this.find(plain);
    return position < 0 ? this.alias(plain) : this.argumentAt(position, use);
  }

  argumentField(key: Key, use: AliasUse): Slot {
    const position = key.shape === this.shape ? key.position : key.positionIn(this.shape);
    return position < 0 ? this.alias(key.text) : this.argumentAt(position, use);
  }

  private argumentAt(position: number, use: AliasUse): Slot {
    return (needsCell(use) ? undefined : this.slotAt(position)) ?? this.cellAt(position);
  }

  /** The element as an operand that is read later. One that is missing or tied is read now. */
  operand(key: Value, use: AliasUse): Slot {
    if (this.magic !== undefined) return this.magic.get(key);
    const position = this.find(key);
    return position < 0 ? absent(use) : this.argumentAt(position, use);
  }

  operandField(key: Key, use: AliasUse): Slot {
    const position = key.shape === this.shape ? key.position : key.positionIn(this.shape);
    return position < 0 ? this.operand(key.text, use) : this.argumentAt(position, use);
  }

  /** Makes `slot` the element itself, and returns the old slot with its count. */
  exchange(key: Value, slot: Slot): Slot {
    const position = this.locate(key);
    const old = this.slotAt(position);
    this.slots[position] = slot;
    return old;
  }

  delete(key: Value): Value {
    if (this.magic !== undefined) return this.magic.delete(key);
    const text = textOf(typeof key === 'string' ? key : toStr(key, 'delete'));
    const position = this.find(text);
    if (position < 0) return undefined;
    this.extras?.forgetFlag(text);
    const old = this.slots[position];
    if (position === this.slots.length - 1 && this.shape.parent !== undefined) {
      this.shape = this.shape.parent;
      this.slots.pop();
    } else this.removeAt(position);
    return takeValue(old);
  }

  /** A record stays one, unless `each` relies on the positions of its keys. */
  private removeAt(position: number): void {
    const smaller = this.extras === undefined ? this.shape.without(position) : undefined;
    this.shape = smaller ?? this.shape.toChange();
    if (smaller !== undefined) this.slots = this.slots.toSpliced(position, 1);
    else {
      this.shape.table.remove(position);
      this.slots[position] = undefined;
    }
  }

  clear(): void {
    if (this.magic !== undefined) this.magic.clear();
    else releaseAll(this.detachSlots());
  }

  private detachSlots(): Slot[] {
    const slots = this.slots;
    this.shape = EMPTY_SHAPE;
    this.slots = [];
    this.extras = undefined;
    return slots;
  }

  /** Replaces the contents with the pairs of `list` that start at `from`. */
  assign(list: readonly Value[], from = 0): this {
    if ((list.length - from) % 2 === 1) {
      const lone = list.length - from === 1 && isReference(list[from]) && ['ARRAY', 'HASH'].includes((list[from] as Referent).referenceType);
      warnIf('misc', lone ? 'Reference found where even-sized list expected' : 'Odd number of elements in hash assignment');
    }
    this.magic?.clear();
    const old = this.slots.length === 0 ? undefined : this.detachSlots();
    setPairs(this, list, from, 'list assignment');
    if (old !== undefined) releaseAll(old);
    return this;
  }

  /** `assign` for the items of large literals, whose pending cells become elements. */
  assignTable(list: readonly Slot[]): this {
    if (this.magic !== undefined || this.slots.length > 0 || list.length % 2 === 1) return this.assign(readAll(list));
    setPairs(this, readAll(list, takeManyPairs(this, list, 0)), 0, 'list assignment');
    return this;
  }

  resetIterator(): void {
    if (this.magic !== undefined) this.magic.resetIterator();
    else if (this.extras !== undefined) this.extras.keysLeft = -1;
  }

  /** The next key for `each`, or undefined at the end. */
  nextKey(): Value {
    if (this.magic !== undefined) return this.magic.nextKey();
    const extras = (this.extras ??= new HashExtras());
    if (extras.keysLeft < 0) {
      this.orderedKeys();
      extras.keysLeft = this.size();
      extras.cursor = 0;
    }
    const keys = this.shape.keys ?? this.shape.table.keys;
    while (extras.cursor < keys.length && keys[extras.cursor] === undefined) extras.cursor++;
    const text = extras.keysLeft > 0 && extras.cursor < keys.length ? keys[extras.cursor++] : undefined;
    extras.keysLeft = text === undefined ? -1 : extras.keysLeft - 1;
    return text === undefined ? undefined : extras.withFlag(text);
  }

  /** The key at each position, or undefined at that of a deleted one. */
  orderedKeys(): readonly (string | undefined)[] {
    this.resetIterator();
    if (this.shape.keys === undefined) this.closeGaps();
    return this.shape.keys ?? this.shape.table.keys;
  }

  keys(): Value[] {
    this.resetIterator();
    if (this.magic !== undefined) {
      const keys: Value[] = [];
      for (let key = this.magic.nextKey(); key !== undefined; key = this.magic.nextKey()) keys.push(key);
      return keys;
    }
    const ordered = this.orderedKeys();
    const texts = ordered.length === this.size() ? (ordered.slice() as string[]) : ordered.filter((key) => key !== undefined);
    const extras = this.extras;
    if (extras?.wideKeys === undefined) return texts;
    const areAllWide = extras.wideKeys.keys.length - extras.wideKeys.gaps === texts.length;
    return texts.map((text) => (areAllWide ? new WideString(text) : extras.withFlag(text)));
  }

  private orderedPositions(): number[] {
    const keys = this.orderedKeys();
    const positions: number[] = [];
    for (let position = 0; position < keys.length; position++) if (keys[position] !== undefined) positions.push(position);
    return positions;
  }

  values(): Value[] {
    if (this.magic !== undefined) return this.keys().map((key) => this.get(key));
    return this.orderedKeys().length === this.size() ? readAll(this.slots) : this.orderedPositions().map((position) => read(this.slots[position]));
  }

  /** Aliases of the values. */
  cells(): Scalar[] {
    return this.valueArguments(CHANGES) as Scalar[];
  }

  /** The values as `argument` gives them. */
  valueArguments(use: AliasUse): Slot[] {
    if (this.magic !== undefined) return this.keys().map((key) => this.cell(key));
    return this.orderedPositions().map((position) => this.argumentAt(position, use));
  }

  /** Appends the keys and values to `list`, and returns it. */
  pairs<Item extends Slot = Value>(list: (Item | Value)[] = []): (Item | Value)[] {
    if (this.extras === undefined && this.magic === undefined) {
      const keys = this.orderedKeys();
      for (let position = 0; position < keys.length; position++) {
        if (keys[position] === undefined) continue;
        list[list.length] = keys[position];
        list[list.length] = read(this.slots[position]);
      }
    } else for (const key of this.keys()) list.push(key, this.get(key));
    return list;
  }

  /** Appends the keys to `list`, each with its value as `argument` gives it, and returns it. */
  arguments(start: Slot[] | undefined, use: AliasUse): Slot[] {
    const list = start ?? [];
    if (this.extras === undefined && this.magic === undefined) {
      const keys = this.orderedKeys();
      for (let position = 0; position < keys.length; position++) {
        if (keys[position] === undefined) continue;
        list[list.length] = keys[position];
        list[list.length] = this.argumentAt(position, use);
      }
    } else for (const key of this.keys()) list.push(key, this.argument(key, use));
    return list;
  }

  /** Moves the contents to a new hash, whose count the caller owns, so that magic can stand in front of them. */
  detachContents(): PerlHash {
    const contents = new PerlHash(this.shape, this.slots);
    contents.extras = this.extras;
    this.detachSlots();
    return contents;
  }

  /** The reverse of `detachContents`. */
  adoptContents(contents: PerlHash): void {
    this.shape = contents.shape;
    this.extras = contents.extras;
    this.slots = contents.detachSlots();
  }

  releaseContents(): void {
    this.magic?.free?.();
    releaseAll(this.slots);
  }
}

/** `{ LIST }`. */
export function newHashRef(list?: readonly Value[]): PerlHash {
  const hash = temporary(new PerlHash());
  if (list === undefined) return hash;
  if (list.length % 2 === 1) warnIf('misc', 'Odd number of elements in anonymous hash');
  setPairs(hash, list, 0, 'anonymous hash ({})');
  return hash;
}

/** `{ a => ..., b => ... }`, given the shape of its keys. It takes over `values`. */
export function newRecordRef(shape: Shape, values: Value[]): PerlHash {
  return temporary(new PerlHash(shape, retainAll(values)));
}
