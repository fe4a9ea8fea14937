// `given` and `when`.
import type { Statement } from '../parse/ast';
import { lowerBlock } from './blocks';
import { condition } from './expressions';
import * as js from './js';
import type { Destination, Lowering } from './lowering';
import { cell } from './places';
import { restoringScalar } from './topic';

export function lowerGiven(cx: Lowering, { topic, subject, body }: Statement & { kind: 'given' }, destination: Destination | undefined): void {
  cx.markSite();
  const value = cx.spill(cell(cx, subject));
  const outer = cx.fn.given;
  const exit = cx.label('given');
  cx.fn.given = { exit, destination, loopDepth: cx.fn.loops.length };
  restoringScalar(cx, topic, () => {
    cx.run(cx.call('aliasSlot', cx.glob(topic), value));
    cx.emitAll(exit.around(cx.branch(() => lowerBlock(cx, body, destination))));
  });
  cx.fn.given = outer;
}

export function lowerWhen(cx: Lowering, { condition: test, body }: Statement & { kind: 'when' }, destination: Destination | undefined): void {
  cx.markSite();
  const holds = test === undefined ? js.boolean(true) : condition(cx, test);
  const { given, whenExit: outer, loops } = cx.fn;
  const loop = loops.slice(given?.loopDepth ?? 0).findLast(({ isTopicalizer }) => isTopicalizer);
  const exit = (cx.fn.whenExit = cx.label('when'));
  const statements = cx.branch(() => {
    lowerBlock(cx, body, loop === undefined ? (given?.destination ?? destination) : undefined);
    const leave = loop?.next ?? given?.exit;
    if (leave !== undefined) cx.emit(js.breaking(leave.use()));
    else cx.run(cx.call('die', js.string(`Can't "${test === undefined ? 'default' : 'when'}" outside a topicalizer`)));
  });
  cx.fn.whenExit = outer;
  cx.emit(js.ifElse(holds, exit.around(statements)));
}
