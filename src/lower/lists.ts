// Lists of values, of aliases and of arguments, and the operators that make or take them.
import { EFFECT } from '../analyze/facts';
import { isNumericType } from '../analyze/types';
import { isSingle } from '../analyze/usage';
import type { Expression, SliceNode } from '../parse/ast';
import { flatten, isAggregate, isListTarget, isLiteral, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { assignedCells } from './assignment';
import { lowerCall, lowerCallForCells, lowerMethodCall } from './calls';
import { effect, fromList, lower, nothingFor, operand, scalar } from './expressions';
import { lowerGrepAliases, lowerSort } from './iteration';
import * as js from './js';
import type { JS } from './js';
import { lowerConditional } from './logic';
import { FRAME, type Lowering, type Want } from './lowering';
import { cell, ownCell } from './places';
import { lowerTable, MAX_RECORD_KEYS } from './tables';
import { areRivals, withUndefinedItemNames } from './uninitialized';
import { constantKeyText, container, elementCall, frameArgumentIndex, isFrameArguments, lexical } from './variables';

/** How the items of a list are lowered: one that is a single scalar, and any other. */
interface ListStyle {
  single(node: Expression): JS;
  /** A run of such scalars as a new array, if there is a better way than one by one. */
  table?(run: Expression[]): JS | undefined;
  /** A call's `Result`, if the style takes that as it is. */
  call?(node: Expression): JS;
  /** Gives a new array; or with `list`, may instead add to that and give undefined. */
  many(node: Expression, list: JS | undefined): JS | undefined;
  /** Whether the list becomes the storage of an array or a record. */
  isStored?: boolean;
}

/** Above this many, items are added in batches, since a JavaScript call takes only so many arguments. */
const MAX_BATCH = 1000;
/** Converting a longer array of floats costs little beside making it. */
const MAX_UNTYPED = 32;

/** Perl puts a variable itself on the list, so a later item that changes it changes the list. Such a variable is read last. */
function lowerItems(cx: Lowering, items: Expression[], lowerItem: (node: Expression) => JS): JS[] {
  const lastChange = items.findLastIndex((node) => cx.facts.may(node, EFFECT.writes | EFFECT.calls));
  const isReadLast = items.map((written, index) => {
    const node = written.kind === 'builtin' && written.name === 'scalar' ? written.args[0] : written;
    if (index >= lastChange || sigilOf(node) !== '$') return false;
    if (node.kind !== 'lexical' || node.declares) return node.kind === 'global' && !cx.substitutes.has(node.name) && /::\w+$/.test(node.name) && !/::\d+$/.test(node.name);
    const mentions = (later: Expression): boolean => someNode(later, (each) => each.kind === 'lexical' && each.variable === node.variable);
    return node.variable.isCaptured || (cx.facts.variable(node.variable).isModified && items.slice(index + 1, lastChange + 1).some((later) => cx.facts.may(later, EFFECT.writes) && mentions(later)));
  });
  if (!isReadLast.includes(true)) return cx.inOrder(items.map((node) => () => lowerItem(node)));
  return items.map((node, index) => (isReadLast[index] ? undefined : cx.spill(lowerItem(node)))).map((value, index) => value ?? lowerItem(items[index]));
}

/** Whether a list of these could be one of floats. A string or a reference among them would rule that out. */
function mayBeFloats(cx: Lowering, items: Expression[]): boolean {
  const types = items.map((node) => (node.kind === 'interpolation' ? 'string' : cx.typeOf(node)));
  return types.every((type) => type === 'any' || isNumericType(type)) && types.some((type) => type !== 'integer');
}

/** A new array of `values`, which is to hold what `items` give. */
export function arrayFor(cx: Lowering, items: Expression[], values: JS[], isStored = false): JS {
  return values.length <= MAX_UNTYPED && mayBeFloats(cx, items) ? cx.call(isStored ? 'storedListOf' : 'listOf', ...values) : js.array(values);
}

function build(cx: Lowering, nodes: Expression[], style: ListStyle): JS {
  const items = flatten(nodes);
  const singles = (run: Expression[]): JS[] => lowerItems(cx, run, style.single);
  const firstMany = items.findIndex((node) => !isSingle(node));
  const arrayOf = (run: Expression[]): JS => style.table?.(run) ?? arrayFor(cx, run, singles(run), style.isStored);
  if (firstMany < 0) return arrayOf(items);
  const isCall = (node: Expression): boolean => node.kind === 'call' || node.kind === 'method';
  if (style.call !== undefined && items.length > 1 && items.length < MAX_BATCH && items.every((node) => isCall(node) || isSingle(node))) {
    return cx.call('flatList', arrayFor(cx, items, lowerItems(cx, items, (node) => (isCall(node) ? style.call?.(node) : style.single(node)) as JS), style.isStored));
  }
  const start = firstMany === 0 ? (style.many(items[0], undefined) as JS) : arrayOf(items.slice(0, firstMany));
  if (items.length === 1) return start;
  const list = cx.spill(start);
  for (let index = firstMany || 1; index < items.length; ) {
    let end = index;
    while (end < items.length && end - index < MAX_BATCH && isSingle(items[end])) end++;
    const table = style.table?.(items.slice(index, end));
    if (table !== undefined) cx.run(cx.call('appendResult', list, table));
    else if (end === index + 1) cx.run(js.append(list, singles([items[index]])[0]));
    else if (end > index) cx.run(js.invoke(list, 'push', ...singles(items.slice(index, end))));
    else {
      const more = style.many(items[end++], list);
      if (more !== undefined) cx.run(cx.call('appendResult', list, more));
    }
    index = end;
  }
  return list;
}

/** Calls a method that adds to the list it is given, or to a new one. */
function appending(cx: Lowering, owner: JS, method: string, list: JS | undefined, ...rest: JS[]): JS | undefined {
  if (list === undefined) return js.invoke(owner, method, ...(rest.length > 0 ? [js.UNDEFINED, ...rest] : []));
  cx.run(js.invoke(owner, method, list, ...rest));
  return undefined;
}

function manyValues(cx: Lowering, node: Expression, list: JS | undefined): JS | undefined {
  if (list !== undefined && isVariable(node) && !isFrameArguments(cx, node)) return appending(cx, container(cx, node, false), sigilOf(node) === '@' ? 'values' : 'pairs', list);
  return list === undefined ? lower(cx, node, 'list') : resultInList(cx, node);
}

/** A `Result`, which spares a call that gives one value the making of an array. */
export function resultInList(cx: Lowering, node: Expression): JS {
  return node.kind === 'call' ? lowerCall(cx, node, 'list') : node.kind === 'method' ? lowerMethodCall(cx, node, 'list') : lower(cx, node, 'list');
}

/**
 * A new `Value[]`. If it is `named`, an undefined item leaves its name for the operator's warning. If it is `vivified`,
 * `@$undefined` creates an array and an element or slice comes to exist, as they do in a list that could be modified.
 * If it is `stored`, an array or a record takes it over.
 */
export function valueList(cx: Lowering, nodes: Expression[], manner?: 'named' | 'vivified' | 'stored'): JS {
  const many = (node: Expression, list: JS | undefined): JS | undefined => {
    if (manner === 'vivified' && node.kind === 'deref') return appending(cx, container(cx, node), node.sigil === '@' ? 'values' : 'pairs', list);
    if (manner === 'vivified' && node.kind === 'slice' && !node.withKeys) return cx.call('readAll', aliasList(cx, [node]));
    return (manner === 'named' ? withUndefinedItemNames(cx, node, () => lower(cx, node, 'list')) : undefined) ?? manyValues(cx, node, list);
  };
  const hasRivals = manner === 'named' && areRivals(flatten(nodes));
  const single = (node: Expression): JS => {
    if (manner === 'vivified' && node.kind === 'element') return cx.call('read', js.index(aliasList(cx, [node]), js.number(0)));
    return manner === 'named' ? operand(cx, node, hasRivals) : scalar(cx, node);
  };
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

const sliceOperands = (cx: Lowering, node: SliceNode): JS[] => cx.inOrder([() => container(cx, node.container), () => valueList(cx, [node.keys], 'named')]);

function manyAliases(cx: Lowering, node: Expression, list: JS | undefined, purpose: 'aliased' | 'assigned'): JS | undefined {
  if (isAggregate(node)) return appending(cx, container(cx, node), 'arguments', list, js.boolean(true));
  switch (node.kind) {
    case 'slice': return node.withKeys ? sliceWithKeys(cx, node, 'sliceCells') : cx.call('sliceCells', ...sliceOperands(cx, node));
    case 'local': return cx.call('localSlice', ...sliceOperands(cx, node.target as SliceNode), js.boolean(purpose === 'assigned'));
    case 'listSlice': return lowerListSlice(cx, node, true);
    case 'conditional': return lowerConditional(cx, node, false, (branch) => aliasList(cx, [branch], purpose));
    case 'assign': return assignedCells(cx, node);
    case 'binary': return cx.call('repeatList', ...cx.inOrder([() => aliasList(cx, [node.left], purpose), () => operand(cx, node.right)]));
    case 'sort': return lowerSort(cx, node, true);
    case 'iteration': return node.name === 'grep' ? lowerGrepAliases(cx, node) : lower(cx, node, 'list');
    case 'call': case 'method': return cx.call('toList', lowerCallForCells(cx, node, 'list', false));
    case 'attributed':
      effect(cx, node.apply);
      return aliasList(cx, [node.target], purpose);
    case 'builtin':
      if (node.name === 'values') return cx.call('valueArguments', container(cx, node.args[0]), js.boolean(true));
      return node.name === 'reverse' ? js.invoke(aliasList(cx, node.args), 'reverse') : lower(cx, node, 'list');
    default: return lower(cx, node, 'list');
  }
}

/** A new `Slot[]`, with the cell of each item that has one. */
export function aliasList(cx: Lowering, nodes: Expression[], purpose: 'aliased' | 'assigned' = 'aliased'): JS {
  const isUndef = (node: Expression): boolean => purpose === 'aliased' && node.kind === 'builtin' && node.name === 'undef' && node.args.length === 0;
  return build(cx, nodes, { single: (node) => (isUndef(node) ? cx.helper('UNDEF') : (ownCell(cx, node) ?? scalar(cx, node))), many: (node, list) => manyAliases(cx, node, list, purpose) });
}

/** One argument. `aliased` says at run time whether the callee needs cells. */
export function argument(cx: Lowering, written: Expression, aliased: () => JS): JS {
  const node = unwrap(written);
  const argumentIndex = frameArgumentIndex(cx, node);
  if (argumentIndex !== undefined) return js.invoke(FRAME, 'argumentSlot', argumentIndex);
  switch (node.kind) {
    case 'lexical': {
      const id = lexical(cx, node);
      return cx.facts.storage(node.variable) === 'cell' ? id : js.assign(id, cx.call('pass', id, aliased()));
    }
    case 'global': case 'deref':
      if (node.kind === 'global' && /^main::[1-9]\d*$/.test(node.name)) return js.conditional(aliased(), cell(cx, node), scalar(cx, node));
      return node.sigil === '*' ? js.conditional(aliased(), ...globForms(cx, node)) : container(cx, node, node.kind === 'deref');
    case 'element': return elementCall(cx, node, 'argument', aliased());
    case 'conditional': return lowerConditional(cx, node, false, (branch) => argument(cx, branch, aliased));
    case 'assign': case 'local': case 'stateInit': case 'attributed': return ownCell(cx, node) ?? scalar(cx, node);
    case 'builtin':
      if (node.name === 'scalar' && node.args[0].kind === 'call' && node.args[0].isLvalue) return cell(cx, node.args[0]);
      return node.name === 'scalar' && isSingle(node.args[0]) ? argument(cx, node.args[0], aliased) : scalar(cx, node);
    default: return scalar(cx, node);
  }
}

function globForms(cx: Lowering, node: Expression): [cell: JS, value: JS] {
  const glob = cx.spill(container(cx, node));
  return [cx.call('globCell', glob), cx.call('globValue', glob)];
}

function manyArguments(cx: Lowering, node: Expression, list: JS | undefined, aliased: () => JS): JS | undefined {
  if (isFrameArguments(cx, node)) return appending(cx, FRAME, 'argumentSlots', list);
  if (isAggregate(node)) return appending(cx, container(cx, node), 'arguments', list, aliased());
  if (node.kind === 'slice' && !node.withKeys) return cx.call('sliceArguments', ...sliceOperands(cx, node), aliased());
  if (node.kind === 'conditional') return lowerConditional(cx, node, false, (branch) => argumentList(cx, [branch], aliased));
  if (node.kind === 'assign' && isListTarget(node.target)) return assignedCells(cx, node);
  if (node.kind === 'call' && node.isLvalue) return aliasList(cx, [node]);
  return node.kind === 'builtin' && node.name === 'values' ? cx.call('valueArguments', container(cx, node.args[0]), aliased()) : manyValues(cx, node, list);
}

/** The arguments of a call. `first` is an invocant that has been lowered already. */
export function argumentList(cx: Lowering, nodes: Expression[], aliased: () => JS, first?: JS): JS {
  const placeholder: Expression = { kind: 'string', at: 0, value: '' };
  return build(cx, first === undefined ? nodes : [placeholder, ...nodes], {
    single: (node) => (node === placeholder ? (first as JS) : argument(cx, node, aliased)),
    call: (node) => (node.kind === 'call' && node.isLvalue ? lowerCallForCells(cx, node, 'list', false) : resultInList(cx, node)),
    many: (node, list) => manyArguments(cx, node, list, aliased),
  });
}

export function lowerCommaList(cx: Lowering, items: Expression[], want: Want): JS {
  if (items.length <= 1) return items.length === 0 ? nothingFor(cx, want) : lower(cx, items[0], want);
  if (want === 'list') return valueList(cx, items);
  if (want === 'dynamic') {
    if (items.every(isSingle)) return fromList(cx, valueList(cx, items), want, 'last');
    return cx.call('commaResult', js.array(cx.inOrder(items.map((item) => () => lower(cx, item, want)))), cx.context(want));
  }
  for (const item of items.slice(0, -1)) effect(cx, item);
  return lower(cx, items[items.length - 1], want);
}

export function sliceWithKeys(cx: Lowering, node: SliceNode, helper: string): JS {
  const [owner, keys] = sliceOperands(cx, node).map((value) => cx.spill(value));
  return cx.call('withKeys', keys, cx.call(helper, owner, keys));
}

/** Applies a helper that takes a container and keys. */
export function applyToSlice(cx: Lowering, node: SliceNode, helper: string, want: Want): JS {
  return fromList(cx, node.withKeys ? sliceWithKeys(cx, node, helper) : cx.call(helper, ...sliceOperands(cx, node)), want, 'last');
}

export const lowerSlice = (cx: Lowering, node: SliceNode, want: Want): JS => applyToSlice(cx, node, 'sliceValues', want);

export function lowerListSlice(cx: Lowering, { list, indices }: Expression & { kind: 'listSlice' }, aliased: boolean): JS {
  return cx.call('listSlice', ...cx.inOrder([() => valueList(cx, [indices], 'named'), () => (aliased ? aliasList : valueList)(cx, [list])]));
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
