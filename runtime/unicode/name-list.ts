// A chunk: the proper names of characters. It is large, so names.ts tries the aliases first.
import { unicodeBaseName } from 'unicode-name';

/** Where the characters with listed names are. The rest have their code point in their name, or no name. */
const LISTED_REGIONS = [[0, 0x33ff], [0x4dc0, 0x4dff], [0xa000, 0xd7ff], [0xfb00, 0x16fff], [0x18800, 0x1fbff], [0xe0000, 0xe01ef]];

const END_OF_NAMES = 0xe01f0;

export function properName(point: number): string | undefined {
  const isNameless = point >= END_OF_NAMES || (point >= 0xd800 && point < 0xf900) || (point >= 0x40000 && point < 0xe0000);
  return isNameless ? undefined : unicodeBaseName(point);
}

let everyName: [name: string, point: number][] | undefined;

/** Every name with its code point, lowest first. */
export function allNames(): readonly [name: string, point: number][] {
  if (everyName !== undefined) return everyName;
  everyName = [];
  for (let point = 0; point < END_OF_NAMES; point++) {
    const name = properName(point);
    if (name !== undefined) everyName.push([name, point]);
  }
  return everyName;
}

/** Each listed name with its code point, lowest first, so that a search for a common character ends early. */
export function* listedNames(): Generator<[name: string, point: number], undefined> {
  for (const [from, to] of LISTED_REGIONS) {
    for (let point = from; point <= to; point++) {
      const name = unicodeBaseName(point);
      if (name !== undefined) yield [name, point];
    }
  }
}
