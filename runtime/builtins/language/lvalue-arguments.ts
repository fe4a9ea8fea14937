// Builtins that are lvalues, as arguments: a window on the original if the sub needs an alias, and otherwise the value.
import { position, positionCell } from '../../regex/position';
import { type AliasUse, needsCell } from '../../values/aliasing';
import type { PerlArray } from '../../values/array';
import { cellOf, peek } from '../../values/scalar';
import type { Slot, Value } from '../../values/types';
import { WideString } from '../../values/wide-string';
import { substring, substringCell } from '../strings/substring';
import { getVec, vecCell } from '../strings/vec';
import { lastIndexCell } from './containers';

export function substringArgument(use: AliasUse, subject: Slot, offset: Value, length: Value): Slot {
  // What would warn does so only when, and where, the sub reads it.
  const text = peek(subject);
  const isText = typeof text === 'string' || text instanceof WideString;
  const isQuiet = isText && typeof offset === 'number' && Math.abs(offset) <= text.length && typeof length === 'number';
  return needsCell(use) || !isQuiet ? substringCell(cellOf(subject), offset, length) : substring(subject, offset, length);
}

export function vecArgument(use: AliasUse, subject: Slot, offset: Value, bits: Value): Slot {
  return needsCell(use) ? vecCell(cellOf(subject), offset, bits) : getVec(subject, offset, bits);
}

export function positionArgument(use: AliasUse, subject: Slot): Slot {
  return needsCell(use) ? positionCell(cellOf(subject)) : position(subject);
}

export function lastIndexArgument(use: AliasUse, array: PerlArray): Slot {
  return needsCell(use) ? lastIndexCell(array) : array.size() - 1;
}
