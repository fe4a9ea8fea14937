import { sigilOf } from '../parse/nodes';
import { someNode, type Tree } from '../parse/traverse';
import { EFFECT, type Facts } from './facts';

const ELEMENTS_FOR_A_CALL = 3;
const MAX_CALLS = 3;

/**
 * Whether a loop's own code is where its time goes: it has no match, and calls little beside what it does with elements.
 * This only chooses longer code. Each of its forms has a guard of its own.
 */
export function isTightLoop(facts: Facts, loop: Tree): boolean {
  if (!facts.optimizes || facts.may(loop, EFFECT.matches)) return false;
  if (!facts.may(loop, EFFECT.calls)) return true;
  let [calls, elements] = [0, 0];
  const callsOften = someNode(loop, (node) => {
    if (node.kind === 'element' && sigilOf(node.container) === '@') elements++;
    return (node.kind === 'call' || node.kind === 'method') && ++calls > MAX_CALLS;
  });
  return !callsOften && elements >= ELEMENTS_FOR_A_CALL * Math.max(calls, 1);
}
