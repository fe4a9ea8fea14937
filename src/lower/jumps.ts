// `return`, loop controls and `goto`. They are JavaScript statements wherever their target is in the same function.
import { gotoLabelsOf } from '../analyze/labels';
import type { Expression, JumpNode, Statement } from '../parse/ast';
import { childrenOf, someNode, type Tree } from '../parse/traverse';
import { lowerInto } from './blocks';
import { nothingFor, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { choose } from './logic';
import { type Destination, JUMP_TARGET, type Lowering } from './lowering';
import { createVariables, lowerStatement } from './statements';

export const TAIL_CALL = js.name('tailCall');

export function lowerReturn(cx: Lowering, value: Expression | undefined): void {
  const destination = cx.fn.result;
  if (destination === undefined && cx.fn.sub.isFormat) cx.run(js.call(cx.helper('abandonFormat', 'io/formats')));
  else if (destination === undefined) cx.run(cx.isProgram && cx.fn.sub.kind === 'main' ? cx.call('die', js.string("Can't return outside a subroutine")) : cx.refuse('"return" in this kind of block'));
  else {
    if (value !== undefined) lowerInto(cx, value, destination);
    // Reached if the value was a block that ended without one.
    if (value === undefined || someNode(value, (node) => node.kind === 'doBlock')) destination.deliver(nothingFor(cx, destination.want));
  }
}

const SEALED: Record<string, string> = { foreach: 'the middle of a foreach loop', given: 'a "given" block', defer: 'a "defer" block' };

/** What a `goto` cannot enter, if its label is in such a thing. */
function refusalToEnter(cx: Lowering, label: string): JS[] {
  const holdsLabel = (tree: Tree | undefined): boolean => someNode(tree, (node) => 'labels' in node && node.labels.includes(label));
  const kind = Object.keys(SEALED).find((each) => someNode(cx.fn.sub.body, (node) => node.kind === each && childrenOf(node).some(holdsLabel)));
  return kind === undefined ? [] : [js.string(SEALED[kind])];
}

function throwJump(cx: Lowering, verb: string, ...operands: JS[]): void {
  cx.thrownJumps++;
  cx.run(cx.call('jump', js.string(verb), ...operands));
}

function lowerTailCall(cx: Lowering, code: JS): void {
  const exit = cx.fn.tailExit;
  if (exit === undefined) return cx.run(cx.call('refuseTailCall', code));
  cx.run(js.assign(TAIL_CALL, js.construct(cx.helper('TailCall'), code)));
  return cx.emit(js.breaking(exit.use()));
}

function lowerGoto(cx: Lowering, label: JumpNode['label'] = ''): void {
  if (typeof label === 'string') {
    const block = cx.fn.gotoBlocks.findLast(({ labels }) => labels.includes(label));
    if (block === undefined) return throwJump(cx, 'goto', js.string(label), ...refusalToEnter(cx, label));
    if (block.nested.includes(label) && !cx.fn.gotoBlocks.some((each) => each.labels.includes(label) && !each.nested.includes(label))) cx.run(cx.call('warnOfEntering'));
    cx.run(js.assign(JUMP_TARGET, js.string(label)));
    return cx.emit(js.continuing(block.restart.use()));
  }
  const target = cx.spill(scalar(cx, label));
  if (label.kind === 'reference') return lowerTailCall(cx, target);
  const code = cx.spill(cx.call('codeToGoTo', target));
  return cx.emit(js.ifElse(code, cx.branch(() => lowerTailCall(cx, code)), cx.branch(() => throwJump(cx, 'goto', cx.call('toText', target)))));
}

export function lowerJump(cx: Lowering, { verb, label }: JumpNode): void {
  if (verb === 'goto') return lowerGoto(cx, label);
  if (typeof label === 'object') return throwJump(cx, verb, cx.call('toText', scalar(cx, label)));
  const loop = cx.fn.loops.findLast(({ labels }) => labels.includes(label ?? ''));
  if (loop === undefined) return throwJump(cx, verb, js.string(label ?? ''));
  return cx.emit(verb === 'redo' ? js.continuing(loop.redo.use()) : js.breaking(loop[verb].use()));
}

/** `break` and `continue`. */
export function lowerSwitchExit(cx: Lowering, verb: 'break' | 'continue'): void {
  const exit = verb === 'break' ? cx.fn.given?.exit : cx.fn.whenExit;
  if (exit !== undefined) cx.emit(js.breaking(exit.use()));
  else cx.run(cx.call('die', js.string(`Can't "${verb}" outside a ${verb === 'break' ? 'given' : 'when'} block`)));
}

/** The labels in a statement or block that a `goto` from outside it can reach. */
export function labelsWithin(cx: Lowering, node: Tree | undefined): string[] {
  if (node === undefined) return [];
  const own = 'labels' in node ? gotoLabelsOf(node, cx.source) : [];
  const canBeEntered = !/^(?:foreach|try|defer|given|when|evalBlock|iteration|sort|substitute|compoundAssign|stateInit|formatLine)$/.test(node.kind);
  return canBeEntered ? [...own, ...childrenOf(node).flatMap((child) => labelsWithin(cx, child))] : own;
}

/** Whether a `goto` may be on its way into a node. */
export const mayBeEntered = (cx: Lowering, node: Tree): boolean => cx.fn.gotoBlocks.length > 0 && labelsWithin(cx, node).length > 0;

/** The test of a branch or loop, which a `goto` on its way into a block bypasses. */
export function isEntering(cx: Lowering, body: Tree, lowerTest: () => JS): JS {
  return choose(cx, js.binary(JUMP_TARGET, '===', js.UNDEFINED), lowerTest, () => js.invoke(js.data(labelsWithin(cx, body)), 'includes', JUMP_TARGET));
}

/** `restart: for (;;) { switch (jumpTarget) { default: ...; case "LABEL": ... } break; }` */
export function lowerGotoBlock(cx: Lowering, statements: Statement[], destination: Destination | undefined): void {
  // Of two labels with one name, the block's own comes before a nested one.
  const isHidden = (label: string, holder: Statement): boolean => !holder.labels.includes(label) && statements.some(({ labels }) => labels.includes(label));
  const labelsOfEach = statements.map((statement) => labelsWithin(cx, statement).filter((label) => !isHidden(label, statement)));
  const labels = labelsOfEach.flat();
  const restart = cx.label('restart');
  const { targets } = cx;
  const declared = statements.flatMap((statement) => statement.declared);
  createVariables(cx, declared);
  // A variable that compile-time code has seen keeps its first instance; any other `my` makes a new one each time it runs.
  for (const variable of declared) if (variable.staticIndex === undefined) cx.fresh.delete(variable);
  cx.targets = { ...targets, gotoLabels: [...targets.gotoLabels, ...labels] };
  const nested = labels.filter((label) => !statements.some((statement) => statement.labels.includes(label)));
  cx.fn.gotoBlocks.push({ labels, nested, restart });
  const cases: { test: JS | undefined; consequent: js.JSStatement[] }[] = [{ test: undefined, consequent: [] }];
  for (const [index, statement] of statements.entries()) {
    for (const label of labelsOfEach[index]) cases.push({ test: js.string(label), consequent: [] });
    if (index === 0 || labelsOfEach[index].length > 0) cx.knownSite = undefined;
    cases[cases.length - 1].consequent.push(...cx.branch(() => lowerStatement(cx, statement, index === statements.length - 1 ? destination : undefined, false)));
  }
  cx.fn.gotoBlocks.pop();
  cx.targets = targets;
  cx.knownSite = undefined;
  const dispatch: js.JSStatement = { type: 'SwitchStatement', discriminant: JUMP_TARGET, cases: cases.map((each) => ({ type: 'SwitchCase', ...each })) };
  const caught = [js.statement(js.assign(JUMP_TARGET, cx.call('gotoLabel', js.THROWN, js.data(labels), js.data(nested))))];
  cx.emitAll(restart.around([js.loop(js.attempt([dispatch, js.breaking()], caught))]));
}
