// Conditions, and the operators that evaluate only some of their operands.
import type { ValueType } from '../analyze/facts';
import { isPlainType } from '../analyze/types';
import type { ConditionalNode, Expression, LogicalNode, RangeNode } from '../parse/ast';
import { isLiteral, unwrap } from '../parse/nodes';
import { effect, fromScalar, lower, operand, scalar } from './expressions';
import { inlineOperator } from './inline-arithmetic';
import * as js from './js';
import { inlineTruth } from './inline-elements';
import type { JS, JSStatement } from './js';
import { isEntering, mayBeEntered } from './jumps';
import { inOperandOrder } from './late-operands';
import type { Lowering, Want } from './lowering';
import { isTest, lowerLiteralEquality } from './operators';
import { cell } from './places';

export function truthOf(cx: Lowering, value: JS, type: ValueType): JS {
  if (type === 'boolean') return value;
  if (type === 'any' && cx.isTight) return inlineTruth(cx, value);
  return type === 'integer' || type === 'numeric' ? js.binary(value, '!==', js.number(0)) : cx.call('isTrue', value);
}

/** Whether `&&`, `||` or `//` stops at this left operand. */
export function stopsAt(cx: Lowering, operator: string, value: JS, type: ValueType): JS {
  if (operator === '//') return js.binary(value, '!==', js.UNDEFINED);
  return operator === '||' ? truthOf(cx, value, type) : js.not(truthOf(cx, value, type));
}

/** Lowers something that may not run. */
function lowerOptional(cx: Lowering, lowerIt: () => JS): [JSStatement[], JS] {
  let value: JS = js.UNDEFINED;
  return [cx.branch(() => void (value = lowerIt())), value];
}

/** `test ? first() : second()`, as statements if either needs any. */
export function choose(cx: Lowering, test: JS, first: () => JS, second: () => JS): JS {
  const [[before, consequent], [otherwise, alternate]] = [lowerOptional(cx, first), lowerOptional(cx, second)];
  if (before.length + otherwise.length === 0) return js.conditional(test, consequent, alternate);
  const result = cx.temporary();
  cx.emit(js.ifElse(test, [...before, js.statement(js.assign(result, consequent))], [...otherwise, js.statement(js.assign(result, alternate))]));
  return result;
}

export function lowerCondition(cx: Lowering, written: Expression): JS {
  const node = unwrap(written);
  if (node.kind === 'unary' && node.operator === '!' && (node.operand.kind === 'logical' || isTest(node.operand))) return js.not(lowerCondition(cx, node.operand));
  if (node.kind === 'unary' && node.operator === '!' && !isPlainType(cx.typeOf(node.operand))) return cx.call('isFalse', scalar(cx, node.operand));
  const equality = node.kind === 'binary' ? lowerLiteralEquality(cx, node) : undefined;
  if (equality !== undefined) return equality;
  if (node.kind === 'number') return js.boolean(node.value !== 0);
  if (node.kind === 'builtin' && node.name === 'ref') return cx.call('refIsTrue', scalar(cx, node.args[0]));
  if (node.kind === 'logical' && node.operator !== '//') {
    const left = lowerCondition(cx, node.left);
    const [statements, right] = lowerOptional(cx, () => lowerCondition(cx, node.right));
    if (statements.length === 0) return js.logical(left, node.operator, right);
    const result = cx.temporary();
    cx.run(js.assign(result, left));
    cx.emit(js.ifElse(node.operator === '&&' ? result : js.not(result), [...statements, js.statement(js.assign(result, right))]));
    return result;
  }
  const inline = node.kind === 'binary' && isTest(node) ? inlineOperator(cx, node, (result) => cx.call('holds', result)) : undefined;
  if (inline !== undefined) return inline;
  const type = cx.typeOf(node);
  const isNearlyBoolean = type === 'any' && isTest(node);
  return isNearlyBoolean ? cx.call('holds', scalar(cx, node)) : truthOf(cx, scalar(cx, node), type);
}

