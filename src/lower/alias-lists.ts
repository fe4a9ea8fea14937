// Lists of aliases, for loops, calls and assignments. Each item is a slot, and gets a cell only if its use needs one.
import { type AliasUse, CHANGES, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import { isArgumentShift, isSingle, windowSubject } from '../analyze/shapes';
import type { BuiltinNode, Expression, LogicalNode, SliceNode } from '../parse/ast';
import { isAggregate, isListTarget, isLiteral, unwrap } from '../parse/nodes';
import { assignedCells } from './assignment';
import { lowerCallForCells, lowerCallForSlots } from './calls';
import { effect, fromScalar, lower, operand, scalar } from './expressions';
import { lowerGrep } from './iteration';
import * as js from './js';
import type { JS } from './js';
import { mayBeEntered } from './jumps';
import { isLate, type Later, mayChangeElements } from './late-operands';
import { appending, build, containerAndKeys, type ListStyle, lowerListSlice, manyValues, sliceWithKeys } from './lists';
import { choose, lowerConditional, stopsAt } from './logic';
import { FRAME, type Lowering } from './lowering';
import { ownCell } from './places';
import { lowerSort } from './sort';
import { container, elementCall, frameArgumentIndex, isFrameArguments, lexical } from './variables';

export interface Aliasing {
  /**
   * What becomes of an element that does not exist. A loop creates it, and so does an assignment. An argument creates it
   * when it is written to, unless it is in a slice. A mere operand leaves it alone, and does not vivify an array or hash either.
   */
  readonly manner: 'loop' | 'assigned' | 'argument' | 'operand';
  /** The `AliasUse` of an element of `owner`, or of a scalar. */
  use(owner?: Expression): JS;
}

const always = (manner: Aliasing['manner'], use: AliasUse): Aliasing => ({ manner, use: () => js.number(use) });
export const AS_OPERANDS = always('operand', READS_AT_ONCE);
export const AS_ALIASED_ARGUMENTS = always('argument', CHANGES);
export const AS_CELLS = always('loop', CHANGES);

export function eitherUse(first: JS, second: JS): JS {
  return first.type === 'NumericLiteral' && second.type === 'NumericLiteral' ? js.number(first.value | second.value) : js.binary(first, '|', second);
}

const isUse = (use: JS, expected: AliasUse): boolean => use.type === 'NumericLiteral' && use.value === expected;
const createsElements = ({ manner }: Aliasing): boolean => manner === 'loop' || manner === 'assigned';
const isUndef = (node: Expression): boolean => node.kind === 'builtin' && node.name === 'undef' && node.args.length === 0;
/** A negative number is the result of an operator, and so a copy. */
const isWrittenOut = (node: Expression): boolean => isLiteral(node) && !(node.kind === 'number' && node.value < 0);
export const isConstant = (node: Expression): boolean => isWrittenOut(node) || (node.kind === 'unitConstant' && !node.isCopy) || isUndef(node);

/** The use of an element, which the later items of the list may change before the list is used. */
function elementUse(cx: Lowering, owner: Expression, aliasing: Aliasing, later: Later): JS {
  return mayChangeElements(cx, owner, later) ? eitherUse(aliasing.use(owner), js.number(READS_LATE)) : aliasing.use(owner);
}

const WINDOW_HELPERS: Record<string, string> = { substr: 'substringArgument', vec: 'vecArgument', pos: 'positionArgument' };

function builtinSlot(cx: Lowering, node: BuiltinNode, aliasing: Aliasing, later: Later): JS {
  const [first, ...rest] = node.args;
  if (isArgumentShift(node)) return isFrameArguments(cx, first) ? js.invoke(FRAME, 'shiftSlot') : (ownCell(cx, node) as JS);
  if (node.name === 'scalar' && (first.kind === 'call' || first.kind === 'method')) return lowerCallForSlots(cx, first, 'scalar');
  if (node.name === 'scalar' && isSingle(first)) return singleSlot(cx, first, aliasing, later);
  if (windowSubject(node) === undefined) return scalar(cx, node);
  const operands = cx.inOrder([() => singleSlot(cx, first, aliasing, []), ...rest.map((item) => () => operand(cx, item))]);
  return cx.call(WINDOW_HELPERS[node.name], aliasing.use(), ...operands, ...(node.name === 'substr' && rest.length === 1 ? [js.name('Infinity')] : []));
}

/** Either operand may be the result, but neither is created. */
function logicalSlot(cx: Lowering, node: LogicalNode, { use }: Aliasing, later: Later, want: 'scalar' | 'list'): JS {
  if (mayBeEntered(cx, node)) return lower(cx, node, want);
  const { operator, left, right } = node;
  const aliasing: Aliasing = { manner: 'operand', use };
  const first = cx.temporary();
  const slot = isSingle(left) ? singleSlot(cx, left, aliasing, later) : scalar(cx, left);
  const lowerRight = (): JS => (want === 'list' ? slotList(cx, [right], aliasing) : singleSlot(cx, right, aliasing, later));
  return choose(cx, stopsAt(cx, operator, cx.call('read', js.assign(first, slot)), 'any'), () => fromScalar(first, want), lowerRight);
}

/** One item that is a single scalar. */
export function singleSlot(cx: Lowering, written: Expression, aliasing: Aliasing, later: Later): JS {
  const node = unwrap(written);
  if (isConstant(node) && !(createsElements(aliasing) && isUse(aliasing.use(), CHANGES))) return cx.call('literal', scalar(cx, node), aliasing.use());
  if (node.kind === 'logical' && aliasing.manner !== 'assigned') return logicalSlot(cx, node, aliasing, later, 'scalar');
  if (createsElements(aliasing)) return isUndef(node) && aliasing.manner === 'loop' ? cx.helper('UNDEF') : (ownCell(cx, node) ?? scalar(cx, node));
  const argumentIndex = frameArgumentIndex(cx, node);
  if (argumentIndex !== undefined) return js.invoke(FRAME, 'argumentSlot', argumentIndex);
  switch (node.kind) {
    case 'lexical': {
      const id = lexical(cx, node);
      if (cx.facts.storage(node.variable) === 'cell') return id;
      return js.assign(id, isLate(cx, node, later) ? cx.call('box', id) : cx.call('pass', id, aliasing.use()));
    }
    case 'global': case 'deref': {
      if (node.kind === 'global' && /^main::[1-9]\d*$/.test(node.name) && !isLate(cx, node, later)) return cx.call('passSpecial', container(cx, node), aliasing.use());
      if (node.sigil !== '*') return container(cx, node, node.kind === 'deref' && aliasing.manner === 'argument');
      const glob = cx.spill(container(cx, node));
      return js.conditional(js.binary(aliasing.use(), '===', js.number(CHANGES)), cx.call('globCell', glob), cx.call('globValue', glob));
    }
    case 'element': return elementCall(cx, node, aliasing.manner, elementUse(cx, node.container, aliasing, later));
    case 'lastIndex': return isFrameArguments(cx, node.array) ? scalar(cx, node) : cx.call('lastIndexArgument', aliasing.use(), container(cx, node.array));
    case 'conditional': return lowerConditional(cx, node, false, (branch) => singleSlot(cx, branch, aliasing, later));
    case 'assign': case 'compoundAssign': case 'step': case 'local': case 'stateInit': case 'attributed': return ownCell(cx, node) ?? scalar(cx, node);
    case 'builtin': return builtinSlot(cx, node, aliasing, later);
    default: return scalar(cx, node);
  }
}

function sliceSlots(cx: Lowering, node: SliceNode, aliasing: Aliasing, later: Later): JS {
  const use = elementUse(cx, node.container, aliasing, later);
  const helper = aliasing.manner === 'operand' || (node.withKeys && aliasing.manner === 'argument') ? 'sliceOperands' : 'sliceCells';
  return node.withKeys ? sliceWithKeys(cx, node, helper, use) : cx.call(helper, ...containerAndKeys(cx, node), use);
}

/** An item that may give any number of scalars: see `ListStyle.many`. */
export function manySlots(cx: Lowering, node: Expression, list: JS | undefined, aliasing: Aliasing, later: Later): JS | undefined {
  if (isFrameArguments(cx, node)) return appending(cx, FRAME, 'argumentSlots', list);
  if (isAggregate(node)) return appending(cx, container(cx, node, aliasing.manner !== 'operand'), 'arguments', list, elementUse(cx, node, aliasing, later));
  const use = (owner?: Expression): JS => (owner === undefined ? eitherUse(aliasing.use(), js.number(later.length > 0 ? READS_LATE : READS_AT_ONCE)) : elementUse(cx, owner, aliasing, later));
  const [inner, operands]: Aliasing[] = [{ manner: aliasing.manner, use }, { manner: 'operand', use }];
  switch (node.kind) {
    case 'slice': return sliceSlots(cx, node, aliasing, later);
    case 'local': return cx.call('localSlice', ...containerAndKeys(cx, node.target as SliceNode), js.boolean(aliasing.manner === 'assigned'));
    case 'listSlice': return lowerListSlice(cx, node, (_cx, nodes) => slotList(cx, nodes, operands));
    case 'conditional': return lowerConditional(cx, node, false, (branch) => slotList(cx, [branch], inner));
    case 'logical': return logicalSlot(cx, node, inner, [], 'list');
    case 'assign': return isListTarget(node.target) ? assignedCells(cx, node) : manyValues(cx, node, list);
    case 'binary': return createsElements(aliasing) ? cx.call('repeatList', ...cx.inOrder([() => slotList(cx, [node.left], inner), () => operand(cx, node.right)])) : manyValues(cx, node, list);
    case 'sort': return lowerSort(cx, node, operands);
    case 'iteration': return node.name === 'grep' ? lowerGrep(cx, node, inner) : manyValues(cx, node, list);
    case 'call': case 'method': {
      const result = createsElements(aliasing) ? lowerCallForCells(cx, node, 'list', false) : lowerCallForSlots(cx, node, 'list');
      return list === undefined ? cx.call('toList', result) : result;
    }
    case 'attributed':
      effect(cx, node.apply);
      return slotList(cx, [node.target], inner);
    case 'builtin':
      if (node.name === 'values') return cx.call('valueArguments', container(cx, node.args[0]), use(node.args[0]));
      return node.name === 'reverse' && node.args.length > 0 ? js.invoke(slotList(cx, node.args, operands), 'reverse') : manyValues(cx, node, list);
    default: return manyValues(cx, node, list);
  }
}

/** From this many on, literals are made read-only in one call. */
const MANY_LITERALS = 3;

export function slotStyle(cx: Lowering, aliasingOf: (item: Expression) => Aliasing): ListStyle {
  return {
    givesSlots: true,
    single: (node, later) => singleSlot(cx, node, aliasingOf(node), later),
    many: (node, list, later) => manySlots(cx, node, list, aliasingOf(node), later),
  };
}

/** A new `Slot[]`. */
export function slotList(cx: Lowering, nodes: Expression[], aliasing: Aliasing): JS {
  const table = (run: Expression[]): JS | undefined =>
    run.length >= MANY_LITERALS && run.every(isWrittenOut) ? cx.call('literals', js.array(run.map((node) => scalar(cx, node))), aliasing.use()) : undefined;
  return build(cx, nodes, { ...slotStyle(cx, () => aliasing), table });
}

/** A new `Slot[]`, with the cell of each item that has one. */
export function aliasList(cx: Lowering, nodes: Expression[], purpose: 'aliased' | 'assigned' = 'aliased'): JS {
  return slotList(cx, nodes, purpose === 'aliased' ? AS_CELLS : always('assigned', CHANGES));
}
