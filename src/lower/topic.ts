// The `$_` of a loop. One whose own code only reads it keeps it in a JavaScript variable, and sets the package variable too
// only if other code could look:
//
//     t1 = saveIfWatched(glob, 1);
//     try { for (...) { let $_ = items[index]; if (t1 !== undefined) $_ = aliasSlot(glob, $_); ... } } finally { ... }
import { READS_LATE } from '../../runtime/values/aliasing';
import { hooksDuring, useDuring } from '../analyze/element-changes';
import { needsRealTopic } from '../analyze/shapes';
import type { Block, GlobalNode } from '../parse/ast';
import { type Aliasing, AS_CELLS } from './alias-lists';
import * as js from './js';
import type { JS, Name } from './js';
import type { Lowering } from './lowering';

type Blocks = (Block | undefined)[];

export function needsAliasing(cx: Lowering, variable: GlobalNode, blocks: Blocks): boolean {
  const effects = blocks.reduce((sofar, block) => sofar | (block ? (cx.facts.effects.get(block) ?? 0) : 0), 0);
  return !cx.facts.optimizes || needsRealTopic(variable, effects);
}

/** How a loop that runs `blocks` with its items in a package variable takes them. */
export function topicAliasing(cx: Lowering, variable: GlobalNode, blocks: Blocks): Aliasing {
  if (needsAliasing(cx, variable, blocks) || cx.facts.numified.marksItems(variable)) return AS_CELLS;
  return { manner: 'loop', use: (owner) => cx.call('topicUse', cx.glob(variable), js.number(hooksDuring(cx.facts, blocks)), js.number(owner === undefined ? READS_LATE : useDuring(cx.facts, blocks, owner))) };
}

/** Lowers code in which a package variable stands for a JavaScript variable or, without `id`, for itself again. */
export function withSubstitute<Lowered>(cx: Lowering, variable: GlobalNode, id: Name | undefined, lower: () => Lowered): Lowered {
  const outer = cx.substitutes;
  cx.substitutes = new Map(outer);
  if (id === undefined) cx.substitutes.delete(variable.name);
  else cx.substitutes.set(variable.name, id);
  const lowered = lower();
  cx.substitutes = outer;
  return lowered;
}

/** Emits what `lower` does, and afterwards gives a package variable back the scalar that it had. */
export function restoringScalar(cx: Lowering, variable: GlobalNode, lower: () => void): void {
  const glob = cx.glob(variable);
  const outer = cx.spill(cx.call('retain', js.member(glob, 'scalar')));
  cx.emitAll(js.attempt(cx.branch(() => withSubstitute(cx, variable, undefined, lower)), undefined, [js.statement(cx.call('restoreScalar', glob, outer))]));
}

export interface Topic {
  /** Whether the package variable is set, at run time. */
  readonly isSet: JS;
  /** Lowers one pass. `lowerBody` gets the slot that the variable stands for. */
  bind(item: JS, lowerBody: (slot: JS) => void): void;
}

/** Emits a loop whose variable is a package variable. */
export function withTopic(cx: Lowering, variable: GlobalNode, blocks: Blocks, lowerLoop: (topic: Topic) => void): void {
  const glob = cx.glob(variable);
  if (needsAliasing(cx, variable, blocks)) {
    const bind: Topic['bind'] = (item, lowerBody) => lowerBody(cx.spill(cx.call('aliasSlot', glob, item)));
    return restoringScalar(cx, variable, () => lowerLoop({ isSet: js.boolean(true), bind }));
  }
  const outer = cx.spill(cx.call('saveIfWatched', glob, js.number(hooksDuring(cx.facts, blocks))));
  const isSet = js.binary(outer, '!==', js.UNDEFINED);
  const bind: Topic['bind'] = (item, lowerBody) => {
    const id = cx.uniqueName('$_');
    cx.emit(js.declare('let', [[id, item]]));
    cx.run(js.logical(isSet, '&&', js.assign(id, cx.call('aliasSlot', glob, id))));
    withSubstitute(cx, variable, id, () => lowerBody(id));
  };
  const restore = js.logical(isSet, '&&', cx.call('restoreScalar', glob, outer));
  return cx.emitAll(js.attempt(cx.branch(() => lowerLoop({ isSet, bind })), undefined, [js.statement(restore)]));
}
