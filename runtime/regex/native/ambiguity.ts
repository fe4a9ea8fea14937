// V8 takes exponential time on a loop whose body can divide the same text in several ways. Our own matcher does not.
import { addFirstCharacters, type CharacterTable, countNodes, emptyTable } from '../measure';
import { childrenOf, contains, type Node } from '../syntax/tree';

/** The characters that can start `node`, or else what follows it. */
function firstOf(node: Node, follow: CharacterTable): CharacterTable {
  const table = emptyTable();
  return addFirstCharacters(table, node) ? merge(table, follow) : table;
}

function merge(left: CharacterTable, right: CharacterTable): CharacterTable {
  const merged = emptyTable();
  for (let index = 0; index < merged.length; index++) merged[index] = left[index] | right[index];
  return merged;
}

/** Characters above 255 are all one to a table, so they count only where that is all that a side has, and never among bytes. */
function overlap(left: CharacterTable, right: CharacterTable, isWide: boolean): boolean {
  const wide = left.length - 1;
  const shared = left.findIndex((flag, index) => flag === 1 && right[index] === 1);
  return shared >= 0 && (shared < wide || (isWide && (left.indexOf(1) === wide || right.indexOf(1) === wide)));
}

/** Whether the next character ever fails to decide a choice within `node`. */
function hasOpenChoice(node: Node, follow: CharacterTable, isWide: boolean): boolean {
  switch (node.type) {
    case 'sequence': {
      let next = follow;
      return node.items.toReversed().some((item) => {
        const isOpen = hasOpenChoice(item, next, isWide);
        next = firstOf(item, next);
        return isOpen;
      });
    }
    case 'alternation': {
      if (node.branches.every((branch) => branch.type === 'text')) return false;
      let seen = emptyTable();
      return node.branches.some((branch) => {
        const first = firstOf(branch, follow);
        const isOpen = overlap(seen, first, isWide) || hasOpenChoice(branch, follow, isWide);
        seen = merge(seen, first);
        return isOpen;
      });
    }
    case 'repeat': {
      const first = firstOf(node.body, emptyTable());
      return (node.max > node.min && overlap(first, follow, isWide)) || hasOpenChoice(node.body, node.max > 1 ? merge(first, follow) : follow, isWide);
    }
    case 'group':
      return hasOpenChoice(node.body, follow, isWide);
    default:
      return false;
  }
}

/** Whether failing can take time that grows with a high power of the subject's length. */
export function mayBacktrackHeavily(root: Node): boolean {
  return countNodes(root, (node) => node.type === 'repeat' && node.max === Infinity) >= 3 && hasOpenChoice(root, emptyTable(), true);
}

const MAX_HARMLESS_COUNT = 8;

export function hasAmbiguousLoop(root: Node, isWide: boolean): boolean {
  return contains(root, (node) => {
    if (node.type !== 'repeat' || node.max <= MAX_HARMLESS_COUNT || childrenOf(node.body).length === 0) return false;
    return hasOpenChoice(node.body, firstOf(node.body, emptyTable()), isWide);
  });
}
