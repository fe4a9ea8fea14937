import { toText } from '../values/convert';
import { Glob, globValue } from '../values/glob';
import { type HashMagic, PerlHash } from '../values/hash';
import { keep, release, retain } from '../values/lifetime';
import { magicScalar, type Scalar } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { loadChunk } from './chunks';
import type { ClassDefinition } from './classes';
import { assignToStashEntry, GlobCellMagic } from './glob-assignment';
import { inheritanceChanged, methodChanged } from './methods';
import type { OverloadTable } from './overload';
import { currentStash } from './sites';
import { installSpecialVariables } from './special-variables';
import { globDeleted, packagesChanged } from './symbols';

let stashCount = 0;

/** A package's symbol table. It is also the magic of the hash, such as `%main::`, that shows it to Perl code. */
export class Stash implements HashMagic {
  readonly symbols = new Map<string, Glob>();
  readonly hash = new PerlHash();
  readonly serial = stashCount++;
  methodOrder: 'dfs' | 'c3' = 'dfs';
  /** What `mro::get_pkg_gen` says. */
  generation = 1;
  classDefinition: ClassDefinition | undefined = undefined;
  // Caches, which methods.ts and overload.ts own.
  linearization: readonly string[] | undefined = undefined;
  overloads: OverloadTable | undefined = undefined;
  overloadsEpoch = -1;
  /** How many globs have been put in it. */
  private additions = 0;
  /** The package that last had no glob with this one's name, and its `additions` then. */
  private searched: Stash | undefined = undefined;
  private searchedAt = 0;
  private iterator: Iterator<string, undefined> | undefined = undefined;

  /** The name as a Perl string. */
  perlName: Str;
  /** Whether `undef` has taken its name, and nothing has looked it up by one since. */
  isAnonymous = false;

  /** `parent` is the package around one whose name has several parts, and `lastName` its name in there. */
  constructor(
    public name: string,
    private readonly parent?: Stash,
    private readonly lastName = name,
  ) {
    this.perlName = fromText(name);
    this.hash.magic = this;
  }

  /** The glob of that name, which is created if need be. */
  glob(name: string): Glob {
    let glob = this.symbols.get(name);
    if (glob === undefined) {
      this.symbols.set(name, (glob = new Glob(this, name)));
      this.additions++;
      if (this.name === 'main') installSpecialVariables(glob);
      else if (this.name === 'CORE' && !name.endsWith(':')) loadChunk<typeof import('../builtins/language/core-subs')>('builtins/language/core-subs').installCoreSub(glob);
    }
    return glob;
  }

  /** The glob that the package's name would also mean to the running code. Each class method call asks. */
  namesake(): Glob | undefined {
    const owner = this.parent ?? currentStash();
    if (owner === this.searched && owner.additions === this.searchedAt) return undefined;
    const glob = owner.symbols.get(this.lastName);
    this.searched = glob === undefined ? owner : undefined;
    this.searchedAt = owner.additions;
    return glob;
  }

  get(key: Value): Value {
    const glob = this.symbols.get(toText(key));
    return glob && globValue(glob);
  }

  set(key: Value, value: Value): void {
    assignToStashEntry(this, toText(key), value);
  }

  cell(key: Value): Scalar {
    return magicScalar(new GlobCellMagic(this, toText(key)));
  }

  has(key: Value): boolean {
    return this.symbols.has(toText(key));
  }

  delete(key: Value): Value {
    const glob = this.remove(toText(key));
    if (glob === undefined) return undefined;
    const value = globValue(keep(glob));
    release(glob);
    return value;
  }

  /** Takes out a glob, whose count the caller then owns. */
  private remove(name: string): Glob | undefined {
    const glob = this.symbols.get(name);
    if (this.symbols.delete(name)) this.entryChanged(name);
    return glob;
  }

  private entryChanged(name: string): void {
    globDeleted();
    if (name.endsWith('::')) packagesChanged();
    else if (name === 'ISA') inheritanceChanged();
    else methodChanged(name);
  }

  /** Returns a function that puts an entry back as it is now: the same glob, or none. */
  saveEntry(name: string): () => void {
    const glob = retain(this.symbols.get(name));
    return () => {
      if (this.symbols.get(name) === glob) return release(glob);
      this.delete(name);
      if (glob !== undefined) this.symbols.set(name, glob);
      this.additions++;
      this.entryChanged(name);
    };
  }

  clear(): void {
    for (const name of [...this.symbols.keys()]) release(this.remove(name));
  }

  /** `undef %Package::`, which also takes the package's name. */
  undefine(): void {
    this.clear();
    this.generation = 1;
    if (this.name !== 'main') this.rename(undefined);
  }

  rename(name: string | undefined): void {
    this.isAnonymous = name === undefined;
    this.name = name ?? '__ANON__';
    this.perlName = fromText(this.name);
    packagesChanged();
  }

  size(): number {
    return this.symbols.size;
  }

  nextKey(): Value {
    const name = (this.iterator ??= [...this.symbols.keys()].values()).next().value;
    if (name !== undefined) return fromText(name);
    return (this.iterator = undefined);
  }

  resetIterator(): void {
    this.iterator = undefined;
  }
}
