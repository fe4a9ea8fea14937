// `\$x = REFERENCE`.
import type { Expression } from '../parse/ast';
import { flatten, isAggregate, isListTarget, sigilOf } from '../parse/nodes';
import * as js from './js';
import type { JS } from './js';
import { valueList } from './lists';
import type { Lowering } from './lowering';
import { container, elementAccess, lexical, localized } from './variables';

function aliasOne(cx: Lowering, written: Expression, reference: JS): JS {
  const node = written.kind === 'call' ? written.callee : written;
  if (node.kind === 'local') {
    cx.run(localized(cx, node.target, false));
    return aliasOne(cx, node.target, reference);
  }
  const referent = cx.call('referentToAlias', reference, js.string(sigilOf(node) ?? '$'));
  if (node.kind === 'global') return js.sequence(referent, cx.call('assignGlob', cx.glob(node), reference));
  if (node.kind === 'element') {
    const { owner, key } = elementAccess(cx, node);
    return cx.call('aliasElement', owner, key, referent);
  }
  if (node.kind !== 'lexical') return cx.refuse('this target of an assignment to a reference');
  const id = lexical(cx, node);
  return js.assign(id, cx.call('rebind', id, referent));
}

/** `references` is one value, or a list if the operand is a list or a slice. */
export function assignReference(cx: Lowering, operand: Expression, references: JS): JS {
  const settled = cx.spill(references);
  if (!isListTarget({ kind: 'reference', at: operand.at, operand })) return aliasOne(cx, operand, settled);
  const targets = flatten([operand]);
  const [first] = targets;
  if (first?.kind === 'slice') return cx.call('aliasSlice', ...cx.inOrder([() => container(cx, first.container), () => valueList(cx, [first.keys])]), settled);
  if (targets.length === 1 && isAggregate(first)) return cx.call('aliasElements', container(cx, first), settled);
  targets.forEach((target, index) => cx.run(aliasOne(cx, target, cx.call('itemAt', settled, js.number(index)))));
  return js.UNDEFINED;
}
