import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { isStr, toText } from '../values/convert';
import { Counted } from '../values/counted';
import { Glob, GlobValue } from '../values/glob';
import { PerlHash } from '../values/hash';
import { IoHandle } from '../io/handle';
import { newHandleGlob } from '../io/index';
import { release, retain, temporary } from '../values/lifetime';
import { isReference } from '../values/references';
import { magicScalar, MISSING, READ_ONLY, type Scalar, ScalarRef, temporaryScalar } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { callee, declaredCode } from './calls';
import { die } from './errors';
import { FixedGlobMagic } from './glob-assignment';
import { HINT } from './hints';
import { NOT_OVERLOADED, overloading, overloadOnly } from './overload';
import { hintIsOn } from './sites';
import { findGlob, globNamed, isAlwaysInMain, stashNamed } from './symbols';
import { warnUninitialized } from './warnings';

/** Applies dereference overloading until it gives something that has none. */
function throughOverloads(value: Value, operator: string): Value {
  for (let current = value; overloading.anyDereference; ) {
    const result = overloadOnly(operator, current);
    if (result === NOT_OVERLOADED || result === current) return current;
    if (!isReference(result) && !(result instanceof GlobValue)) die('Overloaded dereference did not return a reference');
    current = result;
  }
  return value;
}

/** The glob that a value is or refers to, without looking up names. */
export function globIn(value: Value): Glob | undefined {
  const held = value instanceof ScalarRef ? value.target.get() : value;
  return held instanceof GlobValue ? held.glob : value instanceof Glob ? value : undefined;
}

/** The glob behind a value that is not the right kind of reference. `kind` reads as "an ARRAY". */
function symbolicGlob(value: Value, kind: string): Glob {
  if (value instanceof GlobValue) return value.glob;
  if (isReference(value)) die(`Not ${kind} reference`);
  if (value === undefined) die(`Can't use an undefined value as ${kind} reference`);
  const name = toText(value);
  if (hintIsOn(HINT.strictRefs)) die(`Can't use string ("${name.slice(0, 32)}"${name.length > 32 ? '...' : ''}) as ${kind} ref while "strict refs" in use`);
  return globNamed(symbolicName(name));
}

/** A glob that was turned into a string keeps its star, and a caret name may be spelled out. */
function symbolicName(name: string): string {
  return name.startsWith('*') && /^\*[\w:]/.test(name) ? name.slice(1) : name;
}

/** Whether undef may be read as an empty container, which it may not under `strict refs`. */
function readsAsEmpty(value: Value, operation: string): boolean {
  if (value !== undefined || hintIsOn(HINT.strictRefs)) return false;
  warnUninitialized(operation);
  return true;
}

/** These take a cell only from an lvalue sub, and vivify it. */
export function derefArray(value: Slot): PerlArray {
  return typeof value === 'object' && value.kind === 'array' && (value.stash === undefined || !overloading.ofArrays) ? value : findArray(value);
}

function findArray(value: Slot): PerlArray {
  const target = throughOverloads(vivifyResult(value, emptyArray), '@{}');
  if (target instanceof PerlArray) return target;
  if (readsAsEmpty(target, 'array dereference')) return temporary(new PerlArray());
  return (target instanceof Glob ? target : symbolicGlob(target, 'an ARRAY')).array;
}

export function derefHash(value: Slot): PerlHash {
  return typeof value === 'object' && value.kind === 'hash' && !overloading.ofHashes ? value : findHash(value);
}

function findHash(value: Slot): PerlHash {
  const target = throughOverloads(vivifyResult(value, emptyHash), '%{}');
  if (target instanceof PerlHash) return target;
  if (readsAsEmpty(target, 'hash dereference')) return temporary(new PerlHash());
  return (target instanceof Glob && target.stash === undefined ? target : symbolicGlob(target, 'a HASH')).hash;
}

export function derefScalar(value: Slot): Scalar {
  return typeof value === 'object' && value.kind === 'scalarRef' && (value.target.stash === undefined || !overloading.anyDereference) ? value.target : findScalar(value);
}

function findScalar(value: Slot): Scalar {
  const target = throughOverloads(vivifyResult(value, emptyScalarRef), '${}');
  if (target instanceof ScalarRef) return target.target;
  if (target instanceof Glob) return globCell(target);
  return readsAsEmpty(target, 'scalar dereference') ? MISSING : symbolicGlob(target, 'a SCALAR').scalar;
}

/** A glob as an lvalue: assigning to the cell assigns to the glob. */
export function globCell(glob: Glob): Scalar {
  return magicScalar(new FixedGlobMagic(glob));
}

