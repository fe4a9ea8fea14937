// Lists of values, and the operators that make or take them.
import { isNumericType } from '../analyze/types';
import { isSingle } from '../analyze/shapes';
import type { Expression, SliceNode } from '../parse/ast';
import { flatten, isAggregate, isLiteral, isVariable, sigilOf } from '../parse/nodes';
import { aliasList, AS_OPERANDS, manySlots } from './alias-lists';
import { lowerCall } from './calls';
import { effect, fromList, lower, nothingFor, operand, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { hold, inOperandOrder, isLate, type Later, laterOperands } from './late-operands';
import type { Lowering, Want } from './lowering';
import { cell, ownCell } from './places';
import { lowerTable, MAX_RECORD_KEYS } from './tables';
import { areRivals, withUndefinedItemNames } from './uninitialized';
import { constantKeyText, container, isFrameArguments } from './variables';

/** How the items of a list are lowered: one that is a single scalar, and any other. */
export interface ListStyle {
  single(node: Expression, later: Later): JS;
  /** A run of such scalars as a new array, if there is a better way than one by one. */
  table?(run: Expression[]): JS | undefined;
  /** A call's `Result`, if the style takes that as it is. */
  call?(node: Expression): JS;
  /** Gives a new array; or with `list`, may instead add to that and give undefined. */
  many(node: Expression, list: JS | undefined, later: Later): JS | undefined;
  /** Whether its items are slots. A cell is read when it is used, so only a variable that may have none must wait. */
  givesSlots?: boolean;
  /** Whether the list becomes the storage of an array or a record. */
  isStored?: boolean;
}

/** Above this many, items are added in batches, since a JavaScript call takes only so many arguments. */
const MAX_BATCH = 1000;
/** Converting a longer array of floats costs little beside making it. */
const MAX_UNTYPED = 32;

/** Whether a list of these could be one of floats. A string or a reference among them would rule that out. */
function mayBeFloats(cx: Lowering, items: Expression[]): boolean {
  const types = items.map((node) => (node.kind === 'interpolation' ? 'string' : cx.typeOf(node)));
  return types.every((type) => type === 'any' || isNumericType(type)) && types.some((type) => type !== 'integer');
}

/** A new array of `values`, which is to hold what `items` give. */
export function arrayFor(cx: Lowering, items: Expression[], values: JS[], isStored = false): JS {
  return values.length <= MAX_UNTYPED && mayBeFloats(cx, items) ? cx.call(isStored ? 'storedListOf' : 'listOf', ...values) : js.array(values);
}

/** Whether a list of values must hold on to the elements that an item gives, since later items may change them. */
function hasLateElements(cx: Lowering, node: Expression, later: Later): boolean {
  if (later.length === 0) return false;
  if (node.kind === 'conditional') return [node.consequent, node.alternate].some((branch) => flatten([branch]).some((item) => hasLateElements(cx, item, later)));
  return node.kind === 'slice' || (node.kind === 'builtin' && node.name === 'values') || (isVariable(node) && isAggregate(node));
}

/** A list in which some items are read only after the rest have been evaluated: see late-operands.ts. */
function buildLate(cx: Lowering, items: Expression[], style: ListStyle, waits: boolean[]): JS {
  const laterThan = laterOperands(cx, items);
  const list = cx.spill(js.array([]));
  const places = new Map<Expression, JS>();
  for (const [index, node] of items.entries()) {
    const later = laterThan(index);
    if (isSingle(node) && waits[index]) {
      hold(cx, node, later);
      places.set(node, cx.spill(js.member(list, 'length')));
      cx.run(js.append(list, js.UNDEFINED));
    } else if (isSingle(node)) cx.run(js.append(list, cx.spill(style.single(node, later))));
    else {
      const more = waits[index] ? manySlots(cx, node, list, AS_OPERANDS, later) : style.many(node, list, later);
      if (more !== undefined) cx.run(cx.call('appendResult', list, more));
    }
  }
  for (const [node, place] of places) cx.run(js.assign(js.index(list, place), style.single(node, [])));
  return items.some((node, index) => waits[index] && !isSingle(node)) ? cx.call('readCopy', list) : list;
}

export function build(cx: Lowering, nodes: Expression[], style: ListStyle): JS {
  const items = flatten(nodes);
  const mayHold = (node: Expression): boolean => !style.givesSlots || (node.kind === 'lexical' && cx.facts.storage(node.variable) !== 'cell');
  const isCall = (node: Expression): boolean => node.kind === 'call' || node.kind === 'method';
  const lowerAll = (): JS[] => inOperandOrder(cx, items, (index, later) => (isCall(items[index]) ? (style.call?.(items[index]) as JS) : style.single(items[index], later)), (index) => mayHold(items[index]));
  const firstMany = items.findIndex((node) => !isSingle(node));
  if (firstMany < 0) return style.table?.(items) ?? arrayFor(cx, items, lowerAll(), style.isStored);
  if (style.call !== undefined && items.length > 1 && items.length < MAX_BATCH && items.every((node) => isCall(node) || isSingle(node))) {
    return cx.call('flatList', arrayFor(cx, items, lowerAll(), style.isStored));
  }
  const laterThan = laterOperands(cx, items);
  const waits = items.map((node, index) => mayHold(node) && (isSingle(node) ? isLate(cx, node, laterThan(index)) : !style.givesSlots && hasLateElements(cx, node, laterThan(index))));
  if (waits.includes(true)) return buildLate(cx, items, style, waits);
  const singles = (from: number, to: number): JS[] => cx.inOrder(items.slice(from, to).map((node, offset) => () => style.single(node, laterThan(from + offset))));
  const head = items.slice(0, firstMany);
  const start = firstMany === 0 ? (style.many(items[0], undefined, laterThan(0)) as JS) : (style.table?.(head) ?? arrayFor(cx, head, singles(0, firstMany), style.isStored));
  if (items.length === 1) return start;
  const list = cx.spill(start);
  for (let index = firstMany || 1; index < items.length; ) {
    let end = index;
    while (end < items.length && end - index < MAX_BATCH && isSingle(items[end])) end++;
    const table = end > index ? style.table?.(items.slice(index, end)) : undefined;
    if (table !== undefined) cx.run(cx.call('appendResult', list, table));
    else if (end === index + 1) cx.run(js.append(list, singles(index, end)[0]));
    else if (end > index) cx.run(js.invoke(list, 'push', ...singles(index, end)));
    else {
      const more = style.many(items[end++], list, laterThan(index));
      if (more !== undefined) cx.run(cx.call('appendResult', list, more));
    }
    index = end;
  }
  return list;
}

/** Calls a method that adds to the list it is given, or to a new one. */
export function appending(cx: Lowering, owner: JS, method: string, list: JS | undefined, ...rest: JS[]): JS | undefined {
  if (list === undefined) return js.invoke(owner, method, ...(rest.length > 0 ? [js.UNDEFINED, ...rest] : []));
  cx.run(js.invoke(owner, method, list, ...rest));
  return undefined;
}

export function manyValues(cx: Lowering, node: Expression, list: JS | undefined): JS | undefined {
  if (list !== undefined && isVariable(node) && !isFrameArguments(cx, node)) return appending(cx, container(cx, node, false), sigilOf(node) === '@' ? 'values' : 'pairs', list);
  return list === undefined ? lower(cx, node, 'list') : resultInList(cx, node);
}

/** A `Result`, which spares a call that gives one value the making of an array. */
export function resultInList(cx: Lowering, node: Expression): JS {
  return node.kind === 'call' || node.kind === 'method' ? lowerCall(cx, node, 'list') : lower(cx, node, 'list');
}

/**
 * A new `Value[]`. If it is `named`, an undefined item leaves its name for the operator's warning. If it is `stored`, an
 * array or a record takes it over.
 */
export function valueList(cx: Lowering, nodes: Expression[], manner?: 'named' | 'stored'): JS {
  const many = (node: Expression, list: JS | undefined): JS | undefined =>
    (manner === 'named' ? withUndefinedItemNames(cx, node, () => lower(cx, node, 'list')) : undefined) ?? manyValues(cx, node, list);
  const hasRivals = manner === 'named' && areRivals(flatten(nodes));
  const single = (node: Expression): JS => (manner === 'named' ? operand(cx, node, hasRivals) : scalar(cx, node));
  const isStored = manner === 'stored';
  return build(cx, nodes, { single, table: manner === undefined || isStored ? (run) => lowerTable(cx, run, false) : undefined, call: (node) => resultInList(cx, node), many, isStored });
}

/** The items to fill a hash with. If it has a table, the list is for `assignTable`. */
export function pairList(cx: Lowering, nodes: Expression[]): { list: JS; hasTable: boolean } {
  let hasTable = false;
  const table = (run: Expression[]): JS | undefined => {
    const items = lowerTable(cx, run, true);
    hasTable ||= items !== undefined;
    return items;
  };
  const list = build(cx, nodes, { single: (node) => scalar(cx, node), table, call: (node) => resultInList(cx, node), many: (node, list) => manyValues(cx, node, list) });
  return { list, hasTable };
}

export const containerAndKeys = (cx: Lowering, node: SliceNode): JS[] => cx.inOrder([() => container(cx, node.container), () => valueList(cx, [node.keys], 'named')]);

export function lowerCommaList(cx: Lowering, items: Expression[], want: Want): JS {
  if (items.length <= 1) return items.length === 0 ? nothingFor(cx, want) : lower(cx, items[0], want);
  if (want === 'list') return valueList(cx, items);
  if (want === 'dynamic') {
    if (items.every(isSingle)) return fromList(cx, valueList(cx, items), want, 'last');
    return cx.call('commaResult', js.array(inOperandOrder(cx, items, (index) => lower(cx, items[index], want))), cx.context(want));
  }
  for (const item of items.slice(0, -1)) effect(cx, item);
  return lower(cx, items[items.length - 1], want);
}

export function sliceWithKeys(cx: Lowering, node: SliceNode, helper: string, ...rest: JS[]): JS {
  const [owner, keys] = containerAndKeys(cx, node).map((value) => cx.spill(value));
  return cx.call('withKeys', keys, cx.call(helper, owner, keys, ...rest));
}

/** Applies a helper that takes a container and keys. */
export function applyToSlice(cx: Lowering, node: SliceNode, helper: string, want: Want): JS {
  return fromList(cx, node.withKeys ? sliceWithKeys(cx, node, helper) : cx.call(helper, ...containerAndKeys(cx, node)), want, 'last');
}

export const lowerSlice = (cx: Lowering, node: SliceNode, want: Want): JS => applyToSlice(cx, node, 'sliceValues', want);

export function lowerListSlice(cx: Lowering, { list, indices }: Expression & { kind: 'listSlice' }, lowerList: (cx: Lowering, nodes: Expression[]) => JS): JS {
  return cx.call('listSlice', ...cx.inOrder([() => valueList(cx, [indices], 'named'), () => lowerList(cx, [list])]));
}

export function lowerAnonymousArray(cx: Lowering, items: Expression[]): JS {
  return cx.call('newArrayRef', ...(items.length === 0 ? [] : [valueList(cx, items, 'stored')]));
}

export function lowerAnonymousHash(cx: Lowering, written: Expression[]): JS {
  const items = flatten(written);
  if (items.length === 0) return cx.call('newHashRef');
  const keys = items.filter((_item, index) => index % 2 === 0).map(constantKeyText);
  const isRecord = items.length % 2 === 0 && keys.length <= MAX_RECORD_KEYS && items.every(isSingle) && !keys.includes(undefined) && new Set(keys).size === keys.length;
  if (!isRecord) return cx.call('newHashRef', valueList(cx, items));
  const shape = cx.constant('shape', JSON.stringify(keys), () => cx.call('recordShape', js.data(keys)));
  return cx.call('newRecordRef', shape, valueList(cx, items.filter((_item, index) => index % 2 === 1), 'stored'));
}

function referenceToOne(cx: Lowering, node: Expression): JS | undefined {
  const sigil = sigilOf(node);
  if (node.kind === 'call' && node.args === undefined) return referenceToOne(cx, node.callee);
  if (sigil === '&' && node.kind !== 'lexical') return node.kind === 'global' ? cx.call('declaredCode', cx.glob(node)) : cx.call('derefCodeOrName', scalar(cx, (node as Expression & { kind: 'deref' }).operand));
  // A variable that is itself the reference must outlive its block until the statement ends.
  if (sigil !== undefined && sigil !== '$') return node.kind === 'global' ? container(cx, node) : cx.call('keep', container(cx, node));
  if (isLiteral(node) || (node.kind === 'builtin' && node.name === 'undef' && node.args.length === 0)) {
    return cx.call('referTo', isLiteral(node) ? cell(cx, node) : cx.helper('UNDEF'));
  }
  return isSingle(node) && node.kind !== 'list' ? cx.call('referTo', ownCell(cx, node) ?? scalar(cx, node)) : undefined;
}

/** `\(@array)` refers to each element, but `\(@array, ...)` to the array. */
function referenceToMany(cx: Lowering, node: Expression): JS {
  if (node.kind !== 'list' || (node.items.length === 1 && isAggregate(node.items[0]))) return cx.call('referToEach', aliasList(cx, [node]));
  const parts = cx.inOrder(node.items.map((item) => () => referenceToOne(cx, item) ?? referenceToMany(cx, item)));
  return cx.call('flatList', js.array(parts));
}

export function lowerReference(cx: Lowering, node: Expression, want: Want): JS {
  const one = referenceToOne(cx, node);
  if (one !== undefined) return want === 'list' ? js.array([one]) : one;
  const references = fromList(cx, referenceToMany(cx, node), want, 'last');
  return want === 'scalar' ? js.logical(references, '??', cx.call('referTo', cx.helper('UNDEF'))) : references;
}
