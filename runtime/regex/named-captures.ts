// `%+` and `%-`.
import { die } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { defineFunction } from '../core/native';
import { findGlob, stashNamed } from '../core/symbols';
import { TiedHash } from '../core/tie';
import { newArrayRef } from '../values/array';
import { isTrue, toText } from '../values/convert';
import { type HashMagic, newHashRef } from '../values/hash';
import { dieReadOnly, referToScalar, ScalarRef, temporaryScalar } from '../values/scalar';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';

/** The first defined group of that name in the last match, or with `all` an array of all of them. */
export function namedCapture(name: Value, all: boolean): Value {
  const match = interpreter.lastMatch;
  const numbers = match?.pattern.compiled.groupNames.get(toText(name));
  if (match === undefined || numbers === undefined) return undefined;
  if (all) return newArrayRef(numbers.map((number) => match.group(number)));
  for (const number of numbers) {
    const text = match.group(number);
    if (text !== undefined) return text;
  }
  return undefined;
}

/** The names of the last match's groups: those that captured, or `all`. */
export function captureNames(all: boolean): Value[] {
  const names = [...(interpreter.lastMatch?.pattern.compiled.groupNames.keys() ?? [])].map(fromText);
  return all ? names : names.filter((name) => namedCapture(name, false) !== undefined);
}

const CLASS = 'Tie::Hash::NamedCapture';

/** An object of the class refers to whether it shows all groups, as `%-` does. */
function newTie(className: string, all: boolean): Value {
  const cell = temporaryScalar(all);
  cell.stash = stashNamed(className);
  return referToScalar(cell);
}

function nameAfter(last: Value, all: boolean): Value {
  const names = captureNames(all);
  return names[names.findIndex((name) => toText(name) === toText(last)) + 1];
}

/** `parameters` is how the usage message shows the arguments after the object. */
function defineMethod(name: string, parameters: string, body: (all: boolean, key: Value) => Value): void {
  defineFunction(`${CLASS}::${name}`, (object, ...values) => {
    if (values.length !== parameters.split('$').length - 1) die(`Usage: ${CLASS}::${name}(${parameters})`);
    if (object instanceof ScalarRef) return body(isTrue(object.target.get()), values[0]);
    return body === dieReadOnly ? dieReadOnly() : undefined;
  });
}

export function defineNamedCaptureMethods(): void {
  if (findGlob(`${CLASS}::FETCH`)?.code !== undefined) return;
  defineFunction(`${CLASS}::TIEHASH`, (className, ...options) => newTie(toText(className), isTrue(newHashRef(options).get('all'))));
  defineMethod('FETCH', '$key', (all, key) => namedCapture(key, all));
  defineMethod('EXISTS', '$key', (all, key) => namedCapture(key, all) !== undefined);
  defineMethod('FIRSTKEY', '', (all) => captureNames(all)[0]);
  defineMethod('NEXTKEY', '$lastkey', (all, key) => nameAfter(key, all));
  defineMethod('SCALAR', '', (all) => captureNames(all).length);
  defineMethod('STORE', '$key, $value', dieReadOnly);
  defineMethod('DELETE', '$key', dieReadOnly);
  defineMethod('CLEAR', '', dieReadOnly);
}

export function namedCaptureMagic(all: boolean): HashMagic {
  defineNamedCaptureMethods();
  const tie = new TiedHash(newTie(CLASS, all));
  // `$+{name}` is common enough to spare it the method call.
  tie.get = (key) => namedCapture(key, all);
  return tie;
}
