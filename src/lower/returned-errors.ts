// V8 takes as long over each `finally` that an exception passes as perl does over a whole `die`. So in a short program
// that catches its own exceptions, a sub returns one to a caller that has offered to check for it:
//
//     t1 = callee(glob).body([...], 1, takesErrors);
//     if (takesErrors === true && t1 instanceof PerlError) return t1;
//
// An `eval` makes the offer, and each sub passes on the one that it got. Any other caller makes none, and is thrown to.
// So every call that can be handed an exception checks for one, and the same `finally` blocks run on the way out.
import * as js from './js';
import type { JS, JSStatement } from './js';
import type { ErrorExit, Lowering } from './lowering';

export const TAKES_ERRORS = js.name('takesErrors');

export function exitToCaller(cx: Lowering): ErrorExit | undefined {
  return cx.facts.returnsErrors ? { isTaken: () => TAKES_ERRORS, leave: (error) => [js.returning(error)] } : undefined;
}

export function checkedCall(cx: Lowering, code: JS, args: JS, context: JS): JS {
  const exit = cx.fn.errorExit;
  if (exit === undefined) return js.invoke(code, 'body', args, context);
  const isTaken = exit.isTaken();
  const result = cx.spill(js.invoke(code, 'body', args, context, isTaken));
  const isError = js.binary(result, 'instanceof', cx.helper('PerlError'));
  cx.emit(js.ifElse(js.isLiteral(isTaken) ? isError : js.all(js.binary(isTaken, '===', js.boolean(true)), isError), exit.leave(result)));
  return result;
}

export function lowerDie(cx: Lowering, values: JS): JS {
  const exit = cx.fn.errorExit;
  if (exit === undefined) return cx.call('dieList', values);
  cx.emitAll(exit.leave(cx.call('dieList', values, exit.isTaken())));
  return js.UNDEFINED;
}

/** A body, and the handler of whatever it throws or is handed back. */
export function catching(cx: Lowering, lowerBody: () => JSStatement[], lowerHandler: (error: JS) => void): JSStatement[] {
  const outer = cx.fn.errorExit;
  if (!cx.facts.returnsErrors) return js.attempt(lowerBody(), cx.branch(() => lowerHandler(js.THROWN)));
  const [error, failed] = [cx.uniqueName('error'), cx.label('failed')];
  const keep = (caught: JS): JSStatement => js.statement(js.assign(error, caught));
  cx.fn.errorExit = { isTaken: () => js.boolean(true), leave: (returned) => [keep(returned), js.breaking(failed.use())] };
  const body = lowerBody();
  cx.fn.errorExit = outer;
  const handler = js.ifElse(js.binary(error, '!==', js.UNDEFINED), cx.branch(() => lowerHandler(error)));
  return [js.block([js.declare('let', [[error]]), ...js.attempt(failed.around(body), [keep(js.THROWN)]), handler])];
}
