// A chunk: the properties that V8 does not know.
import rowsByProperty from './property-tables.precomputed';
import { RangeTable } from './records';

const tables = new Map<string, RangeTable>();

export function hasTable(property: string): boolean {
  return Object.hasOwn(rowsByProperty, property);
}

export function tableOf(property: string): RangeTable {
  let table = tables.get(property);
  if (table === undefined) tables.set(property, (table = new RangeTable(JSON.parse(rowsByProperty[property].rows), rowsByProperty[property].fallback)));
  return table;
}
