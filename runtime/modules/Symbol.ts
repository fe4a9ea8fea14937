import { defineFunction } from '../core/native';
import { currentStash } from '../core/sites';
import { findGlob, findStash, globNamed, isAlwaysInMain, stashNamed } from '../core/symbols';
import { undefineGlob } from '../core/glob-assignment';
import { globIn } from '../core/dereference';
import { IoHandle } from '../io/handle';
import { toText } from '../values/convert';
import { Glob } from '../values/glob';
import { temporary } from '../values/lifetime';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { setExports, setVersion, words } from './module-definition';

let generated = 0;

export function newSymbol(): Glob {
  return temporary(new Glob(stashNamed('Symbol'), `GEN${generated++}`));
}

function qualify(symbol: Value, ...packageName: Value[]): Value {
  const name = isReference(symbol) ? '::' : toText(symbol);
  if (name.includes('::') || name.includes("'")) return symbol;
  const isSpecial = /^(?:\^\w*|[^a-z])$/i.test(name) || (/^[A-Z]/.test(name) && isAlwaysInMain(name));
  if (!isSpecial) return fromText(`${packageName.length > 0 ? toText(packageName[0]) : currentStash().name}::${name}`);
  const control = (_whole: string, letter: string): string => String.fromCharCode(letter.charCodeAt(0) & 31);
  return fromText(`main::${name.replace(/^\^([a-z])/i, control)}`);
}

function qualifyToReference(symbol: Value, ...packageName: Value[]): Value {
  return globIn(symbol) ?? (isReference(symbol) ? symbol : globNamed(toText(qualify(symbol, ...packageName))));
}

function deletePackage(value: Value): Value[] {
  const name = toText(value).replace(/::$/, '');
  const [stash, entry] = [findStash(name), findGlob(`${name}::`)];
  for (const glob of stash?.symbols.values() ?? []) undefineGlob(glob);
  stash?.clear();
  entry?.home.delete(entry.name);
  return [];
}

export function install(): void {
  setVersion('Symbol', '1.09');
  defineFunction('Symbol::gensym', newSymbol, '');
  defineFunction('Symbol::geniosym', () => temporary(new IoHandle()), '');
  // The symbol goes when its last reference does.
  defineFunction('Symbol::ungensym', () => [], '$');
  defineFunction('Symbol::qualify', qualify, '$;$');
  defineFunction('Symbol::qualify_to_ref', qualifyToReference, '$;$');
  defineFunction('Symbol::delete_package', deletePackage, '$');
  setExports('Symbol', { always: words('gensym ungensym qualify qualify_to_ref'), onRequest: words('delete_package geniosym') });
}
