import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import { defineFunction, defineSub } from '../../core/native';
import { topicGlob } from '../../core/well-known';
import { intervalTimer, monotonicClock, preciseClock, processorTimes, queryClock } from '../../host/clock';
import { sleepFor } from '../../io/time';
import { derefArray } from '../../core/dereference';
import { toInteger, toNumber } from '../../values/convert';
import { read, readAll } from '../../values/scalar';
import { LIST, type Value } from '../../values/types';
import { checkArity } from '../checked-functions';
import { defineConstants } from '../constant-table';
import { setExports, setVersion, words } from '../module-definition';

const CONSTANTS = {
  CLOCKS_PER_SEC: 1e6, CLOCK_REALTIME: 0, CLOCK_MONOTONIC: 1, CLOCK_PROCESS_CPUTIME_ID: 2, CLOCK_THREAD_CPUTIME_ID: 3, CLOCK_MONOTONIC_RAW: 4,
  CLOCK_REALTIME_COARSE: 5, CLOCK_MONOTONIC_COARSE: 6, CLOCK_BOOTTIME: 7, ITIMER_REAL: 0, ITIMER_VIRTUAL: 1, ITIMER_PROF: 2, TIMER_ABSTIME: 1,
  ...Object.fromEntries(words(`usleep ualarm gettimeofday getitimer setitimer nanosleep clock_gettime clock_getres clock clock_nanosleep
    hires_stat futimens utimensat hires_utime`).map((name) => [`d_${name}`, 1])),
};
const FOREIGN_CONSTANTS = `CLOCK_HIGHRES CLOCK_MONOTONIC_FAST CLOCK_MONOTONIC_PRECISE CLOCK_PROF CLOCK_REALTIME_FAST CLOCK_REALTIME_PRECISE
  CLOCK_REALTIME_RAW CLOCK_SECOND CLOCK_SOFTTIME CLOCK_TIMEOFDAY CLOCK_UPTIME CLOCK_UPTIME_COARSE CLOCK_UPTIME_FAST CLOCK_UPTIME_PRECISE
  CLOCK_UPTIME_RAW CLOCK_VIRTUAL ITIMER_REALPROF`;

function nonNegative(name: string, values: Value[]): number[] {
  const numbers = values.map((value) => toNumber(value, 'subroutine entry'));
  return numbers.some((number) => number < 0)
    ? die(`Time::HiRes::${name}(${numbers.map((number) => Number(number.toPrecision(6))).join(', ')}): negative time not invented yet`)
    : numbers;
}

/** Sleeps for an amount in units of which a second has `perSecond`, and gives the amount slept. */
function timedSleep(name: string, amount: Value, perSecond: number): number {
  const start = monotonicClock();
  sleepFor(nonNegative(name, [amount])[0] / perSecond);
  return Math.round((monotonicClock() - start) * 1e6) * perSecond / 1e6;
}

function setAlarm(name: string, amounts: Value[], perSecond: number): number {
  const [first, interval] = nonNegative(name, amounts).map((amount) => amount / perSecond);
  if (Math.max(first, interval) >= 2 ** 63) die(`Time::HiRes::${name}(${first}, ${interval}): seconds argument too large to split correctly`);
  return (intervalTimer(CONSTANTS.ITIMER_REAL, [first, interval])?.[0] ?? 0) * perSecond;
}

function readClock(clock: number): number {
  return clock === CONSTANTS.CLOCK_REALTIME
    ? preciseClock() / 1e6
    : clock === CONSTANTS.CLOCK_MONOTONIC
      ? monotonicClock()
      : queryClock('clock_gettime', clock);
}

function sleepByClock(clock: Value, nanoseconds: Value, flags: Value): number {
  const [amount] = nonNegative('clock_nanosleep', [nanoseconds]);
  return timedSleep('clock_nanosleep', toInteger(flags) === 0 ? amount : Math.max(amount - 1e9 * readClock(toInteger(clock)), 0), 1e9);
}

function timeOfDay(): number[] {
  const microseconds = preciseClock();
  return [Math.floor(microseconds / 1e6), microseconds % 1e6];
}

function interval(start: Value, end: Value): number {
  const [from, to] = [start, end].map((time) => (time === undefined ? timeOfDay() : derefArray(time).values().map((part) => toNumber(part))));
  return to[0] - from[0] + ((to[1] ?? 0) - (from[1] ?? 0)) / 1e6;
}

function changeTimes(...values: Value[]): number {
  nonNegative('utime', values.slice(0, 2).map((time) => time ?? 0));
  return loadChunk<typeof import('../../io/paths')>('io/paths').changeTimes(values, true);
}

const FUNCTIONS: Record<string, [prototype: string | undefined, (...values: Value[]) => Value]> = {
  time: ['', () => preciseClock() / 1e6],
  sleep: [';@', (...seconds) => timedSleep('sleep', seconds.length > 0 ? seconds[0] : Infinity, 1)],
  usleep: ['$', (amount) => timedSleep('usleep', amount, 1e6)],
  nanosleep: ['$', (amount) => timedSleep('nanosleep', amount, 1e9)],
  alarm: ['$;$', (first, repeat = 0) => setAlarm('alarm', [first, repeat], 1)],
  ualarm: ['$;$', (first, repeat = 0) => Math.round(setAlarm('ualarm', [first, repeat], 1e6))],
  tv_interval: [undefined, interval],
  clock_gettime: [';$', (clock) => readClock(toInteger(clock))],
  clock_getres: [';$', (clock) => queryClock('clock_getres', toInteger(clock))],
  clock_nanosleep: ['$$;$', sleepByClock],
  clock: ['', () => processorTimes().slice(0, 2).reduce((user, system) => user + system)],
  utime: ['$$@', changeTimes],
};

function defineContextualFunctions(): void {
  defineSub('Time::HiRes::gettimeofday', (_args, context) => (context === LIST ? timeOfDay() : preciseClock() / 1e6), { prototype: '' });
  for (const name of ['getitimer', 'setitimer']) {
    defineSub(`Time::HiRes::${name}`, (args, context) => {
      checkArity(`Time::HiRes::${name}(which${name === 'setitimer' ? ', seconds, interval = 0' : ''})`, args.length);
      const [which, first, repeat = 0] = nonNegative(name, readAll(args));
      const old = intervalTimer(which, name === 'setitimer' ? [first, repeat] : undefined) ?? [];
      return context === LIST ? old : old[0];
    }, { prototype: name === 'setitimer' ? '$$;$' : '$' });
  }
  for (const name of ['stat', 'lstat']) {
    defineSub(`Time::HiRes::${name}`, (args, context) => {
      const { statusFields, statusOf } = loadChunk<typeof import('../../io/file-tests')>('io/file-tests');
      const status = statusOf(args.length > 0 ? read(args[0]) : topicGlob.scalar.get(), name);
      return context !== LIST
        ? status !== undefined
        : status === undefined
          ? []
          : statusFields(status, (milliseconds) => milliseconds / 1000);
    }, { prototype: ';$' });
  }
}

export function install(): void {
  setVersion('Time::HiRes', '1.9778');
  for (const [name, [prototype, implementation]] of Object.entries(FUNCTIONS))
    defineFunction(`Time::HiRes::${name}`, implementation, prototype);
  defineContextualFunctions();
  const constants = defineConstants('Time::HiRes', CONSTANTS, FOREIGN_CONSTANTS);
  setExports('Time::HiRes', {
    onRequest: [...Object.keys(FUNCTIONS), ...words('gettimeofday getitimer setitimer stat lstat'), ...constants],
  });
}
