/** What Perl gives JavaScript. Perl's subs declare no types, so narrow a result with a cast or a check. */
export type PerlValue = undefined | boolean | number | bigint | string | Uint8Array | PerlValue[] | PerlData | PerlSub | PerlObject;

/** A copy of a hash. A reference to a scalar is `{ $$: value }`. */
export interface PerlData {
  [key: string]: PerlValue;
}

export interface PerlSub {
  /** Calls it in scalar context. */
  <Result = PerlValue>(...args: unknown[]): Result;
  /** Calls it in list context. */
  list<Result = PerlValue[]>(...args: unknown[]): Result;
  /** Calls it in scalar context, for a string of bytes. */
  bytes(...args: unknown[]): Uint8Array | undefined;
}

/** A class, or an object that stays in Perl. Its properties are its methods; `$dispose()` lets go of it. */
export type PerlObject = { readonly [method: string]: PerlSub };

/** What `die` throws. */
export interface PerlError extends Error {
  name: 'PerlError';
  value: PerlValue;
}

/** What `exit` throws. */
export interface PerlExit extends Error {
  name: 'PerlExit';
  status: number;
}

export interface InterpreterOptions {
  /** `@ARGV`. */
  args?: readonly string[];
  /** `%ENV`. By default a copy of the process's. */
  env?: Readonly<Record<string, string | undefined>>;
  /** Folders for the front of `@INC`. */
  includePath?: readonly string[];
  /** All of the standard input. */
  stdin?: string | Uint8Array;
  stdout?: (bytes: Uint8Array) => void;
  stderr?: (bytes: Uint8Array) => void;
  /** In a browser only: the file system, by absolute path. Perl reads and changes this very map. */
  files?: Map<string, string | Uint8Array>;
}

export interface Interpreter {
  /** Evaluates Perl code in package `main` and scalar context. */
  eval<Result = PerlValue>(code: string): Result;
  /** A sub, by its full name. */
  sub(name: string): PerlSub;
  /** A class, whose methods are then called as properties. */
  class(name: string): PerlObject;
  /** The JavaScript of a program, for reading. Its `use` statements and BEGIN blocks are run. */
  compile(source: string): string;
  /** Runs a program to its end, closes the interpreter, and returns the exit status. */
  run(source: string): number;
  /** Runs END blocks and destructors, and closes the files. */
  close(): void;
}
