import { blessInto } from '../../core/destructors';
import { findCode } from '../../core/dereference';
import { die } from '../../core/errors';
import { FixedGlobMagic, GlobCellMagic } from '../../core/glob-assignment';
import { inheritsFrom } from '../../core/inheritance';
import { findMethod } from '../../core/methods';
import { overloadsOf } from '../../core/overload';
import { callScalar } from '../../core/calls';
import { currentStash } from '../../core/sites';
import type { Stash } from '../../core/stash';
import { stashNamed } from '../../core/symbols';
import { warnIf } from '../../core/warnings';
import { loadChunk } from '../../core/chunks';
import { isTrue, toText } from '../../values/convert';
import { realCell } from '../../values/elements';
import { Instance } from '../../values/instance';
import { blessedStash, isReference, referentOf } from '../../values/references';
import { cellOf, dieReadOnly, READ_ONLY, readOnlyScalar, referToScalar, type Scalar } from '../../values/scalar';
import type { Reference, Slot, Str, Value } from '../../values/types';
import { fromText } from '../../values/wide-string';

/** `\` applied to a scalar, or to an item of a list. */
export function referTo(slot: Slot): Reference {
  const cell = cellOf(slot);
  if (cell.magic === undefined) return referToScalar(cell);
  return cell.magic instanceof FixedGlobMagic || cell.magic instanceof GlobCellMagic ? cell.magic.glob : referToScalar(realCell(cell));
}

const truthCells: Scalar[] = [];

/** The result of `!` as an alias. True and false are each one read-only scalar. */
export function truthCell(value: Value): Scalar {
  return typeof value === 'boolean' ? (truthCells[Number(value)] ??= readOnlyScalar(value)) : cellOf(value);
}

export function referToEach(slots: Slot[]): Value[] {
  return slots.map(referTo);
}

export function ref(value: Value): Str {
  if (typeof value !== 'object' || !isReference(value)) return '';
  const referent = referentOf(value);
  return referent.stash === undefined ? referent.referenceType : referent.stash.perlName;
}

export function refIsTrue(value: Value): boolean {
  return isReference(value) && blessedStash(value)?.name !== '0';
}

function classToBlessInto(className: Value): Stash {
  if (isReference(className) && overloadsOf(className) === undefined) die('Attempt to bless into a reference');
  const name = toText(className, 'bless');
  if (name === '') warnIf('misc', "Explicit blessing to '' (assuming package main)");
  return stashNamed(name || 'main');
}

export function bless(reference: Value, ...className: Value[]): Value {
  const stash = className.length > 0 ? classToBlessInto(className[0]) : currentStash();
  if (!isReference(reference)) die("Can't bless non-reference value");
  const referent = referentOf(reference);
  if (stash.classDefinition !== undefined) die('Attempt to bless into a class');
  if (referent.kind === 'referent' && referent instanceof Instance) die("Can't bless an object reference");
  if (reference.kind === 'scalarRef' && reference.target.magic === READ_ONLY) dieReadOnly();
  blessInto(referent, stash);
  return reference;
}

export function isInstanceOf(value: Value, className: Value): boolean {
  const stash = blessedStash(value);
  if (stash === undefined) return false;
  const override = findMethod(stash, 'isa');
  return override === undefined || override.traits.isNative ? inheritsFrom(stash, toText(className)) : isTrue(callScalar(override, [value, className]));
}

export function prototypeOf(value: Value): Value {
  const name = isReference(value) ? '' : toText(value, 'subroutine prototype');
  const isCore = name.startsWith('CORE::') && !name.startsWith('CORE::GLOBAL::');
  const prototype = isCore ? loadChunk<typeof import('./core-subs')>('builtins/language/core-subs').corePrototype(name.slice(6)) : findCode(value)?.prototype;
  return prototype === undefined ? undefined : fromText(prototype);
}
