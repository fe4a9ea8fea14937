// Version objects, and `UNIVERSAL::VERSION`.
import { die } from '../../core/errors';
import { inheritsFrom } from '../../core/inheritance';
import { listOrLast } from '../../core/native';
import type { Stash } from '../../core/stash';
import { findStash, stashNamed } from '../../core/symbols';
import { warnIf, warnUninitialized } from '../../core/warnings';
import { newArrayRef, PerlArray } from '../../values/array';
import { isTrue, toInteger, toText } from '../../values/convert';
import { newHashRef, PerlHash } from '../../values/hash';
import { blessedStash, isReference } from '../../values/references';
import { readAll } from '../../values/scalar';
import { VersionString } from '../../values/special';
import type { Context, Result, Slot, Value } from '../../values/types';
import { compareVersions, decimalForm, dottedForm, parseVersion, type Version, writtenForm } from './parse';

function isVersionObject(value: Value): boolean {
  const stash = blessedStash(value);
  return stash !== undefined && inheritsFrom(stash, 'version');
}

function readObject(object: Value): Version {
  if (!isVersionObject(object)) die('lobj is not of type version');
  const parts = object instanceof PerlHash ? object.get('version') : undefined;
  if (!(object instanceof PerlHash && parts instanceof PerlArray)) die('Invalid version object');
  const original = object.has('original') ? toText(object.get('original')) : undefined;
  return { parts: parts.values().map((part) => toInteger(part)), original, isDotted: object.has('qv'), isAlpha: object.has('alpha') };
}

function versionOf(value: Value, forcesDotted = false): Version {
  if (isVersionObject(value)) return readObject(value);
  if (value instanceof VersionString) return parseVersion(value.literal.replace(/^v?/, 'v').replaceAll('_', ''), true);
  if (typeof value === 'number' && Number.isFinite(value)) {
    return parseVersion(Math.abs(value) >= 1e21 ? `${BigInt(value)}` : value.toFixed(9).replace(/\.?0+$/, ''), forcesDotted);
  }
  return isReference(value) && blessedStash(value) === undefined
    ? die('Invalid version format (non-numeric data)')
    : parseVersion(toText(value), forcesDotted);
}

function objectFor({ parts, original, isDotted, isAlpha }: Version, stash = stashNamed('version')): PerlHash {
  const object = newHashRef(['version', newArrayRef([...parts])]);
  if (original !== undefined) object.set('original', original);
  if (isDotted) object.set('qv', 1);
  if (isAlpha) object.set('alpha', 1);
  object.stash = stash;
  return object;
}

export function newVersion(value: Value): PerlHash {
  return objectFor(versionOf(value));
}

const classOf = (invocant: Value): Stash => blessedStash(invocant) ?? stashNamed(toText(invocant));

function construct(values: Value[]): Value {
  if (values.length < 1 || values.length > 3) die('Usage: version::new(class, version)');
  if (values.length === 2 && values[1] === undefined) warnUninitialized('subroutine entry');
  // Three arguments come from a CVS keyword: qw$Revision: 1.2$.
  return objectFor(versionOf(values.length === 3 ? `v${toText(values[2])}` : (values[1] ?? 'undef')), classOf(values[0]));
}

function declare(values: Value[]): Value {
  if (values.length < 1 || values.length > 2) die('Usage: version::qv(ver)');
  if (values.at(-1) === undefined) die('Invalid version format (version required)');
  return objectFor(versionOf(values.at(-1), true), values.length === 2 ? classOf(values[0]) : undefined);
}

function compare(values: Value[]): Value {
  if (values.length < 2) die('Usage: version::vcmp(lobj, robj, ...)');
  const [left, right, swapped] = values;
  const order = compareVersions(readObject(left), versionOf(right ?? '0'));
  return isTrue(swapped) ? 0 - order : order;
}

function numify([object]: Value[]): string {
  const version = readObject(object);
  if (version.isAlpha) warnIf('numeric', 'alpha->numify() is lossy');
  return decimalForm(version);
}

function fromTuple([invocant, ...values]: Value[]): Value {
  if (values.length === 0) die('Usage: version::from_tuple(proto, ...)');
  const parts = values.map((value) => toInteger(value));
  for (const part of parts) if (part < 0) die(`Value ${part} in version is negative`);
  return objectFor({ parts, original: `v${parts.join('.')}`, isDotted: true, isAlpha: false }, classOf(invocant));
}

function checkModuleVersion(values: Value[]): Value {
  if (values.length === 0) die('Usage: UNIVERSAL::VERSION(sv, ...)');
  const [invocant, wanted] = values;
  const stash = isReference(invocant)
    ? (blessedStash(invocant) ?? die('Cannot find version of an unblessed reference'))
    : findStash(toText(invocant));
  const actual = stash?.symbols.get('VERSION')?.scalar.get();
  // A malformed version is an error even when none is asked for.
  if (actual !== undefined && values.length === 1) versionOf(actual);
  if (values.length > 1) {
    if (stash === undefined) die(`${toText(invocant)} defines neither package nor VERSION--version check failed`);
    if (actual === undefined) die(`${stash.name} does not define $${stash.name}::VERSION--version check failed`);
    const [present, required] = [versionOf(actual), versionOf(wanted)];
    const show = required.isDotted ? dottedForm : writtenForm;
    if (compareVersions(required, present) > 0) {
      die(`${stash.name} version ${show(required)} required--this is only version ${show(present)}`);
    }
  }
  return isVersionObject(actual) || actual instanceof VersionString ? writtenForm(versionOf(actual)) : actual;
}

const stringify = ([object]: Value[]): Value => writtenForm(readObject(object));
const isNonZero = ([object]: Value[]): Value => (readObject(object).parts.some((part) => part !== 0) ? 1 : 0);
const respelled = (object: Value, form: (version: Version) => string): Value =>
  objectFor(parseVersion(form(readObject(object)), false), classOf(object));

const METHODS: Record<string, (values: Value[]) => Result> = {
  new: construct,
  parse: construct,
  qv: declare,
  declare,
  stringify,
  '(""': stringify,
  numify,
  '(0+': numify,
  vcmp: compare,
  '(cmp': compare,
  '(<=>': compare,
  boolean: isNonZero,
  '(bool': isNonZero,
  normal: ([object]) => dottedForm(readObject(object)),
  is_alpha: ([object]) => readObject(object).isAlpha,
  is_qv: ([object]) => readObject(object).isDotted,
  tuple: ([object]) => readObject(object).parts,
  from_tuple: fromTuple,
  to_decimal: ([object]) => respelled(object, decimalForm),
  to_dotted_decimal: ([object]) => respelled(object, dottedForm),
  _VERSION: checkModuleVersion,
};

export function callVersionMethod(name: string, args: Slot[], context: Context): Result {
  const result = (METHODS[name] ?? die('operation not supported with version object'))(readAll(args));
  return Array.isArray(result) ? listOrLast(result, context) : result;
}
