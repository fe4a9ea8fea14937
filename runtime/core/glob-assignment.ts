import { IoHandle } from '../io/handle';
import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { toText } from '../values/convert';
import { Referent } from '../values/counted';
import { Glob, GlobSlots, globValue, GlobValue } from '../values/glob';
import { PerlHash } from '../values/hash';
import { release, retain } from '../values/lifetime';
import { isReference } from '../values/references';
import { referToScalar, type Scalar, type ScalarMagic, ScalarRef } from '../values/scalar';
import type { Reference, Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { callScalar, declaredCode } from './calls';
import { globIn } from './dereference';
import { die } from './errors';
import { watchInheritance } from './inheritance';
import { globSlotsChanged } from './local';
import { constantCode } from './native';
import type { Stash } from './stash';
import { globNamed, packagesChanged } from './symbols';
import { warnByDefault, warnIf } from './warnings';

export function warnOfRedefinition(name: string, old: Code, replacement: Code): void {
  if (old.traits.isConstant) {
    const isSame = replacement.traits.isConstant && toText(callScalar(old, [])) === toText(callScalar(replacement, []));
    // Importing the same constant twice is harmless, but declaring it twice is a slip.
    if (!isSame || !name.includes('::')) (isSame ? warnIf : warnByDefault)('redefine', `Constant subroutine ${name} redefined`);
  } else if (old.isDefined) warnIf('redefine', `Subroutine ${name} redefined`);
}

/** The warning due when `old` gives way to a sub with this prototype. */
export function warnOfPrototypeMismatch(name: string, old: Code, prototype: string | undefined): void {
  const squeeze = (text: string | undefined): string | undefined => text?.replace(/\s/g, '');
  if (squeeze(old.prototype) !== squeeze(prototype) && (old.isDefined || old.prototype !== undefined)) {
    const before = old.prototype === undefined ? ': none' : ` (${old.prototype})`;
    const fullName = name.includes('::') ? name : old.fullName;
    warnByDefault('prototype', `Prototype mismatch: sub ${fullName}${before} vs ${prototype === undefined ? 'none' : `(${prototype})`}`);
  }
}

/** `my sub name (PROTOTYPE);` */
export function declarePrototype(code: Code, prototype: Value): undefined {
  if (!code.isDefined) code.prototype = toText(prototype);
}

/** The warnings due when a sub is assigned over another. */
export function warnOfReplacement(name: string, old: Code, replacement: Code): void {
  warnOfRedefinition(name, old, replacement);
  warnOfPrototypeMismatch(name, old, replacement.prototype);
}

function replaceSlot<Name extends 'scalar' | 'array' | 'hash' | 'io' | 'format'>(glob: Glob, name: Name, held: GlobSlots[Name]): void {
  const old = glob.slots[name];
  glob.slots[name] = retain(held);
  release(old);
}

function assignCode(glob: Glob, code: Code): void {
  if (code.traits.isFormat) return replaceSlot(glob, 'format', code);
  const old = glob.code;
  if (old !== undefined && old !== code) warnOfReplacement(glob.fullName, old, code);
  glob.setCode(code);
  glob.home.generation++;
  glob.markImported('&');
}

function assignReference(glob: Glob, reference: Exclude<Reference, Glob>): void {
  if (reference.kind === 'code') assignCode(glob, reference);
  else if (reference instanceof ScalarRef) {
    replaceSlot(glob, 'scalar', reference.target);
    glob.markImported('$');
  } else if (reference instanceof PerlArray) {
    replaceSlot(glob, 'array', reference);
    glob.markImported('@');
    if (glob.name === 'ISA') watchInheritance(reference, glob.home);
  } else if (reference instanceof PerlHash) {
    replaceSlot(glob, 'hash', reference);
    glob.markImported('%');
    if (glob.name.endsWith('::')) packagesChanged();
  } else if (reference instanceof IoHandle) replaceSlot(glob, 'io', reference);
  else die(`Can't assign an ${(reference as Referent).referenceType} reference to a typeglob`);
}

function shareSlots(glob: Glob, slots: GlobSlots): void {
  const old = glob.slots;
  slots.sharers++;
  glob.slots = slots;
  globSlotsChanged(glob, old);
  old.drop();
}

/** `*glob = $value`. */
export function assignGlob(glob: Glob, value: Value): void {
  if (value === undefined) return warnIf('misc', 'Undefined value assigned to typeglob');
  const source = globIn(value) ?? (isReference(value) ? undefined : globNamed(toText(value).replace(/^\*(?=.)/, '')));
  if (source === undefined) return assignReference(glob, value as Exclude<Reference, Glob>);
  // An alias of a package that has nothing in it yet must still mean that package.
  if (glob.name.endsWith('::') && source.name.endsWith('::')) void source.hash;
  shareSlots(glob, source.slots);
  if (glob.name === 'ISA' && source.name !== 'ISA') watchInheritance(glob.array, glob.home);
  glob.markImported('*');
}

export function undefineGlob(glob: Glob): void {
  const fresh = new GlobSlots(glob);
  fresh.sharers = 0;
  shareSlots(glob, fresh);
}

/** `$stash{name} = $value`. In a new entry, a reference to data makes a constant and a string declares a sub. */
export function assignToStashEntry(stash: Stash, name: string, value: Value): void {
  const isNew = !stash.symbols.has(name);
  const glob = stash.glob(name);
  if (value === undefined) return undefineGlob(glob);
  if (!isNew || value instanceof GlobValue || value instanceof Code) return assignGlob(glob, value);
  if (value instanceof ScalarRef || value instanceof PerlArray || value instanceof Glob) {
    const code = value instanceof PerlArray ? constantCode(undefined, value) : constantCode(value instanceof Glob ? globValue(value) : value.target.get());
    code.home = stash;
    code.name = name;
    glob.setCode(code);
    release(code);
  } else if (isReference(value)) assignGlob(glob, value);
  else declaredCode(glob).prototype = value === -1 ? undefined : toText(value);
}

/** The cell of a stash's entry. */
export class GlobCellMagic implements ScalarMagic {
  constructor(
    private readonly stash: Stash,
    private readonly name: string,
  ) {}

  /** A reference to the cell is a reference to this. */
  get glob(): Glob {
    return this.stash.glob(this.name);
  }

  get(): Value {
    return this.stash.get(this.name);
  }

  set(_cell: Scalar, value: Value): void {
    this.stash.set(this.name, value);
  }
}

/** The cell that a glob is when it is used as a scalar. */
export class FixedGlobMagic implements ScalarMagic {
  constructor(readonly glob: Glob) {
    retain(glob);
  }

  get(): Value {
    return globValue(this.glob);
  }

  set(_cell: Scalar, value: Value): void {
    assignGlob(this.glob, value);
  }

  free(): void {
    release(this.glob);
  }
}

/** `*glob{THING}`. */
export function globPart(glob: Glob, part: Value): Value {
  switch (toText(part, 'glob elem')) {
    case 'SCALAR': return referToScalar(glob.scalar);
    case 'ARRAY': return glob.slots.array;
    case 'HASH': return glob.slots.hash;
    case 'CODE': return glob.code;
    case 'IO':
    case 'FILEHANDLE': return glob.io;
    case 'FORMAT': return glob.slots.format;
    case 'GLOB': return glob;
    case 'NAME': return fromText(glob.name);
    case 'PACKAGE': return fromText(glob.home.name);
    default: return undefined;
  }
}
