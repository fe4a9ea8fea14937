// The left side of `\$x = REFERENCE`.
import type { Expression } from './ast';
import { describeNode } from './checks';
import { isAggregate, isListTarget, listNode, referenceNode, sigilOf } from './nodes';
import type { Parser } from './parser';

/** `\(@array)`, which aliases each element. */
export const isParenthesizedAggregate = (node: Expression): boolean => node.kind === 'list' && node.items.length === 1 && isAggregate(node.items[0]);

function referencesTo(node: Expression): Expression {
  if (node.kind === 'conditional') return { ...node, consequent: referencesTo(node.consequent), alternate: referencesTo(node.alternate) };
  return node.kind === 'list' && !isParenthesizedAggregate(node) ? listNode(node.at, node.items.map(referencesTo), true) : referenceNode(node);
}

/** Moves each backslash in to the variables: `\($x, $y)` is `(\$x, \$y)`. */
export function distributeReferences(target: Expression): Expression {
  switch (target.kind) {
    case 'reference': return referencesTo(target.operand);
    case 'list': return { ...target, items: target.items.map(distributeReferences) };
    case 'conditional': return { ...target, consequent: distributeReferences(target.consequent), alternate: distributeReferences(target.alternate) };
    default: return target;
  }
}

/** Whether a target is a reference, or a choice that may be one. */
export function isAliasingTarget(node: Expression): boolean {
  return node.kind === 'reference' || (node.kind === 'conditional' && (isAliasingTarget(node.consequent) || isAliasingTarget(node.alternate)));
}

/** What in `\operand` cannot be aliased, described. */
export function aliasingObstacle(parser: Parser, operand: Expression): string | undefined {
  const written = operand.kind === 'list' ? operand.items[0] : operand;
  const node = written.kind === 'local' || written.kind === 'attributed' ? written.target : written;
  const isSub = node.kind === 'call' && node.args === undefined && node.callee.kind !== 'deref';
  if (!isSub && !/^(?:lexical|global|element|slice)$/.test(node.kind)) return `reference to ${describeNode(node)}`;
  if (operand.kind === 'list' && isListTarget(node) && sigilOf(node) === '%') return 'reference to parenthesized hash';
  if (operand.kind === 'list' && written.kind === 'local') return 'reference to localized parenthesized array';
  if (!parser.feature('refaliasing')) parser.fail('Experimental aliasing via reference not enabled');
  parser.warnByDefault('experimental::refaliasing', 'Aliasing via reference is experimental');
  return undefined;
}
