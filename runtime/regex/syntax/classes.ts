// Bracketed character classes.
import { type CharacterSet, complement, NO_CHARACTER, rangeSet, union } from '../../unicode/character-set';
import { closeOverCase, foldsToSeveral } from '../../unicode/folding';
import { codePointAt } from '../../values/code-points';
import { parseCharacterEscape, parseNamedCharacters, parseOctal, parseSetEscape } from './character-escapes';
import { literal } from './escapes';
import { seesQuantifier } from './parser';
import { parsePosixClass, warnOfMisplacedPosixClass } from './posix-classes';
import { checkStrictRange } from './range-warnings';
import type { Scanner } from './scanner';
import { alternationOf, type Node } from './tree';

/** One thing in a class: a set, or the text of a character or named sequence. */
export type ClassItem = CharacterSet | string;

const isSequence = (text: string): boolean => text.length > 1 && [...text].length > 1;

/** Parses from just after a backslash. */
export function parseClassEscape(scanner: Scanner): ClassItem {
  const letter = scanner.next();
  if (letter === 'b') return '\b';
  if (letter === 'N') {
    if (seesQuantifier(scanner) || !scanner.take('{')) scanner.fail('\\N in a character class must be a named character: \\N{...}');
    const text = parseNamedCharacters(scanner);
    if (text === '') scanner.object('Zero length \\N{}', 'Ignoring zero length \\N{} in character class');
    return text || NO_CHARACTER;
  }
  if (letter >= '0' && letter <= '7') {
    scanner.offset--;
    return parseOctal(scanner, scanner.isStrict);
  }
  const item = parseSetEscape(scanner, letter) ?? parseCharacterEscape(scanner, letter);
  if (item === undefined && /[A-Za-z89]/.test(letter)) {
    scanner.object(`Unrecognized escape \\${letter} in character class`, `Unrecognized escape \\${letter} in character class passed through`);
  }
  return item ?? letter;
}

/** The code point of an item where only one character can stand. `end` is the offset after the item. */
export function onlyCharacter(scanner: Scanner, text: string, end = scanner.offset): number {
  if (isSequence(text)) {
    if (scanner.isStrict) scanner.fail('\\N{} here is restricted to one character', end - 1);
    scanner.warn('Using just the first character returned by \\N{} in character class', end);
  }
  return codePointAt(text, 0);
}

/** Characters as a set, with their other cases under `/i`. */
export function casedSet(scanner: Scanner, ranges: number[]): CharacterSet {
  const folding = ranges.length === 0 ? undefined : scanner.folding;
  return rangeSet(folding === undefined ? ranges : closeOverCase(ranges, folding));
}

class ClassReader {
  private readonly ranges: number[] = [];
  private readonly sets: CharacterSet[] = [];
  /** What the class matches that is longer than a character. */
  readonly sequences: string[] = [];
  private readonly open: number;
  private isNegated = false;
  private lastCharacter: string | undefined = undefined;

  constructor(
    private readonly scanner: Scanner,
    private readonly allowsSequences: boolean,
  ) {
    this.open = scanner.offset;
  }

  read(): CharacterSet {
    const scanner = this.scanner;
    if (this.allowsSequences) warnOfMisplacedPosixClass(scanner);
    this.skipBlanks();
    this.isNegated = scanner.take('^');
    this.skipBlanks();
    do this.readRange();
    while (!scanner.take(']'));
    const set = union([casedSet(scanner, this.ranges), ...this.sets]);
    return this.isNegated ? complement(set) : set;
  }

  /** The character of a class that has only one. */
  get loneCharacter(): string | undefined {
    const isLone = this.ranges.length === 2 && this.sets.length === 0 && !this.isNegated && !this.sequences.some(isSequence);
    return isLone ? this.lastCharacter : undefined;
  }

  private skipBlanks(): void {
    if (this.scanner.modifiers.extended > 1) this.scanner.skipBlanks();
  }

  private readItem(): ClassItem {
    const scanner = this.scanner;
    const character = scanner.next();
    if (scanner.atEnd && (character === '' || character === '\\')) {
      if (this.allowsSequences) scanner.fail('Unmatched [', this.open);
      scanner.fail('Syntax error in (?[...])');
    }
    if (character === '\\') return parseClassEscape(scanner);
    if (scanner.isStrict && scanner.modifiers.extended < 2 && '\n\v\f\r\x85\u2028\u2029'.includes(character)) {
      scanner.fail('Literal vertical space in [] is illegal except under /x');
    }
    return (character === '[' ? parsePosixClass(scanner) : undefined) ?? character;
  }

  /** Takes a `-` unless it is the last thing in the class. */
  private takeDash(): boolean {
    const scanner = this.scanner;
    this.skipBlanks();
    const start = scanner.offset;
    if (!scanner.take('-')) return false;
    this.skipBlanks();
    if (!scanner.atEnd && scanner.peek() !== ']') return true;
    scanner.offset = start;
    return false;
  }

  private readRange(): void {
    const scanner = this.scanner;
    const start = scanner.offset;
    const low = this.readItem();
    const lowEnd = scanner.offset;
    if (!this.takeDash()) return this.add(low, lowEnd);
    if (typeof low !== 'string') return this.addFalseRange(start, [low, '-']);
    const from = onlyCharacter(scanner, low, lowEnd);
    const highStart = scanner.offset;
    const high = this.readItem();
    if (typeof high !== 'string') return this.addFalseRange(start, [low, '-', high]);
    const to = onlyCharacter(scanner, high);
    if (from > to) scanner.fail(`Invalid [] range "${scanner.since(start)}"`);
    const spellings: [string, string] = [scanner.text.slice(start, lowEnd), scanner.since(highStart)];
    this.skipBlanks();
    if (scanner.isStrict) checkStrictRange(scanner, start, from, to, spellings);
    if (from === to) this.add(high, scanner.offset);
    else this.ranges.push(from, to);
  }

  private addFalseRange(start: number, items: ClassItem[]): void {
    this.scanner.object(`False [] range "${this.scanner.since(start)}"`);
    for (const item of items) this.add(item, this.scanner.offset);
    this.skipBlanks();
  }

  private add(item: ClassItem, end: number): void {
    if (typeof item !== 'string') return void this.sets.push(item);
    const mayBeLonger = this.allowsSequences && !this.isNegated;
    if (mayBeLonger && isSequence(item)) return void this.sequences.push(item);
    const point = onlyCharacter(this.scanner, item, end);
    this.lastCharacter = [...item][0];
    const folding = point < 0xdf ? undefined : this.scanner.folding;
    if (mayBeLonger && folding !== undefined && foldsToSeveral(item, folding)) this.sequences.push(item);
    this.ranges.push(point, point);
  }
}

/** A class within `(?[ ])`, from just after its `[`. */
export function parseClassOperand(scanner: Scanner): CharacterSet {
  return new ClassReader(scanner, false).read();
}

/** Parses from just after the `[`. */
export function parseBracketedClass(scanner: Scanner): Node {
  const reader = new ClassReader(scanner, true);
  const set = reader.read();
  // As a text, a lone character can join its neighbours in matching one that folds to several.
  if (reader.loneCharacter !== undefined) return literal(scanner, reader.loneCharacter);
  const longestFirst = reader.sequences.sort((left, right) => right.toUpperCase().length - left.toUpperCase().length);
  return alternationOf([...longestFirst.map((text): Node => ({ type: 'text', text, folding: scanner.folding })), { type: 'set', set }]);
}
