// Read-only scalars and arrays, and restricted hashes.
import { die } from '../core/errors';
import { type ArrayMagic, PerlArray } from '../values/array';
import { isTrue, toStr, toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { type HashMagic, PerlHash } from '../values/hash';
import { release } from '../values/lifetime';
import { isReference, referentOf } from '../values/references';
import { dieReadOnly, HAS_POSITION, READ_ONLY, Scalar } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { bufferOf } from './strings/buffer';

/** An array that cannot change its size. Its elements are read-only or not, each by itself. */
class FixedArray implements ArrayMagic {
  constructor(readonly contents: PerlArray) {}

  size = (): number => this.contents.size();
  get = (index: number): Value => this.contents.get(index);
  has = (index: number): boolean => this.contents.has(index);
  set = (index: number, value: Value): void => (this.has(index) ? void this.contents.set(index, value) : dieReadOnly());
  free = (): void => release(this.contents);
  resize = dieReadOnly;
  delete = dieReadOnly;
  assign = dieReadOnly;
  push = dieReadOnly;
  pop = dieReadOnly;
  shift = dieReadOnly;
  unshift = dieReadOnly;
  splice = dieReadOnly;
}

/** A hash that allows only the keys that it has or has had. */
export class RestrictedHash implements HashMagic {
  /** The allowed keys that have no value now. */
  readonly placeholders = new Map<string, Str>();

  constructor(readonly contents: PerlHash) {}

  private allowed(key: Value): Value {
    if (this.contents.has(key) || this.placeholders.has(toText(key))) return key;
    return die(`Attempt to access disallowed key '${toText(key)}' in a restricted hash`);
  }

  private isLocked(key: Value): boolean {
    const slot = this.contents.peek(key);
    return this.contents.has(key) && slot instanceof Scalar && slot.magic === READ_ONLY;
  }

  get = (key: Value): Value => this.contents.get(this.allowed(key));
  has = (key: Value): boolean => this.contents.has(key);
  set = (key: Value, value: Value): void => void this.cell(key).set(value);
  size = (): number => this.contents.size();
  nextKey = (): Value => this.contents.nextKey();
  resetIterator = (): void => this.contents.resetIterator();
  free = (): void => release(this.contents);

  cell(key: Value): Scalar {
    const cell = this.contents.cell(this.allowed(key));
    this.placeholders.delete(toText(key));
    return cell;
  }

  delete(key: Value): Value {
    const text = toText(key);
    if (!this.contents.has(key) && !this.placeholders.has(text)) die(`Attempt to delete disallowed key '${text}' from a restricted hash`);
    if (this.isLocked(key)) die(`Attempt to delete readonly key '${text}' from a restricted hash`);
    this.placeholders.set(text, toStr(key));
    return this.contents.delete(key);
  }

  clear(): void {
    const keys = this.contents.keys();
    const locked = keys.find((key) => this.isLocked(key));
    if (locked !== undefined) die(`Attempt to delete readonly key '${toText(locked)}' from a restricted hash`);
    for (const key of keys) this.delete(key);
  }
}

/** The placeholders of hashes that are no longer restricted, which come back if they are restricted again. */
const dormantPlaceholders = new WeakMap<PerlHash, Map<string, Str>>();

export function restrictionOf(hash: PerlHash): RestrictedHash | undefined {
  return hash.magic instanceof RestrictedHash ? hash.magic : undefined;
}

export function placeholdersOf(hash: PerlHash): Map<string, Str> | undefined {
  return restrictionOf(hash)?.placeholders ?? dormantPlaceholders.get(hash);
}

function setRestricted(hash: PerlHash, wanted: boolean): void {
  const restriction = restrictionOf(hash);
  if (wanted && hash.magic === undefined) {
    const added = new RestrictedHash(hash.detachContents());
    for (const [text, key] of dormantPlaceholders.get(hash) ?? []) if (!added.has(key)) added.placeholders.set(text, key);
    hash.magic = added;
  } else if (!wanted && restriction !== undefined) {
    hash.magic = undefined;
    hash.adoptContents(restriction.contents);
    dormantPlaceholders.set(hash, restriction.placeholders);
  }
}

function setFixed(array: PerlArray, wanted: boolean): void {
  const { magic } = array;
  if (wanted && magic === undefined) {
    array.magic = new FixedArray(new PerlArray(array.items.slice(array.head)));
    [array.items, array.head] = [[], 0];
  } else if (!wanted && magic instanceof FixedArray) [array.magic, array.items] = [undefined, magic.contents.items];
}

export function isReadOnly(referent: Referent): boolean {
  if (referent instanceof Scalar) return referent.magic === READ_ONLY;
  return referent instanceof PerlHash
    ? referent.magic instanceof RestrictedHash
    : referent instanceof PerlArray && referent.magic instanceof FixedArray;
}

export function setReadOnly(referent: Referent, wanted: boolean): void {
  if (referent instanceof PerlHash) setRestricted(referent, wanted);
  else if (referent instanceof PerlArray) setFixed(referent, wanted);
  else if (referent instanceof Scalar) {
    if (bufferOf(referent) !== undefined) referent.set(referent.get());
    if (referent.magic === undefined || referent.magic === HAS_POSITION || referent.magic === READ_ONLY) {
      referent.magic = wanted ? READ_ONLY : undefined;
    }
  }
}

/** `Internals::SvREADONLY`. */
export function accessReadOnly([reference, ...wanted]: Value[]): boolean {
  if (!isReference(reference)) die('Usage: Internals::SvREADONLY(SCALAR[, ON])');
  if (wanted.length > 0) setReadOnly(referentOf(reference), isTrue(wanted[0]));
  return isReadOnly(referentOf(reference));
}

/** `Internals::hv_clear_placeholders`. */
export function clearPlaceholders(hash: Value): Value[] {
  if (!(hash instanceof PerlHash)) die('Usage: Internals::hv_clear_placeholders(hv)');
  placeholdersOf(hash)?.clear();
  return [];
}

/** `Internals::SvREFCNT`. */
export function referenceCount(reference: Value): number {
  if (!isReference(reference)) die('Usage: Internals::SvREFCNT(SCALAR[, REFCOUNT])');
  const referent = referentOf(reference);
  // A reference to a scalar is an object that holds a count of its own.
  return referent instanceof Scalar ? referent.count - 1 : referent.count;
}
