// `strict subs`. Perl judges a sub's barewords when the sub is complete, and by then it has dropped the branches that a
// constant rules out. Portable programs rely on that: `if (ON_WINDOWS) { wait_for(INFINITE) }`.
import { isTrue } from '../../runtime/values/convert';
import type { BarewordNode, Block, Expression, IfForm } from './ast';
import { chosenOperand, foldedValue } from './folding';
import type { Parser } from './parser';
import { childrenOf, someNode, type Tree } from './traverse';

function truthOf(parser: Parser, condition: Expression | undefined): boolean | undefined {
  const folded = condition && foldedValue(parser, condition);
  return folded && isTrue(folded.value);
}

function removedBodies(parser: Parser, { branches, otherwise }: IfForm): (Tree | undefined)[] {
  return branches.flatMap(({ condition, isNegated, body }, index) => {
    const truth = truthOf(parser, condition);
    if (truth === undefined) return [];
    const later = branches.slice(index + 1).flatMap((branch) => [branch.condition, branch.body]);
    return truth === isNegated ? [body] : [...later, otherwise];
  });
}

/** The children of a node that can never run. */
function removedChildren(parser: Parser, node: Tree): (Tree | undefined)[] {
  switch (node.kind) {
    case 'if': return removedBodies(parser, node);
    case 'while': return node.modifier !== 'after' && truthOf(parser, node.condition) === false ? childrenOf(node) : [];
    case 'conditional': {
      const truth = truthOf(parser, node.condition);
      return truth === undefined ? [] : [truth ? node.alternate : node.consequent];
    }
    case 'logical': return chosenOperand(parser, node) === chosenOperand(parser, node.left) ? [node.right] : [];
    default: return [];
  }
}

export function refuseBarewords(parser: Parser, barewords: readonly BarewordNode[], body: Block): void {
  const refused = new Set<Tree>(barewords.filter(({ isAllowed }) => !isAllowed));
  if (refused.size === 0) return;
  const pardon = (node: Tree | undefined): void => {
    if (node !== undefined && !refused.delete(node)) childrenOf(node).forEach(pardon);
  };
  someNode(body, (node) => {
    for (const removed of removedChildren(parser, node)) pardon(removed);
    return refused.size === 0;
  });
  for (const { name, at } of barewords.filter((bareword) => refused.has(bareword))) {
    parser.error(`Bareword "${name}" not allowed while "strict subs" in use`, at);
  }
}
