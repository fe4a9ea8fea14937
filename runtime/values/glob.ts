import { currentStash } from '../core/sites';
import type { Stash } from '../core/stash';
import { inheritanceChanged, methodChanged } from '../core/methods';
import { createArrayFor, createHashFor } from '../core/symbols';
import type { IoHandle } from '../io/handle';
import { noteSubName } from './aliasing';
import type { PerlArray } from './array';
import type { Code } from './code';
import { Referent, SpecialValue } from './counted';
import type { PerlHash } from './hash';
import { release, retain, temporary } from './lifetime';
import { Scalar } from './scalar';
import type { Str } from './types';
import { fromText } from './wide-string';

/** The variables of a glob. After `*a = *b`, both globs share one set. */
export class GlobSlots {
  sharers = 1;
  scalar = new Scalar();
  array: PerlArray | undefined = undefined;
  hash: PerlHash | undefined = undefined;
  code: Code | undefined = undefined;
  io: IoHandle | undefined = undefined;
  format: Code | undefined = undefined;

  /** `owner` is the glob that they were made for, whose name an alias prints as. */
  constructor(readonly owner: Glob) {}

  drop(): void {
    if (--this.sharers > 0) return;
    for (const held of [this.scalar, this.array, this.hash, this.code, this.io, this.format]) release(held);
  }
}

/** Bits of `Glob.imported`: which of its variables another package has assigned. */
export const IMPORTED = { '$': 1, '@': 2, '%': 4, '&': 8, '*': 15 } as const;

export class Glob extends Referent {
  declare kind: 'referent';
  declare slots: GlobSlots;
  declare home: Stash;
  declare name: string;
  declare imported: number;

  constructor(home: Stash, name: string, shared?: GlobSlots) {
    super();
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.slots = shared ?? new GlobSlots(this);
    this.home = home;
    this.name = name;
    this.imported = 0;
    if (shared !== undefined) shared.sharers++;
  }

  get referenceType(): string {
    return 'GLOB';
  }

  get fullName(): string {
    return `${this.home.name}::${this.name}`;
  }

  get scalar(): Scalar {
    return this.slots.scalar;
  }

  get array(): PerlArray {
    return this.slots.array ?? createArrayFor(this);
  }

  get hash(): PerlHash {
    return this.slots.hash ?? createHashFor(this);
  }

  get code(): Code | undefined {
    return this.slots.code;
  }

  get io(): IoHandle | undefined {
    return this.slots.io;
  }

  setCode(code: Code | undefined): void {
    const old = this.slots.code;
    this.slots.code = retain(code);
    if (code !== undefined && !code.traits.isNative) noteSubName(this.name);
    if (this.slots.sharers > 1) inheritanceChanged();
    methodChanged(this.name);
    release(old);
  }

  /** Records an assignment from another package, which exempts the variable from `strict vars`. */
  markImported(sigil: keyof typeof IMPORTED): void {
    if (currentStash() !== this.home) this.imported |= IMPORTED[sigil];
  }

  override releaseContents(): void {
    const { code, owner } = this.slots;
    // A sub that was only ever referred to can no longer be defined, or autoloaded, by this name.
    if (owner === this && code?.isDefined === false && code.home === this.home && code.name === this.name) {
      code.name = '__ANON__';
    }
    this.slots.drop();
  }
}

/** A glob held in a scalar, as after `$x = *STDOUT`. Its glob is a copy that shares the original's variables. */
export class GlobValue extends SpecialValue {
  constructor(readonly glob: Glob) {
    super();
  }

  asStr(): Str {
    return fromText(`*${this.glob.slots.owner.fullName}`);
  }

  override get holderType(): string {
    return 'GLOB';
  }

  override releaseContents(): void {
    release(this.glob);
  }
}

/** `*name` as a value. */
export function globValue(glob: Glob): GlobValue {
  return temporary(new GlobValue(new Glob(glob.home, glob.name, glob.slots)));
}
