import { mayTouch } from '../analyze/element-changes';
import { EFFECT } from '../analyze/facts';
import { isPlainType } from '../analyze/types';
import { isDirectTarget, isSingle } from '../analyze/shapes';
import type { AssignNode, CompoundAssignNode, ElementNode, Expression, LexicalVariable, StepNode } from '../parse/ast';
import { flatten, isAggregate, isListTarget, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { isAliasingTarget } from '../parse/refaliasing';
import { aliasList } from './alias-lists';
import { inlineOperator, inlineStep, inlineUpdate, wideVariable } from './inline-arithmetic';
import { byContext, effect, operand, scalar } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { hold, inOperandOrder, isLate, type Later } from './late-operands';
import { pairList, valueList } from './lists';
import { lowerConditional, stopsAt } from './logic';
import { FRAME, type Lowering, type Want } from './lowering';
import { applyOperator, operatorHelper } from './operators';
import { assignArithmetic, cell, cellPlace, isInert, type Place, place } from './places';
import { lowerCallForCells } from './calls';
import { assignReference } from './refaliasing';
import { lowerMatchCount } from './regex';
import { withUndefinedName } from './uninitialized';
import { accessCall, container, elementAccess, isFrameArguments, readAggregate, slot } from './variables';

type AssignMethod = 'assign' | 'assignTable';

/** The variables that a statement such as `my ($x, @y) = ...` can create with their values, instead of empty beforehand. */
export function createdByAssignment(node: Expression): LexicalVariable[] {
  const targets = node.kind === 'assign' ? flatten([node.target]) : [];
  if (!targets.every(isDirectTarget)) return [];
  return targets.flatMap((target) => (target.kind === 'lexical' && target.declares && !target.variable.isState && target.variable.staticIndex === undefined ? [target.variable] : []));
}

/** Gives a variable that does not exist yet its first value: a `Value`, or for an array or hash a `Value[]`. */
export function initialize(cx: Lowering, variable: LexicalVariable, value: JS, method: AssignMethod = 'assign'): JS {
  const id = cx.variable(variable);
  if (variable.sigil !== '$') return js.assign(id, variable.sigil === '@' ? cx.call('newArray', value) : js.invoke(js.construct(cx.helper('PerlHash')), method, value));
  if (cx.facts.storage(variable) === 'cell') return js.assign(id, cx.call('newScalar', value));
  if (cx.facts.variable(variable).isArithmetic) return js.isLiteral(value) ? js.assign(id, value) : assignArithmetic(cx, variable, value);
  if (value.type === 'CallExpression' && value.callee.type === 'Identifier' && value.callee.name === 'newArrayRef') {
    // The variable takes the count that the statement would have held.
    return js.assign(id, cx.call('newArray', (value.arguments[0] as JS | undefined) ?? js.array([])));
  }
  return js.assign(id, isPlainType(cx.facts.variable(variable).type) || js.isLiteral(value) ? value : cx.call('retain', value));
}

const isUncreated = (cx: Lowering, node: Expression): node is Expression & { kind: 'lexical' } => node.kind === 'lexical' && node.declares === true && cx.uncreated.has(node.variable);

/** Stores a value that has been lowered already in a scalar, or a list in an array or hash. */
function store(cx: Lowering, target: Expression, value: JS, method: AssignMethod = 'assign'): JS {
  if (isUncreated(cx, target)) {
    cx.uncreated.delete(target.variable);
    return initialize(cx, target.variable, value, method);
  }
  if (target.kind === 'reference') return assignReference(cx, target.operand, value);
  if (target.kind === 'conditional' && isAliasingTarget(target)) return lowerConditional(cx, target, true, (branch) => store(cx, branch, value));
  return isAggregate(target) ? js.invoke(container(cx, target), method, value) : place(cx, target, false).set(value);
}

/** What runs while the target of an assignment is found, if that could change anything. */
function subscriptsOf(cx: Lowering, target: Expression): Later {
  const node = unwrap(target);
  const parts = node.kind === 'element' ? [node.container, node.key] : [];
  return parts.filter((part) => cx.facts.may(part, EFFECT.writes | EFFECT.calls));
}

/** In `$list[$i++] = $i`, the value is read after the element has been found. */
function assignLate(cx: Lowering, target: Expression, value: Expression, subscripts: Later): JS {
  hold(cx, value, subscripts);
  const found = place(cx, target, true);
  const settled = cx.spill(scalar(cx, value));
  return js.sequence(found.set(settled), settled);
}

function assignScalar(cx: Lowering, { target, value }: AssignNode, want: Want): JS {
  if (sigilOf(target) === '$' && isSameName(target, unwrap(value)) && !(target.kind === 'lexical' && cx.facts.storage(target.variable) === 'plain')) {
    return cx.call('assignToItself', slot(cx, target, true));
  }
  const subscripts = subscriptsOf(cx, target);
  if (isLate(cx, value, subscripts)) return assignLate(cx, target, value, subscripts);
  const [into, tree] = [want === 'void' ? wideVariable(cx, target) : undefined, unwrap(value)];
  const source = (into && tree.kind === 'binary' ? inlineOperator(cx, tree, undefined, into) : undefined) ?? scalar(cx, value);
  if (want === 'void') return store(cx, target, isInert(cx, target, value) ? source : cx.spill(source));
  const settled = cx.spill(source);
  const variable = unwrap(target);
  const stored = store(cx, target, settled);
  // A special variable or a glob does not read back as what it was given.
  return js.sequence(stored, variable.kind === 'lexical' || variable.kind === 'global' ? scalar(cx, { ...variable, declares: false }) : settled);
}

/** Where the values of a list assignment come from. */
interface ListSource {
  item(index: number): JS;
  rest(from: number): JS;
  count(): JS;
}

function listSource(cx: Lowering, value: Expression, targets: Expression[]): ListSource {
  const items = flatten([value]);
  const allNew = targets.every((target) => isUncreated(cx, target));
  if (allNew && items.length === 1 && isFrameArguments(cx, items[0])) {
    const from = (method: string) => (index: number): JS => js.invoke(FRAME, method, js.number(index));
    return { item: from('argument'), rest: from('argumentValues'), count: () => js.invoke(FRAME, 'argumentCount') };
  }
  if (allNew && items.length === 1 && isVariable(items[0]) && sigilOf(items[0]) === '@' && !targets.some(isAggregate)) {
    const array = cx.spill(container(cx, items[0], false));
    return { item: (index) => js.invoke(array, 'get', js.number(index)), rest: () => js.array([]), count: () => js.invoke(array, 'size') };
  }
  // Unless the targets are new, writing one may free a value that a later one is to get.
  const needsKeeping = !allNew && targets.length > 1 && !(items.length === 1 && (items[0].kind === 'match' || items[0].kind === 'split'));
  if (items.length <= targets.length && items.every(isSingle) && !targets.some(isAggregate)) {
    const lowerItem = (item: Expression): JS => (needsKeeping && !isPlainType(cx.typeOf(item)) ? cx.call('keep', scalar(cx, item)) : scalar(cx, item));
    const values = inOperandOrder(cx, items, (index) => lowerItem(items[index])).map((value) => cx.spill(value));
    return { item: (index) => values[index] ?? js.UNDEFINED, rest: (from) => js.array(values.slice(from)), count: () => js.number(values.length) };
  }
  const values = valueList(cx, items, targets.length === 1 && sigilOf(targets[0]) === '@' ? 'stored' : undefined);
  const list = cx.spill(needsKeeping ? cx.call('keepAll', values) : values);
  return {
    item: (index) => cx.call('itemAt', list, js.number(index)),
    rest: (from) => (from === 0 ? list : js.invoke(list, 'slice', js.number(from))),
    count: () => js.member(list, 'length'),
  };
}

/** The cells, arrays and hashes that a list assignment writes to, as an array. */
export function assignmentTargets(cx: Lowering, targets: Expression[]): JS {
  const list = cx.spill(js.array([]));
  for (const target of targets) {
    const append = (items: JS): void => cx.run(cx.call('appendResult', list, items));
    if (target.kind === 'conditional') append(lowerConditional(cx, target, false, (branch) => assignmentTargets(cx, flatten([branch]))));
    else if (target.kind === 'attributed') {
      effect(cx, target.apply);
      append(assignmentTargets(cx, flatten([target.target])));
    } else if (isAggregate(target)) append(container(cx, target));
    else if (target.kind === 'builtin' && target.name === 'undef') append(js.UNDEFINED);
    else if (target.kind === 'call' || target.kind === 'method') append(cx.call('assignableResults', lowerCallForCells(cx, target, 'list', true)));
    else append(isSingle(target) ? cell(cx, target, true) : aliasList(cx, [target], 'assigned'));
  }
  return list;
}

/** A list assignment through cells. Gives the count of the values, and the targets. */
function assignGenerally(cx: Lowering, { target, value }: AssignNode): [count: JS, targets: JS] {
  const values = cx.spill(valueList(cx, [value]));
  const targets = assignmentTargets(cx, flatten([target]));
  return [cx.spill(cx.call('assignList', targets, values)), targets];
}

/** A list assignment whose result is aliased. */
export function assignedCells(cx: Lowering, node: AssignNode): JS {
  return cx.call('assignedCells', assignGenerally(cx, node)[1]);
}

/** Whether two nodes name the same variable. */
function isSameName(first: Expression, second: Expression): boolean {
  if (first.kind === 'lexical') return second.kind === 'lexical' && first.variable === second.variable && !first.declares;
  return first.kind === 'global' && second.kind === 'global' && first.name === second.name && first.sigil === second.sigil;
}

function isReversalOf(value: Expression, array: Expression): boolean {
  return value.kind === 'builtin' && value.name === 'reverse' && value.args.length === 1 && sigilOf(array) === '@' && isSameName(array, unwrap(value.args[0]));
}

function assignList(cx: Lowering, node: AssignNode, want: Want): JS {
  const targets = flatten([node.target]);
  const [first] = targets;
  const value = unwrap(node.value);
  if (targets.length === 0 && value.kind === 'match' && value.global && !value.once && cx.facts.optimizes) {
    const count = cx.spill(lowerMatchCount(cx, value));
    return byContext(cx, want, () => js.array([]), () => count);
  }
  if (want === 'void' && isReversalOf(value, node.target)) return cx.call('reverseInPlace', container(cx, first));
  if (targets.length === 1 && first.kind === 'slice' && want !== 'list' && want !== 'dynamic') {
    const values = cx.spill(cx.call('keepAll', valueList(cx, [node.value])));
    cx.run(cx.call('assignSlice', ...cx.inOrder([() => container(cx, first.container), () => valueList(cx, [first.keys])]), values));
    return want === 'void' ? js.UNDEFINED : js.member(values, 'length');
  }
  if (!targets.every(isDirectTarget)) {
    const [count, cells] = assignGenerally(cx, node);
    return byContext(cx, want, () => cx.call('readAll', cx.call('assignedCells', cells)), () => count);
  }
  if (targets.length === 1 && sigilOf(first) === '%' && want === 'void' && flatten([value]).length > 1) {
    const { list, hasTable } = pairList(cx, [value]);
    return store(cx, first, cx.spill(list), hasTable ? 'assignTable' : 'assign');
  }
  const source = listSource(cx, node.value, targets);
  const count = want === 'void' || want === 'list' ? js.UNDEFINED : cx.spill(source.count());
  // An element is found before any target is written: in `($i, $a[$i]) = ...` it is that of the old `$i`.
  const isIndirect = (target: Expression): boolean => target.kind === 'element' || (target.kind === 'deref' && target.sigil === '$');
  const places = new Map(targets.slice(1).some(isIndirect) ? targets.filter(isIndirect).map((target) => [target, place(cx, target, true)]) : []);
  const results: JS[] = [];
  let position = 0;
  for (const target of targets) {
    const takesRest = isAggregate(target) || (target.kind === 'reference' && isListTarget(target));
    const value = position < 0 ? (takesRest ? js.array([]) : js.UNDEFINED) : takesRest ? source.rest(position) : source.item(position);
    position = takesRest || position < 0 ? -1 : position + 1;
    const stored = target.kind === 'builtin' ? js.UNDEFINED : (places.get(target)?.set(value) ?? store(cx, target, value));
    if (want !== 'list' && want !== 'dynamic') cx.run(stored);
    else if (isAggregate(target)) results.push(readAggregate(cx, cx.spill(stored), sigilOf(target) === '@', 'list'));
    else {
      cx.run(stored);
      results.push(cx.spill(value));
    }
  }
  return byContext(cx, want, () => cx.call('flatList', js.array(results)), () => count);
}

export function lowerAssignment(cx: Lowering, node: AssignNode, want: Want): JS {
  return isListTarget(node.target) ? assignList(cx, node, want) : assignScalar(cx, node, want);
}

export function lowerStateInit(cx: Lowering, { variable, initialize: assignment }: Expression & { kind: 'stateInit' }): void {
  const done = cx.stateFlag(variable.variable);
  const first = cx.branch(() => {
    cx.run(js.assign(done, js.boolean(true)));
    effect(cx, assignment);
  });
  cx.emit(js.ifElse(js.not(done), first));
}

/** `||=`, `&&=` and `//=`. `assign` emits the assignment of what it is given to lower. */
function assignLogically(cx: Lowering, node: CompoundAssignNode, target: Place, assign = (value: () => JS): void => cx.run(target.set(value()))): JS {
  const result = cx.temporary();
  cx.run(js.assign(result, target.get()));
  const assignment = cx.branch(() => assign(() => {
    cx.run(js.assign(result, scalar(cx, node.value)));
    return result;
  }));
  cx.emit(js.ifElse(js.not(stopsAt(cx, node.operator, result, 'any')), assignment));
  return result;
}

const isLogical = (operator: string): boolean => operator === '||' || operator === '&&' || operator === '//';

/** Applies the operator to a place. The right operand runs before the place is read, since it may change it. */
function updatePlace(cx: Lowering, node: CompoundAssignNode, target: Place, isUsed: boolean): JS {
  if (isLogical(node.operator)) return assignLogically(cx, node, target);
  const stored = (result: JS): JS => {
    if (!isUsed) return target.set(result);
    if (target.isCell) return js.sequence(target.set(result), target.get());
    const id = cx.temporary();
    return js.sequence(target.set(js.assign(id, result)), id);
  };
  const inline = target.isCheap ? inlineUpdate(cx, node, target.get(), isUsed) : undefined;
  if (inline !== undefined) return stored(inline);
  const lowered = operand(cx, node.value);
  const helper = operatorHelper(cx, node.operator);
  if (target.update !== undefined && helper !== undefined && /^[-+.|^]$/.test(node.operator)) return target.update(helper, lowered);
  // Even a hook could change a target that has a cell.
  const isPrivate = node.target.kind === 'lexical' && cx.facts.storage(node.target.variable) === 'plain';
  const value = cx.facts.may(node.value, EFFECT.calls | EFFECT.writes) || !(isPrivate || isSimple(node.value)) ? cx.spill(lowered) : lowered;
  const current = /^[-+.|^]$/.test(node.operator) ? target.get() : withUndefinedName(cx, node.target, target.get());
  return stored(applyOperator(cx, node.operator, [current, cx.typeOf(node.target)], [value, cx.typeOf(node.value)], true));
}

/** Perl creates the element before it evaluates the operand, as `$id{$name} //= keys %id` shows, and then holds on to it. */
function updateHeldElement(cx: Lowering, node: CompoundAssignNode, element: ElementNode, isUsed: boolean): JS {
  const found = elementAccess(cx, element);
  const access = { ...found, owner: cx.spill(found.owner), key: cx.spill(found.key) };
  const withCell = (update: (target: Place) => JS): JS => {
    const lent = cx.spill(js.invoke(access.owner, 'lend', access.key));
    const result = cx.spill(update(cellPlace(cx.spill(js.logical(lent, '??', js.invoke(access.owner, 'cell', access.key))))));
    cx.run(js.invoke(access.owner, 'takeBack', access.key, lent));
    return result;
  };
  if (!isLogical(node.operator)) return withCell((target) => updatePlace(cx, node, target, isUsed));
  const unheld: Place = { isCheap: false, get: () => accessCall(cx, access, 'get'), set: (value) => accessCall(cx, access, 'set', value) };
  return assignLogically(cx, node, unheld, (value) => void withCell((target) => target.set(value())));
}

export function lowerCompoundAssignment(cx: Lowering, node: CompoundAssignNode, want: Want): JS {
  const target = unwrap(node.target);
  if (sigilOf(target) === '@') {
    const array = cx.spill(container(cx, target));
    return readAggregate(cx, cx.spill(js.invoke(array, 'assign', cx.call('repeatList', js.invoke(array, 'values'), operand(cx, node.value)))), true, want);
  }
  if (target.kind === 'element' && mayTouch(cx.facts, node.value, target.container)) return updateHeldElement(cx, node, target, want !== 'void');
  const mayBeBuffer = target.kind === 'lexical' ? cx.facts.mayBeBuffer(target.variable) : sigilOf(target) === '$';
  if (node.operator === '.' && mayBeBuffer && want === 'void') return cx.call('appendToCell', ...cx.inOrder([() => cell(cx, target), () => operand(cx, node.value)]));
  const isUsedOnce = target.kind === 'element' && !cx.isHot && /^[-+.|^]$/.test(node.operator) && !cx.facts.may(node.value, EFFECT.calls | EFFECT.writes) && isSimple(node.value);
  return updatePlace(cx, node, place(cx, target, !isUsedOnce), want !== 'void');
}

/** Whether an expression lowers without statements, so that it can follow operands which have not been spilled. */
function isSimple(node: Expression): boolean {
  return node.kind === 'number' || node.kind === 'string' || (node.kind === 'lexical' && !node.declares) || node.kind === 'global';
}

/** With `keepsOld`, the old value stays alive until the statement ends. */
function stepped(cx: Lowering, node: StepNode, current: JS, keepsOld = false): JS {
  const isUp = node.operator === '++';
  const slowly = cx.call(isUp ? 'increment' : 'decrement', keepsOld ? cx.call('keep', current) : current);
  return cx.isHot && current.type === 'Identifier' ? inlineStep(current, isUp, slowly) : slowly;
}

export function lowerStep(cx: Lowering, node: StepNode, want: Want): JS {
  const givesNew = want === 'void' || node.isPrefix;
  const target = place(cx, node.target, !(givesNew && unwrap(node.target).kind === 'element'));
  if (givesNew && target.update !== undefined) return target.update(cx.helper(node.operator === '++' ? 'increment' : 'decrement'), js.UNDEFINED);
  if (want === 'void') return target.set(stepped(cx, node, target.get()));
  const id = cx.temporary();
  if (node.isPrefix) return js.sequence(target.set(js.assign(id, stepped(cx, node, target.get()))), target.isCell ? target.get() : id);
  return js.sequence(js.assign(id, target.get()), target.set(stepped(cx, node, id, !isPlainType(cx.typeOf(node.target)))), node.operator === '++' ? js.logical(id, '??', js.number(0)) : id);
}

/** An assignment or increment that is itself modified or aliased. Gives its target's cell. */
export function assignThroughCell(cx: Lowering, node: AssignNode | CompoundAssignNode | StepNode): JS {
  const value = node.kind === 'assign' ? cx.spill(scalar(cx, node.value)) : undefined;
  const id = cx.spill(cell(cx, node.target, true));
  const target = cellPlace(id);
  cx.run(node.kind === 'compoundAssign' ? updatePlace(cx, node, target, false) : target.set(node.kind === 'step' ? stepped(cx, node, target.get()) : (value as JS)));
  return id;
}
