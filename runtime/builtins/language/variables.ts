// `reset`, `chomp`, `lock` and `study`.
import { currentStash } from '../../core/sites';
import type { Stash } from '../../core/stash';
import { chompCell } from '../../io/index';
import { toStr, toText } from '../../values/convert';
import { cellOf, READ_ONLY } from '../../values/scalar';
import type { Result, Slot, Value } from '../../values/types';

/** The state of one `m??`. */
export interface MatchOnce {
  isSpent: boolean;
}

const matchOnceStates = new WeakMap<Stash, MatchOnce[]>();

export function matchOnce(stash: Stash): MatchOnce {
  const state = { isSpent: false };
  matchOnceStates.set(stash, [...(matchOnceStates.get(stash) ?? []), state]);
  return state;
}

export function matchSucceeded(result: Result): boolean {
  return Array.isArray(result) ? result.length > 0 : result === true;
}

export function reset(...letters: Value[]): Value {
  const stash = currentStash();
  if (letters.length === 0) for (const state of matchOnceStates.get(stash) ?? []) state.isSpent = false;
  const ranges = [...toText(letters[0]).matchAll(/([^])(?:-([^]))?/g)];
  for (const [name, { slots }] of stash.symbols) {
    if (name.endsWith('::') || !ranges.some(([, first, last = first]) => name[0] >= first && name[0] <= last)) continue;
    if (slots.scalar.magic !== READ_ONLY) slots.scalar.set(undefined);
    slots.array?.assign([]);
    slots.hash?.clear();
  }
  return 1;
}

export function chompAll(slots: Slot[]): number {
  return slots.reduce<number>((removed, slot) => removed + chompCell(cellOf(slot)), 0);
}

export function study(value: Value): boolean {
  return toStr(value).length > 0;
}
