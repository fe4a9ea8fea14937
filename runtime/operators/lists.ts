// Slices and list assignment.
import { flatList } from '../core/calls';
import { deleteLocal, localArrayElement, localHashElement } from '../core/local';
import { overloadsOf } from '../core/overload';
import { warnIf } from '../core/warnings';
import { type AliasUse, CHANGES, needsCell } from '../values/aliasing';
import { PerlArray } from '../values/array';
import { toInteger, toNumeric, toText } from '../values/convert';
import { PerlHash } from '../values/hash';
import { keepAll, retainAll } from '../values/lifetime';
import { isReference } from '../values/references';
import { type Scalar, UNDEF } from '../values/scalar';
import { type Context, LIST, type Result, type Slot, type Value } from '../values/types';

type Aggregate = PerlArray | PerlHash;

export function toIndex(value: Value): number {
  return typeof value === 'number' && (value | 0) === value ? value | 0 : indexFrom(value);
}

function indexFrom(value: Value): number {
  if (isReference(value) && overloadsOf(value) === undefined) warnIf('misc', `Use of reference "${toText(value)}" as array index`);
  const numeric = toNumeric(value, 'array element');
  return numeric >= 2 ** 63 ? Number.MAX_SAFE_INTEGER : toInteger(numeric);
}

/** Applies the array or the hash form of an element operation to each key. */
function eachKey<Item>(container: Aggregate, keys: Value[], ofArray: (array: PerlArray, index: number) => Item, ofHash: (hash: PerlHash, key: Value) => Item): Item[] {
  if (container instanceof PerlArray) return keys.map((key) => ofArray(container, toInteger(key, 'array slice')));
  return keys.map((key) => ofHash(container, key ?? toText(key, 'hash slice')));
}

export function sliceValues(container: Aggregate, keys: Value[]): Value[] {
  const values = new Array<Value>(keys.length);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    values[index] = container.kind === 'array' ? container.get(toInteger(key, 'array slice')) : container.get(key ?? toText(key, 'hash slice'));
  }
  return values;
}

/** Aliases of a slice's elements, which come to exist. */
export function sliceCells(container: Aggregate, keys: Value[], use: AliasUse = CHANGES): Slot[] {
  const mayCopy = container.magic === undefined && !needsCell(use);
  return eachKey(
    container,
    keys,
    (array, index) => (mayCopy && array.has(index) ? array.argument(index, use) : array.cell(index)),
    (hash, key) => (mayCopy && typeof key !== 'object' && hash.has(key) ? hash.argument(key, use) : hash.cell(key)),
  );
}

export function sliceOperands(container: Aggregate, keys: Value[], use: AliasUse): Slot[] {
  return eachKey(container, keys, (array, index) => array.operand(index, use), (hash, key) => hash.operand(key, use));
}

export function deleteSlice(container: Aggregate, keys: Value[]): Value[] {
  return eachKey(container, keys, (array, index) => array.delete(index), (hash, key) => hash.delete(key));
}

export function deleteLocalSlice(container: Aggregate, keys: Value[]): Value[] {
  return keys.map((key) => deleteLocal(container, key));
}

export function localSlice(container: Aggregate, keys: Value[], willAssign = false): Scalar[] {
  return eachKey(container, keys, (array, index) => localArrayElement(array, index, willAssign), (hash, key) => localHashElement(hash, key, willAssign));
}

/** The result of a `%` slice. */
export function withKeys<Item extends Slot>(keys: Value[], values: Item[]): (Value | Item)[] {
  const pairs = new Array<Value | Item>(2 * keys.length);
  for (let index = 0; index < keys.length; index++) {
    pairs[2 * index] = keys[index];
    pairs[2 * index + 1] = values[index];
  }
  return pairs;
}

export function listSlice<Item extends Slot>(indices: Value[], list: Item[]): (Item | undefined)[] {
  // `map` makes another kind of array once V8 has optimized it, which throws away the optimized code of its callers.
  const items: (Item | undefined)[] = [];
  for (let place = 0; place < indices.length && list.length > 0; place++) {
    const index = toInteger(indices[place], 'list slice');
    const offset = index < 0 ? index + list.length : index;
    items[place] = offset >= 0 && offset < list.length ? list[offset] : undefined;
  }
  return items;
}

/** An item of a list, or undef past its end. Reading past the end of a JavaScript array is slow. */
export function itemAt(list: readonly Value[], index: number): Value {
  return index < list.length ? list[index] : undefined;
}

/** The same for a loop of several variables, which are read-only past the end. */
export function loopItemAt(list: readonly Slot[], index: number): Slot {
  return index < list.length ? list[index] : UNDEF;
}

export function lastOf<Item extends Slot>(list: readonly Item[]): Item | undefined {
  return list.length > 0 ? list[list.length - 1] : undefined;
}

/** The comma operator in a context that is only known at run time. */
export function commaResult(results: Result[], context: Context): Result {
  return context === LIST ? (flatList(results) as Value[]) : results[results.length - 1];
}

/** `my @array = LIST`. It takes over `values`, and the caller owns its count. */
export function newArray(values: Value[]): PerlArray {
  return new PerlArray(retainAll(values));
}

/** Assigns a slice without giving its elements cells. */
export function assignSlice(container: Aggregate, keys: Value[], values: Value[]): void {
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (container.kind === 'array') container.set(toInteger(key, 'array slice'), itemAt(values, index));
    else container.set(key ?? toText(key, 'hash slice'), itemAt(values, index));
  }
}

/** The general list assignment. An undefined target is an `undef` placeholder. */
export function assignList(targets: (Scalar | Aggregate | undefined)[], values: Value[]): number {
  keepAll(values);
  let position = 0;
  for (const target of targets) {
    if (target instanceof PerlArray) target.assign(values.slice(position));
    else if (target instanceof PerlHash) target.assign(values, Math.min(position, values.length));
    else target?.set(itemAt(values, position));
    position = target instanceof PerlArray || target instanceof PerlHash ? values.length : position + 1;
  }
  return values.length;
}

/** What a list assignment gives in list context: its targets. */
export function assignedCells(targets: (Scalar | Aggregate | undefined)[]): Slot[] {
  const cells: Slot[] = [];
  for (const target of targets) {
    if (target instanceof PerlArray || target instanceof PerlHash) target.arguments(cells, CHANGES);
    else cells.push(target);
  }
  return cells;
}
