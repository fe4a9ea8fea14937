// Whether code may change an element of a container. If it cannot, a copy of the element stays as good as an alias.
// An element that has no cell has no other name, so only what is done through the container itself can change it.
import { type AliasUse, READS_AFTER_FREEING, READS_AFTER_HOOKS, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import type { Expression, VariableNode } from '../parse/ast';
import { flatten, sigilOf } from '../parse/nodes';
import { childrenOf, someNode, type Tree } from '../parse/traverse';
import { EFFECT, type Facts, MAY_FREE } from './facts';

const isVariableNode = (node: Tree): node is VariableNode => node.kind === 'lexical' || node.kind === 'global' || node.kind === 'deref';

/** Whether only code that names it can reach an array or hash. */
function isPrivate(facts: Facts, container: Expression): boolean {
  if (container.kind !== 'lexical' || container.variable.isCaptured) return false;
  const { isReferenced, isRebound } = facts.variable(container.variable);
  return !isReferenced && !isRebound;
}

function mayBeSame(facts: Facts, first: Expression, second: Expression): boolean {
  if (sigilOf(first) !== sigilOf(second)) return false;
  if (first.kind !== 'lexical' || second.kind !== 'lexical') return !isPrivate(facts, first) && !isPrivate(facts, second);
  // A variable of another piece may have been rebound there.
  return first.variable === second.variable || !(isPrivate(facts, first) || isPrivate(facts, second));
}

function changesElementOf(facts: Facts, node: Tree | undefined, container: Expression): boolean {
  if (node === undefined || !facts.may(node, EFFECT.changesElements)) return false;
  const changed = facts.changedContainers.get(node);
  return (changed !== undefined && mayBeSame(facts, changed, container)) || childrenOf(node).some((child) => changesElementOf(facts, child, container));
}

/** What it amounts to if anything that hooks can reach is read while code that makes no call runs. */
export function hooksDuring(facts: Facts, code: readonly (Tree | undefined)[]): AliasUse {
  return code.some((node) => facts.may(node, MAY_FREE)) ? READS_AFTER_FREEING : READS_AFTER_HOOKS;
}

/** What it amounts to if an element of `container` is read while, or after, `code` runs. */
export function useDuring(facts: Facts, code: readonly (Tree | undefined)[], container: Expression): AliasUse {
  const isShared = !isPrivate(facts, container);
  const changes = (node: Tree | undefined): boolean => (isShared && facts.may(node, EFFECT.calls)) || changesElementOf(facts, node, container);
  if (!facts.optimizes || code.some(changes)) return READS_LATE;
  return isShared ? hooksDuring(facts, code) : READS_AT_ONCE;
}

/** Whether an expression could notice that an element of `container` has come to exist, or could move or remove one. */
export function mayTouch(facts: Facts, node: Expression, container: Expression): boolean {
  const usesWhole = (part: Tree | undefined): boolean => {
    if (part === undefined) return false;
    if (part.kind === 'element') return usesWhole(part.key) || childrenOf(part.container).some(usesWhole);
    if (part.kind === 'builtin' && (part.name === 'exists' || part.name === 'delete')) return true;
    return (isVariableNode(part) && mayBeSame(facts, part, container)) || childrenOf(part).some(usesWhole);
  };
  return (facts.may(node, EFFECT.calls) && !isPrivate(facts, container)) || usesWhole(node);
}

const MOVING_BUILTINS = new Set(['shift', 'pop', 'unshift', 'splice', 'undef', 'delete']);

/** Whether code, apart from what it calls, could give an index of `array` to another element, or to none. */
export function mayMoveElements(facts: Facts, code: Tree | undefined, array: Expression): boolean {
  const isOfArray = (node: Expression): boolean => someNode(node, (part) => isVariableNode(part) && mayBeSame(facts, part, array));
  return someNode(code, (node) => {
    if (node.kind === 'builtin') return MOVING_BUILTINS.has(node.name) && node.args.length > 0 && isOfArray(node.args[0]);
    if (node.kind === 'local') return isOfArray(node.target);
    if (node.kind === 'lastIndex') return facts.changedContainers.has(node) && isOfArray(node.array);
    if (node.kind !== 'assign' && node.kind !== 'compoundAssign') return false;
    return flatten([node.target]).some((target) => target.kind !== 'element' && target.kind !== 'slice' && sigilOf(target) !== '$' && isOfArray(target));
  });
}
