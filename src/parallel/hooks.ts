// What a qualifying loop runs at the start of each iteration:
//
//     if (--loop.countdown < 0 && watch.isDue(loop, left = LEFT)) {
//       if ((done = runItems(loop, [INPUTS], changed = [$total], left, index, list)) > 0) {
//         index += done;
//         $total = changed[0];
//       }
//     }
import { compiling } from '../../runtime/core/compiling';
import { FIRST_COUNTDOWN } from '../../runtime/parallel/kernel';
import { EFFECT } from '../analyze/facts';
import { scalar } from '../lower/expressions';
import * as js from '../lower/js';
import type { JS, Name } from '../lower/js';
import { CONTEXT, type Lowering, UNIT } from '../lower/lowering';
import { container, slot } from '../lower/variables';
import type { Expression, IterationNode, Statement, Sub } from '../parse/ast';
import { sigilOf, unwrap } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { Refusal } from './builder';
import { isLeaf } from './counted-loops';
import { type Loop, type LoopPlan, planLoop, subKernel, wantsKernels } from './kernels';

/** Emits the hook, inside the loop. It is made before the loop. */
export type Hook = () => void;

const NO_HOOK: Hook = () => undefined;
/** Each run of a light loop counts down from this, in a variable of its own. V8 compiles a loop best if no call in it has ever run. */
const LIGHT_DELAY = 8192;

const watch = (cx: Lowering, name: string, ...args: JS[]): JS => js.invoke(cx.call('loadChunk', js.string('parallel/watch')), name, ...args);
const runner = (cx: Lowering, name: string, ...args: JS[]): JS => js.invoke(cx.call('loadChunk', js.string('parallel/loops')), name, ...args);

function planOf(cx: Lowering, loop: Loop): LoopPlan | undefined {
  const plan = wantsKernels() && cx.fn.gotoBlocks.length === 0 ? planLoop(loop) : undefined;
  return plan instanceof Refusal ? undefined : plan;
}

/** A variable or constant as it is held, without reading it. */
function held(cx: Lowering, node: Expression): JS {
  if (node.kind === 'deref') return held(cx, unwrap(node.operand));
  if (node.kind === 'global' && node.sigil === '&') return js.member(cx.glob(node), 'code');
  return sigilOf(node) === undefined ? scalar(cx, node) : sigilOf(node) === '$' ? slot(cx, node) : container(cx, node);
}

/** The value of a bound, or NaN, without running any Perl code. */
function estimate(cx: Lowering, written: Expression): JS {
  const node = unwrap(written);
  if (node.kind === 'binary') return js.binary(estimate(cx, node.left), node.operator as '+', estimate(cx, node.right));
  if (node.kind === 'lastIndex') return js.binary(estimate(cx, node.array), '-', js.number(1));
  if (node.kind === 'builtin') return node.name === 'sqrt' ? js.binary(estimate(cx, node.args[0]), '**', js.number(0.5)) : estimate(cx, node.args[0]);
  return node.kind === 'number' ? scalar(cx, node) : watch(cx, isLeaf(node) ? 'peekNumber' : 'peekSize', held(cx, node));
}

/** `extra` is one more target, and `run` makes the call from the arguments that all loops share. */
function makeHook(cx: Lowering, plan: LoopPlan, left: () => JS, extra: Expression | JS[], run: (...shared: JS[]) => JS, index?: Name): Hook {
  // An inner loop may make V8 optimize within one iteration, and a first call after that would undo it.
  const firstCountdown = plan.hasInnerLoop && compiling.parallel.threshold !== 0 ? 1 : FIRST_COUNTDOWN;
  const loop = cx.constant('parallel', undefined, () => js.data({ countdown: firstCountdown, kernel: plan.kernel, place: `${cx.state.file} line ${cx.line}` }));
  const variables = [...plan.targets.map(({ kind, node }) => ({ node, isScalar: kind === 'scalar' })), ...(Array.isArray(extra) ? [] : [{ node: extra, isScalar: true }])];
  const [remaining, changed] = [cx.temporary(), cx.temporary()];
  const countdown = js.member(loop, 'countdown');
  const ownCountdown = plan.isLight ? cx.temporary() : undefined;
  if (ownCountdown !== undefined) cx.run(js.assign(ownCountdown, js.number(LIGHT_DELAY)));
  const lowerRun = (): void => {
    const targets = js.array([...variables.map(({ node }) => held(cx, node)), ...(Array.isArray(extra) ? extra : [])]);
    const done = js.assign(remaining, run(loop, js.array(plan.inputs.map(({ node }) => held(cx, node))), js.assign(changed, targets), remaining));
    const stores = variables.flatMap(({ node, isScalar }, position) =>
      isScalar && node.kind === 'lexical' && cx.facts.storage(node.variable) !== 'cell' ? [js.assign(cx.variable(node.variable), js.index(changed, js.number(position)))] : []);
    // Until these have run, V8 need not allow for what they could store.
    cx.emit(js.ifElse(js.binary(done, '>', js.number(0)), [...(index === undefined ? [] : [js.assign(index, remaining, '+=')]), ...stores].map(js.statement)));
  };
  return () => {
    const look = js.ifElse(watch(cx, 'isDue', loop, js.assign(remaining, left())), cx.branch(lowerRun));
    cx.emit(js.ifElse(js.runsOut(ownCountdown ?? countdown), ownCountdown === undefined ? [look] : [look, js.statement(js.assign(ownCountdown, js.binary(countdown, '|', js.number(0))))]));
  };
}

