// system, exec, backticks, piped open, fork and wait.
import { nothing } from '../core/native';
import { warnIf } from '../core/warnings';
import * as system from '../host/children';
import { createPipe, duplicateOnto, setCloseOnExec } from '../host/descriptors';
import { closeDescriptor } from '../host/files';
import { environmentVariable } from '../host/process';
import { changeSignalMask, forkProcess, SIG_BLOCK, SIG_SETMASK, takeOverFromNode, whileIgnoring } from '../host/signals';
import { OPEN_FLAGS } from '../host/open-flags';
import { toBytes, toInteger } from '../values/convert';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { childStatus, ERRNO, errnoMessage, getErrno, keepingErrno, setErrno } from './errno';
import { flushAllHandles, IoHandle } from './handle';
import { applyLayers, defaultLayers } from './layers';
import { type Opened, streamOnNewDescriptor } from './open';
import { pathExists } from './paths';
import { readRecord, strFromStream } from './readline';
import { pollSignals, signalWatch } from './signal-polling';

const SHELL = '/bin/sh';
const DEFAULT_PATH = '/bin:/usr/bin';
const NEEDS_SHELL = /[$&*(){}[\]'";\\|?<>~`\n]|^\.\s|^exec\s|^\w+=/;
const SIGINT = 2;
const SIGQUIT = 3;
const SIGCHLD_SET = 1n << 16n;

interface Command {
  program: string;
  args: string[];
  /** Whether it ended in `2>&1`, which needs no shell. */
  mergesErrors: boolean;
}

function toCommand(program: Value, values: Value[], operation: string): Command {
  const args = values.map((value) => toBytes(value, operation));
  if (program !== undefined || args.length !== 1) {
    return { program: program === undefined ? (args[0] ?? '') : toBytes(program, operation), args, mergesErrors: false };
  }
  const line = args[0].replace(/^[ \t\n\r\f\v]+/, '');
  const plain = line.replace(/[ \t]2>&1[ \t\n]*$/, '');
  if (NEEDS_SHELL.test(plain.replace(/\n$/, ''))) return { program: SHELL, args: ['sh', '-c', line], mergesErrors: false };
  const words = plain.match(/[^ \t\n\r\f\v]+/g) ?? [];
  return { program: words[0] ?? '', args: [...words], mergesErrors: plain !== line };
}

/** Tries `start` on each place in PATH, as execvp does. Gives -1, after a warning, if it never works. */
function launch({ program, args }: Command, start: (path: string, args: string[]) => number): number {
  takeOverFromNode();
  flushAllHandles();
  const folders = (environmentVariable('PATH') ?? DEFAULT_PATH).split(':');
  const paths = program.includes('/')
    ? [program]
    : folders.map((folder) => `${folder || '.'}/${program}`).filter((path) => pathExists(path, true));
  setErrno(ERRNO.ENOENT);
  for (const path of program === '' ? [] : paths) {
    let result = start(path, args);
    if (result < 0 && getErrno() === ERRNO.ENOEXEC) result = start(SHELL, [SHELL, path, ...args.slice(1)]);
    if (result >= 0) return result;
    if (getErrno() !== ERRNO.EACCES) break;
  }
  keepingErrno(() => warnIf('exec', `Can't exec "${program}": ${errnoMessage(getErrno())}`));
  return -1;
}

function spawn(command: Command, redirections: [number, number][]): number {
  const errno = getErrno();
  const child = launch(command, (path, args) =>
    system.spawnProgram(path, args, command.mergesErrors ? [...redirections, [1, 2]] : redirections),
  );
  if (child >= 0) setErrno(errno);
  return child;
}

function setStatus(status: number): number {
  childStatus.native = status;
  return (childStatus.value = status === -1 ? -1 : (status & 0xff) === 0x7f ? 0 : status & 0xffff);
}

/** Waits, running signal handlers meanwhile, and sets `$?`. */
function reap(processId: number, flags: number): number {
  for (;;) {
    const { child, status } = system.waitForChild(processId, flags);
    if (child >= 0 || getErrno() !== ERRNO.EINTR) {
      setStatus(child > 0 ? status : -1);
      return child;
    }
    pollSignals();
  }
}

export function runAndWait(program: Value, args: Value[]): Value {
  const child = spawn(toCommand(program, args, 'system'), []);
  if (child < 0) return setStatus(-1);
  // A handler of SIGCHLD must not reap this child.
  const mask = signalWatch.dispatch && changeSignalMask(SIG_BLOCK, SIGCHLD_SET);
  try {
    whileIgnoring([SIGINT, SIGQUIT], () => reap(child, 0));
  } finally {
    if (mask !== undefined) changeSignalMask(SIG_SETMASK, mask);
  }
  const { value } = childStatus;
  pollSignals();
  return value;
}

export function replaceProcess(program: Value, args: Value[]): Value {
  const command = toCommand(program, args, 'exec');
  launch(command, (path, words) => {
    if (command.mergesErrors) duplicateOnto(1, 2);
    return system.executeProgram(path, words);
  });
  return 0;
}

/** Our end of a pipe to a child, which `start` makes from the two ends and the standard descriptor that its own becomes. */
function pipeToChild(isForReading: boolean, start: (ours: number, theirs: number, target: number) => number): Opened | undefined {
  const ends = createPipe();
  if (ends === undefined) return undefined;
  const [ours, theirs] = isForReading ? ends : [ends[1], ends[0]];
  const child = start(ours, theirs, isForReading ? 1 : 0);
  if (child === 0) return { result: 0 };
  keepingErrno(() => (child < 0 ? ends : [theirs]).forEach(closeDescriptor));
  if (child < 0) return undefined;
  const afterClose = (succeeded: boolean, isExplicit: boolean): boolean => {
    const [before, errno] = [{ ...childStatus }, getErrno()];
    const isReaped = reap(child, 0) > 0;
    const isClean = childStatus.value === 0;
    if (isReaped) setErrno(succeeded ? 0 : errno);
    if (!isExplicit) Object.assign(childStatus, before);
    return succeeded && isClean;
  };
  return { stream: streamOnNewDescriptor(ours, isForReading ? 0 : OPEN_FLAGS.WRONLY), result: child, afterClose };
}

export function openProcess(words: Value[], isForReading: boolean): Opened | undefined {
  const command = toCommand(undefined, words, 'open');
  return pipeToChild(isForReading, (_ours, theirs, target) => spawn(command, [[theirs, target]]));
}

/** `open $handle, '-|'`. */
export function openFork(isForReading: boolean): Opened | undefined {
  return pipeToChild(isForReading, (ours, theirs, target) => {
    const child = fork() ?? -1;
    if (child !== 0) return child;
    closeDescriptor(ours);
    if (theirs === target) setCloseOnExec(target, false);
    else if (duplicateOnto(theirs, target) >= 0) closeDescriptor(theirs);
    return 0;
  });
}

export function readPipe(context: Context, command: Value): Result {
  const opened = openProcess([command], true);
  const stream = opened?.stream;
  if (stream === undefined) {
    setStatus(-1);
    return nothing(context);
  }
  const io = new IoHandle();
  io.attach(stream);
  io.afterClose = opened?.afterClose;
  try {
    applyLayers(stream, defaultLayers(true));
    if (context !== LIST) return strFromStream(stream, stream.readBytes(Infinity));
    const records: Value[] = [];
    for (let record; (record = readRecord(io, stream, LIST)) !== undefined; ) records.push(record);
    return records;
  } catch (thrown) {
    // A handler that dies, as on a time-out, must not be kept waiting for the child.
    io.afterClose = undefined;
    throw thrown;
  } finally {
    keepingErrno(() => io.close(true));
  }
}

export function fork(): number | undefined {
  flushAllHandles();
  const child = forkProcess();
  return child < 0 ? undefined : child;
}

export const waitForAny = (): number => reap(-1, 0);
export const waitForProcess = (processId: Value, flags: Value): number => reap(toInteger(processId, 'waitpid'), toInteger(flags, 'waitpid'));
export const parentProcess = (): number => system.parentProcessId();
export const processGroup = (processId: Value = 0): number => system.processGroupOf(toInteger(processId));
export const processPriority = (which: Value, who: Value): number => system.priorityOf(toInteger(which), toInteger(who));

export function setProcessGroup(processId: Value = 0, group: Value = 0): number {
  return Number(system.setProcessGroupOf(toInteger(processId), toInteger(group)) >= 0);
}

export function setProcessPriority(which: Value, who: Value, priority: Value): number {
  return Number(system.setPriorityOf(toInteger(which), toInteger(who), toInteger(priority)) >= 0);
}
