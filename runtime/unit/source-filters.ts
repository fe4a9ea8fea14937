// Source filters. Each reads from the one added before it, and is only asked for a line when the parser needs one,
// since the code that has been compiled by then may have turned it off, or may have ended.

/** Gives the next line, or if `size` is positive at most that many bytes. At the end it gives the empty string. */
export type SourceReader = (size: number) => string;

export interface SourceFilter {
  /** Once it is off, the source passes unchanged. */
  isOn: boolean;
  /** Makes more output from what it reads; undefined at the end. */
  produce(read: SourceReader): string | undefined;
}

/** Text that is handed out in lines or blocks. */
export class SourceBuffer {
  constructor(
    private text = '',
    public offset = 0,
  ) {}

  get isEmpty(): boolean {
    return this.offset >= this.text.length;
  }

  get hasLine(): boolean {
    return this.text.includes('\n', this.offset);
  }

  append(text: string): void {
    this.text = this.text.slice(this.offset) + text;
    this.offset = 0;
  }

  readonly read: SourceReader = (size) => {
    const { text, offset } = this;
    this.offset = size > 0 ? Math.min(offset + size, text.length) : text.indexOf('\n', offset) + 1 || text.length;
    return text.slice(offset, this.offset);
  };
}

export function readThroughFilter(filter: SourceFilter, upstream: SourceReader): SourceReader {
  const output = new SourceBuffer();
  let hasEnded = false;
  return (size) => {
    while (!hasEnded && (size > 0 ? output.isEmpty : !output.hasLine)) {
      const more = filter.isOn ? filter.produce(upstream) : upstream(size) || undefined;
      if (more === undefined) hasEnded = true;
      else output.append(more);
    }
    return output.read(size);
  };
}
