// Worker threads for parallel loops. The main thread never returns to its event loop, so they answer through shared memory.
import { loadChunk } from '../core/chunks';
import { nodeOs, nodeWorkerThreads } from './node';
import { nativeAccess } from './process';

const [SIG_BLOCK, SIG_SETMASK] = [0, 2];
const ALL_SIGNALS = 2n ** 64n - 1n;

export const processorCount = (): number => nodeOs().availableParallelism();

/** A fork leaves the threads that wait for events behind, and Node cannot start new ones safely after it. */
export const canUseWorkers = (): boolean => nativeAccess.processIdSinceFork === undefined;

/**
 * Starts up to `count` workers, and gives a function that sends a message to all of them. `start` is the text of a
 * function that takes `data` and returns the handler of messages.
 */
export function startWorkers(count: number, start: string, data: unknown): (message: unknown) => void {
  const source = `const { parentPort, workerData } = require("node:worker_threads"); parentPort.on("message", (${start})(workerData));`;
  const workers: import('node:worker_threads').Worker[] = [];
  // A thread inherits the mask, and signals are for the main thread.
  const signals = nativeAccess.ownsSignals ? loadChunk<typeof import('./signals')>('host/signals') : undefined;
  const mask = signals?.changeSignalMask(SIG_BLOCK, ALL_SIGNALS);
  try {
    // With streams of their own they leave Node's standard streams unopened, which would make the descriptors non-blocking.
    const options = { eval: true, workerData: data, env: {}, execArgv: [], stdout: true, stderr: true };
    while (workers.length < count) workers.push(new (nodeWorkerThreads().Worker)(source, options));
  } catch {
    // The system has no more threads to give, and those that there are do the work.
  }
  if (mask !== undefined) signals?.changeSignalMask(SIG_SETMASK, mask);
  // One that fails to start claims no work, so its error can be dropped.
  for (const worker of workers) worker.on('error', () => undefined).unref();
  return (message) => workers.forEach((worker) => worker.postMessage(message));
}
