// The workers, and the main thread's part in a job.
import { compiling } from '../core/compiling';
import { processorCount, startWorkers } from '../host/workers';
import { kernelLibrary } from './kernel-library';
import { CONTROL_WORDS, type Failure, type Job, joinTeam, type Member, type Shelf, type TeamMemory } from './team';

export const LOG_CAPACITY = 2 ** 16;
const SHELVES_PER_THREAD = 8;
/** In milliseconds. */
const LONGEST_WAIT = 2000;

/** Takes a batch's log, and the number of its iterations. It may refuse it, or end the job after it. */
export type LogReader = (shelf: Shelf, length: number, iterations: number) => Failure | 'unprofitable' | undefined;

export class Pool {
  readonly threads = compiling.parallel.threads || processorCount();
  private readonly memory: TeamMemory;
  private readonly member: Member;
  private send: ((job: Job) => void) | undefined;
  private lastJob = 0;
  /** One buffer serves every job, because a worker that allocates nothing would never free the old ones. */
  private numbers = new Float64Array(new SharedArrayBuffer(0));

  constructor() {
    const shelves = Array.from({ length: this.threads * SHELVES_PER_THREAD }, () => ({
      values: new Float64Array(new SharedArrayBuffer(8 * LOG_CAPACITY)),
      updates: new Uint8Array(new SharedArrayBuffer(LOG_CAPACITY)),
    }));
    this.memory = { control: new Int32Array(new SharedArrayBuffer(4 * (CONTROL_WORDS + shelves.length))), shelves };
    this.member = joinTeam(this.memory, kernelLibrary);
  }

  /** Shared arrays of these sizes, which last until the next call. */
  allocate(sizes: number[]): Float64Array[] {
    const needed = sizes.reduce((sum, size) => sum + size, 0);
    if (needed > this.numbers.length) this.numbers = new Float64Array(new SharedArrayBuffer(8 * Math.max(needed, 2 * this.numbers.length)));
    let end = 0;
    return sizes.map((size) => this.numbers.subarray(end, (end += size)));
  }

  private callWorkers(job: Job): void {
    this.send ??= startWorkers(this.threads - 1, `(memory) => (${joinTeam})(memory, ${kernelLibrary}).help`, this.memory);
    this.send(job);
  }

  /**
   * Runs a job until it ends or a batch fails. The first batch is a trial, for which no worker is started.
   * With `delegates`, there is no trial and the main thread leaves the batches to the workers.
   */
  run(work: Omit<Job, 'id'>, delegates: boolean, readLog: LogReader): ReturnType<LogReader> {
    const { member, memory: { shelves } } = this;
    const job = { ...work, id: ++this.lastJob };
    member.open(job);
    try {
      for (let batch = 0, from = job.from; from < job.to; batch++, from += job.batchSize) {
        if (batch === (delegates ? 0 : 1)) this.callWorkers(job);
        let outcome = member.outcomeOf(batch, delegates ? LONGEST_WAIT : 0);
        while (outcome === undefined) outcome = member.outcomeOf(batch, member.runBatch(job) ? 0 : LONGEST_WAIT);
        const failure = typeof outcome === 'number' ? readLog(shelves[batch % shelves.length], outcome, Math.min(job.batchSize, job.to - from)) : outcome;
        if (failure !== undefined) return failure;
        member.freeShelf(batch);
      }
      return undefined;
    } finally {
      member.close();
    }
  }
}
