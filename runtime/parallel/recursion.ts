// Runs a pure sub that calls itself as its kernel, which needs no frames and no argument lists. If the kernel bails out,
// nothing has happened yet, and the call is made in the usual way.
import { NO_SHORTCUT } from '../core/accessors';
import { silentDepth } from '../core/frames';
import { nothing } from '../core/native';
import { evaluateScript } from '../host/scripts';
import { signalWatch } from '../io/signal-polling';
import type { Code } from '../values/code';
import type { Context, Result, Slot, Value } from '../values/types';
import { kernelLibrary } from './kernel-library';
import { Declined, Linker, LIBRARY_BINDINGS } from './link';
import { peekValue } from './watch';

/** What compiled code keeps for each such sub. */
export interface Recursion {
  /** Each call counts it down, and below zero tries the kernel. */
  countdown: number;
  /** How many calls to let pass after the next failure. */
  patience: number;
  linked?: LinkedRecursion;
}

class LinkedRecursion extends Linker {
  private readonly run: (inputs: unknown[], depth: number, args: Value[]) => Value;

  constructor(readonly code: Code, readonly argumentCount: number) {
    super(new Set());
    const entry = this.routine(() => code, { kind: 'sub', argumentCount });
    const program = `function (library) { ${LIBRARY_BINDINGS} var batch = 0, wanted = [1]; ${this.declarations}
      return (inputs, depth, args) => { ${this.loading('inputs')} return ${entry}(depth${Array.from({ length: argumentCount }, (_unset, index) => `, args[${index}]`).join('')}); }; }`;
    this.run = (evaluateScript(program, `kernel of ${code.fullName}`) as (library: unknown) => LinkedRecursion['run'])(kernelLibrary());
  }

  /** Throws unless everything is a plain number, and stays one. */
  call(args: Slot[]): Value {
    const values = args.map(peekValue);
    if (!values.every((value) => typeof value === 'number') || !this.refresh()) throw new Declined('an operand is no number');
    return this.run(this.inputs, silentDepth(), values);
  }
}

export function runPurely(recursion: Recursion, code: Code, args: Slot[], context: Context): Result | typeof NO_SHORTCUT {
  // A kernel never looks for signals.
  if (signalWatch.dispatch === undefined) {
    try {
      if (recursion.linked?.code !== code || recursion.linked.argumentCount !== args.length) recursion.linked = new LinkedRecursion(code, args.length);
      recursion.countdown = 0;
      return recursion.linked.call(args) ?? nothing(context);
    } catch (thrown) {
      if (thrown !== 'bailed' && !(thrown instanceof Declined || thrown instanceof RangeError)) throw thrown;
    }
  }
  recursion.linked = undefined;
  recursion.countdown = recursion.patience = Math.min(2 * recursion.patience, 2 ** 29);
  return NO_SHORTCUT;
}
