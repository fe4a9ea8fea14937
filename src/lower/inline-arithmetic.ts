// Arithmetic in code that runs often. A tree of operators is tried as plain JavaScript, behind one guard:
//
//     typeof $x === "number" && (t1 = $x * $x + 1) < 1e15 && t1 > -1e15 ? t1 : add(multiply($x, $x), 1)
//
// The helpers would do the same, but V8 inlines only so many of them, and shares what it learns about their operands
// among all their callers.
//
// The leaves are evaluated before any operator. That shows only if a *loud* leaf, which might vivify, warn or run a hook,
// follows an operator that might do the same. So such an operator is a tree of its own, and a leaf of this one. Where that
// would cut 64-bit arithmetic in two, the loud leaf is instead put off unless all that precede it are numbers.
import { BUILTINS } from '../../runtime/builtins/table/index';
import { HINT } from '../../runtime/core/hints';
import { EFFECT, type ValueType } from '../analyze/facts';
import { isNumericType, operatorType } from '../analyze/types';
import type { BinaryNode, BuiltinNode, CompoundAssignNode, Expression } from '../parse/ast';
import { numberNode, sigilOf, unwrap } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { asOperand, scalar } from './expressions';
import { expectNumber } from './inline-elements';
import * as js from './js';
import type { JS } from './js';
import { hold, isLate, laterOperands } from './late-operands';
import { usually } from './late-sites';
import type { Lowering } from './lowering';
import { rememberingBits } from './numified';
import { applyOperator, isTest, JAVASCRIPT_COMPARISONS, type Typed } from './operators';
import { GuardedForm, QuickForm, SMALL_LIMIT } from './quick-arithmetic';
import { looksWide, wantsWideForm, WideForm, wideValue, WordForm } from './wide-arithmetic';

const INLINED = /^(?:[-+*/%&|^]|<<|>>)$/;
const MAX_LEAVES = 16;

/** `value` is a literal or a JavaScript variable. Without a `node`, undefined is left for the helper to judge. */
export interface Leaf {
  readonly kind: 'leaf';
  readonly value: JS;
  readonly type: ValueType;
  readonly node?: Expression;
  /** What the helpers get, if `value` has been converted. */
  readonly original?: JS;
  /** Whether `value` is a wide variable. */
  readonly isWide?: boolean;
}

export type Term =
  | Leaf
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Term }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Term; readonly right: Term; readonly isAssigning?: boolean };

/** The expression without its parentheses, and a small power such as `2**32` as its value. */
function folded(written: Expression): Expression {
  const node = unwrap(written);
  if (node.kind !== 'binary' || node.operator !== '**' || node.left.kind !== 'number' || node.right.kind !== 'number' || node.left.value !== 2) return node;
  return Number.isInteger(node.right.value) && node.right.value >= 0 && node.right.value < 49 ? numberNode(node.at, 2 ** Number(node.right.value)) : node;
}

/** The operator and operands of a node that a tree can hold as more than a leaf. */
function branchesOf(cx: Lowering, node: Expression): [operator: string, ...operands: Expression[]] | undefined {
  const isIntegral = cx.hint(HINT.integer);
  if (node.kind === 'binary') {
    const isSquare = node.operator === '**' && node.right.kind === 'number' && node.right.value === 2 && !isIntegral;
    return isSquare || INLINED.test(node.operator) ? [node.operator, node.left, node.right] : undefined;
  }
  if (node.kind === 'unary') return node.operator === '-' ? ['-', node.operand] : undefined;
  // Under `use integer` a leaf must be whole, which the operand of `int` need not be.
  const isInlined = node.kind === 'builtin' && (isIntegral ? node.name === 'int' && unwrap(node.args[0]).kind === 'binary' : /^(?:int|abs|sqrt|sin|cos|exp|log)$/.test(node.name));
  return isInlined ? [node.name, node.args[0]] : undefined;
}

function leavesOf(cx: Lowering, written: Expression): Expression[] {
  const node = folded(written);
  const [, ...operands] = branchesOf(cx, node) ?? [];
  return operands.length === 0 ? [node] : operands.flatMap((operand) => leavesOf(cx, operand));
}

const isTruthValue = (source: Expression | ValueType): boolean => typeof source !== 'string' && isTest(source);

