// `@ISA` and the order in which classes are searched.
import { type ArrayMagic, PerlArray } from '../values/array';
import { toText } from '../values/convert';
import { release } from '../values/lifetime';
import type { Value } from '../values/types';
import { spliceArray } from '../values/splice';
import { die } from './errors';
import { inheritanceChanged } from './methods';
import type { Stash } from './stash';
import { effectiveName, findStash } from './symbols';

const linearized = new Set<Stash>();
const MAX_INHERITANCE_DEPTH = 100;

export function forgetLinearizations(): void {
  for (const stash of linearized) stash.linearization = undefined;
  linearized.clear();
}

export function parentsOf(stash: Stash): string[] {
  return (stash.symbols.get('ISA')?.slots.array?.values() ?? []).map((parent) => toText(parent) || 'main');
}

function mergeC3(stash: Stash, lists: string[][]): string[] {
  const merged = [effectiveName(stash)];
  for (let remaining = lists; (remaining = remaining.filter((list) => list.length > 0)).length > 0; ) {
    const heads = remaining.map((list) => list[0]);
    const next = heads.find((head) => remaining.every((list) => list.indexOf(head) <= 0));
    if (next === undefined) {
      const sofar = merged.map((name) => `\t\t${name},\n`).join('');
      die(`Inconsistent hierarchy during C3 merge of class '${stash.name}'\n\tcurrent merge results [\n${sofar}\t]\n\tmerging failed on '${heads.at(-1)}'`);
    }
    merged.push(next);
    remaining = remaining.map((list) => (list[0] === next ? list.slice(1) : list));
  }
  return merged;
}

/** The class and its ancestors in the given order, uncached. */
export function linearizeBy(stash: Stash, order: Stash['methodOrder'], depth = 0): string[] {
  if (depth > MAX_INHERITANCE_DEPTH) die(`Recursive inheritance detected in package '${stash.name}'`);
  const parents = parentsOf(stash);
  const own = effectiveName(stash);
  if (parents.length === 0) return [own];
  const lineages = parents.map((name) => {
    const parent = findStash(name);
    if (parent === undefined) return [name];
    return parent.methodOrder === order && parent.linearization !== undefined ? [...parent.linearization] : linearizeBy(parent, order, depth + 1);
  });
  if (lineages.length === 1) return [own].concat(lineages[0]);
  if (order === 'dfs') return [...new Set([own, ...lineages.flat()])];
  return mergeC3(stash, [...lineages, lineages.map((lineage) => lineage[0])]);
}

/** The class and its ancestors, in the order that methods are looked for. */
export function linearize(stash: Stash): readonly string[] {
  if (stash.linearization === undefined) {
    stash.linearization = linearizeBy(stash, stash.methodOrder);
    linearized.add(stash);
  }
  return stash.linearization;
}

export function inheritsFrom(stash: Stash, className: string): boolean {
  const classes = linearize(stash);
  if (classes.includes(className)) return true;
  const wanted = findStash(className);
  return wanted !== undefined && (wanted === stash || classes.includes(effectiveName(wanted)));
}

/** Stands in front of an `@ISA`, to empty the method caches whenever it changes. */
class InheritanceWatcher implements ArrayMagic {
  constructor(
    private readonly parents: PerlArray,
    private readonly owner: Stash,
  ) {}

  private changed<Outcome>(outcome: Outcome): Outcome {
    this.owner.generation++;
    inheritanceChanged();
    // Reports a cycle at the assignment that makes it.
    linearize(this.owner);
    return outcome;
  }

  size = (): number => this.parents.size();
  get = (index: number): Value => this.parents.get(index);
  has = (index: number): boolean => this.parents.has(index);
  resize = (size: number): void => this.changed(this.parents.resize(size));
  set = (index: number, value: Value): void => void this.changed(this.parents.set(index, value));
  delete = (index: number): Value => this.changed(this.parents.delete(index));
  assign = (values: Value[]): void => void this.changed(this.parents.assign(values));
  push = (values: Value[]): void => void this.changed(this.parents.pushAll(values));
  pop = (): Value => this.changed(this.parents.pop());
  shift = (): Value => this.changed(this.parents.shift());
  unshift = (values: Value[]): void => void this.changed(this.parents.unshiftAll(values));
  splice = (operands: Value[]): Value[] => this.changed(spliceArray(this.parents, operands));
  free = (): void => release(this.parents);
}

export function watchInheritance(array: PerlArray, owner: Stash): void {
  if (array.magic === undefined) {
    array.magic = new InheritanceWatcher(new PerlArray(array.items.slice(array.head)), owner);
    array.items = [];
    array.head = 0;
  }
  inheritanceChanged();
}
