// Assignments in a kernel. Its own variables change at once, and a change to anything outside is logged.
import type { Operation } from '../../runtime/parallel/kernel';
import type { AssignNode, Expression } from '../parse/ast';
import { flatten, isListTarget, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { type Fragment, isSameVariable, type KernelBuilder, nameOf, refuse } from './builder';
import { argument, arithmetic, asNumber, asOperand, copied, operand, scalar, value } from './expressions';

const MIRRORED: Record<string, Operation> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const UNDEFINED: Fragment = { text: 'undefined', type: 'any' };

export const isDeclaration = (node: Expression): boolean => node.kind === 'lexical' && node.declares === true;

function store(builder: KernelBuilder, target: Expression, source: Expression, fragment: Fragment): string {
  if (isDeclaration(target)) return `${builder.declare(target, fragment.type === 'number' ? 'number' : 'any')} = ${fragment.text};`;
  const local = builder.local(target);
  if (local?.isFixed) refuse(`it changes its loop variable ${nameOf(target)}`);
  if (local !== undefined) return `${local.text} = ${local.type === 'number' ? asNumber(fragment) : fragment.text};`;
  if (target.kind !== 'element') return builder.log('=', builder.target(target, 'scalar'), copied(builder, source, fragment));
  if (sigilOf(target.container) !== '@') refuse('it uses a hash');
  const array = builder.target(target.container, 'array');
  return builder.log('index', array, `asIndex(${operand(builder, target.key)})`) + builder.log('store', array, copied(builder, source, fragment));
}

export function declareEmpty(builder: KernelBuilder, node: Expression): string {
  return flatten([node]).map((variable) => store(builder, variable, variable, UNDEFINED)).join(' ');
}

export function assignment(builder: KernelBuilder, { target, value: source }: AssignNode): string {
  if (!isListTarget(target)) return store(builder, target, source, scalar(builder, source));
  const [targets, sources] = [flatten([target]), flatten([source])];
  if (isSpecial(unwrap(source), '@', '_')) return targets.map((each, index) => store(builder, each, source, argument(builder, index))).join(' ');
  if (targets.length !== sources.length || targets.some((each) => each.kind === 'element')) refuse('it assigns a list');
  const held = sources.map((each) => {
    const fragment = value(builder, each);
    // What a call returns may be an empty list.
    return { name: builder.newName('item'), ...(fragment.type === 'any' ? { text: asNumber(fragment), type: 'number' as const } : fragment) };
  });
  const stores = targets.map((each, index) => store(builder, each, sources[index], { text: held[index].name, type: held[index].type }));
  return [...held.map(({ name, text }) => `${name} = ${text};`), ...stores].join(' ');
}

/** `+=` and its like; `++` and `--` come with `isStep`. */
export function update(builder: KernelBuilder, target: Expression, operator: string, amount: string, isStep: boolean): string {
  const local = builder.local(target);
  if (local !== undefined) return store(builder, target, target, arithmetic(builder, operator, asOperand(local), amount));
  if (target.kind === 'element') refuse('it updates an element in place');
  const index = builder.target(target, 'scalar');
  if (operator === '*') return builder.log('*', index, amount);
  if (operator !== '+' && operator !== '-') refuse(`${operator}= on ${nameOf(target)} is no reduction`);
  const logged = isStep ? builder.log('++', index, `${operator}1`) : builder.log(operator, index, 'held');
  const summed = `if (held !== Math.trunc(held)) throw "unsummable"; sum${index} ${operator}= held; weight += Math.abs(held);`;
  return `held = ${amount}; if (sums${index}) { ${summed} } else ${logged}`;
}

export function push(builder: KernelBuilder, [array, ...items]: Expression[]): string {
  const index = builder.target(array, 'array');
  return flatten(items).map((item) => builder.log('push', index, copied(builder, item))).join(' ');
}

/** `if ($x > $best) { $best = $x; $where = $i }`, given its condition and the expressions of its body. Undefined for anything else. */
export function extremum(builder: KernelBuilder, written: Expression, body: Expression[]): string | undefined {
  const condition = unwrap(written);
  if (condition.kind !== 'binary' || !Object.hasOwn(MIRRORED, condition.operator)) return undefined;
  const pairs: [target: Expression, source: Expression][] = [];
  for (const node of body) {
    const [targets, sources] = node.kind === 'assign' ? [flatten([node.target]), flatten([node.value])] : [[], []];
    if (targets.length === 0 || targets.length !== sources.length) return undefined;
    pairs.push(...targets.map((target, index): [Expression, Expression] => [target, sources[index]]));
  }
  if (pairs.some(([target]) => sigilOf(target) !== '$' || isDeclaration(target) || builder.local(target) !== undefined)) return undefined;
  const [left, right] = [unwrap(condition.left), unwrap(condition.right)];
  const best = pairs.find(([target]) => isSameVariable(target, left) || isSameVariable(target, right));
  if (best === undefined) return undefined;
  const [candidate, operation] = isSameVariable(best[0], right) ? [left, condition.operator as Operation] : [right, MIRRORED[condition.operator]];
  const fragment = value(builder, candidate);
  const others = pairs.filter((pair) => pair !== best);
  // The others are evaluated whether or not the candidate wins, so they must be sure to end.
  if (fragment.text !== value(builder, best[1]).text || others.some(([, source]) => !/^(?:lexical|global|number)$/.test(source.kind))) return undefined;
  const record = builder.newName('record');
  builder.setup.push(`${record} = ${operation[0] === '<' ? '' : '-'}Infinity;`);
  const entries = [builder.log(operation, builder.target(best[0], 'scalar'), `${record} = held`)];
  for (const [target, source] of others) entries.push(builder.log('then', builder.target(target, 'scalar'), copied(builder, source)));
  return `if ((held = ${copied(builder, candidate, fragment)}) ${operation} ${record}) { ${entries.join(' ')} }`;
}
