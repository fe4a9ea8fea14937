// What a BEGIN block or an `import` can see of the compilation that is running it.
import type { SourceFilter } from '../unit/source-filters';
import type { Code } from '../values/code';
import { toText } from '../values/convert';
import type { PerlHash } from '../values/hash';
import { DEFAULT_HINTS, hintPairs, type Hints } from './hints';
import { globNamed } from './symbols';

export interface ParallelSettings {
  /** 0 stands for one for each processor, and 1 turns parallel loops off. */
  readonly threads: number;
  /** The fewest iterations of a loop that goes parallel. */
  readonly threshold: number;
}

/** `$^H` and `${^WARNING_BITS}` of the code being compiled. A pragma changes these, and `hintHash()`. */
export const compiling = {
  bits: DEFAULT_HINTS.bits,
  warnings: DEFAULT_HINTS.warnings,
  /** False after `--no-optimize`. */
  optimizes: true,
  /** True after `--trace`. */
  traces: false,
  /** Under a debugger: prepares a script with its source map, or without one marks it as the runtime's. */
  forDebugger: undefined as ((code: string, map?: string) => string) | undefined,
  parallel: { threads: 0, threshold: 100 } as ParallelSettings,
  /** `$^P`. */
  debuggerFlags: 0,
  /** The package being compiled. */
  packageName: 'main',
  /** Whether a BEGIN block is running, for `$^S`. */
  isActive: false,
  /** How many evals were running when it started. */
  evalDepth: 0,
  /** The source filters of the unit whose BEGIN block is running, oldest first. */
  filters: [] as SourceFilter[],
  /** The lexical subs that the running BEGIN block has exported, as `builtin::import` does. */
  addedLexicalSubs: [] as [name: string, code: Code][],
};

/** `%^H`. */
export function hintHash(): PerlHash {
  return globNamed('main::\b').hash;
}

export function loadHints(hints: Hints): void {
  compiling.bits = hints.bits;
  compiling.warnings = hints.warnings;
  if (hints.hash.size === 0) hintHash().clear();
  else hintHash().assign(hintPairs(hints));
}

/** The hints as they are now; `previous` itself if nothing has changed. */
export function captureHints(previous: Hints): Hints {
  const live = hintHash();
  const hash = live.size() === 0 ? DEFAULT_HINTS.hash : new Map(live.keys().map((key) => [toText(key), live.get(key)]));
  const sameHash = hash === previous.hash || (hash.size === previous.hash.size && [...hash].every(([key, value]) => previous.hash.has(key) && previous.hash.get(key) === value));
  if (sameHash && compiling.bits === previous.bits && compiling.warnings === previous.warnings) return previous;
  return { bits: compiling.bits, warnings: compiling.warnings, hash: sameHash ? previous.hash : hash };
}
