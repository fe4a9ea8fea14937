// The properties of perluniprops, under all the spellings that perl accepts.
import { loadChunk } from '../core/chunks';
import aliases from './aliases.precomputed';
import { ANY_CHARACTER, type CharacterSet, complement, intersection, MAX_UNICODE, propertySet, rangeSet } from './character-set';
import { namedClass, POSIX_CLASS_NAMES } from './named-classes';
import { looseName, RangeTable } from './records';

/** Perl's own names for classes, beside those of POSIX. */
const CLASS_SYNONYMS: Record<string, string> = { horizspace: 'blank', vertspace: 'vertical', spaceperl: 'space', xperlspace: 'space' };
const ASCII_SYNONYMS: Record<string, string> = { perlspace: 'space', perlword: 'word' };
const IDENTIFIER_CLASSES: Record<string, string> = { perlidstart: '\\p{XIDS}_', perlidcont: '\\p{XIDC}' };
const PROPERTY_SYNONYMS: Record<string, string> = { category: 'gc', in: 'presentin', title: 'titlecase' };

/** The first group that has a name, by the name's loose form. */
function indexByName(groups: string[][]): Map<string, string[]> {
  const index = new Map<string, string[]>();
  for (const names of groups.toReversed()) for (const name of names) index.set(looseName(name), names);
  return index;
}

let propertyIndex: Map<string, string[]> | undefined;
const valueIndices = new Map<string, Map<string, string[]>>();

/** All the names of a property, short and then long. */
function propertyNames(loose: string): string[] | undefined {
  return (propertyIndex ??= indexByName(JSON.parse(aliases.properties))).get(loose);
}

/** All the names of each value of a property. */
export function valueNames(property: string): string[][] {
  return Object.hasOwn(aliases.values, property) ? JSON.parse(aliases.values[property]) : [];
}

function findValue(property: string, loose: string): string[] | undefined {
  let index = valueIndices.get(property);
  if (index === undefined) valueIndices.set(property, (index = indexByName(valueNames(property))));
  return index.get(loose);
}

function knownToV8(name: string): CharacterSet | undefined {
  try {
    return propertySet(new RegExp(`\\p{${name}}`, 'u').source);
  } catch {
    return undefined;
  }
}

function generalCategory(loose: string, ignoresCase: boolean): CharacterSet | undefined {
  const short = loose === 'l&' ? 'LC' : findValue('gc', loose)?.[0];
  return short === undefined ? undefined : knownToV8(ignoresCase && ['Ll', 'Lu', 'Lt'].includes(short) ? 'LC' : short);
}

function script(property: string, loose: string): CharacterSet | undefined {
  const short = findValue('sc', loose)?.[0];
  if (short === 'Zzzz') return propertySet('\\p{Cn}\\p{Co}\\p{Cs}');
  return short === undefined ? undefined : (knownToV8(`${property}=${short}`) ?? rangeSet([]));
}

let blockTable: RangeTable | undefined;

function selectByName(table: RangeTable, names: string[] | undefined): CharacterSet | undefined {
  const wanted = names?.map(looseName);
  return wanted && table.select((value) => wanted.includes(looseName(value)));
}

function block(loose: string): CharacterSet | undefined {
  const names = findValue('blk', loose);
  return names && selectByName((blockTable ??= new RangeTable(JSON.parse(aliases.blockRows), 'No_Block')), names);
}

function binary(loose: string, ignoresCase: boolean): CharacterSet | undefined {
  const name = loose === 'title' || loose === 'titlecase' ? 'Lt' : propertyNames(loose)?.[1];
  if (name === undefined) return undefined;
  return knownToV8(ignoresCase && ['Lowercase', 'Uppercase', 'Lt'].includes(name) ? 'Cased' : name);
}

function perlClass(loose: string, ignoresCase: boolean): CharacterSet | undefined {
  const [, prefix = '', rest] = /^(x?posix)?(.*)$/s.exec(loose) ?? [];
  if (Object.hasOwn(CLASS_SYNONYMS, loose)) return namedClass(CLASS_SYNONYMS[loose], 'unicode');
  if (Object.hasOwn(IDENTIFIER_CLASSES, loose)) return intersection(propertySet(IDENTIFIER_CLASSES[loose]), namedClass('word', 'unicode'));
  if (Object.hasOwn(ASCII_SYNONYMS, loose)) return namedClass(ASCII_SYNONYMS[loose], 'ascii');
  if (!POSIX_CLASS_NAMES.includes(rest) || loose === 'punct') return undefined;
  return namedClass(ignoresCase && (rest === 'upper' || rest === 'lower') ? 'cased' : rest, prefix === 'posix' ? 'ascii' : 'unicode');
}

