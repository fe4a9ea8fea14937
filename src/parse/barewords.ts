// `strict subs`. Perl judges a sub's barewords when the sub is complete, and by then it has dropped the branches that a
// constant rules out. Portable programs rely on that: `if (ON_WINDOWS) { wait_for(INFINITE) }`.
import type { BarewordNode, IfForm, Sub } from './ast';
import { Folder } from './folding';
import type { Parser } from './parser';
import { childrenOf, someNode, type Tree } from './traverse';

function removedBodies(folder: Folder, { branches, otherwise }: IfForm): (Tree | undefined)[] {
  return branches.flatMap(({ condition, isNegated, body }, index) => {
    const truth = folder.truthOf(condition);
    if (truth === undefined) return [];
    const later = branches.slice(index + 1).flatMap((branch) => [branch.condition, branch.body]);
    return truth === isNegated ? [body] : [...later, otherwise];
  });
}

/** The children of a node that can never run. */
function removedChildren(folder: Folder, node: Tree): (Tree | undefined)[] {
  switch (node.kind) {
    case 'if': return removedBodies(folder, node);
    case 'while': return node.modifier !== 'after' && folder.truthOf(node.condition) === false ? childrenOf(node) : [];
    case 'conditional': {
      const truth = folder.truthOf(node.condition);
      return truth === undefined ? [] : [truth ? node.alternate : node.consequent];
    }
    case 'logical': return folder.chosenOperand(node) === folder.chosenOperand(node.left) ? [node.right] : [];
    default: return [];
  }
}

export function refuseBarewords(parser: Parser, barewords: BarewordNode[], { body, signature = [] }: Sub): void {
  const refused = new Set<Tree>(barewords.filter(({ isAllowed }) => !isAllowed));
  if (refused.size === 0) return;
  const pardon = (node: Tree | undefined): void => {
    if (node !== undefined && !refused.delete(node)) childrenOf(node).forEach(pardon);
  };
  // In doubt a word is let through, since refusing it might stop a program that perl runs.
  const folders = [0, 1].map((value) => new Folder(parser, { value }));
  for (const tree of [body, ...signature.map(({ fallback }) => fallback?.value)]) {
    someNode(tree, (node) => {
      for (const folder of folders) removedChildren(folder, node).forEach(pardon);
      return refused.size === 0;
    });
  }
  for (const { name, at } of barewords.filter((bareword) => refused.has(bareword))) {
    parser.error(`Bareword "${name}" not allowed while "strict subs" in use`, at);
  }
}
