import { bless } from '../../builtins/language/references';
import { derefArray, derefHash } from '../../core/dereference';
import { defineFunction, defineSub } from '../../core/native';
import { globNamed } from '../../core/symbols';
import { warnIf } from '../../core/warnings';
import { join } from '../../builtins/strings/characters';
import { callee } from '../../core/calls';
import { callMethod, callScalarMethod } from '../../core/methods';
import { newArrayRef, PerlArray } from '../../values/array';
import { isTrue, toInteger, toStr, toText } from '../../values/convert';
import { newHashRef, PerlHash } from '../../values/hash';
import { isReference, referenceTo, referentOf } from '../../values/references';
import { read, readAll } from '../../values/scalar';
import { type Context, LIST, type Result, type Value } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { croakIn, loadModules, setExports, setVariable, setVersion, variable } from '../module-definition';
import { overridable } from '../overridable-builtins';
import { doubleQuoted } from './dumper-quoting';
import { DumpWriter, type Sightings, variableName } from './dumper-writer';

function croak(message: string): never {
  return croakIn('Data::Dumper::new', message);
}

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

function setOption(dumper: PerlHash, option: string, value: Value): void {
  dumper.set(fieldOf(option), value);
  if (option !== 'Indent') return;
  dumper.set('xpad', toInteger(value) > 0 ? '  ' : '');
  dumper.set('sep', toInteger(value) > 0 ? '\n' : '');
}

function newFields(values: Value, names: Value): PerlHash {
  if (!(values instanceof PerlArray)) croak('Usage:  PACKAGE->new(ARRAYREF, [ARRAYREF])');
  const dumper = newHashRef(['todump', values, 'names', names instanceof PerlArray ? names : newArrayRef()]);
  dumper.set('apad', '');
  for (const option in DEFAULTS) setOption(dumper, option, variable(`Data::Dumper::${option}`));
  return dumper;
}

function dump([invocant, ...given]: Value[], context: Context, imitatesPerl: boolean): Result {
  const dumper = derefHash(isReference(invocant) ? invocant : callScalarMethod(invocant, 'new', given));
  const dumps = new DumpWriter(dumper, sightingsOf(dumper), imitatesPerl).dumpAll().map(fromText);
  return context === LIST ? dumps : join('', dumps);
}

const wantsPerl = (invocant: Value): boolean =>
  isTrue(variable('Data::Dumper::Useperl')) || (isReference(invocant) && isTrue(derefHash(invocant).get('useperl')));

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
    if (given[0] === undefined) return derefArray(dumper.get(field)).values();
    if (!(given[0] instanceof PerlArray)) croak(`Argument to ${method}, if provided, must be array ref`);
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
      setOption(derefHash(object), option, given[0]);
      return object;
    });
  }
  const blessed = overridable('bless', bless);
  defineFunction('Data::Dumper::new', (className, values, names) => blessed(newFields(values, names), className));
  defineSub('Data::Dumper::Dumpxs', (args, context) => dump(readAll(args), context, false), { prototype: '$;$$' });
  defineSub('Data::Dumper::Dumpperl', (args, context) => dump(readAll(args), context, true));
  defineSub('Data::Dumper::Dump', (args, context) =>
    callee(globNamed(`Data::Dumper::${wantsPerl(read(args[0])) ? 'Dumpperl' : 'Dumpxs'}`)).body(args, context),
  );
  defineSub('Data::Dumper::Dumper', (args, context) =>
    callMethod('Data::Dumper', 'Dump', [newArrayRef(readAll(args))], context),
  );
  defineSub('Data::Dumper::DumperX', (args, context) =>
    callMethod('Data::Dumper', 'Dumpxs', [newArrayRef(readAll(args)), newArrayRef()], context),
  );
  // Subclasses call it through SUPER.
  defineFunction('Data::Dumper::DESTROY', () => []);
  defineFunction('Data::Dumper::Seen', accessSeen);
  defineFunction('Data::Dumper::Reset', (object) => (sightings.delete(derefHash(object)), object));
  defineFunction('Data::Dumper::qquote', (value, style) => fromText(doubleQuoted(toStr(value), toText(style))));
  defineListAccessor('Values', 'todump');
  defineListAccessor('Names', 'names');
}
