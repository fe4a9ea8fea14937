// Catching exceptions: the frame of an `eval`, and `$@`.
import { printToStandardError } from '../io/diagnostics';
import { release, releaseTemporaries, temporaryMark } from '../values/lifetime';
import { READ_ONLY, Scalar } from '../values/scalar';
import { type Context, SCALAR, VOID } from '../values/types';
import { fromText } from '../values/wide-string';
import { engineLimitIn, faultIn } from './engine-errors';
import { PerlError, withLocation } from './errors';
import { enterEvalFrame, type EvalDetails, type Frame, frames, leaveSub } from './frames';
import { interpreter } from './interpreter';
import { asCallback } from './limits';
import { errorGlob, restoreScalar } from './well-known';

const BLOCK: EvalDetails = { kind: 'block' };
export const TRY_BLOCK: EvalDetails = { kind: 'try', keepsError: true };

export function enterEval(context: Context, details = BLOCK): Frame {
  const frame = enterEvalFrame(details, context);
  interpreter.evalDepth++;
  return frame;
}

export function leaveEval(frame: Frame): void {
  interpreter.evalDepth--;
  leaveSub(frame);
}

export function clearError(): void {
  if (errorGlob.scalar.magic === READ_ONLY) restoreScalar(errorGlob, new Scalar());
  errorGlob.scalar.set('');
}

/**
 * What was thrown as a Perl error. Anything else, such as `exit` or a jump, is thrown on.
 * `isReported` says that the caller shows the error.
 */
export function caughtError(thrown: unknown, frame?: Frame, isReported = false): PerlError {
  if (thrown instanceof PerlError) return thrown;
  const limit = engineLimitIn(thrown);
  const message = limit ?? faultIn(thrown);
  if (message === undefined) throw thrown;
  // A stack overflow can strike inside the code that leaves a frame.
  if (frame !== undefined) interpreter.depth = frames.indexOf(frame) + 1;
  const error = withLocation(fromText(message));
  // The program would take a fault of ours for a failure that it expects, and go on in silence.
  if (limit === undefined && !isReported) printToStandardError(error, true);
  return new PerlError(error);
}

/** Ends an `eval` that died. The temporaries go first, because their destructors may change `$@`. */
export function failEval(thrown: unknown, frame: Frame, mark: number): void {
  const { value } = caughtError(thrown, frame);
  releaseTemporaries(mark);
  if (errorGlob.scalar.magic === READ_ONLY) clearError();
  errorGlob.scalar.set(value);
  release(value);
}

/** `eval { ... }` for native code: sets `$@`, and returns undefined if `body` died. */
export function evalBlock<Outcome>(body: () => Outcome, context: Context = SCALAR): Outcome | undefined {
  return inEvalFrame<Outcome | undefined>(BLOCK, context, body, undefined);
}

/** Runs `body` as an eval of any kind does, and gives `failure` if it died. */
export function inEvalFrame<Outcome>(details: EvalDetails, context: Context, body: () => Outcome, failure: Outcome): Outcome {
  const mark = temporaryMark();
  const frame = enterEval(context, details);
  try {
    clearError();
    const outcome = asCallback(body);
    if (context === VOID) releaseTemporaries(mark);
    clearError();
    return outcome;
  } catch (thrown) {
    failEval(thrown, frame, mark);
    return failure;
  } finally {
    leaveEval(frame);
  }
}