export function wideVariable(cx: Lowering, written: Expression): js.Name | undefined {
  const node = unwrap(written);
  return node.kind === 'lexical' && cx.facts.variable(node.variable).isWide ? cx.variable(node.variable) : undefined;
}

/** Whether evaluating a leaf, or the time at which that is done, could be noticed. */
function isLoud(cx: Lowering, leaf: Expression): boolean {
  return leaf.kind === 'lexical' ? sigilOf(leaf) !== '$' || cx.facts.storage(leaf.variable) !== 'plain' : leaf.kind !== 'number' && leaf.kind !== 'unitConstant';
}

/** The nodes of a tree that are no leaves, as `branchesOf` gives them. */
function operationsOf(cx: Lowering, written: Expression): NonNullable<ReturnType<typeof branchesOf>>[] {
  const branches = branchesOf(cx, folded(written));
  const [, ...operands] = branches ?? [];
  return branches === undefined ? [] : [branches, ...operands.flatMap((operand) => operationsOf(cx, operand))];
}

/** Whether a tree could die even though its leaves are numbers. */
function mayDieOnNumbers(cx: Lowering, node: Expression): boolean {
  const isSafeDivisor = (divisor: Expression): boolean => divisor.kind === 'number' && Math.abs(Number(divisor.value)) >= 1;
  return operationsOf(cx, node).some(([operator, , right]) => operator === 'sqrt' || operator === 'log' || ((operator === '/' || operator === '%') && !isSafeDivisor(folded(right))));
}

/** The kinds of node that lower to an expression alone, which can therefore stand in two places. */
const STATEMENTLESS = new Set<string>(['number', 'string', 'unitConstant', 'lexical', 'global', 'deref', 'element', 'lastIndex', 'list', 'logical', 'conditional', 'binary', 'unary', 'builtin']);

class Tree {
  /** Evaluates the leaves. */
  private readonly setup: JS[] = [];
  /** The leaves so far that are not known to be numbers. */
  private unchecked: JS[] = [];
  /** Whether an operator has all its operands, and so would have run by now. */
  private isOperatorDue = false;
  private readonly staysWhole: boolean;

  constructor(private readonly cx: Lowering, operator: string, operands: Expression[]) {
    const operators = [operator, ...operands.flatMap((operand) => operationsOf(cx, operand).map(([name]) => name))];
    this.staysWhole = looksWide((pattern) => operators.some((name) => pattern.test(name)), cx.hint(HINT.integer));
  }

  leaf(value: JS, type: ValueType, node?: Expression, isPutOff = false): Leaf {
    const { cx } = this;
    expectNumber(value);
    const held = value.type === 'Identifier' || js.isLiteral(value) ? value : cx.temporary();
    let leaf: Leaf = { kind: 'leaf', value: held, type, node };
    if (held !== value && isPutOff && this.unchecked.length > 0) {
      const isReady = cx.temporary();
      const checks = this.unchecked.map((earlier) => usually(js.typeIs(earlier, '===', 'number'), js.boolean(true), cx.call('isQuietOperand', earlier)));
      this.setup.push(js.assign(held as js.Name, usually(js.assign(isReady, js.all(...checks)), value, cx.call('unchanged', js.UNDEFINED))));
      this.unchecked = [];
      leaf = { ...leaf, type: 'any', original: js.conditional(isReady, held, value) };
    } else if (held !== value) this.setup.push(js.assign(held as js.Name, value));
    if (!isNumericType(leaf.type) && leaf.type !== 'boolean') this.unchecked.push(held);
    return leaf;
  }

  /** Whether the operators of `earlier` must have run before `next` is evaluated. */
  mustFinish(earlier: Expression, next: Expression): boolean {
    const { cx } = this;
    if (!leavesOf(cx, next).some((leaf) => isLoud(cx, leaf))) return false;
    const canWait = !cx.facts.may(next, EFFECT.writes | EFFECT.calls) && !someNode(next, ({ kind }) => !STATEMENTLESS.has(kind));
    return !this.staysWhole || !canWait || mayDieOnNumbers(cx, earlier);
  }

  private flush(): void {
    for (const earlier of this.setup.splice(0)) this.cx.run(earlier);
  }

