import type { ValueType } from '../analyze/facts';
import { isTightLoop } from '../analyze/tight-loops';
import { isCountedRange } from '../analyze/usage';
import { type Extent, itemsHook } from '../parallel/hooks';
import type { Expression, ForeachForm, Statement } from '../parse/ast';
import { isSpecial, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { withScope } from './blocks';
import { operand } from './expressions';
import { arraySize, inlineElement } from './inline-elements';
import { needsAliasing, restoringScalar, withSubstitute } from './iteration';
import * as js from './js';
import type { JS, JSStatement, Name } from './js';
import { aliasList, valueList } from './lists';
import { emitLoop, loopExits, lowerIterationBody, startIteration } from './loops';
import type { Lowering } from './lowering';
import { container, isFrameArguments } from './variables';

/** What a loop runs through: a counter from `first` while `test` holds, and the slot that it stands for. */
interface Sequence extends Extent {
  readonly first: JS;
  readonly test: JS;
  readonly type: ValueType;
  item(offset: number): JS;
  /** What ends each pass, after the loop's variable has been released. */
  readonly cleanup?: JSStatement[];
}

function rangeSequence(cx: Lowering, range: Expression & { kind: 'range' }, index: Name): Sequence {
  const ends = cx.inOrder([() => operand(cx, range.left), () => operand(cx, range.right)]);
  if (isCountedRange(range)) {
    const [first, last] = [range.left, range.right].map((end, side) => cx.spill(cx.typeOf(end) === 'integer' ? ends[side] : cx.call('rangeEnd', ends[side])));
    return { first, last, test: js.binary(index, '<=', last), type: 'integer', item: () => index };
  }
  const [from, to] = ends.map((end) => cx.spill(end));
  const list = cx.spill(cx.call('uncountedRange', from, to));
  const first = cx.spill(js.conditional(list, js.number(0), cx.call('rangeEnd', from)));
  const last = cx.spill(js.conditional(list, js.binary(js.member(list, 'length'), '-', js.number(1)), cx.call('rangeEnd', to)));
  return { first, last, list, test: js.binary(index, '<=', last), type: 'any', item: () => js.conditional(list, js.index(list, index), index) };
}

/** Whether the body may write to an element of the array that the loop runs through, and so to the loop's variable. */
function touchesElements(array: Expression, { body }: ForeachForm): boolean {
  return array.kind === 'lexical' && someNode(body, (node) => node.kind === 'element' && node.container.kind === 'lexical' && node.container.variable === array.variable);
}

function sequenceOf(cx: Lowering, loop: ForeachForm, index: Name, aliased: boolean): Sequence {
  const list = unwrap(loop.list);
  const at = (offset: number): JS => (offset === 0 ? index : js.binary(index, '+', js.number(offset)));
  if (list.kind === 'range' && loop.variables.length === 1) return rangeSequence(cx, list, index);
  if (isVariable(list) && sigilOf(list) === '@' && !isFrameArguments(cx, list) && loop.variables.length === 1) {
    // The array is not copied: the loop sees what its body adds.
    const array = cx.spill(list.kind === 'lexical' ? container(cx, list) : cx.call('keep', container(cx, list)));
    const asAlias = aliased || touchesElements(list, loop);
    const slowly = (): JS => js.invoke(array, 'argument', index, js.boolean(asAlias));
    const isTight = isTightLoop(cx.facts, loop.body);
    const size = cx.repeatedly(loop.body, () => arraySize(cx, array));
    const sequence: Sequence = { first: js.number(0), list: array, test: js.binary(index, '<', size), type: 'any', item: () => (cx.isTight && !asAlias ? inlineElement(cx, array, index, slowly) : slowly()) };
    if (!isTight || !asAlias || loop.variables[0].kind !== 'lexical') return sequence;
    // Cells that stayed in an array of numbers would slow down every later use of it.
    const lent = cx.temporary();
    const item = (): JS => js.logical(js.assign(lent, js.invoke(array, 'lend', index)), '??', slowly());
    return { ...sequence, item, cleanup: [js.statement(js.invoke(array, 'takeBack', index, lent))] };
  }
  const items = cx.spill(cx.call('keepAll', aliased ? aliasList(cx, [list]) : valueList(cx, [list], 'vivified')));
  const item = (offset: number): JS => (offset === 0 ? js.index(items, index) : cx.call('itemAt', items, at(offset)));
  return { first: js.number(0), list: items, test: js.binary(index, '<', js.member(items, 'length')), type: 'any', item };
}

export function lowerForeach(cx: Lowering, loop: Statement & { kind: 'foreach' }): void {
  const { variables, body, continuation } = loop;
  const [first] = variables;
  const isRealGlobal = first.kind === 'global' && needsAliasing(cx, first, body, continuation);
  const lexicals = variables.flatMap((node) => (node.kind === 'lexical' ? [node.variable] : []));
  const index = cx.uniqueName('index');
  cx.markSite();
  const sequence = sequenceOf(cx, loop, index, isRealGlobal || lexicals.some((variable) => cx.facts.variable(variable).isModified));
  const exits = loopExits(cx, loop, isSpecial(first, '$', '_'));
  const goParallel = itemsHook(cx, loop, index, sequence);
  const lowerBody = (): void => lowerIterationBody(cx, exits, body, continuation);

  const lowerPass = (): void => {
    startIteration(cx);
    goParallel();
    if (first.kind === 'lexical') {
      return withScope(cx, { variables: lexicals, cleanup: sequence.cleanup }, () => {
        for (const [offset, variable] of lexicals.entries()) {
          const item = sequence.item(offset);
          cx.run(js.assign(cx.variable(variable), cx.facts.storage(variable) === 'cell' ? cx.call('ownedCell', item) : sequence.type === 'integer' ? item : cx.call('retain', item)));
        }
        lowerBody();
      });
    }
    if (isRealGlobal) {
      cx.run(cx.call('aliasSlot', cx.glob(first), sequence.item(0)));
      return lowerBody();
    }
    const topic = cx.uniqueName('$_');
    cx.emit(js.declare('const', [[topic, sequence.type === 'integer' ? index : cx.call('read', sequence.item(0))]]));
    return withSubstitute(cx, first, topic, sequence.type, lowerBody);
  };

  const step = variables.length === 1 ? js.increment(index) : js.assign(index, js.number(variables.length), '+=');
  const emit = (): void => cx.aboveNewFloor(() => emitLoop(cx, loop, exits.last, () => js.loop(cx.branch(lowerPass), sequence.test, js.declare('let', [[index, sequence.first]]), step)));
  if (isRealGlobal) restoringScalar(cx, first, emit);
  else emit();
}
