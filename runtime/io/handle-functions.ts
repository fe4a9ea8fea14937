// The builtins that work on an open handle, other than print and readline.
import { die } from '../core/errors';
import { callScalarMethod } from '../core/methods';
import { findStash, globNamed } from '../core/symbols';
import { toInteger, toStr, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { keep } from '../values/lifetime';
import { fromWholeNumber } from '../values/numbers';
import { dieReadOnly, READ_ONLY, type Scalar } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { concatStr, fitsInBytes, fromText, sliceStr } from '../values/wide-string';
import { failUnopened, failUnusable } from './diagnostics';
import { ERRNO, failWith, getErrno } from './errno';
import { handleGlob, lastRead } from './handle';
import { applyLayers, parseLayers } from './layers';
import { selectedHandle, setSelectedHandle } from './print';
import { noteRead, readCharacters, strFromStream } from './readline';
import { pollSignals } from './signal-polling';
import type { Stream } from './stream';

export const ZERO_BUT_TRUE = '0 but true';
const LARGEST_SYSTEM_READ = 2 ** 28;

export function closeHandle(...handle: Value[]): Value {
  const glob = handle.length === 0 ? selectedHandle() : handleGlob(handle[0]);
  const { io } = glob;
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'CLOSE');
  if (io === undefined) return failUnopened(glob, 'close') ?? false;
  io.lineNumber = io.page.number = 0;
  io.page.linesLeft = io.page.length;
  return io.close(true);
}

export function setBinaryMode(handle: Value, ...layers: Value[]): Value {
  const glob = handleGlob(handle);
  if (glob.io?.tiedObject !== undefined) return callScalarMethod(glob.io.tiedObject, 'BINMODE', layers);
  const stream = glob.io?.stream;
  if (stream === undefined) return failUnopened(glob, 'binmode');
  const requests = parseLayers(layers.length === 0 ? ':raw' : toText(layers[0], 'binmode'));
  return requests !== undefined && applyLayers(stream, requests) ? 1 : undefined;
}

export function fileNumber(handle: Value): Value {
  const { io } = handleGlob(handle);
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'FILENO');
  return io?.directory?.descriptor ?? io?.stream?.device.descriptor;
}

export function readCharacter(...handle: Value[]): Value {
  const glob = handle.length === 0 ? globNamed('main::STDIN') : handleGlob(handle[0]);
  if (glob.io?.tiedObject !== undefined) return callScalarMethod(glob.io.tiedObject, 'GETC');
  const stream = glob.io?.reader;
  if (stream === undefined) return failUnusable(glob, 'getc');
  const bytes = readCharacters(stream, 1);
  return bytes === '' ? undefined : strFromStream(stream, bytes);
}

function refuseUtf8(stream: Stream, operation: string): void {
  if (stream.isUtf8) die(`${operation}() isn't allowed on :utf8 handles`);
}

type Reader = (stream: Stream, count: number) => Str | undefined;

function readInto(operation: string, reader: Reader, handle: Value, buffer: Scalar, length: Value, offset: Value[]): Value {
  const glob = handleGlob(handle);
  if (glob.io?.tiedObject !== undefined) return callScalarMethod(glob.io.tiedObject, 'READ', [buffer, length, ...offset]);
  if (buffer.magic === READ_ONLY) dieReadOnly();
  const old = buffer.get() ?? buffer.set('');
  const count = toInteger(length, operation);
  if (count < 0) die('Negative length');
  const stream = glob.io?.reader;
  if (stream === undefined) return failUnusable(glob, operation);
  let start = offset.length === 0 ? 0 : toInteger(offset[0], operation);
  const before = start === 0 ? '' : toStr(old);
  if (start < 0 && (start += before.length) < 0) die('Offset outside string');
  const data = reader(stream, count);
  if (data === undefined) return undefined;
  if (start === 0) buffer.set(data);
  else
    buffer.set(
      concatStr(start >= before.length ? concatStr(before, '\0'.repeat(start - before.length)) : sliceStr(before, 0, start), data),
    );
  return data.length;
}

function readBuffered(stream: Stream, count: number): Str | undefined {
  const earlierError = stream.error;
  stream.error = 0;
  const bytes = readCharacters(stream, count);
  const failed = bytes === '' && stream.error !== 0;
  stream.error ||= earlierError;
  return failed ? undefined : strFromStream(stream, bytes);
}

