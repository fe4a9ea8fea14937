// POSIX::SigSet, POSIX::SigAction, %SIGRT and the functions that take them.
import { loadChunk } from '../../core/chunks';
import { blessInto } from '../../core/destructors';
import { die } from '../../core/errors';
import { inheritsFrom } from '../../core/inheritance';
import { interpreter } from '../../core/interpreter';
import { globNamed, stashNamed } from '../../core/symbols';
import { ERRNO, failWith } from '../../io/errno';
import { signalHandlers, signalNumbers } from '../../io/signal-hash';
import { pollSignals } from '../../io/signal-polling';
import { isTrue, toInteger, toText } from '../../values/convert';
import { newHashRef, PerlHash } from '../../values/hash';
import { keep, release, retain } from '../../values/lifetime';
import { blessedStash } from '../../values/references';
import { referToScalar, type Scalar, ScalarRef, temporaryScalar } from '../../values/scalar';
import type { Value } from '../../values/types';
import { defineChecked, type FunctionTable } from '../checked-functions';
import { setVariable, variable } from '../module-definition';
import { systemResult } from './system-functions';

const [SIGKILL, SIGSTOP, SIGRTMIN, SIGRTMAX] = [9, 19, 34, 64];
/** NOCLDSTOP, NOCLDWAIT and RESTART. The other flags are the dispatcher's business. */
const FLAGS_FOR_THE_KERNEL = 0x10000003;

const host = (): typeof import('../../host/signals') => loadChunk<typeof import('../../host/signals')>('host/signals');
const dispatcher = (): typeof import('../../io/signals') => loadChunk<typeof import('../../io/signals')>('io/signals');

function isA(value: Value, className: string): boolean {
  const stash = blessedStash(value);
  return stash !== undefined && inheritsFrom(stash, className);
}

// A set is a blessed scalar that holds its bits in decimal.
const cellOfSet = (set: Value, role = 'sigset'): Scalar =>
  set instanceof ScalarRef && isA(set, 'POSIX::SigSet') ? set.target : die(`${role} is not of type POSIX::SigSet`);
const bitsOf = (set: Value): bigint =>
  BigInt(/^\d+$/.exec(toText(cellOfSet(set).get()))?.[0] ?? die('sigset is not of type POSIX::SigSet'));
const newSet = (bits: bigint, className = 'POSIX::SigSet'): Value =>
  referToScalar(blessInto(temporaryScalar(`${bits}`), stashNamed(className)));

function store(set: Value, bits: bigint): Value {
  cellOfSet(set).set(`${bits}`);
  return systemResult(0);
}

function withBit(value: Value, action: (bit: bigint) => Value): Value {
  const signal = toInteger(value);
  if (signal < 0) die(`Negative signals are not allowed ${signal}`);
  return signal === 0 || signal > SIGRTMAX ? failWith(ERRNO.EINVAL) : action(1n << BigInt(signal - 1));
}

const SET_METHODS: FunctionTable = {
  'new(packname = "POSIX::SigSet", ...)'(className = 'POSIX::SigSet', ...signals) {
    const numbers = signals.map((signal) => toInteger(signal));
    for (const number of numbers) if (number < 1 || number > SIGRTMAX) die(`POSIX::Sigset->new: failed to add signal ${number}`);
    return newSet(numbers.reduce((bits, number) => bits | (1n << BigInt(number - 1)), 0n), toText(className));
  },
  'addset(sigset, sig)': (set, signal) => withBit(signal, (bit) => store(set, bitsOf(set) | bit)),
  'delset(sigset, sig)': (set, signal) => withBit(signal, (bit) => store(set, bitsOf(set) & ~bit)),
  'ismember(sigset, sig)': (set, signal) => withBit(signal, (bit) => Number((bitsOf(set) & bit) !== 0n)) ?? -1,
  'emptyset(sigset)': (set) => store(set, 0n),
  'fillset(sigset)': (set) => store(set, BigInt.asUintN(64, -1n)),
};

const asAction = (action: Value, role: string): PerlHash =>
  action instanceof PerlHash && isA(action, 'POSIX::SigAction') ? action : die(`${role} is not of type POSIX::SigAction`);

const accessor = (key: string): FunctionTable[string] => (action, ...value) =>
  value.length > 0 ? asAction(action, 'action').set(key, value[0]) : asAction(action, 'action').get(key);

const ACTION_METHODS: FunctionTable = {
  'new(class, ...)': (className, handler, mask, flags) =>
    blessInto(newHashRef(['HANDLER', handler, 'MASK', mask, 'FLAGS', flags ?? 0, 'SAFE', 0]), stashNamed(toText(className))),
  ...Object.fromEntries(['handler', 'mask', 'flags', 'safe'].map((name) => [`${name}(action, ...)`, accessor(name.toUpperCase())])),
};

