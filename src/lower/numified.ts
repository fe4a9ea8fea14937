// An operand that must remember having been used as a number: see src/analyze/numified.ts.
//
//     typeof (t1 = $id) === "number" ? t1 : ($id = numified($id, false), t1)
import { isNumifiable, MEETS } from '../analyze/numified';
import type { Expression } from '../parse/ast';
import { isLiteral, unwrap } from '../parse/nodes';
import * as js from './js';
import type { JS } from './js';
import { usually } from './late-sites';
import type { Lowering } from './lowering';
import { container, elementAccess } from './variables';

/** Whether finding a place again gives the same one, and does nothing new. */
function isRepeatable(written: Expression): boolean {
  const node = unwrap(written);
  if (node.kind === 'element') return isRepeatable(node.container) && isRepeatable(node.key);
  if (node.kind === 'deref') return isRepeatable(node.operand);
  return node.kind === 'lexical' ? !node.declares : node.kind === 'global' || node.kind === 'unitConstant' || isLiteral(node);
}

function marking(cx: Lowering, node: Expression, meetsBits: JS): JS {
  if (node.kind === 'element') {
    const { owner, key } = elementAccess(cx, node);
    return cx.call('numifyElement', owner, key, meetsBits);
  }
  const isUnboxed = node.kind === 'lexical' && cx.facts.storage(node.variable) !== 'cell';
  const id = isUnboxed ? cx.variable(node.variable) : node.kind === 'global' ? cx.substitutes.get(node.name) : undefined;
  return id === undefined ? cx.call('numified', container(cx, node, false), meetsBits) : js.assign(id, cx.call('numified', id, meetsBits));
}

/** What makes an operand remember, if it must. */
function markOf(cx: Lowering, node: Expression, meeting: number): JS | undefined {
  const isWide = node.kind === 'lexical' && cx.facts.variable(node.variable).isWide;
  if (meeting === MEETS.nothing || cx.typeOf(node) !== 'any' || isWide || !isRepeatable(node)) return undefined;
  const { isTight } = cx;
  cx.isTight = false;
  const mark = marking(cx, node, js.boolean(meeting === MEETS.bits));
  cx.isTight = isTight;
  return mark;
}

/** `value` is what `written` has been lowered to. */
export function rememberingNumber(cx: Lowering, written: Expression, value: JS): JS {
  const node = unwrap(written);
  const mark = markOf(cx, node, cx.facts.numified.meetingOfOperand(node));
  if (mark === undefined) return value;
  const held = cx.temporary();
  return usually(js.typeIs(js.assign(held, value), '===', 'number'), held, js.sequence(js.logical(cx.call('isStr', held), '&&', mark), held));
}

/** For `&`, `|` and `^`, which use a string as a number if the other operand turns out to be one. */
export function rememberingBits(cx: Lowering, operator: string, operands: (Expression | undefined)[], result: JS): JS {
  if (operator !== '&' && operator !== '|' && operator !== '^') return result;
  const places = operands.flatMap((written) => (written !== undefined && isNumifiable(unwrap(written)) ? [unwrap(written)] : []));
  const marks = places.flatMap((node) => markOf(cx, node, cx.facts.numified.isNumericOperand(node) ? MEETS.nothing : MEETS.bits) ?? []);
  if (marks.length === 0) return result;
  const held = cx.temporary();
  return js.sequence(js.logical(js.typeIs(js.assign(held, result), '===', 'number'), '&&', js.sequence(...marks)), held);
}
