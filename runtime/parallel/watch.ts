// Decides when a loop has shown that threads will repay their cost. It is all that a short loop ever loads. Times are in seconds.
import { compiling } from '../core/compiling';
import { monotonicClock } from '../host/clock';
import type { PerlArray } from '../values/array';
import { READ_ONLY } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { FIRST_COUNTDOWN, type ParallelLoop } from './kernel';

const TIME_BETWEEN_LOOKS = 0.002;
const SAMPLES = 6;
const LONGEST_STRIDE = 2 ** 18;
/** Less than this left of a run is not worth waking workers for. */
const SHORTEST_JOB = 0.004;
/** Until a loop has run this long, its pace is that of code which V8 has yet to optimize. */
const WARM_UP = 0.02;
/** What a loop must take in all to repay starting the workers. */
const PAYBACK = 0.25;

export class History {
  /** The time of one iteration: the least of the latest samples, since any may include a pause of the whole process. */
  pace = 0;
  readonly samples: number[] = [];
  /** How long it has been seen to run with enough still to do, and how long that must be before the next attempt. */
  spent = 0;
  patience = WARM_UP;
  /** At the last look: the time, the iterations left, and how many were to pass before the next. */
  time = 0;
  left = NaN;
  stride = FIRST_COUNTDOWN;
  /** The stride when nothing is being measured. */
  gap = FIRST_COUNTDOWN;
  isLongEnough = false;
  /** False once it has added something that a batch cannot total exactly. */
  canSum = true;
}

const histories = new WeakMap<ParallelLoop, History>();

export function historyOf(loop: ParallelLoop): History {
  let history = histories.get(loop);
  if (history === undefined) histories.set(loop, (history = new History()));
  return history;
}

/** With a threshold of 0, every loop that qualifies goes to the workers, whether that pays or not. */
export const isEager = (): boolean => compiling.parallel.threshold === 0;

/** Called when a loop's countdown has run out, with the iterations that this run of it has left. */
export function isDue(loop: ParallelLoop, left: number): boolean {
  if (isEager()) return left > 1;
  const history = historyOf(loop);
  const now = monotonicClock();
  const elapsed = now - history.time;
  const isSameRun = Math.abs(history.left - left - history.stride) <= 1;
  if (isSameRun) {
    if (history.samples.push(elapsed / history.stride) > SAMPLES) history.samples.shift();
    history.pace = Math.min(...history.samples);
  } else history.isLongEnough = left + FIRST_COUNTDOWN >= compiling.parallel.threshold;
  const timeLeft = history.pace * left;
  const isPromising = isSameRun && history.isLongEnough && timeLeft >= SHORTEST_JOB;
  if (isPromising) history.spent += history.pace * history.stride;
  history.gap = Math.ceil(Math.min(2 * history.gap, LONGEST_STRIDE, TIME_BETWEEN_LOOKS / history.pace));
  // The pace can be measured only between two looks at one run.
  const measures = history.isLongEnough && left > 2 && (isPromising || !isSameRun);
  history.stride = measures ? Math.min(history.gap, Math.floor(left / 2)) : history.gap;
  history.time = now;
  history.left = left;
  loop.countdown = (history.stride - 1) | 0;
  return isPromising && left > 2 && history.spent >= history.patience && history.spent + timeLeft >= PAYBACK;
}

/** A slot's value, or undefined if reading it could run Perl code. */
export function peekValue(slot: Slot): Value {
  if (typeof slot !== 'object' || slot.kind !== 'cell') return slot;
  return slot.magic === undefined || slot.magic === READ_ONLY ? slot.value : undefined;
}

/** NaN unless the slot holds a number, or a string that spells one in the plainest way. */
export function peekNumber(slot: Slot): number {
  const value = peekValue(slot);
  if (typeof value === 'string') return /^(?:0|-?[1-9]\d{0,14})$|^-?(?:0|[1-9]\d{0,6})\.\d{0,6}[1-9]$/.test(value) ? Number(value) : NaN;
  return typeof value === 'number' ? value : NaN;
}

/** The array in a slot, unless it is tied or could be overloaded. */
export function peekArray(slot: Slot): PerlArray | undefined {
  const value = peekValue(slot);
  return typeof value === 'object' && value.kind === 'array' && value.magic === undefined && value.stash === undefined ? value : undefined;
}

export const peekSize = (list: Slot | Slot[]): number => (Array.isArray(list) ? list.length : (peekArray(list)?.size() ?? NaN));

export function stepsLeft(counter: number, bound: number, step: number, includesBound: boolean): number {
  const steps = (bound - counter) / step;
  return includesBound ? Math.floor(steps) + 1 : Math.ceil(steps);
}
