// Files held in a scalar.
import { appendToCell, bufferOf } from '../builtins/strings/buffer';
import { globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { closeDescriptor, openPath } from '../host/files';
import { workingDirectory } from '../host/filesystem';
import { toBytes, toText } from '../values/convert';
import { release, retain } from '../values/lifetime';
import { READ_ONLY, Scalar } from '../values/scalar';
import { fitsInBytes } from '../values/wide-string';
import { type Device, SEEK_END, SEEK_SET } from './device';
import { ERRNO, failWith } from './errno';
import type { IoHandle } from './handle';
import { Stream } from './stream';

const LONGEST_STRING = 2 ** 29 - 24;

/** The scalar's bytes; undefined, with errno set, if it has wide characters. */
function bytesIn(cell: Scalar): string | undefined {
  const value = cell.get();
  if (typeof value === 'string') return value;
  const text = toText(value);
  if (fitsInBytes(text)) return text;
  warnIf('utf8', 'Strings with code points over 0xFF may not be mapped into in-memory file handles\n');
  return failWith(ERRNO.EINVAL);
}

export class MemoryDevice implements Device {
  readonly descriptor = -1;
  private position = 0;
  private lastSeen: Scalar['value'] = undefined;

  constructor(
    readonly cell: Scalar,
    readonly appends: boolean,
  ) {
    retain(cell);
  }

  hasChanged(): boolean {
    return this.cell.value !== this.lastSeen;
  }

  read(): string | undefined {
    const rest = bytesIn(this.cell)?.slice(this.position);
    this.lastSeen = this.cell.value;
    this.position += rest?.length ?? 0;
    return rest;
  }

  write(bytes: string): number {
    const old = bytesIn(this.cell);
    if (old === undefined) return -1;
    const start = this.appends ? old.length : this.position;
    if (start + bytes.length > LONGEST_STRING) return failWith(ERRNO.EOVERFLOW) ?? -1;
    this.position = start + bytes.length;
    if (start === old.length && typeof this.cell.value === 'string' && (this.cell.magic === undefined || bufferOf(this.cell) !== undefined)) appendToCell(this.cell, bytes);
    else this.cell.set(start === old.length ? old + bytes : old.slice(0, start).padEnd(start, '\0') + bytes + old.slice(this.position));
    return bytes.length;
  }

  seek(offset: number, whence: number): number {
    const target = offset + (whence === SEEK_END ? toText(this.cell.get()).length : [0, this.position][whence]);
    if (target >= 0) return (this.position = target);
    if (target < 0) warnIf('layer', 'Offset outside string');
    return failWith(ERRNO.EINVAL) ?? -1;
  }

  close(): boolean {
    release(this.cell);
    return true;
  }

  isTerminal(): boolean {
    return false;
  }
}

export interface MemoryAccess {
  canRead: boolean;
  canWrite: boolean;
  truncates: boolean;
  appends: boolean;
}

export function openMemory(cell: Scalar, { canRead, canWrite, truncates, appends }: MemoryAccess): Stream | undefined {
  if (canWrite && cell.magic === READ_ONLY) {
    warnIf('layer', 'Modification of a read-only value attempted');
    return failWith(ERRNO.EACCES);
  }
  if (truncates) {
    if (cell.get() !== undefined) cell.set('');
  } else if (bytesIn(cell) === undefined) return undefined;
  const device = new MemoryDevice(cell, appends);
  if (appends) device.seek(0, SEEK_END);
  return new Stream(device, canRead, canWrite, ['scalar']);
}

/** The text of a program. Scripts lock DATA to keep out a second copy of themselves, which takes the real file. */
export class SourceDevice extends MemoryDevice {
  private readonly path = toBytes(globNamed('main::0').scalar.get()).replace(/^(?!\/)/, () => `${workingDirectory()}/`);
  private opened: number | undefined = undefined;

  get fileDescriptor(): number {
    return (this.opened ??= openPath(this.path, 0, 0)) ?? -1;
  }

  override close(): boolean {
    return super.close() && (this.opened === undefined || closeDescriptor(this.opened));
  }
}

/** Opens DATA on a program's text. */
export function openSourceText(io: IoHandle, source: string, offset: number, isUtf8: boolean): void {
  const stream = new Stream(new SourceDevice(new Scalar(source), false), true, false);
  stream.seek(offset, SEEK_SET);
  if (isUtf8) stream.setLayers(stream.layers.map((layer) => ({ ...layer, isUtf8: layer.name === 'perlio' })));
  io.closeImplicitly();
  io.attach(stream);
}
