import type { Interpreter, InterpreterOptions } from '../runtime/embed/interface';

/** The options of `perl2js build`, as perl2js.config.json has them. */
export interface BuildOptions {
  /** A program; with `library`, a .pm file or a module's name. */
  readonly program: string;
  readonly output?: string;
  readonly library?: boolean;
  readonly target?: 'node' | 'browser';
  readonly includePath?: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly assets?: readonly string[];
  readonly sourceMap?: 'external' | 'inline' | 'none';
  readonly optimize?: boolean;
  /** Accepts `-T` or `-t` on the `#!` line. The program then runs without taint checks. */
  readonly ignoreTaint?: boolean;
  readonly parallel?: boolean;
  readonly threads?: number;
  readonly parallelThreshold?: number;
  /** Adds a line for each loop to the `notes`. */
  readonly parallelReport?: boolean;
}

export interface BuildResult {
  readonly output: string;
  /** The files that went into it. */
  readonly inputs: readonly string[];
  /** What may be missing from it. */
  readonly notes: readonly string[];
}

/** Writes a bundle, or throws an `Error` with the compiler's messages. */
export function build(options: BuildOptions): BuildResult;

/** A new interpreter, which shares no Perl state with any other. */
export function createInterpreter(options?: InterpreterOptions): Interpreter;

/** The JavaScript of a program, for reading, from an interpreter of its own. */
export function compile(source: string, options?: InterpreterOptions): string;
