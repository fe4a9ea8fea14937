import { type AliasUse, CHANGES, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import { mayMoveElements, useDuring } from '../analyze/element-changes';
import { EFFECT, type ValueType } from '../analyze/facts';
import { isTightLoop } from '../analyze/tight-loops';
import { isCountedRange } from '../analyze/shapes';
import { type Extent, itemsHook } from '../parallel/hooks';
import type { Expression, ForeachForm, GlobalNode, LexicalNode, Statement, VariableNode } from '../parse/ast';
import { isSpecial, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { type Aliasing, AS_CELLS, slotList } from './alias-lists';
import { withScope } from './blocks';
import { arraySize, inlineElement } from './inline-elements';
import * as js from './js';
import type { JS, JSStatement, Name } from './js';
import { rangeEnds } from './logic';
import { emitLoop, loopExits, lowerIterationBody, startIteration } from './loops';
import type { Lowering } from './lowering';
import { type Topic, topicAliasing, withTopic } from './topic';
import { container, isFrameArguments } from './variables';

/** What a loop runs through: a counter from `first` while `test` holds, and the slot that it stands for. */
interface Sequence extends Extent {
  readonly first: JS;
  readonly test: JS;
  readonly type: ValueType;
  /** `isWatched` says at run time whether the loop's package variable is set. */
  item(offset: number, isWatched?: JS): JS;
  /** Whether the list holds a count on each item. */
  readonly holdsItems: boolean;
  /** What ends each pass, after the loop's variable has been released. */
  readonly cleanup?: JSStatement[];
}

function rangeSequence(cx: Lowering, range: Expression & { kind: 'range' }, index: Name): Sequence {
  const ends = rangeEnds(cx, range);
  if (isCountedRange(range)) {
    const [first, last] = [range.left, range.right].map((end, side) => cx.spill(cx.typeOf(end) === 'integer' ? ends[side] : cx.call(side === 0 ? 'rangeStart' : 'rangeEnd', ends[side])));
    return { first, last, test: js.binary(index, '<=', last), type: 'integer', holdsItems: true, item: () => index };
  }
  const [from, to] = ends.map((end) => cx.spill(end));
  const list = cx.spill(cx.call('uncountedRange', from, to));
  const first = cx.spill(js.conditional(list, js.number(0), cx.call('rangeEnd', from)));
  const last = cx.spill(js.conditional(list, js.binary(js.member(list, 'length'), '-', js.number(1)), cx.call('rangeEnd', to)));
  return { first, last, list, test: js.binary(index, '<=', last), type: 'any', holdsItems: true, item: () => js.conditional(list, js.invoke(list, 'at', index), index) };
}

/** How the loop takes its items. A copy will do for an element that nothing changes while the variable stands for it. */
function aliasingOf(cx: Lowering, { variables, body, continuation }: ForeachForm): Aliasing {
  const [first] = variables;
  if (first.kind === 'global') return topicAliasing(cx, first, [body, continuation]);
  const needsCell = (node: LexicalNode | GlobalNode): boolean =>
    node.kind === 'global' || node.variable.isCaptured || cx.facts.variable(node.variable).isModified || cx.facts.numified.marksItems(node);
  if (variables.some(needsCell)) return AS_CELLS;
  return { manner: 'loop', use: (owner) => js.number(owner === undefined ? READS_LATE : useDuring(cx.facts, [body, continuation], owner)) };
}

/** The array is not copied: the loop sees what its body adds. */
function arraySequence(cx: Lowering, loop: ForeachForm, node: VariableNode, index: Name): Sequence {
  const array = cx.spill(node.kind === 'lexical' ? container(cx, node) : cx.call('keep', container(cx, node)));
  const size = cx.repeatedly(loop.body, () => arraySize(cx, array));
  const sequence = { first: js.number(0), list: array, test: js.binary(index, '<', size), type: 'any' as const, holdsItems: false };
  const needsCells = aliasingOf(cx, loop) === AS_CELLS;
  const use = needsCells ? CHANGES : useDuring(cx.facts, [loop.body, loop.continuation], node);
  const alias = js.invoke(array, 'alias', index);
  const slot = (given: AliasUse): JS => js.invoke(array, 'argument', index, js.number(given));
  const copy = (): JS => (cx.isTight ? inlineElement(cx, array, index, () => slot(READS_AT_ONCE)) : slot(READS_AT_ONCE));
  const [variable] = loop.variables;
  if (variable.kind === 'global') return { ...sequence, item: (_offset, isWatched) => (use >= READS_LATE ? alias : js.conditional(isWatched as JS, alias, copy())) };
  if (use === READS_AT_ONCE) return { ...sequence, item: copy };
  const blocks = [loop.body, loop.continuation];
  if (!needsCells && cx.facts.optimizes && !blocks.some((block) => cx.facts.may(block, EFFECT.calls) || mayMoveElements(cx.facts, block, node))) {
    // The variable is only read, and the element keeps its index: perl leaves undefined what a hook that moved it would cause.
    // A sort block or a replacement is a function of its own, with its own temporaries.
    const named = cx.uniqueName('viewed');
    cx.emit(js.declare('const', [[named, array]]));
    cx.views.set(variable.variable, { array: named, index });
    return { ...sequence, item: () => js.invoke(array, 'cellIfAny', index) };
  }
  if (use < READS_LATE || !isTightLoop(cx.facts, loop.body)) return { ...sequence, item: () => slot(use) };
  // Cells that stayed in an array of numbers would slow down every later use of it.
  const lent = cx.temporary();
  const item = (): JS => js.logical(js.assign(lent, js.invoke(array, 'lend', index)), '??', alias);
  return { ...sequence, item, cleanup: [js.statement(js.invoke(array, 'takeBack', index, lent))] };
}

function sequenceOf(cx: Lowering, loop: ForeachForm, index: Name): Sequence {
  const list = unwrap(loop.list);
  const at = (offset: number): JS => (offset === 0 ? index : js.binary(index, '+', js.number(offset)));
  if (list.kind === 'range' && loop.variables.length === 1) return rangeSequence(cx, list, index);
  if (isVariable(list) && sigilOf(list) === '@' && !isFrameArguments(cx, list) && loop.variables.length === 1) return arraySequence(cx, loop, list, index);
  const items = cx.spill(cx.call('keepAll', slotList(cx, [list], aliasingOf(cx, loop))));
  const item = (offset: number): JS => (offset === 0 ? js.index(items, index) : cx.call('loopItemAt', items, at(offset)));
  return { first: js.number(0), list: items, test: js.binary(index, '<', js.member(items, 'length')), type: 'any', holdsItems: true, item };
}

export function lowerForeach(cx: Lowering, loop: Statement & { kind: 'foreach' }): void {
  const { variables, body, continuation } = loop;
  const [first] = variables;
  const lexicals = variables.flatMap((node) => (node.kind === 'lexical' ? [node.variable] : []));
  const index = cx.uniqueName('index');
  cx.markSite();
  const sequence = sequenceOf(cx, loop, index);
  const exits = loopExits(cx, loop, isSpecial(first, '$', '_'));
  const goParallel = itemsHook(cx, loop, index, sequence);
  const lowerBody = (): void => lowerIterationBody(cx, exits, body, continuation);

  const bindLexicals = (): void => withScope(cx, { variables: lexicals, cleanup: sequence.cleanup }, () => {
    for (const [offset, variable] of lexicals.entries()) {
      const item = sequence.item(offset);
      cx.run(js.assign(cx.variable(variable), cx.facts.storage(variable) === 'cell' ? cx.call('ownedCell', item) : sequence.type === 'integer' ? item : cx.call('retain', item)));
    }
    lowerBody();
  });
  const bindTopic = (topic: Topic): void => {
    // Whatever takes an element out of an array leaves temporaries. The variable must then keep the element alive.
    const mayLoseItem = !sequence.holdsItems && !js.isLiteral(topic.isSet) && [body, continuation].some((block) => cx.facts.may(block, EFFECT.temporaries));
    if (!mayLoseItem) return topic.bind(sequence.item(0, topic.isSet), lowerBody);
    const item = cx.spill(cx.call('retain', sequence.item(0, topic.isSet)));
    return withScope(cx, { cleanup: [js.statement(cx.call('release', item))] }, () => topic.bind(item, lowerBody));
  };

  const step = variables.length === 1 ? js.increment(index) : js.assign(index, js.number(variables.length), '+=');
  const emit = (topic?: Topic): void => {
    const lowerPass = (): void => {
      startIteration(cx);
      goParallel();
      if (topic === undefined) bindLexicals();
      else bindTopic(topic);
    };
    cx.aboveNewFloor(() => emitLoop(cx, loop, exits.last, () => js.loop(cx.branch(lowerPass), sequence.test, js.declare('let', [[index, sequence.first]]), step)));
  };
  if (first.kind === 'global') withTopic(cx, first, [body, continuation], emit);
  else emit();
}
