// The builtins on whole arrays and hashes.
import { findMethod } from '../../core/methods';
import { listOrLast } from '../../core/native';
import { stashOfHash } from '../../core/symbols';
import { TiedArray } from '../../core/tie';
import { warnIf } from '../../core/warnings';
import { range } from '../../operators/range';
import type { AliasUse } from '../../values/aliasing';
import { PerlArray } from '../../values/array';
import { toInteger } from '../../values/convert';
import type { PerlHash } from '../../values/hash';
import { keep, release, releaseTemporaries, retain, temporaryMark } from '../../values/lifetime';
import { blessedStash } from '../../values/references';
import { magicScalar, MISSING, type Scalar, temporaryScalar } from '../../values/scalar';
import { spliceArray } from '../../values/splice';
import { type Context, LIST, type Result, type Slot, type Value, VOID } from '../../values/types';

type Aggregate = PerlArray | PerlHash;

/** Where `each` has got to in an array. */
const arrayIterators = new WeakMap<PerlArray, number>();

function restart(container: Aggregate): void {
  if (container instanceof PerlArray) arrayIterators.delete(container);
  else container.resetIterator();
}

export function countEntries(container: Aggregate, context: Context): Value {
  restart(container);
  return context === VOID ? undefined : container.size();
}

export function keysOf(context: Context, container: Aggregate): Result {
  if (context !== LIST) return countEntries(container, context);
  if (!(container instanceof PerlArray)) return container.keys();
  restart(container);
  return range(0, container.size() - 1);
}

export function valuesOf(context: Context, container: Aggregate): Result {
  if (context !== LIST) return countEntries(container, context);
  restart(container);
  return container.values();
}

/** `values` as aliases. */
export function valueArguments(container: Aggregate, use: AliasUse): Slot[] {
  restart(container);
  return container instanceof PerlArray ? container.arguments(undefined, use) : container.valueArguments(use);
}

function nextIndex(array: PerlArray): number | undefined {
  const index = arrayIterators.get(array) ?? 0;
  if (index >= array.size()) return void arrayIterators.delete(array);
  arrayIterators.set(array, index + 1);
  return index;
}

export function eachOf(context: Context, container: Aggregate): Result {
  const key = container instanceof PerlArray ? nextIndex(container) : container.nextKey();
  if (context !== LIST) return key;
  return key === undefined ? [] : [key, container.get(key as number)];
}

export function splice(context: Context, array: PerlArray, operands: Value[]): Result {
  const removed = spliceArray(array, operands);
  return context === VOID ? undefined : listOrLast(removed, context);
}

/** `@array = reverse @array`, which moves the elements themselves and keeps the gaps among them. */
export function reverseInPlace(array: PerlArray): void {
  if (array.magic === undefined) {
    array.items = array.items.slice(array.head).reverse();
    array.head = 0;
    return;
  }
  if (!(array.magic instanceof TiedArray)) return void array.assign(array.values().reverse());
  const stash = blessedStash(array.magic.object);
  const keepsGaps = stash !== undefined && ['EXISTS', 'DELETE'].every((name) => findMethod(stash, name) !== undefined);
  const take = (index: number): [Value] | undefined => (!keepsGaps || array.has(index) ? [keep(array.get(index))] : undefined);
  const put = (index: number, taken: [Value] | undefined): Value => (taken === undefined ? array.delete(index) : array.set(index, taken[0]));
  for (let low = 0, high = array.size() - 1; low < high; low++, high--) {
    const [first, second] = [take(low), take(high)];
    put(low, second);
    put(high, first);
  }
}

export function undefineArray(array: PerlArray): void {
  if (array.magic?.undefine === undefined) array.assign([]);
  else array.magic.undefine();
}

/** `$#array` as an lvalue. It does not keep the array alive. */
export function lastIndexCell(array: PerlArray): Scalar {
  return magicScalar({
    get: () => (array.count > 0 ? array.size() - 1 : undefined),
    set(_cell, value) {
      if (array.count > 0) array.resize(toInteger(value, 'scalar assignment') + 1);
      else warnIf('misc', 'Attempt to set length of freed array');
    },
  });
}

/** `keys %hash` as an lvalue, which only reserves room. */
export function keyCountCell(hash: PerlHash): Scalar {
  retain(hash);
  return magicScalar({ get: () => hash.size(), set: () => undefined, free: () => release(hash), isLvalue: true });
}

export function undefineHash(hash: PerlHash): void {
  const stash = stashOfHash(hash);
  if (stash !== undefined) return stash.undefine();
  // A destructor sees the entries that have not gone yet, and may add more.
  const mark = temporaryMark();
  while (hash.magic === undefined && hash.values().some(blessedStash)) {
    for (const key of hash.keys()) {
      hash.delete(key);
      releaseTemporaries(mark);
    }
  }
  hash.clear();
}

/** `shift` or `pop` whose result is aliased: the element keeps its cell. */
export function removedCell(array: PerlArray, end: 'shift' | 'pop'): Scalar {
  if (array.magic !== undefined || array.size() === 0) return temporaryScalar(array[end]());
  const cell = keep(array.cell(end === 'shift' ? 0 : -1));
  array[end]();
  return cell;
}

/** The same for `delete`. */
export function deletedCell(container: Aggregate, key: Value): Scalar {
  const slot = container.magic === undefined && typeof key !== 'object' ? keep(container.peek(key as number)) : undefined;
  const value = container.delete(key as number);
  return typeof slot === 'object' && slot.kind === 'cell' && slot !== MISSING ? slot : temporaryScalar(value);
}
