// Makes the arrays and hashes of a large literal from its JSON: the keys of each kind of record, and then the items.
import { PerlArray } from '../values/array';
import { newHashRef, PerlHash } from '../values/hash';
import { releaseAll, retain, temporary } from '../values/lifetime';
import { recordShape, Shape } from '../values/shape';
import type { Value } from '../values/types';

/** A constant; `true` for the next computed value; or the items of a container followed by its tag. */
export type TableItem = string | number | boolean | TableItem[];

/** A tag that is none of these is the number of a record's shape. Before `keys` comes the list of the keys. */
export const TABLE_TAG = { array: -1, pairs: -2, keys: -3 } as const;

class TableReader {
  private computedCount = 0;

  constructor(
    private readonly shapes: readonly Shape[],
    private readonly computed: readonly Value[],
  ) {}

  /** Turns items into values where they are. The caller owns their counts. */
  values(items: (TableItem | Value)[]): Value[] {
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (item === true) items[index] = retain(this.computed[this.computedCount++]);
      else if (typeof item === 'object') items[index] = this.container(item as TableItem[]);
    }
    return items as Value[];
  }

  private container(items: TableItem[]): Value {
    const tag = items.pop() as number;
    const shape = tag === TABLE_TAG.keys ? new Shape(items.pop() as string[]) : tag >= 0 ? this.shapes[tag] : undefined;
    const values = this.values(items);
    if (shape !== undefined) return new PerlHash(shape, values);
    if (tag === TABLE_TAG.array) return new PerlArray(values);
    const hash = retain(newHashRef(values));
    releaseAll(values);
    return hash;
  }
}

export function tableItems(json: string, computed: readonly Value[]): Value[] {
  const [keyLists, items] = JSON.parse(json) as [string[][], TableItem[]];
  const values = new TableReader(keyLists.map(recordShape), computed).values(items);
  values.forEach(temporary);
  return values;
}
