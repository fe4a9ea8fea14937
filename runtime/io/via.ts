// The :via layer, which passes a handle's data through the methods of a Perl class.
import { interpreter } from '../core/interpreter';
import { findMethod } from '../core/methods';
import { requireModule } from '../core/require';
import { sealed } from '../core/sites';
import type { Stash } from '../core/stash';
import { findStash } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { isTrue, toBytes, toInteger, toText } from '../values/convert';
import { Glob } from '../values/glob';
import { release, retain } from '../values/lifetime';
import { blessedStash, isReference } from '../values/references';
import { temporaryScalar } from '../values/scalar';
import { SCALAR, type Slot, type Value } from '../values/types';
import { decodeUtf8Leniently } from '../values/utf8';
import { fromText } from '../values/wide-string';
import { ERRNO, failWith, keepingErrno } from './errno';
import { ioOf, openHandles } from './handle';
import { type Layer, type PerlLayer, Stream } from './stream';

/** What perl asks of READ when a whole file is wanted. */
const SLURP_SIZE = 8192;

/** An `open` as a layer sees it. */
export interface OpenRequest {
  /** As in fopen(3), after a `#` for sysopen. */
  readonly mode: string;
  readonly method: 'OPEN' | 'FDOPEN' | 'SYSOPEN';
  readonly args: Value[];
}

class ViaLayer implements PerlLayer {
  below: Stream | undefined = undefined;
  /** The stream below, as the methods get it. */
  private handle: Glob | undefined = undefined;
  /** What PUSHED gave, or else the class's name. */
  private self: Value;
  private isPopped = false;

  constructor(private stash: Stash) {
    interpreter.hasHooks = true;
    this.self = fromText(stash.name);
  }

  has(name: string): boolean {
    return !this.isPopped && findMethod(this.stash, name) !== undefined;
  }

  /** Gives undef if the class has no such method. */
  call(name: string, ...args: Slot[]): Value {
    const code = this.isPopped ? undefined : findMethod(this.stash, name);
    const last = this.handle === undefined ? [] : [this.handle];
    return code && (sealed(() => code.body([this.self, ...args, ...last], SCALAR)) as Value);
  }

  /** The number that a method gives, or `otherwise` if there is no such method. */
  private ask(name: string, otherwise: number, ...args: Slot[]): number {
    return this.has(name) ? toInteger(this.call(name, ...args) ?? 0) : otherwise;
  }

  restOn(below: Stream): void {
    this.below = below;
    this.handle = new Glob(this.stash, `Via::${this.stash.name}`);
    ioOf(this.handle).attach(below);
    // It is flushed and closed through this layer alone.
    openHandles.delete(ioOf(this.handle));
  }

  private letGo(): void {
    this.isPopped = true;
    this.handle?.io?.detach();
    release(this.handle);
    release(this.self);
  }

  /** Calls PUSHED and UTF8. Undefined if the class refuses, or else whether it wants UTF-8. */
  start(mode: string): boolean | undefined {
    const result = this.has('PUSHED') ? this.call('PUSHED', mode) : (failWith(ERRNO.ENOSYS) ?? -1);
    if (!isReference(result) && /^\s*[-+]?0*[1-9]/.test(toText(result))) return void this.letGo();
    this.adopt(result);
    return isTrue(this.call('UTF8', this.below?.isUtf8 ?? false));
  }

  /** An object takes over the calls. Gives whether `result` is one. */
  adopt(result: Value): boolean {
    const stash = blessedStash(result);
    if (stash === undefined) return false;
    const old = this.self;
    [this.self, this.stash] = [retain(result), stash];
    release(old);
    return true;
  }

  get descriptor(): number {
    return this.ask('FILENO', this.below?.device.descriptor ?? -1);
  }

  get argument(): string {
    return this.has('GETARG') ? toText(this.call('GETARG')) : this.stash.name;
  }

  read(size: number): string | undefined {
    while (this.has('FILL')) {
      const piece = this.call('FILL');
      const bytes = toBytes(piece);
      if (piece === undefined || bytes !== '') return bytes;
    }
    const buffer = temporaryScalar();
    const count = this.ask('READ', 0, buffer, size === Infinity ? SLURP_SIZE : size);
    return count < 0 ? undefined : toBytes(buffer.get()).slice(0, count);
  }

