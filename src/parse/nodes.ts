// Making and inspecting nodes.
import { BUILTINS } from '../../runtime/builtins/table/index';
import type { Str } from '../../runtime/values/types';
import type { BuiltinNode, Expression, ListNode, Sigil, StringNode, Sub, VariableNode } from './ast';

export const stringNode = (at: number, value: Str): StringNode => ({ kind: 'string', at, value });
export const numberNode = (at: number, value: number): Expression => ({ kind: 'number', at, value });
export const builtinNode = (at: number, name: string, ...args: Expression[]): BuiltinNode => ({ kind: 'builtin', at, name, args });
export const listNode = (at: number, items: Expression[], parenthesized = false): ListNode => ({ kind: 'list', at, items, parenthesized });
export const derefNode = (sigil: Sigil, operand: Expression): VariableNode => ({ kind: 'deref', at: operand.at, sigil, operand });
export const referenceNode = (operand: Expression): Expression => ({ kind: 'reference', at: operand.at, operand });
export const notNode = (operand: Expression): Expression => ({ kind: 'unary', at: operand.at, operator: '!', operand });

export function isVariable(node: Expression): node is VariableNode {
  return node.kind === 'lexical' || node.kind === 'global' || node.kind === 'deref';
}

/** The sigil of a whole variable; undefined for any other expression. */
export function sigilOf(node: Expression): Sigil | undefined {
  if (node.kind === 'lexical') return node.variable.sigil;
  if (node.kind === 'global' || node.kind === 'deref') return node.sigil;
  if (node.kind === 'stateInit') return sigilOf(node.variable);
  return node.kind === 'local' || node.kind === 'attributed' ? sigilOf(node.target) : undefined;
}

export function isAggregate(node: Expression): boolean {
  const sigil = sigilOf(node);
  return sigil === '@' || sigil === '%';
}

/** Whether a node is the given punctuation variable, such as `$_` or `@_`. */
export function isSpecial(node: Expression, sigil: Sigil, name: string): boolean {
  return node.kind === 'global' && node.sigil === sigil && node.name === `main::${name}`;
}

/** The expression inside any parentheses that hold just it. */
export function unwrap(node: Expression): Expression {
  let inner = node;
  while (inner.kind === 'list' && inner.items.length === 1) inner = inner.items[0];
  return inner;
}

/** The operands of a comma list, as written. */
export function itemsOf(node: Expression | undefined): Expression[] {
  return node === undefined ? [] : node.kind === 'list' && !node.parenthesized ? node.items : [node];
}

/** The items of a list and of the lists within it. */
export function flatten(items: Expression[]): Expression[] {
  return items.some((item) => item.kind === 'list') ? items.flatMap((item) => (item.kind === 'list' ? flatten(item.items) : item)) : items;
}

/** Whether assigning to it is a list assignment. */
export function isListTarget(node: Expression): boolean {
  if (node.kind === 'local' || node.kind === 'attributed') return isListTarget(node.target);
  if (node.kind === 'conditional') return isListTarget(node.consequent) && isListTarget(node.alternate);
  if (node.kind === 'reference') return node.operand.kind === 'list' || (node.operand.kind === 'local' ? node.operand.target : node.operand).kind === 'slice';
  return node.kind === 'list' || node.kind === 'slice' || isAggregate(node);
}

/** Whether it gives the same single value in scalar and in list context. */
export function isOneScalar(node: Expression): boolean {
  switch (node.kind) {
    case 'number': case 'string': case 'interpolation': case 'element': case 'lastIndex': case 'unary': case 'anonymousArray': case 'anonymousHash': case 'closure':
      return true;
    case 'binary': return node.operator !== 'x';
    case 'reference': return node.operand.kind === 'element' || isVariable(node.operand);
    case 'logical': return isOneScalar(node.right);
    case 'conditional': return isOneScalar(node.consequent) && isOneScalar(node.alternate);
    case 'builtin': return /^(?:shift|pop|scalar|undef|substr|bless|length)$/.test(node.name) || /^(?:integer|numeric|string|boolean)$/.test(BUILTINS.get(node.name)?.result ?? '');
    default: return isVariable(node) && sigilOf(node) === '$';
  }
}

export function isLiteral(node: Expression): boolean {
  return node.kind === 'number' || node.kind === 'string' || node.kind === 'versionString' || node.kind === 'bareword';
}

export const runsOnce = (sub: Sub): boolean => sub.kind === 'main' || (sub.kind === 'named' && /^(?:BEGIN|END|INIT|CHECK|UNITCHECK)$/.test(sub.name));
