// Perl strings may hold surrogates and code points above U+10FFFF; UTF-16 cannot. Each such character is
// stored as a stand-in from the unassigned planes 12 and 13, and so are the real members of those planes.

const FIRST_STAND_IN = 0xc0000;
const END_OF_STAND_INS = 0xe0000;
const FIRST_SURROGATE = 0xd800;
const SURROGATE_COUNT = 0x800;
const FIRST_ALLOTTED = FIRST_STAND_IN + SURROGATE_COUNT;
const STAND_IN = /[\udac0-\udb3f]/;

const allotted: (number | bigint)[] = [];
const standIns = new Map<number | bigint, number>();

function standInFor(codePoint: number | bigint): number {
  let standIn = standIns.get(codePoint);
  if (standIn === undefined) {
    standIn = FIRST_ALLOTTED + allotted.length;
    if (standIn === END_OF_STAND_INS) throw new RangeError('Too many distinct characters outside Unicode');
    allotted.push(codePoint);
    standIns.set(codePoint, standIn);
  }
  return standIn;
}

/** The text of one character. A code point of 10^15 or more is a bigint, as any integer is. */
export function characterText(codePoint: number | bigint): string {
  if (typeof codePoint === 'bigint') return String.fromCodePoint(standInFor(codePoint));
  if (codePoint < FIRST_SURROGATE) return String.fromCharCode(codePoint);
  if (codePoint < FIRST_SURROGATE + SURROGATE_COUNT) return String.fromCodePoint(FIRST_STAND_IN + codePoint - FIRST_SURROGATE);
  const needsStandIn = codePoint > 0x10ffff || (codePoint >= FIRST_STAND_IN && codePoint < END_OF_STAND_INS);
  return String.fromCodePoint(needsStandIn ? standInFor(codePoint) : codePoint);
}

/** The Perl code point that a code point of stored text stands for. */
export function exactCodePoint(stored: number): number | bigint {
  if (stored < FIRST_STAND_IN || stored >= END_OF_STAND_INS) return stored;
  return stored < FIRST_ALLOTTED ? stored - FIRST_STAND_IN + FIRST_SURROGATE : allotted[stored - FIRST_ALLOTTED];
}

/** The code point of the character that starts at `offset` in `text`. */
export function codePointAt(text: string, offset: number): number {
  return Number(exactCodePoint(text.codePointAt(offset) ?? 0));
}

export function codePointsOf(text: string): number[] {
  return Array.from(text, (character) => codePointAt(character, 0));
}

export function hasStandIns(text: string): boolean {
  return STAND_IN.test(text);
}

/** Orders two texts by code point, which UTF-16 order is not. */
export function compareByCodePoint(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  let offset = 0;
  while (offset < shared && left.charCodeAt(offset) === right.charCodeAt(offset)) offset++;
  if (offset === shared) return Math.sign(left.length - right.length);
  if ((left.charCodeAt(offset) & 0xfc00) === 0xdc00) offset--;
  return codePointAt(left, offset) < codePointAt(right, offset) ? -1 : 1;
}

export function textOfCodePoints(codePoints: readonly (number | bigint)[]): string {
  return codePoints.map(characterText).join('');
}