export function derefGlob(value: Value): Glob {
  const target = throughOverloads(value, '*{}');
  if (target instanceof IoHandle) {
    const holder = temporary(new Glob(stashNamed('main'), '$__ANONIO__'));
    holder.slots.io = retain(target);
    return holder;
  }
  return globIn(target) ?? (isReference(target) ? die('Not a GLOB reference') : symbolicGlob(target, 'a symbol'));
}

/** The sub that `$value->()` calls. */
export function derefCode(value: Value): Code {
  return typeof value === 'object' && value.kind === 'code' && value.stash === undefined ? value : findCallee(value);
}

function findCallee(value: Value): Code {
  const target = throughOverloads(value, '&{}');
  if (target instanceof Code) return target;
  const glob = globIn(target);
  if (glob === undefined && isReference(target)) die('Not a CODE reference');
  return callee(glob ?? symbolicGlob(target, 'a subroutine'));
}

/** `\&$value` and `goto &$value`, which take a name even under `strict refs`. */
export function derefCodeOrName(value: Value): Code {
  const target = throughOverloads(value, '&{}');
  if (target instanceof Code) return target;
  const glob = globIn(target);
  if (glob === undefined && isReference(target)) die('Not a subroutine reference');
  return declaredCode(glob ?? globNamed(symbolicName(toText(target, 'subroutine dereference'))));
}

/** The sub that a reference, glob or name stands for, if there is one. It creates nothing. */
export function findCode(value: Value): Code | undefined {
  const target = throughOverloads(value, '&{}');
  if (target instanceof Code) return target;
  return (globIn(target) ?? (isReference(target) ? undefined : findGlob(symbolicName(toText(target)))))?.code;
}

// What an undefined scalar becomes when it is used as a reference. The caller owns the count.
export const emptyArray = (): PerlArray => new PerlArray();
export const emptyHash = (): PerlHash => new PerlHash();
export const emptyScalarRef = (): ScalarRef => new ScalarRef(temporaryScalar());

/** A cell's value, after storing `create()` in it if it is undefined. */
export function vivify(cell: Scalar, create: () => Value): Value {
  const value = cell.get();
  if (value !== undefined) return value;
  release(cell.set(create()));
  return cell.get();
}

function vivifyResult(slot: Slot, create: () => Value): Value {
  if (typeof slot !== 'object' || slot.kind !== 'cell') return slot;
  return slot.magic === READ_ONLY ? slot.value : vivify(slot, create);
}

/** Dereferences a variable, whose cell, if it has one and is undefined, first gets a new array. */
export function arrayIn(slot: Slot): PerlArray {
  return (slot as Counted | undefined)?.kind === 'array' && !overloading.ofArrays ? (slot as PerlArray) : arrayThrough(slot);
}

function arrayThrough(slot: Slot): PerlArray {
  return derefArray(vivifySlot(slot, emptyArray));
}

export function hashIn(slot: Slot): PerlHash {
  return (slot as Counted | undefined)?.kind === 'hash' && !overloading.ofHashes ? (slot as PerlHash) : hashThrough(slot);
}

function hashThrough(slot: Slot): PerlHash {
  return derefHash(vivifySlot(slot, emptyHash));
}

export function scalarIn(slot: Slot): Scalar {
  return derefScalar(vivifySlot(slot, emptyScalarRef));
}

function vivifySlot(slot: Slot, create: () => Value): Value {
  return typeof slot === 'object' && slot.kind === 'cell' ? (slot.value !== undefined && slot.magic === undefined ? slot.value : vivify(slot, create)) : (slot ?? temporary(create()));
}

/** The handle in a variable that `open` and the like will fill. */
export function handleIn(cell: Scalar, name: string): Value {
  return vivify(cell, () => retain(newHandleGlob(name)));
}

/** The same for what a sub gave, which is a cell if it is an lvalue sub. */
export function handleInResult(slot: Slot): Value {
  return vivifyResult(slot, () => retain(newHandleGlob('_GEN_')));
}

/** The glob of `local $$name`, which must be symbolic. */
export function globToLocalize(value: Value): Glob {
  return globIn(value) ?? (isReference(value) ? die("Can't localize through a reference") : symbolicGlob(value, 'a SCALAR'));
}

/** `defined $$name` and `defined *$name`, which create no glob. */
export function isDefinedThrough(value: Value, sigil: '$' | '*'): boolean {
  if (typeof value === 'object' && !isStr(value)) return sigil === '*' || derefScalar(value).get() !== undefined;
  if (hintIsOn(HINT.strictRefs) && sigil === '$') symbolicGlob(value, 'a SCALAR');
  const name = symbolicName(toText(value));
  const glob = isAlwaysInMain(name) && value !== undefined ? globNamed(name) : findGlob(name);
  return glob !== undefined && (sigil === '*' || glob.scalar.get() !== undefined);
}
