// `%+` and `%-`.
import { interpreter } from '../core/interpreter';
import { newArrayRef } from '../values/array';
import { toText } from '../values/convert';
import type { HashMagic } from '../values/hash';
import { dieReadOnly } from '../values/scalar';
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

export function namedCaptureMagic(all: boolean): HashMagic {
  let next = 0;
  return {
    get: (key) => namedCapture(key, all),
    has: (key) => namedCapture(key, all) !== undefined,
    set: dieReadOnly,
    delete: dieReadOnly,
    clear: dieReadOnly,
    size: () => captureNames(all).length,
    resetIterator: () => void (next = 0),
    nextKey() {
      const name = captureNames(all)[next++];
      if (name === undefined) next = 0;
      return name;
    },
  };
}
