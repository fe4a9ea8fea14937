import { decodeUtf8Leniently, encodeUtf8, isAscii } from '../../runtime/values/utf8';
import type { FilteredSource } from './filtered-source';
import type { SourceFile } from './source';

const LINE_DIRECTIVE = /#[ \t]*line[ \t]+(0|[1-9]\d*)(?:[ \t]+(?:"([^"\n]*)"|(\S+)))?[ \t\r]*(?:\n|$)/y;
const POD_START = /=[A-Za-z]/y;
const POD_COMMAND = /=(?:pod|head\d|cut|over|item|back|begin|end|for|encoding)\b/y;
const POD_END = /^=cut(?![A-Za-z]).*\n?/gm;
const ASCII_IDENTIFIER = /[A-Za-z_]\w*/y;
const WIDE_IDENTIFIER = /[A-Za-z_\x80-\xff][\w\x80-\xff]*/y;
let unicodeIdentifier: RegExp | undefined;

/** A cursor over the bytes of a file, or of a quoted string within it. */
export class Scanner {
  position = 0;
  /** Where the last two tokens started, for the `near "..."` of a syntax error. */
  previousTokenStart = 0;
  tokenStart = 0;
  /** Where an operator was last looked for. */
  operatorPosition = -1;
  /** Where to go on after a newline that here-documents follow. */
  readonly heredocEnds = new Map<number, number>();
  /** Behind a source filter, `text` is only the whole lines that have been read so far. */
  filtered: FilteredSource | undefined = undefined;

  constructor(
    public text: string,
    readonly source: SourceFile,
    /** The offset of `text` in the file. */
    readonly base = 0,
    readonly outer?: Scanner,
  ) {}

  get at(): number {
    return this.base + this.position;
  }

  get atEnd(): boolean {
    return !this.reaches(this.position);
  }

  /** Whether there is text at `offset`, which source filters are asked for if need be. */
  reaches(offset: number): boolean {
    while (offset >= this.text.length) if (!this.filtered?.readMore()) return false;
    return true;
  }

  /** The character `ahead` of the cursor, or the empty string. */
  character(ahead = 0): string {
    return this.text.charAt(this.position + ahead);
  }

  startsWith(text: string): boolean {
    return this.text.startsWith(text, this.position);
  }

  /** Tests a sticky regex at the cursor. */
  sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  /** Matches a sticky regex at the cursor, and moves past it. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match !== null) this.position = pattern.lastIndex;
    return match;
  }

  takeText(text: string): boolean {
    const found = this.startsWith(text);
    if (found) this.position += text.length;
    return found;
  }

  /** Skips white space, comments and POD, and returns the next character. */
  peek(): string {
    if (this.position === 0 && this.outer === undefined) this.skipPod();
    while (this.reaches(this.position)) {
      const unit = this.text.charCodeAt(this.position);
      if (unit === 10) {
        this.position = this.afterNewline(this.position);
        if (this.reaches(this.position) && this.text.charCodeAt(this.position) === 61) this.skipPod();
      } else if (unit === 32 || (unit >= 9 && unit <= 13) || unit === 0) this.position++;
      else if (unit === 35) this.skipComment();
      else break;
    }
    if (this.position > this.tokenStart) {
      this.previousTokenStart = this.tokenStart;
      this.tokenStart = this.position;
    }
    return this.text.charAt(this.position);
  }

  /** Where the line after the newline at `offset` starts. */
  afterNewline(offset: number): number {
    return (this.heredocEnds.size > 0 ? this.heredocEnds.get(offset) : undefined) ?? offset + 1;
  }

  /** The offset of the next newline, or of the end. */
  endOfLine(from = this.position): number {
    const newline = this.reaches(from) ? this.text.indexOf('\n', from) : -1;
    return newline < 0 ? this.text.length : newline;
  }

  private skipComment(): void {
    if (this.position === 0 || this.text[this.position - 1] === '\n') {
      LINE_DIRECTIVE.lastIndex = this.position;
      const directive = LINE_DIRECTIVE.exec(this.text);
      if (directive !== null) this.source.addDirective(this.at, Number(directive[1]), directive[2] ?? directive[3]);
    }
    this.position = this.endOfLine();
  }

  /** Set while an operator may come next, where a line that starts with `=word` is an assignment. */
  expectsOperator = false;

  private skipPod(): void {
    while (!this.atEnd && this.sees(POD_START) && !(this.expectsOperator && !this.sees(POD_COMMAND))) {
      this.position = this.endOfPod(this.position + 1);
    }
  }

  private endOfPod(start: number): number {
    for (let from = start; this.reaches(from); from = this.text.length) {
      POD_END.lastIndex = from;
      if (POD_END.test(this.text)) return POD_END.lastIndex;
    }
    return this.text.length;
  }

  /** Skips white space, then takes `text` if it is next. */
  accept(text: string): boolean {
    this.peek();
    return this.takeText(text);
  }

  /** Takes one identifier, with no package separator. */
  takeIdentifier(allowUnicode: boolean): string | undefined {
    const start = this.position;
    const raw = this.take(allowUnicode ? WIDE_IDENTIFIER : ASCII_IDENTIFIER)?.[0];
    if (raw === undefined || !allowUnicode || isAscii(raw)) return raw;
    unicodeIdentifier ??= new RegExp('^(?![\\u2118\\u212e])[\\p{XID_Start}_]\\p{XID_Continue}*', 'u');
    const identifier = unicodeIdentifier.exec(decodeUtf8Leniently(raw))?.[0];
    this.position = start + encodeUtf8(identifier ?? '').length;
    return identifier;
  }

  /** Runs `look`, then puts the cursor back. */
  lookAhead<Seen>(look: () => Seen): Seen {
    const { position, tokenStart, previousTokenStart } = this;
    const seen = look();
    this.position = position;
    this.tokenStart = tokenStart;
    this.previousTokenStart = previousTokenStart;
    return seen;
  }
}
