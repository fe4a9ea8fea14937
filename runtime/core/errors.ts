import { describeLastRead, printToStandardError } from '../io/diagnostics';
import { Code } from '../values/code';
import { toStr } from '../values/convert';
import { retain } from '../values/lifetime';
import type { Str, Value } from '../values/types';
import { VOID } from '../values/types';
import { concatStr, fromText, textOf } from '../values/wide-string';
import { findCode } from './dereference';
import { frames } from './frames';
import { interpreter } from './interpreter';
import { lineOf, stateOf } from './sites';
import { errorGlob } from './well-known';

/** A Perl exception, which holds a count on its value. It is no `Error`, so throwing it captures no stack trace. */
export class PerlError {
  /** The statement that threw it. */
  readonly site = interpreter.site;

  constructor(readonly value: Value) {
    retain(value);
  }
}

/** Unwinds the whole program, past every `eval`. */
export class ExitRequest {
  constructor(readonly status: number) {}
}

/** The values of `$SIG{__WARN__}` and `$SIG{__DIE__}`. */
export const hooks: Record<'__WARN__' | '__DIE__', Value> = { __WARN__: undefined, __DIE__: undefined };
const runningHooks = new Set<Code>();

/** Calls a hook, unless there is none or it is the one that is running. */
function callHook(name: keyof typeof hooks, value: Value): boolean {
  const hook = hooks[name];
  const code = hook === undefined || hook instanceof Code ? hook : findCode(hook);
  if (code === undefined || !code.isDefined || runningHooks.has(code)) return false;
  runningHooks.add(code);
  try {
    code.body([value], VOID);
  } finally {
    runningHooks.delete(code);
  }
  return true;
}

/** ` at FILE line N.` and a newline, for the running statement. */
export function locationSuffix(): string {
  const line = lineOf(interpreter.site);
  const place = line === 0 ? '' : ` at ${stateOf(interpreter.site).file} line ${line}`;
  return `${place}${describeLastRead()}${interpreter.phase === 'DESTRUCT' ? ' during global destruction' : ''}.\n`;
}

export function withLocation(message: Str): Str {
  return textOf(message).endsWith('\n') ? message : concatStr(message, fromText(locationSuffix()));
}

/** The exception for a value as it is, which `$SIG{__DIE__}` has then seen. */
export function raise(value: Value): PerlError {
  callHook('__DIE__', value);
  const error = new PerlError(value);
  showWhileUnwinding(value);
  return error;
}

export function dieWith(value: Value): never {
  throw raise(value);
}

/** The destructors that run on the way out to an `eval` already see the exception in `$@`. */
function showWhileUnwinding(value: Value): void {
  let depth = interpreter.evalDepth === 0 ? -1 : interpreter.depth - 1;
  while (depth >= 0 && frames[depth].code !== undefined) depth--;
  const details = depth < 0 ? undefined : frames[depth].evalDetails;
  if (details !== undefined && !details.keepsError && errorGlob.scalar.magic === undefined) errorGlob.scalar.set(value);
}

/** Dies with a message, which gets the location unless it ends in a newline. */
export function die(message: string): never {
  return dieWith(withLocation(fromText(message)));
}

/** Gives a value, as it is, to `$SIG{__WARN__}` or else to STDERR. */
export function warnWith(value: Value): void {
  if (!callHook('__WARN__', value)) printToStandardError(typeof value === 'object' ? withLocation(toStr(value)) : toStr(value));
}

export function warn(message: string): void {
  warnWith(withLocation(fromText(message)));
}

/** Refuses, by name, something that perl can do and perl2js cannot. */
export function unsupported(what: string): never {
  return die(`perl2js does not support ${what}`);
}
