import { warnOfReplacement } from '../core/glob-assignment';
import { constantCode } from '../core/native';
import { globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { newArrayRef } from '../values/array';
import { toText } from '../values/convert';
import { IMPORTED } from '../values/glob';
import { PerlHash } from '../values/hash';
import { release } from '../values/lifetime';
import { isReference, referentOf } from '../values/references';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { croakIn, defineAction, setVersion, words } from './module-definition';
import { overridableCaller } from './overridable-builtins';
import { registerCategories } from './warnings';

function croak(message: string): never {
  return croakIn('constant::import', message);
}

const KEYWORDS = words('BEGIN INIT CHECK END DESTROY AUTOLOAD UNITCHECK');
const ALWAYS_IN_MAIN = words('STDIN STDOUT STDERR ARGV ARGVOUT ENV INC SIG');

function checkName(name: string, packageName: string): void {
  if (KEYWORDS.includes(name)) warnIf('constant', `Constant name '${name}' is a Perl keyword`);
  if (ALWAYS_IN_MAIN.includes(name)) {
    if (packageName !== 'main') croak(`Constant name '${name}' is forced into main::`);
    warnIf('constant', `Constant name '${name}' is forced into package main::`);
  } else if (name.startsWith('__')) croak(`Constant name '${name}' begins with '__'`);
  else if (/^[01]?$/.test(name)) croak(`Constant name '${name}' is invalid`);
  else if (!/^[A-Za-z_\x80-\uffff][\w\x80-\uffff]*$/.test(name)) {
    croak(`Constant name '${name}' has invalid characters`);
  }
}

function declare(home: string, written: Value, values: Value[]): void {
  if (written === undefined) croak("Can't use undef as constant name");
  const [, packageName = home, name] = /^(?:(.*)(?:::|'))?(.*)$/s.exec(toText(written)) as string[];
  checkName(name, packageName);
  const glob = globNamed(`${packageName}::${name}`);
  const code = values.length === 1 ? constantCode(values[0]) : constantCode(undefined, newArrayRef(values));
  [code.home, code.name] = [glob.home, glob.name];
  if (glob.code !== undefined) warnOfReplacement(glob.fullName, glob.code, code);
  glob.setCode(code);
  glob.imported |= IMPORTED['&'];
  glob.home.generation++;
  release(code);
  globNamed('constant::declared').hash.set(fromText(glob.fullName), 1);
}

export function install(): void {
  setVersion('constant', '1.33');
  registerCategories(['constant']);
  const caller = overridableCaller('constant::import');
  defineAction('constant::import', (values) => {
    const [first] = values;
    if (first instanceof PerlHash) for (const name of first.keys()) declare(caller().name, name, [first.get(name)]);
    else if (isReference(first)) croak(`Invalid reference type '${referentOf(first).referenceType}' not 'HASH'`);
    else if (values.length > 0) declare(caller().name, first, values.slice(1));
  });
}
