// Perl remembers that a string has been used as a number, and `&`, `|`, `^`, `~`, `++` and `..` then take it for one.
// Compiled code calls these only for the variables that may meet such an operator: see src/analyze/numified.ts.
import type { PerlArray } from '../values/array';
import { isStr } from '../values/convert';
import type { PerlHash } from '../values/hash';
import { parseNumber, textLooksLikeNumber } from '../values/numbers';
import { NumifiedString } from '../values/special';
import type { Slot, Value } from '../values/types';
import { textOf } from '../values/wide-string';

/** Whether `++` and `..` treat the text as they would its number. */
const countsLikeNumber = (text: string): boolean => text[0] !== '0' ? textLooksLikeNumber(text) : text.length === 1;

/** What a variable must hold once it has been used as a number. Without `meetsBits`, only `++` or `..` will ask. */
export function numified(slot: Slot, meetsBits: boolean): Slot {
  if (typeof slot === 'object' && slot.kind === 'cell') {
    if (slot.magic === undefined) slot.value = numified(slot.value, meetsBits) as Value;
    return slot;
  }
  if (!isStr(slot) || (!meetsBits && countsLikeNumber(textOf(slot)))) return slot;
  return new NumifiedString(parseNumber(textOf(slot)), slot);
}

export function numifyElement(container: PerlArray | PerlHash, key: Value, meetsBits: boolean): void {
  if (container.magic !== undefined || key === undefined || (typeof key === 'object' && !isStr(key))) return;
  const slot = container.peek(key as number);
  const changed = numified(slot, meetsBits);
  if (changed !== slot) container.exchange(key as number, changed);
}
