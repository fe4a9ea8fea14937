import { PerlError } from '../core/errors';
import { enterEvalFrame, leaveSub } from '../core/frames';
import { interpreter } from '../core/interpreter';
import { rethrowWith } from '../core/require';
import { warnIf } from '../core/warnings';
import type { Code } from '../values/code';
import { release, releaseTemporaries, temporaryMark } from '../values/lifetime';
import { VOID } from '../values/types';
import type { PhaseName } from './steps';

/** The UNITCHECK blocks here are the main program's. */
const waiting: Record<PhaseName, Code[]> = { UNITCHECK: [], CHECK: [], INIT: [], END: [] };

/** Takes over the caller's count on `code`. */
export function addPhaseBlock(phase: PhaseName, code: Code): void {
  const isTooLate = phase !== 'END' && interpreter.phase !== 'START' && interpreter.phase !== 'CHECK' && interpreter.phase !== phase;
  if (isTooLate) warnIf('void', `Too late to run ${phase} block`);
  else waiting[phase].push(code);
}

/** Calls a special block within an eval frame, as perl does, and then frees it. */
export function runSpecialBlock(code: Code, failure: string): void {
  const mark = temporaryMark();
  const frame = enterEvalFrame({ kind: 'block' }, VOID);
  try {
    try {
      code.body([], VOID);
    } finally {
      leaveSub(frame);
      releaseTemporaries(mark);
      release(code);
    }
  } catch (thrown) {
    if (thrown instanceof PerlError) rethrowWith(thrown, failure);
    throw thrown;
  }
}

export function runPhaseBlocks(phase: PhaseName): void {
  const next = (): Code | undefined => (phase === 'INIT' ? waiting[phase].shift() : waiting[phase].pop());
  for (let code = next(); code !== undefined; code = next()) runSpecialBlock(code, `${phase} failed--call queue aborted`);
}
