// Each function has a frame and reaches the others by name, because programs inspect the former and replace the latter.
// A level is what the sub that passes or receives it would give to `caller`.
import { callee, callList } from '../core/calls';
import { derefHash } from '../core/dereference';
import { die, dieWith, warnWith } from '../core/errors';
import { localScalar, withLocals } from '../core/local';
import { defineConstant, defineFunction, listOrLast, nothing } from '../core/native';
import { findStash, globNamed } from '../core/symbols';
import { join } from '../builtins/strings/characters';
import { describeLastRead } from '../io/diagnostics';
import { keepingErrno } from '../io/errno';
import { isTrue, toInteger, toStr, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { newHashRef, type PerlHash } from '../values/hash';
import { retain } from '../values/lifetime';
import { isReference } from '../values/references';
import { type Value, VOID } from '../values/types';
import { concatStr, fromText } from '../values/wide-string';
import { callWithArguments, culprit, packageAt } from './Carp/call-stack';
import { formatArgument, shortened } from './Carp/format-argument';
import { callByName, defineFramed, type FramedBody, inFrame, siteIn } from './framed-subs';
import { loadModules, setExports, setVariable, setVersion, textsOf, words } from './module-definition';
import { overridable } from './overridable-builtins';

const globs = new Map<string, Glob>();

function own(name: string): Glob {
  if (!globs.has(name)) globs.set(name, retain(globNamed(`Carp::${name}`)));
  return globs.get(name) as Glob;
}

const ask = (name: string, ...args: Value[]): Value => callByName(own(name), args);
const askList = (name: string, ...args: Value[]): Value[] => callList(callee(own(name)), args);
const setting = (name: string): Value => own(name).scalar.get();
const isListedIn = (hash: string, packageName: string): boolean => isTrue(own(hash).hash.get(fromText(packageName)));
const isInternal = (name: string): boolean => isListedIn('Internal', name) || isListedIn('CarpInternal', name);
const debuggerSite = siteIn('Carp', 'DB');

function trustedDirectly(packageName: string): Value[] {
  const symbols = findStash(packageName)?.symbols;
  const declared = symbols?.get('CARP_NOT')?.slots.array;
  return (declared?.size() ? declared : symbols?.get('ISA')?.slots.array)?.values() ?? [];
}

/** Whether a package trusts another, at any remove. */
function trusts(truster: string, other: string): boolean {
  const trusted = new Set([truster]);
  for (const name of trusted) {
    if (name === other) return true;
    for (const next of textsOf(askList('trusts_directly', fromText(name)))) trusted.add(next);
  }
  return false;
}

function isSafeCall(inner: string, outer: string): boolean {
  if (isInternal(outer) || isListedIn('CarpInternal', inner)) return true;
  const [called, calling] = [fromText(inner), fromText(outer)];
  return isTrue(ask('trusts', called, calling)) || isTrue(ask('trusts', calling, called));
}

/** The first call that comes from outside the complaining code's circle of trust, or 0. */
function blamedLevel(): number {
  let toSkip = toInteger(setting('CarpLevel'));
  for (let level = 1, inner = packageAt(1), outer = packageAt(2); inner !== undefined && outer !== undefined; level++) {
    if (!isSafeCall(inner, outer) && --toSkip < 0) return level;
    [inner, outer] = [outer, packageAt(level + 2)];
  }
  return 0;
}

/** The call at which a backtrace starts. */
function backtraceLevel(skipsInternal = true): number {
  let toSkip = toInteger(setting('CarpLevel'));
  for (let level = 0, name = packageAt(1); name !== undefined; name = packageAt(++level + 1)) {
    if (isListedIn('CarpInternal', name) || --toSkip >= 0) continue;
    if (!skipsInternal || !isListedIn('Internal', name)) return level;
  }
  if (skipsInternal) return backtraceLevel(false);
  // Too many were to be skipped, so none is.
  let level = 0;
  while (isListedIn('CarpInternal', packageAt(level + 1) ?? '')) level++;
  return level;
}

function subName(call: PerlHash): Value {
  const [name, text] = [call.get('sub'), call.get('evaltext')];
  if (text === undefined) return name === '(eval)' ? 'eval {...}' : (name ?? '__ANON__::__ANON__');
  if (isTrue(call.get('is_require'))) return fromText(`require ${toText(text)}`);
  const escaped = fromText(toText(text).replace(/[\\']/g, '\\$&'));
  return fromText(`eval '${toText(ask('str_len_trim', escaped, setting('MaxEvalLen')))}'`);
}

function argumentList(args: Value[] | undefined): string {
  if (args === undefined) return `** Incomplete caller override detected${culprit()}; @DB::args were not set **`;
  const limit = isTrue(setting('MaxArgNums')) ? Math.max(toInteger(setting('MaxArgNums')), 0) : Infinity;
  const shown = args.slice(0, limit).map((value) => toText(ask('format_arg', value)));
  return [...shown, ...(args.length > limit ? ['...'] : [])].join(', ');
}

const CALL_FIELDS = words('pack file line sub has_args wantarray evaltext is_require');

function callerInfo(level: number): PerlHash | undefined {
  const { fields, args } = callWithArguments(level + 1, debuggerSite);
  if (fields[1] === undefined) return undefined;
  const call = newHashRef(CALL_FIELDS.flatMap((name, index) => [name, fields[index]]));
  const name = toText(ask('get_subname', call));
  call.set('sub_name', fromText(isTrue(call.get('has_args')) ? `${name}(${argumentList(args)})` : name));
  return call;
}

/** The call at a level that the running sub was given. */
const callFor = (level: number): PerlHash => newHashRef(askList('caller_info', level + 1));
const placeOf = (call: PerlHash): string => `at ${toText(call.get('file'))} line ${toText(call.get('line'))}`;

function backtrace(level: number): string {
  let text = ` ${placeOf(callFor(level))}${describeLastRead()}.\n`;
  for (let outer = level + 1, call = callFor(outer); call.size() > 0; call = callFor(++outer)) {
    text += `\t${toText(call.get('sub_name'))} called ${placeOf(call)}\n`;
  }
  return text;
}

function message(parts: Value[], place: () => string): Value {
  return concatStr(toStr(join('', parts.map((part) => part ?? ''))), fromText(keepingErrno(place)));
}

/** Called from outside Carp, `longmess` leaves out the sub that calls it. */
function longMessage(parts: Value[]): Value {
  const name = packageAt(0) ?? '';
  if (isInternal(name)) return ask('longmess_heavy', ...parts);
  return withLocals(() => {
    const level = toInteger(setting('CarpLevel'));
    localScalar(own('CarpLevel')).set(level + 1);
    return ask('longmess_heavy', ...parts);
  });
}

/** An exception object passes through unchanged. */
const BUILDERS: Record<string, FramedBody> = {
  longmess: longMessage,
  shortmess: (parts) => ask('shortmess_heavy', ...parts),
  longmess_heavy: (parts) => (isReference(parts[0]) ? parts[0] : ask('ret_backtrace', ask('long_error_loc'), ...parts)),
  shortmess_heavy: (parts) => {
    const level = isTrue(setting('Verbose')) || isReference(parts[0]) ? 0 : ask('short_error_loc');
    return isTrue(level) ? ask('ret_summary', level, ...parts) : ask('longmess_heavy', ...parts);
  },
  short_error_loc: blamedLevel,
  long_error_loc: () => backtraceLevel(),
  ret_backtrace: ([level, ...parts]) => message(parts, () => backtrace(toInteger(level))),
  ret_summary: ([level, ...parts]) => message(parts, () => ` ${placeOf(callFor(toInteger(level)))}.\n`),
  caller_info: ([level], context) => {
    const call = callerInfo(toInteger(level));
    return call === undefined ? nothing(context) : listOrLast(call.pairs(), context);
  },
  get_subname: ([call]) => subName(derefHash(call)),
  format_arg: ([value]) => fromText(formatArgument(value)),
};

const moduleSites = new Map<string, number>();

export function croakFrom(sub: Glob, text: string): never {
  const module = sub.home.name;
  if (!moduleSites.has(module)) moduleSites.set(module, siteIn(module));
  inFrame(callee(sub), moduleSites.get(module) as number, [], VOID, () => ask('croak', fromText(text)));
  return die(text);
}

const DEFAULTS = { MaxEvalLen: 0, Verbose: 0, CarpLevel: 0, MaxArgLen: 64, MaxArgNums: 8, RefArgFormatter: undefined };

export function install(): void {
  loadModules('warnings');
  globs.clear();
  setVersion('Carp', '1.54');
  setExports('Carp', { always: words('confess croak carp'), onRequest: words('cluck verbose longmess shortmess') });
  own('EXPORT_FAIL').array.push('verbose');
  for (const [name, value] of Object.entries(DEFAULTS)) setVariable(`Carp::${name}`, value);
  for (const name of ['Carp', 'warnings']) own('CarpInternal').hash.set(name, 1);
  for (const name of ['Exporter', 'Exporter::Heavy']) own('Internal').hash.set(name, 1);
  defineConstant('Carp', 'CALLER_OVERRIDE_CHECK_OK', true);
  const [fail, warn] = [overridable('die', dieWith), overridable('warn', (text: Value) => (warnWith(text), 1))];
  const subs: Record<string, FramedBody> = {
    ...BUILDERS,
    croak: (parts) => fail(ask('shortmess', ...parts)),
    confess: (parts) => fail(ask('longmess', ...parts)),
    carp: (parts) => warn(ask('shortmess', ...parts)),
    cluck: (parts) => warn(ask('longmess', ...parts)),
  };
  const site = siteIn('Carp');
  for (const [name, body] of Object.entries(subs)) defineFramed(`Carp::${name}`, site, body);
  defineFunction('Carp::trusts', (truster, other) => trusts(toText(truster), toText(other)));
  defineFunction('Carp::trusts_directly', (name) => trustedDirectly(toText(name)));
  defineFunction('Carp::str_len_trim', (text, limit) => fromText(shortened(toText(text), toInteger(limit)).join('')));
  defineFunction('Carp::export_fail', (_class, ...names) => {
    if (names.includes('verbose')) setVariable('Carp::Verbose', 1);
    return names.filter((name) => name !== 'verbose');
  });
}
