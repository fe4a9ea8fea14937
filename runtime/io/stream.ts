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

/** A layer that Perl code implements: see via.ts. It is the device of the stream above it. */
export interface PerlLayer extends Device {
  /** It has none if it opened the file by itself. */
  readonly below: Stream | undefined;
  /** What `PerlIO::get_layers` shows in `via(...)`, and the class that a duplicate of the handle gets. */
  readonly argument: string;
  /** Whether a `read` that got fewer bytes than `wanted` should ask again. */
  hasMoreFor(wanted: number): boolean;
  /** Whether it has taken the bytes back. */
  unread(bytes: string): boolean;
  tell(readAhead: number): number;
  flush(): boolean;
  hasError(): boolean;
  clearError(): void;
  /** Whether it succeeded; undefined if the layer is to be popped instead. */
  enterBinaryMode(): boolean | undefined;
  pop(): void;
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
  /** Those above the device. */
  layers: Layer[];
  /** The device again, if it is one of these. */
  perlLayer: PerlLayer | undefined = undefined;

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
    this.drain();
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

  /** Handles hold on to a stream, so it keeps its identity and takes over the state of another. */
  private become(other: Stream): void {
    Object.assign(this, other, { sharers: this.sharers, lineDecoder: undefined });
  }

  /** Puts a layer on top, and gives a stream for all that was there before. */
  cover(device: PerlLayer, layer: Layer): Stream {
    const [below, above] = [this.device, device].map((each) => new Stream(each, this.canRead, this.canWrite));
    below.become(this);
    above.setLayers([layer]);
    above.perlLayer = device;
    this.become(above);
    return below;
  }

  /** Undoes `cover`. */
  uncover(below: Stream): void {
    this.become(below);
  }

  /** Removes the topmost layer that Perl code implements, and any above it. */
  popPerlLayer(): void {
    const layer = this.perlLayer;
    try {
      this.flush();
      layer?.pop();
    } finally {
      if (layer?.below !== undefined) this.uncover(layer.below);
      else this.perlLayer = undefined;
    }
  }

  /** The device beneath all layers, which sysread and syswrite use. */
  get bottomDevice(): Device {
    return this.perlLayer?.below?.bottomDevice ?? this.device;
  }

  get hasPerlLayerOnTop(): boolean {
    return this.perlLayer !== undefined && this.layers.length === 1;
  }

  private get hasBuffer(): boolean {
    const name = this.layers.at(-1)?.name;
    return name !== 'unix' && name !== 'via';
  }

  write(text: string): boolean {
    return (this.output += text).length < this.outputLimit || this.writeSlowly(text);
  }

  private writeSlowly(text: string): boolean {
    if (this.input !== '') this.returnInput();
    // A layer that translates has a buffer of its own, even on STDERR.
    if (!this.hasBuffer || ((this.isUnbuffered || this.isLive) && this.filters.length === 0)) return this.drain();
    if ((this.isLineBuffered ??= this.device.isTerminal())) return !text.includes('\n') || this.flush();
    this.outputLimit = BUFFER_SIZE;
    const { output } = this;
    if (output.length < BUFFER_SIZE) return true;
    if (this.isUtf8) return this.drain();
    const end = output.length - (output.length % BUFFER_SIZE);
    this.output = output.slice(end);
    return this.send(output.slice(0, end));
  }

  flush(): boolean {
    return this.drain() && (this.perlLayer?.flush() ?? true);
  }

  /** Hands what is waiting to the device. */
  private drain(): boolean {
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
      // Many layers return a count that is not of the bytes that they were given, which an unbuffered print ignores.
      if (count >= 0) this.unwritten = this.hasPerlLayerOnTop ? '' : this.unwritten.slice(count);
      else if (this.perlLayer !== undefined) return (this.unwritten = ''), false;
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
    if (this.perlLayer !== undefined) return;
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
    if (this.canWrite) this.drain();
    while (!this.isClosed) {
      const unbufferedSize = this.perlLayer === undefined ? Math.min(wanted, LARGEST_READ) : wanted;
      let bytes = this.device.read(this.hasBuffer ? this.readSize : unbufferedSize);
      if (bytes === undefined) {
        if (getErrno() !== ERRNO.EINTR || this.perlLayer !== undefined) {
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
    while (bytes.length < count && this.fill(count - bytes.length)) {
      bytes += this.take(Math.min(this.input.length, count - bytes.length));
      if (this.hasPerlLayerOnTop && !this.perlLayer?.hasMoreFor(count)) break;
    }
    return bytes;
  }

  tell(): number {
    if (this.isUtf8 || this.filters.length > 0) this.drain();
    if (this.perlLayer !== undefined) return this.perlLayer.tell(this.readAhead());
    const position = this.device.seek(0, SEEK_CUR);
    return position < 0 ? -1 : position - this.readAhead() + this.output.length + this.unwritten.length;
  }

  seek(offset: number, whence: number): boolean {
    if (!this.drain()) return false;
    const isFromHere = whence === SEEK_CUR && this.perlLayer === undefined;
    const position = isFromHere ? this.tell() : 0;
    if (position < 0 || this.device.seek(position + offset, isFromHere ? SEEK_SET : whence) < 0) return false;
    this.dropInput();
    return true;
  }

  close(): boolean {
    const hadError = this.perlLayer?.hasError() ?? false;
    const flushed = this.flush() && !hadError;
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
