// The subs that perl has without loading any module.
import { loadChunk } from '../core/chunks';
import { die } from '../core/errors';
import { inheritsFrom } from '../core/inheritance';
import { callScalarMethod, findMethod, findSuperMethod, inheritanceChanged } from '../core/methods';
import { defineFunction, defineSub, nothing } from '../core/native';
import { requireModule } from '../core/require';
import type { Stash } from '../core/stash';
import { findGlob, findStash, splitName, stashNamed } from '../core/symbols';
import { globIn } from '../core/dereference';
import { loadIoMethods } from '../io/handle';
import { isStr, isTrue, toText } from '../values/convert';
import { blessedStash, isReference, referentOf } from '../values/references';
import { read } from '../values/scalar';
import type { Context, Result, Slot, Value } from '../values/types';
import { defineBuiltinFunctions } from './builtin-functions';
import { defineUtf8Functions } from './utf8-functions';
import { currentStash } from '../core/sites';

export { importBuiltinBundle } from './builtin-functions';

const versions = (): typeof import('./version/index') => loadChunk<typeof import('./version/index')>('builtins/version/index');
const readOnly = (): typeof import('./read-only') => loadChunk<typeof import('./read-only')>('builtins/read-only');

export function newVersionObject(value: Value): Value {
  return versions().newVersion(value);
}

/** `$^V`. */
export function perlVersionObject(): Value {
  return newVersionObject('v5.42.0');
}

function isNameless(invocant: Value): boolean {
  return invocant === undefined || (isStr(invocant) && invocant.length === 0);
}

function derivesFrom(invocant: Value, className: string): boolean {
  if (isReference(invocant) && referentOf(invocant).referenceType === className) return true;
  const stash = isReference(invocant) ? blessedStash(invocant) : findStash(toText(invocant));
  if (stash === undefined && isReference(invocant)) return false;
  return (stash !== undefined && inheritsFrom(stash, className)) || inheritsFrom(stashNamed('UNIVERSAL'), className);
}

function isa(args: Slot[]): Value {
  if (args.length !== 2) die('Usage: UNIVERSAL::isa(reference, kind)');
  const invocant = read(args[0]);
  return isNameless(invocant) ? undefined : derivesFrom(invocant, toText(read(args[1]), 'subroutine entry'));
}

function classOfInvocant(invocant: Value): Stash | undefined {
  const stash = isReference(invocant) ? blessedStash(invocant) : isStr(invocant) ? findStash(toText(invocant)) : undefined;
  if (stash !== undefined) return stash;
  const handleClass = (isStr(invocant) ? findGlob(toText(invocant)) : globIn(invocant))?.io?.stash;
  return handleClass ?? (isReference(invocant) ? undefined : stashNamed('UNIVERSAL'));
}

function can(args: Slot[]): Value {
  if (args.length !== 2) die('Usage: UNIVERSAL::can(object-ref, method)');
  const invocant = read(args[0]);
  const stash = isNameless(invocant) ? undefined : classOfInvocant(invocant);
  if (stash === undefined) return undefined;
  const name = toText(read(args[1]), 'subroutine entry');
  const found = findMethod(stash, name);
  if (found !== undefined) return found;
  if (!name.includes('::')) return loadIoMethods(stash) ? findMethod(stash, name) : undefined;
  const [qualifier = 'main', method] = splitName(name);
  if (qualifier === 'SUPER') return findSuperMethod(currentStash(), method);
  const owner = findStash(qualifier);
  return owner && findMethod(owner, method);
}

function does(args: Slot[]): Value {
  if (args.length !== 2) die('Usage: invocant->DOES(kind)');
  const [invocant, role] = args.map(read);
  if (isReference(invocant) && blessedStash(invocant) === undefined) die('Can\'t call method "DOES" on unblessed reference');
  if (isNameless(invocant)) return undefined;
  return (blessedStash(invocant)?.name ?? toText(invocant)) === toText(role) || isTrue(callScalarMethod(invocant, 'isa', [role]));
}

function methodChangedIn(args: Slot[], context: Context): Result {
  if (args.length !== 1) die('Usage: mro::method_changed_in(classname)');
  const name = toText(read(args[0]));
  (findStash(name) ?? die(`No such class: '${name}'!`)).generation++;
  inheritanceChanged();
  return nothing(context);
}

const VERSION_METHODS = `new parse qv declare stringify numify normal vcmp boolean is_alpha is_qv noop tuple from_tuple to_decimal
  to_dotted_decimal _VERSION () ("" (0+ (cmp (<=> (bool (+ (- (* (/ (+= (-= (*= (/= (abs`;

export function defineCoreFunctions(): void {
  defineSub('UNIVERSAL::isa', isa);
  defineSub('UNIVERSAL::can', can);
  defineSub('UNIVERSAL::DOES', does);
  defineSub('UNIVERSAL::VERSION', (args, context) => versions().callVersionMethod('_VERSION', args, context));
  for (const name of VERSION_METHODS.split(/\s+/)) {
    defineSub(`version::${name}`, (args, context) => versions().callVersionMethod(name, args, context));
  }
  stashNamed('version').glob('()').scalar.set(true);
  defineSub('mro::method_changed_in', methodChangedIn, { prototype: '$' });
  defineFunction('Internals::SvREADONLY', (...values) => readOnly().accessReadOnly(values), '\\[$%@];$');
  defineFunction('Internals::hv_clear_placeholders', (hash) => readOnly().clearPlaceholders(hash), '\\%');
  defineFunction('Internals::SvREFCNT', (reference) => readOnly().referenceCount(reference), '\\[$%@];$');
  // Programs take this sub's existence to mean a full perl, which has the modules that miniperl lacks.
  defineFunction('DynaLoader::boot_DynaLoader', () => requireModule('DynaLoader'));
  defineUtf8Functions();
  defineBuiltinFunctions();
}
