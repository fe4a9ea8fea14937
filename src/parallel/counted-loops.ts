// Recognizes a `while` or C-style `for` that steps a counter towards a bound.
import type { Block, Expression, WhileForm } from '../parse/ast';
import { numberNode, sigilOf, unwrap } from '../parse/nodes';
import { isSameVariable, refuse } from './builder';

export interface Counting {
  readonly counter: Expression;
  readonly bound: Expression;
  readonly includesBound: boolean;
  /** A literal, constant or variable, which is added or else subtracted. */
  readonly step: Expression;
  readonly isDescending: boolean;
  /** The body without the step. */
  readonly body: Block;
}

export const isLeaf = (node: Expression): boolean => node.kind === 'number' || node.kind === 'unitConstant' || ((node.kind === 'lexical' || node.kind === 'global') && sigilOf(node) === '$');

/** Whether a bound can be worked out without running Perl code. */
function isEstimable(written: Expression): boolean {
  const node = unwrap(written);
  if (node.kind === 'binary') return /^(?:[-+/]|\*\*?)$/.test(node.operator) && isEstimable(node.left) && isEstimable(node.right);
  if (node.kind === 'builtin') return /^(?:int|sqrt|scalar)$/.test(node.name) && isEstimable(node.args[0]);
  return (isLeaf(node) && !(node.kind === 'number' && typeof node.value === 'bigint')) || node.kind === 'lastIndex' || sigilOf(node) === '@';
}

function stepOf(node: Expression): Pick<Counting, 'counter' | 'step' | 'isDescending'> | undefined {
  if (node.kind === 'step') return { counter: unwrap(node.target), step: numberNode(node.at, 1), isDescending: node.operator === '--' };
  const sum = node.kind === 'assign' ? unwrap(node.value) : undefined;
  const [counter, operator, step] = node.kind === 'compoundAssign' ? [unwrap(node.target), node.operator, unwrap(node.value)]
    : node.kind === 'assign' && sum?.kind === 'binary' && isSameVariable(node.target, unwrap(sum.left)) ? [node.target, sum.operator, unwrap(sum.right)] : [];
  return counter !== undefined && step !== undefined && isLeaf(step) && (operator === '+' || operator === '-') ? { counter, step, isDescending: operator === '-' } : undefined;
}

export function countingOf({ condition, body, continuation, modifier }: WhileForm): Counting {
  const { statements } = continuation ?? body;
  const last = statements[statements.length - 1];
  const stepping = last?.kind === 'expression' && (continuation === undefined || statements.length === 1) ? stepOf(unwrap(last.expression)) : undefined;
  if (stepping === undefined || modifier !== undefined || !isLeaf(stepping.counter)) refuse('it does not end by stepping a counter');
  let comparison = condition && unwrap(condition);
  while (comparison?.kind === 'logical' && comparison.operator === '&&') comparison = unwrap(comparison.left);
  const sides = comparison?.kind === 'binary' && /^(?:[<>]=?|!=)$/.test(comparison.operator) ? [unwrap(comparison.left), unwrap(comparison.right)] : [];
  const side = sides.findIndex((each) => isSameVariable(each, stepping.counter));
  if (comparison?.kind !== 'binary' || side < 0) refuse('its condition does not compare its counter with a bound');
  if (!isEstimable(sides[1 - side])) refuse('its bound is more than simple arithmetic');
  const rest = continuation === undefined ? { ...body, statements: statements.slice(0, -1) } : body;
  return { ...stepping, bound: sides[1 - side], includesBound: /^[<>]=$/.test(comparison.operator), body: rest };
}
