import { loadChunk } from '../../core/chunks';
import { processorTimes, monotonicClock } from '../../host/clock';
import { describeTime, joinTime, splitTime } from '../../io/calendar';
import { currentTime } from '../../io/deferred';
import type { ZoneState } from '../../io/time-zones';
import { toInteger, toNumber, toStr } from '../../values/convert';
import type { Value } from '../../values/types';
import { textOf, withFlagOf } from '../../values/wide-string';
import type { FunctionTable } from '../checked-functions';
import { formatTime } from '../Time/time-format';

const TICKS_PER_SECOND = 100;
const FIELDS = 'sec, min, hour, mday, mon, year';

const zones = (): typeof import('../../io/time-zones') => loadChunk<typeof import('../../io/time-zones')>('io/time-zones');

/** The fields of `localtime` as if they were UTC, and their daylight-saving flag. */
function readFields(fields: Value[]): [wall: number, daylight: number] {
  const [second, minute, hour, day, month, year, , , daylight = -1] = fields.map((field) => toInteger(field, 'subroutine entry'));
  return [joinTime(year + 1900, month, day, hour, minute, second), daylight];
}

function strftime(format: Value, ...fields: Value[]): Value {
  const [wall, daylight] = readFields(fields);
  const zone = (): ZoneState => {
    const time = zones().fromWallClock(wall, daylight);
    return (daylight < 0 ? undefined : zones().nearestState(time, daylight > 0)) ?? zones().localZone()(time);
  };
  const isLeapSecond = toInteger(fields[0]) === 60;
  const time = isLeapSecond ? { ...splitTime(wall - 1), second: 60 } : splitTime(wall);
  const str = toStr(format, 'subroutine entry');
  return withFlagOf(str, formatTime(textOf(str), time, zone));
}

function asctime(...fields: Value[]): Value {
  const [second, minute, hour, day, month, year, weekday = 0] = fields.map((field) => toInteger(field));
  const isValid = month >= 0 && month < 12 && weekday >= 0 && weekday < 7;
  return isValid ? `${describeTime({ second, minute, hour, day, month, year: year + 1900, weekday, yearDay: 0 })}\n` : undefined;
}

function zoneNames(): Value[] {
  const standard = zones().nearestState(currentTime(), false) ?? zones().localZone()(currentTime());
  return [standard.name, (zones().nearestState(currentTime(), true) ?? standard).name];
}

export const TIME_FUNCTIONS: FunctionTable = {
  [`strftime(fmt, ${FIELDS}, wday = -1, yday = -1, isdst = -1)`]: strftime,
  [`mktime(${FIELDS}, wday = 0, yday = 0, isdst = -1)`]: (...fields) => zones().fromWallClock(...readFields(fields)) || '0 but true',
  [`asctime(${FIELDS}, wday = 0, yday = 0, isdst = -1)`]: asctime,
  'ctime(time)': (time) => `${describeTime(splitTime(toInteger(time) + zones().localZone()(toInteger(time)).offset))}\n`,
  'difftime(time1, time2)': (later, earlier) => toNumber(later) - toNumber(earlier),
  'clock()': () => Math.round(1e6 * (processorTimes()[0] + processorTimes()[1])),
  'times()': () => [monotonicClock(), ...processorTimes()].map((seconds) => Math.floor(seconds * TICKS_PER_SECOND)),
  'tzname()': zoneNames,
  // TZ is read at each conversion anyway.
  'tzset()': () => (zones().localZone(), []),
};
