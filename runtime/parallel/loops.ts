// Runs a stretch of a loop on several threads. The compiled loop then goes on from where that ended, so it is the one
// that runs the last iteration, and any that dies, warns or leaves the loop.
import { compiling } from '../core/compiling';
import { interpreter } from '../core/interpreter';
import { monotonicClock } from '../host/clock';
import { environmentVariable } from '../host/process';
import { canUseWorkers } from '../host/workers';
import { printToStandardError } from '../io/diagnostics';
import { signalWatch } from '../io/signal-polling';
import { LargeRange } from '../operators/range';
import type { Slot } from '../values/types';
import { fromText } from '../values/wide-string';
import type { ParallelLoop } from './kernel';
import { decline, Declined, LinkedKernel } from './link';
import { LOG_CAPACITY, Pool } from './pool';
import { Reduction, storeNumber, type Target } from './reduction';
import type { Job } from './team';
import { historyOf, isEager, peekArray, peekNumber, peekValue } from './watch';

/** In seconds: what a batch should take, and what it costs the main thread to hand a number over or take one back. */
const BATCH_TIME = 0.001;
const TRANSFER_TIME = 20e-9;
/** The same for a loop whose only result is one sum. */
const ADDITION_TIME = 6e-9;
/** A job ends after this many batches in a row whose logs took over half as long to apply as the loop would have. */
const MOST_SLOW_LOGS = 20;
const FEWEST_BATCHES_PER_THREAD = 8;
const MOST_ITEMS = 2 ** 22;
const MOST_ITERATIONS = 2 ** 30;
const DEEP_RECURSION = 99;
const NEVER = 2 ** 30 - 1;

let pool: Pool | undefined;

/** The values of a loop's variable from here on: those of a list, or `first` and then each `step` more. */
interface Stretch {
  readonly count: number;
  readonly list?: readonly Slot[];
  readonly first: number;
  readonly step: number;
}

function trace(loop: ParallelLoop, text: string): void {
  if (environmentVariable('PERL2JS_PARALLEL_TRACE')) printToStandardError(fromText(`perl2js: ${loop.place}: ${text}\n`));
}

/** What is no plain number becomes NaN, on which a kernel bails out. */
function copyNumbers(into: Float64Array, slots: readonly Slot[], offset: number, { tellsStrings }: LinkedKernel, { written }: Reduction): void {
  for (let index = 0; index < into.length; index++) {
    const slot = slots[offset + index];
    if (typeof slot === 'number') into[index] = slot;
    else if (written.has(slot)) decline('an element is an alias of something that the loop changes');
    else into[index] = tellsStrings && typeof peekValue(slot) === 'string' ? NaN : peekNumber(slot);
  }
}

class Attempt {
  done = 0;
  batchSize = 1;
  items: Float64Array | undefined;
  readonly reduction: Reduction;

  constructor(
    private readonly loop: ParallelLoop,
    private readonly stretch: Stretch,
    targets: Target[],
  ) {
    this.reduction = new Reduction(loop.kernel, targets, (offset) => stretch.list?.[stretch.first + offset]);
  }

  /** Copies what the kernel reads to shared memory. */
  private share(team: Pool, linked: LinkedKernel): Pick<Job, 'inputs' | 'to'> {
    const { list, first, step, count } = this.stretch;
    // A counter that is not whole gathers rounding errors, so its values are found one by one.
    const needsItems = list !== undefined || !Number.isInteger(first) || !Number.isInteger(step) || Object.is(first, -0);
    const to = Math.min(count, needsItems ? MOST_ITEMS : MOST_ITERATIONS);
    if (list === undefined && !(Math.abs(first) + Math.abs(step * to) < 1e14)) decline('its counter is too large');
    const sizes = [needsItems ? to + 1 : 0, ...linked.inputs.map((input) => (typeof input === 'number' ? 0 : input.size()))];
    if (!isEager() && sizes.reduce((sum, size) => sum + size, this.reduction.scanned) * TRANSFER_TIME > historyOf(this.loop).pace * to) decline('copying its inputs would take too long');
    const [items, ...arrays] = team.allocate(sizes);
    if (list !== undefined) copyNumbers(items, list, first, linked, this.reduction);
    else for (let index = 0, value = first; index < items.length; index++, value += step) items[index] = value;
    this.items = needsItems ? items : undefined;
    const inputs = linked.inputs.map((input, index) => {
      if (typeof input === 'number') return input;
      copyNumbers(arrays[index], input.items, input.head, linked, this.reduction);
      return arrays[index];
    });
    return { inputs, to };
  }

