import { compileUnit, type OuterScope } from '../unit/loading';
import type { Container } from '../values/code';
import { toStr } from '../values/convert';
import { temporaryMark } from '../values/lifetime';
import type { Context, Result, Value } from '../values/types';
import { internalBytes } from '../values/utf8';
import { fitsInBytes, textOf } from '../values/wide-string';
import { die } from './errors';
import { clearError, enterEval, failEval, leaveEval } from './eval';
import { hasFeature } from './features';
import { HINT } from './hints';
import { interpreter } from './interpreter';
import { nothing } from './native';
import { stateOf } from './sites';

const NO_SCOPE: OuterScope = { lexicals: [], packageNames: [], isInSub: false };
let evalCount = 0;

/** `eval STRING` in the running statement's package and pragmas. `variables` are those that `scope` names. */
export function evalString(code: Value, context: Context, scope = NO_SCOPE, variables: Container[] = [], asBytes = false): Result {
  const str = toStr(code, 'eval "string"');
  if (asBytes && !fitsInBytes(textOf(str))) die('Wide character in evalbytes');
  const { packageName, hints } = stateOf(interpreter.site);
  const ignoresUtf8 = asBytes || hasFeature(hints, 'unicode_eval');
  const mark = temporaryMark();
  const frame = enterEval(context, { kind: 'string', text: str });
  try {
    clearError();
    const main = compileUnit({
      kind: 'eval',
      file: `(eval ${++evalCount})`,
      source: asBytes ? textOf(str) : internalBytes(str),
      isWideSource: !asBytes && typeof str !== 'string',
      packageName,
      hints: ignoresUtf8 && (hints.bits & HINT.utf8) !== 0 ? { ...hints, bits: hints.bits & ~HINT.utf8 } : hints,
      scope,
      variables,
    });
    const result = main(context);
    clearError();
    return result;
  } catch (thrown) {
    failEval(thrown, frame, mark);
    return nothing(context);
  } finally {
    leaveEval(frame);
  }
}
