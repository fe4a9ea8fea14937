import type { Code } from '../values/code';
import type { Glob, GlobSlots } from '../values/glob';
import { release, retain } from '../values/lifetime';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import { globIn } from './dereference';
import { assignGlob, warnOfRedefinition } from './glob-assignment';
import { globSlotsChanged, onScopeExit } from './local';
import { inheritanceChanged } from './methods';
import { packagesChanged } from './symbols';

type SlotName = 'scalar' | 'array' | 'hash' | 'code' | 'io' | 'format';

/** The one variable that assigning a value replaces; undefined if it replaces all, or none. */
function slotNameFor(value: Value): SlotName | undefined {
  if (!isReference(value) || globIn(value) !== undefined) return undefined;
  if (value.kind === 'code') return value.traits.isFormat ? 'format' : 'code';
  return value.kind === 'scalarRef' ? 'scalar' : value.kind === 'referent' ? 'io' : value.kind;
}

function restoreSlot<Name extends SlotName>(glob: Glob, name: Name, saved: GlobSlots[Name]): void {
  if (name === 'code') {
    glob.setCode(saved as GlobSlots['code']);
    return release(saved);
  }
  const inner = glob.slots[name];
  glob.slots[name] = saved;
  if (name === 'array' && glob.name === 'ISA') inheritanceChanged();
  if (name === 'hash' && glob.name.endsWith('::')) packagesChanged();
  return release(inner);
}

/** Hiding a sub counts as redefining it, but its prototype does not matter. */
function hideCode(glob: Glob, replacement: Code): void {
  if (glob.code === undefined || glob.code === replacement) return;
  warnOfRedefinition(glob.fullName, glob.code, replacement);
  glob.setCode(undefined);
}

/** `local *glob = VALUE`. Unlike a bare `local *glob`, it hides only the variables that the assignment replaces. */
export function localAssignGlob(glob: Glob, value: Value): void {
  const outer = retain(glob).slots;
  const name = slotNameFor(value);
  const saved = name === undefined ? undefined : retain(outer[name]);
  // A glob that is shared makes every class look its methods up again when it gets a sub, so this one is shared last.
  if (name === undefined) outer.sharers++;
  onScopeExit(() => {
    const inner = glob.slots;
    glob.slots = outer;
    if (inner !== outer) globSlotsChanged(glob, inner);
    inner.drop();
    if (name !== undefined) restoreSlot(glob, name, saved);
    release(glob);
  });
  try {
    if (name === 'code') hideCode(glob, value as Code);
    assignGlob(glob, value);
  } finally {
    if (name !== undefined) outer.sharers++;
  }
}
