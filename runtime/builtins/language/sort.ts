import { callScalar, callSharingArguments, substituteFor } from '../../core/calls';
import { derefCodeOrName } from '../../core/dereference';
import { die } from '../../core/errors';
import { overloadsOf } from '../../core/overload';
import { sealed } from '../../core/sites';
import { aliasSlot, isWatched, restoreScalar, topicGlob, withAliasedScalar } from '../../core/well-known';
import { compareStr, stringOrder } from '../../operators/comparison';
import { type AliasUse, CHANGES } from '../../values/aliasing';
import { toInteger, toStr } from '../../values/convert';
import type { Glob } from '../../values/glob';
import { keepAll, releaseTemporaries, retain, temporaryMark } from '../../values/lifetime';
import { cellOf, read } from '../../values/scalar';
import { SCALAR, type Slot, type Value } from '../../values/types';
import { haveQuietKeys, sortByKeys, type SortKey } from './sort-by-keys';
import { sortByRanks, textRanks } from './sort-by-ranks';

const INSERTION_RUN = 6;

function sortRange<Item>(items: Item[], scratch: Item[], start: number, end: number, compare: (a: Item, b: Item) => number): void {
  if (end - start <= INSERTION_RUN) {
    for (let next = start + 1; next < end; next++) {
      const item = items[next];
      let hole = next;
      for (; hole > start && compare(items[hole - 1], item) > 0; hole--) items[hole] = items[hole - 1];
      items[hole] = item;
    }
    return;
  }
  const middle = (start + end) >> 1;
  sortRange(items, scratch, start, middle, compare);
  sortRange(items, scratch, middle, end, compare);
  if (!(compare(items[middle - 1], items[middle]) > 0)) return;
  for (let index = start; index < middle; index++) scratch[index - start] = items[index];
  const leftEnd = middle - start;
  for (let left = 0, right = middle, out = start; left < leftEnd; out++) {
    items[out] = right < end && compare(scratch[left], items[right]) > 0 ? items[right++] : scratch[left++];
  }
}

/** A stable merge sort, in place. JavaScript's own never shows `undefined` to the comparator, and is slower. */
export function sortBy<Item>(items: Item[], compare: (a: Item, b: Item) => number): Item[] {
  sortRange(items, items.slice(0, (items.length + 1) >> 1), 0, items.length, compare);
  return items;
}

/** What a comparator gave. Perl takes it as an integer, so a difference below 1 means that the items are equal. */
export function toOrder(result: Value): number {
  return toInteger(result, 'sort') | 0;
}

/** From this many strings on, ranking them pays. */
const MIN_RANKED = 200;
/** Ranking is slow until V8 has optimized it, so it is left to programs that sort more strings than this. */
let unrankedLeft = 10_000;

function sortBytes(texts: string[]): string[] {
  if (texts.length >= MIN_RANKED && (unrankedLeft = Math.max(unrankedLeft - texts.length, 0)) === 0) return sortByRanks(texts, textRanks(texts, 1), (first, second) => (texts[first] > texts[second] ? 1 : -1));
  if (texts.length > 2 * INSERTION_RUN) return texts.sort();
  for (let next = 1; next < texts.length; next++) {
    const text = texts[next];
    let hole = next;
    for (; hole > 0 && texts[hole - 1] > text; hole--) texts[hole] = texts[hole - 1];
    texts[hole] = text;
  }
  return texts;
}

/** `sort LIST`. */
export function sortStrings<Item extends Slot>(items: Item[]): Item[] {
  if (items.every((item) => typeof item === 'string')) return sortBytes(items as string[]) as Item[];
  const values = items.map(read);
  // Under hooks, a loop over sorted bytes gets their cells, whose texts are as quick to compare.
  if (values.every((value) => typeof value === 'string')) {
    const order = sortBy([...values.keys()], (a, b) => (values[a] > values[b] ? 1 : 0));
    return order.map((index) => items[index]);
  }
  if (values.some(overloadsOf)) return sortBy(items, (a, b) => toOrder(stringOrder(read(a), read(b))));
  const keyed = items.map((item, index) => ({ item, key: toStr(values[index], 'sort') }));
  return sortBy(keyed, (a, b) => compareStr(a.key, b.key)).map(({ item }) => item);
}

/** Sorts with a comparator that reads the package variables `$a` and `$b`. Gives cells. */
export function sortAliased(items: Slot[], first: Glob, second: Glob, compare: (a: Slot, b: Slot) => Value): Slot[] {
  const cells = keepAll(items.map(cellOf));
  const mark = temporaryMark();
  return withAliasedScalar(first, (aliasFirst) =>
    withAliasedScalar(second, (aliasSecond) =>
      sortBy(cells, (a, b) => {
        aliasFirst(a);
        aliasSecond(b);
        const order = toOrder(compare(a, b));
        releaseTemporaries(mark);
        return order;
      }),
    ),
  );
}

/**
 * Sorts with a block that takes `$a` and `$b` as parameters. The package variables are set as well if anything else
 * could look at them, which nothing can while the block only compares `keys` that are plain.
 */
export function sortByBlock(items: Slot[], first: Glob, second: Glob, use: AliasUse, compare: (a: Slot, b: Slot) => number, keys?: SortKey[]): Slot[] {
  const sorted = keys && sortByKeys(items, keys);
  if (sorted !== undefined) return sorted;
  // The block may vivify an undefined item.
  const slots = items.includes(undefined) ? items.map(cellOf) : items;
  if (!(isWatched(first, use) || isWatched(second, use)) || (keys !== undefined && haveQuietKeys(slots, keys))) return sortBy(slots, compare);
  const [outerFirst, outerSecond] = [retain(first.scalar), retain(second.scalar)];
  try {
    return sortBy(keepAll(slots), (a, b) => compare(aliasSlot(first, a), aliasSlot(second, b)));
  } finally {
    restoreScalar(first, outerFirst);
    restoreScalar(second, outerSecond);
  }
}

/** `sort NAME LIST` and `sort $sub LIST`. */
export function sortWithSub(items: Slot[], first: Glob, second: Glob, comparator: Value): Slot[] {
  const named = derefCodeOrName(comparator);
  if (!named.isDefined && named.home?.symbols.get('AUTOLOAD')?.code === undefined) {
    die(named.name === '__ANON__' ? 'Undefined subroutine in sort' : `Undefined sort subroutine "${named.fullName}" called`);
  }
  const code = named.isDefined ? named : substituteFor(named);
  const sharesNothing = code.anyUse !== CHANGES && topicGlob.array.size() === 0;
  const compare = (a: Slot, b: Slot): Value => (code.prototype === '$$' ? callScalar(code, [a, b]) : sharesNothing ? callScalar(code, []) : (callSharingArguments(code, SCALAR) as Value));
  return sealed(() => sortAliased(items, first, second, compare), 'sort');
}
