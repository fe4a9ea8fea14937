// Sorting by a number for each item, which needs neither calls nor the items' own memory until two numbers are equal.
import { sortBy } from './sort';

export type Order = (first: number, second: number) => number;

const INSERTION_RUN = 8;
const RANKED_UNITS = 6;

function sortRun(ranks: Float64Array, places: Int32Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const rank = ranks[next];
    const place = places[next];
    let hole = next;
    for (; hole > start && ranks[hole - 1] > rank; hole--) {
      ranks[hole] = ranks[hole - 1];
      places[hole] = places[hole - 1];
    }
    ranks[hole] = rank;
    places[hole] = place;
  }
}

function mergeRuns(ranks: Float64Array, places: Int32Array, mergedRanks: Float64Array, mergedPlaces: Int32Array, width: number): void {
  for (let start = 0; start < ranks.length; start += 2 * width) {
    const middle = Math.min(start + width, ranks.length);
    const end = Math.min(middle + width, ranks.length);
    for (let left = start, right = middle, out = start; out < end; out++) {
      // Arithmetic instead of a branch, which would be mispredicted half of the time.
      const takesRight = left >= middle ? 1 : right >= end ? 0 : +(ranks[right] < ranks[left]);
      const from = left + ((right - left) * takesRight);
      right += takesRight;
      left += 1 - takesRight;
      mergedRanks[out] = ranks[from];
      mergedPlaces[out] = places[from];
    }
  }
}

/** A stable sort. It takes over `itemRanks`; `tieBreaker` compares two items, given by their places, that have the same rank. */
export function sortByRanks<Item>(items: Item[], itemRanks: Float64Array, tieBreaker: Order | undefined): Item[] {
  const count = items.length;
  let [ranks, spareRanks]: Float64Array[] = [itemRanks, new Float64Array(count)];
  let [places, sparePlaces] = [new Int32Array(count), new Int32Array(count)];
  for (let place = 0; place < count; place++) places[place] = place;
  for (let start = 0; start < count; start += INSERTION_RUN) sortRun(ranks, places, start, Math.min(start + INSERTION_RUN, count));
  for (let width = INSERTION_RUN; width < count; width *= 2) {
    mergeRuns(ranks, places, spareRanks, sparePlaces, width);
    [ranks, spareRanks, places, sparePlaces] = [spareRanks, ranks, sparePlaces, places];
  }
  const sorted = new Array<Item>(count);
  for (let start = 0, end = 1; start < count; start = end++) {
    while (tieBreaker !== undefined && end < count && ranks[end] === ranks[start]) end++;
    if (tieBreaker === undefined || end === start + 1) sorted[start] = items[places[start]];
    else {
      const tied = new Array<number>(end - start);
      for (let index = 0; index < tied.length; index++) tied[index] = places[start + index];
      sortBy(tied, tieBreaker);
      for (let index = 0; index < tied.length; index++) sorted[start + index] = items[tied[index]];
    }
  }
  return sorted;
}

function sharedPrefixLength(texts: readonly string[]): number {
  const [first] = texts;
  let length = first.length;
  for (let index = 1; index < texts.length && length > 0; index++) {
    const text = texts[index];
    const limit = Math.min(length, text.length);
    for (length = 0; length < limit && text.charCodeAt(length) === first.charCodeAt(length); ) length++;
  }
  return length;
}

/** Numbers in the order of the texts, made of the first few characters that can tell them apart. */
export function textRanks(texts: readonly string[], sign: number): Float64Array {
  const ranks = new Float64Array(texts.length);
  const start = sharedPrefixLength(texts);
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index];
    let rank = 0;
    for (let offset = start, end = text.length; offset < start + RANKED_UNITS; offset++) {
      const unit = offset < end ? text.charCodeAt(offset) : 0;
      // All wide characters rank alike, so nothing after one may count.
      if (unit >= 255) end = 0;
      rank = rank * 256 + Math.min(unit, 255);
    }
    ranks[index] = sign * rank;
  }
  return ranks;
}
