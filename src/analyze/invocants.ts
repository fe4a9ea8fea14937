import type { Expression, Sub } from '../parse/ast';
import { isSpecial, unwrap } from '../parse/nodes';
import type { Facts } from './facts';

/** The part of an expression that is evaluated first. */
function startOf(written: Expression): Expression {
  const node = unwrap(written);
  switch (node.kind) {
    case 'return': return node.value === undefined ? node : startOf(node.value);
    case 'assign': return startOf(node.value);
    case 'list': return node.items.length > 0 ? startOf(node.items[0]) : node;
    case 'method': return startOf(node.invocant);
    default: return node;
  }
}

/** Whether a sub that takes aliases starts by shifting its first argument into a copy. */
export function copiesInvocant(sub: Sub, facts: Facts): boolean {
  const [statement] = sub.body.statements;
  const mayCopy = facts.optimizes && facts.sub(sub).takesAliases && !sub.isLvalue && sub.signature === undefined && sub.prologue.length === 0;
  const start = mayCopy && statement?.kind === 'expression' ? startOf(statement.expression) : undefined;
  return start?.kind === 'builtin' && start.name === 'shift' && isSpecial(start.args[0], '@', '_');
}
