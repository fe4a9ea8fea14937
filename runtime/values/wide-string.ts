import { adopt, Counted } from './counted';
import type { Str } from './types';

const SURROGATE = /[\ud800-\udfff]/;
const ABOVE_LATIN1 = /[^\0-\xff]/;

const isHighSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xd800;
const isLowSurrogate = (unit: number): boolean => (unit & 0xfc00) === 0xdc00;

/** Up to this length, a loop is done before V8's engine has started. */
const SHORT_TEXT = 24;

function hasSurrogate(text: string): boolean {
  if (text.length > SHORT_TEXT) return SURROGATE.test(text);
  for (let offset = 0; offset < text.length; offset++) if (isHighSurrogate(text.charCodeAt(offset))) return true;
  return false;
}

/**
 * A string with the UTF8 flag. Its text is well-formed UTF-16, so a character is one unit or a pair.
 * Code points that UTF-16 cannot carry have stand-ins: see code-points.ts.
 */
export class WideString implements Counted {
  declare kind: 'wide';
  declare count: number;
  declare stash: undefined;
  declare details: undefined;
  declare releaseContents: () => void;
  declare readonly text: string;
  /** In characters; -1 until someone asks. */
  declare private knownLength: number;
  // The last position converted, so that a scan over astral text stays linear.
  declare private cursorIndex: number;
  declare private cursorOffset: number;

  static {
    adopt(this, Counted, 'wide');
  }

  constructor(text: string, knownLength = -1) {
    this.count = 1;
    this.text = text;
    this.knownLength = knownLength;
    this.cursorIndex = 0;
    this.cursorOffset = 0;
  }

  /** The length in characters. */
  get length(): number {
    if (this.knownLength < 0) {
      this.knownLength = hasSurrogate(this.text) ? this.indexAt(this.text.length) : this.text.length;
    }
    return this.knownLength;
  }

  /** The length in characters if it has been worked out, or else -1. */
  get lengthIfKnown(): number {
    return this.knownLength;
  }

  /** Whether some character takes two units of the text. */
  get hasAstral(): boolean {
    return this.length !== this.text.length;
  }

  /** The offset in the text of the character at `index`, which must not be past the end. */
  offsetOf(index: number): number {
    if (!this.hasAstral) return index;
    if (index < this.cursorIndex - index) this.cursorIndex = this.cursorOffset = 0;
    else if (this.knownLength - index < index - this.cursorIndex) {
      this.cursorIndex = this.knownLength;
      this.cursorOffset = this.text.length;
    }
    while (this.cursorIndex < index) this.stepForward();
    while (this.cursorIndex > index) this.stepBack();
    return this.cursorOffset;
  }

  /** The index of the character that starts at `offset` in the text. */
  indexAt(offset: number): number {
    if (this.knownLength === this.text.length) return offset;
    if (offset < this.cursorOffset - offset) this.cursorIndex = this.cursorOffset = 0;
    while (this.cursorOffset < offset) this.stepForward();
    while (this.cursorOffset > offset) this.stepBack();
    return this.cursorIndex;
  }

  private stepForward(): void {
    this.cursorOffset += isHighSurrogate(this.text.charCodeAt(this.cursorOffset)) ? 2 : 1;
    this.cursorIndex++;
  }

  private stepBack(): void {
    this.cursorOffset -= isLowSurrogate(this.text.charCodeAt(this.cursorOffset - 1)) ? 2 : 1;
    this.cursorIndex--;
  }
}

/** The characters of a string, without its flag. */
export function textOf(str: Str): string {
  return typeof str === 'string' ? str : str.text;
}

const sink = new Uint16Array(1);

/** V8 keeps a concatenation as a tree of its pieces until it is read. One that will last is cheaper to collect in one piece. */
export function flattened(text: string): string {
  if (text.length > 0) sink[0] = text.charCodeAt(0);
  return text;
}

export function fitsInBytes(text: string): boolean {
  return !ABOVE_LATIN1.test(text);
}

/** A Perl string of these characters, flagged only if it has to be. */
export function fromText(text: string): Str {
  return fitsInBytes(text) ? text : new WideString(text);
}

/** A Perl string of these characters, flagged if `model` is. */
export function withFlagOf(model: Str, text: string): Str {
  return typeof model === 'string' ? text : new WideString(text);
}

export function upgrade(str: Str): WideString {
  return typeof str === 'string' ? new WideString(str, str.length) : str;
}

export function concatStr(left: Str, right: Str): Str {
  if (typeof left === 'string' && typeof right === 'string') return left + right;
  const leftLength = typeof left === 'string' ? left.length : left.lengthIfKnown;
  const length = leftLength < 0 ? -1 : leftLength + right.length;
  return new WideString(textOf(left) + textOf(right), length);
}

/** The characters from `start` up to `end`, both within the string. */
export function sliceStr(str: Str, start: number, end: number): Str {
  if (typeof str === 'string') return str.slice(start, end);
  return new WideString(str.text.slice(str.offsetOf(start), str.offsetOf(end)), end - start);
}
