// The options of parallel loops, which `run`, `build` and the configuration file share.
import type { ParallelSettings } from '../../runtime/core/compiling';

export interface ParallelOptions {
  parallel?: boolean;
  threads?: number;
  parallelThreshold?: number;
}

const MOST_THREADS = 128;
const DEFAULT_THRESHOLD = 100;

type Rule = [expected: string, test: (value: unknown) => boolean];

const isWholeIn = (least: number, most: number) => (value: unknown): boolean => Number.isInteger(value) && Number(value) >= least && Number(value) <= most;

export const PARALLEL_COUNTS: Record<'threads' | 'parallelThreshold', Rule> = {
  threads: [`a whole number from 1 to ${MOST_THREADS}`, isWholeIn(1, MOST_THREADS)],
  parallelThreshold: ['a whole number', isWholeIn(0, Infinity)],
};

/** What is wrong with the options as they were given on a command line, if anything. */
export function problemWith(options: ParallelOptions): string | undefined {
  for (const [key, name] of [['threads', '--threads'], ['parallelThreshold', '--parallel-threshold']] as const) {
    const [expected, test] = PARALLEL_COUNTS[key];
    if (options[key] !== undefined && !test(options[key])) return `${name} must be ${expected}`;
  }
  return undefined;
}

export function parallelSettings({ parallel = true, threads = 0, parallelThreshold = DEFAULT_THRESHOLD }: ParallelOptions): ParallelSettings {
  return { threads: parallel ? threads : 1, threshold: parallelThreshold };
}
