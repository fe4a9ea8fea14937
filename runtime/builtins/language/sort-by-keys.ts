import { isStr, looksLikeNumber, toNumeric, toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { sortBy } from './sort';

export type SortKey = readonly [keyOf: (item: Value) => Value, isNumeric: boolean, isDescending: boolean];

/** Below this many items, looking the keys up afresh costs less than tabulating them. */
const MIN_ITEMS = 24;

/** Undefined if a key could warn, is overloaded, or does not compare as a float. Descending keys are negated. */
function numericColumn(items: Value[], [keyOf, , isDescending]: SortKey): Float64Array | undefined {
  const column = new Float64Array(items.length);
  for (let index = 0; index < items.length; index++) {
    const key = keyOf(items[index]);
    const number = isStr(key) && looksLikeNumber(key) ? toNumeric(key) : key;
    if (typeof number !== 'number' || Number.isNaN(number)) return undefined;
    column[index] = isDescending ? -number : number;
  }
  return column;
}

function textColumn(items: Value[], [keyOf]: SortKey): string[] | undefined {
  const column: string[] = [];
  for (const item of items) {
    const key = keyOf(item);
    if (key === undefined || (typeof key === 'object' && (key.kind !== 'wide' || key.hasAstral))) return undefined;
    column[column.length] = toText(key);
  }
  return column;
}

type Order = (first: number, second: number) => number;

function orderBy(items: Value[], key: SortKey, tieBreaker: Order | undefined): Order | undefined {
  if (key[1]) {
    const numbers = numericColumn(items, key);
    return numbers && ((first, second) => (numbers[first] < numbers[second] ? -1 : numbers[first] > numbers[second] ? 1 : (tieBreaker?.(first, second) ?? 0)));
  }
  const texts = textColumn(items, key);
  const sign = key[2] ? -1 : 1;
  return texts && ((first, second) => (texts[first] < texts[second] ? -sign : texts[first] !== texts[second] ? sign : (tieBreaker?.(first, second) ?? 0)));
}

/** Sorts as `compare` would, which does nothing but compare these keys in turn. */
export function sortByKeys(items: Value[], compare: (a: Value, b: Value) => number, keys: SortKey[]): Value[] {
  let order: Order | undefined;
  for (let index = keys.length - 1; index >= 0 && items.length >= MIN_ITEMS; index--) {
    order = orderBy(items, keys[index], order);
    if (order === undefined) break;
  }
  return order === undefined ? sortBy(items, compare) : sortBy(items.map((_item, index) => index), order).map((index) => items[index]);
}
