// A chunk: what `\p{...}` means, user-defined properties included.
import { callScalar } from '../core/calls';
import { loadChunk } from '../core/chunks';
import { die, PerlError } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { findGlob } from '../core/symbols';
import { warnByDefault } from '../core/warnings';
import { matchTest } from '../regex/match';
import { literalPattern } from '../regex/pattern';
import type { Code } from '../values/code';
import { codePointsOf } from '../values/code-points';
import { toText } from '../values/convert';
import { type CharacterSet, complement, difference, intersection, NO_CHARACTER, rangeSet, union } from './character-set';
import { looseName } from './records';
import { shortPropertyName, standardProperty, valueNames } from './standard-properties';

export { valueNames };

export interface PropertyContext {
  readonly ignoresCase: boolean;
  readonly packageName: string;
  /** Whether a sub that does not exist may yet be defined before the pattern runs. */
  readonly mayDefer: boolean;
  /** Given where a pattern can match several characters at once. The named sequences that fit are added to it. */
  readonly sequences?: string[];
  readonly fail: (message: string) => never;
}

export interface FoundProperty {
  readonly set: CharacterSet;
  readonly dependsOnScope: boolean;
  readonly isDeferred: boolean;
}

const USER_DEFINED_NAME = /^(?:\w*::)*I[ns]\w+$/;
const WILDCARD = /^([^=:]+)[=:]\s*(\\?)([^\w\s{}+-])(.*)$/s;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '<': '>' };
/** What a wildcard may not hold, each with its description. */
const BARRED_IN_WILDCARD: [RegExp, (found: string) => string][] = [
  [/(?<=\(\?[a-z]*)[gcos]|(?<=\(\?[a-z]*)-m/, (found) => `modifier '${found}'`],
  [/(?<=\(\?[imnx]*)(?:a(?!a)|[udl])[):]/, (found) => `modifier '${found[0]}'`],
  [/(?<![\\(])\*/, () => "quantifier '*'"],
  [/\\(?:G|[pP]\w)/, (found) => `'${found}'`],
];
const CODE_POINT_LIMIT = 2 ** 63;

/** Perl calls each sub once for `/i` and once without, and keeps the set or else the error. */
const definitions = [new WeakMap<Code, CharacterSet | string>(), new WeakMap<Code, CharacterSet | string>()];
const expanding = new Set<Code>();

const names = (): typeof import('./names') => loadChunk<typeof import('./names')>('unicode/names');

function parseRange(line: string, context: PropertyContext): CharacterSet | undefined {
  const found = /^[-+!&]?([0-9a-f]+)(?:[ \t]+([0-9a-f]+))?[ \t]*(?:#.*)?$/i.exec(line);
  if (found === null) return undefined;
  const [from, to] = [found[1], found[2] ?? found[1]].map((digits) => parseInt(digits, 16));
  if (from > CODE_POINT_LIMIT || to > CODE_POINT_LIMIT) context.fail(`Code point too large in "${line}"`);
  return from > to ? context.fail(`Illegal range in "${line}"`) : rangeSet([from, to]);
}

function parseDefinition(definition: string, context: PropertyContext): CharacterSet {
  let members: CharacterSet[] = [];
  for (const line of definition.split('\n')) {
    const [, operator, name] = /^([-+!&]?)\s*([^#]*)/.exec(line) ?? [];
    if (name.trim() === '') continue;
    const operand = parseRange(line, context) ?? findProperty(name.trim(), context).set;
    if (operator === '-' || operator === '&') members = [(operator === '-' ? difference : intersection)(union(members), operand)];
    else members.push(operator === '!' ? complement(operand) : operand);
  }
  return union(members);
}

/** Undefined if the sub gives nothing yet, as when the program has still to fill in its data. */
function userProperty(code: Code, name: string, outer: PropertyContext): CharacterSet | undefined {
  const known = definitions[Number(outer.ignoresCase)];
  const defined = known.get(code);
  if (defined !== undefined) return typeof defined === 'string' ? outer.fail(defined) : defined;
  if (expanding.has(code)) outer.fail(`Infinite recursion in user-defined property "${name}"`);
  const fail = (problem: string): never => {
    const message = `${problem} in expansion of ${name}`;
    known.set(code, message);
    return outer.fail(message);
  };
  const context = { ...outer, mayDefer: false, sequences: undefined, fail };
  let definition: string;
  try {
    definition = toText(callScalar(code, [Number(outer.ignoresCase)]));
  } catch (thrown) {
    if (!(thrown instanceof PerlError)) throw thrown;
    return context.fail(toText(thrown.value));
  }
  if (definition === '' && outer.mayDefer) return undefined;
  expanding.add(code);
  try {
    const set = parseDefinition(definition, context);
    known.set(code, set);
    return set;
  } finally {
    expanding.delete(code);
  }
}

/** `\p{sc=/^Gr/}`: the union of the values that a pattern matches. */
function wildcardProperty(property: string, source: string, context: PropertyContext): CharacterSet | undefined {
  const { ignoresCase, sequences } = context;
  warnByDefault('experimental::uniprop_wildcards', 'The Unicode property wildcards feature is experimental');
  for (const [syntax, describe] of BARRED_IN_WILDCARD) {
    const found = syntax.exec(source);
    if (found === null) continue;
    const end = found.index + found[0].length;
    const marked = `marked by <-- HERE in m/${source.slice(0, end)} <-- HERE ${source.slice(end)}/`;
    die(`Use of ${describe(found[0])} is not allowed in Unicode property wildcard subpatterns in regex; ${marked}`);
  }
  const short = shortPropertyName(property);
  const pattern = literalPattern(source, short === 'na' ? 'aam' : 'aaim');
  const outerMatch = interpreter.lastMatch;
  const isWanted = (name: string): boolean => matchTest(pattern, name);
  const sets =
    short === 'na'
      ? [names().rangesWithNames(isWanted)].filter((ranges) => ranges.length > 0).map(rangeSet)
      : valueNames(short === 'scx' ? 'sc' : short)
          .filter((spellings) => spellings.some((name) => isWanted(name) || isWanted(looseName(name))))
          .flatMap(([name]) => standardProperty(`${property}=${name}`, ignoresCase) ?? []);
  if (short === 'na') sequences?.push(...names().sequencesWithNames(isWanted));
  interpreter.lastMatch = outerMatch;
  return sets.length === 0 && !sequences?.length ? undefined : union(sets);
}

function builtInProperty(name: string, context: PropertyContext): CharacterSet | undefined {
  const { ignoresCase, sequences, fail } = context;
  const [, property, escape, opener, rest] = WILDCARD.exec(name) ?? [];
  if (opener !== undefined && (opener !== '\\' || escape !== '')) {
    const closer = escape + (CLOSERS[opener] ?? opener);
    if (!rest.endsWith(closer)) fail('Unicode property wildcard not terminated');
    return (
      wildcardProperty(property, rest.slice(0, -closer.length), context) ?? fail(`No Unicode property value wildcard matches "${name}"`)
    );
  }
  const characterName = /^na(?:me)?\s*[=:](.*)/is.exec(name)?.[1];
  if (characterName === undefined) return standardProperty(name, ignoresCase);
  const text = names().looselyNamed(characterName) ?? '';
  const points = codePointsOf(text);
  if (points.length > 1 && sequences !== undefined) {
    sequences.push(text);
    return NO_CHARACTER;
  }
  return points.length === 1 ? rangeSet([points[0], points[0]]) : undefined;
}

export function findProperty(written: string, context: PropertyContext): FoundProperty {
  const name = written.replace(/^utf8::/, '');
  const mayBeUsers = name === written && USER_DEFINED_NAME.test(name);
  const fullName = name.includes('::') ? name : `${context.packageName}::${name}`;
  const code = mayBeUsers ? (findGlob(fullName)?.code ?? findGlob(`main::${name}`)?.code) : undefined;
  if (code?.isDefined) {
    const defined = userProperty(code, context.mayDefer ? name : fullName, context);
    return { set: defined ?? NO_CHARACTER, dependsOnScope: true, isDeferred: defined === undefined };
  }
  if (/^[\w:]*::\w*$/.test(name) && !mayBeUsers) context.fail(`Illegal user-defined property name "${name}"`);
  const set = name.includes('::') && mayBeUsers ? undefined : builtInProperty(name, context);
  if (set === undefined && !mayBeUsers) context.fail(`Can't find Unicode property definition "${name}"`);
  if (set === undefined && !context.mayDefer) die(`Unknown user-defined property name \\p{${fullName}}`);
  return { set: set ?? NO_CHARACTER, dependsOnScope: mayBeUsers || WILDCARD.test(name), isDeferred: mayBeUsers && context.mayDefer };
}
