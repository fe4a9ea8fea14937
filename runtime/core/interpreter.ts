import type { MatchResult } from '../regex/match-result';

export type Phase = 'START' | 'CHECK' | 'INIT' | 'RUN' | 'END' | 'DESTRUCT';

/**
 * The state that compiled code and the runtime both change. Like all state of the runtime it is a module-level
 * variable: each evaluation of the bundled runtime is a separate interpreter.
 */
export const interpreter = {
  /** The statement that is running: see sites.ts. */
  site: 0,
  /** The number of frames in use: see frames.ts. */
  depth: 0,
  /** The number of temporaries: see values/lifetime.ts. */
  temporaryCount: 0,
  /** The last successful match in the dynamic scope. Compiled code restores it when a block ends. */
  lastMatch: undefined as MatchResult | undefined,
  /** Loops count this down, and poll for signals when it goes below zero. */
  ticks: 2 ** 30,
  phase: 'START' as Phase,
  /**
   * Whether the program has ever set up a hook: Perl code that runs with no call written, such as an overload, a tie or a
   * handler in `%SIG`. See values/aliasing.ts.
   */
  hasHooks: false,
  /** The same for a destructor, which runs only where something is freed. */
  hasDestructors: false,
  /** How many evals are running, for `$^S`. */
  evalDepth: 0,
  /** `$^W`. */
  warnGlobally: false,
  /** What `-W` (true) or `-X` (false) forces on every warning. */
  forcedWarnings: undefined as boolean | undefined,
};
