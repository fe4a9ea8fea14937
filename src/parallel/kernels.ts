// Compiles a loop or a sub to a kernel (see runtime/parallel/kernel.ts), or says why it cannot be one.
import { compiling } from '../../runtime/core/compiling';
import type { KernelInput, LoopKernel, SubKernel } from '../../runtime/parallel/kernel';
import type { Facts } from '../analyze/facts';
import type { Expression, IterationNode, Statement, Sub } from '../parse/ast';
import { flatten, unwrap } from '../parse/nodes';
import { isSameVariable, KernelBuilder, nameOf, orRefusal, type Outside, Refusal, refuse } from './builder';
import { type Counting, countingOf } from './counted-loops';
import { argument, copied, elementOf, operand, test } from './expressions';
import { BATCH_COPIES, block, CHECK_WANTED, checkHints, loopBody, returning } from './statements';

export type Loop = (Statement & { kind: 'while' | 'foreach' }) | IterationNode;

export interface LoopPlan {
  readonly kernel: LoopKernel;
  readonly inputs: readonly Outside[];
  /** The list that a `map` or `grep` builds is one more, after these. */
  readonly targets: readonly Outside[];
  readonly counting: Counting | undefined;
  /** Whether an iteration is sure to be quick, so that only very many of them can repay threads. */
  readonly isLight: boolean;
  readonly hasInnerLoop: boolean;
}

/** A trace or a debugger must see every statement run. */
const allowsKernels = (): boolean => compiling.optimizes && !compiling.traces && compiling.forDebugger === undefined;
export const wantsKernels = (): boolean => allowsKernels() && compiling.parallel.threads !== 1;

const declarations = ({ names, hasInnerLoop }: KernelBuilder): string => `let ${names.map((name) => `${name} = 0`).join(', ')};${hasInnerLoop ? ` ${BATCH_COPIES}` : ''}`;

/** Stands for the list of a `map` or `grep` until the other targets are known. */
const RESULTS = -1;
/** What it takes to hand one number back, in the units of `KernelBuilder.cost`. */
const RESULT_COST = 25;

function mapResults(builder: KernelBuilder, list: Expression): string {
  return flatten([list]).map((node) => {
    if (node.kind !== 'conditional') return builder.log('append', RESULTS, copied(builder, node));
    return `if (${test(builder, node.condition)}) { ${mapResults(builder, node.consequent)} } else { ${mapResults(builder, node.alternate)} }`;
  }).join(' ');
}

/** The code of one iteration, in which `item` is the value of the loop's variable. */
function iterationOf(builder: KernelBuilder, loop: Loop, counting: Counting | undefined): string {
  if (loop.kind === 'iteration') {
    if (loop.name !== 'map' && loop.name !== 'grep') refuse(`${loop.name} stops at the first answer`);
    const deliver = (node: Expression): string =>
      `${loop.name === 'map' ? mapResults(builder, node) : `if (${test(builder, node)}) ${builder.log('select', RESULTS, 'offset')}`} continue;`;
    return builder.withLoopVariable(loop.topic, (name) => `${name} = item; ${block(builder, loop.body, deliver)} bail();`);
  }
  checkHints(loop);
  // Without a continue block, `next` skips the step of a `while`.
  const target = { labels: loop.labels, last: 'bail();', next: loop.kind === 'while' && loop.continuation === undefined ? 'bail();' : 'continue iterations;' };
  if (loop.kind === 'foreach') {
    if (loop.variables.length > 1 || loop.continuation !== undefined || loop.declared.length > 0) refuse('it has several variables or a continue block');
    return builder.withLoopVariable(loop.variables[0], (name) => `${name} = item; ${loopBody(builder, loop.body, target)}`);
  }
  const { counter, step, body } = counting ?? countingOf(loop);
  (loop.continuation ?? loop.body).statements.forEach(checkHints);
  builder.outside(counter, 'scalar');
  const name = builder.declare(counter, 'number', true);
  if (isSameVariable(step, counter)) refuse('it does not end by stepping a counter');
  // The step is an input, so that nothing can change it.
  operand(builder, step);
  return `${name} = item; if (!${test(builder, loop.condition ?? counter)}) bail(); ${loopBody(builder, body, target)}`;
}

