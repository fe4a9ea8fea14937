// How threads share a job. Its iterations are cut into batches, which any thread claims in order. Each batch writes its
// log to one of a ring of shelves, and the main thread empties those in order.
import type { kernelLibrary } from './kernel-library';

export interface Job {
  readonly id: number;
  /** A linked kernel: see link.ts. */
  readonly program: string;
  readonly inputs: readonly (number | Float64Array)[];
  /** The loop variable's values; without them it counts from `first` by `step`. */
  readonly items: Float64Array | undefined;
  readonly first: number;
  readonly step: number;
  /** The iterations to run, and how many of them make a batch. */
  readonly from: number;
  readonly to: number;
  readonly batchSize: number;
  /** Whether a batch logs only the total for each of the kernel's `sums`. */
  readonly isSumming: boolean;
  /** How deep calls may go before perl could warn of deep recursion. */
  readonly depth: number;
}

export interface TeamMemory {
  readonly control: Int32Array;
  readonly shelves: readonly Shelf[];
}

export interface Shelf {
  readonly values: Float64Array;
  readonly updates: Uint8Array;
}

/** Why a batch has no log: it met something unusual, its log filled up, or its terms were too large or not whole. */
export type Failure = 'bailed' | 'overflowed' | 'unsummable';

/** Gives the length of the log. */
type Program = (job: Job, from: number, to: number, shelf: Shelf, batch: number) => number;

export interface Member {
  /** For a worker: runs batches until the job has none left. */
  help(job: Job): void;
  open(job: Job): void;
  /** Runs one batch, if there is one and a shelf for it. */
  runBatch(job: Job): boolean;
  /** The length of a batch's log; undefined if it is not done after that many milliseconds. */
  outcomeOf(batch: number, timeout: number): number | Failure | undefined;
  freeShelf(batch: number): void;
  /** Returns once no worker is using the job's memory. */
  close(): void;
}

/** The words of `control` that come before one for each shelf. */
export const CONTROL_WORDS = 5;

/** Workers get this function as text, so it uses nothing outside itself. */
export function joinTeam({ control, shelves }: TeamMemory, library: typeof kernelLibrary): Member {
  const [JOB, HELPERS, CLAIMED, FREED, WANTED, OUTCOMES] = [0, 1, 2, 3, 4, 5];
  const FAILURES: Failure[] = ['bailed', 'overflowed', 'unsummable'];
  const programs = new Map<string, Program>();
  const load = (word: number): number => Atomics.load(control, word);
  const outcomeWord = (batch: number): number => OUTCOMES + (batch % shelves.length);

  function announce(word: number, value: number): void {
    Atomics.store(control, word, value);
    Atomics.notify(control, word);
  }

  function programOf({ program: text }: Job): Program {
    const program = programs.get(text) ?? (new Function('library', 'wanted', text)(library(), control.subarray(WANTED)) as Program);
    programs.set(text, program);
    return program;
  }

  function runBatch(job: Job): boolean {
    let batch: number;
    do {
      batch = load(CLAIMED);
      if (batch >= load(WANTED) || batch >= load(FREED) + shelves.length) return false;
    } while (Atomics.compareExchange(control, CLAIMED, batch, batch + 1) !== batch);
    const from = job.from + batch * job.batchSize;
    let outcome: number;
    try {
      outcome = 1 + programOf(job)(job, from, Math.min(from + job.batchSize, job.to), shelves[batch % shelves.length], batch);
    } catch (thrown) {
      outcome = -1 - Math.max(FAILURES.indexOf(thrown as Failure), 0);
      // The sequential loop might never have reached the later batches, so they might never end.
      for (let wanted; (wanted = load(WANTED)) > batch + 1; ) Atomics.compareExchange(control, WANTED, wanted, batch + 1);
    }
    announce(outcomeWord(batch), outcome);
    return true;
  }

  return {
    runBatch,
    help(job) {
      Atomics.add(control, HELPERS, 1);
      for (let freed = load(FREED); load(JOB) === job.id && load(CLAIMED) < load(WANTED); freed = load(FREED)) {
        if (!runBatch(job) && load(CLAIMED) < load(WANTED)) Atomics.wait(control, FREED, freed);
      }
      Atomics.sub(control, HELPERS, 1);
      Atomics.notify(control, HELPERS);
    },
    open(job) {
      control.fill(0, CLAIMED);
      Atomics.store(control, WANTED, Math.ceil((job.to - job.from) / job.batchSize));
      Atomics.store(control, JOB, job.id);
    },
    outcomeOf(batch, timeout) {
      if (timeout > 0) Atomics.wait(control, outcomeWord(batch), 0, timeout);
      const outcome = load(outcomeWord(batch));
      return outcome === 0 ? undefined : outcome > 0 ? outcome - 1 : FAILURES[-1 - outcome];
    },
    freeShelf(batch) {
      Atomics.store(control, outcomeWord(batch), 0);
      announce(FREED, batch + 1);
    },
    close() {
      Atomics.store(control, JOB, 0);
      Atomics.store(control, WANTED, 0);
      announce(FREED, -1);
      for (let helpers; (helpers = load(HELPERS)) > 0; ) Atomics.wait(control, HELPERS, helpers);
    },
  };
}