  hasMoreFor(wanted: number): boolean {
    return this.has('FILL') || (wanted === Infinity && !isTrue(this.call('EOF')));
  }

  write(bytes: string): number {
    const count = this.ask('WRITE', bytes.length, bytes);
    return count === 0 || this.hasError() ? -1 : count < 0 ? bytes.length : count;
  }

  unread(bytes: string): boolean {
    return this.ask('UNREAD', 0, bytes) > 0;
  }

  seek(offset: number, whence: number): number {
    return this.ask('SEEK', -1, offset, whence) < 0 ? -1 : 0;
  }

  tell(readAhead: number): number {
    const position = this.ask('TELL', -1);
    return position < 0 || this.has('FILL') ? position : position - readAhead;
  }

  flush(): boolean {
    return this.ask('FLUSH', 0) === 0;
  }

  hasError(): boolean {
    return isTrue(this.call('ERROR'));
  }

  clearError(): void {
    this.call('CLEARERR');
  }

  enterBinaryMode(): boolean | undefined {
    const result = this.call('BINMODE');
    return result === undefined ? undefined : toInteger(result) === 0;
  }

  pop(): void {
    this.call('POPPED');
    this.letGo();
  }

  /** The layers below are already closed when CLOSE is called, as they are in perl. */
  close(): boolean {
    const isBelowClosed = this.below === undefined || this.below.isClosed || this.below.close();
    this.handle?.io?.detach();
    const succeeded = this.ask('CLOSE', isBelowClosed ? 0 : -1) === 0;
    keepingErrno(() => this.pop());
    return succeeded;
  }

  isTerminal(): boolean {
    return this.below?.device.isTerminal() ?? false;
  }
}

function layerOfClass(argument = ''): ViaLayer | undefined {
  keepingErrno(() => requireModule('PerlIO::via'));
  const name = decodeUtf8Leniently(argument);
  const stash = name === '' ? undefined : (findStash(`PerlIO::via::${name}`) ?? findStash(name));
  if (stash !== undefined) return new ViaLayer(stash);
  warnIf('layer', `Cannot find package '${name}'`);
  return failWith(ERRNO.ENOSYS);
}

const entryFor = (isUtf8: boolean): Layer => ({ name: 'via', isUtf8 });

/** `binmode` with :via. */
export function pushVia(stream: Stream, className: string | undefined): boolean {
  const layer = layerOfClass(className);
  if (layer === undefined) return false;
  const { canRead, canWrite, device } = stream;
  const mode = device.appends ? (canRead ? 'a+' : 'a') : !canRead ? 'w' : canWrite ? 'r+' : 'r';
  const below = stream.cover(layer, entryFor(false));
  layer.restOn(below);
  let wantsUtf8: boolean | undefined;
  try {
    wantsUtf8 = layer.start(mode);
  } finally {
    if (wantsUtf8 === undefined) stream.uncover(below);
  }
  if (wantsUtf8) stream.setLayers([entryFor(true)]);
  return wantsUtf8 !== undefined;
}

/** `open` with :via. The class is asked first, and `openBelow` is called unless it opens the file by itself. */
export function openVia(
  className: string | undefined,
  { mode, method, args }: OpenRequest,
  openBelow: () => Stream | undefined,
): Stream | undefined {
  const layer = layerOfClass(className);
  const wantsUtf8 = layer?.start(mode);
  if (layer === undefined || wantsUtf8 === undefined) return undefined;
  let stream: Stream | undefined;
  if (layer.has(method)) {
    const result = layer.call(method, ...args);
    if (layer.adopt(result) || isTrue(result)) stream = new Stream(layer, /[r+]/.test(mode), /[wa+]/.test(mode));
    stream?.cover(layer, entryFor(wantsUtf8));
  } else {
    stream = openBelow();
    if (stream !== undefined) layer.restOn(stream.cover(layer, entryFor(wantsUtf8)));
  }
  if (stream === undefined) keepingErrno(() => layer.pop());
  return stream;
}
