// Whether code may change an element of a container. If it cannot, a copy of the element stays as good as an alias.
// An element that has no cell has no other name, so only what is done through the container itself can change it.
import { type AliasUse, READS_AFTER_HOOKS, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import type { Expression } from '../parse/ast';
import { sigilOf } from '../parse/nodes';
import { childrenOf, type Tree } from '../parse/traverse';
import { EFFECT, type Facts } from './facts';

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

/** What it amounts to if an element of `container` is read while, or after, `code` runs. */
export function useDuring(facts: Facts, code: readonly (Tree | undefined)[], container: Expression): AliasUse {
  const isShared = !isPrivate(facts, container);
  const changes = (node: Tree | undefined): boolean => (isShared && facts.may(node, EFFECT.calls)) || changesElementOf(facts, node, container);
  if (!facts.optimizes || code.some(changes)) return READS_LATE;
  return isShared ? READS_AFTER_HOOKS : READS_AT_ONCE;
}

/** Whether an expression could notice that an element of `container` has come to exist, or could move or remove one. */
export function mayTouch(facts: Facts, node: Expression, container: Expression): boolean {
  const usesWhole = (part: Tree | undefined): boolean => {
    if (part === undefined) return false;
    if (part.kind === 'element') return usesWhole(part.key) || childrenOf(part.container).some(usesWhole);
    if (part.kind === 'builtin' && (part.name === 'exists' || part.name === 'delete')) return true;
    const isVariable = part.kind === 'lexical' || part.kind === 'global' || part.kind === 'deref';
    return (isVariable && mayBeSame(facts, part, container)) || childrenOf(part).some(usesWhole);
  };
  return (facts.may(node, EFFECT.calls) && !isPrivate(facts, container)) || usesWhole(node);
}
