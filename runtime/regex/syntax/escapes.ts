// Backslash sequences outside brackets.
import { NOT_NEWLINE } from '../../unicode/character-set';
import { namedClass } from '../../unicode/named-classes';
import { parseCharacterEscape, parseNamedCharacters, parseOctal, parseProperty, parseSetEscape } from './character-escapes';
import { seesQuantifier } from './parser';
import { numberedReference, parseNamedReference } from './references';
import { isDigit, type Scanner } from './scanner';
import { alternationOf, type AnchorKind, type BreakKind, EMPTY, type Node } from './tree';

const ANCHORS: Record<string, AnchorKind> = { A: 'start', z: 'end', Z: 'finalNewline', G: 'position' };
const BREAKS: readonly BreakKind[] = ['gcb', 'wb', 'sb', 'lb'];
const NAME_CLOSERS: Record<string, string> = { '<': '>', "'": "'", '{': '}' };

export function literal(scanner: Scanner, text: string): Node {
  if (text === '') return EMPTY;
  if (/[^\0-\xff]/.test(text)) scanner.hasWideCharacter = true;
  return { type: 'text', text, folding: scanner.folding };
}

function backreference(scanner: Scanner, numbers: number[]): Node {
  return { type: 'backreference', numbers, folding: scanner.folding };
}

function parseBoundary(scanner: Scanner, letter: string): Node {
  const isNegated = letter === 'B';
  const start = scanner.offset - 2;
  if (!scanner.take('{')) return { type: 'wordBoundary', word: namedClass('word', scanner.classRules), isNegated };
  const close = scanner.text.indexOf('}', scanner.offset);
  if (close < 0) scanner.fail(`Missing right brace on \\${letter}{}`);
  scanner.skipBlanks();
  const name = scanner.text.slice(scanner.offset, close).trimEnd();
  if (name === '') scanner.fail(`Empty \\${letter}{}`, close + 1);
  const kind = name === 'g' ? 'gcb' : BREAKS.find((known) => known === name);
  if (kind === undefined) scanner.fail(`'${name}' is an unknown bound type`, scanner.offset + name.length);
  scanner.offset = close + 1;
  scanner.needsUnicodeRules = true;
  if (scanner.modifiers.charset[0] === 'a') scanner.warn(`Using /u for '${scanner.since(start)}' instead of /${scanner.modifiers.charset}`);
  return { type: 'break', kind, isNegated };
}

/** What follows `\g`. */
function parseGroupReference(scanner: Scanner): Node {
  const isBraced = scanner.take('{');
  if (isBraced) scanner.skipBlanks();
  const isRelative = isDigit(scanner.peek(1)) && scanner.take('-');
  const start = scanner.offset;
  const digits = scanner.takeDigits();
  if (digits === '')
    return isBraced ? backreference(scanner, parseNamedReference(scanner, '}', '\\g{')) : scanner.fail('Unterminated \\g... pattern');
  if (isBraced) scanner.skipBlanks();
  if (isBraced && !scanner.take('}')) scanner.fail('Unterminated \\g{...} pattern');
  if (digits === '0') scanner.fail('Reference to invalid group 0', start);
  if (digits[0] === '0' || Number(digits) > 2 ** 31 - 1) scanner.fail('Reference to nonexistent group', start);
  const number = isRelative ? scanner.groupNumber + 1 - Number(digits) : Number(digits);
  if (number < 1) scanner.fail('Reference to nonexistent or unclosed group', start);
  return backreference(scanner, numberedReference(scanner, number));
}

/** A backreference, or an octal escape if no group of that number has been opened. */
function parseDigits(scanner: Scanner): Node {
  const start = --scanner.offset;
  const digits = scanner.takeDigits();
  const number = Number(digits);
  if (digits[0] !== '0' && (number <= 9 || number <= scanner.groupNumber || digits[0] >= '8')) {
    return backreference(scanner, numberedReference(scanner, number));
  }
  scanner.offset = start;
  return literal(scanner, parseOctal(scanner, false));
}

/** What follows `\N`. */
function parseNotNewline(scanner: Scanner): Node {
  const start = scanner.offset;
  scanner.skipIgnored();
  if (scanner.peek() !== '{' || seesQuantifier(scanner)) return { type: 'set', set: NOT_NEWLINE };
  if (scanner.offset++ > start) scanner.fail('Missing braces on \\N{}', start);
  return literal(scanner, parseNamedCharacters(scanner));
}

/** What follows `\p`. The name of a character may be that of a sequence. */
function parsePropertyOrSequence(scanner: Scanner): Node {
  const sequences: string[] = [];
  const set = parseProperty(scanner, 'p', sequences);
  const longestFirst = sequences.sort((left, right) => right.length - left.length);
  return alternationOf([...longestFirst.map((text) => literal(scanner, text)), { type: 'set', set }]);
}

function lineBreak(): Node {
  const branches: Node[] = [
    { type: 'text', text: '\r\n', folding: undefined },
    { type: 'set', set: namedClass('vertical', 'unicode') },
  ];
  return { type: 'atomic', body: { type: 'alternation', branches } };
}

/** Parses from just after the backslash. */
export function parseEscape(scanner: Scanner): Node {
  if (scanner.atEnd) scanner.failUnmarked('Trailing \\');
  const letter = scanner.next();
  switch (letter) {
    case 'b':
    case 'B':
      return parseBoundary(scanner, letter);
    case 'K':
      return scanner.lookaroundDepth > 0 ? scanner.failUnmarked('\\K not permitted in lookahead/lookbehind') : { type: 'keep' };
    case 'N':
      return parseNotNewline(scanner);
    case 'p':
      return parsePropertyOrSequence(scanner);
    case 'R':
      return lineBreak();
    case 'X':
      return { type: 'grapheme' };
    case 'C':
      return scanner.fail('\\C no longer supported', scanner.offset - 1);
    case 'g':
      return parseGroupReference(scanner);
    case 'k': {
      const closer = NAME_CLOSERS[scanner.peek()] ?? scanner.fail('Sequence \\k... not terminated');
      return backreference(scanner, parseNamedReference(scanner, closer, `\\k${scanner.next()}`));
    }
  }
  if (ANCHORS[letter] !== undefined) return { type: 'anchor', kind: ANCHORS[letter] };
  if (isDigit(letter)) return parseDigits(scanner);
  const set = parseSetEscape(scanner, letter);
  if (set !== undefined) return { type: 'set', set };
  const character = parseCharacterEscape(scanner, letter);
  if (character === undefined && /[A-Za-z]/.test(letter) && scanner.peek() !== '{')
    scanner.warn(`Unrecognized escape \\${letter} passed through`);
  return literal(scanner, character ?? letter);
}
