// Operator overloading. As in perl, `use overload '+' => ...` is a method named `(+`.
import type { Code } from '../values/code';
import { isTrue, toNumber, toText } from '../values/convert';
import { blessedStash, isReference } from '../values/references';
import { temporaryScalar } from '../values/scalar';
import { forbidDirectAccess } from '../values/shape';
import type { Reference, Slot, Value } from '../values/types';
import { callScalar, prepareAutoload } from './calls';
import { die } from './errors';
import { HINT } from './hints';
import { linearize } from './inheritance';
import { asCallback } from './limits';
import { findMethod } from './methods';
import { currentHints } from './sites';
import type { Stash } from './stash';
import { findStash } from './symbols';
import { forgetUnsetNames } from './warnings';

export interface OverloadTable {
  readonly methods: Map<string, Code>;
  /** `fallback`: undefined allows only the derived operators, true also the plain ones, false neither. */
  readonly fallback: boolean | undefined;
}

/** What the functions here return when no overloading applies, and the plain operator must run. */
export const NOT_OVERLOADED = Symbol('not overloaded');
export type Overloaded = Value | typeof NOT_OVERLOADED;

let epoch = 0;
/** Until some class overloads a dereference, none needs checking for it. */
export const overloading = { anyDereference: false, ofArrays: false, ofHashes: false };

export function overloadsChanged(methodName?: string): void {
  epoch++;
  if (methodName?.endsWith('{}')) overloading.anyDereference = true;
  if (methodName === '(@{}') overloading.ofArrays = true;
  if (methodName === '(%{}') {
    overloading.ofHashes = true;
    forbidDirectAccess();
  }
}

/** A method given by name is stored as the sub `overload::_nil`, with the name in the scalar beside it. */
function resolveNamedMethod(stash: Stash, operator: string, name: string): Code {
  const code = findMethod(stash, name);
  if (code !== undefined) return code;
  const autoload = findMethod(stash, 'AUTOLOAD');
  if (autoload !== undefined) return prepareAutoload(autoload, stash.name, name);
  return die(`Can't resolve method "${name}" overloading "${operator}" in package "${stash.name}"`);
}

function buildTable(stash: Stash): OverloadTable | undefined {
  const methods = new Map<string, Code>();
  let fallback: Value | null = null;
  for (const ancestor of [stash, ...linearize(stash).slice(1).map(findStash)]) {
    for (const [name, glob] of ancestor?.symbols ?? []) {
      const operator = name.slice(1);
      if (name[0] !== '(' || glob.code === undefined || name === '((' || methods.has(operator)) continue;
      if (name === '()') fallback = fallback === null ? glob.scalar.get() : fallback;
      else if (/^overload::_?nil$/.test(glob.code.fullName)) methods.set(operator, resolveNamedMethod(stash, operator, toText(glob.scalar.get())));
      else methods.set(operator, glob.code);
    }
  }
  if (methods.size === 0) return undefined;
  return { methods, fallback: fallback === null || fallback === undefined ? undefined : isTrue(fallback) };
}

/** The overloads of a value's class, if it is an object that has any. */
export function overloadsOf(value: Value): OverloadTable | undefined {
  const stash = typeof value === 'object' ? blessedStash(value) : undefined;
  if (stash === undefined) return undefined;
  if (stash.overloadsEpoch !== epoch) {
    stash.overloads = buildTable(stash);
    stash.overloadsEpoch = epoch;
  }
  return stash.overloads;
}

/** Whether `no overloading` holds for an operator. `$^H{overloading}` lists the operators, if it is not for all. */
export function isSuspended(operator: string): boolean {
  const hints = currentHints();
  if ((hints.bits & HINT.noOverloading) === 0) return false;
  const listed = hints.hash.get('overloading');
  return listed === undefined || toText(listed).split(' ').includes(operator);
}

