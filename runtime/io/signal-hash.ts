import { loadChunk } from '../core/chunks';
import { die, hooks } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { escapeForMessage, warnIf } from '../core/warnings';
import { isStr, toText } from '../values/convert';
import { type HashMagic, PerlHash } from '../values/hash';
import { release, retain, temporary } from '../values/lifetime';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { pollSignals } from './signal-polling';

const NAMED = `ZERO HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ
  VTALRM PROF WINCH IO PWR SYS`;
const LAST_SIGNAL = 64;
let numbersByName: Map<string, number> | undefined;

/** Each signal's name in order of number, and then the aliases. */
export function signalNumbers(): ReadonlyMap<string, number> {
  if (numbersByName === undefined) {
    const names = NAMED.split(/\s+/);
    for (let number = names.length; number <= LAST_SIGNAL; number++)
      names.push(number === 34 ? 'RTMIN' : number === LAST_SIGNAL ? 'RTMAX' : `NUM${number}`);
    numbersByName = new Map(names.map((name, number) => [name, number])).set('IOT', 6).set('CLD', 17).set('POLL', 29);
  }
  return numbersByName;
}

const signals = (): typeof import('./signals') => loadChunk<typeof import('./signals')>('io/signals');
const isHook = (name: string): name is keyof typeof hooks => name === '__WARN__' || name === '__DIE__';

/** The handler of each signal, by number. */
export const signalHandlers: Value[] = [];

const isDisposition = (handler: Value): boolean => isStr(handler) && /^(?:IGNORE|DEFAULT|)$/.test(toText(handler));

/** A handler given by name belongs to `main` unless it says otherwise. */
function qualified(handler: Value): Value {
  return isStr(handler) && !/^(?:IGNORE|DEFAULT|)$|[:']/.test(toText(handler)) ? fromText(`main::${toText(handler)}`) : handler;
}

/** `%SIG`. */
export class SignalHashMagic implements HashMagic {
  readonly survivesLocal = true;
  /** The keys that are not signals. */
  private readonly others = new PerlHash();
  private names: Iterator<string, undefined> | undefined = undefined;

  get(key: Value): Value {
    const name = toText(key);
    if (isHook(name)) return this.others.get(name);
    const number = signalNumbers().get(name);
    return number ? signalHandlers[number] : this.others.get(name);
  }

  set(key: Value, value: Value): void {
    const name = toText(key);
    const number = isHook(name) ? undefined : signalNumbers().get(name);
    // A signal that has already come belongs to the old handler.
    if (number) pollSignals();
    const handler = number || isHook(name) ? qualified(value) : value;
    interpreter.hasHooks ||= handler !== undefined && !isDisposition(handler);
    if (number) {
      const old = signalHandlers[number];
      signalHandlers[number] = retain(handler);
      if (handler !== undefined || old !== undefined) signals().applyHandler(number, handler);
      release(old);
    } else {
      if (isHook(name)) hooks[name] = isDisposition(handler) ? undefined : handler;
      else if (name.startsWith('_')) die(`No such hook: "${escapeForMessage(name)}"`);
      else if (value !== undefined) warnIf('signal', `No such signal: SIG${escapeForMessage(name)}`);
      this.others.set(name, handler);
    }
  }

  has(key: Value): boolean {
    const name = toText(key);
    return this.others.has(name) || (!isHook(name) && Boolean(signalNumbers().get(name)));
  }

  delete(key: Value): Value {
    const old = temporary(retain(this.get(key)));
    if (old !== undefined) this.set(key, undefined);
    this.others.delete(toText(key));
    return old;
  }

  private allNames(): string[] {
    return [...signalNumbers().keys(), ...this.others.keys().map((key) => toText(key))].slice(1);
  }

  clear(): void {
    for (const name of this.allNames()) this.delete(name);
  }

  nextKey(): Value {
    return (this.names ??= this.allNames().values()).next().value ?? (this.names = undefined);
  }

  resetIterator(): void {
    this.names = undefined;
  }
}
