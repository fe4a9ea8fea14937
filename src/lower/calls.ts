// `name(ARGS)` is `callee(glob).body([ARGS], context)`. Whether an argument gets a cell depends on what that sub does with
// it, which is asked at run time: `(t1 = callee(glob)).body([$x = pass($x, t1.firstUse)], context)`.
import type { Code } from '../../runtime/values/code';
import { hooksDuring } from '../analyze/element-changes';
import { EFFECT } from '../analyze/facts';
import { isPassedInvocant, isSingle } from '../analyze/shapes';
import type { CallNode, Expression, MethodNode } from '../parse/ast';
import { flatten, isLiteral, unwrap } from '../parse/nodes';
import { type Aliasing, AS_ALIASED_ARGUMENTS, isConstant, singleSlot, slotList, slotStyle } from './alias-lists';
import { operand, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { build } from './lists';
import type { Lowering, Want } from './lowering';
import { checkedCall } from './returned-errors';
import { accessCall, container, elementAccess, frameArgumentIndex } from './variables';

/** The sub that is being called, for the code of the arguments to consult. */
class Callee {
  isConsulted = false;

  constructor(private readonly id: JS) {}

  code(): JS {
    this.isConsulted = true;
    return this.id;
  }

  ask(question: keyof Code): JS {
    return js.member(this.code(), question);
  }
}

interface CallParts {
  readonly code: JS;
  readonly args: JS;
  /** What to add to the context, if the caller has asked for cells where the sub can give them. */
  readonly lvalueFlag?: JS;
}

/** The sub and its arguments, in an order in which they can be evaluated. */
function withArguments(cx: Lowering, code: JS, wantsSlots: boolean, lowerArguments: (callee: Callee) => JS): CallParts {
  const id = cx.temporary();
  const callee = new Callee(id);
  const [statements, args] = cx.capture(() => lowerArguments(callee));
  const lvalueFlag = wantsSlots ? callee.ask('lvalueFlag') : undefined;
  if (statements.length === 0) return { code: callee.isConsulted ? js.assign(id, code) : code, args, lvalueFlag };
  cx.run(js.assign(id, code));
  cx.emitAll(statements);
  return { code: id, args, lvalueFlag };
}

/** The bits of a number that can stand for positions. */
const MAX_MARKED = 30;

/** `invocant` stands in for the first of `written`, if that has been lowered already. */
function argumentList(cx: Lowering, written: Expression[], callee: Callee, invocant?: () => JS, restUse = (): JS => callee.ask('restUse')): JS {
  const items = flatten(written);
  const firstSingle = items.findIndex(isSingle);
  const mayBeFirst = new Set(firstSingle < 0 ? items : items.slice(0, firstSingle + 1));
  const aliasingOf = (node: Expression): Aliasing => ({
    manner: 'argument',
    use: () => (!mayBeFirst.has(node) ? restUse() : callee.ask(firstSingle === 0 ? 'firstUse' : 'anyUse')),
  });
  // The literals whose positions are known are made read-only in one call.
  const firstMany = items.findIndex((node, index) => !isSingle(node) || index === MAX_MARKED);
  const marked = new Set(items.slice(0, firstMany < 0 ? undefined : firstMany).filter(isConstant));
  const positions = items.slice(0, MAX_MARKED).reduce((bits, node, index) => (marked.has(node) ? bits | (1 << index) : bits), 0);
  const style = slotStyle(cx, aliasingOf);
  const list = build(cx, items, {
    ...style,
    single: (node, later) => (marked.has(node) ? scalar(cx, node) : node === items[0] && invocant !== undefined ? invocant() : style.single(node, later)),
    call: (node) => lowerCallForSlots(cx, node as CallNode | MethodNode, 'list'),
  });
  return positions === 0 ? list : cx.call('withLiterals', list, js.number(positions), callee.code());
}

function callParts(cx: Lowering, { callee, args = [] }: CallNode, wantsSlots: boolean): CallParts {
  const isComputed = callee.kind === 'deref' && unwrap(callee.operand).kind !== 'lexical';
  const onlyWrites = (node: Expression): boolean => cx.facts.may(node, EFFECT.writes) && !cx.facts.may(node, EFFECT.calls);
  if (args.length > 0 && isComputed && (cx.facts.may(callee, EFFECT.writes | EFFECT.calls) || args.some(onlyWrites))) {
    // Perl finds the sub after it has evaluated the arguments.
    const list = cx.spill(slotList(cx, args, AS_ALIASED_ARGUMENTS));
    return withArguments(cx, container(cx, callee), wantsSlots, () => list);
  }
  const [first] = args;
  // Such a block changes neither `$_` nor, unless through a hook, the elements that it stands for.
  const isHarmless = first?.kind === 'closure' && cx.facts.optimizes && !cx.facts.may(first.sub.body, EFFECT.calls | EFFECT.aliasesTopic | EFFECT.changesElements);
  return withArguments(cx, container(cx, callee), wantsSlots, (target) =>
    argumentList(cx, args, target, undefined, isHarmless ? () => js.invoke(target.code(), 'useAfterBlock', js.number(hooksDuring(cx.facts, [first.sub.body]))) : undefined));
}

/** An invocant's value, to find the method by, and what the method gets for it, unless it is a variable. */
function lowerInvocant(cx: Lowering, node: Expression): [value: JS, slot?: (callee: Callee) => JS] {
  if (node.kind === 'lexical' && isPassedInvocant(node)) return [scalar(cx, node)];
  if (node.kind === 'element' && frameArgumentIndex(cx, node) === undefined) {
    const found = elementAccess(cx, node);
    const access = { ...found, owner: cx.spill(found.owner), key: cx.spill(found.key) };
    const value = cx.spill(accessCall(cx, access, 'get'));
    return [value, (callee) => js.conditional(callee.ask('firstUse'), accessCall(cx, access, 'argument', callee.ask('firstUse')), value)];
  }
  const isCall = node.kind === 'call' || node.kind === 'method';
  if (!isCall && !isPassedInvocant(node)) {
    const value = cx.spill(scalar(cx, node));
    return [value, () => value];
  }
  const slot = cx.spill(isCall ? lowerCallForSlots(cx, node, 'scalar') : singleSlot(cx, node, AS_ALIASED_ARGUMENTS, []));
  return [cx.call('read', slot), () => slot];
}

function methodParts(cx: Lowering, { invocant: written, method, args }: MethodNode, wantsSlots: boolean): CallParts {
  const invocant = unwrap(written);
  const [value, slot] = lowerInvocant(cx, invocant);
  const lookUp = (helper: string, name: string): JS => cx.call(helper, value, cx.constant(`method$${name}`, name, () => cx.call('methodName', js.string(name))));
  let code: JS;
  if (typeof method !== 'string') code = cx.call('dynamicMethod', value, operand(cx, method));
  else if (/^SUPER::\w+$/.test(method)) code = lookUp('superMethod', method.slice(7));
  else code = method.includes('::') ? cx.call('dynamicMethod', value, js.string(method)) : lookUp('method', method);
  // A variable takes part in the list, since a later argument may change it. Anything else has been evaluated.
  const first: Expression = slot === undefined || isLiteral(invocant) ? invocant : { kind: 'anonymousArray', at: invocant.at, items: [] };
  return withArguments(cx, code, wantsSlots, (callee) => argumentList(cx, [first, ...args], callee, slot && (() => slot(callee))));
}

function partsOf(cx: Lowering, node: CallNode | MethodNode, wantsSlots: boolean): CallParts {
  return node.kind === 'call' ? callParts(cx, node, wantsSlots) : methodParts(cx, node, wantsSlots);
}

/** Gives a `Result`. With `wantsSlots`, that of an lvalue sub is made of cells. */
export function lowerCall(cx: Lowering, node: CallNode | MethodNode, want: Want, wantsSlots = false): JS {
  if (node.kind === 'call' && node.args === undefined) return cx.call('callSharingArguments', container(cx, node.callee), cx.context(want));
  const { code, args, lvalueFlag } = partsOf(cx, node, wantsSlots);
  return checkedCall(cx, code, args, lvalueFlag === undefined ? cx.context(want) : js.binary(lvalueFlag, '|', cx.context(want)));
}

export const lowerCallForSlots = (cx: Lowering, node: CallNode | MethodNode, want: Want): JS => lowerCall(cx, node, want, true);

/** A call whose result is aliased or, with `isAssigned`, assigned to. */
export function lowerCallForCells(cx: Lowering, node: CallNode | MethodNode, want: Want, isAssigned: boolean): JS {
  if (node.kind === 'call' && node.args === undefined && !isAssigned) return lowerCall(cx, node, want);
  const { code, args } = partsOf(cx, node, false);
  return cx.call('callForCells', code, args, cx.context(want), js.boolean(isAssigned));
}
