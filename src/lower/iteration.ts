// `map`, `grep`, `any`, `all` and `sort`, whose blocks are inlined.
import { HINT } from '../../runtime/core/hints';
import type { ValueType } from '../analyze/facts';
import { type SortKey, sortKeysOf } from '../analyze/sort-keys';
import { isSingle, needsRealTopic } from '../analyze/usage';
import { itemsHook } from '../parallel/hooks';
import type { Block, GlobalNode, IterationNode, SortNode } from '../parse/ast';
import { unwrap } from '../parse/nodes';
import { loneExpression, lowerBlockValue } from './blocks';
import { fromList, fromScalar, scalar } from './expressions';
import * as js from './js';
import type { JS, Name } from './js';
import { aliasList, arrayFor, resultInList, valueList } from './lists';
import { truthOf } from './logic';
import type { Lowering, Want } from './lowering';
import { inlineFunction } from './subs';

export function needsAliasing(cx: Lowering, variable: GlobalNode, ...blocks: (Block | undefined)[]): boolean {
  return !cx.facts.optimizes || needsRealTopic(variable, blocks.reduce((effects, block) => effects | (block ? (cx.facts.effects.get(block) ?? 0) : 0), 0));
}

/** Lowers code in which a package variable stands for a JavaScript variable or, without `id`, for itself again. */
export function withSubstitute<Lowered>(cx: Lowering, variable: GlobalNode, id: Name | undefined, type: ValueType, lower: () => Lowered): Lowered {
  const outer = cx.substitutes;
  cx.substitutes = new Map(outer);
  if (id === undefined) cx.substitutes.delete(variable.name);
  else cx.substitutes.set(variable.name, { id, type });
  const lowered = lower();
  cx.substitutes = outer;
  return lowered;
}

/** Emits what `lower` does, and afterwards gives a package variable back the scalar that it had. */
export function restoringScalar(cx: Lowering, variable: GlobalNode, lower: () => void): void {
  const glob = cx.glob(variable);
  const outer = cx.spill(cx.call('retain', js.member(glob, 'scalar')));
  cx.emitAll(js.attempt(cx.branch(() => withSubstitute(cx, variable, undefined, 'any', lower)), undefined, [js.statement(cx.call('restoreScalar', glob, outer))]));
}

/** Emits a loop that runs `each` with `$_` set to each item. `each` gets the item as a value, or with `aliased` as a slot, and adds to `results`. */
function forEachItem(cx: Lowering, node: IterationNode, aliased: boolean, results: JS | undefined, each: (item: JS) => void): void {
  const isReal = needsAliasing(cx, node.topic, node.body);
  const items = cx.spill(isReal ? cx.call('keepAll', aliasList(cx, node.list)) : aliased ? aliasList(cx, node.list) : valueList(cx, node.list, 'vivified'));
  const index = cx.uniqueName('index');
  const item = js.index(items, index);
  const emitLoop = (lowerBody: () => void): void => {
    cx.knownSite = undefined;
    cx.repeatedly(node.body, () => {
      const goParallel = results === undefined || aliased ? [] : cx.branch(itemsHook(cx, node, index, { list: items }, results));
      cx.emit(js.loop([...goParallel, ...cx.branch(lowerBody)], js.binary(index, '<', js.member(items, 'length')), js.declare('let', [[index, js.number(0)]]), js.increment(index)));
    });
  };
  if (isReal) {
    restoringScalar(cx, node.topic, () => emitLoop(() => {
      const topic = cx.spill(cx.call('aliasSlot', cx.glob(node.topic), item));
      each(aliased ? topic : js.invoke(topic, 'get'));
    }));
  } else {
    const topic = cx.uniqueName('$_');
    emitLoop(() => {
      cx.emit(js.declare('const', [[topic, aliased ? cx.call('read', item) : item]]));
      withSubstitute(cx, node.topic, topic, 'any', () => each(aliased ? item : topic));
    });
  }
  cx.markSite();
}

/** The expression that is a block's last statement, if that is one. */
function lastExpression(block: Block): Parameters<typeof isSingle>[0] | undefined {
  const last = block.statements[block.statements.length - 1];
  return last?.kind === 'expression' ? last.expression : undefined;
}

function blockHolds(cx: Lowering, block: Block): JS {
  const last = lastExpression(block);
  return truthOf(cx, lowerBlockValue(cx, block, 'scalar'), last === undefined ? 'any' : cx.typeOf(last));
}

