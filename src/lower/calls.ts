// `name(ARGS)` is `callee(glob).body([ARGS], context)`. An argument gets a cell only if that sub takes aliases.
import { Code } from '../../runtime/values/code';
import { EFFECT } from '../analyze/facts';
import type { CallNode, LexicalNode, MethodNode } from '../parse/ast';
import { sigilOf, unwrap } from '../parse/nodes';
import { operand, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { argumentList } from './lists';
import type { Lowering, Want } from './lowering';
import { checkedCall } from './returned-errors';
import { container } from './variables';

/** The sub and its arguments, in an order in which they can be evaluated. */
function withArguments(cx: Lowering, code: JS, lowerArguments: (ask: (question: keyof Code) => JS) => JS): [code: JS, args: JS] {
  const id = cx.temporary();
  let isAsked = false;
  const ask = (question: keyof Code): JS => {
    isAsked = true;
    // V8 takes a dozen instructions to find the truth of a value, and one to compare it.
    return js.binary(js.member(id, question), '===', js.boolean(true));
  };
  const [statements, args] = cx.capture(() => lowerArguments(ask));
  if (statements.length === 0) return [isAsked ? js.assign(id, code) : code, args];
  cx.run(js.assign(id, code));
  cx.emitAll(statements);
  return [id, args];
}

function callParts(cx: Lowering, { callee, args = [] }: CallNode): [code: JS, args: JS] {
  const changesThings = (node: CallNode['callee'] | (typeof args)[number]): boolean => cx.facts.may(node, EFFECT.writes | EFFECT.calls);
  const isComputed = callee.kind === 'deref' && unwrap(callee.operand).kind !== 'lexical';
  if (args.length > 0 && isComputed && (changesThings(callee) || args.some((node) => cx.facts.may(node, EFFECT.writes) && !cx.facts.may(node, EFFECT.calls)))) {
    // Perl finds the sub after it has evaluated the arguments.
    const list = cx.spill(argumentList(cx, args, () => js.boolean(true)));
    return [container(cx, callee), list];
  }
  const [first] = args;
  const hasHarmlessBlock = first?.kind === 'closure' && cx.facts.optimizes && !cx.facts.may(first.sub.body, EFFECT.calls | EFFECT.aliasesTopic);
  return withArguments(cx, container(cx, callee), (ask) =>
    argumentList(cx, args, () => (hasHarmlessBlock ? js.logical(ask('takesAliases'), '&&', js.not(ask('aliasesForBlock'))) : ask('takesAliases'))));
}

/** An invocant is never undefined, so unlike other arguments it needs no cell to be vivified through. */
function invocantSlot(cx: Lowering, node: LexicalNode, aliased: () => JS): JS {
  const id = cx.variable(node.variable);
  return cx.facts.storage(node.variable) === 'cell' ? id : js.conditional(aliased(), js.assign(id, cx.call('box', id)), id);
}

function methodParts(cx: Lowering, { invocant: written, method, args }: MethodNode): [code: JS, args: JS] {
  const invocant = unwrap(written);
  const isVariable = invocant.kind === 'lexical' && sigilOf(invocant) === '$';
  const value = isVariable ? scalar(cx, invocant) : cx.spill(scalar(cx, invocant));
  const lookUp = (helper: string, name: string): JS => cx.call(helper, value, cx.constant(`method$${name}`, name, () => cx.call('methodName', js.string(name))));
  let code: JS;
  if (typeof method !== 'string') code = cx.call('dynamicMethod', value, operand(cx, method));
  else if (/^SUPER::\w+$/.test(method)) code = lookUp('superMethod', method.slice(7));
  else code = method.includes('::') ? cx.call('dynamicMethod', value, js.string(method)) : lookUp('method', method);
  return withArguments(cx, code, (ask) => argumentList(cx, args, () => ask('takesAliases'), isVariable ? invocantSlot(cx, invocant, () => ask('aliasesInvocant')) : value));
}

/** Gives a `Result`. */
export function lowerCall(cx: Lowering, node: CallNode, want: Want): JS {
  if (node.args === undefined) return cx.call('callSharingArguments', container(cx, node.callee), cx.context(want));
  return checkedCall(cx, ...callParts(cx, node), cx.context(want));
}

export function lowerMethodCall(cx: Lowering, node: MethodNode, want: Want): JS {
  return checkedCall(cx, ...methodParts(cx, node), cx.context(want));
}

/** A call whose result is aliased or, with `isAssigned`, assigned to. */
export function lowerCallForCells(cx: Lowering, node: CallNode | MethodNode, want: Want, isAssigned: boolean): JS {
  if (node.kind === 'call' && node.args === undefined && !isAssigned) return lowerCall(cx, node, want);
  const [code, args] = node.kind === 'call' ? callParts(cx, node) : methodParts(cx, node);
  return cx.call('callForCells', code, args, cx.context(want), js.boolean(isAssigned));
}
