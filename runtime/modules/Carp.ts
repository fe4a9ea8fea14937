import { dieWith, warnWith } from '../core/errors';
import { defineConstant, defineFunction, defineSub } from '../core/native';
import { findStash, globNamed } from '../core/symbols';
import { describeLastRead } from '../io/diagnostics';
import { keepingErrno } from '../io/errno';
import { join } from '../builtins/strings/characters';
import { isTrue, toInteger, toStr, toText } from '../values/convert';
import { retain } from '../values/lifetime';
import { isReference } from '../values/references';
import { readAll } from '../values/scalar';
import type { Value } from '../values/types';
import { concatStr, fromText } from '../values/wide-string';
import { type Call, callAt } from './Carp/call-stack';
import { formatArgument, shortened } from './Carp/format-argument';
import { setExports, setVariable, setVersion, textsOf, variable, words } from './module-definition';

const isListedIn = (hash: string, packageName: string): boolean => isTrue(globNamed(`Carp::${hash}`).hash.get(fromText(packageName)));
const setting = (name: string): number => toInteger(variable(`Carp::${name}`));

/** Whether a package trusts another, through `@CARP_NOT` or else `@ISA`, at any remove. */
function trusts(truster: string, other: string): boolean {
  const trusted = new Set([truster]);
  for (const name of trusted) {
    const symbols = findStash(name)?.symbols;
    const declared = symbols?.get('CARP_NOT')?.slots.array;
    for (const next of textsOf((declared?.size() ? declared : symbols?.get('ISA')?.slots.array)?.values() ?? [])) trusted.add(next);
  }
  return trusted.has(other);
}

/** The level of the first call that comes from outside the complaining code's circle of trust. */
export function blamedLevel(first = 1): number | undefined {
  let toSkip = setting('CarpLevel');
  for (let level = first, called = callAt(first - 1), caller = callAt(first); called && caller; called = caller, caller = callAt(++level)) {
    const [inner, outer] = [called.packageName, caller.packageName];
    const isSafe =
      isListedIn('Internal', outer) ||
      isListedIn('CarpInternal', outer) ||
      isListedIn('CarpInternal', inner) ||
      trusts(inner, outer) ||
      trusts(outer, inner);
    if (!isSafe && --toSkip < 0) return level;
  }
  return undefined;
}

/** The level at which a backtrace starts. */
function backtraceLevel(extraSkips: number, skipsInternal = true): number {
  let toSkip = setting('CarpLevel') + extraSkips;
  for (let level = 0, call = callAt(0); call !== undefined; call = callAt(++level)) {
    if (!isListedIn('CarpInternal', call.packageName) && --toSkip < 0 && !(skipsInternal && isListedIn('Internal', call.packageName))) {
      return level;
    }
  }
  return skipsInternal ? backtraceLevel(extraSkips, false) : 0;
}

function describeCall({ frame, args }: Call): string {
  if (frame?.code === undefined) {
    const details = frame?.evalDetails;
    if (details?.text === undefined) return 'eval {...}';
    if (details.kind === 'require') return `require ${toText(details.text)}`;
    return `eval '${shortened(toText(details.text).replace(/[\\']/g, '\\$&'), setting('MaxEvalLen')).join('')}'`;
  }
  if (args === undefined) return frame.code.fullName;
  const limit = isTrue(variable('Carp::MaxArgNums')) ? Math.max(setting('MaxArgNums'), 0) : Infinity;
  return `${frame.code.fullName}(${[...args.slice(0, limit).map(formatArgument), ...(args.length > limit ? ['...'] : [])].join(', ')})`;
}

function backtrace(level: number): string {
  const first = callAt(level);
  let text = ` at ${first?.file} line ${first?.line}${describeLastRead()}.\n`;
  for (let outer = level + 1, call = callAt(outer); call !== undefined; call = callAt(++outer)) {
    text += `\t${describeCall(call)} called at ${call.file} line ${call.line}\n`;
  }
  return text;
}

function summary(level: number): string {
  const call = callAt(level);
  return ` at ${call?.file} line ${call?.line}.\n`;
}

