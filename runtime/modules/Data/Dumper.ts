import { derefHash } from '../../core/dereference';
import { die } from '../../core/errors';
import { defineFunction, defineSub } from '../../core/native';
import { stashNamed } from '../../core/symbols';
import { warnIf } from '../../core/warnings';
import { join } from '../../builtins/strings/characters';
import { newArrayRef, PerlArray } from '../../values/array';
import { isTrue, toStr, toText } from '../../values/convert';
import { newHashRef, PerlHash } from '../../values/hash';
import { isReference, referenceTo, referentOf } from '../../values/references';
import { readAll } from '../../values/scalar';
import { type Context, LIST, type Result, type Value } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { loadModules, setExports, setVariable, setVersion, variable, words } from '../module-definition';
import { doubleQuoted } from './dumper-quoting';
import { DumpWriter, type Sightings, variableName } from './dumper-writer';

const DEFAULTS: Record<string, Value> = {
  Indent: 2, Trailingcomma: 0, Purity: 0, Pad: '', Varname: 'VAR', Useqq: 0, Terse: 0, Freezer: '', Toaster: '', Deepcopy: 0, Quotekeys: 1,
  Bless: 'bless', Maxdepth: 0, Pair: ' => ', Useperl: 0, Sortkeys: 0, Deparse: 0, Sparseseen: 0, Maxrecurse: 1000,
};

const fieldOf = (option: string): string => (option === 'Sparseseen' ? 'noseen' : option.toLowerCase());

/** What each dumper has already named. It lasts from one `Dump` to the next. */
const sightings = new WeakMap<PerlHash, Sightings>();

function sightingsOf(dumper: PerlHash): Sightings {
  if (!sightings.has(dumper)) sightings.set(dumper, new Map());
  return sightings.get(dumper) as Sightings;
}

function newDumper(className: Value, values: Value, names: Value): PerlHash {
  if (!(values instanceof PerlArray)) die('Usage:  PACKAGE->new(ARRAYREF, [ARRAYREF])');
  const dumper = newHashRef(['todump', values, 'names', names instanceof PerlArray ? names : newArrayRef()]);
  for (const option in DEFAULTS) dumper.set(fieldOf(option), variable(`Data::Dumper::${option}`));
  dumper.stash = stashNamed(toText(className));
  return dumper;
}

function dump([invocant, values, names]: Value[], context: Context, asPerl = false): Result {
  const dumper = isReference(invocant) ? derefHash(invocant) : newDumper(invocant, values, names);
  const imitatesPerl = asPerl || isTrue(dumper.get('useperl')) || isTrue(variable('Data::Dumper::Useperl'));
  const dumps = new DumpWriter(dumper, sightingsOf(dumper), imitatesPerl).dumpAll().map(fromText);
  return context === LIST ? dumps : join('', dumps);
}

function accessSeen(object: Value, named: Value): Result {
  const seen = sightingsOf(derefHash(object));
  if (!(named instanceof PerlHash)) return [...seen].flatMap(([referent, { name }]) => [fromText(name), referenceTo(referent)]);
  for (const key of named.keys()) {
    const value = named.get(key);
    if (isReference(value)) seen.set(referentOf(value), { name: variableName(toText(key), value, true), isWritten: false });
    else if (value === undefined) warnIf('misc', `Value of ref must be defined; ignoring undefined item $${toText(key)}`);
    else warnIf('misc', `Only refs supported, ignoring non-ref item $${toText(key)}`);
  }
  return object;
}

function defineListAccessor(method: string, field: string): void {
  defineFunction(`Data::Dumper::${method}`, (object, ...given) => {
    const dumper = derefHash(object);
    if (given[0] === undefined) return (dumper.get(field) as PerlArray).values();
    if (!(given[0] instanceof PerlArray)) die(`Argument to ${method}, if provided, must be array ref`);
    dumper.set(field, newArrayRef(given[0].values()));
    return object;
  });
}

export function install(): void {
  loadModules('Carp', 'bytes');
  setVersion('Data::Dumper', '2.192');
  setExports('Data::Dumper', { always: ['Dumper'], onRequest: ['DumperX'] });
  for (const [option, value] of Object.entries(DEFAULTS)) {
    setVariable(`Data::Dumper::${option}`, variable(`Data::Dumper::${option}`) ?? value);
    defineFunction(`Data::Dumper::${option}`, (object, ...given) => {
      if (given.length === 0) return derefHash(object).get(fieldOf(option));
      derefHash(object).set(fieldOf(option), given[0]);
      return object;
    });
  }
  defineFunction('Data::Dumper::new', newDumper);
  for (const name of words('Dump Dumpxs Dumpperl')) {
    defineSub(`Data::Dumper::${name}`, (args, context) => dump(readAll(args), context, name === 'Dumpperl'));
  }
  for (const name of words('Dumper DumperX')) {
    defineSub(`Data::Dumper::${name}`, (args, context) => dump(['Data::Dumper', newArrayRef(readAll(args))], context));
  }
  defineFunction('Data::Dumper::Seen', accessSeen);
  defineFunction('Data::Dumper::Reset', (object) => (sightings.delete(derefHash(object)), object));
  defineFunction('Data::Dumper::qquote', (value, style) => fromText(doubleQuoted(toStr(value), toText(style))));
  defineListAccessor('Values', 'todump');
  defineListAccessor('Names', 'names');
}
