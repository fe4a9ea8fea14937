import { toList } from '../core/calls';
import { loadChunk } from '../core/chunks';
import { die } from '../core/errors';
import { callMethod, callScalarMethod } from '../core/methods';
import { overloadMethod } from '../core/overload';
import { globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { textToUtf8, utf8ToText } from '../host/text';
import { toInteger, toText } from '../values/convert';
import { Glob } from '../values/glob';
import { ScalarRef } from '../values/scalar';
import { type Context, LIST, type Result, SCALAR, type Str, type Value } from '../values/types';
import { decodeUtf8Sequence, decodeUtf8Unchecked, utf8SequenceLength } from '../values/utf8';
import { fitsInBytes, WideString } from '../values/wide-string';
import { failUnusable } from './diagnostics';
import { keepingErrno } from './errno';
import { handleGlob, type IoHandle, ioOf, lastRead } from './handle';
import { LineDecoder } from './line-decoder';
import { separators } from './separators';
import type { Stream } from './stream';

const argumentFiles = (): typeof import('./argument-files') => loadChunk<typeof import('./argument-files')>('io/argument-files');

export function noteRead(glob: Glob): void {
  lastRead.glob = glob;
  lastRead.io = glob.slots.io;
}

/** The bytes of the next `count` characters. */
export function readCharacters(stream: Stream, count: number): string {
  if (!stream.isUtf8) return stream.readBytes(count);
  let bytes = '';
  for (let missing = count; missing > 0; ) {
    const piece = stream.readBytes(missing);
    if (piece === '') break;
    let offset = 0;
    for (; offset < piece.length; missing--) offset += utf8SequenceLength(piece.charCodeAt(offset)) || 1;
    bytes += offset > piece.length ? piece + stream.readBytes(offset - piece.length) : piece;
  }
  return bytes;
}

/** What a program sees of bytes that it has read. */
export function strFromStream(stream: Stream, bytes: string): Str {
  return stream.isUtf8 ? new WideString(utf8ToText(bytes, decodeUtf8Unchecked)) : bytes;
}

function decodeWithWarning(bytes: string): string {
  let offset = 0;
  while (offset < bytes.length && (bytes[offset] < '\x80' || decodeUtf8Sequence(bytes, offset) !== undefined)) {
    offset += utf8SequenceLength(bytes.charCodeAt(offset));
  }
  if (offset < bytes.length) warnIf('utf8', `utf8 "\\x${bytes.charCodeAt(offset).toString(16).toUpperCase()}" does not map to Unicode`);
  return decodeUtf8Unchecked(bytes);
}

function skipNewlines(stream: Stream): void {
  while (!stream.isAtEnd() && stream.input[stream.cursor] === '\n') stream.cursor++;
}

function readUnusualRecord(stream: Stream, separator: Value): string {
  if (separator === undefined) return stream.readBytes(Infinity);
  if (separator instanceof ScalarRef) return readCharacters(stream, Math.max(toInteger(separator.target.get()), 1));
  const text = toText(separator);
  if (text !== '') return stream.readUntil(stream.isUtf8 ? textToUtf8(text) : fitsInBytes(text) ? text : die('Wide character in $/'));
  skipNewlines(stream);
  const paragraph = stream.readUntil('\n\n');
  if (paragraph.endsWith('\n\n')) skipNewlines(stream);
  return paragraph;
}

/** About 128 MB. */
const MAX_SHARED_BUFFERS = 2048;

/** A piece of a string keeps all of it alive, so saving a few lines would hold a huge file in memory. Those are copied. */
function unshared(stream: Stream, record: string): string {
  return stream.generation < MAX_SHARED_BUFFERS ? record : ` ${record}`.slice(1);
}

export function readRecord(io: IoHandle, stream: Stream, context: Context): Str | undefined {
  const separator = separators.input;
  const decoded = stream.isUtf8 && separator === '\n' ? (stream.lineDecoder ??= new LineDecoder()).nextLine(stream) : undefined;
  if (decoded !== undefined) {
    io.lineNumber++;
    return new WideString(unshared(stream, decoded));
  }
  const bytes = separator === '\n' ? unshared(stream, stream.readUntil('\n')) : readUnusualRecord(stream, separator);
  if (bytes.length === 0 && (separator !== undefined || context === LIST || io.hasSlurped || stream.error !== 0)) return undefined;
  io.hasSlurped = true;
  io.lineNumber++;
  return stream.isUtf8 ? new WideString(utf8ToText(bytes, decodeWithWarning)) : bytes;
}

/** The next record, from the next file of `@ARGV` if need be. */
function nextRecord(glob: Glob, context: Context, takesNamesLiterally: boolean): Str | undefined {
  const io = glob.slots.io ?? (glob.name === 'ARGV' ? ioOf(glob) : undefined);
  lastRead.glob = glob;
  lastRead.io = io;
  if (io === undefined || (io.reader === undefined && io.argumentState === 'none')) return failUnusable(glob, 'readline');
  do {
    const record = io.reader && readRecord(io, io.reader, context);
    if (record !== undefined) return record;
  } while (io.argumentState !== 'none' && argumentFiles().openNextArgument(glob, takesNamesLiterally));
  return undefined;
}

function readInContext(handle: Value, context: Context, takesNamesLiterally: boolean): Result {
  const overload = typeof handle === 'object' ? overloadMethod('<>', handle) : undefined;
  if (overload !== undefined) return overload.body([handle, undefined, ''], context);
  const glob = handleGlob(handle ?? toText(handle, '<HANDLE>'));
  const tiedObject = glob.io?.tiedObject;
  if (tiedObject !== undefined) {
    noteRead(glob);
    return callMethod(tiedObject, 'READLINE', [], context);
  }
  if (context !== LIST) return nextRecord(glob, context, takesNamesLiterally);
  const records: Value[] = [];
  for (let record; (record = nextRecord(glob, context, takesNamesLiterally)) !== undefined; ) records.push(record);
  return records;
}

export function readLine(handle: Value, takesNamesLiterally = false): Value {
  if (handle instanceof Glob && handle.stash === undefined && handle.slots.io?.tiedObject === undefined) {
    return nextRecord(handle, SCALAR, takesNamesLiterally);
  }
  return readInContext(handle, SCALAR, takesNamesLiterally) as Value;
}

export function readLines(handle: Value, takesNamesLiterally = false): Value[] {
  return toList(readInContext(handle, LIST, takesNamesLiterally));
}

function isExhausted(io: IoHandle | undefined): boolean {
  const stream = io?.reader;
  return stream === undefined || keepingErrno(() => stream.isAtEnd());
}

/** `eof HANDLE`, and `eof` alone. */
export function endOfFile(...handle: Value[]): Value {
  if (handle.length > 0) noteRead(handleGlob(handle[0]));
  const { io, glob } = lastRead;
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'EOF', [handle.length]);
  if (glob !== undefined && io?.writer !== undefined && io.reader === undefined) failUnusable(glob, 'eof');
  return isExhausted(io);
}

/** `eof()`. */
export function endOfArguments(): Value {
  const glob = globNamed('main::ARGV');
  const io = ioOf(glob);
  noteRead(glob);
  if (io.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'EOF', [2]);
  while (isExhausted(io)) if (!argumentFiles().openNextArgument(glob, false)) return true;
  return false;
}
