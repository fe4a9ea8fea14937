// Perl hands an operator its operands themselves, and the operator reads them when the last has been evaluated. So in
// `$count{n} + bump()` the element is found first and read last:
//
//     t1 = count$hash.operandField(key$n, 7); t2 = bump(); add(read(t1), t2)
//
// An operand is read at once where the later ones cannot change it, leaving aside what a hook might do.
import { READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import { useDuring } from '../analyze/element-changes';
import { EFFECT } from '../analyze/facts';
import { isScalarPlace, isSingle } from '../analyze/shapes';
import type { Expression, LexicalVariable } from '../parse/ast';
import { isListTarget, listNode, sigilOf, unwrap } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { assignThroughCell } from './assignment';
import { condition, effect, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { mayBeEntered } from './jumps';
import { stopsAt } from './logic';
import type { Lowering } from './lowering';
import { elementCall, frameArgumentIndex, slot } from './variables';

type Reader = () => JS;
/** Those of the later operands that could change anything. */
export type Later = readonly Expression[];

const CHANGES_SOMETHING = EFFECT.writes | EFFECT.calls | EFFECT.changesElements;
const NOTHING_LATER: Later = [];
/** Stands for more later operands than are worth looking at, which in a long list would take quadratic time. */
const ANYTHING_LATER: Later = [listNode(0, [])];
const MAX_LATER = 32;

/** For each operand, what comes later. Taking a reference counts, since a sub could write through that. */
export function laterOperands(cx: Lowering, nodes: readonly Expression[]): (index: number) => Later {
  const mayChange = (node: Expression): boolean => node.kind === 'reference' || cx.facts.may(node, CHANGES_SOMETHING);
  const laters: Later[] = [];
  for (let index = nodes.length - 1, later = NOTHING_LATER; index >= 0; index--) {
    laters[index] = later;
    if (later !== ANYTHING_LATER && mayChange(nodes[index])) later = later.length < MAX_LATER ? [nodes[index], ...later] : ANYTHING_LATER;
  }
  return (index) => laters[index];
}

export function mayChangeElements(cx: Lowering, container: Expression, later: Later): boolean {
  return later === ANYTHING_LATER || (later.length > 0 && useDuring(cx.facts, later, container) === READS_LATE);
}

function withoutScalar(written: Expression): Expression {
  const node = unwrap(written);
  return node.kind === 'builtin' && node.name === 'scalar' && isSingle(node.args[0]) ? withoutScalar(node.args[0]) : node;
}

/** The place that an assignment or a prefix step gives as its result. */
function resultPlace(node: Expression): Expression | undefined {
  const givesTarget = node.kind === 'compoundAssign' || (node.kind === 'step' && node.isPrefix) || (node.kind === 'assign' && !isListTarget(node.target));
  return givesTarget && isScalarPlace(unwrap(node.target)) ? unwrap(node.target) : undefined;
}

/** A variable with no cell can be changed only by name. */
function mayChangeVariable(cx: Lowering, variable: LexicalVariable, later: Later): boolean {
  if (cx.facts.storage(variable) !== 'plain') return true;
  const isNamedIn = (operand: Expression): boolean => someNode(operand, (node) => node.kind === 'lexical' && node.variable === variable);
  return cx.facts.variable(variable).isModified && (later === ANYTHING_LATER || later.some(isNamedIn));
}

/** Whether an operand stands for a scalar that the later ones may change. */
export function isLate(cx: Lowering, written: Expression, later: Later): boolean {
  if (later.length === 0) return false;
  const node = withoutScalar(written);
  if (node.kind === 'conditional' || node.kind === 'logical') {
    const branches = node.kind === 'logical' ? [node.left, node.right] : [node.consequent, node.alternate];
    return isSingle(node) && !mayBeEntered(cx, node) && branches.some((branch) => isLate(cx, branch, later));
  }
  const place = resultPlace(node) ?? node;
  if (place.kind === 'lexical') return sigilOf(place) === '$' && mayChangeVariable(cx, place.variable, later);
  // A sub forgets its own matches when it returns.
  if (place.kind === 'global' && /^main::[1-9]/.test(place.name)) return later === ANYTHING_LATER || later.some((operand) => cx.facts.may(operand, EFFECT.matches));
  return isScalarPlace(place);
}

function holdEither(cx: Lowering, test: JS, first: () => Reader, second: () => Reader): Reader {
  const isFirst = cx.spill(test);
  const readers: Reader[] = [];
  const [before, otherwise] = [first, second].map((holdBranch) => cx.branch(() => void readers.push(holdBranch())));
  if (before.length + otherwise.length > 0) cx.emit(js.ifElse(isFirst, before, otherwise));
  return () => js.conditional(isFirst, readers[0](), readers[1]());
}

/** Evaluates an operand, and gives what reads it. */
function readerOf(cx: Lowering, written: Expression, later: Later): Reader {
  const node = withoutScalar(written);
  const holding = (value: JS, isSlot: boolean): Reader => {
    const id = cx.spill(value);
    return () => (isSlot ? cx.call('read', id) : id);
  };
  if (!isLate(cx, node, later)) return holding(scalar(cx, node), false);
  switch (node.kind) {
    case 'conditional':
      return holdEither(cx, condition(cx, node.condition), () => readerOf(cx, node.consequent, later), () => readerOf(cx, node.alternate, later));
    case 'logical': {
      const left = readerOf(cx, node.left, later);
      return holdEither(cx, stopsAt(cx, node.operator, left(), cx.typeOf(node.left)), () => left, () => readerOf(cx, node.right, later));
    }
    case 'assign': case 'compoundAssign': case 'step': {
      const target = unwrap(node.target);
      if (target.kind !== 'lexical') return holding(assignThroughCell(cx, node), true);
      effect(cx, node);
      return () => scalar(cx, { ...target, declares: false });
    }
    case 'lexical':
      effect(cx, node);
      return () => scalar(cx, { ...node, declares: false });
    case 'element': {
      if (frameArgumentIndex(cx, node) !== undefined) return holding(slot(cx, node), true);
      const use = mayChangeElements(cx, node.container, later) ? READS_LATE : READS_AT_ONCE;
      return holding(elementCall(cx, node, 'operand', js.number(use)), true);
    }
    default: return holding(slot(cx, node, true), true);
  }
}

/** Evaluates an operand that `isLate`. From then on, lowering it only reads it. */
export function hold(cx: Lowering, written: Expression, later: Later): void {
  const node = withoutScalar(written);
  if (node.kind === 'lexical') return effect(cx, node);
  // What is lowered twice, as the result of an lvalue sub is, must be evaluated anew.
  const read = readerOf(cx, node, later);
  cx.held.set(node, () => {
    cx.held.delete(node);
    return read();
  });
}

/** Lowers the operands of one operator. The values are to be used at once. `mayHold` leaves some operands to `lowerOne`. */
export function inOperandOrder(cx: Lowering, nodes: readonly Expression[], lowerOne: (index: number, later: Later) => JS, mayHold?: (index: number) => boolean): JS[] {
  const laterThan = laterOperands(cx, nodes);
  const late = nodes.map((node, index) => (mayHold?.(index) ?? true) && isLate(cx, node, laterThan(index)));
  if (!late.includes(true)) return cx.inOrder(nodes.map((_node, index) => () => lowerOne(index, laterThan(index))));
  const values = nodes.map((node, index) => (late[index] ? void hold(cx, node, laterThan(index)) : cx.spill(lowerOne(index, laterThan(index)))));
  return values.map((value, index) => value ?? lowerOne(index, NOTHING_LATER));
}