  /** Gives the reason why it stopped early, if it did. */
  run(team: Pool, slots: Slot[]): string | undefined {
    const { loop, reduction, stretch: { first, step } } = this;
    const history = historyOf(loop);
    const linked = new LinkedKernel(loop.kernel, slots, reduction.written);
    const { inputs, to } = this.share(team, linked);
    const work = { program: linked.program, inputs, items: this.items, first, step, to, depth: DEEP_RECURSION - interpreter.depth };
    this.batchSize = Math.ceil(Math.min(BATCH_TIME / history.pace, to / (team.threads * FEWEST_BATCHES_PER_THREAD)));
    const entryTime = loop.kernel.updates.every(([operation, target]) => operation === '+' && target === 0) ? ADDITION_TIME : TRANSFER_TIME;
    let slowLogs = 0;
    for (;;) {
      const isSumming = history.canSum && reduction.canSum;
      if (!isSumming || loop.kernel.sums.length === 0) this.batchSize = Math.min(this.batchSize, LOG_CAPACITY / 4);
      const from = this.done;
      const failure = team.run({ ...work, from, batchSize: this.batchSize, isSumming }, isEager(), (shelf, length, iterations) => {
        if (isSumming && !reduction.canSum) return 'unsummable';
        const sequentialTime = isEager() ? Infinity : history.pace * iterations;
        if (this.done === from && length * entryTime > sequentialTime) return 'unprofitable';
        const started = monotonicClock();
        reduction.apply(shelf, length);
        this.done += iterations;
        slowLogs = monotonicClock() - started > sequentialTime / 2 ? slowLogs + 1 : 0;
        return slowLogs > MOST_SLOW_LOGS ? 'unprofitable' : undefined;
      });
      if (failure === undefined) return undefined;
      if (failure === 'bailed') return 'an iteration does more than plain arithmetic';
      if (failure === 'unprofitable') return 'collecting its results would take too long';
      if (failure === 'unsummable') history.canSum = false;
      else if (this.batchSize > 1) this.batchSize = Math.ceil(this.batchSize / 4);
      else return 'one iteration has too many results';
    }
  }
}

/** Runs what it can of a stretch. `prepare` may decline. */
function attempt(loop: ParallelLoop, inputs: Slot[], prepare: () => Attempt): Attempt | undefined {
  const history = historyOf(loop);
  // A handler or a debugger could look at the loop's variables at any time.
  if (signalWatch.dispatch !== undefined || compiling.forDebugger !== undefined || !canUseWorkers() || (pool ??= new Pool()).threads < 2) {
    trace(loop, 'sequential, because the program handles signals, is being debugged, has forked or has one processor');
    loop.countdown = NEVER;
    return undefined;
  }
  let made: Attempt | undefined;
  let obstacle: string | undefined;
  try {
    made = prepare();
    obstacle = made.run(pool, inputs);
    made.reduction.finish();
  } catch (thrown) {
    if (!(thrown instanceof Declined)) throw thrown;
    obstacle = thrown.reason;
  }
  trace(loop, `${made?.done ?? 0} iterations in parallel${obstacle === undefined ? '' : `, then sequential because ${obstacle}`}`);
  history.left = NaN;
  loop.countdown = obstacle === undefined ? 0 : Math.min(made?.batchSize ?? 1, NEVER);
  if (obstacle !== undefined) history.patience = 4 * history.spent;
  return made;
}

/**
 * For `foreach`, `map` and `grep`, which are at `index` of `list`, or of a range if there is none, and have `left`
 * iterations to go. Gives the number that it ran.
 */
export function runItems(loop: ParallelLoop, inputs: Slot[], targets: Target[], left: number, index: number, list?: Slot | Slot[] | LargeRange): number {
  return attempt(loop, inputs, () => {
    if (list instanceof LargeRange) return decline('its counter is too large');
    const array = Array.isArray(list) ? undefined : peekArray(list);
    const slots = Array.isArray(list) ? list : array?.items;
    const made = new Attempt(loop, { count: left - 1, list: slots, first: index + (array?.head ?? 0), step: 1 }, targets);
    return made.reduction.written.has(array) ? decline('it changes the array that it runs through') : made;
  })?.done ?? 0;
}

/** For a counted `while`, whose counter is the last of `targets`. `left` is an estimate: the kernel has the real condition. Gives the number that it ran. */
export function runCounted(loop: ParallelLoop, inputs: Slot[], targets: Target[], left: number, step: number): number {
  const counter = targets[targets.length - 1] as Slot;
  const [first, changed] = [peekNumber(counter), targets.slice(0, -1)];
  const made = attempt(loop, inputs, () => {
    const prepared = new Attempt(loop, { count: left - 1, first, step }, changed);
    prepared.reduction.claimScalar(counter, true);
    return prepared;
  });
  if (made === undefined || made.done === 0) return 0;
  targets.splice(0, changed.length, ...changed);
  storeNumber(targets, changed.length, made.items?.[made.done] ?? first + made.done * step);
  return made.done;
}
