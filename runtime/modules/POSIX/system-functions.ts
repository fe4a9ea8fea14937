// The calls on descriptors, processes and terminals.
import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import { defineSub } from '../../core/native';
import { closeDescriptor, descriptorStatus, openPath, readDescriptor, writeDescriptor } from '../../host/files';
import { mayAccess, workingDirectory } from '../../host/filesystem';
import { belongsToNode, callForInteger, callForString } from '../../host/posix';
import { exitProcess } from '../../host/process';
import { systemNames } from '../../host/system-information';
import { createPipe, setCloseOnExec } from '../../host/descriptors';
import { ERRNO, failWith, getErrno, setErrno } from '../../io/errno';
import { pollSignals } from '../../io/signal-polling';
import { toBytes, toInteger } from '../../values/convert';
import { cellOf, readAll } from '../../values/scalar';
import type { Value } from '../../values/types';
import { checkArity, type FunctionTable } from '../checked-functions';

const CREAT_WRONLY_TRUNC = 0o1101;

/** What a call gives to Perl: undef for failure, and a true zero. */
export function systemResult(result: number | undefined): Value {
  if (result !== undefined && result !== -1) return result || '0 but true';
  const errno = getErrno();
  pollSignals();
  return failWith(errno);
}

/** Those that pass their arguments straight to C. A parameter named `filename` is a string. */
const DIRECT = [
  'dup(fd)', 'dup2(fd1, fd2)', 'mkfifo(filename, mode)', 'setsid()', 'setpgid(pid, pgid)', 'setuid(uid)', 'setgid(gid)', 'sysconf(name)',
  'pathconf(filename, name)', 'fpathconf(fd, name)', 'pause()', 'tcdrain(fd)', 'tcflow(fd, action)', 'tcflush(fd, action)',
  'tcsendbreak(fd, action)', 'tcsetpgrp(fd, pgrp_id)',
];

function direct(signature: string): FunctionTable[string] {
  const [name, ...parameters] = signature.match(/\w+/g) ?? [''];
  return (...values) =>
    systemResult(callForInteger(name, ...values.map((value, index) => (parameters[index] === 'filename' ? toBytes : toInteger)(value))));
}

function openDescriptor(path: Value, flags: Value, mode: Value = 0o666): Value {
  const descriptor = openPath(toBytes(path), toInteger(flags), toInteger(mode));
  if (descriptor !== undefined) setCloseOnExec(descriptor, false);
  return systemResult(descriptor);
}

function pipe(): Value[] {
  const ends = createPipe() ?? [];
  for (const end of ends) setCloseOnExec(end, false);
  return ends;
}

function onDescriptor(value: Value, call: (descriptor: number) => number | undefined): Value {
  return toInteger(value) < 0 ? failWith(ERRNO.EBADF) : systemResult(call(toInteger(value)));
}

function nice(increment: Value): Value {
  setErrno(0);
  const priority = callForInteger('nice', toInteger(increment));
  return priority === -1 && getErrno() !== 0 ? undefined : priority || '0 but true';
}

function statusOfDescriptor(descriptor: Value): Value[] {
  const status = descriptorStatus(toInteger(descriptor));
  return status === undefined ? [] : loadChunk<typeof import('../../io/file-tests')>('io/file-tests').statusFields(status);
}

const WAIT_MACROS: Record<string, (status: number) => number> = {
  WIFEXITED: (status) => Number((status & 0x7f) === 0),
  WEXITSTATUS: (status) => (status >> 8) & 0xff,
  WIFSIGNALED: (status) => Number((status & 0x7f) !== 0 && (status & 0x7f) !== 0x7f),
  WTERMSIG: (status) => status & 0x7f,
  WIFSTOPPED: (status) => Number((status & 0xff) === 0x7f),
  WSTOPSIG: (status) => (status >> 8) & 0xff,
};

export const SYSTEM_FUNCTIONS: FunctionTable = {
  ...Object.fromEntries(DIRECT.map((signature) => [signature, direct(signature)])),
  ...Object.fromEntries(
    Object.entries(WAIT_MACROS).map(([name, macro]) => [`${name}(status)`, (status: Value) => macro(toInteger(status))]),
  ),
  '_exit(status)': (status) => exitProcess(toInteger(status) & 0xff),
  'abort()': () => callForInteger('abort'),
  'access(filename, mode)': (path, mode) => systemResult(mayAccess(toBytes(path), toInteger(mode)) ? 0 : -1),
  'close(fd)': (value) =>
    onDescriptor(value, (descriptor) => (belongsToNode(descriptor) ? failWith(ERRNO.EBADF) : closeDescriptor(descriptor) ? 0 : -1)),
  'creat(filename, mode)': (path, mode) => openDescriptor(path, CREAT_WRONLY_TRUNC, mode),
  'ctermid(s = 0)': () => callForString('ctermid', null),
  'cuserid(s = 0)': () => callForString('cuserid', null),
  'fstat(fd)': statusOfDescriptor,
  'getcwd()': workingDirectory,
  'lchown(uid, gid, path)': (user, group, path) => systemResult(callForInteger('lchown', toBytes(path), toInteger(user), toInteger(group))),
  'lseek(fd, offset, whence)': (...values) => callForInteger('lseek', ...values.map((value) => toInteger(value))),
  'nice(incr)': nice,
  'open(filename, flags=O_RDONLY, mode=0666)': openDescriptor,
  'pipe()': pipe,
  'tcgetpgrp(fd)': (descriptor) => callForInteger('tcgetpgrp', toInteger(descriptor)),
  'ttyname(fd)': (descriptor) => callForString('ttyname', toInteger(descriptor)),
  'uname()': systemNames,
  'write(fd, buffer, nbytes = -1)': (value, data, count) =>
    onDescriptor(value, (descriptor) =>
      writeDescriptor(descriptor, toBytes(data).slice(0, count === undefined ? undefined : toInteger(count)), null),
    ),
};

export function defineRead(): void {
  defineSub('POSIX::read', (args) => {
    checkArity('POSIX::read(fd, buffer, nbytes)', args.length);
    const [value, , count] = readAll(args);
    if (toInteger(count) < 0) die('Negative length');
    return onDescriptor(value, (descriptor) => {
      const bytes = readDescriptor(descriptor, toInteger(count), null);
      if (bytes !== undefined) cellOf(args[1]).set(bytes);
      return bytes?.length;
    });
  }, { takesAliases: true });
}
