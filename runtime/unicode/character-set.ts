// Sets of code points. Properties stay as V8 spells them, because listing their members would be slow.

/** Inclusive ranges, flat: `[from, to, from, to, ...]`. */
export type Ranges = readonly number[];

export type CharacterSet =
  /** The ranges are in order and do not touch. */
  | { readonly kind: 'ranges'; readonly ranges: Ranges }
  /** `source` can stand in a JavaScript class. `latin1` gives its members below 256, to spare compiling it. */
  | { readonly kind: 'property'; readonly source: string; readonly latin1?: Ranges }
  | { readonly kind: 'union'; readonly members: readonly CharacterSet[] }
  | { readonly kind: 'complement'; readonly of: CharacterSet };

export const MAX_UNICODE = 0x10ffff;
export const NO_CHARACTER: CharacterSet = { kind: 'ranges', ranges: [] };
export const ANY_CHARACTER: CharacterSet = { kind: 'ranges', ranges: [0, Infinity] };
export const NOT_NEWLINE: CharacterSet = { kind: 'ranges', ranges: [0, 9, 11, Infinity] };

/** The ranges may overlap and come in any order. */
export function rangeSet(unordered: Ranges): CharacterSet {
  const starts: number[] = [];
  for (let index = 0; index < unordered.length; index += 2) starts.push(index);
  const ranges: number[] = [];
  for (const index of starts.sort((left, right) => unordered[left] - unordered[right])) {
    const last = ranges.length - 1;
    if (last > 0 && unordered[index] <= ranges[last] + 1) ranges[last] = Math.max(ranges[last], unordered[index + 1]);
    else ranges.push(unordered[index], unordered[index + 1]);
  }
  return { kind: 'ranges', ranges };
}

export function propertySet(source: string): CharacterSet {
  return { kind: 'property', source };
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0];
  const all = sets.flatMap((set) => (set.kind === 'union' ? set.members : [set]));
  const listed = all.flatMap((set) => (set.kind === 'ranges' ? set.ranges : []));
  const members: CharacterSet[] = all.filter((set) => set.kind !== 'ranges');
  if (listed.length > 0 || members.length === 0) members.push(rangeSet(listed));
  return members.length === 1 ? members[0] : { kind: 'union', members };
}

export function complement(set: CharacterSet): CharacterSet {
  if (set.kind === 'complement') return set.of;
  if (set.kind !== 'ranges') return { kind: 'complement', of: set };
  const ranges: number[] = [];
  let next = 0;
  for (let index = 0; index < set.ranges.length; index += 2) {
    if (set.ranges[index] > next) ranges.push(next, set.ranges[index] - 1);
    next = set.ranges[index + 1] + 1;
  }
  if (next < Infinity) ranges.push(next, Infinity);
  return { kind: 'ranges', ranges };
}

export function intersection(left: CharacterSet, right: CharacterSet): CharacterSet {
  return complement(union([complement(left), complement(right)]));
}

export function difference(left: CharacterSet, right: CharacterSet): CharacterSet {
  return complement(union([complement(left), right]));
}

function inRanges(ranges: Ranges, point: number): boolean {
  let low = 0;
  for (let high = ranges.length >> 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (ranges[2 * middle + 1] < point) low = middle + 1;
    else high = middle;
  }
  return 2 * low < ranges.length && ranges[2 * low] <= point;
}

const propertyTests = new Map<string, RegExp>();
/** An unassigned code point, whose properties are those that perl gives to code points above Unicode. */
const UNASSIGNED = 0xc0000;

function hasProperty(source: string, point: number): boolean {
  let test = propertyTests.get(source);
  if (test === undefined) propertyTests.set(source, (test = new RegExp(`[${source}]`, 'u')));
  return test.test(String.fromCodePoint(point > MAX_UNICODE ? UNASSIGNED : point));
}

export function hasMember(set: CharacterSet, point: number): boolean {
  switch (set.kind) {
    case 'ranges':
      return inRanges(set.ranges, point);
    case 'property':
      return point < 256 && set.latin1 !== undefined ? inRanges(set.latin1, point) : hasProperty(set.source, point);
    case 'union':
      return set.members.some((member) => hasMember(member, point));
    case 'complement':
      return !hasMember(set.of, point);
  }
}

/** The members below 256. */
export function latin1Ranges(set: CharacterSet): Ranges {
  const ranges: number[] = [];
  if (set.kind === 'property' && set.latin1 !== undefined) return set.latin1;
  if (set.kind === 'ranges') {
    for (let index = 0; set.ranges[index] < 256; index += 2) ranges.push(set.ranges[index], Math.min(set.ranges[index + 1], 255));
    return ranges;
  }
  if (set.kind === 'complement') return latin1Ranges(complement(rangeSet(latin1Ranges(set.of))));
  if (set.kind === 'union') return latin1Ranges(rangeSet(set.members.flatMap(latin1Ranges)));
  for (let point = 0; point < 256; point++) if (hasMember(set, point)) ranges.push(point, point);
  return latin1Ranges(rangeSet(ranges));
}
