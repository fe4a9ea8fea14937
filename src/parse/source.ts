interface LineDirective {
  /** The index of the physical line after the directive. */
  readonly from: number;
  readonly line: number;
  readonly file: string;
}

/** A source file's bytes, and the mapping from offsets to lines. */
export class SourceFile {
  private lineStarts: number[] = [];
  private readonly directives: LineDirective[];

  constructor(
    readonly name: string,
    public text: string,
  ) {
    this.directives = [{ from: 0, line: 1, file: name }];
    this.replaceText(text);
  }

  /** For source filters, which rewrite the part not yet parsed. */
  replaceText(text: string): void {
    this.text = '';
    this.lineStarts = [0];
    this.appendText(text);
  }

  appendText(text: string): void {
    const start = this.text.length + 1;
    for (let newline = text.indexOf('\n'); newline >= 0; newline = text.indexOf('\n', newline + 1)) {
      this.lineStarts.push(start + newline);
    }
    this.text += text;
  }

  /** The zero-based physical line of an offset. */
  lineIndex(offset: number): number {
    let [low, high] = [0, this.lineStarts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.lineStarts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  column(offset: number): number {
    return Math.max(0, offset - this.lineStarts[this.lineIndex(offset)]);
  }

  lineText(offset: number): string {
    const index = this.lineIndex(offset);
    return this.text.slice(this.lineStarts[index], this.lineStarts[index + 1]).replace(/\r?\n$/, '');
  }

  /** Notes a `#line` directive that starts at `offset`. */
  addDirective(offset: number, line: number, file: string | undefined): void {
    const from = this.lineIndex(offset) + 1;
    const last = this.directives[this.directives.length - 1];
    if (from > last.from) this.directives.push({ from, line, file: file ?? last.file });
  }

  private directiveFor(index: number): LineDirective {
    return this.directives.findLast((directive) => directive.from <= index) ?? this.directives[0];
  }

  /** The line that perl reports for an offset. */
  line(offset: number): number {
    if (offset < 0) return 0;
    const index = this.lineIndex(Math.min(offset, this.text.length - 1));
    const directive = this.directiveFor(index);
    return directive.line + index - directive.from;
  }

  file(offset: number): string {
    return this.directives.length === 1 ? this.name : this.directiveFor(this.lineIndex(offset)).file;
  }
}
