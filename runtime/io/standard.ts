// The beginning and end of a program's I/O.
import { loadChunk } from '../core/chunks';
import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import type { Glob } from '../values/glob';
import { retain } from '../values/lifetime';
import { DescriptorDevice } from './device';
import { printToStandardError } from './diagnostics';
import { errnoMessage, getErrno } from './errno';
import { type IoHandle, ioOf, openHandles } from './handle';
import { Stream } from './stream';

/** The handles that the program started with, by descriptor. */
export const standardHandles: IoHandle[] = [];

/** `$^F` and `$^I`. */
export const ioSettings = { lastSystemDescriptor: 2, inPlaceExtension: undefined as string | undefined };

export function startIo(): void {
  ['STDIN', 'STDOUT', 'STDERR'].forEach((name, descriptor) => {
    const io = (standardHandles[descriptor] = retain(ioOf(globNamed(`main::${name}`))));
    const stream = new Stream(new DescriptorDevice(descriptor), descriptor === 0, descriptor > 0);
    stream.isUnbuffered = descriptor === 2;
    io.attach(stream);
    globNamed(`main::${name.toLowerCase()}`).slots.io = retain(io);
  });
  const reports = (): typeof import('./layer-reports') => loadChunk<typeof import('./layer-reports')>('io/layer-reports');
  defineFunction('PerlIO::get_layers', (...values) => reports().describeLayers(values), '*;@');
  defineFunction('PerlIO::Layer::find', (_class, name) => reports().hasLayer(name) || undefined);
}

/** Lets each :via layer finish. A lexical handle is closed, as at the end of any scope. */
export function popPerlLayers(): void {
  for (const io of openHandles) {
    if (io.stream?.perlLayer !== undefined && io.name.startsWith('$')) io.closeImplicitly();
    while (io.stream?.perlLayer !== undefined) io.stream.popPerlLayer();
  }
}

/** Pass `isFailing` when the program died or exits with an error, so that an edit in place leaves its file as it was. */
export function finishIo(isFailing = false): boolean {
  const output = standardHandles[1]?.writer;
  const flushed = output === undefined || output.flush();
  if (!flushed) printToStandardError(`Unable to flush stdout: ${errnoMessage(getErrno())}\n`);
  // All are flushed first, since closing a pipe waits for a child that may depend on another.
  const remaining = [...openHandles].reverse();
  for (const io of remaining) if (io.afterClose !== undefined) io.stream?.flush();
  for (const io of remaining) {
    if (io.name === 'ARGVOUT' && io.afterClose !== undefined) io.close(!isFailing);
    else if (standardHandles.includes(io) && io.afterClose === undefined) io.stream?.flush();
    else io.closeImplicitly();
  }
  return flushed;
}

export function openDataHandle(glob: Glob, sourceBytes: string, offset: number, isUtf8: boolean): void {
  loadChunk<typeof import('./memory')>('io/memory').openSourceText(ioOf(glob), sourceBytes, offset, isUtf8);
}
