// Method resolution and its caches.
import { loadIoMethods } from '../io/handle';
import { Code } from '../values/code';
import { toText } from '../values/convert';
import { Counted } from '../values/counted';
import { Glob, GlobValue } from '../values/glob';
import { blessedStash, isReference } from '../values/references';
import { read, ScalarRef } from '../values/scalar';
import { type Context, type Result, SCALAR, type Slot, type Value } from '../values/types';
import { prepareAutoload } from './calls';
import { die } from './errors';
import { forgetLinearizations, linearize } from './inheritance';
import { nothing } from './native';
import { overloadsChanged } from './overload';
import { currentStash } from './sites';
import type { Stash } from './stash';
import { findGlob, findStash, splitName, stashNamed } from './symbols';
import { warnByDefault, warnIf } from './warnings';

const CROWD_SIZE = 16;

/** A method's name, with what it has resolved to. All call sites of a name share one. */
export class MethodName {
  stash: Stash | undefined = undefined;
  code: Code | undefined = undefined;
  otherStash: Stash | undefined = undefined;
  otherCode: Code | undefined = undefined;
  /** The last package that called it through SUPER. */
  child: Stash | undefined = undefined;
  superCode: Code | undefined = undefined;
  /** For a name that is called on more than two classes: each, and after it its method, at a place that its serial number gives. */
  private crowd: (Stash | Code | undefined)[] | undefined = undefined;
  /** Null where the class has no such method. */
  private readonly byStash = new Map<Stash, Code | null>();

  constructor(readonly name: string) {}

  find(stash: Stash): Code | undefined {
    return stash === this.stash ? this.code : stash === this.otherStash ? this.otherCode : this.lookUp(stash);
  }

  private lookUp(stash: Stash): Code | undefined {
    const place = 2 * (stash.serial % CROWD_SIZE);
    if (this.crowd?.[place] === stash) return this.crowd[place + 1] as Code | undefined;
    let code = this.byStash.get(stash);
    if (code === undefined) {
      code = searchClasses(linearize(stash), this.name, stash) ?? null;
      this.byStash.set(stash, code);
      namesInUse.add(this);
    }
    if (this.otherStash !== undefined) {
      this.crowd ??= new Array<undefined>(2 * CROWD_SIZE).fill(undefined);
      this.crowd[place] = stash;
      this.crowd[place + 1] = code ?? undefined;
    }
    this.otherStash = this.stash;
    this.otherCode = this.code;
    this.stash = stash;
    return (this.code = code ?? undefined);
  }

  forget(): void {
    this.stash = this.code = this.otherStash = this.otherCode = this.child = this.superCode = this.crowd = undefined;
    this.byStash.clear();
  }
}

const methodNames = new Map<string, MethodName>();
const namesInUse = new Set<MethodName>();

export function methodName(name: string): MethodName {
  let method = methodNames.get(name);
  if (method === undefined) methodNames.set(name, (method = new MethodName(name)));
  return method;
}

/** Call it when a sub of this name, in any package, has come, gone or been replaced. */
export function methodChanged(name: string): void {
  methodNames.get(name)?.forget();
  if (name.startsWith('(')) overloadsChanged(name);
}

export function inheritanceChanged(): void {
  for (const method of namesInUse) method.forget();
  namesInUse.clear();
  forgetLinearizations();
  overloadsChanged();
}

/** `own` is the first class itself, which may no longer be reachable by its name. */
function searchClasses(classes: readonly string[], name: string, own?: Stash): Code | undefined {
  if (own?.isAnonymous) return undefined;
  const ownCode = own?.symbols.get(name)?.code;
  if (ownCode !== undefined) return ownCode;
  return firstDefinition(classes, name) ?? firstDefinition(linearize(stashNamed('UNIVERSAL')), name);
}

function firstDefinition(classes: readonly string[], name: string): Code | undefined {
  for (let index = 0; index < classes.length; index++) {
    const code = findStash(classes[index])?.symbols.get(name)?.code;
    if (code !== undefined) return code;
  }
  return undefined;
}

