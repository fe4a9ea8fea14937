import { utf8ToText } from '../host/text';
import type { Stream } from './stream';

const LARGEST_BATCH = 65536;

/** Decodes the whole lines in a UTF-8 stream's buffer at once, which is several times faster than one by one. */
export class LineDecoder {
  private text = '';
  private offset = 0;
  /** The buffer and cursor that `offset` corresponds to. Any other way of reading leaves them behind. */
  private generation = -1;
  private cursor = 0;
  private batchEnd = 0;

  /** The next line; undefined if it must be read the ordinary way. */
  nextLine(stream: Stream): string | undefined {
    stream.refresh();
    if (this.generation !== stream.generation || stream.cursor >= this.batchEnd) this.decodeBatch(stream);
    if (this.cursor !== stream.cursor || this.offset >= this.text.length) return undefined;
    const start = this.offset;
    this.offset = this.text.indexOf('\n', start) + 1;
    this.cursor = stream.cursor = stream.input.indexOf('\n', this.cursor) + 1;
    return this.text.slice(start, this.offset);
  }

  private decodeBatch({ input, cursor, generation }: Stream): void {
    const batch = input.slice(cursor, cursor + LARGEST_BATCH);
    const lines = batch.slice(0, batch.lastIndexOf('\n') + 1);
    // Anything but standard UTF-8 is left for the ordinary way, which warns.
    this.text = utf8ToText(lines, () => '');
    this.offset = 0;
    this.generation = generation;
    this.cursor = cursor;
    this.batchEnd = cursor + (this.text === '' ? batch : lines).length;
  }
}
