import { isStr, looksLikeNumber, toNumeric, toText } from '../../values/convert';
import type { Slot, Value } from '../../values/types';
import { type Order, sortByRanks, textRanks } from './sort-by-ranks';

/** `keyOf` changes nothing and runs no Perl code. It gives undefined where the comparator's own look-up might. */
export type SortKey = readonly [keyOf: (item: Slot) => Value, isNumeric: boolean, isDescending: boolean, convert?: (text: Value) => Value];

/** Below this many items, looking the keys up afresh costs less than tabulating them. */
const MIN_ITEMS = 48;

const isPlainText = (value: Value): boolean => value !== undefined && (typeof value !== 'object' || (value.kind === 'wide' && !value.hasAstral));

/** Undefined if converting it could warn or run code. */
function keyFor(item: Slot, { 0: keyOf, 3: convert }: SortKey): Value {
  const key = keyOf(item);
  return convert === undefined ? key : isPlainText(key) ? convert(key) : undefined;
}

/** NaN if the key could warn, is overloaded, or does not compare as a float. */
function floatFor(item: Slot, sortKey: SortKey): number {
  const key = keyFor(item, sortKey);
  const number = isStr(key) && looksLikeNumber(key) ? toNumeric(key) : key;
  return typeof number === 'number' ? number : NaN;
}

/** Whether comparing the items by these keys is sure to run no Perl code. */
export function haveQuietKeys(items: Slot[], keys: SortKey[]): boolean {
  for (let rank = 0; rank < keys.length; rank++) {
    const key = keys[rank];
    for (let index = 0; index < items.length; index++) {
      if (key[1] ? Number.isNaN(floatFor(items[index], key)) : !isPlainText(keyFor(items[index], key))) return false;
    }
  }
  return true;
}

/** Undefined unless each key is a float. Descending keys are negated. */
function numericColumn(items: Slot[], sortKey: SortKey): Float64Array | undefined {
  const [, , isDescending] = sortKey;
  const column = new Float64Array(items.length);
  for (let index = 0; index < items.length; index++) {
    const number = floatFor(items[index], sortKey);
    if (Number.isNaN(number)) return undefined;
    column[index] = isDescending ? -number : number;
  }
  return column;
}

function textColumn(items: Slot[], sortKey: SortKey): string[] | undefined {
  const column = new Array<string>(items.length);
  for (let index = 0; index < items.length; index++) {
    const key = keyFor(items[index], sortKey);
    if (!isPlainText(key)) return undefined;
    column[index] = toText(key);
  }
  return column;
}

function orderBy(column: Float64Array | string[], isDescending: boolean, tieBreaker: Order | undefined): Order {
  if (!Array.isArray(column)) return (first, second) => (column[first] < column[second] ? -1 : column[first] > column[second] ? 1 : (tieBreaker?.(first, second) ?? 0));
  const sign = isDescending ? -1 : 1;
  return (first, second) => (column[first] === column[second] ? (tieBreaker?.(first, second) ?? 0) : column[first] < column[second] ? -sign : sign);
}

/** Sorts by these keys in turn. Undefined if the items are few, or if a key is anything but a plain number or text. */
export function sortByKeys(items: Slot[], keys: SortKey[]): Slot[] | undefined {
  let order: Order | undefined;
  for (let index = keys.length - 1; index >= 0 && items.length >= MIN_ITEMS; index--) {
    const [, isNumeric, isDescending] = keys[index];
    const column = isNumeric ? numericColumn(items, keys[index]) : textColumn(items, keys[index]);
    if (column === undefined) break;
    if (index === 0 && !Array.isArray(column)) return sortByRanks(items, column, order);
    order = orderBy(column, isDescending, order);
    if (index === 0) return sortByRanks(items, textRanks(column as string[], isDescending ? -1 : 1), order);
  }
  return undefined;
}
