// When a copy of a value can stand in for an alias of it: as an argument, a loop's item or a waiting operand.
import { interpreter } from '../core/interpreter';

/** What is done with an alias. Each use has the bits of those before it, so `|` gives the greater of two. */
export type AliasUse = number;
/** It is only read, and before anything can have changed the original. */
export const READS_AT_ONCE = 0;
/** It is only read, and nothing but a hook can have changed the original by then. */
export const READS_AFTER_HOOKS = 1;
/** The same, but something may have been freed, so a destructor can have changed it too. */
export const READS_AFTER_FREEING = 3;
/** It is only read, but perhaps after the original has changed. */
export const READS_LATE = 7;
/** It may be written to, referred to or passed on. */
export const CHANGES = 15;

/** Whether the original must be given a cell. One that has a cell already is always handed over as that cell. */
export function needsCell(use: AliasUse): boolean {
  if (use === READS_AT_ONCE) return false;
  return use > READS_AFTER_FREEING || interpreter.hasHooks || (use === READS_AFTER_FREEING && interpreter.hasDestructors);
}

/** Overloads, and user-defined character properties. */
const HOOK_NAME = /^(?:\(|I[ns][A-Z])/;

/** Call it when a name comes to stand for a sub that is written in Perl. */
export function noteSubName(name: string): void {
  interpreter.hasHooks ||= HOOK_NAME.test(name);
  interpreter.hasDestructors ||= name === 'DESTROY' || name === 'AUTOLOAD';
}