function singleForm(loose: string, ignoresCase: boolean): CharacterSet | undefined {
  if (loose === 'all') return ANY_CHARACTER;
  if (loose === 'any' || loose === 'unicode') return rangeSet([0, MAX_UNICODE]);
  if (loose === 'assigned') return complement(propertySet('\\p{Cn}'));
  return (
    perlClass(loose, ignoresCase) ??
    generalCategory(loose, ignoresCase) ??
    binary(loose, ignoresCase) ??
    script('scx', loose) ??
    block(loose)
  );
}

function numberIn(written: string): number {
  const [numerator, denominator = '1'] = written.replace(/(?<=\d)_(?=\d)|\s/g, '').split('/');
  return /^[-+]?[\d.]+(?:e[-+]?\d+)?$/i.test(numerator) ? Number(numerator) / Number(denominator) : NaN;
}

function fromTable(property: string, written: string): CharacterSet | undefined {
  const tables = loadChunk<typeof import('./tables')>('unicode/tables');
  const source = property === 'presentin' ? 'age' : property;
  if (!tables.hasTable(source)) return undefined;
  const table = tables.tableOf(source);
  const number = numberIn(written);
  if (property === 'nv') {
    // A fraction may be written as a decimal, to four places or more.
    const tolerance = /\.\d{3}/.test(written) ? Math.abs(number) / 1000 : 0;
    const set = table.select((value) => (looseName(written) === 'nan' ? value === 'NaN' : Math.abs(numberIn(value) - number) <= tolerance));
    return set.kind === 'ranges' && set.ranges.length === 0 ? undefined : set;
  }
  const names = valueNames(source).find(([first]) => Number(first) === number) ?? findValue(source, looseName(written));
  if (property === 'dt' && /^noncanon(?:ical)?$/.test(looseName(written)))
    return table.select((value) => value !== 'None' && value !== 'Canonical');
  if (property !== 'presentin' || names === undefined || names[0] === 'NA') return selectByName(table, names);
  return table.select((value) => Number(value) <= Number(names[0]));
}

/** The short name of a property, in lower case. */
export function shortPropertyName(written: string): string {
  const loose = looseName(written);
  const name = Object.hasOwn(PROPERTY_SYNONYMS, loose) ? PROPERTY_SYNONYMS[loose] : loose;
  return (propertyNames(name) ?? propertyNames(name.replace(/^is/, '')))?.[0].toLowerCase() ?? name.replace(/^is/, '');
}

function compoundForm(written: string, value: string, ignoresCase: boolean): CharacterSet | undefined {
  const property = shortPropertyName(written);
  const loose = looseName(value.replace(/^L_$/i, 'LC'));
  if (property === 'gc') return generalCategory(loose, ignoresCase);
  if (property === 'sc' || property === 'scx') return script(property, loose);
  if (property === 'blk') return block(loose);
  const isYes = /^(?:y|yes|t|true)$/.test(loose);
  const set =
    isYes || /^(?:n|no|f|false)$/.test(loose) ? (binary(looseName(property), ignoresCase) ?? perlClass(property, ignoresCase)) : undefined;
  if (set !== undefined) return isYes ? set : complement(set);
  return fromTable(property, value);
}

export function standardProperty(written: string, ignoresCase: boolean): CharacterSet | undefined {
  const separator = written.search(/[=:]/);
  if (separator >= 0) return compoundForm(written.slice(0, separator), written.slice(separator + 1).trim(), ignoresCase);
  const loose = looseName(written.replace(/^(is)?L_$/i, 'LC'));
  const rest = loose.slice(2);
  return (
    singleForm(loose, ignoresCase) ??
    (loose.startsWith('is') ? singleForm(rest, ignoresCase) : loose.startsWith('in') ? block(rest) : undefined)
  );
}
