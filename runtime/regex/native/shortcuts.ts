// Asking V8 only where a match ends is much cheaper than asking for its groups. These facts let the rest be worked out.
import { canBeEmpty, lengthRange } from '../measure';
import { contains, type Node } from '../syntax/tree';

/** How many UTF-16 units a node always takes, or NaN. */
function widthOf(node: Node, isWide: boolean): number {
  const [min, max] = lengthRange(node, []);
  if (isWide && max > 0) return node.type === 'text' && node.folding === undefined ? node.text.length : NaN;
  return min === max ? min : NaN;
}

/** The nodes that every match passes through in turn. The start and end of each group are there as `2 * number + side`. */
function flatten(node: Node, steps: (Node | number)[] = []): (Node | number)[] {
  if (node.type === 'sequence') for (const item of node.items) flatten(item, steps);
  else if (node.type !== 'group') steps.push(node);
  else {
    steps.push(2 * node.number);
    flatten(node.body, steps).push(2 * node.number + 1);
  }
  return steps;
}

/**
 * The start and end of each group from 0 on, if all are at fixed places: as a distance from the start of the match, or as the
 * complement of a distance from its end.
 */
export function fixedEdges(root: Node, isWide: boolean): number[] | undefined {
  const steps = flatten(root);
  if (steps.some((step) => typeof step !== 'number' && contains(step, (node) => node.type === 'group'))) return undefined;
  const edges = [0, ~0];
  const widths = steps.map((step) => (typeof step === 'number' ? 0 : widthOf(step, isWide)));
  const total = (part: number[]): number => part.reduce((sum, width) => sum + width, 0);
  for (const [index, step] of steps.entries()) {
    if (typeof step !== 'number') continue;
    const [before, after] = [total(widths.slice(0, index)), total(widths.slice(index))];
    if (Number.isNaN(before) && Number.isNaN(after)) return undefined;
    edges[step] = Number.isNaN(before) ? ~after : before;
  }
  return edges;
}

export const stepsOf = (root: Node): Node[] => flatten(root).filter((step) => typeof step !== 'number');

/** Whether the pattern matches wherever its first character does, as `\w+` or `[a-z]\w*` does. */
export function firstCharacterDecides(root: Node): boolean {
  const [first, ...rest] = stepsOf(root);
  const takesOne = first?.type === 'set' || (first?.type === 'repeat' && first.min === 1 && first.body.type === 'set');
  return takesOne && rest.every((node) => node.type === 'repeat' && node.min === 0);
}

/** Whether `node` may prefer matching nothing to matching something. */
export function prefersEmpty(node: Node): boolean {
  if (node.type === 'repeat') return node.isLazy;
  return node.type === 'alternation' && node.branches.slice(0, -1).some(canBeEmpty);
}
