// Node's helper threads: keeping signals from them, and carrying them across a fork.
import { unsupported } from '../core/errors';
import { setErrno } from '../io/errno';
import { callQuietly, koffi, words } from './libc';
import { CONTROL_OFFSET, ENTRY, type MachineCode } from './machine-code';
import { nodeFs } from './node';
import { nativeAccess, processId } from './process';

/** glibc keeps this signal for pthread_cancel, which Node never calls. So no thread blocks it and no program handles it. */
const PARKING_SIGNAL = 32;
const SYSTEM_CALL = { rtSigaction: 13, madvise: 28, getpid: 39, fork: 57, tgkill: 234 };
const WAITING_IN_EPOLL = /^(?:232|281|441) /;
const SA_SIGINFO_RESTORER_RESTART = 0x14000004;
const MADV_DOFORK = 11;
const END_OF_MEMORY = 2 ** 47 - 4096;
const MOST_THREADS = 240;
const WORDS_PER_CALL = 5;

type SystemCall = [number: number, ...args: number[]];

export const canParkThreads = process.arch === 'x64' && nodeFs().existsSync('/proc/self/task');

function otherThreads(): number[] {
  return nodeFs().readdirSync('/proc/self/task').map(Number).filter((thread) => thread !== processId());
}

/** Makes system calls while `threads` stand still, with no JavaScript in between, and gives the last result. */
function runParked(code: MachineCode, threads: number[], calls: SystemCall[]): number {
  if (threads.length > MOST_THREADS) unsupported(`signals and fork in a process of over ${MOST_THREADS} threads`);
  const action = words(code.address + ENTRY.parkThread, SA_SIGINFO_RESTORER_RESTART, code.address + ENTRY.returnFromSignal, -1);
  callQuietly('long syscall(long, long, void*, void*, long)', SYSTEM_CALL.rtSigaction, PARKING_SIGNAL, action, null, 8);
  const signalling = threads.map((thread) => [SYSTEM_CALL.tgkill, processId(), thread, PARKING_SIGNAL]);
  const script = words(...[...signalling, [], ...calls, []].flatMap((call) => [...call, 0, 0, 0, 0, 0].slice(0, WORDS_PER_CALL)));
  code.data.fill(0, CONTROL_OFFSET);
  const entry: unknown = koffi().decode(words(code.address + ENTRY.runParked), 'void*');
  koffi().call(entry, (runType ??= koffi().proto('void', ['void*', 'int'])), script, threads.length);
  return Number(script[script.length - WORDS_PER_CALL - 1]);
}

let runType: ReturnType<ReturnType<typeof koffi>['proto']> | undefined;

/** Afterwards every signal sent to the process goes to the main thread, or waits for it. */
export function shieldOtherThreads(code: MachineCode): void {
  if (canParkThreads) runParked(code, otherThreads(), [[SYSTEM_CALL.getpid]]);
}

/** V8 marks its heap as not for children. This undoes that everywhere but in the kernel's own mappings, which refuse. */
function callsToInheritMemory(): SystemCall[] {
  const maps = nodeFs().readFileSync('/proc/self/maps', 'latin1');
  const special = [...maps.matchAll(/^(\w+)-(\w+) .* (?:\[v(?:var|dso)\w*\]|anon_inode:.*|\/dev\/.*)$/gm)];
  const edges = [0, ...special.flatMap(([, start, end]) => [parseInt(start, 16), parseInt(end, 16)]), END_OF_MEMORY];
  return edges.flatMap((edge, index): SystemCall[] =>
    index % 2 === 0 ? [[SYSTEM_CALL.madvise, edge, edges[index + 1] - edge, MADV_DOFORK]] : [],
  );
}

/** Node's timer thread stays behind: in the child it would take wake-ups that are meant for the parent. */
function isWaitingForEvents(thread: number): boolean {
  try {
    return WAITING_IN_EPOLL.test(nodeFs().readFileSync(`/proc/self/task/${thread}/syscall`, 'latin1'));
  } catch {
    return false;
  }
}

/** fork(2), but the child has the other threads too, each going on from where it was. */
export function forkWithThreads(code: MachineCode): number {
  if (!canParkThreads) unsupported(`fork on ${process.arch}, or without /proc`);
  const threads = otherThreads().filter((thread) => !isWaitingForEvents(thread));
  const result = runParked(code, threads, [...callsToInheritMemory(), [SYSTEM_CALL.fork]]);
  nativeAccess.processIdSinceFork = callQuietly('int getpid()');
  if (result < 0) setErrno(-result);
  return Math.max(result, -1);
}
