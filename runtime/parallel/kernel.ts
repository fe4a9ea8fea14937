// A kernel is a loop body or sub compiled to JavaScript that needs nothing of the interpreter, and so can run on any
// thread. It changes nothing: it writes what it would change to a log, and it bails out of whatever is not plain arithmetic.
import type { Unit } from '../unit/unit';

export interface KernelInput {
  readonly kind: 'scalar' | 'array' | 'sub';
  /** How many arguments a sub is called with. */
  readonly argumentCount?: number;
  /** Where a sub's input is. Those of a loop are passed by the code around it. */
  readonly source?: readonly [table: 'captures' | 'globs' | 'constants', index: number];
}

export interface Kernel {
  /** A function expression, in which `#3` stands for the input with that index. */
  readonly code: string;
  readonly inputs: readonly KernelInput[];
  /** Whether it could tell the string "5" from the number. */
  readonly tellsStrings: boolean;
}

export interface SubKernel extends Kernel {
  /** How many arguments it reads, and whether a signature forbids more. */
  readonly arity: number;
  readonly hasSignature: boolean;
}

export interface PureSub {
  readonly kernel: SubKernel;
  readonly unit: Unit;
}

/**
 * What an entry of the log does to its target. A comparison assigns if it holds, and `then` assigns if that one did.
 * `store` uses the `index` before it, and `select` appends the item at that place in the loop.
 */
export type Operation = '+' | '-' | '*' | '++' | '=' | '<' | '<=' | '>' | '>=' | 'then' | 'push' | 'index' | 'store' | 'append' | 'select';

export interface LoopKernel extends Kernel {
  /** An entry of the log is a number, and an index into these. */
  readonly updates: readonly (readonly [operation: Operation, target: number])[];
  /** The targets that are only added to, so that whole numbers can be summed in any grouping. */
  readonly sums: readonly number[];
  readonly bindsTopic: boolean;
}

export interface ParallelLoop {
  /** Each iteration counts it down, and below zero asks whether to go parallel. */
  countdown: number;
  readonly kernel: LoopKernel;
  /** Its file and line. */
  readonly place: string;
}

export const FIRST_COUNTDOWN = 8;
