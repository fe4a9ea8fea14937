import { nativeAccess } from '../host/process';
import { textToUtf8 } from '../host/text';
import { type Device, SEEK_CUR, SEEK_SET } from './device';
import { ERRNO, getErrno, keepingErrno, setErrno } from './errno';
import type { LineDecoder } from './line-decoder';
import { pollSignals } from './signal-polling';

/** A translation of the bytes that pass through a layer. */
export interface Filter {
  /** It may hold back an incomplete sequence, unless `isLast`. */
  decode(bytes: string, isLast: boolean): string;
  encode(bytes: string): string;
  /** The bytes from which it made `tail`, the end of what it has decoded, and any that it is holding back. */
  restore(tail: string): string;
  /** Forgets what it is holding back. */
  reset(): void;
}

export interface Layer {
  readonly name: string;
  readonly argument?: string;
  isUtf8: boolean;
  readonly filter?: Filter;
}

/** Perl's buffer size, which shows in how output interleaves and in what a child finds left on a shared descriptor. */
const BUFFER_SIZE = 8192;
const LARGEST_READ = 65536;

/** The buffers and layers above a device. Reading and writing each keep the other's fast path shut while they need to. */
export class Stream {
  /** What has been read ahead and has passed the filters. The part before `cursor` is used up. */
  input = '';
  cursor = 0;
  /** Counts the replacements of `input`. */
  generation = 0;
  lineDecoder: LineDecoder | undefined = undefined;
  /** What is waiting to be written: characters if `isUtf8`, or else bytes. */
  private output = '';
  /** How long `output` may grow with no further thought. */
  private outputLimit = 0;
  /** Bytes that have passed the filters and that the device has not taken yet. */
  private unwritten = '';
  private readSize = BUFFER_SIZE;
  private filters: Filter[] = [];
  private isLineBuffered: boolean | undefined = undefined;
  private readonly isLive: boolean;
  isUtf8 = false;
  isUnbuffered = false;
  isClosed = false;
  /** How many handles have it. */
  sharers = 1;
  /** The errno of a failure that `close` has yet to report. */
  error = 0;
  layers: Layer[];

  constructor(
    readonly device: Device,
    readonly canRead: boolean,
    readonly canWrite: boolean,
    layerNames = ['unix', 'perlio'],
  ) {
    this.layers = layerNames.map((name) => ({ name, isUtf8: false }));
    this.isLive = device.hasChanged !== undefined;
  }

  /** Replaces the layers. What has been read ahead is translated again. */
  setLayers(layers: Layer[]): void {
    this.flush();
    const filters = layers.flatMap((layer) => layer.filter ?? []);
    let shared = 0;
    while (shared < filters.length && filters[shared] === this.filters[shared]) shared++;
    const raw = this.filters.slice(shared).reduceRight((tail, filter) => filter.restore(tail), this.input.slice(this.cursor));
    this.setInput(filters.slice(shared).reduce((bytes, filter) => (filter.reset(), filter.decode(bytes, false)), raw));
    this.outputLimit = 0;
    this.layers = layers;
    this.filters = filters;
    this.isUtf8 = layers.at(-1)?.isUtf8 ?? false;
  }

  private get hasBuffer(): boolean {
    return this.layers.at(-1)?.name !== 'unix';
  }

  write(text: string): boolean {
    return (this.output += text).length < this.outputLimit || this.writeSlowly(text);
  }

  private writeSlowly(text: string): boolean {
    if (this.input !== '') this.returnInput();
    if (this.isUnbuffered || !this.hasBuffer || (this.isLive && this.filters.length === 0)) return this.flush();
    if ((this.isLineBuffered ??= this.device.isTerminal())) return !text.includes('\n') || this.flush();
    this.outputLimit = BUFFER_SIZE;
    const { output } = this;
    if (output.length < BUFFER_SIZE) return true;
    if (this.isUtf8) return this.flush();
    const end = output.length - (output.length % BUFFER_SIZE);
    this.output = output.slice(end);
    return this.send(output.slice(0, end));
  }

  flush(): boolean {
    const { output } = this;
    if (output === '' && this.unwritten === '') return true;
    this.output = '';
    return this.send(this.isUtf8 ? textToUtf8(output) : output);
  }

  private send(topBytes: string): boolean {
    let bytes = topBytes;
    for (let index = this.filters.length - 1; index >= 0; index--) bytes = this.filters[index].encode(bytes);
    this.unwritten += bytes;
    while (this.unwritten !== '') {
      const count = this.device.write(this.unwritten);
      if (count >= 0) this.unwritten = this.unwritten.slice(count);
      if (count < 0 && getErrno() !== ERRNO.EINTR) {
        this.error = getErrno();
        if (this.error !== ERRNO.EAGAIN) this.unwritten = '';
        pollSignals();
        return false;
      }
      if (this.unwritten !== '') pollSignals();
      if (this.isClosed) return false;
    }
    return true;
  }

