// Scalars that are written to: as a cell, or as a place that can be read and written without one.
import { EFFECT } from '../analyze/facts';
import { isPlainType } from '../analyze/types';
import { isSingle } from '../analyze/shapes';
import type { BuiltinNode, ElementNode, Expression, LexicalNode, LexicalVariable } from '../parse/ast';
import { isListTarget, isLiteral, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { aliasList } from './alias-lists';
import { assignThroughCell, lowerStateInit } from './assignment';
import { lowerCallForCells } from './calls';
import { effect, operand, scalar } from './expressions';
import * as js from './js';
import { cellValue, inlineAssigned, slotValue } from './inline-elements';
import type { JS } from './js';
import { lowerConditional, lowerLogicalCell } from './logic';
import type { Lowering } from './lowering';
import { accessCall, container, elementAccess, elementCall, lexical, localized, plainValue } from './variables';

export interface Place {
  get(): JS;
  /** Stores a value. The expression's own value is not to be used. */
  set(value: JS): JS;
  /** Whether `get` and then `set` cost no more than `update`. */
  readonly isCheap: boolean;
  /** Whether it may have magic, and so need not read back as what it was given. */
  readonly isCell?: boolean;
  /** Applies a binary helper in place and gives the new value, where that is quicker than `get` and `set`. */
  update?(operator: JS, operand: JS): JS;
}

function lexicalCell(cx: Lowering, node: LexicalNode): JS {
  const id = lexical(cx, node);
  const storage = cx.facts.storage(node.variable);
  if (storage === 'plain') throw new Error(`the analysis did not foresee that ${node.variable.name} needs a cell`);
  return storage === 'cell' ? id : js.assign(id, cx.call('box', id));
}

/** The operands of `substr` or `vec` as an lvalue: the string's cell, and two values. */
export function stringPartOperands(cx: Lowering, [subject, ...rest]: Expression[]): JS[] {
  const length = rest.length === 1 ? [() => js.name('Infinity')] : [];
  return cx.inOrder([() => cell(cx, subject), ...rest.map((node) => () => operand(cx, node)), ...length]);
}

function removedElement(cx: Lowering, node: ElementNode): JS {
  const { owner, key } = elementAccess(cx, node);
  return cx.call('deletedCell', owner, key);
}

function builtinCell(cx: Lowering, node: BuiltinNode): JS | undefined {
  const [first] = node.args;
  switch (node.name) {
    case 'scalar': return isSingle(first) || first.kind === 'call' || first.kind === 'method' ? cell(cx, first) : undefined;
    case 'substr': return node.args.length < 4 ? cx.call('substringCell', ...stringPartOperands(cx, node.args)) : undefined;
    case 'vec': return cx.call('vecCell', ...stringPartOperands(cx, node.args));
    case 'pos': return cx.call('positionCell', sigilOf(first) === '*' ? js.member(container(cx, first), 'scalar') : cell(cx, first));
    case 'lock': return sigilOf(first) === '$' ? cell(cx, first) : undefined;
    case 'keys': return sigilOf(first) === '%' ? cx.call('keyCountCell', container(cx, first)) : undefined;
    case 'delete': return first.kind === 'element' ? removedElement(cx, first) : undefined;
    case 'shift': case 'pop': return cx.call('removedCell', container(cx, first), js.string(node.name));
    default: return undefined;
  }
}

/** The cell of an expression that has one; undefined, with nothing emitted, for a mere value. */
export function ownCell(cx: Lowering, written: Expression, isAssigned = false): JS | undefined {
  const node = unwrap(written);
  const sigil = sigilOf(node);
  if (sigil === '@' || sigil === '%') return undefined;
  switch (node.kind) {
    case 'lexical': return lexicalCell(cx, node);
    case 'global': case 'deref': return sigil === '*' ? cx.call('globCell', container(cx, node)) : container(cx, node);
    case 'element': return elementCall(cx, node, 'cell');
    case 'lastIndex': return cx.call('lastIndexCell', container(cx, node.array));
    case 'local': {
      if (node.target.kind === 'slice') return undefined;
      const created = localized(cx, node.target, isAssigned);
      return sigil === '*' ? cx.call('globCell', created) : created;
    }
    case 'stateInit':
      lowerStateInit(cx, node);
      return lexicalCell(cx, node.variable);
    case 'attributed':
      effect(cx, node.apply);
      return cell(cx, node.target);
    case 'assign': return isListTarget(node.target) || node.target.kind === 'reference' ? undefined : assignThroughCell(cx, node);
    case 'compoundAssign': return isSingle(node) ? assignThroughCell(cx, node) : undefined;
    case 'step': return node.isPrefix ? assignThroughCell(cx, node) : undefined;
    case 'conditional': return lowerConditional(cx, node, false, (branch) => cell(cx, branch, isAssigned));
    case 'logical': return lowerLogicalCell(cx, node);
    case 'list':
      if (node.items.length === 0) return undefined;
      node.items.slice(0, -1).forEach((item) => effect(cx, item));
      return cell(cx, node.items[node.items.length - 1], isAssigned);
    case 'slice': return cx.call('cellOf', cx.call('lastOf', aliasList(cx, [node])));
    case 'call': case 'method': return cx.call(isAssigned ? 'assignableResult' : 'cellOf', lowerCallForCells(cx, node, 'scalar', isAssigned));
    case 'builtin': return builtinCell(cx, node);
    case 'unary': return node.operator === '!' ? cx.call('truthCell', scalar(cx, node)) : undefined;
    default: return isLiteral(node) || (node.kind === 'unitConstant' && !node.isCopy) ? cx.constant('literal', undefined, () => cx.call('readOnlyScalar', scalar(cx, node))) : undefined;
  }
}

/** A `Scalar` that aliases the expression, or holds a copy if it is a mere value. */
export function cell(cx: Lowering, node: Expression, isAssigned = false): JS {
  return ownCell(cx, node, isAssigned) ?? cx.call('temporaryScalar', scalar(cx, node));
}

export function cellPlace(id: JS): Place {
  return { isCheap: true, isCell: true, get: () => js.invoke(id, 'get'), set: (value) => js.invoke(id, 'set', value) };
}

/** The count is kept in a second variable, so that V8 need not box the first while that holds floats. */
export function assignArithmetic(cx: Lowering, variable: LexicalVariable, value: JS): JS {
  const [id, holder] = [cx.variable(variable), cx.holder(variable)];
  const isWide = cx.facts.variable(variable).isWide;
  const isObject = js.typeIs(js.assign(id, value), '===', 'object');
  const counts = js.logical(isWide ? js.logical(isObject, '&&', js.binary(id, '!==', js.NULL)) : isObject, '||', holder);
  return js.logical(counts, '&&', js.assign(holder, cx.call('assign', holder, isWide ? js.logical(id, '??', js.UNDEFINED) : id)));
}

function lexicalPlace(cx: Lowering, node: LexicalNode): Place {
  const id = lexical(cx, node);
  const storage = cx.facts.storage(node.variable);
  if (storage === 'cell') return { ...cellPlace(id), get: () => cellValue(cx, id) };
  const { type, isArithmetic } = cx.facts.variable(node.variable);
  return {
    isCheap: true,
    isCell: storage === 'slot',
    get: () => (storage === 'plain' ? plainValue(cx, node.variable) : slotValue(cx, node.variable)),
    set: (value) => (isArithmetic ? assignArithmetic(cx, node.variable, value) : js.assign(id, isPlainType(type) ? value : cx.isTight && storage === 'plain' ? inlineAssigned(cx, id, value) : cx.call('assign', id, value))),
  };
}

/** With `isReused`, the place's operands are evaluated now, so that it can be used more than once. */
export function place(cx: Lowering, written: Expression, isReused: boolean): Place {
  const node = unwrap(written);
  const settle = (value: JS): JS => (isReused ? cx.spill(value) : value);
  if (node.kind === 'lexical') return lexicalPlace(cx, node);
  if (node.kind === 'element') {
    const found = elementAccess(cx, node);
    const access = { ...found, owner: settle(found.owner), key: settle(found.key) };
    return {
      isCheap: isReused && (access.field !== undefined || sigilOf(node.container) === '@'),
      get: () => accessCall(cx, access, 'get'),
      set: (value) => accessCall(cx, access, 'set', value),
      update: (operator, value) => accessCall(cx, access, 'update', operator, value),
    };
  }
  if (sigilOf(node) === '*' && node.kind !== 'attributed') {
    const isLocal = node.kind === 'local' && !isReused && isVariable(node.target);
    const glob = settle(container(cx, isLocal ? node.target : node));
    return { isCheap: false, get: () => cx.call('globValue', glob), set: (value) => cx.call(isLocal ? 'localAssignGlob' : 'assignGlob', glob, value) };
  }
  if (node.kind === 'builtin' && (node.name === 'substr' || node.name === 'vec') && !isReused) {
    const operands = stringPartOperands(cx, node.args);
    return { isCheap: false, get: () => js.UNDEFINED, set: (value) => cx.call(node.name === 'vec' ? 'setVec' : 'replaceSubstring', ...operands, value) };
  }
  return cellPlace(settle(cell(cx, node, true)));
}

/** Whether finding a place neither changes nor depends on anything that evaluating another operand might. */
export function isInert(cx: Lowering, written: Expression, other: Expression): boolean {
  const node = unwrap(written);
  if (node.kind === 'lexical') return !node.declares || cx.fresh.has(node.variable);
  const isFixed = (part: Expression): boolean => isLiteral(part) || (part.kind === 'lexical' && cx.facts.storage(part.variable) === 'plain' && sigilOf(part) === '$');
  if (isLiteral(other) || (isFixed(other) && !cx.facts.may(node, EFFECT.writes))) return true;
  if (cx.facts.may(other, EFFECT.writes | EFFECT.calls)) return false;
  // A dereference may vivify, and a key that is converted may warn.
  const isQuietKey = (key: Expression): boolean => isLiteral(key) || (isFixed(key) && cx.typeOf(key) === 'integer');
  return node.kind === 'global' || (node.kind === 'element' && node.container.kind !== 'deref' && isQuietKey(node.key));
}
