// Case folding, derived from JavaScript's case mappings.
import type { Ranges } from './character-set';

/**
 * `ascii` folds only A to Z. `asciiApart` (`/aa`) never equates an ASCII character with another kind, and `locale` (`/l`, in the
 * C locale) never one below 256 with one above.
 */
export type Folding = 'ascii' | 'unicode' | 'asciiApart' | 'locale';

/** The stretches of Unicode that hold cased characters. */
const CASED_REGIONS = [
  0x41, 0x58f, 0x10a0, 0x13ff, 0x1c80, 0x2d2f, 0xa640, 0xabbf, 0xfb00, 0xfb17, 0xff21, 0xff5a, 0x10400, 0x10d8f, 0x118a0, 0x118df, 0x16e40,
  0x16edf, 0x1e900, 0x1e943,
];
/** The characters above Latin-1 that are cases of one within it. */
const LATIN1_RELATIVES = [0x178, 0x17f, 0x39c, 0x3bc, 0x1e9e, 0x212a, 0x212b];
const DOTLESS_I = 'ı';
const LONG_S = 'ſ';

function foldByUnicode(character: string): string {
  return character === DOTLESS_I ? character : character.toLowerCase().toUpperCase().toLowerCase();
}

/** What a character is compared as. It may be several characters. */
export function foldCharacter(character: string, folding: Folding): string {
  if (character < '\x80') return character.toLowerCase();
  if (folding === 'ascii' || (folding === 'locale' && character < 'Ā')) return character;
  const folded = foldByUnicode(character);
  if (folding === 'unicode' || !(folding === 'locale' ? /[\0-\xff]/ : /[\0-\x7f]/).test(folded)) return folded;
  // These keep their likeness to each other, though not to their ASCII folds.
  if (folded === 'ss') return LONG_S + LONG_S;
  return folded === 'st' ? 'ﬆ' : character;
}

export function foldText(text: string, folding: Folding): string {
  let folded = '';
  for (const character of text) folded += foldCharacter(character, folding);
  return folded;
}

export function foldsToSeveral(character: string, folding: Folding): boolean {
  return [...foldCharacter(character, folding)].length > 1;
}

/** The characters that fold to each text. */
type CaseFamilies = Map<string, number[]>;
const knownFamilies = new Map<string, CaseFamilies>();

/** The table for Latin-1 is much quicker to make, and most patterns need no more. */
function caseFamilies(folding: Folding, highest: number): CaseFamilies {
  const scope = highest < 0x80 ? 0 : highest < 0x100 ? 1 : 2;
  let families = knownFamilies.get(folding + scope);
  if (families !== undefined) return families;
  families = new Map();
  const regions = scope === 2 ? CASED_REGIONS : [0x41, scope === 0 ? 0x7a : 0xff, ...LATIN1_RELATIVES.flatMap((point) => [point, point])];
  for (let index = 0; index < regions.length; index += 2) {
    for (let point = regions[index]; point <= regions[index + 1]; point++) {
      const character = String.fromCodePoint(point);
      if (character.toLowerCase() === character && character.toUpperCase() === character) continue;
      const folded = foldCharacter(character, folding);
      families.set(folded, [...(families.get(folded) ?? []), point]);
    }
  }
  knownFamilies.set(folding + scope, families);
  return families;
}

/** The single characters that fold to `folded`, which is one character, as unordered ranges. */
export function casesOf(folded: string, folding: Folding): Ranges {
  const point = folded.codePointAt(0) ?? 0;
  return (caseFamilies(folding, point).get(folded) ?? [point]).flatMap((member) => [member, member]);
}

/** Unordered ranges, with the other cases of their members added. */
export function closeOverCase(ranges: Ranges, folding: Folding): Ranges {
  const closed = [...ranges];
  const isListed = (point: number): boolean => ranges.some((from, index) => index % 2 === 0 && from <= point && point <= ranges[index + 1]);
  for (const family of caseFamilies(
    folding,
    ranges.reduce((left, right) => Math.max(left, right), 0),
  ).values()) {
    if (family.some(isListed)) for (const point of family) closed.push(point, point);
  }
  return closed;
}

const ASCII_SEQUENCES = /ss|st|f[fil]/;
const knownSequences = new Map<Folding, string[]>();

/** Whether one character of a subject could match several of this folded text, as "ß" does "ss". */
export function hasFoldSequence(folded: string, folding: Folding): boolean {
  if (folding === 'ascii') return false;
  if (!/[^\0-\xff]/.test(folded)) return folding === 'unicode' && ASCII_SEQUENCES.test(folded);
  let sequences = knownSequences.get(folding);
  if (sequences === undefined)
    knownSequences.set(folding, (sequences = [...caseFamilies(folding, Infinity).keys()].filter((text) => [...text].length > 1)));
  return sequences.some((sequence) => folded.includes(sequence));
}

/** Finds every character that folds to several, and a few that do not. */
export const EXPANDING_CHARACTER = /[\xdf\u0130\u0149\u01f0\u0390\u03b0\u0587\u1e96-\u1e9e\u1f50-\u1ffc\ufb00-\ufb17]/;
