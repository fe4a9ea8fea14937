// strptime(3) in the C locale.
import { DAY_NAMES, joinTime, MONTH_NAMES } from '../../io/calendar';
import { COMPOSITE_FORMATS } from './time-format';

/** Each numeric field: its most digits, and its least and greatest value. */
const NUMBERS: Record<string, [digits: number, least: number, greatest: number]> = {
  Y: [4, 0, 9999], C: [2, 19, 99], y: [2, 0, 99], m: [2, 1, 12], d: [2, 0, 31], j: [3, 1, 366], H: [2, 0, 24], I: [2, 0, 12], M: [2, 0, 59],
  S: [2, 0, 60], U: [2, 0, 53], W: [2, 0, 53], V: [2, 0, 53], w: [1, 0, 6], u: [1, 1, 7],
};
const SYNONYMS: Record<string, string> = { e: 'd', k: 'H', l: 'I', h: 'b', B: 'b', A: 'a', P: 'p' };

const namePattern = (names: string[]): RegExp => new RegExp(`^(?:${names.map((name) => `${name}|${name.slice(0, 3)}`).join('|')})`, 'i');

const PATTERNS: Record<string, RegExp> = {
  a: namePattern(DAY_NAMES), b: namePattern(MONTH_NAMES), p: /^[ap]m/i, s: /^-?\d+/, f: /^\d+/, z: /^(?:Z|[-+]\d\d(?::?\d\d)?)/, Z: /^[A-Z]*/,
  n: /^\s*/, t: /^\s*/, '%': /^%/,
};

function toEpoch(fields: Record<string, string | undefined>): number {
  if (fields.s !== undefined) return Number(fields.s);
  const number = (letter: string, otherwise: number): number => Number(fields[letter] ?? otherwise);
  const shortYear = fields.y === undefined ? undefined : number('y', 0) + 100 * number('C', number('y', 0) < 69 ? 20 : 19);
  const year = number('Y', shortYear ?? (fields.C === undefined ? 1970 : 100 * number('C', 0)));
  const named = MONTH_NAMES.findIndex((name) => name.slice(0, 3).toLowerCase() === fields.b?.slice(0, 3).toLowerCase());
  const clockHour = number('I', number('H', 0));
  const hour = fields.p === undefined ? clockHour : (clockHour % 12) + (/p/i.test(fields.p) ? 12 : 0);
  const [, sign, hours = 0, minutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(fields.z ?? '') ?? [];
  const offset = (sign === '-' ? -60 : 60) * (60 * Number(hours) + Number(minutes));
  return joinTime(year, named < 0 ? number('m', 1) - 1 : named, number('d', number('j', 1)), hour, number('M', 0), number('S', 0)) - offset;
}

/** The time, read as UTC, and the text that is left over; undefined if it does not fit. Fields after the end of the text are left out. */
export function parseTime(text: string, format: string): { epoch: number; rest: string } | undefined {
  const fields: Record<string, string> = {};
  const expanded = format.replace(
    /%[-_0EO]?(.)/gs,
    (_whole, letter: string) => COMPOSITE_FORMATS[letter] ?? `%${SYNONYMS[letter] ?? letter}`,
  );
  let rest = text;
  for (const [piece, given] of expanded.matchAll(/%(.)|./gs)) {
    if (rest === '') break;
    const letter = SYNONYMS[given] ?? given;
    const range = NUMBERS[letter];
    const pattern = range ? new RegExp(`^ ?\\d{1,${range[0]}}`) : (PATTERNS[letter] ?? (/\s/.test(piece) ? /^\s*/ : undefined));
    const found = pattern === undefined ? (rest.startsWith(piece) ? piece : undefined) : pattern.exec(rest)?.[0];
    if (found === undefined || (range && (Number(found) < range[1] || Number(found) > range[2]))) return undefined;
    if (letter !== undefined) fields[letter] = found;
    rest = rest.slice(found.length);
  }
  return { epoch: toEpoch(fields), rest };
}
