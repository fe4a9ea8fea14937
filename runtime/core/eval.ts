// Catching exceptions: the frame of an `eval`, and `$@`.
import { release, releaseTemporaries, temporaryMark } from '../values/lifetime';
import { READ_ONLY, Scalar } from '../values/scalar';
import { type Context, SCALAR, VOID } from '../values/types';
import { fromText } from '../values/wide-string';
import { PerlError, withLocation } from './errors';
import { enterEvalFrame, type EvalDetails, type Frame, frames, leaveSub } from './frames';
import { interpreter } from './interpreter';
import { asCallback, limitMessage } from './limits';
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

/** The limits of the JavaScript engine, as Perl errors. */
function describeEngineError({ message }: Error): string {
  if (message.includes('call stack')) return limitMessage('Deep recursion exhausted the stack');
  if (/Invalid (?:string length|count)|string longer than/.test(message)) return limitMessage('Out of memory: a string is longer than the limit of 2**29 - 24 characters');
  return /Invalid (?:\w+ )*length|allocation failed|maximum size/.test(message) ? limitMessage('Out of memory: a string, list or hash is over the size limit') : message;
}

const isEngineLimit = (thrown: unknown): thrown is Error => thrown instanceof RangeError || (thrown as NodeJS.ErrnoException | undefined)?.code === 'ERR_STRING_TOO_LONG';

/** What was thrown as a Perl error. Anything else, such as `exit` or a jump, is thrown on. */
export function caughtError(thrown: unknown, frame?: Frame): PerlError {
  if (thrown instanceof PerlError) return thrown;
  if (!isEngineLimit(thrown)) throw thrown;
  // A stack overflow can strike inside the code that leaves a frame.
  if (frame !== undefined) interpreter.depth = frames.indexOf(frame) + 1;
  return new PerlError(withLocation(fromText(describeEngineError(thrown))));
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
