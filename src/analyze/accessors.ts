import type { Expression, Statement, Sub } from '../parse/ast';
import { isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { Facts } from './facts';

function isFirstArgument(written: Expression): boolean {
  const node = unwrap(written);
  if (node.kind === 'builtin') return node.name === 'shift' && isSpecial(node.args[0], '@', '_');
  return node.kind === 'element' && isSpecial(node.container, '@', '_') && node.key.kind === 'number' && node.key.value === 0;
}

function expressionOf(statement: Statement | undefined): Expression | undefined {
  if (statement?.kind !== 'expression') return undefined;
  const node = unwrap(statement.expression);
  return node.kind === 'return' ? node.value && unwrap(node.value) : node;
}

/** The key, if a sub does nothing but give a field of its first argument: `shift->{key}` or `my ($self) = @_; $self->{key}`. */
export function accessedKey({ body: { statements }, signature, isLvalue, prologue }: Sub): string | undefined {
  const result = statements.length > 2 || signature !== undefined || isLvalue || prologue.length > 0 ? undefined : expressionOf(statements.at(-1));
  if (result?.kind !== 'element' || result.container.kind !== 'deref' || sigilOf(result.container) !== '%') return undefined;
  const key = result.key.kind === 'string' && typeof result.key.value === 'string' ? result.key.value : undefined;
  const object = unwrap(result.container.operand);
  if (statements.length === 1) return isFirstArgument(object) ? key : undefined;
  const first = statements[0].kind === 'expression' ? statements[0].expression : undefined;
  if (first?.kind !== 'assign' || !(isFirstArgument(first.value) || (first.target.kind === 'list' && isSpecial(first.value, '@', '_')))) return undefined;
  const self = unwrap(first.target);
  return self.kind === 'lexical' && self.declares && !self.variable.isState && object.kind === 'lexical' && object.variable === self.variable ? key : undefined;
}

/** The part of an expression that is evaluated first. */
function startOf(written: Expression): Expression {
  const node = unwrap(written);
  switch (node.kind) {
    case 'assign': return startOf(node.value);
    case 'list': return node.items.length > 0 ? startOf(node.items[0]) : node;
    case 'method': return startOf(node.invocant);
    default: return node;
  }
}

/** Whether a sub that takes aliases starts by shifting its first argument into a copy. */
export function copiesInvocant(sub: Sub, facts: Facts): boolean {
  const [statement] = sub.body.statements;
  const first = facts.optimizes && facts.sub(sub).takesAliases && !sub.isLvalue && sub.signature === undefined && sub.prologue.length === 0 ? expressionOf(statement) : undefined;
  const start = first && startOf(first);
  return start?.kind === 'builtin' && isFirstArgument(start);
}
