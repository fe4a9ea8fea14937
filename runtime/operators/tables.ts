// Makes the arrays and hashes of a large literal from its JSON. The first line has the keys of each kind of record, and then
// the items. Each further line is an item that is made only when it is used, as most of a module's tables never are.
import { PerlArray } from '../values/array';
import { newHashRef, PerlHash } from '../values/hash';
import { releaseAll, retain, temporary } from '../values/lifetime';
import { Scalar, type ScalarMagic } from '../values/scalar';
import { recordShape, Shape } from '../values/shape';
import type { Slot, Value } from '../values/types';

/** A constant; `true` for the next computed value; `false` for the next line; or the items of a container followed by its tag. */
export type TableItem = string | number | boolean | TableItem[];

/** A tag that is none of these is the number of a record's shape. Before `keys` comes the list of the keys. */
export const TABLE_TAG = { array: -1, pairs: -2, keys: -3 } as const;

/** It is also the magic of the cells that still hold their line. */
class TableReader implements ScalarMagic {
  readonly isPending = true;
  private readonly shapes: Shape[] = [];
  private computedCount = 0;

  constructor(
    private readonly keyLists: string[][],
    private readonly computed: readonly Value[],
  ) {}

  get(cell: Scalar): Value {
    cell.magic = undefined;
    return (cell.value = this.container(JSON.parse(cell.value as string) as TableItem[]));
  }

  set(cell: Scalar, value: Value): void {
    cell.magic = undefined;
    cell.store(value);
  }

  /** The caller owns its count. */
  valueOf(item: true | TableItem[]): Value {
    return item === true ? retain(this.computed[this.computedCount++]) : this.container(item);
  }

  private container(items: TableItem[]): Value {
    const tag = items.pop() as number;
    const shape = tag === TABLE_TAG.keys ? new Shape(items.pop() as string[]) : tag >= 0 ? (this.shapes[tag] ??= recordShape(this.keyLists[tag])) : undefined;
    const values = items as Value[];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      if (item === true || typeof item === 'object') values[index] = this.valueOf(item);
    }
    if (shape !== undefined) return new PerlHash(shape, values);
    if (tag === TABLE_TAG.array) return new PerlArray(values);
    const hash = retain(newHashRef(values));
    releaseAll(values);
    return hash;
  }
}

/** If the text has several lines, the list is only fit for `PerlHash.assignTable`. */
export function tableItems(text: string, computed: readonly Value[]): Slot[] {
  const lines = text.split('\n');
  const { 0: keyLists, 1: items } = JSON.parse(lines[0]) as [string[][], (TableItem | Slot)[]];
  const reader = new TableReader(keyLists, computed);
  for (let index = 0, line = 1; index < items.length; index++) {
    const item = items[index];
    if (item === false) {
      const cell = (items[index] = temporary(new Scalar(lines[line++])));
      cell.magic = reader;
    } else if (item === true || typeof item === 'object') items[index] = temporary(reader.valueOf(item as true | TableItem[]));
  }
  return items as Slot[];
}