function lowerGrep(cx: Lowering, node: IterationNode, aliased: boolean): JS {
  const kept = cx.spill(js.array([]));
  forEachItem(cx, node, aliased, kept, (item) => cx.emit(js.ifElse(blockHolds(cx, node.body), [js.statement(js.append(kept, aliased ? cx.call('keep', item) : item))])));
  return kept;
}

export const lowerGrepAliases = (cx: Lowering, node: IterationNode): JS => lowerGrep(cx, node, true);

export function lowerIteration(cx: Lowering, node: IterationNode, want: Want): JS {
  if (node.name === 'grep') return fromList(cx, lowerGrep(cx, node, false), want, 'count');
  if (node.name === 'map') {
    const last = lastExpression(node.body);
    const results = cx.spill(arrayFor(cx, last === undefined ? [] : [last], [], true));
    const givesOne = last !== undefined && isSingle(last);
    forEachItem(cx, node, false, results, () => {
      const only = givesOne ? undefined : loneExpression(cx, node.body);
      if (only !== undefined) cx.markSite();
      const value = only === undefined ? lowerBlockValue(cx, node.body, givesOne ? 'scalar' : 'list', true) : cx.call('keepResult', resultInList(cx, unwrap(only)));
      cx.run(givesOne ? js.append(results, value) : cx.call('appendResult', results, value));
    });
    return fromList(cx, results, want, 'count');
  }
  const isAny = node.name === 'any';
  const result = cx.temporary();
  cx.run(js.assign(result, js.boolean(!isAny)));
  forEachItem(cx, node, false, undefined, () => {
    const holds = blockHolds(cx, node.body);
    cx.emit(js.ifElse(isAny ? holds : js.not(holds), [js.statement(js.assign(result, js.boolean(isAny))), js.breaking()]));
  });
  return fromScalar(result, want);
}

function comparatorFunction(cx: Lowering, block: Block, parameters: Name[], conclude: (order: JS) => JS): JS {
  const { targets } = cx;
  cx.targets = { loops: [], gotoLabels: [], seal: 'sort' };
  const comparator = inlineFunction(cx, parameters, () => {
    cx.fn.result = { want: 'scalar', keeps: false, deliver: (order) => cx.emit(js.returning(conclude(order))) };
    cx.fn.result.deliver(lowerBlockValue(cx, block, 'scalar'));
  });
  cx.targets = targets;
  return comparator;
}

function lowerSortKey(cx: Lowering, { key, variable, isNumeric, isDescending, conversion }: SortKey): JS {
  const item = cx.uniqueName('$item');
  const keyOf = withSubstitute(cx, variable, item, 'any', () => inlineFunction(cx, [item], () => cx.emit(js.returning(scalar(cx, key)))));
  return js.array([keyOf, js.boolean(isNumeric), js.boolean(isDescending), ...(conversion === undefined ? [] : [cx.helper(conversion)])]);
}

/** Gives a `Value[]`, or with `aliased` a `Slot[]`. */
export function lowerSort(cx: Lowering, node: SortNode, aliased: boolean): JS {
  const { comparator, a, b, list } = node;
  const lowerItems = (): JS => (aliased ? aliasList : valueList)(cx, list);
  if (comparator === undefined) return cx.call('sortStrings', lowerItems());
  const withBoth = (ids: (Name | undefined)[], lower: () => JS): JS => withSubstitute(cx, a, ids[0], 'any', () => withSubstitute(cx, b, ids[1], 'any', lower));
  if (comparator.kind === 'block' && !aliased && !needsAliasing(cx, a, comparator)) {
    const ids = [cx.uniqueName('$a'), cx.uniqueName('$b')];
    const operands = [lowerItems(), withBoth(ids, () => comparatorFunction(cx, comparator, ids, (order) => cx.call('toOrder', order)))];
    const keys = cx.hint(HINT.integer | HINT.bytes | HINT.locale) ? undefined : sortKeysOf(node);
    return keys === undefined ? cx.call('sortBy', ...operands) : cx.call('sortByKeys', ...operands, js.array(keys.map((key) => lowerSortKey(cx, key))));
  }
  const lowerComparator = (): JS => (comparator.kind === 'block' ? withBoth([], () => comparatorFunction(cx, comparator, [], (order) => order)) : scalar(cx, comparator));
  const [compare, items] = cx.inOrder([lowerComparator, lowerItems]);
  const cells = cx.call(comparator.kind === 'block' ? 'sortAliased' : 'sortWithSub', items, cx.glob(a), cx.glob(b), compare);
  return aliased ? cells : cx.call('readAll', cells);
}
