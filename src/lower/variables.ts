// Reading variables and elements, and finding their containers and cells.
import { textOf } from '../../runtime/values/wide-string';
import { EFFECT } from '../analyze/facts';
import { isArgumentShift, isFixedIndex, isVivifiable } from '../analyze/shapes';
import type { ElementNode, Expression, LexicalNode, LexicalVariable, Sigil, VariableNode } from '../parse/ast';
import { isSpecial, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { aliasList } from './alias-lists';
import { lowerCallForSlots } from './calls';
import { byContext, fromList, operand, scalar } from './expressions';
import * as js from './js';
import { arraySize, cellValue, currentSlot, inlineArrayIn, inlineElement, inlineField, inlineIndex, inlineSlot, inlineStore, slotValue } from './inline-elements';
import type { JS, Name } from './js';
import { FRAME, type Lowering, UNIT, type Want } from './lowering';
import { cell } from './places';
import { wideValue } from './wide-arithmetic';

/** A new instance of a variable, or its first one if compile-time code has seen that. */
export function newInstance(cx: Lowering, variable: LexicalVariable): JS {
  if (variable.staticIndex !== undefined) return js.invoke(UNIT, 'claim', js.number(variable.staticIndex), js.string(variable.name));
  if (variable.sigil === '&') return cx.call('newContainer', js.string(variable.name));
  if (variable.sigil !== '$') return js.construct(cx.helper(variable.sigil === '@' ? 'PerlArray' : 'PerlHash'));
  return cx.facts.storage(variable) === 'cell' ? js.construct(cx.helper('Scalar')) : js.UNDEFINED;
}

/** The JavaScript variable. A `my` that runs again without its block being entered again first makes a new instance. */
export function lexical(cx: Lowering, { variable, declares }: LexicalNode): Name {
  const id = cx.variable(variable);
  if (declares && !variable.isState && !cx.fresh.has(variable) && !cx.hoisted.has(variable)) {
    cx.fresh.add(variable);
    const holder = cx.holder(variable);
    cx.run(cx.call('release', holder));
    if (holder !== id) cx.run(js.assign(holder, js.UNDEFINED));
    cx.run(js.assign(id, newInstance(cx, variable)));
  }
  return id;
}

/** Whether a node is the `@_` of a sub that reads its arguments from the frame. */
export function isFrameArguments(cx: Lowering, node: Expression): boolean {
  return isSpecial(node, '@', '_') && !cx.facts.sub(cx.fn.sub).hasArgumentArray;
}

/** The index, if a node is `$_[N]` in such a sub. */
export function frameArgumentIndex(cx: Lowering, node: Expression): JS | undefined {
  return node.kind === 'element' && isFrameArguments(cx, node.container) && isFixedIndex(node.key) ? js.number(node.key.value) : undefined;
}

const DEREFERENCES = { $: 'derefScalar', '@': 'derefArray', '%': 'derefHash', '&': 'derefCode', '*': 'derefGlob' };
const CREATORS: Partial<Record<Sigil, string>> = { $: 'emptyScalarRef', '@': 'emptyArray', '%': 'emptyHash' };
const VIVIFIERS: Partial<Record<Sigil, string>> = { $: 'scalarIn', '@': 'arrayIn', '%': 'hashIn' };

/** A variable or element that is about to be dereferenced, and so becomes a reference if it is undefined: that reference, or a cell. */
function vivified(cx: Lowering, sigil: Sigil, node: Expression): JS {
  const create = (): JS => cx.helper(CREATORS[sigil] ?? '');
  const argumentIndex = frameArgumentIndex(cx, node);
  if (argumentIndex !== undefined) return js.invoke(FRAME, 'argumentSlot', argumentIndex);
  if (node.kind === 'element') return throughReference(cx, node, 'vivify', create()) ?? elementCall(cx, node, 'vivify', create());
  if (node.kind === 'lexical') {
    const id = lexical(cx, node);
    if (cx.views.has(node.variable)) return currentSlot(cx, node.variable);
    return cx.facts.storage(node.variable) === 'cell' ? id : js.assign(id, js.call(create()), '??=');
  }
  return (node.kind === 'global' ? cx.substitutes.get(node.name) : undefined) ?? cell(cx, node);
}

/** `$reference->[...]` or `$reference->{...}` in one call, which counts where V8 has not optimized the code. */
function throughReference(cx: Lowering, { container: whole, key }: ElementNode, action: 'get' | 'vivify', ...args: JS[]): JS | undefined {
  const reference = whole.kind === 'deref' ? unwrap(whole.operand) : undefined;
  if (whole.kind !== 'deref' || reference === undefined || !isVivifiable(reference) || (cx.isTight && whole.sigil === '@')) return undefined;
  // The helper follows the reference last, so the key must not change it.
  if (cx.facts.may(key, EFFECT.calls) || (cx.facts.may(key, EFFECT.writes) && !isArgumentShift(unwrap(key)))) return undefined;
  const text = whole.sigil === '%' ? constantKeyText(key) : undefined;
  const operands = cx.inOrder([() => vivified(cx, whole.sigil, reference), () => (text === undefined ? operand(cx, key) : constantKey(cx, text))]);
  const helper = action + (whole.sigil === '@' ? 'Element' : text === undefined ? 'Entry' : 'Field');
  const isShared = reference.kind === 'global' || (reference.kind === 'lexical' && cx.facts.storage(reference.variable) === 'cell');
  if (!cx.isTight || text === undefined || isShared) return cx.call(helper, ...operands, ...args);
  return inlineField(cx, operands[0], operands[1], action === 'vivify', (held) => cx.call(helper, held, operands[1], ...args));
}

/** The Scalar, array, hash, sub or glob that a variable is. A lexical scalar has none here: see `cell`. */
export function container(cx: Lowering, node: Expression, vivify = true): JS {
  if (node.kind === 'lexical') return cx.views.has(node.variable) ? currentSlot(cx, node.variable) : lexical(cx, node);
  if (node.kind === 'global') {
    const glob = cx.glob(node);
    if (node.sigil === '&') return cx.call('callee', glob);
    return node.sigil === '*' ? glob : js.member(glob, { $: 'scalar', '@': 'array', '%': 'hash' }[node.sigil]);
  }
  if (node.kind === 'deref') {
    const reference = unwrap(node.operand);
    if (cx.isTight && vivify && node.sigil === '@' && isVivifiable(reference) && (reference.kind === 'lexical' || reference.kind === 'element')) {
      return inlineArrayIn(cx, vivified(cx, '@', reference), reference.kind === 'lexical' && cx.facts.storage(reference.variable) === 'cell');
    }
    // Whether a sub is an lvalue sub, whose result is vivified, may not be known until it is called.
    const isCall = reference.kind === 'call' || reference.kind === 'method';
    if (vivify && node.sigil in CREATORS && isCall) return cx.call(DEREFERENCES[node.sigil], lowerCallForSlots(cx, reference, 'scalar'));
    return vivify && node.sigil in CREATORS && isVivifiable(reference) ? cx.call(VIVIFIERS[node.sigil] ?? '', vivified(cx, node.sigil, reference)) : cx.call(DEREFERENCES[node.sigil], operand(cx, reference));
  }
  if (node.kind === 'local') return localized(cx, node.target, false);
  if (node.kind === 'stateInit' || node.kind === 'attributed') {
    cx.run(scalar(cx, node));
    return container(cx, node.kind === 'stateInit' ? node.variable : node.target);
  }
  return cx.call('die', js.string('Not an ARRAY or HASH'));
}

export function plainValue(cx: Lowering, variable: LexicalVariable): JS {
  const id = cx.variable(variable);
  return cx.facts.variable(variable).isWide ? wideValue(cx, id) : id;
}

function readScalar(cx: Lowering, node: VariableNode): JS {
  if (node.kind === 'lexical') {
    const id = lexical(cx, node);
    const storage = cx.facts.storage(node.variable);
    return storage === 'plain' ? plainValue(cx, node.variable) : storage === 'slot' ? slotValue(cx, node.variable) : cellValue(cx, id);
  }
  if (node.kind === 'global') {
    const substitute = cx.substitutes.get(node.name);
    if (substitute !== undefined) return inlineSlot(cx, substitute);
    if (/^main::[1-9]\d*$/.test(node.name)) return cx.call('capture', js.number(Number(node.name.slice(6))));
  }
  return js.invoke(container(cx, node, false), 'get');
}

/** A scalar's cell if it has one at hand, and otherwise its value. With `isUnread`, even `$1` gives its cell. */
export function slot(cx: Lowering, written: Expression, isUnread = false): JS {
  const node = unwrap(written);
  if (cx.held.has(node)) return scalar(cx, node);
  if (node.kind === 'element') return frameArgumentIndex(cx, node) === undefined ? elementCall(cx, node, 'peek') : js.invoke(FRAME, 'argumentSlot', scalar(cx, node.key));
  if (!isVariable(node) || sigilOf(node) !== '$' || (node.kind === 'global' && !isUnread && /::\d+$/.test(node.name))) return scalar(cx, node);
  if (node.kind === 'global') return cx.substitutes.get(node.name) ?? container(cx, node);
  return node.kind === 'lexical' && cx.facts.variable(node.variable).isWide ? scalar(cx, node) : container(cx, node, false);
}

export function lowerVariable(cx: Lowering, node: VariableNode, want: Want): JS {
  const sigil = sigilOf(node);
  if (want === 'void' && node.kind !== 'deref') return node.kind === 'lexical' ? lexical(cx, node) : js.UNDEFINED;
  if (sigil === '$') return readScalar(cx, node);
  if (sigil === '*') return cx.call('globValue', container(cx, node));
  if (isFrameArguments(cx, node)) return byContext(cx, want, () => js.invoke(FRAME, 'argumentValues', js.number(0)), () => js.invoke(FRAME, 'argumentCount'));
  const found = container(cx, node, false);
  return readAggregate(cx, want === 'dynamic' ? cx.spill(found) : found, sigil === '@', want);
}

export function readAggregate(cx: Lowering, aggregate: JS, isArray: boolean, want: Want): JS {
  if (want === 'void') return aggregate;
  return byContext(cx, want, () => js.invoke(aggregate, isArray ? 'values' : 'pairs'), () => (isArray ? arraySize(cx, aggregate) : js.invoke(aggregate, 'scalar')));
}

/** An element whose container and key have been lowered. */
export interface ElementAccess {
  readonly owner: JS;
  readonly key: JS;
  readonly isArray: boolean;
  /** The `Key` object, if the key is a constant. */
  readonly field: (() => JS) | undefined;
}

const FIELD_METHODS: Record<string, string> = { get: 'field', set: 'setField', has: 'hasField', update: 'updateField', vivify: 'vivifyField', argument: 'argumentField', operand: 'operandField' };

export function constantKeyText(key: Expression): string | undefined {
  return key.kind === 'string' && typeof key.value === 'string' ? textOf(key.value) : undefined;
}

export function constantKey(cx: Lowering, text: string): JS {
  return cx.constant(`key$${text}`, text, () => cx.call('constantKey', js.string(text)));
}

const asIndex = (cx: Lowering, key: JS): JS => (cx.isTight ? inlineIndex(cx, key) : cx.call('toIndex', key));

export function elementAccess(cx: Lowering, node: ElementNode): ElementAccess {
  const isArray = sigilOf(node.container) === '@';
  const lowerKey = (): JS => (isArray && cx.typeOf(node.key) !== 'integer' ? asIndex(cx, operand(cx, node.key)) : operand(cx, node.key));
  const [owner, key] = cx.inOrder([() => container(cx, node.container), lowerKey]);
  const text = isArray ? undefined : constantKeyText(node.key);
  return { owner, key, isArray, field: text === undefined ? undefined : () => constantKey(cx, text) };
}

export function accessCall(cx: Lowering, { owner, key, isArray, field }: ElementAccess, method: string, ...args: JS[]): JS {
  if (cx.isTight && (isArray ? key.type !== 'UnaryExpression' : field !== undefined)) {
    const mayBeNumber = method === 'set' && (!js.isLiteral(args[0]) || args[0].type === 'NumericLiteral');
    if (mayBeNumber) return inlineStore(cx, owner, field?.() ?? key, args[0], !isArray);
    if (method === 'get' && field !== undefined) return inlineField(cx, owner, field(), false, (hash) => js.invoke(hash, 'field', field()));
    if (isArray && (method === 'get' || method === 'vivify')) return inlineElement(cx, owner, key, (array, index) => js.invoke(array, method, index, ...args));
  }
  return field !== undefined && method in FIELD_METHODS ? js.invoke(owner, FIELD_METHODS[method], field(), ...args) : js.invoke(owner, method, key, ...args);
}

export function elementCall(cx: Lowering, node: ElementNode, method: string, ...args: JS[]): JS {
  return accessCall(cx, elementAccess(cx, node), method, ...args);
}

export function lowerElement(cx: Lowering, node: ElementNode): JS {
  const argumentIndex = frameArgumentIndex(cx, node);
  return argumentIndex === undefined ? (throughReference(cx, node, 'get') ?? elementCall(cx, node, 'get')) : js.invoke(FRAME, 'argument', argumentIndex);
}

export function lowerLastIndex(cx: Lowering, array: VariableNode): JS {
  return js.binary(isFrameArguments(cx, array) ? js.invoke(FRAME, 'argumentCount') : arraySize(cx, container(cx, array)), '-', js.number(1));
}

const LOCALIZERS = { $: 'localScalar', '@': 'localArray', '%': 'localHash', '*': 'localGlob', '&': 'localGlob' };

/** Localizes a variable or element, and gives its new Scalar, array, hash or glob. */
export function localized(cx: Lowering, target: Expression, willAssign: boolean): JS {
  const flag = willAssign ? [js.boolean(true)] : [];
  if (target.kind === 'element') {
    const { owner, key } = elementAccess(cx, target);
    return cx.call(sigilOf(target.container) === '@' ? 'localArrayElement' : 'localHashElement', owner, key, ...flag);
  }
  if (target.kind === 'local') return localized(cx, target.target, willAssign);
  if (target.kind !== 'global' && target.kind !== 'deref') return cx.call('localCell', cell(cx, target));
  const glob = target.kind === 'global' ? cx.glob(target) : cx.call(target.sigil === '*' ? 'derefGlob' : 'globToLocalize', scalar(cx, target.operand));
  return cx.call(LOCALIZERS[target.sigil], glob, ...(target.sigil === '$' ? flag : []));
}

export function lowerLocal(cx: Lowering, target: Expression, want: Want): JS {
  if (target.kind === 'slice') return fromList(cx, cx.call('readAll', aliasList(cx, [{ kind: 'local', at: target.at, target }])), want, 'last');
  const created = localized(cx, target, false);
  const sigil = sigilOf(target);
  if (sigil === '@' || sigil === '%') return readAggregate(cx, cx.spill(created), sigil === '@', want);
  return want === 'void' ? created : sigil === '*' ? cx.call('globValue', created) : js.invoke(created, 'get');
}