/** The targets that are only added to. It refuses a loop in which one iteration depends on another. */
function checkReductions({ inputs, targets, updates }: KernelBuilder): number[] {
  return targets.flatMap(({ node }, index) => {
    if (inputs.some((input) => isSameVariable(input.node, node))) refuse(`it both reads and changes ${nameOf(node)}`);
    const operations = updates.filter(([, target]) => target === index).map(([operation]) => operation);
    const mixesSteps = operations.includes('++') && operations.some((operation) => operation !== '++');
    const mixesComparison = operations.length > 1 && operations.some((operation) => /^[<>]/.test(operation));
    if (mixesSteps || mixesComparison) refuse(`it changes ${nameOf(node)} in ways that do not combine`);
    return operations.every((operation) => /^[-+]/.test(operation)) ? [index] : [];
  });
}

function compileLoop(loop: Loop): LoopPlan {
  const builder = new KernelBuilder(false);
  const counting = loop.kind === 'while' ? countingOf(loop) : undefined;
  const iteration = iterationOf(builder, loop, counting);
  const { inputs, targets, tellsStrings, bindsTopic } = builder;
  const sums = checkReductions(builder);
  const cost = compiling.parallel.threshold === 0 ? Infinity : builder.cost;
  if (cost < RESULT_COST && (loop.kind === 'iteration' || targets.some(({ kind }) => kind === 'array'))) refuse('it does too little work for each result');
  const totals = sums.map((target) => builder.log('+', target, `sum${target}`));
  const code = `(from, to, items, first, step, isSumming, depth) => {
${declarations(builder)} let weight = 0; ${builder.setup.join(' ')}
${targets.map((_target, index) => `let sum${index} = 0; const sums${index} = ${sums.includes(index) ? 'isSumming' : 'false'};`).join(' ')}
iterations: for (let offset = from; offset < to; offset++) {
const item = items === undefined ? first + offset * step : ${elementOf('items', 'offset')};
${iteration}
}
if (!(weight < 1e15)) throw "unsummable";
if (isSumming) { ${totals.join(' ')} }
}`;
  const updates = builder.updates.map(([operation, target]) => [operation, target === RESULTS ? targets.length : target] as const);
  const kernel = { code, inputs: inputs.map(({ kind, argumentCount }) => ({ kind, argumentCount })), tellsStrings, updates, sums, bindsTopic };
  return { kernel, inputs, targets, counting, isLight: cost < Infinity, hasInnerLoop: builder.hasInnerLoop };
}

export const planLoop = (loop: Loop): LoopPlan | Refusal => orRefusal(() => compileLoop(loop));

function sourceOf(sub: Sub, facts: Facts, node: Expression): KernelInput['source'] {
  if (node.kind === 'global') return ['globs', node.glob];
  if (node.kind === 'unitConstant') return ['constants', node.index];
  const index = node.kind === 'lexical' && !facts.variable(node.variable).isRebound ? [...sub.captures].indexOf(node.variable) : -1;
  return index < 0 ? refuse(`it uses ${nameOf(node)}`) : ['captures', index];
}

function compileSub(sub: Sub, facts: Facts): SubKernel {
  if (sub.isLvalue || sub.isFormat || sub.isPatternCode || sub.prologue.length > 0) refuse('it is no plain sub');
  const builder = new KernelBuilder(true);
  const parameters = (sub.signature ?? []).map(({ variable, sigil, isOptional }, index) => {
    if (variable === undefined || sigil !== '$' || isOptional) refuse('its signature is not a row of scalars');
    return `${builder.declare({ kind: 'lexical', at: sub.at, variable }, 'number')} = ${argument(builder, index).text};`;
  });
  const body = block(builder, sub.body, (node) => returning(builder, unwrap(node)), true);
  const { arity, tellsStrings } = builder;
  if (sub.signature !== undefined && arity > sub.signature.length) refuse('it uses @_');
  const names = ['depth', ...Array.from({ length: arity }, (_unset, index) => `argument${index}`)];
  const code = `(${names.join(', ')}) => { if (depth <= 0) bail(); ${CHECK_WANTED} ${declarations(builder)} ${parameters.join(' ')}\n${body}\nbail(); }`;
  const inputs = builder.inputs.map(({ kind, argumentCount, node }) => ({ kind, argumentCount, source: sourceOf(sub, facts, node) }));
  return { code, inputs, tellsStrings, arity, hasSignature: sub.signature !== undefined };
}

/** Undefined unless the sub is pure, given that those which it calls are. */
export function subKernel(sub: Sub, facts: Facts): SubKernel | undefined {
  const kernel = allowsKernels() && sub.kind !== 'main' ? orRefusal(() => compileSub(sub, facts)) : undefined;
  return kernel instanceof Refusal ? undefined : kernel;
}
