import { compiling, hintHash } from '../core/compiling';
import { HINT } from '../core/hints';
import type { Value } from '../values/types';

export function switchHint(bits: number, isOn: boolean): void {
  compiling.bits = isOn ? compiling.bits | bits : compiling.bits & ~bits;
}

/** Sets an entry of `%^H`, or deletes it if the value is undefined. */
export function setHintEntry(key: string, value: Value): void {
  if (value === undefined) hintHash().delete(key);
  else hintHash().set(key, value);
  compiling.bits |= HINT.localizeHintHash;
}