  /** The operands of a binary operator. */
  pair(left: Expression, right: Expression, isOpaque: boolean): [Term, Term] {
    const later = laterOperands(this.cx, [left, right])(0);
    if (!isLate(this.cx, left, later)) return [this.term(left, isOpaque || this.mustFinish(left, right)), this.term(right, isOpaque)];
    const [statements] = this.cx.capture(() => hold(this.cx, left, later));
    if (statements.length > 0) this.flush();
    this.cx.emitAll(statements);
    const second = this.term(right, isOpaque || isLoud(this.cx, folded(left)));
    return [this.term(left, true), second];
  }

  /** The target of a compound assignment, which now holds `current`. */
  target(node: Expression, current: JS): Leaf {
    return this.wideLeaf(node) ?? this.leaf(current, this.cx.typeOf(node), undefined, this.isOperatorDue);
  }

  private wideLeaf(node: Expression): Leaf | undefined {
    const id = 'declares' in node && node.declares ? undefined : wideVariable(this.cx, node);
    if (id !== undefined) this.unchecked.push(id);
    return id && { kind: 'leaf', value: id, type: 'any', original: wideValue(this.cx, id), isWide: true };
  }

  /** An `isOpaque` node is a leaf, whatever it is. */
  term(written: Expression, isOpaque: boolean): Term {
    const node = folded(written);
    const branches = isOpaque ? undefined : branchesOf(this.cx, node);
    if (branches !== undefined) {
      const [operator, ...operands] = branches;
      const [left, right] = operands.length === 1 ? [this.term(operands[0], false)] : this.pair(operands[0], operands[1], false);
      this.isOperatorDue = true;
      return operands.length === 1 ? { kind: 'unary', operator, operand: left } : { kind: 'binary', operator, left, right: right as Term };
    }
    const wide = this.wideLeaf(node);
    if (wide !== undefined) return { ...wide, node };
    const [statements, value] = this.cx.capture(() => scalar(this.cx, node));
    if (statements.length > 0) this.flush();
    this.cx.emitAll(statements);
    const leaf = this.leaf(value, this.cx.typeOf(node), node, this.isOperatorDue && isLoud(this.cx, node));
    if (node.kind !== 'lexical' || leaf.type !== 'any' || !this.cx.facts.variable(node.variable).sources.some(isTruthValue)) return leaf;
    // A carry or a flag is a boolean unless its comparison was overloaded.
    const [number, is] = [this.cx.temporary(), (truth: boolean): JS => js.binary(leaf.value, '===', js.boolean(truth))];
    this.setup.push(js.assign(number, js.conditional(is(true), js.number(1), js.conditional(is(false), js.number(0), leaf.value))));
    return { ...leaf, value: number, original: leaf.original ?? leaf.value };
  }

  /** The same through the helpers. */
  private slow(term: Term): Typed {
    const { cx } = this;
    if (term.kind === 'leaf') return [term.node === undefined ? (term.original ?? term.value) : asOperand(cx, term.node, term.original ?? term.value), term.type];
    if (term.kind === 'unary') return [cx.call(BUILTINS.get(term.operator)?.helper ?? (cx.hint(HINT.integer) ? 'integerNegate' : 'negate'), this.slow(term.operand)[0]), 'any'];
    const [left, right] = [this.slow(term.left), this.slow(term.right)];
    const result = applyOperator(cx, term.operator, left, right, term.isAssigning ?? false);
    const nodes = term.isAssigning ? [] : [term.left, term.right].map((side) => (side.kind === 'leaf' ? side.node : undefined));
    return [rememberingBits(cx, term.operator, nodes, result), operatorType(term.operator, left[1], right[1])];
  }

  private finish(terms: Term[], quickly: (form: QuickForm) => JS, widely: (form: WideForm) => JS, slow: JS): JS {
    const { cx } = this;
    const isIntegral = cx.hint(HINT.integer);
    const wantsWide = wantsWideForm(terms, isIntegral);
    const tried = <Form extends GuardedForm>(form: Form, value: (form: Form) => JS, otherwise: JS): JS => form.choose(value(form), otherwise);
    const otherwise = wantsWide ? tried(new WideForm(cx), widely, slow) : slow;
    const chosen = wantsWide && isIntegral ? tried(new WordForm(cx), widely, otherwise) : tried(new QuickForm(cx), quickly, otherwise);
    return this.setup.length === 0 ? chosen : js.sequence(...this.setup, chosen);
  }

