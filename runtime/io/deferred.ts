// The helpers that must be in every bundle, though most of their work is done in chunks.
import { loadChunk } from '../core/chunks';
import { wallClock } from '../host/process';
import type { Context, Result, Value } from '../values/types';

/** The names that a glob operator in scalar context has yet to give. */
export interface GlobIterator {
  remaining: Value[] | undefined;
}

let loadedFileTests: typeof import('./file-tests') | undefined;

const fileTests = (): typeof import('./file-tests') => (loadedFileTests ??= loadChunk<typeof import('./file-tests')>('io/file-tests'));
const processes = (): typeof import('./processes') => loadChunk<typeof import('./processes')>('io/processes');

export function fileTest(letter: string, operand: Value): Value {
  return fileTests().testFile(letter, operand);
}

export function stackedFileTest(letter: string, previousResult: Value): Value {
  return fileTests().testAgain(letter, previousResult);
}

export function globIterator(): GlobIterator {
  return { remaining: undefined };
}

export function globFiles(context: Context, state: GlobIterator, pattern: Value): Result {
  return loadChunk<typeof import('./glob')>('io/glob').iterateGlob(context, state, pattern);
}

export function runSystem(program: Value, args: Value[]): Value {
  return processes().runAndWait(program, args);
}

export function runExec(program: Value, args: Value[]): Value {
  return processes().replaceProcess(program, args);
}

export function currentTime(): number {
  return Math.floor(wallClock());
}