  /** The number of the device's bytes that have been read ahead. */
  private readAhead(): number {
    if (this.filters.length === 0) return this.input.length - this.cursor;
    return this.filters.reduceRight((tail, filter) => filter.restore(tail), this.input.slice(this.cursor)).length;
  }

  private setInput(input: string): void {
    this.input = input;
    this.cursor = 0;
    this.generation++;
  }

  dropInput(): void {
    this.setInput('');
    this.readSize = BUFFER_SIZE;
    for (const filter of this.filters) filter.reset();
  }

  /** Moves the device back to where the program has read to, if it can seek. */
  returnInput(): void {
    const ahead = this.readAhead();
    if (ahead === 0 || keepingErrno(() => this.device.seek(-ahead, SEEK_CUR)) >= 0) this.dropInput();
  }

  /** Call it before looking at `input`. */
  refresh(): void {
    if (this.isLive && this.device.hasChanged?.()) this.returnInput();
  }

  /** Adds to `input`. False at the end of the file, or on failure. */
  fill(wanted = 1): boolean {
    this.outputLimit = 0;
    if (this.canWrite) this.flush();
    while (!this.isClosed) {
      let bytes = this.device.read(this.hasBuffer ? this.readSize : Math.min(wanted, LARGEST_READ));
      if (bytes === undefined) {
        if (getErrno() !== ERRNO.EINTR) {
          this.error = getErrno();
          return false;
        }
        pollSignals();
        continue;
      }
      const isLast = bytes === '';
      if (bytes.length === this.readSize) this.readSize = Math.min(2 * this.readSize, LARGEST_READ);
      for (const filter of this.filters) bytes = filter.decode(bytes, isLast);
      if (bytes !== '') {
        this.unread(bytes, true);
        return true;
      }
      if (isLast) break;
    }
    return false;
  }

  /** Puts bytes into the input: in front of what is there, or else after it. */
  unread(bytes: string, atEnd = false): void {
    const rest = this.input.slice(this.cursor);
    this.setInput(atEnd ? rest + bytes : bytes + rest);
  }

  isAtEnd(): boolean {
    this.refresh();
    return this.cursor >= this.input.length && !this.fill();
  }

  private take(end: number): string {
    return this.input.slice(this.cursor, (this.cursor = end));
  }

  /** The bytes up to and including `separator`, or up to the end of the file. */
  readUntil(separator: string): string {
    this.refresh();
    const found = this.input.indexOf(separator, this.cursor);
    return found >= 0 ? this.take(found + separator.length) : this.readAcrossBuffers(separator);
  }

  private readAcrossBuffers(separator: string): string {
    for (let head = ''; ; ) {
      head += this.take(Math.max(this.cursor, this.input.length - separator.length + 1));
      if (!this.fill()) return head + this.take(this.input.length);
      const found = this.input.indexOf(separator, this.cursor);
      if (found >= 0) return head + this.take(found + separator.length);
    }
  }

  /** Fewer than `count` bytes only at the end of the file. */
  readBytes(count: number): string {
    this.refresh();
    let bytes = this.take(Math.min(this.input.length, this.cursor + count));
    while (bytes.length < count && this.fill(count - bytes.length)) bytes += this.take(Math.min(this.input.length, count - bytes.length));
    return bytes;
  }

  tell(): number {
    if (this.isUtf8 || this.filters.length > 0) this.flush();
    const position = this.device.seek(0, SEEK_CUR);
    return position < 0 ? -1 : position - this.readAhead() + this.output.length + this.unwritten.length;
  }

  seek(offset: number, whence: number): boolean {
    if (!this.flush()) return false;
    const position = whence === SEEK_CUR ? this.tell() : 0;
    if (position < 0 || this.device.seek(position + offset, whence === SEEK_CUR ? SEEK_SET : whence) < 0) return false;
    this.dropInput();
    return true;
  }

  close(): boolean {
    const flushed = this.flush();
    if (--this.sharers > 0) return flushed;
    // Only with libc can another descriptor or process share the offset.
    if (nativeAccess.isLoaded && this.cursor < this.input.length) this.returnInput();
    if (this.isClosed) return false;
    this.isClosed = true;
    this.dropInput();
    const closed = this.device.close();
    if (this.error !== 0) setErrno(this.error);
    return flushed && closed && this.error === 0;
  }
}
