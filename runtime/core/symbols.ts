// Finding packages and globs by name.
import { PerlArray } from '../values/array';
import type { Glob } from '../values/glob';
import { PerlHash } from '../values/hash';
import { retain } from '../values/lifetime';
import { watchInheritance } from './inheritance';
import { inheritanceChanged } from './methods';
import { currentStash } from './sites';
import { Stash } from './stash';

let mainStash: Stash | undefined;
const stashesByName = new Map<string, Stash>();
/** Only names that have a package in them. */
const globsByName = new Map<string, Glob>();
const ALWAYS_IN_MAIN = /^(?:(?:ENV|INC|ARGV|ARGVOUT|SIG|STDIN|STDOUT|STDERR|_)$|[^A-Za-z_\x80-\uffff])/;

function rootStash(): Stash {
  if (mainStash === undefined) {
    mainStash = new Stash('main');
    mainStash.glob('main::').slots.hash = retain(mainStash.hash);
  }
  return mainStash;
}

/** The package that a hash such as `%Foo::` shows. */
export function stashOfHash(hash: PerlHash | undefined): Stash | undefined {
  return hash?.magic instanceof Stash ? hash.magic : undefined;
}

/** Reads the old package separator, `'`, as `::`. */
function normalizeName(name: string): string {
  return name.includes("'") ? name.replace(/'(?=[\0A-Za-z_\x80-\uffff])/g, '::') : name;
}

function walkToStash(name: string, create: boolean): Stash | undefined {
  let stash: Stash | undefined = rootStash();
  for (const part of normalizeName(name).replace(/^::/, '').split('::')) {
    if (part === '' && stash === mainStash) continue;
    const glob: Glob | undefined = create ? stash.glob(`${part}::`) : stash.symbols.get(`${part}::`);
    if (glob === undefined) return undefined;
    if (create && glob.slots.hash !== undefined && glob.slots.hash.magic === undefined) glob.slots.hash = undefined;
    const parent: Stash = stash;
    stash = stashOfHash(create ? glob.hash : glob.slots.hash);
    if (stash === undefined) return undefined;
    if (stash.isAnonymous) stash.rename(parent === mainStash ? part : `${parent.name}::${part}`);
  }
  stashesByName.set(name, stash);
  return stash;
}

/** A constructor's class is looked up for the call, and again to bless. */
const lastFound: { name: string; stash: Stash | undefined } = { name: '', stash: undefined };

export function findStash(name: string): Stash | undefined {
  if (lastFound.stash !== undefined && name === lastFound.name) return lastFound.stash;
  const stash = stashesByName.get(name) ?? walkToStash(name, false);
  lastFound.name = name;
  return (lastFound.stash = stash);
}

/** The package of that name, which is created if need be. */
export function stashNamed(name: string): Stash {
  return (name === lastFound.name ? lastFound.stash : undefined) ?? stashesByName.get(name) ?? walkToStash(name, true) ?? new Stash(name);
}

/** Call it after a glob has left its package. */
export function globDeleted(): void {
  if (globsByName.size > 0) globsByName.clear();
}

/** Call it after a package has been deleted, moved or aliased. */
export function packagesChanged(): void {
  globDeleted();
  stashesByName.clear();
  lastFound.stash = undefined;
  inheritanceChanged();
}

export function isAlwaysInMain(name: string): boolean {
  return ALWAYS_IN_MAIN.test(name);
}

/** Splits a name into its package, if it has one, and the rest. `Foo::Bar::` is the entry `Bar::` of `Foo`. */
export function splitName(qualified: string): [packageName: string | undefined, name: string] {
  const name = normalizeName(qualified);
  if (name === '::') return ['main', 'main::'];
  // This is `$:`, whose name would otherwise be read as part of a separator.
  if (name === 'main:::') return ['main', ':'];
  const isPackage = name.endsWith('::');
  const separator = name.lastIndexOf('::', isPackage ? name.length - 4 : name.length);
  if (separator >= 0 && separator < name.length - 2) return [name.slice(0, separator) || 'main', name.slice(separator + 2)];
  return [isPackage || isAlwaysInMain(name) ? 'main' : undefined, name];
}

function lookUpGlob(qualified: string, create: boolean): Glob | undefined {
  // Taking a pair apart by position would run an iterator, which is slow until V8 has optimized the code.
  const { 0: packageName, 1: name } = splitName(qualified);
  if (packageName === undefined) return create ? currentStash().glob(name) : currentStash().symbols.get(name);
  const glob = create || packageName === 'CORE' ? stashNamed(packageName).glob(name) : findStash(packageName)?.symbols.get(name);
  if (glob !== undefined) globsByName.set(qualified, glob);
  return glob;
}

/** The glob of that name, which is created if need be. An unqualified name belongs to the running code's package. */
export function globNamed(qualified: string): Glob {
  return globsByName.get(qualified) ?? (lookUpGlob(qualified, true) as Glob);
}

export function findGlob(qualified: string): Glob | undefined {
  return globsByName.get(qualified) ?? lookUpGlob(qualified, false);
}

export function createArrayFor(glob: Glob): PerlArray {
  const array = (glob.slots.array = new PerlArray());
  if (glob.name === 'ISA') watchInheritance(array, glob.home);
  return array;
}

export function createHashFor(glob: Glob): PerlHash {
  if (!glob.name.endsWith('::')) return (glob.slots.hash = new PerlHash());
  const { home, name } = glob.slots.owner.name.endsWith('::') ? glob.slots.owner : glob;
  const lastName = name.slice(0, -2);
  const stash = home === mainStash ? new Stash(lastName) : new Stash(`${home.name}::${lastName}`, home, lastName);
  return (glob.slots.hash = stash.hash);
}

function pathTo(wanted: Stash): string | undefined {
  const paths = new Map([[rootStash(), '']]);
  for (const [stash, path] of paths) {
    for (const [name, glob] of stash.symbols) {
      const nested = name.endsWith('::') ? stashOfHash(glob.slots.hash) : undefined;
      if (nested === wanted) return path + name.slice(0, -2);
      if (nested !== undefined && !paths.has(nested)) paths.set(nested, path + name);
    }
  }
  return undefined;
}

/** A name that finds the package. It is no longer its own once the package has been moved. */
export function effectiveName(stash: Stash): string {
  return findStash(stash.name) === stash ? stash.name : (pathTo(stash) ?? stash.name);
}

/** Every package that can be reached from `main`. */
export function allStashes(): Set<Stash> {
  const found = new Set([rootStash()]);
  for (const stash of found) {
    for (const [name, glob] of stash.symbols) {
      const nested = name.endsWith('::') ? stashOfHash(glob.slots.hash) : undefined;
      if (nested !== undefined) found.add(nested);
    }
  }
  return found;
}
