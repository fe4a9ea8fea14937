// Reads the JSON form of the Unicode Character Database.
import { type CharacterSet, rangeSet } from './character-set';

export type DataFile = Record<string, readonly Record<string, string | readonly string[] | undefined>[]>;

/** How Unicode compares the names of properties and values: without case, spaces, hyphens and underscores. */
export function looseName(name: string): string {
  return name.replace(/[\s_-]/g, '').toLowerCase();
}

export function recordsOf(file: DataFile): DataFile[string] {
  return Object.values(file)[0];
}

export type Row = readonly [from: number, to: number, value: string];

/** In order. `field` names the part of a record that has the value. */
export function rowsOf(file: DataFile, field: string): Row[] {
  const rows = recordsOf(file).map((record): Row => {
    const [from, to = from] = [...(record.range ?? [])].map((digits) => parseInt(digits, 16));
    return [from, to, String(record[field])];
  });
  return rows.sort(([left], [right]) => left - right);
}

/** A property that gives one value to each code point. */
export class RangeTable {
  /** `fallback` is the value of what is not listed. */
  constructor(
    private readonly rows: readonly Row[],
    private readonly fallback: string,
  ) {}

  valueAt(point: number): string {
    let low = 0;
    for (let high = this.rows.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.rows[middle][1] < point) low = middle + 1;
      else high = middle;
    }
    return low < this.rows.length && this.rows[low][0] <= point ? this.rows[low][2] : this.fallback;
  }

  /** The code points whose value passes `test`. */
  select(test: (value: string) => boolean): CharacterSet {
    const outcomes = new Map<string, boolean>();
    const takesGaps = test(this.fallback);
    const ranges: number[] = [];
    let next = 0;
    for (const { 0: from, 1: to, 2: value } of this.rows) {
      if (takesGaps && from > next) ranges.push(next, from - 1);
      if (!outcomes.has(value)) outcomes.set(value, test(value));
      if (outcomes.get(value)) ranges.push(from, to);
      next = to + 1;
    }
    return rangeSet(takesGaps ? [...ranges, next, Infinity] : ranges);
  }
}
