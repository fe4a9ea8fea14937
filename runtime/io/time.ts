// localtime, gmtime, times, sleep and alarm.
import { loadChunk } from '../core/chunks';
import { nothing } from '../core/native';
import { warnByDefault, warnIf } from '../core/warnings';
import { processorTimes, setAlarm, sleepUntilSignal } from '../host/clock';
import { pause } from '../host/process';
import { toInteger, toNumber } from '../values/convert';
import { formatNumber } from '../values/numbers';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { describeTime, splitTime } from './calendar';
import { currentTime } from './deferred';
import { ERRNO, failWith } from './errno';
import { pollSignals, signalWatch } from './signal-polling';

const zones = (): typeof import('./time-zones') => loadChunk<typeof import('./time-zones')>('io/time-zones');

/** Beyond these the year does not fit in 32 bits. */
const [EARLIEST, LATEST] = [-67768100567755200, 67767976233316800];

function breakDown(context: Context, operand: Value[], operation: 'localtime' | 'gmtime'): Result {
  const time = operand.length === 0 ? currentTime() : Math.floor(toNumber(operand[0], operation));
  if (!(time >= EARLIEST && time <= LATEST)) {
    const call = `${operation}(${Number.isFinite(time) ? BigInt(time) : formatNumber(time)})`;
    warnIf('overflow', `${call} too ${time < 0 ? 'small' : 'large'}`);
    warnIf('overflow', `${call} failed`);
    return failWith(ERRNO.EOVERFLOW) ?? nothing(context);
  }
  const zone = operation === 'gmtime' ? { offset: 0, isDaylight: false } : zones().localZone()(time);
  const civil = splitTime(time + zone.offset);
  if (context !== LIST) return describeTime(civil);
  return [
    civil.second,
    civil.minute,
    civil.hour,
    civil.day,
    civil.month,
    civil.year - 1900,
    civil.weekday,
    civil.yearDay,
    Number(zone.isDaylight),
  ];
}

export const localTime = (context: Context, ...operand: Value[]): Result => breakDown(context, operand, 'localtime');
export const greenwichTime = (context: Context, ...operand: Value[]): Result => breakDown(context, operand, 'gmtime');

export function processTimes(context: Context): Result {
  const times = processorTimes().map((seconds) => Math.floor(seconds * 100) / 100);
  return context === LIST ? times : times[0];
}

/** Sleeps until the time is up or a signal's handler has run. */
export function sleepFor(seconds: number): void {
  if (signalWatch.dispatch === undefined) return pause(seconds);
  pollSignals();
  sleepUntilSignal(seconds);
  pollSignals();
}

export function sleep(...operand: Value[]): number {
  const seconds = operand.length === 0 ? Infinity : toInteger(operand[0], 'sleep');
  if (seconds < 0) {
    warnByDefault('misc', 'sleep() with negative argument');
    return failWith(ERRNO.EINVAL) ?? 0;
  }
  const start = currentTime();
  sleepFor(seconds);
  return currentTime() - start;
}

export function alarm(value: Value): Value {
  const seconds = toInteger(value, 'alarm');
  if (seconds >= 0) return setAlarm(seconds);
  warnByDefault('misc', 'alarm() with negative argument');
  return failWith(ERRNO.EINVAL);
}
