import { ioOf, type IoHandle } from '../io/handle';
import { type ArrayMagic, PerlArray } from '../values/array';
import { isTrue, toInteger, toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { Glob, GlobValue } from '../values/glob';
import { type HashMagic, PerlHash } from '../values/hash';
import { keep, release, retain } from '../values/lifetime';
import { blessedStash, isReference, referentOf } from '../values/references';
import { dieReadOnly, READ_ONLY, Scalar, type ScalarMagic } from '../values/scalar';
import { LIST, type Slot, type Value } from '../values/types';
import { callScalar, toList } from './calls';
import { die } from './errors';
import { FixedGlobMagic } from './glob-assignment';
import { interpreter } from './interpreter';
import { callMethod, callScalarMethod, findMethod } from './methods';
import { sealed } from './sites';
import { findStash } from './symbols';
import { warnIf } from './warnings';

class Tie {
  /** `self` is the variable, if it is its own object. It then holds no count on itself. */
  constructor(
    readonly object: Value,
    private readonly self?: Scalar,
  ) {
    retain(object);
    release(self);
  }

  protected call(name: string, ...args: Slot[]): Value {
    return sealed(() => callScalarMethod(this.object, name, args));
  }

  protected can(name: string): boolean {
    const stash = blessedStash(this.object);
    return stash !== undefined && findMethod(stash, name) !== undefined;
  }

  free(): void {
    retain(this.self);
    release(this.object);
  }
}

export class TiedScalar extends Tie implements ScalarMagic {
  readonly survivesLocal = true;
  readonly keepsValueUnderLocal = false;
  /** Within its own FETCH or STORE, the variable is an ordinary one. */
  private isBusy = false;

  private through(name: string, ...args: Slot[]): Value {
    this.isBusy = true;
    try {
      return this.call(name, ...args);
    } finally {
      this.isBusy = false;
    }
  }

  get(cell: Scalar): Value {
    if (!this.isBusy) cell.store(this.through('FETCH'));
    return cell.value;
  }

  set(cell: Scalar, value: Value): void {
    cell.store(value);
    if (!this.isBusy) this.through('STORE', value);
  }
}

export class TiedArray extends Tie implements ArrayMagic {
  readonly isTie = true;

  size(): number {
    const size = toInteger(this.call('FETCHSIZE'));
    return size < 0 ? die('FETCHSIZE returned a negative value') : size;
  }

  resize = (size: number): void => void this.call('STORESIZE', size);
  get = (index: number): Value => this.call('FETCH', index);
  set = (index: number, value: Value): void => void this.call('STORE', index, value);
  has = (index: number): boolean => isTrue(this.call('EXISTS', index));
  delete = (index: number): Value => this.call('DELETE', index);
  push = (values: Value[]): void => void callMethod(this.object, 'PUSH', values);
  pop = (): Value => this.call('POP');
  shift = (): Value => this.call('SHIFT');
  unshift = (values: Value[]): void => void callMethod(this.object, 'UNSHIFT', values);
  splice = (operands: Value[]): Value[] => toList(callMethod(this.object, 'SPLICE', operands, LIST));
  takesNegativeIndices = (): boolean => isTrue(blessedStash(this.object)?.symbols.get('NEGATIVE_INDICES')?.scalar.get());

  assign(values: Value[]): void {
    values.forEach(keep);
    this.call('CLEAR');
    if (values.length > 0) this.call('EXTEND', values.length);
    values.forEach((value, index) => this.set(index, value));
  }
}

export class TiedHash extends Tie implements HashMagic {
  readonly isTie = true;

  private lastKey: Value = undefined;

  get = (key: Value): Value => this.call('FETCH', key);
  set = (key: Value, value: Value): void => void this.call('STORE', key, value);
  has = (key: Value): boolean => isTrue(this.call('EXISTS', key));
  delete = (key: Value): Value => this.call('DELETE', key);
  clear = (): void => void this.remember(void this.call('CLEAR'));
  resetIterator = (): void => void this.remember(undefined);
  nextKey = (): Value =>
    this.remember(this.lastKey === undefined ? this.call('FIRSTKEY') : this.call('NEXTKEY', this.lastKey));

  /** A key may be an object, which must live until NEXTKEY has been given it. */
  private remember(key: Value): Value {
    const previous = this.lastKey;
    this.lastKey = retain(key);
    release(previous);
    return key;
  }

  override free(): void {
    this.remember(undefined);
    super.free();
  }

  scalar(): Value {
    if (this.can('SCALAR')) return this.call('SCALAR');
    return this.lastKey !== undefined || this.call('FIRSTKEY') !== undefined ? 1 : 0;
  }
}

type Tieable = Scalar | PerlArray | PerlHash | Glob;

/** What a tied array or hash held before, which comes back when it is untied. */
const hiddenContents = new WeakMap<Referent, PerlArray | PerlHash>();

function handleOf(target: Referent): IoHandle | undefined {
  const glob = target instanceof Scalar && target.magic instanceof FixedGlobMagic ? target.magic.glob : target;
  return glob instanceof Glob ? ioOf(glob) : undefined;
}

function behindMagic<Target extends Referent>(target: Target): Target | PerlHash {
  return (target instanceof PerlHash ? target.magic?.backing : undefined) ?? target;
}

export function tiedObjectOf(variable: Referent): Value {
  const target = behindMagic(variable);
  const magic = target instanceof Scalar || target instanceof PerlArray || target instanceof PerlHash ? target.magic : undefined;
  return magic instanceof Tie ? magic.object : handleOf(target)?.tiedObject;
}

function removeTie(variable: Tieable): void {
  const target = behindMagic(variable);
  const handle = handleOf(target);
  const object = handle?.isSelfTied ? undefined : handle?.tiedObject;
  const magic = !(target instanceof Glob) && target.magic instanceof Tie ? target.magic : undefined;
  if (handle !== undefined) handle.tiedObject = undefined;
  else if (!(target instanceof Glob) && magic !== undefined) target.magic = undefined;
  const hidden = hiddenContents.get(target);
  if (hidden instanceof PerlHash && target instanceof PerlHash) target.adoptContents(hidden);
  else if (hidden instanceof PerlArray && target instanceof PerlArray) target.items = hidden.items;
  hiddenContents.delete(target);
  if (target instanceof PerlHash) target.resetIterator();
  magic?.free();
  release(object);
}

/** Ties a variable to an object that has already been made. */
export function tieTo(variable: Tieable, object: Value): void {
  interpreter.hasHooks = true;
  const target = behindMagic(variable);
  removeTie(target);
  const handle = handleOf(target);
  if (handle !== undefined) {
    handle.isSelfTied = object === handle || (object instanceof Glob && object.io === handle);
    handle.tiedObject = handle.isSelfTied ? object : retain(object);
  } else if (target instanceof Scalar) target.magic = new TiedScalar(object, isReference(object) && referentOf(object) === target ? target : undefined);
  else if (target instanceof PerlHash) {
    hiddenContents.set(target, target.detachContents());
    target.magic = new TiedHash(object);
  } else if (target instanceof PerlArray) {
    hiddenContents.set(target, new PerlArray(target.items.slice(target.head)));
    target.items = [];
    target.head = 0;
    target.magic = new TiedArray(object);
  }
}

export function tie(target: Tieable, [invocant, ...args]: Slot[]): Value {
  const className = invocant instanceof Scalar ? invocant.get() : invocant;
  const constructor = handleOf(target) ? 'TIEHANDLE' : target instanceof Scalar ? 'TIESCALAR' : target instanceof PerlArray ? 'TIEARRAY' : 'TIEHASH';
  if (target instanceof Scalar && target.magic === READ_ONLY) dieReadOnly();
  if (blessedStash(className) === undefined && (className === undefined || className instanceof GlobValue || !findStash(toText(className) || 'main'))) {
    const name = className instanceof GlobValue ? className.glob.name : toText(className) || 'main';
    die(`Can't locate object method "${constructor}" via package "${name}"${className === undefined || isReference(className) || className instanceof GlobValue ? '' : ` (perhaps you forgot to load "${name}"?)`}`);
  }
  const object = sealed(() => callScalarMethod(className === '' ? 'main' : className, constructor, args));
  if (isReference(object) && referentOf(object) === target && !(target instanceof Scalar || target instanceof Glob)) die('Self-ties of arrays and hashes are not supported');
  if (blessedStash(object) !== undefined) tieTo(target, object);
  return object;
}

export function untie(target: Tieable): Value {
  const object = tiedObjectOf(target);
  const stash = blessedStash(object);
  if (stash !== undefined && isReference(object)) {
    const others = object.count + ('target' in object ? object.target.count - 1 : 0) - 1;
    const hook = findMethod(stash, 'UNTIE');
    if (hook !== undefined) callScalar(hook, others > 0 ? [object, others + 1] : [object]);
    else if (others > 0) warnIf('untie', `untie attempted while ${others} inner references still exist`);
  }
  removeTie(target);
  return true;
}
