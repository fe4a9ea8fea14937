// `local`: a stack of things to undo, which a scope unwinds to its mark on every way out.
import { noteSubName } from '../values/aliasing';
import { PerlArray } from '../values/array';
import { toInteger, toStr, toText } from '../values/convert';
import { type Glob, GlobSlots } from '../values/glob';
import { PerlHash } from '../values/hash';
import { keep, release, retain, temporary } from '../values/lifetime';
import { MISSING, Scalar } from '../values/scalar';
import type { Value } from '../values/types';
import { watchInheritance } from './inheritance';
import { inheritanceChanged, methodChanged } from './methods';
import { Stash } from './stash';
import { packagesChanged } from './symbols';

const undoStack: (() => void)[] = [];

export function localMark(): number {
  return undoStack.length;
}

export function restoreLocals(mark: number): void {
  while (undoStack.length > mark) {
    const undo = undoStack.pop() as () => void;
    let finished = false;
    try {
      undo();
      finished = true;
    } finally {
      if (!finished) restoreLocals(mark);
    }
  }
}

/** Runs `undo` when the enclosing scope ends. */
export function onScopeExit(undo: () => void): void {
  undoStack.push(undo);
}

/** Runs `body` as a scope of its own for `local`. */
export function withLocals<Outcome>(body: () => Outcome): Outcome {
  const mark = localMark();
  try {
    return body();
  } finally {
    restoreLocals(mark);
  }
}

/** `local $name`. A magical variable keeps its cell, and is cleared unless an assignment follows. */
export function localScalar(glob: Glob, willAssign = false): Scalar {
  const slots = glob.slots;
  const outer = slots.scalar;
  if (outer.magic?.localize !== undefined && glob.name !== '_') {
    undoStack.push(outer.magic.localize(outer));
    return outer;
  }
  if (outer.magic?.survivesLocal && glob.name !== '_') {
    const saved = retain(outer.get());
    if (!willAssign && !outer.magic.keepsValueUnderLocal) outer.set(undefined);
    undoStack.push(() => outer.set(temporary(saved)));
    return outer;
  }
  undoStack.push(() => {
    const inner = slots.scalar;
    slots.scalar = outer;
    release(inner);
  });
  return (slots.scalar = new Scalar());
}

export function localArray(glob: Glob): PerlArray {
  const slots = glob.slots;
  const outer = glob.array;
  const inner = (slots.array = new PerlArray());
  if (glob.name === 'ISA') watchInheritance(inner, glob.home);
  undoStack.push(() => {
    const current = slots.array;
    slots.array = outer;
    if (glob.name === 'ISA') inheritanceChanged();
    release(current);
  });
  return inner;
}

export function localHash(glob: Glob): PerlHash {
  const slots = glob.slots;
  const outer = glob.hash;
  if (outer.magic?.survivesLocal) {
    const saved = new PerlArray().assign(outer.pairs());
    outer.clear();
    undoStack.push(() => outer.assign(temporary(saved).values()));
    return outer;
  }
  undoStack.push(() => {
    const inner = slots.hash;
    slots.hash = outer;
    release(inner);
  });
  return (slots.hash = new PerlHash());
}

/** Call it after a glob's whole set of variables has been replaced by, or has replaced, `other`. */
export function globSlotsChanged(glob: Glob, other: GlobSlots): void {
  if (glob.code !== undefined) noteSubName(glob.name);
  if (glob.name.endsWith('::')) packagesChanged();
  else if (glob.name === 'ISA') inheritanceChanged();
  else if (other.code !== undefined || glob.code !== undefined) methodChanged(glob.name);
}

export function localGlob(glob: Glob): Glob {
  const outer = retain(glob).slots;
  glob.slots = new GlobSlots(glob);
  globSlotsChanged(glob, outer);
  undoStack.push(() => {
    const inner = glob.slots;
    glob.slots = outer;
    globSlotsChanged(glob, inner);
    inner.drop();
    release(glob);
  });
  return glob;
}

interface Elements<Key> {
  has(key: Key): boolean;
  get(key: Key): Value;
  set(key: Key, value: Value): Value;
  delete(key: Key): Value;
  cell(key: Key): Scalar;
  peek(key: Key): Value | Scalar;
  exchange(key: Key, slot: Value | Scalar): Value | Scalar;
}

function localElement<Key extends Value>(container: Elements<Key> & (PerlArray | PerlHash), key: Key, willAssign: boolean): Scalar {
  const elements: Elements<Key> = retain(container);
  const existed = elements.has(key);
  const isMagical = container.magic !== undefined;
  const saved = !existed ? MISSING : isMagical ? retain(elements.get(key)) : elements.exchange(key, undefined);
  if (isMagical && !willAssign && (existed || container.magic?.isTie !== true)) elements.set(key, undefined);
  undoStack.push(() => {
    if (!existed) elements.delete(key);
    else if (container.magic !== undefined) elements.set(key, temporary(saved instanceof Scalar ? saved.get() : saved));
    else {
      const inner = elements.exchange(key, saved);
      if (inner !== MISSING) release(inner);
    }
    release(container);
  });
  return elements.cell(key);
}

export function localArrayElement(array: PerlArray, index: number, willAssign = false): Scalar {
  return localElement(array, index < 0 && index + array.size() >= 0 ? index + array.size() : index, willAssign);
}

export function localHashElement(hash: PerlHash, key: Value, willAssign = false): Scalar {
  if (hash.magic instanceof Stash) {
    if (!hash.has(key)) undoStack.push(hash.magic.saveEntry(toText(key)));
    localGlob(hash.magic.glob(toText(key)));
    return hash.cell(key);
  }
  return localElement(hash, hash.magic === undefined ? toStr(key, 'hash element') : key, willAssign);
}

/** `delete local`. */
export function deleteLocal(container: PerlArray | PerlHash, key: Value): Value {
  const index = container instanceof PerlArray ? toInteger(key) : 0;
  const value = keep(container instanceof PerlArray ? container.get(index) : container.get(key));
  if (container instanceof PerlArray) localArrayElement(container, index, true);
  else if (container.magic instanceof Stash) undoStack.push(container.magic.saveEntry(toText(key)));
  else localHashElement(container, key, true);
  if (container instanceof PerlArray) container.delete(index);
  else container.delete(key);
  return value;
}

/** `local` on an lvalue that is no variable, such as `pos`: its value is saved and put back. */
export function localCell(cell: Scalar): Scalar {
  const saved = retain(retain(cell).get());
  undoStack.push(() => temporary(cell).set(temporary(saved)));
  return cell;
}
