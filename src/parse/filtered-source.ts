// The rest of a file, once it passes through source filters.
import {
  readThroughFilter, SourceBuffer, type SourceFilter, type SourceReader,
} from '../../runtime/unit/source-filters';
import type { Scanner } from './scanner';

// Only compile-time code and DATA can tell how far the filters have read, so reading pauses only where those may come
// next. Pausing at every line would copy the text each time.
const STARTS_CODE = /\b(?:use|no|BEGIN)\b/;
const ENDS_CODE = /[;}]/;
const ENDS_SOURCE = /__(?:END|DATA)__/;

export class FilteredSource {
  private readonly file: SourceBuffer;
  private read: SourceReader;

  /** Takes the lines after the cursor's away from the scanner. `postlude` follows the end of the source. */
  constructor(
    private readonly scanner: Scanner,
    private postlude: string,
    private readonly isInCompileTimeCode: () => boolean,
  ) {
    const { text } = scanner.source;
    this.file = new SourceBuffer(text, Math.min(scanner.base + this.nextLine(), text.length));
    this.read = this.file.read;
    this.cutAt(this.file.offset - scanner.base);
  }

  /** How much of the file the filters have read. */
  get offset(): number {
    return this.file.offset;
  }

  private nextLine(): number {
    return Math.min(this.scanner.afterNewline(this.scanner.endOfLine()), this.scanner.text.length);
  }

  private cutAt(end: number): string {
    const { scanner } = this;
    const rest = scanner.text.slice(end);
    scanner.text = scanner.text.slice(0, end);
    scanner.source.replaceText(scanner.text.slice(Math.max(0, -scanner.base)));
    return rest;
  }

  add(filter: SourceFilter): void {
    const [ahead, upstream] = [new SourceBuffer(this.cutAt(this.nextLine())), this.read];
    this.read = readThroughFilter(filter, (size) => ahead.read(size) || upstream(size));
  }

  /** Gives the scanner more text, and returns whether there was any. */
  readMore(): boolean {
    let text = '';
    let mayRunCode = this.isInCompileTimeCode();
    for (let line = this.read(0); line !== ''; line = this.read(0)) {
      text += line;
      mayRunCode ||= STARTS_CODE.test(line);
      if ((mayRunCode && ENDS_CODE.test(line)) || ENDS_SOURCE.test(line)) break;
    }
    this.scanner.source.appendText(text);
    if (text === '') [text, this.postlude] = [this.postlude, ''];
    this.scanner.text += text;
    return text !== '';
  }
}