function invoke(code: Code, first: Slot, second: Slot, swapped: Value, operator?: string): Value {
  forgetUnsetNames();
  return asCallback(() => callScalar(code, operator === undefined ? [first, second, swapped] : [first, second, swapped, operator]));
}

const CONVERSIONS = { '""': ['""', '0+', 'bool'], '0+': ['0+', '""', 'bool'], bool: ['bool', '0+', '""'] };

/** An object as a string, number or boolean; the object itself if its class does not say. */
export function convertOverloaded(object: Reference, conversion: keyof typeof CONVERSIONS): Value {
  const table = overloadsOf(object);
  if (table === undefined || isSuspended(conversion)) return object;
  for (const operator of table.fallback === false ? [conversion] : CONVERSIONS[conversion]) {
    const code = table.methods.get(operator);
    if (code !== undefined) return sameIfIdentical(object, invoke(code, object, undefined, ''));
  }
  const catchAll = table.methods.get('nomethod');
  if (catchAll !== undefined) return sameIfIdentical(object, invoke(catchAll, object, undefined, '', conversion));
  return table.fallback === false ? dieWithoutOperator(conversion, object) : object;
}

/** Two references to one scalar are different JavaScript objects. */
function sameIfIdentical(object: Reference, result: Value): Value {
  return isReference(result) && 'target' in result && 'target' in object && result.target === object.target ? object : result;
}

/** For operators that have no fallback: dereferences, `qr`, `<>`, `-X` (whose `operand` is the test's letter). */
export function overloadOnly(operator: string, object: Value, operand?: Value): Overloaded {
  const code = overloadsOf(object)?.methods.get(operator);
  if (code === undefined || isSuspended(operator)) return NOT_OVERLOADED;
  return sameIfIdentical(object as Reference, invoke(code, object, operand, ''));
}

/** The method for an operator, for callers that must pass a context or a cell. */
export function overloadMethod(operator: string, object: Value): Code | undefined {
  return isSuspended(operator) ? undefined : overloadsOf(object)?.methods.get(operator);
}

function dieWithoutOperator(operator: string, ...operands: Value[]): never {
  const describe = (value: Value): string => (overloadsOf(value) ? `in overloaded package ${blessedStash(value)?.name}` : 'has no overloaded magic');
  const [left, right] = operands.map(describe);
  const where = operands.length === 1 ? ` argument ${left}` : `\n\tleft argument ${left},\n\tright argument ${right}`;
  return die(`Operation "${operator}": no method found,${where}`);
}

const assigningNames = new Map<string, string>();

/** `+=` for `+`, as the same string each time, since looking up a newly made one is slow. */
function assigningName(operator: string): string {
  if (!assigningNames.has(operator)) assigningNames.set(operator, `${operator}=`);
  return assigningNames.get(operator) ?? '';
}

const BY_COMPARISON = new Map<string, [string, (order: number) => boolean]>();
for (const [numeric, string, test] of [
  ['<', 'lt', (order: number) => order < 0],
  ['<=', 'le', (order: number) => order <= 0],
  ['>', 'gt', (order: number) => order > 0],
  ['>=', 'ge', (order: number) => order >= 0],
  ['==', 'eq', (order: number) => order === 0],
  ['!=', 'ne', (order: number) => order !== 0],
] as const) {
  BY_COMPARISON.set(numeric, ['<=>', test]).set(string, ['cmp', test]);
}

