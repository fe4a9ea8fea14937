// The life of a program: start, phases, and the way out.
import { defineCoreFunctions } from '../builtins/universal';
import { printToStandardError } from '../io/diagnostics';
import { childStatus, getErrno } from '../io/errno';
import { finishIo, startIo } from '../io/index';
import { popPerlLayers } from '../io/standard';
import { defineRegexFunctions } from '../regex/functions';
import { compileUnit, type UnitRequest } from '../unit/loading';
import { runPhaseBlocks } from '../unit/phases';
import { toStr } from '../values/convert';
import { releaseTemporaries } from '../values/lifetime';
import { describeReference, isReference } from '../values/references';
import { VOID } from '../values/types';
import { destroyRemainingObjects } from './destructors';
import { ExitRequest, PerlError, withLocation } from './errors';
import { caughtError } from './eval';
import { interpreter, type Phase } from './interpreter';
import { Jump } from './jumps';
import { isLimitError } from './limits';
import { globNamed, stashNamed } from './symbols';
import { bindWellKnownGlobs } from './well-known';

export interface Invocation {
  /** `$0`. Like the rest, in bytes. */
  readonly name: string;
  readonly args: readonly string[];
  readonly includePath: readonly string[];
  /** `$^X`. */
  readonly executable: string;
}

export function startInterpreter({ name, args, includePath, executable }: Invocation): void {
  bindWellKnownGlobs();
  stashNamed('CORE::GLOBAL');
  globNamed('main::0').scalar.store(name);
  globNamed('main::\x18').scalar.store(executable);
  globNamed('main::ARGV').array.assign([...args]);
  globNamed('main::INC').array.assign([...includePath]);
  startIo();
  defineCoreFunctions();
  defineRegexFunctions();
}

/**
 * Runs one stage of the program. Returns false if it ended in `exit` or `die`, which leave the status in `$?`.
 * A stage that reports an error is given the number of reports that have died before it.
 */
export function runStage(stage: () => void, failedReports = -1): boolean {
  try {
    stage();
    return true;
  } catch (thrown) {
    if (thrown instanceof ExitRequest) childStatus.value = thrown.status;
    else if (failedReports < 1) {
      const isReporting = failedReports === 0;
      // A loop does not expect a jump out of an overloaded operator or a signal handler.
      const { value } = thrown instanceof Jump
        ? new PerlError(withLocation(thrown.failure))
        : caughtError(thrown, undefined, true);
      const status = isLimitError(value) ? 1 : getErrno() & 255 || (childStatus.value >> 8) & 255 || 255;
      // If the report itself dies, in a tied STDERR or an overloaded exception, the next is made without either.
      const report = (): void => printToStandardError(isReporting && isReference(value) ? describeReference(value) : toStr(value), isReporting);
      if (runStage(report, failedReports + 1)) childStatus.value = status;
    } else childStatus.value = 255;
    interpreter.depth = interpreter.evalDepth = 0;
    return false;
  }
}

function enterPhase(phase: Phase): void {
  interpreter.phase = phase;
  interpreter.site = 0;
}

function runChecks(): void {
  enterPhase('START');
  runPhaseBlocks('UNITCHECK');
  enterPhase('CHECK');
  runPhaseBlocks('CHECK');
}

/** Compiles the main program and runs its CHECK blocks. Returns the function that runs the rest. */
export function compileProgram(request: UnitRequest): () => void {
  const main = compileUnit(request);
  runChecks();
  return () => {
    enterPhase('INIT');
    runPhaseBlocks('INIT');
    enterPhase('RUN');
    main(VOID);
  };
}

/** Runs END blocks and destructors, flushes the output, and returns the exit status. */
export function finishProgram(): number {
  runStage(() => releaseTemporaries(0));
  enterPhase('END');
  while (!runStage(() => runPhaseBlocks('END')));
  enterPhase('DESTRUCT');
  while (!runStage(popPerlLayers));
  let status = childStatus.value & 255;
  if (!runStage(destroyRemainingObjects)) status = childStatus.value & 255;
  let isFlushed = false;
  runStage(() => (isFlushed = finishIo(status !== 0)));
  return isFlushed ? status : status || 1;
}

/** `explain` may add to the report of a compilation that failed. */
export function runProgram(request: UnitRequest, explain?: () => void): number {
  if (runStage(() => compileProgram(request)())) childStatus.value = 0;
  else if (interpreter.phase === 'START' || interpreter.phase === 'CHECK') {
    explain?.();
    while (!runStage(runChecks));
  }
  return finishProgram();
}
