// `eval` and `try`.
import { EFFECT } from '../analyze/facts';
import type { Binding, Block, EvalStringNode, Statement } from '../parse/ast';
import { initialize } from './assignment';
import { intoTemporary, lowerBlock } from './blocks';
import { fromResult, nothingFor, operand } from './expressions';
import * as js from './js';
import type { JS } from './js';
import type { Destination, Lowering, Want } from './lowering';
import { catching } from './returned-errors';

/** Lowers code within an eval frame, which `goto &sub` cannot leave. */
function insideEval(cx: Lowering, lower: () => void): js.JSStatement[] {
  const { tailExit } = cx.fn;
  cx.fn.tailExit = undefined;
  const statements = cx.branch(lower);
  cx.fn.tailExit = tailExit;
  cx.knownSite = undefined;
  return statements;
}

export function lowerEvalBlock(cx: Lowering, block: Block, want: Want): JS {
  const [destination, result] = intoTemporary(cx, want, true);
  const exit = cx.label('eval');
  const { result: outerResult, want: outerWant } = cx.fn;
  const deliver = (value: JS): void => {
    destination.deliver(value);
    cx.emit(js.breaking(exit.use()));
  };
  Object.assign(cx.fn, { result: { ...destination, deliver }, want });
  cx.aboveNewFloor(() => {
    const frame = cx.spill(cx.call('enterEval', cx.context(want)));
    const clear = js.statement(cx.call('clearError'));
    const lowerBody = (): js.JSStatement[] => [clear, ...exit.around(insideEval(cx, () => lowerBlock(cx, block, want === 'void' ? undefined : destination))), ...cx.branch(() => want === 'void' && cx.facts.may(block, EFFECT.temporaries) && cx.releaseTemporaries()), clear];
    const statements = catching(cx, lowerBody, (error) => {
      cx.run(cx.call('failEval', error, frame, cx.floor()));
      destination.deliver(nothingFor(cx, want));
    });
    cx.emitAll(js.attempt(statements, undefined, [js.statement(cx.call('leaveEval', frame))]));
  });
  Object.assign(cx.fn, { result: outerResult, want: outerWant });
  return result;
}

/** The description of the names in scope, and the variables among them. */
export function outerScope(cx: Lowering, scope: ReadonlyMap<string, Binding>): [description: JS, variables: JS] {
  const lexicals = [...scope].flatMap(([name, binding]) => (typeof binding === 'object' ? [{ name, binding }] : []));
  const packageNames = [...scope].filter(([, binding]) => typeof binding === 'string');
  const description = { lexicals: lexicals.map(({ name }) => name), packageNames };
  return [cx.constant('scope', JSON.stringify(description), () => js.data(description)), js.array(lexicals.map(({ binding }) => cx.variable(binding)))];
}

export function lowerEvalString(cx: Lowering, { code, scope, asBytes }: EvalStringNode, want: Want): JS {
  return fromResult(cx, cx.call('evalString', operand(cx, code), cx.context(want), ...outerScope(cx, scope), ...(asBytes ? [js.boolean(true)] : [])), want);
}

export function lowerTry(cx: Lowering, { body, error, handler, cleanup }: Statement & { kind: 'try' }, destination: Destination | undefined): void {
  const kept = destination && { ...destination, keeps: true };
  const statements = cx.branch(() => {
    cx.markSite();
    const frame = cx.spill(cx.call('enterEval', cx.context(cx.fn.want), cx.helper('TRY_BLOCK')));
    const lowerBody = (): js.JSStatement[] => js.attempt(insideEval(cx, () => lowerBlock(cx, body, kept)), undefined, [js.statement(cx.call('leaveEval', frame))]);
    cx.emitAll(catching(cx, lowerBody, (caught) => {
      const value = cx.spill(cx.call('temporary', js.member(cx.call('caughtError', caught), 'value')));
      if (handler !== undefined && error !== undefined) lowerBlock(cx, handler, kept, { variables: [error] }, () => cx.run(initialize(cx, error, value)));
    }));
  });
  cx.knownSite = undefined;
  cx.emitAll(js.attempt(statements, undefined, cleanup && cx.branch(() => cx.aboveNewFloor(() => lowerBlock(cx, cleanup)))));
  cx.knownSite = undefined;
}