function readDirectly(stream: Stream, count: number): Str | undefined {
  refuseUtf8(stream, 'sysread');
  const device = stream.bottomDevice;
  if (device.descriptor < 0) return failWith(ERRNO.EBADF);
  return device.read(Math.min(count, LARGEST_SYSTEM_READ)) ?? afterFailure();
}

/** Runs the handlers of any signals that made a system call fail. */
export function afterFailure(): undefined {
  const errno = getErrno();
  pollSignals();
  return failWith(errno);
}

export function readFromHandle(handle: Value, buffer: Scalar, length: Value, ...offset: Value[]): Value {
  return readInto('read', readBuffered, handle, buffer, length, offset);
}

export function systemRead(handle: Value, buffer: Scalar, length: Value, ...offset: Value[]): Value {
  return readInto('sysread', readDirectly, handle, buffer, length, offset);
}

/** The bytes of a value that is about to be written without layers. */
export function bytesToSend(stream: Stream, data: Value, operation: string): string {
  refuseUtf8(stream, operation);
  const str = toStr(data, operation);
  return typeof str === 'string' ? str : fitsInBytes(str.text) ? str.text : die(`Wide character in ${operation}`);
}

export function systemWrite(handle: Value, data: Value, ...range: Value[]): Value {
  const glob = handleGlob(handle);
  const tiedObject = glob.io?.tiedObject;
  if (tiedObject !== undefined) return callScalarMethod(tiedObject, 'WRITE', [data, ...(range.length > 0 ? range : [toStr(data).length])]);
  const stream = glob.io?.writer;
  if (stream === undefined) return failUnusable(glob, 'syswrite');
  if (stream.device.descriptor < 0) return failWith(ERRNO.EBADF);
  const bytes = bytesToSend(stream, data, 'syswrite');
  const length = range.length > 0 ? toInteger(range[0], 'syswrite') : bytes.length;
  if (length < 0) die('Negative length');
  const offset = range.length > 1 ? toInteger(range[1], 'syswrite') : 0;
  if (Math.abs(offset) > bytes.length) die('Offset outside string');
  const count = stream.bottomDevice.write(bytes.slice(offset).slice(0, length));
  return count < 0 ? afterFailure() : count;
}

export function tellPosition(...handle: Value[]): Value {
  if (handle.length > 0) noteRead(handleGlob(handle[0]));
  const { io, glob } = lastRead;
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'TELL');
  if (io?.stream !== undefined) return fromWholeNumber(io.stream.tell());
  return (glob === undefined ? failWith(ERRNO.EBADF) : failUnopened(glob, 'tell')) ?? -1;
}

export function seekPosition(handle: Value, offset: Value, whence: Value): Value {
  const glob = handleGlob(handle);
  noteRead(glob);
  if (glob.io?.tiedObject !== undefined) return callScalarMethod(glob.io.tiedObject, 'SEEK', [offset, whence]);
  return glob.io?.stream?.seek(toInteger(offset, 'seek'), toInteger(whence, 'seek')) ?? failUnopened(glob, 'seek') ?? false;
}

export function systemSeek(handle: Value, offset: Value, whence: Value): Value {
  const glob = handleGlob(handle);
  noteRead(glob);
  if (glob.io?.tiedObject !== undefined) return callScalarMethod(glob.io.tiedObject, 'SEEK', [offset, whence]);
  const device = glob.io?.stream?.bottomDevice;
  if (device === undefined) return failUnopened(glob, 'sysseek');
  const position =
    device.descriptor < 0 ? (failWith(ERRNO.EBADF) ?? -1) : device.seek(toInteger(offset, 'sysseek'), toInteger(whence, 'sysseek'));
  return position < 0 ? undefined : position === 0 ? ZERO_BUT_TRUE : fromWholeNumber(position);
}

/** A handle's name if that leads back to it, or else a reference. */
function describeSelected(glob: Glob): Value {
  const { owner } = glob.slots;
  const isNamed = findStash(owner.home.name)?.symbols.get(owner.name) === owner && owner.slots === glob.slots;
  return isNamed ? fromText(owner.fullName) : keep(glob);
}

/** `select` with no operand or one. */
export function selectOutput(...handle: Value[]): Value {
  const previous = describeSelected(selectedHandle());
  if (handle.length === 0) return previous;
  setSelectedHandle(handleGlob(handle[0] ?? toText(undefined, 'select'), true));
  return previous;
}
