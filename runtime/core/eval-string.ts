import { patternIn } from '../regex/pattern';
import { compileUnit, type OuterScope } from '../unit/loading';
import type { Code, Container } from '../values/code';
import { toStr } from '../values/convert';
import { keep } from '../values/lifetime';
import { type Context, type Result, SCALAR, type Str, type Value } from '../values/types';
import { internalBytes } from '../values/utf8';
import { concatStr, fitsInBytes, textOf } from '../values/wide-string';
import { die, dieWith } from './errors';
import { inEvalFrame } from './eval';
import { hasFeature } from './features';
import { HINT } from './hints';
import { interpreter } from './interpreter';
import { nothing } from './native';
import { stateOf } from './sites';
import { errorGlob } from './well-known';

const NO_SCOPE: OuterScope = { lexicals: [], packageNames: [] };
let evalCount = 0;

/** `eval STRING` in the running statement's package and pragmas. `variables` are those that `scope` names. */
export function evalString(code: Value, context: Context, scope = NO_SCOPE, variables: Container[] = [], asBytes = false): Result {
  const str = toStr(code, 'eval "string"');
  if (asBytes && !fitsInBytes(textOf(str))) die('Wide character in evalbytes');
  const { packageName, hints } = stateOf(interpreter.site);
  const ignoresUtf8 = asBytes || hasFeature(hints, 'unicode_eval');
  const compileAndRun = (): Result =>
    compileUnit({
      kind: 'eval',
      file: `(eval ${++evalCount})`,
      source: asBytes ? textOf(str) : internalBytes(str),
      isWideSource: !asBytes && typeof str !== 'string',
      packageName,
      hints: ignoresUtf8 && (hints.bits & HINT.utf8) !== 0 ? { ...hints, bits: hints.bits & ~HINT.utf8 } : hints,
      scope,
      variables,
    })(context);
  return inEvalFrame({ kind: 'string', text: str }, context, compileAndRun, nothing(context));
}

/** Compiles the code blocks that a pattern gets at run time, under `use re 'eval'`. */
export function patternCodeCompiler(scope: OuterScope, variables: Container[]): (perl: Str) => Code {
  return (perl) => {
    const error = keep(errorGlob.scalar.get());
    const delimiter = [...'/!%,~\x01\x02\x03'].find((character) => !textOf(perl).includes(character));
    const quoted = evalString(concatStr(concatStr(`qr${delimiter}(?{`, perl), `})${delimiter}`), SCALAR, scope, variables);
    const code = patternIn(quoted as Value)?.codes[0] ?? dieWith(errorGlob.scalar.get());
    errorGlob.scalar.set(error);
    return code;
  };
}