/** What `can` finds: no AUTOLOAD. */
export function findMethod(stash: Stash, name: string): Code | undefined {
  return methodName(name).find(stash);
}

export function findSuperMethod(stash: Stash, name: string): Code | undefined {
  return searchClasses(linearize(stash).slice(1), name);
}

/** The handle that an unblessed invocant stands for, if any. */
function handleOf(invocant: Value): Glob | undefined {
  const held = invocant instanceof ScalarRef ? invocant.target.value : invocant;
  const glob = held instanceof GlobValue ? held.glob : held instanceof Glob ? held : undefined;
  if (glob !== undefined || typeof invocant !== 'string') return glob?.io && glob;
  const named = findGlob(invocant);
  return named?.io && named;
}

/** The package that a string names as an invocant. A handle of the same name wins, if it has ever been opened. */
function classNamed(name: string): Stash | undefined {
  const stash = name.length === 0 ? undefined : findStash(name);
  const io = stash?.namesake()?.io;
  return io !== undefined && (io.wasOpened || (io.directory ?? io.tiedObject) !== undefined) ? undefined : stash;
}

/** The class in which an invocant's methods are found, or the name of one that does not exist. */
function classOf(invocant: Value, name: string): Stash | string {
  const blessed = blessedStash(invocant);
  if (blessed !== undefined) return blessed;
  if (invocant === undefined) die(`Can't call method "${name}" on an undefined value`);
  const stash = typeof invocant === 'string' ? classNamed(invocant) : undefined;
  if (stash !== undefined) return stash;
  const handleClass = handleOf(invocant)?.io?.stash;
  if (handleClass !== undefined) return handleClass;
  if (isReference(invocant)) die(`Can't call method "${name}" on unblessed reference`);
  const className = toText(invocant);
  if (className === '' || invocant instanceof GlobValue) die(`Can't call method "${name}" without a package or object reference`);
  return findStash(className) ?? className;
}

function nativeMethod(body: (args: Slot[], context: Context) => Result, resolve?: (args: Slot[]) => Code): Code {
  return new Code(body, { takesAliases: true, isNative: true, resolve }, undefined, '__ANON__');
}

function dieWithoutMethod(owner: Stash | string, name: string): never {
  for (const parent of typeof owner === 'string' ? [] : linearize(owner).slice(1).filter((each) => findStash(each) === undefined)) {
    const child = (owner as Stash).name;
    const attempt = `While trying to resolve method call ${child}->${name}() can not locate package "${parent}"`;
    warnIf('syntax', `${attempt} yet it is mentioned in @${child}::ISA (perhaps you forgot to load "${parent}"?)`);
  }
  const missing = `Can't locate object method "${name}" via package "${typeof owner === 'string' ? owner : owner.name}"`;
  return die(typeof owner === 'string' ? `${missing} (perhaps you forgot to load "${owner}"?)` : missing);
}

function missingImport(owner: Stash | string, name: string): Code {
  return nativeMethod((args, context) => {
    if (args.length < 2 || typeof owner !== 'string') return nothing(context);
    const shown = `"${toText(read(args[1]))}"${args.length > 2 ? ' ...' : ''}`;
    const call = `Attempt to call undefined ${name} method with arguments (${shown}) via package "${owner}"`;
    warnByDefault('missing_import', `${call} (Perhaps you forgot to load the package?)`);
    return nothing(context);
  });
}