/** An exception object passes through unchanged. */
function message(parts: Value[], place: () => string): Value {
  return isReference(parts[0]) ? parts[0] : concatStr(toStr(join('', parts.map((part) => part ?? ''))), fromText(keepingErrno(place)));
}

function longMessage(parts: Value[], extraSkips = 0): Value {
  return message(parts, () => backtrace(backtraceLevel(extraSkips)));
}

export function shortMessage(parts: Value[]): Value {
  const level = isTrue(variable('Carp::Verbose')) || isReference(parts[0]) ? undefined : blamedLevel();
  return level === undefined ? longMessage(parts) : message(parts, () => summary(level));
}

/** Called directly, `longmess` leaves out the sub that calls it. */
function directLongMessage(parts: Value[]): Value {
  const caller = callAt(0)?.packageName ?? '';
  return longMessage(parts, isListedIn('Internal', caller) || isListedIn('CarpInternal', caller) ? 0 : 1);
}

function callerInfo(level: Value): Value[] {
  const call = callAt(toInteger(level) + 1);
  if (call === undefined) return [];
  const [pack, file, sub] = [call.packageName, call.file, call.frame?.code?.fullName ?? '(eval)'].map(fromText);
  return Object.entries({
    pack,
    file,
    line: call.line,
    sub,
    has_args: call.args !== undefined,
    sub_name: fromText(describeCall(call)),
  }).flat();
}

export function install(): void {
  setVersion('Carp', '1.54');
  setExports('Carp', { always: words('confess croak carp'), onRequest: words('cluck verbose longmess shortmess') });
  globNamed('Carp::EXPORT_FAIL').array.push('verbose');
  for (const [name, value] of Object.entries({
    MaxEvalLen: 0,
    Verbose: 0,
    CarpLevel: 0,
    MaxArgLen: 64,
    MaxArgNums: 8,
    RefArgFormatter: undefined,
  })) {
    setVariable(`Carp::${name}`, value);
  }
  for (const name of ['Carp', 'warnings']) retain(globNamed('Carp::CarpInternal')).hash.set(name, 1);
  for (const name of ['Exporter', 'Exporter::Heavy']) retain(globNamed('Carp::Internal')).hash.set(name, 1);
  // Arguments are read from the real frames, so an override of `caller` need not set @DB::args.
  defineConstant('Carp', 'CALLER_OVERRIDE_CHECK_OK', false);
  defineSub('Carp::croak', (args) => dieWith(shortMessage(readAll(args))));
  defineSub('Carp::confess', (args) => dieWith(longMessage(readAll(args))));
  defineSub('Carp::carp', (args) => (warnWith(shortMessage(readAll(args))), 1));
  defineSub('Carp::cluck', (args) => (warnWith(longMessage(readAll(args))), 1));
  defineFunction('Carp::longmess', (...parts) => directLongMessage(parts));
  defineFunction('Carp::longmess_heavy', (...parts) => longMessage(parts));
  for (const name of ['shortmess', 'shortmess_heavy']) defineFunction(`Carp::${name}`, (...parts) => shortMessage(parts));
  // Its caller stands in for one of Carp's own functions, and gets a level to give to `caller`.
  defineFunction('Carp::short_error_loc', () => (blamedLevel(2) ?? 1) - 1);
  defineFunction('Carp::long_error_loc', () => backtraceLevel(0));
  defineFunction('Carp::ret_backtrace', (level, ...parts) => message(parts, () => backtrace(toInteger(level))));
  defineFunction('Carp::ret_summary', (level, ...parts) => message(parts, () => summary(toInteger(level))));
  defineFunction('Carp::caller_info', callerInfo);
  defineFunction('Carp::format_arg', (value) => fromText(formatArgument(value)));
  defineFunction('Carp::trusts', (truster, other) => trusts(toText(truster), toText(other)));
  defineFunction('Carp::export_fail', (_class, ...names) => {
    if (names.includes('verbose')) setVariable('Carp::Verbose', 1);
    return names.filter((name) => name !== 'verbose');
  });
}
