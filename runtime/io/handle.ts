import { derefGlob, globIn } from '../core/dereference';
import { warnByDefault } from '../core/warnings';
import { requireModule } from '../core/require';
import type { Stash } from '../core/stash';
import { HINT } from '../core/hints';
import { currentStash, hintIsOn } from '../core/sites';
import { findGlob, globNamed, stashNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { Referent } from '../values/counted';
import { Glob } from '../values/glob';
import { release, temporary } from '../values/lifetime';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import type { Directory } from './directories';
import { ERRNO, errnoMessage, getErrno, setErrno } from './errno';
import type { Stream } from './stream';

/** The state of `write` on a handle. */
export class Page {
  format: Glob | undefined = undefined;
  top: Glob | undefined = undefined;
  length = 60;
  linesLeft = 0;
  number = 0;
}

export const openHandles = new Set<IoHandle>();

/** The handle that `$.`, `eof` and `tell` speak of, and the glob that it was read through. Neither is counted. */
export const lastRead: { io: IoHandle | undefined; glob: Glob | undefined } = { io: undefined, glob: undefined };

export class IoHandle extends Referent {
  declare kind: 'referent';
  declare stream: Stream | undefined;
  /** The stream again, if it is open that way. */
  declare reader: Stream | undefined;
  declare writer: Stream | undefined;
  declare tiedObject: Value;
  /** Whether that object is the handle or its glob. It then holds no count on it, or neither would ever be freed. */
  declare isSelfTied: boolean;
  declare directory: Directory | undefined;
  declare lineNumber: number;
  declare autoflush: boolean;
  /** Tells a closed handle from one that was never opened. */
  declare wasOpened: boolean;
  declare isSocket: boolean;
  /** Whether slurping has given its one empty string for an empty file. */
  declare hasSlurped: boolean;
  /** Whether it reads the files of its glob's array, as ARGV does, and if so whether it has begun to. */
  declare argumentState: 'none' | 'waiting' | 'reading';
  /** What closing must do afterwards, such as waiting for a child. It takes and gives whether all is well. */
  declare afterClose: ((succeeded: boolean, isExplicit: boolean) => boolean) | undefined;
  declare private pageState: Page | undefined;

  constructor(readonly name = '') {
    super();
    this.count = 1;
    this.stash = stashNamed('IO::File');
    this.details = this.stream = this.reader = this.writer = this.tiedObject = this.directory = undefined;
    this.lineNumber = 0;
    this.autoflush = this.wasOpened = this.isSocket = this.hasSlurped = this.isSelfTied = false;
    this.argumentState = 'none';
    this.afterClose = this.pageState = undefined;
  }

  get referenceType(): string {
    return 'IO';
  }

  get page(): Page {
    return (this.pageState ??= new Page());
  }

  attach(stream: Stream): void {
    this.stream = stream;
    this.reader = stream.canRead ? stream : undefined;
    this.writer = stream.canWrite ? stream : undefined;
    this.wasOpened = true;
    this.isSocket = this.hasSlurped = false;
    openHandles.add(this);
  }

  /** Takes the stream away without closing it. */
  detach(): void {
    this.stream = this.reader = this.writer = this.afterClose = undefined;
    openHandles.delete(this);
  }

  close(isExplicit = false): boolean {
    const { stream, afterClose } = this;
    if (stream === undefined) {
      setErrno(ERRNO.EBADF);
      return false;
    }
    this.detach();
    const succeeded = stream.close();
    return afterClose?.(succeeded, isExplicit) ?? succeeded;
  }

  /** Closes it where the program cannot see the outcome, so that lost output gets a warning. */
  closeImplicitly(): void {
    const { writer, afterClose } = this;
    const errno = getErrno();
    if (this.stream !== undefined && !this.close() && writer !== undefined && afterClose === undefined && !this.isSocket) {
      warnByDefault('io', `Warning: unable to close filehandle ${this.name}${this.name && ' '}properly: ${errnoMessage(getErrno())}`);
    }
    setErrno(errno);
  }

  override releaseContents(): void {
    if (lastRead.io === this) lastRead.io = lastRead.glob = undefined;
    // The standard descriptors outlive their handles.
    const descriptor = this.stream?.device.descriptor ?? -1;
    if (descriptor >= 0 && descriptor <= 2 && this.name.startsWith('STD')) this.stream?.flush();
    else this.closeImplicitly();
    this.directory?.close();
    if (!this.isSelfTied) release(this.tiedObject);
  }
}

export function ioOf(glob: Glob): IoHandle {
  if (glob.slots.io === undefined) {
    glob.slots.io = new IoHandle(glob.name);
    if (glob.name === 'ARGV' && glob.home.name === 'main') glob.slots.io.argumentState = 'waiting';
  }
  return glob.slots.io;
}

/** A glob in no package's table, for `open my $fh`. */
export function newHandleGlob(name: string): Glob {
  return temporary(new Glob(currentStash(), name));
}

/** The glob that a handle operand stands for. A name that has none yet gets one only if `creates`. */
export function handleGlob(handle: Value, creates = false): Glob {
  if (handle instanceof Glob && handle.stash === undefined) return handle;
  if (isReference(handle) || (handle === undefined && (creates || hintIsOn(HINT.strictRefs)))) return derefGlob(handle);
  const glob = globIn(handle);
  if (glob !== undefined) return glob;
  const name = toText(handle).replace(/^\*(?=.)/, '');
  return creates ? globNamed(name) : ((name === '' ? undefined : findGlob(name)) ?? newHandleGlob(''));
}

/** The handle that a value is or refers to. A string is not taken for a name. */
export function ioIn(value: Value): IoHandle | undefined {
  return value instanceof IoHandle ? value : globIn(value)?.io;
}

let hasLoadedMethods = false;

export function loadIoMethods(stash: Stash): boolean {
  if (hasLoadedMethods || (stash.name !== 'IO::File' && stash.name !== 'IO::Handle')) return false;
  hasLoadedMethods = true;
  requireModule('IO::File');
  return true;
}

/** Brings every descriptor up to date, before another process gets to share them. */
export function flushAllHandles(): void {
  for (const { stream } of openHandles) {
    stream?.flush();
    if (stream?.canRead && stream.device.descriptor >= 0) stream.returnInput();
  }
}
