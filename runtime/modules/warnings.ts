import { loadChunk } from '../core/chunks';
import { compiling } from '../core/compiling';
import { interpreter } from '../core/interpreter';
import { defineFunction, defineMagicScalar } from '../core/native';
import { allWarnings, categoriesWithin, isDefaultCategory, warningOffsets } from '../core/warning-categories';
import { defineComputedHash } from './computed-hash';
import { defineFramed, siteIn } from './framed-subs';
import { croakIn, definePragma, textsOf } from './module-definition';

const ENABLED = 1;
const FATAL = 2;
const DEFAULT_CATEGORIES = [...warningOffsets.keys()].filter(isDefaultCategory);

/** A set of warnings as one number for each category, of which "all" also stands for those that the set is too short for. */
function expand(bits: string): number[] {
  const stateAt = (offset: number): number => (bits.charCodeAt(offset >> 3) >> (offset & 7)) & 3;
  const states = new Array<number>(4 * allWarnings().length).fill(stateAt(0));
  for (let index = 0; index < 4 * bits.length && index < states.length; index++) states[index] = stateAt(2 * index);
  return states;
}

function compress(states: number[]): string {
  let bits = '';
  for (let index = 0; index < states.length; index += 4) {
    bits += String.fromCharCode(states[index] | (states[index + 1] << 2) | (states[index + 2] << 4) | (states[index + 3] << 6));
  }
  return bits;
}

function update(states: number[], category: string, change: (state: number) => number): void {
  if (!warningOffsets.has(category)) croakIn('warnings::import', `Unknown warnings category '${category}'`);
  const indices = category === 'all' ? states.keys() : categoriesWithin(category).map((name) => (warningOffsets.get(name) ?? 0) / 2);
  for (const index of indices) states[index] = change(states[index]);
}

function enable(bits: string, given: string[]): string {
  const states = expand(bits);
  let severity = '';
  for (const name of given.length === 0 || (given.length === 1 && /^(?:NON)?FATAL$/.test(given[0])) ? [...given, 'all'] : given) {
    if (name === 'FATAL' || name === 'NONFATAL') severity = name;
    else if (name[0] === '-') update(states, name.slice(1), () => 0);
    else update(states, name, (state) => (severity === 'FATAL' ? ENABLED | FATAL : severity === 'NONFATAL' ? ENABLED : state | ENABLED));
  }
  return compress(states);
}

function disable(bits: string, given: string[]): string {
  const states = expand(bits);
  const names = given.filter((name) => name !== 'FATAL');
  for (const name of names.length === 0 ? ['all'] : names) update(states, name, () => 0);
  return compress(states);
}

/** What each use of the pragma has given. Files repeat the same few, and only a new category changes them. */
const outcomes = new Map<string, string>();
const MAX_OUTCOMES = 1000;

function changed(change: typeof enable, bits: string, names: string[]): string {
  const key = `${change === enable} ${allWarnings().length} ${bits} ${names.join('\0')}`;
  if (outcomes.size === MAX_OUTCOMES) outcomes.clear();
  if (!outcomes.has(key)) outcomes.set(key, change(bits, names));
  return outcomes.get(key) as string;
}

const defaultBits = (): string => changed(enable, '', DEFAULT_CATEGORIES);

function applyPragma(isOn: boolean, names: string[]): void {
  if (isOn && names.length === 0 && compiling.warnings === undefined) compiling.warnings = allWarnings();
  else compiling.warnings = changed(isOn ? enable : disable, compiling.warnings ?? (interpreter.warnGlobally ? allWarnings() : defaultBits()), names);
}

export function registerCategories(names: string[]): void {
  for (const name of names) if (!warningOffsets.has(name)) warningOffsets.set(name, 2 * warningOffsets.size);
}

function maskOf(category: string, state: number): string | undefined {
  if (!warningOffsets.has(category)) return undefined;
  const states = expand('');
  update(states, category, () => state);
  return compress(states);
}

export function install(): void {
  definePragma('warnings', '1.74', applyPragma);
  defineFunction('warnings::bits', (...names) => enable('', textsOf(names)));
  defineFunction('warnings::register_categories', (...names) => void registerCategories(textsOf(names)));
  const site = siteIn('warnings');
  for (const name of ['enabled', 'fatal_enabled', 'warn', 'warnif']) {
    for (const suffix of ['', '_at_level']) {
      defineFramed(`warnings::${name}${suffix}`, site, (values) =>
        loadChunk<typeof import('./warnings/module-warnings')>('modules/warnings/module-warnings')
          .checkWarning(name, suffix !== '', values),
      );
    }
  }
  const categories = (): string[] => [...warningOffsets.keys()];
  defineComputedHash('warnings::Offsets', categories, (category) => warningOffsets.get(category));
  defineComputedHash('warnings::Bits', categories, (category) => maskOf(category, ENABLED));
  defineComputedHash('warnings::DeadBits', categories, (category) => maskOf(category, FATAL));
  defineMagicScalar('warnings::NONE', () => compress(expand('')));
  defineMagicScalar('warnings::DEFAULT', defaultBits);
  defineMagicScalar('warnings::BYTES', () => allWarnings().length);
  defineMagicScalar('warnings::LAST_BIT', () => 2 * warningOffsets.size);
}
