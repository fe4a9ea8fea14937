// Clocks and timers. Times are in seconds.
import { libc, nativeAccess } from './process';

const RUSAGE_CHILDREN = -1;
const RUSAGE_WORDS = 18;

const secondsAt = (time: BigInt64Array, index: number, perSecond: number): number =>
  Number(time[index]) + Number(time[index + 1]) / perSecond;
const split = (seconds: number, perSecond: number): number[] => [seconds, Math.min(Math.round((seconds % 1) * perSecond), perSecond - 1)];

/** Node's getters for these take longer than reading the clock. */
let clock: { readonly source: typeof performance; readonly origin: number } | undefined;

/** Whole microseconds since the epoch. */
export function preciseClock(): number {
  clock ??= { source: performance, origin: performance.timeOrigin };
  const precise = clock.origin + clock.source.now();
  // The precise clock does not follow changes to the system's.
  const coarse = Date.now();
  return Math.floor(1000 * Math.min(Math.max(precise, coarse), coarse + 0.999));
}

export function monotonicClock(): number {
  return Number(process.hrtime.bigint()) / 1e9;
}

/** User and system time of this process, and then of the children that it has waited for. */
export function processorTimes(): number[] {
  const { user, system } = process.cpuUsage();
  const usage = new BigInt64Array(RUSAGE_WORDS);
  if (nativeAccess.isLoaded) libc().callQuietly('int getrusage(int, void*)', RUSAGE_CHILDREN, usage);
  return [user / 1e6, system / 1e6, secondsAt(usage, 0, 1e6), secondsAt(usage, 2, 1e6)];
}

/** clock_gettime(2) or clock_getres(2); -1 on failure. */
export function queryClock(call: 'clock_gettime' | 'clock_getres', clock: number): number {
  const time = new BigInt64Array(2);
  return libc().callC(`int ${call}(int, void*)`, clock, time) < 0 ? -1 : secondsAt(time, 0, 1e9);
}

/** Returns early if a signal is caught. */
export function sleepUntilSignal(seconds: number): void {
  libc().callC('int nanosleep(void*, void*)', libc().words(...split(Math.min(seconds, 2 ** 40), 1e9)), null);
}

export const setAlarm = (seconds: number): number => libc().callQuietly('uint32_t alarm(uint32_t)', seconds);

/** Gives the time left and the interval, as they were; undefined on failure. Without a setting it only looks. */
export function intervalTimer(which: number, setting?: [first: number, interval: number]): [number, number] | undefined {
  const { callC, words } = libc();
  const old = new BigInt64Array(4);
  const result = setting === undefined
    ? callC('int getitimer(int, void*)', which, old)
    : callC('int setitimer(int, void*, void*)', which, words(...split(setting[1], 1e6), ...split(setting[0], 1e6)), old);
  return result < 0 ? undefined : [secondsAt(old, 2, 1e6), secondsAt(old, 0, 1e6)];
}
