// How modules written in TypeScript define their subs and variables.
import { PerlArray } from '../values/array';
import { Code, type SubBody, type SubTraits } from '../values/code';
import { release, retain } from '../values/lifetime';
import { dieReadOnly, read, readAll, type ScalarMagic } from '../values/scalar';
import { type Context, LIST, type Result, type Slot, type Value } from '../values/types';
import { globNamed, stashNamed } from './symbols';

export interface NativeOptions {
  prototype?: string;
  /** Set it if the sub writes to its arguments, or needs their cells for any other reason. */
  takesAliases?: boolean;
  aliasesForBlock?: boolean;
  isLvalue?: boolean;
}

function install(fullName: string, body: SubBody, traits: SubTraits, prototype: string | undefined): Code {
  const glob = globNamed(fullName);
  const code = new Code(body, traits, glob.home, glob.name);
  code.prototype = prototype;
  glob.setCode(code);
  release(code);
  return code;
}

/** Defines a sub with the raw calling convention: it must `read` its arguments and heed its context. */
export function defineSub(fullName: string, body: SubBody, options: NativeOptions = {}): Code {
  const traits = { takesAliases: options.takesAliases ?? false, aliasesForBlock: options.aliasesForBlock, isLvalue: options.isLvalue, isNative: true };
  return install(fullName, body, traits, options.prototype);
}

/** Defines a sub of a few plain values. If it returns a list, scalar context gets the last item. */
export function defineFunction(fullName: string, implementation: (...values: Value[]) => Result, prototype?: string): Code {
  const body = (args: Slot[], context: Context): Result => {
    const result = args.length === 1 ? implementation(read(args[0])) : implementation(...readAll(args));
    return Array.isArray(result) ? listOrLast(result, context) : result;
  };
  return defineSub(fullName, body, { prototype });
}

const CONSTANT_TRAITS: SubTraits = { takesAliases: false, isNative: true, isConstant: true };

/** A sub that always gives `value`, or the elements of `list`. The caller owns its count. */
export function constantCode(value: Value, list?: PerlArray): Code {
  const body: SubBody = list === undefined ? () => value : (_args, context) => (context === LIST ? list.values() : list.size());
  const code = new Code(body, CONSTANT_TRAITS, undefined, '__ANON__');
  code.prototype = '';
  // Held as a capture, so that freeing the sub lets go of it.
  if (list !== undefined || typeof value === 'object') code.captures = [list === undefined ? new PerlArray([retain(value)]) : retain(list)];
  return code;
}

export function defineConstant(packageName: string, name: string, value: Value): void {
  const glob = stashNamed(packageName).glob(name);
  const code = constantCode(value);
  code.home = glob.home;
  code.name = glob.name;
  glob.setCode(code);
  release(code);
}

/** Makes a package scalar compute its value. Without `set` it is read-only. */
export function defineMagicScalar(fullName: string, get: () => Value, set?: (value: Value) => void): void {
  const magic: ScalarMagic = { get, set: set === undefined ? dieReadOnly : (_cell, value) => set(value), survivesLocal: true };
  globNamed(fullName).scalar.magic = magic;
}

export function listOrLast(values: Value[], context: Context): Result {
  return context === LIST ? values : values[values.length - 1];
}

export function listOrCount(values: Value[], context: Context): Result {
  return context === LIST ? values : values.length;
}

/** What a bare `return` gives. */
export function nothing(context: Context): Result {
  return (context & LIST) !== 0 ? [] : undefined;
}
