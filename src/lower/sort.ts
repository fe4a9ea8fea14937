// `sort`, whose block is inlined.
import { HINT } from '../../runtime/core/hints';
import { hooksDuring } from '../analyze/element-changes';
import { type SortKey, sortKeysOf } from '../analyze/sort-keys';
import type { Block, Expression, SortNode } from '../parse/ast';
import { sigilOf, unwrap } from '../parse/nodes';
import { type Aliasing, slotList } from './alias-lists';
import { lowerBlockValue } from './blocks';
import { scalar } from './expressions';
import * as js from './js';
import type { JS, Name } from './js';
import { valueList } from './lists';
import type { Lowering } from './lowering';
import { inlineFunction } from './subs';
import { needsAliasing, withSubstitute } from './topic';
import { container, isFrameArguments, slot } from './variables';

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

/** The value of a look-up, or undefined if finding it could do more than that: see runtime/operators/quiet-reads.ts. */
function quietly(cx: Lowering, written: Expression): JS {
  const node = unwrap(written);
  const whole = (aggregate: Expression): JS => (aggregate.kind === 'deref' ? quietly(cx, aggregate.operand) : container(cx, aggregate));
  if (node.kind === 'element' && !isFrameArguments(cx, node.container)) {
    return cx.call(sigilOf(node.container) === '@' ? 'quietElement' : 'quietEntry', whole(node.container), quietly(cx, node.key));
  }
  const sigil = sigilOf(node);
  if (sigil === '@' && !isFrameArguments(cx, node)) return cx.call('quietElement', whole(node));
  if (node.kind === 'deref') return sigil === '$' ? cx.call('quietScalar', whole(node)) : js.UNDEFINED;
  return sigil === undefined || sigil === '$' ? cx.call('quietValue', slot(cx, node, true)) : js.UNDEFINED;
}

function lowerSortKey(cx: Lowering, { key, variable, isNumeric, isDescending, conversion }: SortKey): JS {
  const item = cx.uniqueName('$item');
  const keyOf = withSubstitute(cx, variable, item, () => js.arrow([item], [js.returning(quietly(cx, key))]));
  return js.array([keyOf, js.boolean(isNumeric), js.boolean(isDescending), ...(conversion === undefined ? [] : [cx.helper(conversion)])]);
}

/** Gives a `Value[]`, or with `aliasing` a `Slot[]`. */
export function lowerSort(cx: Lowering, node: SortNode, aliasing?: Aliasing): JS {
  const { comparator, a, b, list } = node;
  const lowerItems = (): JS => (aliasing === undefined ? valueList(cx, list) : slotList(cx, list, aliasing));
  if (comparator === undefined) return cx.call('sortStrings', lowerItems());
  const withBoth = (ids: (Name | undefined)[], lower: () => JS): JS => withSubstitute(cx, a, ids[0], () => withSubstitute(cx, b, ids[1], lower));
  let slots: JS;
  if (comparator.kind === 'block' && !needsAliasing(cx, a, [comparator])) {
    const ids = [cx.uniqueName('$a'), cx.uniqueName('$b')];
    const items = lowerItems();
    const compare = withBoth(ids, () => comparatorFunction(cx, comparator, ids, (order) => cx.call('toOrder', order)));
    const keys = cx.hint(HINT.integer | HINT.bytes | HINT.locale) ? undefined : sortKeysOf(node);
    slots = cx.call('sortByBlock', items, cx.glob(a), cx.glob(b), js.number(hooksDuring(cx.facts, [comparator])), compare, ...(keys === undefined ? [] : [js.array(keys.map((key) => lowerSortKey(cx, key)))]));
  } else {
    const lowerComparator = (): JS => (comparator.kind === 'block' ? withBoth([], () => comparatorFunction(cx, comparator, [], (order) => order)) : scalar(cx, comparator));
    const [compare, items] = cx.inOrder([lowerComparator, lowerItems]);
    slots = cx.call(comparator.kind === 'block' ? 'sortAliased' : 'sortWithSub', items, cx.glob(a), cx.glob(b), compare);
  }
  return aliasing === undefined ? cx.call('readCopy', slots) : slots;
}
