// A unit's syntax tree as JSON, for `--emit ast`.
import { SpecialValue } from '../../runtime/values/counted';
import { textOf, WideString } from '../../runtime/values/wide-string';
import type { Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';

/** What is only for the later phases, or leads back up the tree. */
const LEFT_OUT = new Set(['state', 'parent', 'owner', 'captures', 'span', 'staticIndex', 'glob', 'declared', 'line', 'scope']);

export function describeTree(subs: readonly Sub[], source: SourceFile): string {
  function replace(key: string, value: unknown): unknown {
    if (LEFT_OUT.has(key) || value === false || (Array.isArray(value) && value.length === 0)) return undefined;
    if (key === 'at') return `${source.line(value as number)}:${source.column(value as number) + 1}`;
    if (value instanceof WideString || value instanceof SpecialValue) return textOf(value instanceof WideString ? value : value.asStr());
    if (value instanceof Map || value instanceof Set) return [...value];
    if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
    return typeof value === 'object' && value !== null && 'isCaptured' in value && 'name' in value ? value.name : value;
  }
  return `${JSON.stringify(subs, replace, 2)}\n`;
}
