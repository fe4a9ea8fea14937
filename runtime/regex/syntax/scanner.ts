// The state of a parse: the place in the source, the modifiers in force, and what has been found so far.
import { die } from '../../core/errors';
import type { Hints } from '../../core/hints';
import type { Folding } from '../../unicode/folding';
import type { ClassRules } from '../../unicode/named-classes';
import type { CodeSpan } from '../pattern';
import type { FoundCode, GroupNode, PatternWarning } from './tree';

export interface ParseOptions {
  readonly text: string;
  readonly flags: string;
  /** Whether the source has the UTF8 flag. */
  readonly isWide: boolean;
  /** Whether `/d` means Unicode's rules, as it does for a subject with the UTF8 flag. */
  readonly unicodeRules: boolean;
  /** `use re 'strict'`. */
  readonly isStrict: boolean;
  readonly written: readonly CodeSpan[];
  readonly allowsCode: boolean;
  readonly mayDeferProperties: boolean;
  readonly packageName: string;
  readonly hints: Hints;
}

export type Charset = 'd' | 'u' | 'a' | 'aa' | 'l';

export interface Modifiers {
  readonly ignoresCase: boolean;
  readonly isMultiline: boolean;
  readonly dotMatchesNewline: boolean;
  /** 1 for `/x` and 2 for `/xx`. */
  readonly extended: number;
  readonly skipsCaptures: boolean;
  readonly charset: Charset;
}

export function modifiersOf(flags: string): Modifiers {
  return {
    ignoresCase: flags.includes('i'),
    isMultiline: flags.includes('m'),
    dotMatchesNewline: flags.includes('s'),
    extended: flags.split('x').length - 1,
    skipsCaptures: flags.includes('n'),
    charset: flags.split('a').length > 2 ? 'aa' : ((['a', 'u', 'l'] as const).find((letter) => flags.includes(letter)) ?? 'd'),
  };
}

export function flagsOf({ ignoresCase, isMultiline, dotMatchesNewline, extended, skipsCaptures, charset }: Modifiers): string {
  const letters = [ignoresCase && 'i', isMultiline && 'm', dotMatchesNewline && 's', 'x'.repeat(extended), skipsCaptures && 'n', charset];
  return letters.filter(Boolean).join('');
}

const PATTERN_SPACE = ' \t\n\v\f\r\x85\u200e\u200f\u2028\u2029';
/** How much of a pattern perl quotes in a message that has no mark. */
const MAX_QUOTED = 127;

export const isDigit = (character: string): boolean => character >= '0' && character <= '9';

export class Scanner {
  readonly text: string;
  offset = 0;
  modifiers: Modifiers;
  isStrict: boolean;
  /** The number of the last group opened. A branch reset turns it back. */
  groupNumber = 0;
  groupCount = 0;
  depth = 0;
  lookaroundDepth = 0;
  readonly groups: (GroupNode | undefined)[] = [];
  readonly groupNames = new Map<string, number[]>();
  readonly codeBlocks: FoundCode[] = [];
  readonly warnings: PatternWarning[] = [];
  /** Checks that must wait until all groups are known. */
  readonly finalChecks: (() => void)[] = [];
  endsInComment = false;
  preservesMatch = false;
  hasWideCharacter = false;
  needsUnicodeRules = false;
  dependsOnSubject = false;
  dependsOnScope = false;
  hasDeferredProperty = false;

  constructor(readonly options: ParseOptions) {
    this.text = options.text;
    this.modifiers = modifiersOf(options.flags);
    this.isStrict = options.isStrict;
  }

  get atEnd(): boolean {
    return this.offset >= this.text.length;
  }

  /** The UTF-16 unit ahead, or the empty string at the end. */
  peek(ahead = 0): string {
    return this.text.charAt(this.offset + ahead);
  }

  /** Takes a whole character. */
  next(): string {
    const start = this.offset;
    if (!this.atEnd) this.offset += (this.text.charCodeAt(start) & 0xfc00) === 0xd800 ? 2 : 1;
    return this.text.slice(start, this.offset);
  }

  sees(expected: string): boolean {
    return this.text.startsWith(expected, this.offset);
  }

  take(expected: string): boolean {
    const found = this.sees(expected);
    if (found) this.offset += expected.length;
    return found;
  }

  /** Takes up to `limit` characters that are among `characters`. */
  takeAny(characters: string, limit = Infinity): string {
    const start = this.offset;
    while (!this.atEnd && this.offset - start < limit && characters.includes(this.peek())) this.offset++;
    return this.since(start);
  }

  takeDigits(): string {
    return this.takeAny('0123456789');
  }

  skipBlanks(): void {
    this.takeAny(' \t');
  }

  since(start: number): string {
    return this.text.slice(start, this.offset);
  }

  /** Skips `(?#...)` and, under `/x`, white space and comments. */
  skipIgnored(): void {
    for (;;) {
      if (this.peek() === '(' && this.sees('(?#')) {
        const close = this.text.indexOf(')', this.offset);
        if (close < 0) this.failUnmarked('Sequence (?#... not terminated');
        this.offset = close + 1;
      } else if (this.modifiers.extended === 0) return;
      else if (this.peek() === '#') {
        const newline = this.text.indexOf('\n', this.offset);
        this.endsInComment = newline < 0;
        this.offset = newline < 0 ? this.text.length : newline + 1;
      } else if (this.takeAny(PATTERN_SPACE) === '') return;
    }
  }

  private get charset(): Exclude<Charset, 'd'> | 'bytes' {
    if (this.modifiers.charset !== 'd') return this.modifiers.charset;
    if (this.options.unicodeRules) return 'u';
    this.dependsOnSubject = true;
    return 'bytes';
  }

  /** What `\w` and its kind match here. */
  get classRules(): ClassRules {
    const charset = this.charset;
    return charset === 'u' ? 'unicode' : charset === 'l' ? 'locale' : 'ascii';
  }

  /** How case is ignored here, if it is. */
  get folding(): Folding | undefined {
    if (!this.modifiers.ignoresCase) return undefined;
    return ({ bytes: 'ascii', u: 'unicode', a: 'unicode', aa: 'asciiApart', l: 'locale' } as const)[this.charset];
  }

  private marked(message: string, at: number): string {
    return `${message} in regex; marked by <-- HERE in m/${this.text.slice(0, at)} <-- HERE ${this.text.slice(at)}/`;
  }

  unmarked(message: string): string {
    return `${message} in regex m/${this.text.length > MAX_QUOTED ? `${this.text.slice(0, MAX_QUOTED - 10)}...` : this.text}/`;
  }

  fail(message: string, at = this.offset): never {
    return die(this.marked(message, at));
  }

  failUnmarked(message: string): never {
    return die(this.unmarked(message));
  }

  warn(message: string, at = this.offset, category = 'regexp', byDefault = this.options.isStrict): void {
    this.warnings.push({ category, message: this.marked(message, at), byDefault });
  }

  /** An error under strict rules, and otherwise a warning. */
  object(strictMessage: string, message = strictMessage): void {
    if (this.isStrict) this.fail(strictMessage);
    this.warn(message);
  }
}
