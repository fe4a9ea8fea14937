// Elements in tight loops. The usual case is written out, so that V8 learns about each access on its own:
//
//     $p?.shape === key$x.directShape && (typeof (t1 = $p.slots[key$x.position]) !== "object" || t1.kind !== "cell") ? t1 : getField($p, key$x)
//
// Each form tests its own precondition: the container has no magic or overload, and the slot no cell. A magical container
// keeps nothing in its slots, so finding a value there is proof enough. Anything else goes to the helper.
import { READS_AT_ONCE } from '../../runtime/values/aliasing';
import * as js from './js';
import type { LexicalVariable } from '../parse/ast';
import type { JS, Name } from './js';
import { usually } from './late-sites';
import type { Lowering } from './lowering';

const isNoCell = (found: JS, held: Name): JS => js.logical(js.typeIs(found, '!==', 'object'), '||', js.binary(js.member(held, 'kind'), '!==', js.string('cell')));

/** For each read that is written out, the quicker test that will do if it is an operand of arithmetic. */
const numberTests = new WeakMap<JS, JS>();

/** `found` evaluates to the slot that is to be read, once `before` hold. */
function reading(before: JS[], found: JS, tests: JS[], value: JS, slowly: JS): JS {
  const choice = usually(js.all(...before, ...tests), value, slowly);
  numberTests.set(choice, js.all(...before, js.typeIs(found, '===', 'number')));
  return choice;
}

/** Makes a read leave whatever is no number to its helper. */
export function expectNumber(value: JS): void {
  if (value.type === 'SequenceExpression') expectNumber(value.expressions[value.expressions.length - 1]);
  else if (value.type === 'ConditionalExpression') value.test = numberTests.get(value) ?? value.test;
}

/** Evaluates the operands in order, and gives `use` something for each that it may repeat. */
function holding(cx: Lowering, operands: JS[], use: (...held: JS[]) => JS): JS {
  const lastComputed = operands.findLastIndex((value) => value.type !== 'Identifier' && !js.isLiteral(value));
  const held = operands.map((value, index) => (index > lastComputed || cx.isStable(value) ? value : cx.temporary()));
  const setup = operands.flatMap((value, index) => (held[index] === value ? [] : [js.assign(held[index] as Name, value)]));
  return setup.length === 0 ? use(...held) : js.sequence(...setup, use(...held));
}

const hasField = (hash: JS, key: JS): JS => js.binary(js.optionalMember(hash, 'shape'), '===', js.member(key, 'directShape'));
const fieldSlot = (hash: JS, key: JS): ReturnType<typeof js.index> => js.index(js.member(hash, 'slots'), js.member(key, 'position'));
const elementSlot = (array: JS, index: JS): ReturnType<typeof js.index> => js.index(js.member(array, 'items'), js.binary(index, '+', js.member(array, 'head')));
const isFromStart = (index: JS): JS[] => (index.type === 'NumericLiteral' ? [] : [js.binary(index, '>=', js.number(0))]);

const hasNoMagic = (owner: JS): JS => js.binary(js.member(owner, 'magic'), '===', js.UNDEFINED);

/** A cell's value. */
export function cellValue(cx: Lowering, cell: JS): JS {
  return cx.isTight && cell.type === 'Identifier' ? usually(hasNoMagic(cell), js.member(cell, 'value'), js.invoke(cell, 'get')) : js.invoke(cell, 'get');
}

export function inlineSlot(cx: Lowering, slot: Name): JS {
  return cx.isTight ? reading([], slot, [isNoCell(slot, slot)], slot, cx.call('read', slot)) : cx.call('read', slot);
}

/** What a variable holds, if it may have a cell. */
export function currentSlot(cx: Lowering, variable: LexicalVariable): JS {
  const view = cx.views.get(variable);
  return view === undefined ? cx.variable(variable) : js.logical(cx.variable(variable), '??', js.invoke(view.array, 'argument', view.index, js.number(READS_AT_ONCE)));
}

export function slotValue(cx: Lowering, variable: LexicalVariable): JS {
  const slot = cx.variable(variable);
  const view = cx.views.get(variable);
  if (view !== undefined) {
    const slowly = (): JS => cx.call('read', currentSlot(cx, variable));
    return cx.isTight ? inlineElement(cx, view.array, view.index, slowly) : slowly();
  }
  const { isSetImplicitly, isModified } = cx.facts.variable(variable);
  // A loop's variable that is written to is usually a cell.
  return cx.isTight && isSetImplicitly && isModified ? js.conditional(isNoCell(slot, slot), slot, cellValue(cx, slot)) : inlineSlot(cx, slot);
}

