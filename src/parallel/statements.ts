// Statements of a kernel.
import { HINT } from '../../runtime/core/hints';
import type { Block, Expression, IfForm, Statement } from '../parse/ast';
import { flatten, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { type KernelBuilder, type LoopTarget, refuse, refuseNode } from './builder';
import { argument, elementOf, operand, test, value } from './expressions';
import { assignment, declareEmpty, extremum, isDeclaration, push, update } from './updates';

/** Makes the statement that delivers the value of a block, and leaves it. */
export type Delivery = (node: Expression) => string;

/** Lets a batch that would never end be cancelled. V8 repeats this plain load each time, and `Atomics.load`, a call, would slow the loop by half. */
export const CHECK_WANTED = 'if (batch >= wanted[0]) bail();';
/** The same for an inner loop, where V8 would load the two outer variables in each round. */
const CHECK_WANTED_IN_LOOP = 'if (ownBatch >= ownWanted[0]) bail();';
export const BATCH_COPIES = 'const ownBatch = batch | 0, ownWanted = wanted;';

export function checkHints({ state }: Pick<Statement, 'state'>): void {
  if ((state.hints.bits & HINT.integer) !== 0) refuse('it is under "use integer"');
}

export function returning(builder: KernelBuilder, node: Expression | undefined): string {
  return node === undefined || flatten([node]).length === 0 ? 'return undefined;' : `return ${value(builder, node).text};`;
}

function jump(builder: KernelBuilder, { verb, label = '' }: Expression & { kind: 'jump' }): string {
  if (verb === 'goto' || verb === 'redo' || typeof label !== 'string') refuse(`it uses ${verb === 'next' || verb === 'last' ? 'a computed label' : verb}`);
  return builder.loops.filter(({ labels }) => label === '' || labels.includes(label)).pop()?.[verb] ?? 'bail();';
}

/** An expression in void context. A `my` that runs only at times keeps its old value, so it `mayDeclare` only at the top. */
function effect(builder: KernelBuilder, written: Expression, mayDeclare: boolean): string {
  const node = unwrap(written);
  builder.countNode();
  if (!mayDeclare && flatten([node.kind === 'assign' ? node.target : node]).some(isDeclaration)) refuse('it declares a variable under a condition');
  if (flatten([node]).every(isDeclaration)) return declareEmpty(builder, node);
  switch (node.kind) {
    case 'list': return node.items.map((item) => effect(builder, item, false)).join(' ');
    case 'assign': return assignment(builder, node);
    case 'compoundAssign': return update(builder, unwrap(node.target), node.operator, operand(builder, node.value), false);
    case 'step': return update(builder, unwrap(node.target), node.operator[0], '1', true);
    case 'conditional': return `if (${test(builder, node.condition)}) { ${effect(builder, node.consequent, false)} } else { ${effect(builder, node.alternate, false)} }`;
    case 'jump': return jump(builder, node);
    case 'return': return builder.isSub ? returning(builder, node.value) : 'bail();';
    case 'logical':
      if (node.operator === '//') break;
      return (node.operator === '&&' ? extremum(builder, node.left, [unwrap(node.right)]) : undefined) ??
        `if (${node.operator === '&&' ? '' : '!'}${test(builder, node.left)}) { ${effect(builder, node.right, false)} }`;
  }
  return node.kind === 'builtin' && node.name === 'push' ? push(builder, node.args) : `${value(builder, node).text};`;
}

function ifStatement(builder: KernelBuilder, { branches, otherwise }: IfForm, deliver: Delivery | undefined): string {
  const [{ condition, isNegated, body }] = branches;
  if (branches.length === 1 && otherwise === undefined && !isNegated && deliver === undefined) {
    const expressions = body.statements.flatMap((each) => (each.kind === 'expression' ? [unwrap(each.expression)] : []));
    const found = expressions.length === body.statements.length ? extremum(builder, condition, expressions) : undefined;
    if (found !== undefined) return found;
  }
  const tested = branches.map((branch) => `if (${branch.isNegated ? '!' : ''}${test(builder, branch.condition)}) { ${block(builder, branch.body, deliver)} }`);
  return [...tested, ...(otherwise === undefined ? [] : [`{ ${block(builder, otherwise, deliver)} }`])].join(' else ');
}

/** A loop's body, within which `next` and `last` run these statements. */
export function loopBody(builder: KernelBuilder, body: Block, target: LoopTarget): string {
  builder.loops.push(target);
  const text = block(builder, body);
  builder.loops.pop();
  return text;
}

/** One pass through an inner loop, which has the label `exit`. */
function pass(builder: KernelBuilder, { labels, body, continuation }: Statement & { body: Block; continuation: Block | undefined }, exit: string): string {
  const last = `break ${exit};`;
  const main = loopBody(builder, body, { labels, last, next: `break ${exit}_pass;` });
  return `${exit}_pass: { ${main} } ${continuation === undefined ? '' : loopBody(builder, continuation, { labels, last, next: 'bail();' })}`;
}

function whileLoop(builder: KernelBuilder, loop: Statement & { kind: 'while' }): string {
  if (loop.modifier !== undefined && loop.declared.length > 0) refuse('it declares a variable under a condition');
  const exit = builder.newName('loop');
  const check = loop.condition === undefined ? '' : `if (!${test(builder, loop.condition)}) break;`;
  const [only] = loop.body.statements;
  const inner = loop.modifier !== undefined && loop.body.statements.length === 1 && only.kind === 'expression' ? unwrap(only.expression) : undefined;
  const body = loop.modifier === undefined ? pass(builder, loop, exit) : block(builder, inner?.kind === 'doBlock' ? inner.body : loop.body);
  return `${exit}: for (;;) { ${CHECK_WANTED_IN_LOOP} ${loop.modifier === 'after' ? body + check : check + body} }`;
}

function foreachLoop(builder: KernelBuilder, loop: Statement & { kind: 'foreach' }): string {
  const list = unwrap(loop.list);
  if (loop.variables.length > 1 || loop.declared.length > 0 || (list.kind !== 'range' && sigilOf(list) !== '@')) refuse('an inner loop is over neither a range nor an array');
  const [exit, index, last] = ['loop', 'index', 'last'].map((base) => builder.newName(base));
  const array = list.kind === 'range' ? undefined : builder.input(list, 'array');
  const ends = list.kind === 'range' ? [list.left, list.right].map((end) => `whole(${operand(builder, end)})`) : ['0', `${array}.length - 1`];
  const body = builder.withLoopVariable(loop.variables[0], (name) => `${name} = ${array === undefined ? index : elementOf(array, index)}; ${pass(builder, loop, exit)}`);
  return `${exit}: for (${index} = ${ends[0]}, ${last} = ${ends[1]}; ${index} <= ${last}; ${index}++) { ${CHECK_WANTED_IN_LOOP} ${body} }`;
}

function statement(builder: KernelBuilder, node: Statement, deliver: Delivery | undefined): string {
  checkHints(node);
  builder.countNode();
  if (node.kind === 'while' || node.kind === 'foreach') [builder.cost, builder.hasInnerLoop] = [Infinity, true];
  switch (node.kind) {
    case 'expression': return deliver === undefined || unwrap(node.expression).kind === 'return' ? effect(builder, node.expression, true) : deliver(node.expression);
    case 'if': return ifStatement(builder, node, deliver);
    case 'while': return whileLoop(builder, node);
    case 'foreach': return foreachLoop(builder, node);
    case 'scope': return block(builder, node.body, deliver);
    case 'empty': return '';
    case 'bareBlock': {
      const exit = builder.newName('block');
      return `${exit}: { ${pass(builder, node, exit)} }`;
    }
    default: return refuseNode(node);
  }
}

/** `my $x = shift`, which a sub may do only outside any condition or loop. */
function shiftedArgument(builder: KernelBuilder, node: Statement): string | undefined {
  const assigned = node.kind === 'expression' ? unwrap(node.expression) : undefined;
  if (assigned?.kind !== 'assign' || !isDeclaration(assigned.target)) return undefined;
  const source = unwrap(assigned.value);
  if (source.kind !== 'builtin' || source.name !== 'shift' || !isSpecial(source.args[0], '@', '_')) return undefined;
  const { text } = argument(builder, 0);
  builder.shifted++;
  return `${builder.declare(assigned.target, 'number')} = ${text};`;
}

/** Where the last statement delivers no value, control runs off the end. */
export function block(builder: KernelBuilder, { statements }: Block, deliver?: Delivery, isSubBody = false): string {
  return statements
    .map((node, index) => (isSubBody ? shiftedArgument(builder, node) : undefined) ?? statement(builder, node, index === statements.length - 1 ? deliver : undefined))
    .join('\n');
}
