// The base classes. This file imports no values, so any file can extend them despite import cycles.
import type { Stash } from '../core/stash';
import type { Numeric, Str } from './types';
import type { WeakMagic } from './weak';

/** Every object that is a value. It is born with one count, which its creator owns. */
export abstract class Counted {
  declare count: number;
  /** Tells the commonest classes apart. It is on the prototype, and testing it is several times quicker than `instanceof`. */
  declare kind: 'cell' | 'array' | 'hash' | 'code' | 'scalarRef' | 'wide' | 'special' | 'referent';
  // Only referents have these. For anything else they are read from the prototype, as undefined.
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;

  static {
    Object.assign(this.prototype, { kind: 'referent', stash: undefined, details: undefined });
  }

  /** Gives up the counts that this object holds on others. */
  releaseContents(): void {}
}

/** Stands in for `extends` in the classes that are made most often: V8 does not inline a `super()` within a `try`, where all compiled code is. */
export function adopt(child: { prototype: Counted }, parent: { prototype: Counted }, kind: Counted['kind']): void {
  Object.setPrototypeOf(child.prototype, parent.prototype);
  child.prototype.kind = kind;
}

/** What few referents need, kept out of line so that the rest stay small. */
export class ReferentDetails {
  /** What its address is made from; 0 until that is asked for. */
  serial = 0;
  /** The address as text, which hashes of objects ask for again and again. */
  addressText: string | undefined = undefined;
  /** The cells that refer to the referent weakly. */
  weakHolders: WeakMagic[] | undefined = undefined;
  /** Called when the referent is freed, after DESTROY. */
  onFree: (() => void)[] | undefined = undefined;
  /** A scalar's `pos`, as an offset in UTF-16 units of its text. */
  position: number | undefined = undefined;
  /** Whether the match that set `position` was empty. */
  positionAfterEmptyMatch = false;
  /** Its place among the objects that await global destruction, or -1. */
  destructibleIndex = -1;
}

/** Something that can be referred to and blessed. */
export abstract class Referent extends Counted {
  /** What `Scalar::Util::reftype` says. */
  abstract get referenceType(): string;
}

/** A value that is neither a plain number or string nor a reference: a dualvar, v-string, glob or regex. */
export abstract class SpecialValue extends Counted {
  declare kind: 'special';

  static {
    this.prototype.kind = 'special';
  }

  constructor() {
    super();
    this.count = 1;
  }

  abstract asStr(): Str;

  /** The number, where it is not simply read from the string. */
  asNumeric(): Numeric | undefined {
    return undefined;
  }

  /** The type of a reference to a scalar that holds this value. */
  get holderType(): string {
    return 'SCALAR';
  }
}
