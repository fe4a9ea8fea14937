// `map`, `grep`, `any` and `all`, whose blocks are inlined.
import { EFFECT } from '../analyze/facts';
import { isSingle } from '../analyze/shapes';
import { itemsHook } from '../parallel/hooks';
import type { Block, IterationNode } from '../parse/ast';
import { unwrap } from '../parse/nodes';
import { type Aliasing, eitherUse, slotList } from './alias-lists';
import { loneExpression, lowerBlockValue } from './blocks';
import { fromList, fromScalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { arrayFor, resultInList } from './lists';
import { truthOf } from './logic';
import type { Lowering, Want } from './lowering';
import { topicAliasing, withTopic } from './topic';

/**
 * Emits a loop that runs `each` with `$_` set to each item. `each` gets the item and the slot that `$_` stands for, and adds
 * to `results`. `consumer` is what takes aliases of the items afterwards.
 */
function forEachItem(cx: Lowering, node: IterationNode, results: JS | undefined, each: (item: JS, topic: JS) => void, consumer?: Aliasing): void {
  const own = topicAliasing(cx, node.topic, [node.body]);
  const list = slotList(cx, node.list, consumer === undefined ? own : { manner: 'loop', use: (owner) => eitherUse(own.use(owner), consumer.use(owner)) });
  const items = cx.spill(cx.facts.may(node.body, EFFECT.writes | EFFECT.calls) ? cx.call('keepAll', list) : list);
  const index = cx.uniqueName('index');
  const item = js.index(items, index);
  withTopic(cx, node.topic, [node.body], (topic) => {
    cx.knownSite = undefined;
    cx.repeatedly(node.body, () => {
      const goParallel = results === undefined || consumer !== undefined ? [] : cx.branch(itemsHook(cx, node, index, { list: items }, results));
      const body = cx.branch(() => topic.bind(item, (slot) => each(item, slot)));
      cx.emit(js.loop([...goParallel, ...body], js.binary(index, '<', js.member(items, 'length')), js.declare('let', [[index, js.number(0)]]), js.increment(index)));
    });
  });
  cx.markSite();
}

/** The expression that is a block's last statement, if that is one. */
function lastExpression(block: Block): Parameters<typeof isSingle>[0] | undefined {
  const last = block.statements[block.statements.length - 1];
  return last?.kind === 'expression' ? last.expression : undefined;
}

function blockHolds(cx: Lowering, block: Block): JS {
  const last = lastExpression(block);
  const lowerTest = (): JS => truthOf(cx, lowerBlockValue(cx, block, 'scalar'), last === undefined ? 'any' : cx.typeOf(last));
  if (!cx.facts.may(block, EFFECT.temporaries)) return lowerTest();
  // What a test makes is freed before the next item's.
  return cx.aboveNewFloor(() => {
    const holds = cx.spill(lowerTest());
    cx.releaseTemporaries();
    return holds;
  });
}

/** Gives a `Slot[]`. */
export function lowerGrep(cx: Lowering, node: IterationNode, consumer?: Aliasing): JS {
  const kept = cx.spill(js.array([]));
  const select = (item: JS, topic: JS): void => cx.emit(js.ifElse(blockHolds(cx, node.body), [js.statement(js.append(kept, cx.call('selected', item, topic)))]));
  forEachItem(cx, node, kept, select, consumer);
  return kept;
}

export function lowerIteration(cx: Lowering, node: IterationNode, want: Want): JS {
  if (node.name === 'grep') return fromList(cx, want === 'scalar' || want === 'void' ? lowerGrep(cx, node) : cx.call('readCopy', lowerGrep(cx, node)), want, 'count');
  if (node.name === 'map') {
    const last = lastExpression(node.body);
    const results = cx.spill(arrayFor(cx, last === undefined ? [] : [last], [], true));
    const givesOne = last !== undefined && isSingle(last);
    forEachItem(cx, node, results, () => {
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
  forEachItem(cx, node, undefined, () => {
    const holds = blockHolds(cx, node.body);
    cx.emit(js.ifElse(isAny ? holds : js.not(holds), [js.statement(js.assign(result, js.boolean(isAny))), js.breaking()]));
  });
  return fromScalar(result, want);
}
