import { globNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { dieReadOnly } from '../values/scalar';
import type { Value } from '../values/types';

/** Makes a package hash a read-only view of a table, so that loading the module does not pay for filling it. */
export function defineComputedHash(fullName: string, keys: () => string[], valueOf: (key: string) => Value): void {
  let iterator: Iterator<string, undefined> | undefined;
  globNamed(fullName).hash.magic = {
    get: (key) => valueOf(toText(key)),
    has: (key) => valueOf(toText(key)) !== undefined,
    set: dieReadOnly,
    delete: dieReadOnly,
    clear: dieReadOnly,
    resetIterator: () => (iterator = undefined),
    nextKey: () => (iterator ??= keys().values()).next().value ?? (iterator = undefined),
  };
}
