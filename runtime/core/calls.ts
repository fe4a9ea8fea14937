import { type AliasUse, CHANGES, needsCell } from '../values/aliasing';
import type { PerlArray } from '../values/array';
import { Code, type SubTraits } from '../values/code';
import type { Glob } from '../values/glob';
import { keep, keepAll, release, releaseAll, retain, retainAll } from '../values/lifetime';
import { box, readOnlyScalar, type Scalar, UNDEF } from '../values/scalar';
import { type Context, LIST, type Result, SCALAR, type Slot, type Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { derefCode } from './dereference';
import { die } from './errors';
import { frames, lentArguments } from './frames';
import { interpreter } from './interpreter';
import { beforeGrowth } from './limits';
import { findMethod } from './methods';
import { overloadMethod } from './overload';
import type { Stash } from './stash';
import { topicGlob } from './well-known';

export function callScalar(code: Code, args: Slot[]): Value {
  return code.body(args, SCALAR) as Value;
}

export function callList(code: Code, args: Slot[]): Value[] {
  return toList(code.body(args, LIST));
}

/** A result in list context as an array. */
export function toList(result: Result): Value[] {
  return Array.isArray(result) ? result : [result];
}

/** Appends a result in list context to `list`, and returns it. */
export function appendResult(list: Slot[], result: Slot | Slot[]): Slot[] {
  if (!Array.isArray(result)) list[list.length] = result;
  else {
    beforeGrowth(list.length, result.length);
    for (let index = 0; index < result.length; index++) list[list.length] = result[index];
  }
  return list;
}

/** A list of items and of the results of calls, which it takes over. Most calls give one value, and then there is nothing to do. */
export function flatList(results: (Slot | Slot[])[]): Slot[] {
  for (let index = 0; index < results.length; index++) {
    if (!Array.isArray(results[index])) continue;
    const list = results.slice(0, index) as Slot[];
    for (; index < results.length; index++) appendResult(list, results[index]);
    return list;
  }
  return results as Slot[];
}

/** Keeps what a sub or block gives alive while its variables are released. */
export function keepResult(result: Result): Result {
  if (typeof result !== 'object') return result;
  return Array.isArray(result) ? keepAll(result) : keep(result);
}

/** A variable as an argument: `$x = pass($x, code.restUse)`. Any sub may vivify an undefined one. */
export function pass(slot: Slot, use: AliasUse): Slot {
  return slot === undefined || needsCell(use) ? box(slot) : slot;
}

/** A literal as an argument, which is read-only if anything could try to change it. */
export function literal(value: Value, use: AliasUse): Slot {
  return use !== CHANGES ? value : value === undefined ? UNDEF : readOnlyScalar(value);
}

/** The same for each of the first arguments whose bit is set in `positions`. */
export function withLiterals(args: Slot[], positions: number, code: Code): Slot[] {
  if (code.firstUse !== CHANGES && code.restUse !== CHANGES) return args;
  for (let index = 0; positions >> index !== 0; index++) {
    if (((positions >> index) & 1) === 1) args[index] = literal(args[index] as Value, index === 0 ? code.firstUse : code.restUse);
  }
  return args;
}

export function literals(values: Value[], use: AliasUse): Slot[] {
  return use === CHANGES ? values.map(readOnlyScalar) : values;
}

/** A variable such as `$1`, whose cell is slow to read, as an argument. */
export function passSpecial(cell: Scalar, use: AliasUse): Slot {
  return needsCell(use) ? cell : cell.get();
}

/** Points `$AUTOLOAD` at the missing sub and returns the AUTOLOAD that will stand in for it. */
export function prepareAutoload(autoload: Code, packageName: string, name: string): Code {
  autoload.home?.glob('AUTOLOAD').scalar.set(fromText(`${packageName}::${name}`));
  return autoload;
}

/** What a call of an undefined sub really calls. */
export function substituteFor(stub: Code, verb: 'call' | 'goto' = 'call'): Code {
  const { home, name } = stub;
  const current = name === '__ANON__' ? undefined : home?.symbols.get(name)?.code;
  if (current?.isDefined) return current;
  if (home !== undefined && name !== '__ANON__') {
    const autoload = home.symbols.get('AUTOLOAD')?.code;
    if (autoload?.isDefined) return prepareAutoload(autoload, home.name, name);
    if (findMethod(home, 'AUTOLOAD')?.isDefined) die(`Use of inherited AUTOLOAD for non-method ${stub.fullName}() is no longer allowed`);
  }
  const named = name === '__ANON__' ? '' : ` &${stub.fullName}`;
  return die(verb === 'goto' ? `Goto undefined subroutine${named}` : `Undefined subroutine${named} called`);
}

export function undefinedBody(this: Code, args: Slot[], context: Context): Result {
  return substituteFor(this).body(args, context);
}

const UNDEFINED_TRAITS: SubTraits = { takesAliases: true };

/** A sub that is not defined yet. The caller owns its count. */
export function newStub(home: Stash | undefined, name: string): Code {
  const stub = new Code(undefinedBody, UNDEFINED_TRAITS, home, name);
  stub.isDefined = false;
  return stub;
}

/** The sub to call for a name. */
export function callee(glob: Glob): Code {
  const code = glob.slots.code;
  return code?.isLoaded === true ? code : firstCallee(glob);
}

function firstCallee(glob: Glob): Code {
  return glob.slots.code?.loaded() ?? newStub(glob.home, glob.name);
}

/** `\&name`, which declares the sub if there is none. */
export function declaredCode(glob: Glob): Code {
  if (glob.slots.code !== undefined) return glob.slots.code;
  const stub = newStub(glob.home, glob.name);
  glob.setCode(stub);
  release(stub);
  return stub;
}

/** `&name;`: the callee works on the caller's own `@_`. */
export function callSharingArguments(code: Code, context: Context): Result {
  const shared: PerlArray = topicGlob.array;
  const args = shared.arguments(undefined, code.anyUse);
  const depth = interpreter.depth;
  lentArguments.push(args);
  try {
    return code.body(args, context);
  } finally {
    lentArguments.pop();
    const frame = frames[depth];
    if (frame?.args === args) for (let count = frame.shifted; count > 0; count--) shared.shift();
  }
}

/** The target and arguments of `goto &sub`, which outlive the frame that it leaves. */
export class TailCall {
  readonly code: Code;
  readonly args: Slot[];
  /** The `@_` of the sub that is left, if that is its caller's as well. */
  readonly shared: PerlArray | undefined;

  constructor(code: Code) {
    this.shared = topicGlob.array.count > 1 && lentArguments.at(-1) === frames[interpreter.depth - 1].args ? topicGlob.array : undefined;
    this.code = retain(code.isDefined ? code : substituteFor(code, 'goto'));
    this.args = retainAll(topicGlob.array.arguments([], this.code.anyUse));
  }
}

let trampolineDepth = -1;

/** Runs a `goto &sub` once its frame is gone. A chain of them runs in a loop, so it takes no stack. */
export function runTailCall(first: TailCall, context: Context): Result | TailCall {
  if (trampolineDepth === interpreter.depth) return first;
  const outerDepth = trampolineDepth;
  let outcome: Result | TailCall = first;
  while (outcome instanceof TailCall) {
    const { code, args, shared }: TailCall = outcome;
    trampolineDepth = code.traits.isNative ? -1 : interpreter.depth;
    try {
      const ownContext = code.traits.isLvalue ? context : context & (LIST | SCALAR);
      outcome = (shared === undefined ? code.body(args, ownContext) : callSharingArguments(code, ownContext)) as Result | TailCall;
      if (!(outcome instanceof TailCall)) keepResult(outcome);
    } finally {
      trampolineDepth = outerDepth;
      releaseAll(args);
      release(code);
    }
  }
  return outcome;
}

/** The sub of `goto $value`; undefined if the value is a label. */
export function codeToGoTo(value: Value): Code | undefined {
  return value instanceof Code || overloadMethod('&{}', value) !== undefined ? derefCode(value) : undefined;
}

/** `goto &sub` where there is no sub's frame to replace. */
export function refuseTailCall(code: Code): never {
  if (!code.isDefined) substituteFor(code, 'goto');
  const frame = interpreter.depth > 0 ? frames[interpreter.depth - 1] : undefined;
  if (frame?.code !== undefined) die("Can't goto subroutine from a sort sub (or similar callback)");
  const kind = frame?.evalDetails?.kind;
  return die(`Can't goto subroutine ${kind === undefined ? 'outside a subroutine' : kind === 'require' ? 'from required file' : `from an eval-${kind === 'string' ? kind : 'block'}`}`);
}
