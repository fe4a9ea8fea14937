// What messages say about handles.
import { callMethod } from '../core/methods';
import { sealed } from '../core/sites';
import { globNamed } from '../core/symbols';
import { isWarningEnabled, warnIf } from '../core/warnings';
import { toBytes } from '../values/convert';
import type { Glob } from '../values/glob';
import type { Str, Value } from '../values/types';
import { ERRNO, failWith, keepingErrno, setErrno } from './errno';
import { lastRead } from './handle';
import { textForStream } from './print';
import { separators } from './separators';

export function describeLastRead(): string {
  const { io, glob } = lastRead;
  if (io === undefined || glob === undefined || io.lineNumber === 0) return '';
  const name = glob.name === 'ARGV' && glob.home.name === 'main' ? '' : glob.name;
  return `, <${name}> ${separators.input === '\n' ? 'line' : 'chunk'} ${io.lineNumber}`;
}

/** While the PRINT of a tied STDERR runs, its own warnings go to the real one. */
let isInTiedPrint = false;

export function printToStandardError(str: Str, bypassesTie = isInTiedPrint): void {
  const io = globNamed('main::STDERR').io;
  if (io?.tiedObject !== undefined && !bypassesTie) {
    isInTiedPrint = true;
    try {
      return void sealed(() => callMethod(io.tiedObject, 'PRINT', [str]));
    } finally {
      isInTiedPrint = false;
    }
  }
  const stream = io?.writer;
  if (stream !== undefined) keepingErrno(() => stream.write(textForStream(stream, str, 'warn')) && stream.flush());
}

/** Fails an operation on a handle that is not open. */
export function failUnopened(glob: Glob, operation: string, kind = glob.io?.isSocket ? 'socket' : 'filehandle'): undefined {
  const state = glob.io?.wasOpened ? 'closed' : 'unopened';
  setErrno(ERRNO.EBADF);
  if (isWarningEnabled(state)) {
    const call = operation.startsWith('-') ? operation : `${operation}()`;
    const name = glob.name === '' ? '' : ` ${glob.name}`;
    warnIf(state, `${call} on ${state} ${kind}${name}`);
    if (glob.io?.directory !== undefined) warnIf(state, `\t(Are you trying to call ${call} on dirhandle${name}?)\n`);
  }
  return failWith(ERRNO.EBADF);
}

/** Fails an operation on a handle that is not open, or not open in the direction that it needs. */
export function failUnusable(glob: Glob, operation: string): undefined {
  const stream = glob.io?.stream;
  if (stream === undefined) return failUnopened(glob, operation);
  warnIf('io', `Filehandle ${glob.name}${glob.name && ' '}opened only for ${stream.canRead ? 'input' : 'output'}`);
  return failWith(ERRNO.EBADF);
}

/** A value as a path; undefined, with errno set, if it has a NUL inside. */
export function toPath(value: Value, operation: string, role = 'pathname'): string | undefined {
  const path = toBytes(value, operation);
  const nul = path.indexOf('\0');
  if (nul < 0) return path;
  if (nul === path.length - 1) return path.slice(0, nul);
  warnIf('syscalls', `Invalid \\0 character in ${role} for ${operation}: ${path.slice(0, nul)}\\0${path.slice(nul + 1).split('\0')[0]}`);
  setErrno(ERRNO.ENOENT);
  return undefined;
}

export function warnOfNewline(path: string, operation: string): void {
  if (path.endsWith('\n')) keepingErrno(() => warnIf('newline', `Unsuccessful ${operation} on filename containing newline`));
}