/** `left OPERATOR right`, or `left OPERATOR= right` when `assigning`. */
export function overloadBinary(operator: string, left: Value, right: Value, assigning = false): Overloaded {
  const leftTable = overloadsOf(left);
  const rightTable = overloadsOf(right);
  if ((leftTable === undefined && rightTable === undefined) || isSuspended(operator)) return NOT_OVERLOADED;
  const unswapped = assigning ? undefined : '';
  const mutator = assigning ? leftTable?.methods.get(assigningName(operator)) : undefined;
  if (mutator !== undefined) return invoke(mutator, copyForMutation(left), right, undefined);
  let code = assigning && leftTable?.fallback === false ? undefined : leftTable?.methods.get(operator);
  if (code !== undefined) return invoke(code, left, right, unswapped);
  if ((code = rightTable?.methods.get(operator))) return invoke(code, right, left, 1);
  const derived = BY_COMPARISON.get(operator);
  if (derived !== undefined) {
    const [comparison, test] = derived;
    if (leftTable?.fallback !== false && (code = leftTable?.methods.get(comparison))) return test(toNumber(invoke(code, left, right, '')));
    if (rightTable?.fallback !== false && (code = rightTable?.methods.get(comparison))) return test(toNumber(invoke(code, right, left, 1)));
  }
  const byConversion = operator === '.' || operator === 'x' || operator === '~~';
  if (byConversion && leftTable?.fallback !== false && rightTable?.fallback !== false) return NOT_OVERLOADED;
  const fullName = assigning ? `${operator}=` : operator;
  if ((code = leftTable?.methods.get('nomethod'))) return invoke(code, left, right, unswapped, fullName);
  if ((code = rightTable?.methods.get('nomethod'))) return invoke(code, right, left, 1, fullName);
  const refuses = (table: OverloadTable | undefined): boolean => table !== undefined && !table.fallback;
  return refuses(leftTable) || refuses(rightTable) ? dieWithoutOperator(fullName, left, right) : NOT_OVERLOADED;
}

/** Before a mutator changes an object that others hold too, the copy constructor makes the variable its own. */
function copyForMutation(object: Value): Value {
  const copier = overloadsOf(object)?.methods.get('=');
  const isShared = isReference(object) && (object.count > 1 || ('target' in object && object.target.count > 1));
  return copier !== undefined && isShared ? invoke(copier, object, undefined, '') : object;
}

function deriveUnary(operator: string, operand: Value, { methods }: OverloadTable): Overloaded {
  const subtract = methods.get('-');
  if (operator === 'neg' && subtract !== undefined) return invoke(subtract, operand, 0, 1);
  if (operator === 'abs' && (methods.has('<') || methods.has('<=>')) && (methods.has('neg') || subtract !== undefined)) {
    return isTrue(overloadBinary('<', operand, 0) as Value) ? overloadUnary('neg', operand) : operand;
  }
  return NOT_OVERLOADED;
}

/** A unary operator or function: `neg`, `!`, `~`, `abs`, `int`, `sqrt` and the like. */
export function overloadUnary(operator: string, operand: Value): Overloaded {
  const table = overloadsOf(operand);
  if (table === undefined || isSuspended(operator)) return NOT_OVERLOADED;
  let code = table.methods.get(operator);
  if (code !== undefined) return invoke(code, operand, undefined, '');
  if (table.fallback !== false) {
    const derived = deriveUnary(operator, operand, table);
    if (derived !== NOT_OVERLOADED) return derived;
    if (operator === 'int' || (operator === '!' && CONVERSIONS.bool.some((name) => table.methods.has(name)))) return NOT_OVERLOADED;
  }
  if ((code = table.methods.get('nomethod'))) return invoke(code, operand, undefined, '', operator);
  return table.fallback || (operator === '!' && table.fallback === undefined) ? NOT_OVERLOADED : dieWithoutOperator(operator, operand);
}

/** `++` or `--`: gives the variable's new value. */
export function overloadStep(operator: '++' | '--', operand: Value): Overloaded {
  const table = overloadsOf(operand);
  if (table === undefined || isSuspended(operator)) return NOT_OVERLOADED;
  const code = table.methods.get(operator);
  if (code === undefined && table.fallback !== false) {
    const sign = operator[0];
    if (table.methods.has(sign) || table.methods.has(`${sign}=`)) return overloadBinary(sign, operand, 1, true);
  }
  if (code === undefined) return overloadUnary(operator, operand);
  const own = temporaryScalar(copyForMutation(operand));
  invoke(code, own, undefined, '');
  return own.get();
}