  value(term: Term, into: js.Name | undefined): JS {
    return this.finish([term], (form) => form.checked(form.of(term, true)), (form) => form.value(term, into), this.slow(term)[0]);
  }

  comparison(operator: string, left: Term, right: Term, wrap: (result: JS) => JS): JS {
    const comparison = JAVASCRIPT_COMPARISONS[operator];
    const slow = wrap(applyOperator(this.cx, operator, this.slow(left), this.slow(right), false));
    return this.finish([left, right], (form) => js.binary(form.of(left)[0], comparison, form.of(right)[0]), (form) => js.binary(form.difference(left, right), comparison, js.number(0)), slow);
  }
}

function canInline(cx: Lowering, leaves: Expression[]): boolean {
  const mayBeNumber = (leaf: Expression): boolean =>
    leaf.kind === 'number' ? (cx.hint(HINT.integer) ? cx.typeOf(leaf) === 'integer' : typeof leaf.value === 'number') : /^(?:any|integer|numeric|boolean)$/.test(cx.typeOf(leaf));
  return leaves.length <= MAX_LEAVES && leaves.every(mayBeNumber);
}

/** Whether the operands must be leaves themselves; undefined if the operator is better left to its helper. */
function areOpaque(cx: Lowering, operands: Expression[]): boolean | undefined {
  if (!cx.isHot) return undefined;
  return canInline(cx, operands.flatMap((operand) => leavesOf(cx, operand))) ? false : canInline(cx, operands.map(folded)) || undefined;
}

/** An arithmetic or bitwise operator or a numeric comparison; undefined if it is better left to the helpers. `wrap` takes their result. */
export function inlineOperator(cx: Lowering, node: BinaryNode, wrap = (result: JS): JS => result, into?: js.Name): JS | undefined {
  const isComparison = node.operator in JAVASCRIPT_COMPARISONS;
  const isOpaque = isComparison || branchesOf(cx, node) !== undefined ? areOpaque(cx, [node.left, node.right]) : undefined;
  if (isOpaque === undefined) return undefined;
  const tree = new Tree(cx, node.operator, [node.left, node.right]);
  const [left, right] = tree.pair(node.left, node.right, isOpaque);
  return isComparison ? tree.comparison(node.operator, left, right, wrap) : tree.value({ kind: 'binary', operator: node.operator, left, right }, into);
}

/** A function such as `int` or `sqrt`, with the arithmetic under it. */
export function inlineFunctionOf(cx: Lowering, node: BuiltinNode): JS | undefined {
  if (!cx.isTight || branchesOf(cx, node) === undefined || !canInline(cx, leavesOf(cx, node))) return undefined;
  const tree = new Tree(cx, node.name, node.args);
  return tree.value(tree.term(node, false), undefined);
}

/** The new value of a compound assignment whose target now holds `current`. */
export function inlineUpdate(cx: Lowering, { operator, target, value }: CompoundAssignNode, current: JS, isUsed: boolean): JS | undefined {
  const isOpaque = INLINED.test(operator) && (cx.typeOf(target) === 'any' || isNumericType(cx.typeOf(target))) ? areOpaque(cx, [value]) : undefined;
  if (isOpaque === undefined) return undefined;
  const tree = new Tree(cx, operator, [value]);
  const right = tree.term(value, isOpaque || tree.mustFinish(value, target));
  const left = { ...tree.target(target, current), node: /^[-+|^]$/.test(operator) ? undefined : target };
  return tree.value({ kind: 'binary', operator, left, right, isAssigning: true }, isUsed ? undefined : wideVariable(cx, target));
}

export function inlineStep(variable: js.Name, isUp: boolean, slowly: JS): JS {
  const guards = [js.typeIs(variable, '===', 'number'), js.binary(variable, isUp ? '<' : '>', js.number(isUp ? SMALL_LIMIT : -SMALL_LIMIT))];
  return usually(js.logical(guards[0], '&&', guards[1]), js.binary(variable, isUp ? '+' : '-', js.number(1)), slowly);
}
