// The classes behind `\w`, `[:alpha:]` and their kind, as perlrecharclass defines them.
import { type CharacterSet, difference, rangeSet, type Ranges, union } from './character-set';

/** `locale` is the C locale: ASCII's rules below 256, and Unicode's above. */
export type ClassRules = 'ascii' | 'unicode' | 'locale';

export const POSIX_CLASS_NAMES = [
  'alpha',
  'alnum',
  'ascii',
  'blank',
  'cntrl',
  'digit',
  'graph',
  'lower',
  'print',
  'punct',
  'space',
  'upper',
  'word',
  'xdigit',
];

const LATIN1_LETTERS = 'ªªµµººÀÖØöøÿ';
const GRAPHIC = '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Co}';

/** For each class: its ASCII ranges, its other ranges, and the V8 properties that hold the rest of its members. */
const DEFINITIONS: Record<string, [ascii: string, others: string, properties?: string]> = {
  alpha: ['AZaz', LATIN1_LETTERS, '\\p{Alphabetic}'],
  alnum: ['09AZaz', LATIN1_LETTERS, '\\p{Alphabetic}\\p{Nd}'],
  ascii: ['\0\x7f', ''],
  blank: ['\t\t  ', '\xa0\xa0\u1680\u1680\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000'],
  cased: ['AZaz', LATIN1_LETTERS, '\\p{Cased}'],
  cntrl: ['\0\x1f\x7f\x7f', '\x80\x9f'],
  digit: ['09', '', '\\p{Nd}'],
  graph: ['!~', '\xa1\xff', GRAPHIC],
  lower: ['az', 'ªªµµººßöøÿ', '\\p{Lowercase}'],
  print: [' ~', '\xa0\xff', `${GRAPHIC}\\p{Zs}`],
  punct: ['!/:@[`{~', '¡¡§§««¶·»»¿¿', '\\p{P}$+<=>^`|~'],
  space: ['\t\r  ', '\x85\x85\xa0\xa0\u1680\u1680\u2000\u200a\u2028\u2029\u202f\u202f\u205f\u205f\u3000\u3000'],
  upper: ['AZ', 'ÀÖØÞ', '\\p{Uppercase}'],
  vertical: ['\n\r', '\x85\x85\u2028\u2029'],
  word: ['09AZ__az', LATIN1_LETTERS, '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\p{Join_Control}'],
  xdigit: ['09AFaf', '\uff10\uff19\uff21\uff26\uff41\uff46'],
};

const rangesOf = (ends: string): Ranges => Array.from(ends, (end) => end.charCodeAt(0));
const known = new Map<string, CharacterSet>();

function define(name: string, rules: ClassRules): CharacterSet {
  const [ascii, others, source] = DEFINITIONS[name];
  if (rules === 'ascii') return rangeSet(rangesOf(ascii));
  if (rules === 'locale') return union([namedClass(name, 'ascii'), difference(namedClass(name, 'unicode'), rangeSet([0, 255]))]);
  const ranges = rangesOf(ascii + others);
  return source === undefined ? rangeSet(ranges) : { kind: 'property', source, latin1: ranges };
}

/** `name` is that of a POSIX class, or `cased` or `vertical`. */
export function namedClass(name: string, rules: ClassRules): CharacterSet {
  let set = known.get(name + rules);
  if (set === undefined) known.set(name + rules, (set = define(name, rules)));
  return set;
}