export function arraySize(cx: Lowering, owner: JS): JS {
  const length = (array: JS): JS => js.binary(js.member(js.member(array, 'items'), 'length'), '-', js.member(array, 'head'));
  return cx.isTight ? holding(cx, [owner], (array) => usually(hasNoMagic(array), length(array), js.invoke(array, 'size'))) : js.invoke(owner, 'size');
}

/** What a cell holds, unless it has magic. */
const peeked = (cell: JS): JS => js.conditional(hasNoMagic(cell), js.member(cell, 'value'), js.UNDEFINED);

/** `arrayIn(reference)`. With `isCell`, the reference is a variable's cell. */
export function inlineArrayIn(cx: Lowering, reference: JS, isCell: boolean): JS {
  return holding(cx, [reference], (slot) => {
    const array = isCell ? cx.temporary() : slot;
    const isArray = js.binary(js.optionalMember(isCell ? js.assign(array as Name, peeked(slot)) : array, 'kind'), '===', js.string('array'));
    return usually(js.all(isArray, js.binary(js.member(cx.helper('overloading'), 'ofArrays'), '===', js.boolean(false))), array, cx.call('arrayIn', slot));
  });
}

export function inlineTruth(cx: Lowering, value: JS): JS {
  return holding(cx, [value], (held) => js.conditional(js.typeIs(held, '===', 'number'), js.binary(held, '!==', js.number(0)), usually(js.logical(js.typeIs(held, '===', 'boolean'), '||', js.binary(held, '===', js.UNDEFINED)), js.binary(held, '===', js.boolean(true)), cx.call('isTrue', held))));
}

/** What a variable must hold after `assign(variable, stored)`. */
export function inlineAssigned(cx: Lowering, variable: Name, stored: JS): JS {
  return holding(cx, [stored], (value) => {
    const isPlain = (slot: JS): JS => js.typeIs(slot, '!==', 'object');
    return usually(js.isLiteral(value) ? isPlain(variable) : js.all(isPlain(variable), isPlain(value)), value, cx.call('assign', variable, value));
  });
}

export function inlineIndex(cx: Lowering, key: JS): JS {
  return holding(cx, [key], (held) => {
    const whole = js.binary(held, '|', js.number(0));
    return usually(js.all(js.typeIs(held, '===', 'number'), js.binary(whole, '===', held)), whole, cx.call('toIndex', held));
  });
}

/** `reference` may be any slot. With `mustBeDefined`, an undefined field is left to `slowly` too. */
export function inlineField(cx: Lowering, reference: JS, key: JS, mustBeDefined: boolean, slowly: (reference: JS) => JS): JS {
  return holding(cx, [reference], (hash) => {
    const slot = cx.temporary();
    const found = js.assign(slot, fieldSlot(hash, key));
    return reading([hasField(hash, key)], found, mustBeDefined ? [js.binary(found, '!==', js.UNDEFINED), isNoCell(slot, slot)] : [isNoCell(found, slot)], slot, slowly(hash));
  });
}

/** An undefined element is left to `slowly`, which covers those of tied arrays. */
export function inlineElement(cx: Lowering, owner: JS, key: JS, slowly: (array: JS, index: JS) => JS): JS {
  return holding(cx, [owner, key], (array, index) => {
    const slot = cx.temporary();
    const found = js.assign(slot, elementSlot(array, index));
    return reading(isFromStart(index), found, [js.binary(found, '!==', js.UNDEFINED), isNoCell(slot, slot)], slot, slowly(array, index));
  });
}

/** Where one number replaces another, there is nothing to count. `key` is an index or, with `isField`, a `Key`. */
export function inlineStore(cx: Lowering, owner: JS, key: JS, stored: JS, isField: boolean): JS {
  return holding(cx, [owner, key, stored], (container, index, value) => {
    const slot = (isField ? fieldSlot : elementSlot)(container, index);
    const tests = [...(value.type === 'NumericLiteral' ? [] : [js.typeIs(value, '===', 'number')]), ...(isField ? [hasField(container, index)] : isFromStart(index)), js.typeIs(slot, '===', 'number')];
    return usually(js.all(...tests), js.assign(slot, value), js.invoke(container, isField ? 'setField' : 'set', index, value));
  });
}