function installAction(signal: number, action: PerlHash): void {
  const handler = action.has('HANDLER') ? action.get('HANDLER') : die("Can't supply an action without a HANDLER");
  const [mask, flags] = [action.get('MASK'), toInteger(action.get('FLAGS'))];
  const old = signalHandlers[signal];
  interpreter.hasHooks = true;
  signalHandlers[signal] = retain(handler);
  dispatcher().applyHandler(signal, handler, flags & FLAGS_FOR_THE_KERNEL);
  dispatcher().signalOptions[signal] = { mask: isA(mask, 'POSIX::SigSet') ? bitsOf(mask) : 0n, flags, isSafe: isTrue(action.get('SAFE')) };
  release(old);
}

function sigaction(name: Value, action: Value, old: Value): Value {
  const signal = signalNumbers().get(toText(name).replace(/^SIG/, '')) ?? toInteger(name, 'subroutine entry');
  if (signal < 0) die('Negative signals are not allowed');
  if (signal === 0 || signal > SIGRTMAX) return failWith(ERRNO.EINVAL);
  const wanted = isTrue(action) ? asAction(action, 'action') : undefined;
  if (isTrue(old)) {
    const { mask = 0n, flags = 0, isSafe = true } = dispatcher().signalOptions[signal] ?? {};
    asAction(old, 'oldaction').assign([
      'HANDLER',
      keep(signalHandlers[signal]) ?? 'DEFAULT',
      'MASK',
      newSet(mask),
      'FLAGS',
      flags,
      'SAFE',
      Number(isSafe),
    ]);
  }
  if (wanted !== undefined && (signal === SIGKILL || signal === SIGSTOP)) return failWith(ERRNO.EINVAL);
  if (wanted !== undefined) installAction(signal, wanted);
  return systemResult(0);
}

function changeMask(how: Value, set: Value, old: Value): Value {
  const before = host().changeSignalMask(toInteger(how), set === undefined ? undefined : bitsOf(set));
  if (before !== undefined && old !== undefined) cellOfSet(old, 'oldsigset').set(`${before}`);
  pollSignals();
  return systemResult(before === undefined ? -1 : 0);
}

export const SIGNAL_FUNCTIONS: FunctionTable = {
  'sigaction(sig, optaction, oldaction = 0)': sigaction,
  'sigprocmask(how, sigset, oldsigset = 0)': changeMask,
  'sigpending(sigset)': (set) => store(set, host().pendingSignals()),
  'sigsuspend(sigset)': (set) => (host().suspendWithMask(bitsOf(set)), systemResult(-1)),
};

function realTimeSignal(key: Value): number | undefined {
  const found = /^(?:SIG)?RTMIN(?:\+(\d+))?$/.exec(toText(key));
  const signal = found === null ? Number(toText(key)) : SIGRTMIN + Number(found[1] ?? 0);
  return signal >= SIGRTMIN && signal <= SIGRTMAX ? signal : undefined;
}

function defineRealTimeHash(): void {
  const signals = globNamed('main::SIG').hash;
  const signalOf = (key: Value): number => realTimeSignal(key) ?? die(`No POSIX::SigRt signal ${toText(key)}`);
  const nameOf = (key: Value): string => dispatcher().signalName(signalOf(key));
  setVariable('POSIX::SigRt::SIGACTION_FLAGS', 0);
  let next = SIGRTMIN;
  globNamed('POSIX::SIGRT').hash.magic = {
    get: (key) => signals.get(nameOf(key)),
    set(key, handler) {
      const [signal, flags] = [signalOf(key), variable('POSIX::SigRt::SIGACTION_FLAGS')];
      installAction(signal, newHashRef(['HANDLER', handler, 'MASK', newSet(1n << BigInt(signal - 1)), 'FLAGS', flags]));
    },
    has: (key) => realTimeSignal(key) !== undefined,
    delete: (key) => signals.delete(nameOf(key)),
    clear: () => Array.from({ length: SIGRTMAX - SIGRTMIN + 1 }, (_, index) => signals.delete(nameOf(SIGRTMIN + index))),
    resetIterator: () => (next = SIGRTMIN),
    nextKey: () => (next <= SIGRTMAX ? next++ : void (next = SIGRTMIN)),
  };
}

export function defineSignalClasses(): void {
  defineChecked('POSIX::SigSet', SET_METHODS);
  defineChecked('POSIX::SigAction', ACTION_METHODS);
  defineRealTimeHash();
}
