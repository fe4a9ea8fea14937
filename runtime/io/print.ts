import { sprintf } from '../builtins/sprintf';
import { callScalarMethod } from '../core/methods';
import { globNamed } from '../core/symbols';
import { warnByDefault } from '../core/warnings';
import { textToUtf8 } from '../host/text';
import { toStr } from '../values/convert';
import { Glob } from '../values/glob';
import { release, retain } from '../values/lifetime';
import type { Str, Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';
import { failUnusable } from './diagnostics';
import { handleGlob, type IoHandle, ioOf } from './handle';
import { separators } from './separators';
import type { Stream } from './stream';

let selected: Glob | undefined;

export function selectedHandle(): Glob {
  return (selected ??= retain(globNamed('main::STDOUT')));
}

export function setSelectedHandle(glob: Glob): void {
  const old = selected;
  ioOf(glob);
  selected = retain(glob);
  release(old);
}

/** A string as `stream.write` wants it. */
export function textForStream(stream: Stream, str: Str, operation: string): string {
  if (typeof str === 'string') return str;
  if (stream.isUtf8 || fitsInBytes(str.text)) return str.text;
  warnByDefault('utf8', `Wide character in ${operation}`);
  return textToUtf8(str.text);
}

function writeValue(stream: Stream, value: Value, operation: string): boolean {
  return stream.write(typeof value === 'string' ? value : textForStream(stream, toStr(value, operation), operation));
}

function writeList(io: IoHandle, stream: Stream, values: Value[], ending: Value, operation: string): Value {
  const between = separators.field;
  for (let index = 0; index < values.length; index++) {
    if (between !== undefined && index > 0 && !writeValue(stream, between, operation)) return undefined;
    if (!writeValue(stream, values[index], operation)) return undefined;
  }
  if (ending !== undefined && !writeValue(stream, ending, operation)) return undefined;
  return !io.autoflush || stream.flush() ? 1 : undefined;
}

function outputGlob(handle: Value): Glob {
  return handle instanceof Glob && handle.slots.io !== undefined ? handle : handleGlob(handle, true);
}

export function print(handle: Value, values: Value[]): Value {
  const glob = outputGlob(handle);
  const io = glob.slots.io;
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'PRINT', values);
  return io?.writer === undefined ? failUnusable(glob, 'print') : writeList(io, io.writer, values, separators.output, 'print');
}

function sayToTied(object: Value, values: Value[]): Value {
  const outer = separators.output;
  separators.output = '\n';
  try {
    return callScalarMethod(object, 'PRINT', values);
  } finally {
    separators.output = outer;
  }
}

export function say(handle: Value, values: Value[]): Value {
  const glob = outputGlob(handle);
  const io = glob.slots.io;
  if (io?.tiedObject !== undefined) return sayToTied(io.tiedObject, values);
  return io?.writer === undefined ? failUnusable(glob, 'say') : writeList(io, io.writer, values, '\n', 'say');
}

export function printFormatted(handle: Value, values: Value[]): Value {
  const glob = outputGlob(handle);
  const io = glob.slots.io;
  if (io?.tiedObject !== undefined) return callScalarMethod(io.tiedObject, 'PRINTF', values);
  const stream = io?.writer;
  if (io === undefined || stream === undefined) return failUnusable(glob, 'printf');
  const str = values.length === 0 ? '' : sprintf(values[0], values.slice(1), 'printf');
  return writeValue(stream, str, 'printf') && (!io.autoflush || stream.flush()) ? 1 : undefined;
}
