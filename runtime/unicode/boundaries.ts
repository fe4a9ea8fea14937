// A chunk: `\X` and `\b{...}`. Graphemes and sentences come from Intl.Segmenter.
import { loadChunk } from '../core/chunks';
import type { BreakKind } from '../regex/syntax/tree';

/** Where one kind of segment starts, in the text that was asked about last. */
class SegmentStarts {
  private readonly segmenter: Intl.Segmenter;
  private text = '';
  private segments: Intl.Segments | undefined = undefined;

  constructor(granularity: 'grapheme' | 'sentence') {
    this.segmenter = new Intl.Segmenter('und', { granularity });
  }

  around(text: string, offset: number): [start: number, end: number] {
    if (this.segments === undefined || text !== this.text) this.segments = this.segmenter.segment(text);
    this.text = text;
    const { index = offset, segment = '' } = this.segments.containing(offset) ?? {};
    return [index, index + segment.length];
  }
}

let graphemes: SegmentStarts | undefined;
let sentences: SegmentStarts | undefined;
/** Nothing below this joins a grapheme, but a line feed after a carriage return. */
const FIRST_COMBINING = 0x300;
const FIRST_WINDOW = 32;

/** The end of the grapheme that starts at `offset`, whatever comes before it. */
export function endOfGrapheme(text: string, offset: number): number {
  if (text.startsWith('\r\n', offset)) return offset + 2;
  if (text.charCodeAt(offset) < FIRST_COMBINING && !(text.charCodeAt(offset + 1) >= FIRST_COMBINING)) return offset + 1;
  graphemes ??= new SegmentStarts('grapheme');
  for (let size = FIRST_WINDOW; ; size *= 2) {
    const [, end] = graphemes.around(text.slice(offset, offset + size), 0);
    if (end < size - 1) return offset + end;
  }
}

export function isBoundary(kind: BreakKind, text: string, offset: number): boolean {
  if (offset === 0 || offset === text.length) return text !== '' && (kind !== 'lb' || offset > 0);
  if (kind === 'gcb') return (graphemes ??= new SegmentStarts('grapheme')).around(text, offset)[0] === offset;
  if (kind === 'sb') return (sentences ??= new SegmentStarts('sentence')).around(text, offset)[0] === offset;
  const rules = loadChunk<typeof import('./break-rules')>('unicode/break-rules');
  return kind === 'wb' ? rules.isWordBreak(text, offset) : rules.isLineBreak(text, offset);
}
