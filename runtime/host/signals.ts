// Signal dispositions and masks. A caught signal only sets a flag, which the interpreter polls.
import { unsupported } from '../core/errors';
import { setCloseOnExec } from './descriptors';
import { callC, callQuietly, words } from './libc';
import { ENTRY, type MachineCode, mapMachineCode } from './machine-code';
import { nativeAccess } from './process';
import { forkWithThreads, shieldOtherThreads } from './threads';

export type Disposition = 'default' | 'ignore' | 'catch';

/** A set of signals: bit n - 1 stands for signal n. */
export type SignalSet = bigint;

export const SIG_BLOCK = 0;
export const SIG_SETMASK = 2;
const LAST_SIGNAL = 64;
/** INT, USR1, SEGV, PIPE, TERM and XFSZ, which Node catches or ignores. */
const CHANGED_BY_NODE = [2, 10, 11, 13, 15, 25];
const SET_WORDS = 16;
const ACTION_WORDS = 19;
const FLAGS_WORD = 17;

let mapped: MachineCode | undefined;

/** Gives the process the dispositions, and its children the descriptors, that they would have under perl. */
export function takeOverFromNode(): void {
  if (nativeAccess.guest?.isBrowser) unsupported('other processes in a browser');
  if (nativeAccess.ownsSignals || nativeAccess.guest !== undefined) return;
  for (const signal of CHANGED_BY_NODE) callQuietly('intptr_t signal(int, intptr_t)', signal, 0);
  nativeAccess.ownsSignals = true;
  for (const descriptor of [0, 1, 2]) setCloseOnExec(descriptor, false);
}

function machineCode(): MachineCode {
  if (nativeAccess.guest !== undefined) unsupported(`fork or signal masks in ${nativeAccess.guest.isBrowser ? 'a browser' : 'an embedded interpreter'}`);
  if (mapped === undefined) {
    takeOverFromNode();
    shieldOtherThreads((mapped = mapMachineCode()));
  }
  return mapped;
}

export function setDisposition(signal: number, disposition: Disposition, flags = 0): boolean {
  if (nativeAccess.guest !== undefined) return false;
  takeOverFromNode();
  const action = new BigInt64Array(ACTION_WORDS);
  action[0] = BigInt(disposition === 'catch' ? machineCode().address + ENTRY.noteSignal : Number(disposition === 'ignore'));
  action[FLAGS_WORD] = BigInt(flags);
  return callC('int sigaction(int, void*, void*)', signal, action, null) === 0;
}

/** Runs `body` with the signals ignored. */
export function whileIgnoring<Outcome>(signals: number[], body: () => Outcome): Outcome {
  if (nativeAccess.guest !== undefined) return body();
  const ignore = words(1, ...new Array<number>(ACTION_WORDS - 1).fill(0));
  const saved = signals.map(() => new BigInt64Array(ACTION_WORDS));
  signals.forEach((signal, index) => callQuietly('int sigaction(int, void*, void*)', signal, ignore, saved[index]));
  try {
    return body();
  } finally {
    signals.forEach((signal, index) => callQuietly('int sigaction(int, void*, void*)', signal, saved[index], null));
  }
}

/** The lowest signal that has been caught since it was last taken, or 0. */
export function takeCaughtSignal(): number {
  const flags = mapped?.data;
  if (flags === undefined || flags[0] === 0) return 0;
  flags[0] = 0;
  const signal = flags.subarray(1, LAST_SIGNAL + 1).indexOf(1) + 1;
  flags[signal] = 0;
  if (signal > 0) flags[0] = 1;
  return signal;
}

function cSignalSet(set: SignalSet): BigUint64Array {
  const native = new BigUint64Array(SET_WORDS);
  native[0] = set;
  return native;
}

/** sigprocmask(2). Gives the old mask, or undefined on failure. */
export function changeSignalMask(how: number, set: SignalSet | undefined): SignalSet | undefined {
  machineCode();
  const old = cSignalSet(0n);
  return callC('int sigprocmask(int, void*, void*)', how, set === undefined ? null : cSignalSet(set), old) < 0 ? undefined : old[0];
}

export function pendingSignals(): SignalSet {
  const set = cSignalSet(0n);
  callC('int sigpending(void*)', set);
  return set[0];
}

export function suspendWithMask(set: SignalSet): void {
  machineCode();
  callC('int sigsuspend(void*)', cSignalSet(set));
}

export function sendSignal(processId: number, signal: number): boolean {
  takeOverFromNode();
  return callC('int kill(int, int)', processId, signal) === 0;
}

/** Gives the child's id, 0 in the child, or -1. */
export function forkProcess(): number {
  const code = machineCode();
  // Held back so that the child can forget its parent's signals without losing one of its own.
  const mask = changeSignalMask(SIG_SETMASK, BigInt.asUintN(64, -1n));
  try {
    const result = forkWithThreads(code);
    if (result === 0) code.data.fill(0, 0, LAST_SIGNAL + 1);
    return result;
  } finally {
    changeSignalMask(SIG_SETMASK, mask);
  }
}
