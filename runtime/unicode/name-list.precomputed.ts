// The proper names of characters, in a form that costs nothing to load.
import { unicodeBaseName } from 'unicode-name';

const NAMED_REGIONS = [[0, 0xd7ff], [0xf900, 0x323af], [0xe0000, 0xe01ef]];

const lines: string[] = [];
/** The ranges whose names end in their code point. */
const numbered: [prefix: string, from: number, to: number][] = [];

for (const [from, to] of NAMED_REGIONS) {
  for (let point = from; point <= to; point++) {
    const [name, digits, last] = [unicodeBaseName(point), point.toString(16).toUpperCase(), numbered.at(-1)];
    if (name === undefined) continue;
    if (point < 0x1000 || !name.endsWith(`-${digits}`)) lines.push(`${name};${digits}`);
    else if (last?.[2] === point - 1 && name === last[0] + digits) last[2] = point;
    else numbered.push([name.slice(0, -digits.length), point, point]);
  }
}

/** `listed` has a line `NAME;HEX` for each of the rest, lowest first, and a newline at both ends. */
export default { listed: `\n${lines.join('\n')}\n`, numbered };
