// `run --stats`, `--trace` and `--timeout`.
import fs from 'node:fs';
import vm from 'node:vm';
import workers from 'node:worker_threads';
import { compiling } from '../../runtime/core/compiling';
import { locationSuffix } from '../../runtime/core/errors';
import { exitProcess, nativeAccess } from '../../runtime/host/process';
import { standardHandles } from '../../runtime/io/standard';
import type { Switches } from './switches';

/** As timeout(1) has it. */
const TIMED_OUT = 124;
const GRACE_MILLISECONDS = 1000;

const say = (bytes: string): number => fs.writeSync(2, bytes, null, 'latin1');

export function traceStatement(line: string): void {
  standardHandles[1].stream?.flush();
  say(line);
}

function showStats(): void {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const [user, system] = [userCPUTime, systemCPUTime].map((time) => (time / 1e6).toFixed(2));
  say(`perl2js: ${process.uptime().toFixed(2)} s elapsed, ${user} s user, ${system} s system, ${Math.round(maxRSS / 1024)} MB peak memory\n`);
}

/** V8 stops any JavaScript, a regex included. A system call that blocks is beyond it, so another thread then kills the process. */
function withinTime(seconds: number, body: () => void): void {
  const [timeout, message] = [Math.ceil(seconds * 1000), `perl2js: timed out after ${seconds} s`];
  const kill = `setTimeout(() => { require("node:fs").writeSync(2, "${message}\\n"); process.kill(process.pid, "SIGKILL"); }, ${timeout + GRACE_MILLISECONDS})`;
  new workers.Worker(kill, { eval: true, execArgv: [] }).unref();
  try {
    vm.runInNewContext('body()', { body }, { timeout });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw thrown;
    standardHandles[1].stream?.flush();
    say(message + locationSuffix());
  }
}

export function monitor({ showsStats, traces = false, seconds }: NonNullable<Switches['monitoring']>, start: () => number): number {
  compiling.traces = traces;
  let status = TIMED_OUT;
  const run = (): void => {
    status = start();
    // The child of a fork lacks the thread that keeps the time, and must not wait for it.
    if (nativeAccess.processIdSinceFork !== undefined) exitProcess(status);
  };
  if (seconds === undefined) run();
  else withinTime(seconds, run);
  if (showsStats) showStats();
  return status;
}
