import { callScalar } from '../../core/calls';
import { ExitRequest, type PerlError, raise, warnWith, withLocation } from '../../core/errors';
import { interpreter } from '../../core/interpreter';
import { findMethod } from '../../core/methods';
import { lineOf, stateOf } from '../../core/sites';
import { errorGlob } from '../../core/well-known';
import { toInteger, toStr } from '../../values/convert';
import { blessedStash, isReference } from '../../values/references';
import type { Str, Value } from '../../values/types';
import { concatStr, fromText } from '../../values/wide-string';

/** The exception that a list makes: a lone reference, or else a string. */
function exceptionFrom(values: Value[], operation: string): Value {
  return values.length === 1 && isReference(values[0]) ? values[0] : values.reduce<Str>((text, value) => concatStr(text, toStr(value, operation)), '');
}

const isEmpty = (exception: Value): boolean => !isReference(exception) && toStr(exception).length === 0;
const located = (exception: Value): Value => (isReference(exception) ? exception : withLocation(toStr(exception)));

export function valueToDieWith(values: Value[]): Value {
  const exception = exceptionFrom(values, 'die');
  if (!isEmpty(exception)) return located(exception);
  const pending = errorGlob.scalar.get();
  if (!isReference(pending)) return located(isEmpty(pending) ? 'Died' : concatStr(toStr(pending), '\t...propagated'));
  const stash = blessedStash(pending);
  const propagate = stash && findMethod(stash, 'PROPAGATE');
  return propagate ? callScalar(propagate, [pending, fromText(stateOf(interpreter.site).file), lineOf(interpreter.site)]) : pending;
}

/** With `takesErrors` it returns the exception, for compiled code to pass on without throwing. */
export function dieList(values: Value[], takesErrors?: boolean): PerlError {
  const error = raise(valueToDieWith(values));
  if (takesErrors === true) return error;
  throw error;
}

export function warnList(values: Value[]): Value {
  let warning = exceptionFrom(values, 'warn');
  if (isEmpty(warning)) {
    const pending = errorGlob.scalar.get();
    warning = isReference(pending) ? pending : isEmpty(pending) ? "Warning: something's wrong" : concatStr(toStr(pending), '\t...caught');
  }
  warnWith(located(warning));
  return 1;
}

export function exit(status?: Value): never {
  throw new ExitRequest(toInteger(status));
}
