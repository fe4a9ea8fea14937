// In `/$name[...]/` the brackets may hold a subscript or a character class. Perl guesses by what they look like, and
// programs depend on its guess, so the clues here are weighted to agree with it.
import type { Parser } from './parser';
import { isKeyword } from './words';

/** What a stretch of the text suggests: a class if it is positive, and a subscript if negative. */
type Clue = readonly [stretch: RegExp, weight: number];

/** Each is tried against the start of the text, with the closing bracket. */
const OPENING_CLUES: Clue[] = [[/^/, 2], [/^\d\]/, -100], [/^\d\d\]/, -10], [/^\$/, -3], [/^-[\d$]/, -5]];

/** Each counts wherever it matches. */
const CLUES: Clue[] = [
  [/\\(?=[wds\]])/g, 100],
  [/(?<!['"].*)\\(?=[rnftbxcav\d])/gs, 40],
  [/(?<=['"].*)\\(?=[^wds\]])/gs, 1],
  // The ends of common ranges.
  [/-(?=\\)/g, 50],
  [/(?<=[aA01! ])-/g, 30],
  [/-(?=[zZ79~])/g, 30],
  // Punctuation variables.
  [/\$(?=[[#!%*<>()=-][\])} =])/g, -10],
  [/\$(?=[[#!%*<>()=-][^\])} =])/g, -1],
];

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** A class has runs such as `abc`, and has no reason to repeat a character. */
function weighOrder(text: string): number {
  let weight = 0;
  for (const { 0: character, index } of text.matchAll(/[^\\\]-](?<!\\\d+)/g)) {
    const repeats = text.slice(0, index).split(character).length - 1;
    const continuesRun = text[index - 1] !== '\\' && text.charCodeAt(index - 1) + 1 === text.charCodeAt(index);
    weight += '$@&'.includes(character) ? -10 * repeats : continuesRun ? 5 : -repeats;
  }
  return weight;
}

/** A word, with the character after it, which perl overlooks, and any more letters. */
const WORD = /(?:(?<![\w$@&])|(?<=\\\d+))([A-Za-z]{2,}).(\w*)/gs;

/** Whether the variables tip the balance. One that a package is known to have weighs far more than another. */
function variablesOutweigh(parser: Parser, text: string, others: number): boolean {
  const names = [...text.matchAll(/[$@&](\d+|\w+(?:::\w+)*)/g)].map(([, name]) => name);
  const weight = others - 10 * names.length;
  const isGlobal = (name: string): boolean =>
    name.length > 1 && parser.compileTime.ask('glob', parser.qualify(name)) !== '';
  return weight < 0 || weight < 90 * names.filter(isGlobal).length;
}

/** The cursor is at the opening bracket. */
export function looksLikeSubscript(parser: Parser): boolean {
  const written = parser.scanner.lookAhead(() => parser.scanner.take(/\[([^\]^][^\]]*\])/y)?.[1]);
  if (written === undefined) return false;
  let weight = 0;
  const text = written.replace(WORD, (_all, word: string, more: string) => {
    if (isKeyword(parser, word)) weight -= 150;
    return word[0] + more;
  });
  for (const [stretch, each] of OPENING_CLUES) if (stretch.test(written)) weight += each;
  for (const [stretch, each] of CLUES) weight += each * count(text, stretch);
  return variablesOutweigh(parser, text, weight + weighOrder(text));
}
