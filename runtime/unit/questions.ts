import type { Hints } from '../core/hints';
import { findInLibrary } from '../core/include-path';
import { findGlob, findStash, stashNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { IMPORTED } from '../values/glob';
import { isReference } from '../values/references';
import { LIST } from '../values/types';
import { type BeginOutcome, NAMESAKE, type Question } from './steps';
import type { Unit } from './unit';

const isImported = (name: string, sigil: string): boolean => ((findGlob(name)?.imported ?? 0) & IMPORTED[sigil as keyof typeof IMPORTED]) !== 0;

/** `DB` is perl's own. */
const isNativePackage = (name: string): boolean =>
  name === 'DB' || findInLibrary(`${name.replaceAll('::', '/')}.pm`)?.install !== undefined;

/** An empty prototype does not count, because it may make the sub a constant. */
function takesScalars(prototype: string, count: number): boolean {
  const { 0: written, 1: required = '', 2: optional = '', 3: rest } = /^(\$*)(?:;(\$*))?([@%])?$/.exec(prototype) ?? [];
  return Boolean(written) && count >= required.length && (rest !== undefined || count <= required.length + optional.length);
}

export function answer(unit: Unit, question: Question, name: string): string {
  switch (question) {
    case 'start': return unit.request.packageName;
    case 'shared': {
      const glob = findGlob(name);
      // A native module has no source in which its variables are mentioned.
      if (glob !== undefined && isNativePackage(glob.home.name)) return '1';
      if ((glob?.scalar.value ?? glob?.scalar.magic ?? glob?.slots.hash?.magic) !== undefined) return '1';
      // Its stash holds one count, and each unit one for each time that it has bound the glob.
      return glob === undefined || glob.imported !== 0 || glob.code !== undefined || (glob.count > 2 && glob.count > 1 + unit.globs.filter((bound) => bound === glob).length) ? '1' : '';
    }
    case 'sub': return findGlob(name)?.code === undefined ? '' : `S${answer(unit, 'prototype', name)}`;
    case 'prototype': {
      const code = findGlob(name)?.code;
      return (code?.traits.isLvalue ? 'L' : '') + (code?.prototype === undefined ? '' : `(${code.prototype}`);
    }
    case 'call': {
      const code = findGlob(name.slice(name.indexOf(' ') + 1))?.code;
      return code?.traits.isLvalue || (code?.prototype !== undefined && !takesScalars(code.prototype, parseInt(name))) ? '1' : '';
    }
    case 'constant': {
      const code = findGlob(name)?.code;
      const value = code?.traits.isConstant ? code.body([], LIST) : [];
      if (Array.isArray(value)) return '';
      // What `sub () { 1 }` gives is a copy, unlike the value of `use constant`.
      return `${typeof value === 'number' && (value | 0) === value ? 'integer' : 'scalar'}${code?.traits.isNative ? '' : ' copy'}`;
    }
    case 'value': {
      const value = unit.constants[Number(name)];
      // The address of a reference would differ in the next run.
      return value === undefined ? '' : `=${isReference(value) ? 1 : toText(value)}`;
    }
    case 'unassignable': {
      const code = findGlob(name)?.code;
      return !code?.isDefined || code.traits.isLvalue ? '' : code.traits.isConstant ? 'constant' : 'plain';
    }
    case 'override': {
      const own = findGlob(name)?.code;
      if (own !== undefined && isImported(name, '&')) return name;
      const overrides = stashNamed('CORE::GLOBAL').symbols;
      const global = overrides.size === 0 ? undefined : overrides.get(name.slice(name.lastIndexOf('::') + 2));
      if (global?.code !== undefined && (global.imported & IMPORTED['&']) !== 0) return `CORE::GLOBAL::${global.name}`;
      return own === undefined || own.traits.isMethod || own.traits.isNative ? '' : NAMESAKE;
    }
    case 'imported': return isImported(name.slice(1), name[0]) ? '1' : '';
    case 'package': return findStash(name) === undefined ? '' : '1';
    case 'fields': return findGlob(`${name}::FIELDS`)?.slots.hash?.keys().map((key) => `${toText(key)}\n`).join('') ?? '';
    case 'glob': return findGlob(name) === undefined ? '' : '1';
    case 'array': return findGlob(name)?.slots.array === undefined ? '' : '1';
    case 'handle': return findGlob(name)?.io === undefined ? '' : '1';
  }
}

/** The bytes of a warning set that hold perl's own categories. */
const BUILT_IN_WARNING_BYTES = 22;
const PARSED_HINT = /^(?:feature_|reflags|charnames)/;

const ALL_WARNINGS = '\x55'.repeat(BUILT_IN_WARNING_BYTES);

const descriptions = new WeakMap<Hints, string>();

/** All that compiled code can depend on in a set of hints. */
export function describeHints(hints: Hints): string {
  let description = descriptions.get(hints);
  if (description === undefined) descriptions.set(hints, (description = describeAnew(hints)));
  return description;
}

function describeAnew({ bits, hash, warnings }: Hints): string {
  const head = `${bits} ${warnings?.startsWith(ALL_WARNINGS) ? 'all' : warnings?.slice(0, BUILT_IN_WARNING_BYTES)} `;
  if (hash.size === 0) return head;
  return head + [...hash].filter(([key]) => PARSED_HINT.test(key)).map(([key, value]) => `${key}=${isReference(value) ? '' : toText(value)}`).sort().join();
}

export function describeOutcome({ hints, lexicals, filters }: BeginOutcome): string {
  return `${describeHints(hints)} ${lexicals.join()} ${filters.length}`;
}
