// Values, calls and exceptions between Perl and JavaScript. docs/embedding.md has the table of conversions.
import { blessInto } from '../core/destructors';
import { dieWith, ExitRequest, PerlError } from '../core/errors';
import { caughtError, enterEval } from '../core/eval';
import { interpreter } from '../core/interpreter';
import { dynamicMethod, findMethod } from '../core/methods';
import { nothing } from '../core/native';
import { requireModule } from '../core/require';
import { findStash, stashNamed } from '../core/symbols';
import { byteArray, byteString } from '../host/byte-arrays';
import { standardHandles } from '../io/standard';
import { newArrayRef, PerlArray } from '../values/array';
import { Code } from '../values/code';
import { characterText, codePointsOf, hasStandIns } from '../values/code-points';
import { toStr, toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { type HashMagic, newHashRef, PerlHash } from '../values/hash';
import { keep, release, releaseTemporaries, retain, temporary, temporaryMark } from '../values/lifetime';
import { fromBigInt, INTEGER_LIMIT, MAX_UNSIGNED, MIN_SIGNED } from '../values/numbers';
import { detailsOf, isReference, referenceTo, referentOf } from '../values/references';
import { readAll, referToScalar, Scalar, temporaryScalar } from '../values/scalar';
import { type Context, LIST, type Reference, type Result, SCALAR, type Value } from '../values/types';
import { isAscii } from '../values/utf8';
import { fitsInBytes, WideString } from '../values/wide-string';
import type { PerlObject, PerlSub } from './interface';

type Callable = (...args: unknown[]) => unknown;
type Properties = Record<string, unknown>;

export const bridge = { isClosed: false };

/** What stands in JavaScript for a Perl object or sub. It owns a count until it is disposed of or collected. */
interface Handle {
  referent: Referent | undefined;
}
const handles = new WeakMap<object, Handle>();
const proxies = new Map<Referent, WeakRef<object>>();
const collected = new FinalizationRegistry<Handle>((handle) => {
  if (!bridge.isClosed) dispose(handle);
});

/** What stands in Perl for a JavaScript object or function, while Perl holds it. */
const originals = new WeakMap<Referent, unknown>();
const objectStandIns = new Map<unknown, Reference>();
const functionStandIns = new Map<unknown, Reference>();

/** The errors that came out of Perl, which turn back into what they were if they get back in. */
const perlErrors = new WeakSet<object>();

// From JavaScript

export function textToPerl(text: string): Value {
  return isAscii(text) ? text : new WideString(text.replace(/[\p{Surrogate}\u{c0000}-\u{dffff}]/gu, (character) => characterText(character.codePointAt(0) ?? 0)));
}

function standIn(known: Map<unknown, Reference>, original: unknown, make: () => PerlHash | Code): Value {
  const found = known.get(original);
  if (found !== undefined) return keep(found);
  const made = make();
  known.set(original, made);
  originals.set(made, original);
  (detailsOf(made).onFree ??= []).push(() => known.delete(original));
  return made;
}

function propertiesOf(object: Properties): HashMagic {
  let unvisited: string[] | undefined;
  return {
    get: (key) => callJavaScript(() => object[toText(key)]),
    set: (key, value) => void callJavaScript(() => void (object[toText(key)] = toJavaScript([value])[0])),
    has: (key) => callJavaScript(() => toText(key) in object) === true,
    delete: (key) => callJavaScript(() => [object[toText(key)], delete object[toText(key)]][0]),
    clear: () => void callJavaScript(() => Object.keys(object).forEach((key) => delete object[key])),
    nextKey() {
      const key = (unvisited ??= Object.keys(object).reverse()).pop();
      if (key === undefined) unvisited = undefined;
      return key && textToPerl(key);
    },
    resetIterator: () => void (unvisited = undefined),
  };
}

/** A `JS::Object`, which stands for `original` without converting it. */
export function wrapObject(original: unknown): Value {
  requireModule('JS');
  return standIn(objectStandIns, original, () => {
    const hash = blessInto(newHashRef(), stashNamed('JS::Object'));
    hash.magic = propertiesOf(Object(original));
    return hash;
  });
}

export function wrapFunction(original: Callable, copies = true): Value {
  const body = (args: Parameters<Code['body']>[0], context: Context): Result => {
    const result = callJavaScript(() => original(...toJavaScript(readAll(args))), copies);
    return result ?? nothing(context);
  };
  const make = (): Code => temporary(new Code(body, { takesAliases: false, isNative: true }, stashNamed('JS'), '__ANON__'));
  return copies ? standIn(functionStandIns, original, make) : make();
}

function primitiveToPerl(value: unknown): Value {
  if (typeof value === 'string') return textToPerl(value);
  if (typeof value === 'number') return Math.abs(value) >= INTEGER_LIMIT && Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'symbol') return wrapObject(value);
  if (typeof value !== 'bigint') return (value ?? undefined) as boolean | undefined;
  if (value < MIN_SIGNED || value > MAX_UNSIGNED) throw new RangeError(`${value} does not fit in Perl's 64-bit integers`);
  return fromBigInt(value);
}

