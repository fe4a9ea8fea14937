// Running the handlers in %SIG, and kill.
import { loadChunk } from '../core/chunks';
import { findCode } from '../core/dereference';
import { die } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { warnIf } from '../core/warnings';
import { errorGlob } from '../core/well-known';
import type { SignalSet } from '../host/signals';
import { isStr, looksLikeNumber, toInteger, toText } from '../values/convert';
import { newHashRef } from '../values/hash';
import { keep, releaseTemporaries, temporaryMark } from '../values/lifetime';
import { isReference } from '../values/references';
import { type Value, VOID } from '../values/types';
import { ERRNO, failWith, getErrno, keepingErrno, setErrno } from './errno';
import { signalHandlers, signalNumbers } from './signal-hash';
import { pollSignals, signalWatch } from './signal-polling';

// A chunk of its own, so that all its users share its state.
const { changeSignalMask, sendSignal, setDisposition, SIG_BLOCK, SIG_SETMASK, takeCaughtSignal } =
  loadChunk<typeof import('../host/signals')>('host/signals');

export const SA_SIGINFO = 4;
export const SA_NODEFER = 0x40000000;
export const SA_RESETHAND = 0x80000000;

/** What POSIX::sigaction has added to a handler. */
export const signalOptions: ({ mask: SignalSet; flags: number; isSafe: boolean } | undefined)[] = [];

export const signalBit = (signal: number): SignalSet => 1n << BigInt(signal - 1);

export function signalName(signal: number): string {
  return [...signalNumbers().keys()][signal];
}

function runHandler(signal: number): void {
  const [handler, name, options] = [signalHandlers[signal], signalName(signal), signalOptions[signal]];
  if (handler === undefined || (isStr(handler) && /^(?:IGNORE|DEFAULT|)$/.test(toText(handler)))) return;
  const code = findCode(handler);
  if (!code?.isDefined)
    return warnIf('signal', `SIG${name} handler "${(code?.name ?? toText(handler)).replace(/^\*?main::/, '')}" not defined.\n`);
  const flags = options?.flags ?? 0;
  const [mark, errno, { site, lastMatch }, error] = [temporaryMark(), getErrno(), interpreter, keep(errorGlob.scalar.get())];
  const mask = changeSignalMask(SIG_BLOCK, (options?.mask ?? 0n) | ((flags & SA_NODEFER) === 0 ? signalBit(signal) : 0n));
  try {
    keep(code).body((flags & SA_SIGINFO) === 0 ? [name] : [name, newHashRef(['signo', signal])], VOID);
  } finally {
    changeSignalMask(SIG_SETMASK, mask);
  }
  if ((flags & SA_RESETHAND) !== 0 && signalHandlers[signal] === handler) signalHandlers[signal] = 'DEFAULT';
  errorGlob.scalar.set(error);
  releaseTemporaries(mark);
  Object.assign(interpreter, { site, lastMatch });
  setErrno(errno);
}

function dispatch(): void {
  for (let signal; (signal = takeCaughtSignal()) !== 0; ) runHandler(signal);
}

/** Tells the system what `$SIG{...}` has become. */
export function applyHandler(signal: number, handler: Value, flags = 0): void {
  const text = isReference(handler) ? 'CODE' : toText(handler);
  const disposition = text === 'IGNORE' ? 'ignore' : text === '' || text === 'DEFAULT' ? 'default' : 'catch';
  signalOptions[signal] = undefined;
  keepingErrno(() => setDisposition(signal, disposition, flags));
  if (signal === signalNumbers().get('ALRM')) signalWatch.catchesAlarm = disposition === 'catch';
  if (disposition !== 'catch') return;
  signalWatch.dispatch = dispatch;
  interpreter.ticks = 0;
}

export function killProcesses([signalValue, ...targets]: Value[]): number {
  const text = toText(signalValue, 'kill');
  const name = /^(-?)(?:SIG)?([A-Za-z].*)/s.exec(text);
  const number = name === null ? toInteger(signalValue, 'kill') : signalNumbers().get(name[2]);
  if (number === undefined) warnIf('signal', `Unrecognized signal name "${text}" in kill`);
  const isForGroups = text.startsWith('-');
  const count = targets.filter((target) => {
    if (!looksLikeNumber(target) && !isReference(target)) die("Can't kill a non-numeric process ID");
    return number === undefined ? failWith(ERRNO.EINVAL) : sendSignal(toInteger(target) * (isForGroups ? -1 : 1), Math.abs(number));
  }).length;
  pollSignals();
  return count;
}