/** Resolves a method that may be qualified, autoloaded or missing. */
function resolveSlowly(invocant: Value, qualified: string): Code {
  const [qualifier, name] = /::|'\w/.test(qualified) ? splitName(qualified) : [undefined, qualified];
  let owner = classOf(invocant, name);
  const superOf = qualifier === 'SUPER' ? currentStash() : qualifier?.endsWith('::SUPER') ? findStash(qualifier.slice(0, -7)) : undefined;
  if (qualifier !== undefined) owner = superOf ?? findStash(qualifier) ?? qualifier;
  const stash = typeof owner === 'string' ? stashNamed('UNIVERSAL') : owner;
  if (stash.isAnonymous) die("Can't use anonymous symbol table for method lookup");
  const find = superOf === undefined ? findMethod : findSuperMethod;
  const code = find(stash, name) ?? (loadIoMethods(stash) ? find(stash, name) : undefined);
  if (code?.isDefined) return code;
  if (code === undefined && (name === 'import' || name === 'unimport')) return missingImport(owner, name);
  const autoload = code?.home === undefined ? find(stash, 'AUTOLOAD') : findMethod(code.home, 'AUTOLOAD');
  if (!autoload?.isDefined || (code !== undefined && code.home?.symbols.get(code.name)?.code?.isDefined)) return code ?? dieWithoutMethod(owner, name);
  if (code?.home !== undefined) return prepareAutoload(autoload, code.home.name, code.name);
  const className = typeof owner === 'string' ? owner : owner.name;
  return prepareAutoload(autoload, superOf === undefined ? className : `${className}::SUPER`, name);
}

/** Stands for a method that the cache cannot give. It resolves when called, so errors come after the arguments are evaluated. */
function lateMethod(name: string): Code {
  return nativeMethod((args, context) => {
    const invocant = args.length === 0 ? '' : read(args[0]);
    const code = resolveSlowly(invocant, name);
    const isBareHandle = invocant instanceof GlobValue || (typeof invocant === 'string' && !classNamed(invocant));
    const handle = isBareHandle ? handleOf(invocant) : undefined;
    return code.body(handle === undefined ? args : [handle, ...args.slice(1)], context);
  }, (args) => resolveSlowly(read(args[0]), name));
}

/** The sub to call for `$invocant->name`. */
export function method(invocant: Value, name: MethodName): Code {
  const stash = (invocant as Counted | undefined)?.stash;
  const code = stash === name.stash ? name.code : stash === name.otherStash ? name.otherCode : undefined;
  return code !== undefined && code.isDefined === true ? code : lookUpMethod(invocant, name);
}

export function slotMethod(invocant: Slot, name: MethodName): Code {
  return method(read(invocant), name);
}

function lookUpMethod(invocant: Value, name: MethodName): Code {
  const stash = typeof invocant === 'string' ? classNamed(invocant) : blessedStash(invocant);
  const code = stash === undefined ? undefined : name.find(stash);
  return code !== undefined && code.isDefined ? code.loaded() : (handleMethod(invocant, name) ?? lateMethod(name.name));
}

/** The method of a plain lexical handle, as in `$out->print`. */
function handleMethod(invocant: Value, name: MethodName): Code | undefined {
  const stash = invocant instanceof Glob && invocant.stash === undefined ? invocant.io?.stash : undefined;
  const code = stash === undefined ? undefined : name.find(stash);
  return code?.isDefined ? code : undefined;
}

/** The sub to call for `$invocant->SUPER::name`. */
export function superMethod(invocant: Value, name: MethodName): Code {
  const stash = currentStash();
  if (stash !== name.child) {
    name.superCode = findSuperMethod(stash, name.name);
    name.child = stash;
    namesInUse.add(name);
  }
  return name.superCode?.isDefined && invocant !== undefined ? name.superCode.loaded() : lateMethod(`SUPER::${name.name}`);
}

/** The sub to call for `$invocant->$method`, and for a qualified name. */
export function dynamicMethod(invocant: Value, nameOrCode: Value): Code {
  if (typeof nameOrCode === 'object' && nameOrCode.kind === 'code') return nameOrCode;
  const name = toText(nameOrCode, 'method lookup');
  const known = methodNames.get(name);
  if (known !== undefined || !(name.includes(':') || name.includes("'"))) return method(invocant, known ?? methodName(name));
  const code = invocant === undefined ? undefined : findGlob(name)?.code;
  return code?.isDefined && blessedStash(invocant) !== undefined ? code : lateMethod(name);
}

export function callMethod(invocant: Value, name: string, args: readonly Slot[] = [], context: Context = SCALAR): Result {
  return dynamicMethod(invocant, name).body([invocant, ...args], context);
}

export function callScalarMethod(invocant: Value, name: string, args: readonly Slot[] = []): Value {
  return callMethod(invocant, name, args) as Value;
}
