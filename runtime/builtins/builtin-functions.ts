// The package `builtin`.
import { compiling } from '../core/compiling';
import { die } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { defineConstant, defineSub, nothing } from '../core/native';
import { requireModule } from '../core/require';
import { stashNamed } from '../core/symbols';
import { warnByDefault, warnIf } from '../core/warnings';
import { Code, type SubBody } from '../values/code';
import { isNumeric, isStr, toNumber, toStr, toText } from '../values/convert';
import { addressOf, blessedStash, isReference, referentOf } from '../values/references';
import { cellOf, read, readAll, Scalar } from '../values/scalar';
import { DualValue, VersionString } from '../values/special';
import { type Context, LIST, type Result, type Slot, type Value, VOID } from '../values/types';
import { isWeak, unweaken, weaken } from '../values/weak';
import { fromText, textOf, withFlagOf } from '../values/wide-string';

const BUNDLE_5_40 =
  'true false weaken unweaken is_weak blessed refaddr reftype ceil floor is_tainted stringify trim created_as_string created_as_number indexed';
const FIRST_BUNDLE = 39;
const LAST_BUNDLE = 42;

export function blessedName(value: Value): Value {
  const stash = blessedStash(value);
  return stash && fromText(stash.name);
}

export const referenceType = (value: Value): Value => (isReference(value) ? referentOf(value).referenceType : undefined);
export const referenceAddress = (value: Value): Value => (isReference(value) ? addressOf(referentOf(value)) : undefined);
export const isWeakSlot = (slot: Slot): boolean => slot instanceof Scalar && isWeak(slot);

function trim(value: Value): Value {
  const str = toStr(value, 'trim');
  const text = textOf(str);
  const isSpace = (offset: number): boolean => (text.charCodeAt(offset) - 33) >>> 0 > 93 && /[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/.test(text[offset]);
  let [start, end] = [0, text.length];
  while (start < end && isSpace(start)) start++;
  while (start < end && isSpace(end - 1)) end--;
  return withFlagOf(str, text.slice(start, end));
}

function indexed(args: Slot[], context: Context): Result {
  if (context === LIST) return readAll(args).flatMap((value, index) => [index, value]);
  if (context === VOID) warnIf('void', 'Useless use of builtin::indexed in void context');
  else warnIf('scalar', 'Useless use of builtin::indexed in scalar context; use 2 * scalar(@_) instead');
  return 2 * args.length;
}

function loadModule(name: Value): Value {
  if (name === undefined) die('Usage: builtin::load_module(defined string)');
  requireModule(toText(name));
  return name;
}

function importFunction(name: string): void {
  const code = name === 'import' ? undefined : stashNamed('builtin').symbols.get(name)?.code;
  compiling.addedLexicalSubs.push([name, code ?? die(`'${name}' is not recognised as a builtin function`)]);
}

/** What `use v5.MINOR` imports. */
export function importBuiltinBundle(minor: number): void {
  if (minor >= FIRST_BUNDLE) BUNDLE_5_40.split(' ').forEach(importFunction);
}

function importNames(args: Slot[], context: Context): Result {
  if (!compiling.isActive) die('builtin::import can only be called at compile time');
  for (const name of readAll(args, 1).map((value) => toText(value))) {
    const minor =
      name[0] === ':' ? Number(/^:5\.(\d+)(?:\.\d+)?$/.exec(name)?.[1] ?? die(`Invalid version bundle "${name.slice(1)}"`)) : undefined;
    if (minor === undefined) importFunction(name);
    else if (minor > LAST_BUNDLE) die(`Builtin version bundle "${name.slice(1)}" is not supported by Perl 5.42.0 (maximum supported bundle is "5.42")`);
    else importBuiltinBundle(minor);
  }
  return nothing(context);
}

function exportLexically(args: Slot[], context: Context): Result {
  if (!compiling.isActive) die('export_lexically can only be called at compile time');
  if (args.length % 2 === 1) die('Odd number of elements in export_lexically');
  for (let index = 0; index < args.length; index += 2) {
    const [name, target] = [toText(read(args[index])), read(args[index + 1])];
    if (!isReference(target)) die('Second argument to export_lexically() must be a reference');
    if (/^[$@%]/.test(name)) die('perl2js does not support exporting variables lexically');
    if (!(target instanceof Code)) die('Lexical export requires a CODE reference');
    compiling.addedLexicalSubs.push([name.replace(/^&/, ''), target]);
  }
  return nothing(context);
}

const warnedSites = new Set<string>();

/** Perl warns once for each call that it compiles. */
function experimental(name: string, body: SubBody): SubBody {
  return function (args, context) {
    const place = `${name} ${interpreter.site}`;
    if (!warnedSites.has(place)) {
      warnedSites.add(place);
      warnByDefault('experimental::builtin', `Built-in function 'builtin::${name}' is experimental`);
    }
    return body.call(this, args, context);
  };
}

function ofOne(name: string, implementation: (value: Value) => Value): SubBody {
  return (args) => (args.length === 1 ? implementation(read(args[0])) : die(`Usage: builtin::${name}(arg)`));
}

export function defineBuiltinFunctions(): void {
  defineConstant('builtin', 'true', true);
  defineConstant('builtin', 'false', false);
  const unary: Record<string, (value: Value) => Value> = {
    blessed: blessedName,
    reftype: referenceType,
    refaddr: referenceAddress,
    ceil: (value) => Math.ceil(toNumber(value, 'ceil')),
    floor: (value) => Math.floor(toNumber(value, 'floor')),
    trim,
    stringify: (value) => toStr(value, 'string'),
    created_as_string: (value) => isStr(value) || value instanceof VersionString || value instanceof DualValue,
    created_as_number: isNumeric,
    // There is no taint mode.
    is_tainted: () => false,
  };
  for (const name in unary) defineSub(`builtin::${name}`, ofOne(name, unary[name]), { prototype: '$' });
  const onCell = { prototype: '$', takesAliases: true };
  defineSub('builtin::weaken', (args, context) => (weaken(cellOf(args[0])), nothing(context)), onCell);
  defineSub('builtin::unweaken', (args, context) => (unweaken(cellOf(args[0])), nothing(context)), onCell);
  defineSub('builtin::is_weak', (args) => isWeakSlot(args[0]), onCell);
  defineSub('builtin::indexed', indexed, { prototype: '@' });
  defineSub('builtin::is_bool', experimental('is_bool', ofOne('is_bool', (value) => typeof value === 'boolean')), { prototype: '$' });
  defineSub('builtin::load_module', experimental('load_module', ofOne('load_module', loadModule)), { prototype: '$' });
  defineSub('builtin::inf', experimental('inf', () => Infinity), { prototype: '' });
  defineSub('builtin::nan', experimental('nan', () => NaN), { prototype: '' });
  defineSub('builtin::export_lexically', experimental('export_lexically', exportLexically));
  defineSub('builtin::import', importNames);
}
