// `while`, C-style `for` and bare blocks, and what all loops share.
import { isTightLoop } from '../analyze/tight-loops';
import type { ForStatement } from '@babel/types';
import { EFFECT } from '../analyze/facts';
import { jumpsIn } from '../analyze/labels';
import { countedHook } from '../parallel/hooks';
import type { Block, Statement } from '../parse/ast';
import { deliverScalar, lowerBlock, mustRestoreMatch, withScope } from './blocks';
import { condition, scalar } from './expressions';
import * as js from './js';
import type { JSStatement } from './js';
import { isEntering, labelsWithin } from './jumps';
import { atSite } from './late-sites';
import { truthOf } from './logic';
import type { Destination, Label, LoopExits, Lowering } from './lowering';
import { JUMP_TARGET } from './lowering';
import { createVariables } from './statements';
import { withTypedVariables } from './typed-loops';

export function loopExits(cx: Lowering, { labels, kind }: Statement, isTopicalizer = false): LoopExits {
  const base = labels[0] ?? (kind === 'bareBlock' ? 'block' : 'loop');
  return { labels: ['', ...labels], last: cx.label(base), next: cx.label(`${base}_next`), redo: cx.label(`${base}_redo`), isTopicalizer };
}

/** Lowers code in which `next`, `last` and `redo` mean this loop. */
function insideLoop(cx: Lowering, exits: LoopExits, lower: () => void): JSStatement[] {
  const targets = cx.targets;
  cx.targets = { ...targets, loops: [...new Set([...targets.loops, ...exits.labels])] };
  cx.fn.loops.push(exits);
  cx.knownSite = undefined;
  const statements = cx.branch(lower);
  cx.knownSite = undefined;
  cx.fn.loops.pop();
  cx.targets = targets;
  return statements;
}

/** Emits one pass through a loop's body and its `continue` block. A sub that it calls may throw a `next` or `last` at it. */
export function lowerIterationBody(cx: Lowering, exits: LoopExits, body: Block, continuation: Block | undefined, destination?: Destination): void {
  const thrownBefore = cx.thrownJumps;
  let statements = insideLoop(cx, exits, () => lowerBlock(cx, body, destination, { restoresMatch: false }));
  if (cx.facts.may(body, EFFECT.calls) || cx.thrownJumps > thrownBefore) {
    const canRedo = jumpsIn(cx.source).hasRedo;
    const verb = cx.temporary();
    const is = (expected: string): js.JS => js.binary(verb, '===', js.string(expected));
    statements = js.attempt(statements, [
      js.statement(js.assign(verb, cx.call('loopVerb', js.THROWN, js.data(exits.labels), ...(canRedo ? [js.boolean(true)] : [])))),
      js.ifElse(is('last'), [js.breaking(exits.last.use())], canRedo ? [js.ifElse(is('redo'), [js.continuing(exits.redo.use())])] : []),
    ]);
  }
  if (exits.redo.isUsed) statements = exits.redo.around([js.loop([...cx.branch(() => cx.releaseTemporaries()), ...statements, js.breaking()])]);
  const laterLabels = cx.fn.gotoBlocks.length > 0 ? labelsWithin(cx, continuation) : [];
  if (laterLabels.length > 0) statements = [js.ifElse(js.not(js.invoke(js.data(laterLabels), 'includes', JUMP_TARGET)), statements)];
  cx.emitAll(exits.next.around(statements));
  if (continuation === undefined) return;
  const again = { ...exits, next: cx.label('continue_next'), redo: cx.label('continue_redo') };
  const after = insideLoop(cx, again, () => lowerBlock(cx, continuation, undefined, { restoresMatch: false }));
  // A `next` in the continue block runs it again.
  const repeated = again.next.isUsed || again.redo.isUsed ? again.redo.around([js.loop([...again.next.around([...after, js.breaking(again.redo.use())])])]) : after;
  cx.emitAll(repeated);
}

/** What starts each iteration: it releases the temporaries of the one before, and lets signals be handled. */
export function startIteration(cx: Lowering): void {
  const start = cx.call('nextIteration', cx.floor());
  if (!cx.isTight) return cx.run(start);
  const field = (name: string): js.JS => js.member(cx.helper('interpreter'), name);
  return cx.run(js.logical(js.logical(js.binary(field('temporaryCount'), '>', cx.floor()), '||', js.runsOut(field('ticks'))), '&&', start));
}

/** Emits a loop statement, which forgets its matches when it ends, unless it is a `while` modifier. */
export function emitLoop(cx: Lowering, statement: Statement, exit: Label, lower: () => ForStatement): void {
  const isModifier = statement.kind === 'while' && statement.modifier !== undefined;
  const repeated = statement.kind === 'foreach' && !cx.facts.may(statement.body, EFFECT.matches) ? statement.body : statement;
  withScope(cx, { restoresMatch: !isModifier && mustRestoreMatch(cx, statement) }, () => {
    const lowered = cx.repeatedly(repeated, lower);
    cx.emitAll(exit.around(isTightLoop(cx.facts, repeated) ? withTypedVariables(cx, statement, lowered) : [lowered]));
  });
  cx.knownSite = undefined;
}

export function lowerWhile(cx: Lowering, statement: Statement & { kind: 'while' }, destination: Destination | undefined): void {
  const { condition: test, variables, body, continuation, modifier } = statement;
  const exits = loopExits(cx, statement);
  const goParallel = countedHook(cx, statement);
  const lowerTest = (): void => {
    cx.knownSite = undefined;
    if (test === undefined) return;
    if (destination !== undefined || cx.fn.gotoBlocks.length > 0) cx.markSite();
    if (destination !== undefined && cx.fn.gotoBlocks.length === 0) {
      // The loop's value is that of the condition which ends it.
      const value = cx.spill(scalar(cx, test));
      const ending = cx.branch(() => deliverScalar(cx, destination, value));
      return cx.emit(js.ifElse(js.not(truthOf(cx, value, cx.typeOf(test))), [...ending, js.breaking(exits.last.use())]));
    }
    const lowerIt = (): js.JS => condition(cx, test);
    const goesOn = cx.fn.gotoBlocks.length > 0 && labelsWithin(cx, statement).length > 0 ? isEntering(cx, statement, lowerIt) : atSite(cx, lowerIt);
    return goesOn.type === 'BooleanLiteral' && goesOn.value ? undefined : cx.emit(js.ifElse(js.not(goesOn), [js.breaking(exits.last.use())]));
  };
  const lowerPass = (): void => {
    createVariables(cx, variables);
    cx.knownSite = undefined;
    if (modifier !== 'after') lowerTest();
    if (cx.facts.may(test, EFFECT.temporaries) && modifier !== 'after') cx.releaseTemporaries();
    if (modifier === undefined) lowerIterationBody(cx, exits, body, continuation);
    else lowerBlock(cx, body, undefined, { restoresMatch: false });
    if (modifier === 'after') lowerTest();
  };
  emitLoop(cx, statement, exits.last, () =>
    js.loop(cx.branch(() => {
      startIteration(cx);
      goParallel();
      withScope(cx, { variables, hasLocals: cx.facts.may(test, EFFECT.localizes) }, lowerPass);
    })),
  );
}

export function lowerBareBlock(cx: Lowering, statement: Statement & { kind: 'bareBlock' }, destination: Destination | undefined): void {
  const exits = loopExits(cx, statement);
  const lowerOnce = (): void => lowerIterationBody(cx, exits, statement.body, statement.continuation, destination);
  cx.emitAll(exits.last.around(cx.branch(() => withScope(cx, { restoresMatch: mustRestoreMatch(cx, statement.body) }, lowerOnce))));
}
