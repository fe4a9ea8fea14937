// The names in "Use of uninitialized value $x". They cost nothing until the value is undefined: `$x ?? unset("$x")`.
import { escapeForMessage } from '../../runtime/core/warnings';
import { textOf } from '../../runtime/values/wide-string';
import type { ElementNode, Expression } from '../parse/ast';
import { sigilOf, unwrap } from '../parse/nodes';
import { scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import type { Lowering } from './lowering';

function nameOf(node: Expression): string | undefined {
  if (node.kind === 'lexical') return node.variable.name.slice(1);
  if (node.kind !== 'global') return undefined;
  const special = /^main::(_$|[^A-Za-z_][^]*|ENV$|SIG$|ARGV$|INC$)/.exec(node.name)?.[1];
  if (special === undefined || special >= ' ') return special ?? node.name;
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

function noteFor(cx: Lowering, node: Expression): JS | undefined {
  if (node.kind !== 'element') return sigilOf(node) === '$' && nameOf(node) !== undefined ? cx.call('unset', js.string(`$${nameOf(node)}`)) : undefined;
  const [name, subscript] = [containerName(node), constantSubscript(node)];
  if (name === undefined) return undefined;
  if (subscript !== undefined) return cx.call('unset', js.string(name + subscript));
  const isSimple = sigilOf(node.key) === '$' && (node.key.kind === 'global' || (node.key.kind === 'lexical' && !node.key.declares));
  return isSimple ? cx.call('unsetElement', js.string(name), js.string(sigilOf(node.container) === '@' ? '[' : '{'), scalar(cx, node.key)) : undefined;
}

export function withUndefinedName(cx: Lowering, node: Expression, value: JS): JS {
  const note = cx.warnsOfUndef && cx.typeOf(node) === 'any' ? noteFor(cx, unwrap(node)) : undefined;
  return note === undefined ? value : js.logical(value, '??', note);
}
