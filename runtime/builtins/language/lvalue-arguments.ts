// Builtins that are lvalues, as arguments: a window on the original if the sub needs an alias, and otherwise the value.
import { position, positionCell } from '../../regex/position';
import { type AliasUse, needsCell } from '../../values/aliasing';
import type { PerlArray } from '../../values/array';
import { cellOf } from '../../values/scalar';
import type { Slot, Value } from '../../values/types';
import { substring, substringCell } from '../strings/substring';
import { getVec, vecCell } from '../strings/vec';
import { lastIndexCell } from './containers';

export function substringArgument(use: AliasUse, subject: Slot, offset: Value, length: Value): Slot {
  return needsCell(use) ? substringCell(cellOf(subject), offset, length) : substring(subject, offset, length);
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