export function lowerLogical(cx: Lowering, { operator, left, right }: LogicalNode, want: Want): JS {
  if (mayBeEntered(cx, right)) {
    const first = cx.temporary();
    const goesOn = isEntering(cx, right, () => js.not(stopsAt(cx, operator, js.assign(first, scalar(cx, left)), 'any')));
    return choose(cx, goesOn, () => lower(cx, right, want), () => fromScalar(first, want));
  }
  if (want === 'void') {
    const goesOn = operator === '//' ? js.binary(scalar(cx, left), '===', js.UNDEFINED) : operator === '&&' ? lowerCondition(cx, left) : js.not(lowerCondition(cx, left));
    cx.emit(js.ifElse(goesOn, cx.branch(() => effect(cx, right))));
    return js.UNDEFINED;
  }
  const type = cx.typeOf(left);
  const value = scalar(cx, left);
  const [statements, other] = lowerOptional(cx, () => lower(cx, right, want));
  if (statements.length === 0 && want !== 'list' && (operator === '//' || type === 'boolean')) return js.logical(value, operator === '//' ? '??' : operator, other);
  const id = cx.temporary();
  const emitted = (): JS => {
    cx.emitAll(statements);
    return other;
  };
  return choose(cx, stopsAt(cx, operator, js.assign(id, value), type), () => fromScalar(id, want), emitted);
}

export function lowerLogicalCell(cx: Lowering, { operator, left, right }: LogicalNode): JS {
  const first = cx.spill(cell(cx, left));
  return choose(cx, stopsAt(cx, operator, js.invoke(first, 'get'), 'any'), () => first, () => cell(cx, right));
}

export function lowerConditional(cx: Lowering, node: ConditionalNode, isVoid: boolean, lowerBranch: (branch: Expression) => JS): JS {
  const lowerTest = (): JS => lowerCondition(cx, node.condition);
  const test = mayBeEntered(cx, node.consequent) || mayBeEntered(cx, node.alternate) ? isEntering(cx, node.consequent, lowerTest) : lowerTest();
  if (!isVoid) return choose(cx, test, () => lowerBranch(node.consequent), () => lowerBranch(node.alternate));
  const [consequent, alternate] = [node.consequent, node.alternate].map((branch) => cx.branch(() => cx.run(lowerBranch(branch))));
  cx.emit(js.ifElse(test, consequent, alternate));
  return js.UNDEFINED;
}

function lowerFlipFlop(cx: Lowering, { left, right, threeDots }: RangeNode): JS {
  const state = cx.constant('flipFlop', undefined, () => js.construct(cx.helper('FlipFlop')));
  // A constant operand is compared with the number of the last line read.
  const holds = (node: Expression): JS => (isLiteral(unwrap(node)) ? cx.call('isInputLine', scalar(cx, node)) : lowerCondition(cx, node));
  const wasOn = cx.spill(js.binary(js.member(state, 'count'), '>', js.number(0)));
  const isOn = choose(cx, wasOn, () => js.boolean(true), () => holds(left));
  const ends = (): JS => (threeDots ? choose(cx, wasOn, () => holds(right), () => js.boolean(false)) : holds(right));
  return choose(cx, isOn, () => js.invoke(state, 'advance', ends()), () => js.string(''));
}

export const rangeEnds = (cx: Lowering, { left, right }: RangeNode): JS[] => inOperandOrder(cx, [left, right], (index) => operand(cx, index === 0 ? left : right));

export function lowerRange(cx: Lowering, node: RangeNode, want: Want): JS {
  const asList = (): JS => cx.call('range', ...rangeEnds(cx, node));
  if (want !== 'dynamic') return want === 'list' ? asList() : lowerFlipFlop(cx, node);
  return choose(cx, js.binary(cx.context(want), '===', cx.context('list')), asList, () => lowerFlipFlop(cx, node));
}
