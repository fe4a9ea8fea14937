// The names in "Use of uninitialized value $x". They cost nothing until the value is undefined: `$x ?? unset("$x")`.
import { escapeForMessage } from '../../runtime/core/warnings';
import { textOf } from '../../runtime/values/wide-string';
import type { ElementNode, Expression } from '../parse/ast';
import { isLiteral, sigilOf, unwrap } from '../parse/nodes';
import { scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import type { Lowering } from './lowering';
import { container, isFrameArguments } from './variables';

function nameOf(node: Expression): string | undefined {
  if (node.kind === 'lexical') return node.variable.name.slice(1);
  if (node.kind !== 'global') return undefined;
  const special = node.name.replace(/^main::/, '');
  if (special >= ' ') return special;
  const caret = `^${String.fromCharCode(special.charCodeAt(0) ^ 64)}${special.slice(1)}`;
  return special.length > 1 ? `{${caret}}` : caret;
}

function constantSubscript({ container, key }: ElementNode): string | undefined {
  const text = key.kind === 'string' ? textOf(key.value) : key.kind === 'number' ? String(key.value) : undefined;
  return text === undefined ? undefined : sigilOf(container) === '@' ? `[${text}]` : `{"${escapeForMessage(text)}"}`;
}

/** What comes before an element's own subscript. */
function containerName({ container }: ElementNode): string | undefined {
  if (container.kind !== 'deref') return `$${nameOf(container)}`;
  const inner = unwrap(container.operand);
  if (inner.kind !== 'element') return sigilOf(inner) === '$' && nameOf(inner) !== undefined ? `$$${nameOf(inner)}` : undefined;
  const [outer, subscript] = [containerName(inner), constantSubscript(inner)];
  return outer === undefined || subscript === undefined ? undefined : outer + subscript;
}

function noteFor(cx: Lowering, node: Expression, hasRivals: boolean): JS | undefined {
  if (node.kind !== 'element') return sigilOf(node) === '$' && nameOf(node) !== undefined ? cx.call('unset', js.string(`$${nameOf(node)}`)) : undefined;
  const [name, subscript] = [containerName(node), constantSubscript(node)];
  if (name === undefined) return undefined;
  if (subscript === undefined && (sigilOf(node.key) !== '$' || !(node.key.kind === 'global' || (node.key.kind === 'lexical' && !node.key.declares)))) return undefined;
  if (hasRivals && !isFrameArguments(cx, node.container)) {
    return node.container.kind === 'deref' && node.container.operand.kind !== 'lexical' ? undefined : cx.call('unsetIfPresent', container(cx, node.container), scalar(cx, node.key), js.string(name));
  }
  if (subscript !== undefined) return cx.call('unset', js.string(name + subscript));
  return cx.call('unsetElement', js.string(name), js.string(sigilOf(node.container) === '@' ? '[' : '{'), scalar(cx, node.key));
}

/** Whether more than one of an operator's operands could be undefined. */
export const areRivals = (operands: Expression[]): boolean => operands.filter((node) => !isLiteral(node)).length > 1;

export function withUndefinedName(cx: Lowering, node: Expression, value: JS, hasRivals = false): JS {
  const note = cx.warnsOfUndef && cx.typeOf(node) === 'any' ? noteFor(cx, unwrap(node), hasRivals) : undefined;
  return note === undefined ? value : js.logical(value, '??', note);
}

/** Like `withUndefinedName`, for a variable that is passed as its cell if it has one. */
export function withUndefinedSlotName(cx: Lowering, written: Expression, slot: JS): JS {
  const node = unwrap(written);
  const name = cx.warnsOfUndef && sigilOf(node) === '$' ? nameOf(node) : undefined;
  const isPlain = node.kind === 'lexical' && cx.facts.storage(node.variable) === 'plain';
  return name === undefined || isPlain ? withUndefinedName(cx, node, slot) : cx.call('namedSlot', slot, js.string(`$${name}`));
}

/** The values of an array, for an operator that warns of each undefined one. Undefined if they go unnamed. */
export function withUndefinedItemNames(cx: Lowering, node: Expression, lowerValues: () => JS): JS | undefined {
  const name = cx.warnsOfUndef && sigilOf(node) === '@' ? nameOf(node) : undefined;
  return name === undefined ? undefined : cx.call('namedItems', lowerValues(), js.string(`$${name}`));
}