/** Whatever realm it is from. */
function isPlain(object: object): boolean {
  const prototype: object | null = Object.getPrototypeOf(object);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Without `copies`, plain objects and functions become `JS::Object`s too. It works breadth first, so depth takes no stack. */
export function toPerl(values: readonly unknown[], copies = true): Value[] {
  const made = new Map<object, Referent>();
  const convert = (value: unknown): Value => {
    if (typeof value !== 'function' && (typeof value !== 'object' || value === null)) return primitiveToPerl(value);
    const handle = handles.get(value);
    if (handle !== undefined) return keep(referenceOf(handle));
    if (Object.prototype.toString.call(value) === '[object Uint8Array]') return byteString(value as Uint8Array);
    if (typeof value === 'function') return copies ? wrapFunction(value as Callable) : wrapObject(value);
    if (!Array.isArray(value) && !(copies && isPlain(value))) return wrapObject(value);
    if (!made.has(value)) made.set(value, Array.isArray(value) ? newArrayRef() : '$$' in value && Object.keys(value).length === 1 ? temporaryScalar() : newHashRef());
    return referenceTo(made.get(value) as Referent);
  };
  const results = values.map(convert);
  for (const [source, copy] of made) {
    if (copy instanceof PerlArray) for (const item of source as unknown[]) copy.push(convert(item));
    else if (copy instanceof PerlHash) for (const [key, item] of Object.entries(source)) copy.set(textToPerl(key), convert(item));
    else (copy as Scalar).set(convert((source as Properties).$$));
  }
  return results;
}

/** Runs JavaScript for Perl: what it throws becomes an exception that `eval` catches. */
export function callJavaScript(action: () => unknown, copies = false): Value {
  // So that what the two languages write comes out in order.
  standardHandles[1].stream?.flush();
  try {
    return toPerl([action()], copies)[0];
  } catch (thrown) {
    if (thrown instanceof PerlError || thrown instanceof ExitRequest) throw thrown;
    if (!perlErrors.has(thrown as object)) return dieWith(toPerl([thrown], false)[0]);
    const { name, status, value } = thrown as Properties;
    throw name === 'PerlExit' ? new ExitRequest(status as number) : new PerlError(toPerl([value])[0]);
  }
}

// From Perl

function textFromPerl(value: Value): string {
  const text = toText(value);
  return hasStandIns(text) ? codePointsOf(text).map((point) => String.fromCodePoint(point > 0x10ffff ? 0xfffd : point)).join('') : text;
}

export function bytesFromPerl(value: Value): Uint8Array | undefined {
  if (value === undefined) return undefined;
  const text = toText(isReference(value) && value.kind === 'scalarRef' && value.target.stash === undefined ? value.target.get() : value);
  if (!fitsInBytes(text)) throw new RangeError('Wide character where bytes were asked for');
  return new Uint8Array(byteArray(text));
}

function referenceOf({ referent }: Handle): Reference {
  if (referent === undefined) throw new TypeError('This Perl object has been disposed of');
  return referent instanceof Scalar ? referToScalar(referent) : (referent as Reference);
}

function dispose(handle: Handle): void {
  const { referent } = handle;
  if (referent === undefined) return;
  handle.referent = undefined;
  const proxy = proxies.get(referent)?.deref();
  if (proxy === undefined || handles.get(proxy) === handle) proxies.delete(referent);
  if (!bridge.isClosed) callPerl(() => release(referent as Scalar));
}

/** `call` gets the converted arguments and the context. */
export function perlSub(call: (args: Value[], context: Context) => Result): PerlSub {
  const scalar = (args: unknown[]): Value => call(toPerl(args), SCALAR) as Value;
  return Object.assign((...args: unknown[]) => callPerl(() => toJavaScript([scalar(args)])[0]), {
    list: (...args: unknown[]) => callPerl(() => toJavaScript([call(toPerl(args), LIST)].flat())),
    bytes: (...args: unknown[]) => callPerl(() => bytesFromPerl(scalar(args))),
  }) as PerlSub;
}

/** Names that JavaScript probes objects for, which an AUTOLOAD must not answer. */
const PROBED = new Set(['then', 'toJSON', 'constructor', 'asymmetricMatch', '$$typeof', 'nodeType']);

function withMethods<Target extends object>(target: Target, invocant: () => Value, stash: () => Referent['stash']): Target {
  return new Proxy(target, {
    get(_target, name) {
      const owner = stash();
      const hasMethod = (method: string): boolean => owner === undefined || findMethod(owner, method) !== undefined;
      if (typeof name === 'symbol' || Object.hasOwn(target, name)) return Reflect.get(target, name);
      const isMethod = owner === undefined ? !PROBED.has(name) : hasMethod(name) || (!PROBED.has(name) && !(name in target) && hasMethod('AUTOLOAD'));
      if (!isMethod) return Reflect.get(target, name);
      return perlSub((args, context) => dynamicMethod(invocant(), name).body([invocant(), ...args], context));
    },
  });
}

export function classProxy(name: string): PerlObject {
  return withMethods({}, () => name, () => findStash(name));
}

function proxyFor(referent: Referent): object {
  const known = proxies.get(referent)?.deref();
  if (known !== undefined) return known;
  const handle: Handle = { referent: retain(referent as Scalar) };
  const target = referent instanceof Code ? perlSub((args, context) => (referenceOf(handle) as Code).body(args, context)) : {};
  const own = (name: string | symbol, value: unknown): unknown => Object.defineProperty(target, name, { value });
  for (const name of ['$dispose', (Symbol as { dispose?: symbol }).dispose ?? Symbol.for('dispose')]) own(name, () => dispose(handle));
  own(Symbol.toPrimitive, () => callPerl(() => textFromPerl(referenceOf(handle))));
  const isObject = referent.stash !== undefined || !(referent instanceof Code);
  const proxy = isObject ? withMethods(target, () => keep(referenceOf(handle)), () => handle.referent?.stash) : target;
  handles.set(proxy, handle);
  proxies.set(referent, new WeakRef(proxy));
  collected.register(target, handle);
  return proxy;
}

export function toJavaScript(values: readonly Value[]): unknown[] {
  const made = new Map<Referent, object>();
  const convert = (value: Value): unknown => {
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    if (!isReference(value)) return typeof value === 'object' ? textFromPerl(value) : value;
    const referent = referentOf(value);
    if (originals.has(referent)) return originals.get(referent);
    const isData = referent instanceof PerlArray || referent instanceof PerlHash || referent instanceof Scalar;
    if (!isData || referent.stash !== undefined) return proxyFor(referent);
    if (!made.has(referent)) made.set(referent, referent instanceof PerlArray ? [] : {});
    return made.get(referent);
  };
  const results = values.map(convert);
  for (const [source, copy] of made) {
    // Assigning would take the key `__proto__` for the prototype.
    const put = (key: string, item: Value): unknown => Object.defineProperty(copy, key, { value: convert(item), writable: true, enumerable: true, configurable: true });
    if (source instanceof PerlArray) for (const item of source.values()) (copy as unknown[]).push(convert(item));
    else if (source instanceof PerlHash) for (const key of source.keys()) put(textFromPerl(key), source.get(key));
    else put('$$', (source as Scalar).get());
  }
  return results;
}

function errorFor(thrown: unknown): unknown {
  let error: Error;
  if (thrown instanceof ExitRequest) {
    error = Object.assign(new Error(`Perl called exit(${thrown.status})`), { name: 'PerlExit', status: thrown.status });
  } else if (thrown instanceof PerlError || (thrown instanceof RangeError && thrown.message.includes('call stack'))) {
    const held = temporary(caughtError(thrown).value);
    const [value] = toJavaScript([held]);
    if (isReference(held) && originals.has(referentOf(held))) return value;
    error = Object.assign(new Error(textFromPerl(toStr(held)).replace(/\n$/, '')), { name: 'PerlError', value });
  } else return thrown;
  perlErrors.add(error);
  return error;
}

/** Runs Perl for JavaScript, as one statement within an `eval`. */
export function callPerl<Outcome>(action: () => Outcome): Outcome {
  if (bridge.isClosed) throw new Error('This Perl interpreter has been closed');
  const [mark, { depth, evalDepth, site }] = [temporaryMark(), interpreter];
  try {
    enterEval(SCALAR);
    return action();
  } catch (thrown) {
    throw errorFor(thrown);
  } finally {
    Object.assign(interpreter, { depth, evalDepth, site });
    releaseTemporaries(mark);
    standardHandles[1].stream?.flush();
  }
}
