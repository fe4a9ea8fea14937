// Expressions of a kernel. None has an effect, so the order in which they are evaluated does not matter.
import type { Expression } from '../parse/ast';
import { flatten, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { type Fragment, isSameVariable, type KernelBuilder, refuse, refuseNode } from './builder';

const COMPARISONS: Record<string, string> = { '<': '<', '<=': '<=', '>': '>', '>=': '>=', '==': '===', '!=': '!==' };
const HELPERS: Record<string, string> = { '%': 'modulo', '**': 'power', '<=>': 'compare', '&': 'bitAnd', '|': 'bitOr', '^': 'bitXor', '<<': 'shiftLeft', '>>': 'shiftRight' };
const FUNCTIONS = new Map(Object.entries({
  abs: 'Math.abs', sin: 'Math.sin', cos: 'Math.cos', exp: 'Math.exp', atan2: 'Math.atan2', sqrt: 'root', log: 'logarithm', int: 'whole',
}));
/** They end the parallel stretch, and the sequential loop runs that iteration again. */
const BAILING_BUILTINS = new Set(['die', 'warn', 'exit']);
const MAX_ARGUMENTS = 16;
const TRANSCENDENTAL_COST = 30;

export const BAIL: Fragment = { text: 'bail()', type: 'number' };

export const number = (text: string): Fragment => ({ text, type: 'number' });
export const asOperand = ({ text, type }: Fragment): string => (type === 'number' ? text : type === 'boolean' ? `+(${text})` : `asOperand(${text})`);
export const asNumber = ({ text, type }: Fragment): string => (type === 'number' ? text : type === 'boolean' ? refuse('it keeps a truth value as a number') : `asNumber(${text})`);
export const asTest = ({ text, type }: Fragment): string => (type === 'boolean' ? text : type === 'number' ? `(${text} !== 0)` : `((held = ${text}) !== 0 && held !== false && held !== undefined)`);

/** An element of a shared array, where NaN stands for whatever is no plain number. */
export const elementOf = (array: string, index: string): string => `((held = ${array}[${index}]) <= Infinity ? held : bail())`;

/** From 10^15 on, the runtime computes with 64-bit integers. */
const inRange = (text: string): string => `(Math.abs(held = ${text}) < 1e15 ? held : bail())`;

export const isBailing = (node: Expression): boolean => node.kind === 'builtin' && BAILING_BUILTINS.has(node.name);

/** An expression in scalar context, where an array gives its size. */
export function scalar(builder: KernelBuilder, written: Expression): Fragment {
  const node = unwrap(written);
  return sigilOf(node) === '@' ? number(`${builder.input(node, 'array')}.length`) : value(builder, node);
}

export const operand = (builder: KernelBuilder, node: Expression): string => asOperand(scalar(builder, node));
export const test = (builder: KernelBuilder, node: Expression): string => asTest(scalar(builder, node));

/** A number that is stored outside the kernel as it is. */
export function copied(builder: KernelBuilder, node: Expression, fragment = value(builder, node)): string {
  builder.tellsStrings ||= !/^(?:number|binary)$/.test(unwrap(node).kind);
  return asNumber(fragment);
}

export function arithmetic(builder: KernelBuilder, operator: string, left: string, right: string, needsZero = true): Fragment {
  if ((operator === '+' || operator === '-') && !needsZero) return number(inRange(`${left} ${operator} ${right}`));
  // Adding zero to one operand keeps a sum or a difference from being -0, which in perl it never is.
  if (operator === '+') return number(inRange(`${left} + (${right} + 0)`));
  if (operator === '-') return number(inRange(`${left} + (0 - ${right})`));
  if (operator === '*') return number(left === right ? `((held = ${left} * ${right}) < 1e15 ? held : bail())` : `product(${left}, ${right})`);
  if (operator === '/') return number(`(${left} / ((held = ${right}) !== 0 ? held : bail()))`);
  if (Object.hasOwn(COMPARISONS, operator)) return { text: `(${left} ${COMPARISONS[operator]} ${right})`, type: 'boolean' };
  if (!Object.hasOwn(HELPERS, operator)) refuse(`it uses the operator ${operator}`);
  builder.tellsStrings ||= /^[&|^]$/.test(operator) && !/^\d/.test(left) && !/^\d/.test(right);
  return number(`${HELPERS[operator]}(${left}, ${right})`);
}

const isSquare = (node: Expression): boolean => node.kind === 'binary' && node.operator === '*' && isSameVariable(unwrap(node.left), unwrap(node.right));

function mayBeMinusZero(written: Expression): boolean {
  const node = unwrap(written);
  return !(node.kind === 'number' && node.value > 0) && !isSquare(node) && !(node.kind === 'binary' && (node.operator === '+' || node.operator === '-'));
}

/** For an operand of a sum, where the sign of a zero product makes no difference. */
function factor(builder: KernelBuilder, written: Expression): string {
  const node = unwrap(written);
  if (node.kind !== 'binary' || node.operator !== '*' || isSquare(node)) return operand(builder, node);
  builder.countNode();
  return inRange(`${factor(builder, node.left)} * ${factor(builder, node.right)}`);
}

function binary(builder: KernelBuilder, { operator, left, right }: Expression & { kind: 'binary' }): Fragment {
  const side = operator === '+' || operator === '-' ? factor : operand;
  return arithmetic(builder, operator, side(builder, left), side(builder, right), mayBeMinusZero(left) && (operator === '-' || mayBeMinusZero(right)));
}

function either(condition: string, first: Fragment, second: Fragment): Fragment {
  const type = first === BAIL ? second.type : second === BAIL || first.type === second.type ? first.type : 'any';
  return { text: `(${condition} ? ${first.text} : ${second.text})`, type };
}

function logical(builder: KernelBuilder, node: Expression & { kind: 'logical' }): Fragment {
  const [left, right] = [scalar(builder, node.left), value(builder, node.right)];
  if (left.type === 'boolean' && right.type === 'boolean' && node.operator !== '//') return { text: `(${left.text} ${node.operator} ${right.text})`, type: 'boolean' };
  const kept = { text: builder.newName('left'), type: left.type };
  const evaluated = { text: `(${kept.text} = ${left.text})`, type: left.type };
  if (node.operator === '//') return either(`${evaluated.text} !== undefined`, kept, right);
  return node.operator === '&&' ? either(asTest(evaluated), right, kept) : either(asTest(evaluated), kept, right);
}

export function argument(builder: KernelBuilder, offset: number): Fragment {
  const index = builder.shifted + offset;
  if (!builder.isSub || !Number.isInteger(index) || offset < 0 || index >= MAX_ARGUMENTS) refuse('it uses @_');
  builder.arity = Math.max(builder.arity, index + 1);
  return number(`argument${index}`);
}

function element(builder: KernelBuilder, node: Expression & { kind: 'element' }): Fragment {
  if (sigilOf(node.container) !== '@') return refuse('it uses a hash');
  if (isSpecial(node.container, '@', '_')) return argument(builder, node.key.kind === 'number' ? Number(node.key.value) : NaN);
  return number(elementOf(builder.input(node.container, 'array'), `Math.trunc(${operand(builder, node.key)})`));
}

function builtin(builder: KernelBuilder, node: Expression & { kind: 'builtin' }): Fragment {
  if (isBailing(node)) return BAIL;
  if (node.name === 'scalar' && node.args.length === 1) return scalar(builder, node.args[0]);
  if (!/^(?:abs|int|sqrt)$/.test(node.name)) builder.cost += TRANSCENDENTAL_COST;
  return number(`${FUNCTIONS.get(node.name) ?? refuseNode(node)}(${node.args.map((each) => operand(builder, each)).join(', ')})`);
}

function call(builder: KernelBuilder, node: Expression & { kind: 'call' }): Fragment {
  builder.cost = Infinity;
  const args = flatten(node.args ?? refuse('it uses @_')).map((each) => asNumber(value(builder, each)));
  return { text: `${builder.input(node.callee, 'sub', args.length)}(${['depth - 1', ...args].join(', ')})`, type: 'any' };
}

/** An expression that gives one value in any context. A sub that returns nothing gives undefined, on which a list bails out. */
export function value(builder: KernelBuilder, written: Expression): Fragment {
  const node = unwrap(written);
  builder.countNode();
  switch (node.kind) {
    case 'number':
      if (typeof node.value === 'bigint') return refuse('it uses an integer of over 15 digits');
      return number(node.value > 0 || Object.is(node.value, 0) ? String(node.value) : `(-${Math.abs(node.value)})`);
    case 'lexical': case 'global': case 'unitConstant': return builder.local(node) ?? number(builder.input(node, 'scalar'));
    case 'element': return element(builder, node);
    case 'lastIndex': return number(`(${builder.input(node.array, 'array')}.length - 1)`);
    case 'binary': return binary(builder, node);
    case 'logical': return logical(builder, node);
    case 'conditional': return either(test(builder, node.condition), value(builder, node.consequent), value(builder, node.alternate));
    case 'unary':
      if (node.operator === '!') return { text: `(!${test(builder, node.operand)})`, type: 'boolean' };
      return node.operator === '-' ? number(`(0 - ${operand(builder, node.operand)})`) : refuseNode(node);
    case 'builtin': return builtin(builder, node);
    case 'call': return call(builder, node);
    default: return refuseNode(node);
  }
}
