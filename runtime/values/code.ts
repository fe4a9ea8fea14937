import type { Stash } from '../core/stash';
import type { PureSub } from '../parallel/kernel';
import { type AliasUse, CHANGES, READS_AT_ONCE } from './aliasing';
import type { PerlArray } from './array';
import { adopt, Referent, type ReferentDetails } from './counted';
import type { PerlHash } from './hash';
import { releaseAll } from './lifetime';
import type { Scalar } from './scalar';
import { type Context, LVALUE, type Result, type Slot } from './types';

/** The calling convention. `args` is borrowed: the callee neither changes the array nor owns counts on its items. */
export type SubBody = (this: Code, args: Slot[], context: Context) => Result;

/** Stands in for a body until that is needed. */
export type LazyBody = SubBody & { load(): SubBody };

/** The storage of a Perl variable. */
export type Container = Scalar | PerlArray | PerlHash | Code;

/** Where a sub is in its source, and the pragmas around it. Every sub has one, so it is kept short. */
export type SubSpan = readonly [
  start: number, brace: number, end: number, isUtf8: boolean, hintBits: number,
  /** One bit for each of `FEATURES`. */
  features: number,
  /** `${^WARNING_BITS}`, or its byte if all are the same, or -1 if it is undefined. */
  warnings: string | number,
  /** The offsets of the here-documents that its first line started before it, and of those that follow its last. */
  rare?: { readonly foreign?: readonly number[]; readonly trailing?: readonly number[]; readonly patternFlags?: string },
];

/** What all closures of one `sub` share. */
export interface SubTraits {
  /** Whether the sub may modify its arguments or keep aliases of them, so that callers must pass cells. */
  readonly takesAliases?: boolean;
  /** The same in more detail, from the analysis: what it does with its first argument, and with the others. */
  readonly argumentUses?: readonly [first: AliasUse, rest: AliasUse];
  /** Whether it needs cells only so that its block, the first argument, can change them through `$_`. */
  readonly aliasesForBlock?: boolean;
  readonly isLvalue?: boolean;
  readonly isMethod?: boolean;
  /** The body of a `format`, which calls `formline` for each of its lines. */
  readonly isFormat?: boolean;
  /** Written in TypeScript: it has no frame, and `caller` does not show it. */
  readonly isNative?: boolean;
  /** Its value never changes, as with `use constant`. */
  readonly isConstant?: boolean;
  /** For a sub that stands in for a method which has not been found yet: finds it. */
  readonly resolve?: (args: Slot[]) => Code;
  readonly file?: string;
  readonly line?: number;
  readonly span?: SubSpan;
  /** Set if parallel loops can call it. */
  readonly pure?: PureSub;
  readonly origin?: { readonly source: string; readonly isWideSource?: boolean };
  /** The names of `Code.captures`, with sigils. */
  readonly captureNames?: readonly string[];
}

export const NO_CAPTURES: readonly Container[] = [];

export class Code implements Referent {
  declare kind: 'code';
  declare count: number;
  declare stash: Stash | undefined;
  declare details: ReferentDetails | undefined;
  declare body: SubBody;
  /** False while its body may be a `LazyBody`. */
  declare isLoaded: boolean;
  /** False for a sub that is only declared or referred to. */
  declare isDefined: boolean;
  declare firstUse: AliasUse;
  declare restUse: AliasUse;
  /** What a caller adds to the context if it can use cells: `LVALUE` or 0. */
  declare lvalueFlag: Context;
  declare traits: SubTraits;
  declare prototype: string | undefined;
  /** The package part of its name; undefined for a lexical sub. */
  declare home: Stash | undefined;
  declare name: string;
  /** The variables that it closes over and holds counts on. */
  declare captures: readonly Container[];

  static {
    adopt(this, Referent, 'code');
  }

  constructor(body: SubBody, traits: SubTraits, home: Stash | undefined, name: string) {
    this.count = 1;
    this.stash = undefined;
    this.details = undefined;
    this.body = body;
    this.isLoaded = true;
    this.isDefined = true;
    this.setTraits(traits);
    this.prototype = undefined;
    this.home = home;
    this.name = name;
    this.captures = NO_CAPTURES;
  }

  /** What callers ask is copied here, since traits come in too many forms for V8 to read quickly. */
  setTraits(traits: SubTraits): void {
    this.traits = traits;
    const { argumentUses } = traits;
    const use = traits.takesAliases === true ? CHANGES : READS_AT_ONCE;
    this.firstUse = argumentUses === undefined ? use : argumentUses[0];
    this.restUse = argumentUses === undefined ? use : argumentUses[1];
    this.lvalueFlag = traits.isLvalue === true ? LVALUE : 0;
  }

  /** What it does with an argument that may or may not be the first. */
  get anyUse(): AliasUse {
    return this.firstUse | this.restUse;
  }

  /** What it does with the arguments after a block, given what the block does with `$_`. */
  useAfterBlock(blockUse: AliasUse): AliasUse {
    return this.traits.aliasesForBlock === true ? blockUse : this.restUse;
  }

  /** Call it before a site's first call. V8 inlines nothing at a site that has called both the stand-in and the body. */
  loaded(): this {
    if (!this.isLoaded) this.body = (this.body as Partial<LazyBody>).load?.() ?? this.body;
    this.isLoaded = true;
    return this;
  }

  get referenceType(): string {
    return this.traits.isFormat ? 'FORMAT' : 'CODE';
  }

  get fullName(): string {
    // `local *__ANON__ = 'name'` names anonymous subs.
    const alias = this.name === '__ANON__' ? this.home?.symbols.get('__ANON__')?.slots.owner : undefined;
    if (alias !== undefined) return alias.fullName;
    return this.home === undefined ? this.name : `${this.home.name}::${this.name}`;
  }

  releaseContents(): void {
    releaseAll(this.captures);
  }
}
