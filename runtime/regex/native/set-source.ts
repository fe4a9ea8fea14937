// Sets of characters as JavaScript spells them.
import { type CharacterSet, latin1Ranges, MAX_UNICODE, rangeSet, type Ranges } from '../../unicode/character-set';
import { casesOf, type Folding } from '../../unicode/folding';

export function characterSource(point: number): string {
  if (point > 0xff) return `\\u{${point.toString(16)}}`;
  const lower = point | 0x20;
  const isPlain = (lower >= 0x61 && lower <= 0x7a) || (point >= 0x30 && point <= 0x39);
  return isPlain ? String.fromCharCode(point) : `\\x${point.toString(16).padStart(2, '0')}`;
}

function rangesSource(ranges: Ranges): string {
  let source = '';
  for (let index = 0; ranges[index] <= MAX_UNICODE; index += 2) {
    const [from, to] = [ranges[index], Math.min(ranges[index + 1], MAX_UNICODE)];
    source += from === to ? characterSource(from) : `${characterSource(from)}-${characterSource(to)}`;
  }
  return source;
}

/** What goes between the brackets of a class, if one class can say it. */
function classContents(set: CharacterSet): string | undefined {
  if (set.kind === 'ranges') return rangesSource(set.ranges);
  if (set.kind === 'property') return set.source.replace('^', '\\^');
  if (set.kind === 'complement') return undefined;
  const parts = set.members.map(classContents);
  return parts.includes(undefined) ? undefined : parts.join('');
}

/** An atom that matches one member. The source for wide subjects needs the `u` flag. */
export function setSource(set: CharacterSet, isWide: boolean): string {
  if (!isWide) return `[${rangesSource(latin1Ranges(set))}]`;
  const contents = classContents(set.kind === 'complement' ? set.of : set);
  if (contents !== undefined) return set.kind === 'complement' ? `[^${contents}]` : `[${contents}]`;
  if (set.kind === 'union') return `(?:(?=${set.members.map((member) => setSource(member, true)).join('|')})[^])`;
  return set.kind === 'complement' ? `(?:(?!${setSource(set.of, true)})[^])` : '[]';
}

const anyCaseSources = new Map<string, string>();

/** An atom that matches each case of a folded character. */
export function anyCaseSource(folded: string, folding: Folding, isWide: boolean): string {
  const key = `${folded}${folding}${Number(isWide)}`;
  let source = anyCaseSources.get(key);
  if (source === undefined) anyCaseSources.set(key, (source = setSource(rangeSet(casesOf(folded, folding)), isWide)));
  return source;
}

/** Whether the set could tell a surrogate, or a code point above Unicode, from the unassigned one that stands in for it. */
export function seesStandIns(set: CharacterSet): boolean {
  if (set.kind === 'ranges') return set.ranges.some((end) => end >= 0xd7ff && end < Infinity);
  if (set.kind === 'property') return set.latin1 === undefined;
  return set.kind === 'union' ? set.members.some(seesStandIns) : seesStandIns(set.of);
}
