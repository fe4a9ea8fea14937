// A chunk: the proper names of characters. It is large, so names.ts tries the aliases first.
import data from './name-list.precomputed';

const { listed, numbered } = data;

const numberedName = (prefix: string, point: number): string => prefix + point.toString(16).toUpperCase();

/** The line that follows the newline at `start`. */
function entryAfter(start: number): [name: string, point: number, end: number] {
  const [middle, end] = [listed.indexOf(';', start), listed.indexOf('\n', start + 1)];
  return [listed.slice(start + 1, middle), parseInt(listed.slice(middle + 1, end), 16), end];
}

export function properName(wanted: number): string | undefined {
  const range = numbered.find(([, from, to]) => wanted >= from && wanted <= to);
  if (range !== undefined) return numberedName(range[0], wanted);
  for (let [low, high] = [0, listed.length - 1]; low < high; ) {
    const start = listed.lastIndexOf('\n', (low + high) >> 1);
    const [name, point, end] = entryAfter(start);
    if (point === wanted) return name;
    if (point < wanted) low = end;
    else high = start;
  }
  return undefined;
}

/** Names tend to be asked for in runs from one block. */
let lastFound = 0;
const NEARBY = 20_000;

/** The code point of a name that does not have it at its end. */
export function pointNamed(name: string): number | undefined {
  const from = Math.max(lastFound - NEARBY, 0);
  const nearby = listed.slice(from, lastFound + NEARBY).indexOf(`\n${name};`);
  const start = nearby < 0 ? listed.indexOf(`\n${name};`) : from + nearby;
  return start < 0 ? undefined : entryAfter((lastFound = start))[1];
}

/** Each such name with its code point, lowest first, so that a search for a common character ends early. */
export function* listedNames(): Generator<[name: string, point: number], undefined> {
  for (let start = 0; start < listed.length - 1; ) {
    const [name, point, end] = entryAfter(start);
    yield [name, point];
    start = end;
  }
}

let everyName: [name: string, point: number][] | undefined;

/** Every name with its code point, lowest first. */
export function allNames(): readonly [name: string, point: number][] {
  if (everyName !== undefined) return everyName;
  everyName = [...listedNames()];
  for (const [prefix, from, to] of numbered) for (let point = from; point <= to; point++) everyName.push([numberedName(prefix, point), point]);
  return everyName.sort(([, left], [, right]) => left - right);
}
