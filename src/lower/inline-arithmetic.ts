// Arithmetic in code that runs often. A tree of operators is tried as plain JavaScript, behind one guard:
//
//     typeof $x === "number" && (t1 = $x * $x + 1) < 1e15 && t1 > -1e15 ? t1 : add(multiply($x, $x), 1)
//
// The helpers would do the same, but V8 inlines only so many of them, and shares what it learns about their operands
// among all their callers.
import { HINT } from '../../runtime/core/hints';
import { EFFECT, type ValueType } from '../analyze/facts';
import { isNumericType, operatorType } from '../analyze/types';
import type { BinaryNode, CompoundAssignNode, Expression } from '../parse/ast';
import { unwrap } from '../parse/nodes';
import { scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import type { Lowering } from './lowering';
import { applyOperator, JAVASCRIPT_COMPARISONS, type Typed } from './operators';
import { withUndefinedName } from './uninitialized';

const INLINED = /^(?:[-+*/%&|^]|<<|>>)$/;
const LIMIT = 1e15;
const MAX_OPERATORS = 16;

/** What is known of a number in the quick form, beyond that it is one. */
type Range = 'number' | 'checked' | 'uint32';

interface Operand {
  readonly quick: JS;
  readonly range: Range;
  /** The same through the helpers. */
  readonly slow: Typed;
}

const isConstant = (value: JS, test: (constant: number) => boolean): boolean => value.type === 'NumericLiteral' && test(value.value);
const isUint32 = (constant: number): boolean => constant >>> 0 === constant;
const unsigned = (value: JS): JS => js.binary(value, '>>>', js.number(0));

class Tree {
  /** Evaluates the leaves. */
  private readonly setup: JS[] = [];
  private readonly typeGuards = new Map<string, JS>();
  private readonly rangeGuards: JS[] = [];

  constructor(private readonly cx: Lowering) {}

  /** A leaf whose value has been lowered. Undefined without a `node` is left for the helper to judge. */
  leaf(value: JS, type: ValueType, node?: Expression): Operand {
    let held = value;
    if (value.type !== 'Identifier' && !js.isLiteral(value)) {
      held = this.cx.temporary();
      this.setup.push(js.assign(held, value));
    }
    if (type !== 'integer' && held.type === 'Identifier') this.typeGuards.set(held.name, js.binary(js.unary('typeof', held), '===', js.string('number')));
    const isIntegral = this.cx.hint(HINT.integer);
    if (isIntegral && type !== 'integer') this.rangeGuards.push(js.binary(js.binary(held, '|', js.number(0)), '===', held));
    const range = isConstant(held, isUint32) ? 'uint32' : type === 'integer' || isIntegral ? 'checked' : 'number';
    return { quick: held, range, slow: [node === undefined ? held : withUndefinedName(this.cx, node, held), type] };
  }

  operand(written: Expression): Operand {
    const node = unwrap(written);
    if (isInlinedOperator(node)) return this.apply(node.operator, this.operand(node.left), this.operand(node.right));
    const [statements, value] = this.cx.capture(() => scalar(this.cx, node));
    if (statements.length > 0) for (const earlier of this.setup.splice(0)) this.cx.run(earlier);
    this.cx.emitAll(statements);
    return this.leaf(value, this.cx.typeOf(node), node);
  }

  /** Names an intermediate value, and guards it with `test`. */
  private guarded(value: JS, ...tests: ((held: JS) => JS)[]): JS {
    const held = value.type === 'Identifier' || js.isLiteral(value) ? value : this.cx.temporary();
    this.rangeGuards.push(...tests.map((test, index) => test(index === 0 && held !== value ? js.assign(held as js.Name, value) : held)));
    return held;
  }

  /** Below 10^15 a float holds an integer exactly, and prints as one. */
  checked({ quick, range }: Pick<Operand, 'quick' | 'range'>): JS {
    return range !== 'number' ? quick : this.guarded(quick, (held) => js.binary(held, '<', js.number(LIMIT)), (held) => js.binary(held, '>', js.number(-LIMIT)));
  }

  private uint32({ quick, range }: Operand): JS {
    if (range === 'uint32') return quick;
    const held = quick.type === 'Identifier' ? quick : this.cx.temporary();
    this.rangeGuards.push(js.binary(unsigned(held === quick ? held : js.assign(held, quick)), '===', held));
    return held;
  }

  private quickForm(operator: string, left: Operand, right: Operand): [JS, Range] {
    switch (operator) {
      case '+': case '-': return [js.binary(left.quick, operator, right.quick), 'number'];
      // Adding zero turns the -0 of `-1 * 0` into the 0 that integers give.
      case '*': return [js.binary(this.checked({ quick: js.binary(left.quick, '*', right.quick), range: 'number' }), '+', js.number(0)), 'checked'];
      case '/': {
        const quotient = js.binary(left.quick, '/', isConstant(right.quick, Boolean) ? right.quick : this.guarded(right.quick, (held) => js.binary(held, '!==', js.number(0))));
        return [this.cx.hint(HINT.integer) ? js.binary(js.invoke(js.name('Math'), 'trunc', quotient), '+', js.number(0)) : quotient, 'number'];
      }
      case '%': {
        const divisor = isConstant(right.quick, (constant) => isUint32(constant) && constant > 0) ? right.quick : this.guarded(this.uint32(right), (held) => js.binary(held, '>', js.number(0)));
        const dividend = this.guarded(this.checked(left), (held) => js.binary(held, '>=', js.number(0)));
        return [this.cx.call('remainder', dividend, divisor), 'uint32'];
      }
      case '&':
        // JavaScript keeps the low 32 bits of any number, which is all that a 32-bit mask needs.
        return [unsigned(left.range === 'uint32' ? js.binary(left.quick, '&', this.checked(right)) : js.binary(this.checked(left), '&', this.uint32(right))), 'uint32'];
      case '|': case '^': return [unsigned(js.binary(this.uint32(left), operator, this.uint32(right))), 'uint32'];
      default: {
        const value = this.uint32(left);
        const count = isConstant(right.quick, (constant) => isUint32(constant) && constant < 32) ? right.quick : this.guarded(this.uint32(right), (held) => js.binary(held, '<', js.number(32)));
        if (operator === '>>') return [js.binary(value, '>>>', count), 'uint32'];
        const factor = count.type === 'NumericLiteral' ? js.number(2 ** count.value) : unsigned(js.binary(js.number(1), '<<', count));
        return [this.checked({ quick: js.binary(value, '*', factor), range: 'number' }), 'checked'];
      }
    }
  }

  apply(operator: string, left: Operand, right: Operand, assigning = false): Operand {
    const [quick, range] = this.quickForm(operator, left, right);
    return { quick, range, slow: [applyOperator(this.cx, operator, left.slow, right.slow, assigning), operatorType(operator, left.slow[1], right.slow[1])] };
  }

  finish(quick: JS, slow: JS): JS {
    const guards = [...this.typeGuards.values(), ...this.rangeGuards];
    const chosen = guards.length === 0 ? quick : js.conditional(guards.reduce((all, guard) => js.logical(all, '&&', guard)), quick, slow);
    return this.setup.length === 0 ? chosen : js.sequence(...this.setup, chosen);
  }
}

function isInlinedOperator(node: Expression): node is BinaryNode {
  return node.kind === 'binary' && INLINED.test(node.operator);
}

function leavesOf(written: Expression): Expression[] {
  const node = unwrap(written);
  return isInlinedOperator(node) ? [...leavesOf(node.left), ...leavesOf(node.right)] : [node];
}

/** The leaves are all evaluated before any operator, so none may change what another sees. */
function canInline(cx: Lowering, operands: Expression[]): boolean {
  if (!cx.isHot) return false;
  const leaves = operands.flatMap(leavesOf);
  const mayBeNumber = (leaf: Expression): boolean => (leaf.kind === 'number' ? (cx.hint(HINT.integer) ? cx.typeOf(leaf) === 'integer' : typeof leaf.value === 'number') : cx.typeOf(leaf) === 'any' || isNumericType(cx.typeOf(leaf)));
  const isIsolated = (leaf: Expression): boolean => leaf.kind === 'number' || leaf.kind === 'call' || leaf.kind === 'method' || (leaf.kind === 'lexical' && cx.facts.storage(leaf.variable) === 'plain');
  const effects = leaves.filter((leaf) => cx.facts.may(leaf, EFFECT.writes | EFFECT.calls));
  const areIndependent = effects.length === 0 || leaves.length === 1 || (leaves.length === 2 && leaves.every(isIsolated));
  return leaves.length <= MAX_OPERATORS && areIndependent && leaves.every(mayBeNumber);
}

/** An arithmetic or bitwise operator or a numeric comparison; undefined if it is better left to the helpers. `wrap` takes their result. */
export function inlineOperator(cx: Lowering, node: BinaryNode, wrap = (result: JS): JS => result): JS | undefined {
  const comparison = JAVASCRIPT_COMPARISONS[node.operator];
  if ((comparison === undefined && !INLINED.test(node.operator)) || !canInline(cx, [node.left, node.right])) return undefined;
  const tree = new Tree(cx);
  if (comparison === undefined) {
    const result = tree.operand(node);
    return tree.finish(tree.checked(result), result.slow[0]);
  }
  const [left, right] = [tree.operand(node.left), tree.operand(node.right)];
  return tree.finish(js.binary(left.quick, comparison, right.quick), wrap(applyOperator(cx, node.operator, left.slow, right.slow, false)));
}

/** The new value of a compound assignment whose target now holds `current`. */
export function inlineUpdate(cx: Lowering, { operator, target, value }: CompoundAssignNode, current: JS): JS | undefined {
  if (!INLINED.test(operator) || !canInline(cx, [value]) || !(cx.typeOf(target) === 'any' || isNumericType(cx.typeOf(target)))) return undefined;
  const tree = new Tree(cx);
  const right = tree.operand(value);
  const result = tree.apply(operator, tree.leaf(current, cx.typeOf(target), /^[-+|^]$/.test(operator) ? undefined : target), right, true);
  return tree.finish(tree.checked(result), result.slow[0]);
}

export function inlineStep(variable: js.Name, isUp: boolean, slowly: JS): JS {
  const guards = [js.binary(js.unary('typeof', variable), '===', js.string('number')), js.binary(variable, isUp ? '<' : '>', js.number(isUp ? LIMIT - 1 : 1 - LIMIT))];
  return js.conditional(js.logical(guards[0], '&&', guards[1]), js.binary(variable, isUp ? '+' : '-', js.number(1)), slowly);
}
