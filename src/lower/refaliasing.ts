// `\$x = REFERENCE`.
import type { Expression } from '../parse/ast';
import { sigilOf } from '../parse/nodes';
import { effect } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { valueList } from './lists';
import type { Lowering } from './lowering';
import { container, elementAccess, lexical, localized } from './variables';

function aliasOne(cx: Lowering, written: Expression, reference: JS): JS {
  const node = written.kind === 'call' ? written.callee : written;
  if (node.kind === 'local' || node.kind === 'attributed') {
    if (node.kind === 'local') cx.run(localized(cx, node.target, false));
    else effect(cx, node.apply);
    return aliasOne(cx, node.target, reference);
  }
  const referent = cx.call('referentToAlias', reference, js.string(sigilOf(node) ?? '$'));
  if (node.kind === 'global') return cx.call('aliasGlobal', cx.glob(node), referent);
  if (node.kind === 'element') {
    const { owner, key } = elementAccess(cx, node);
    return cx.call('aliasElement', owner, key, referent);
  }
  if (node.kind !== 'lexical') return cx.refuse('this target of an assignment to a reference');
  const id = lexical(cx, node);
  return js.assign(id, cx.call('rebind', id, referent));
}

/** `references` is one value, or a list if the operand is a slice or an array in parentheses. */
export function assignReference(cx: Lowering, operand: Expression, references: JS): JS {
  const settled = cx.spill(references);
  if (operand.kind === 'list') return cx.call('aliasElements', container(cx, operand.items[0]), settled);
  const slice = operand.kind === 'local' ? operand.target : operand;
  if (slice.kind !== 'slice') return aliasOne(cx, operand, settled);
  const [owner, keys] = cx.inOrder([() => container(cx, slice.container), () => valueList(cx, [slice.keys])]).map((value) => cx.spill(value));
  if (slice !== operand) cx.run(cx.call('localSlice', owner, keys, js.boolean(true)));
  return cx.call('aliasSlice', owner, keys, settled);
}