/** What a `foreach` runs through: a list or array, or a range that ends at `last`, or either if `list` may be undefined. */
export interface Extent {
  readonly list?: JS;
  readonly last?: JS;
}

/** For `foreach`, and with `results` for `map` and `grep`. */
export function itemsHook(cx: Lowering, loop: (Statement & { kind: 'foreach' }) | IterationNode, index: Name, { list = js.UNDEFINED, last }: Extent, results?: JS): Hook {
  const plan = planOf(cx, loop);
  if (plan === undefined) return NO_HOOK;
  const left = (): JS => js.binary(last === undefined ? watch(cx, 'peekSize', list) : js.binary(last, '+', js.number(1)), '-', index);
  return makeHook(cx, plan, left, results === undefined ? [] : [results], (...shared) => runner(cx, 'runItems', ...shared, index, list), index);
}

export function countedHook(cx: Lowering, loop: Statement & { kind: 'while' }): Hook {
  const plan = planOf(cx, loop);
  if (plan?.counting === undefined) return NO_HOOK;
  const { counter, bound, includesBound, step, isDescending } = plan.counting;
  const stride = (): JS => (isDescending ? js.unary('-', estimate(cx, step)) : estimate(cx, step));
  const left = (): JS => watch(cx, 'stepsLeft', estimate(cx, counter), estimate(cx, bound), stride(), js.boolean(includesBound));
  return makeHook(cx, plan, left, counter, (...shared) => runner(cx, 'runCounted', ...shared, stride()));
}

/** `SubTraits.pure` for a closure. */
export function purityOf(cx: Lowering, sub: Sub): JS {
  const kernel = subKernel(sub, cx.facts);
  return kernel === undefined ? js.UNDEFINED : js.object({ kernel: js.data(kernel), unit: UNIT });
}

/** How many calls of a recursive sub show that its kernel is worth linking. */
const FIRST_PATIENCE = 5000;

/** Starts a pure sub that calls itself: `if (--recursion.countdown < 0 && (t1 = runPurely(...)) !== NO_SHORTCUT) return t1;` */
export function recursionHook(cx: Lowering, sub: Sub, args: JS): void {
  const callsItself = sub.kind === 'named' && cx.facts.may(sub.body, EFFECT.calls) && cx.facts.sub(sub).isSmall &&
    someNode(sub.body, (node) => node.kind === 'call' && node.callee.kind === 'global' && node.callee.name.endsWith(`::${sub.name}`));
  if (!callsItself || subKernel(sub, cx.facts)?.inputs.some(({ kind }) => kind === 'array') !== false) return;
  const recursion = cx.constant('recursion', undefined, () => js.data({ countdown: FIRST_PATIENCE, patience: FIRST_PATIENCE }));
  const result = cx.temporary();
  const run = js.invoke(cx.call('loadChunk', js.string('parallel/recursion')), 'runPurely', recursion, js.THIS, args, CONTEXT);
  cx.emit(js.ifElse(js.logical(js.runsOut(js.member(recursion, 'countdown')), '&&', js.binary(js.assign(result, run), '!==', cx.helper('NO_SHORTCUT'))), [js.returning(result)]));
}
