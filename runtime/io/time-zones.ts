// Time zones as the C library finds them: from TZ, a compiled zone file (RFC 8536) or a POSIX rule.
import { readWholeFile } from '../host/files';
import { environmentVariable } from '../host/process';
import { daysFromCivil, isLeapYear, SECONDS_PER_DAY, splitTime, weekdayOf } from './calendar';
import { keepingErrno } from './errno';

export interface ZoneState {
  /** Seconds east of Greenwich. */
  readonly offset: number;
  readonly isDaylight: boolean;
  readonly name: string;
}

export type Zone = (time: number) => ZoneState;

export const UTC: ZoneState = { offset: 0, isDaylight: false, name: 'UTC' };

const NAME = '([A-Za-z]{3,}|<[^>]+>)';
const CLOCK = '([-+]?\\d+(?::\\d+){0,2})';
const CHANGE = `,(J?\\d+|M\\d+\\.\\d\\.\\d)(?:/${CLOCK})?`;
const RULE = new RegExp(`^${NAME}${CLOCK}?(?:${NAME}${CLOCK}?(?:${CHANGE}${CHANGE})?)?`);

function secondsOf(clock: string): number {
  const [hours, minutes = 0, seconds = 0] = clock.replace(/^[-+]/, '').split(':').map(Number);
  return (clock.startsWith('-') ? -1 : 1) * (3600 * hours + 60 * minutes + seconds);
}

/** The day, counted from the epoch, that a rule such as `M3.2.0` names in a year. */
function dayOfChange(rule: string, year: number): number {
  const [first, week, weekday] = rule.replace(/^[JM]/, '').split('.').map(Number);
  if (!rule.startsWith('M')) return daysFromCivil(year, 0, 1) + first - Number(rule.startsWith('J') && !(isLeapYear(year) && first >= 60));
  const start = daysFromCivil(year, first - 1, 1);
  const day = start + ((weekday - weekdayOf(start) + 7) % 7) + 7 * (week - 1);
  return day < daysFromCivil(year, first, 1) ? day : day - 7;
}

function parseRule(text: string): Zone | undefined {
  const found: (string | undefined)[] | null = RULE.exec(text);
  if (found === null) return undefined;
  const [, name = '', clock = '0', summerName, summerClock, start = 'M3.2.0', startClock = '2', end = 'M11.1.0', endClock = '2'] = found;
  const state = (quoted: string, offset: number, isDaylight: boolean): ZoneState => ({
    offset,
    isDaylight,
    name: quoted.replace(/[<>]/g, ''),
  });
  const standard = state(name, 0 - secondsOf(clock), false);
  if (summerName === undefined) return () => standard;
  const summer = state(summerName, summerClock === undefined ? standard.offset + 3600 : 0 - secondsOf(summerClock), true);
  return (time) => {
    const { year } = splitTime(time + standard.offset);
    const from = dayOfChange(start, year) * SECONDS_PER_DAY + secondsOf(startClock) - standard.offset;
    const until = dayOfChange(end, year) * SECONDS_PER_DAY + secondsOf(endClock) - summer.offset;
    return (from < until ? time >= from && time < until : time >= from || time < until) ? summer : standard;
  };
}

function parseZoneFile(bytes: string | undefined): Zone | undefined {
  if (!bytes?.startsWith('TZif') || bytes[4] < '2') return undefined;
  const view = new DataView(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)).buffer);
  // The second of the two blocks has 64-bit times.
  const header = bytes.indexOf('TZif', 44);
  const [changeCount, stateCount] = [view.getUint32(header + 32), view.getUint32(header + 36)];
  const [indices, table] = [header + 44 + 8 * changeCount, header + 44 + 9 * changeCount];
  const changes = Array.from({ length: changeCount }, (_, index) => Number(view.getBigInt64(header + 44 + 8 * index)));
  const states = Array.from({ length: stateCount }, (_, index): ZoneState => {
    const nameStart = table + 6 * stateCount + view.getUint8(table + 6 * index + 5);
    return {
      offset: view.getInt32(table + 6 * index),
      isDaylight: view.getUint8(table + 6 * index + 4) !== 0,
      name: bytes.slice(nameStart, bytes.indexOf('\0', nameStart)),
    };
  });
  const later = parseRule(/\n([^\n]*)\n$/.exec(bytes)?.[1] ?? '');
  return (time) => {
    let [low, high] = [0, changeCount];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (changes[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low === changeCount && later !== undefined ? later(time) : states[low === 0 ? 0 : view.getUint8(indices + low - 1)];
  };
}

function findZone(setting: string | undefined): Zone {
  const name = setting?.replace(/^:/, '') ?? '/etc/localtime';
  const path = name.startsWith('/') ? name : `${environmentVariable('TZDIR') ?? '/usr/share/zoneinfo'}/${name}`;
  return parseZoneFile(keepingErrno(() => readWholeFile(path))) ?? parseRule(name) ?? (() => UTC);
}

const zones = new Map<string | undefined, Zone>();

export function localZone(): Zone {
  const setting = environmentVariable('TZ');
  let zone = zones.get(setting);
  if (zone === undefined) zones.set(setting, (zone = findZone(setting)));
  return zone;
}

/** The state with or without daylight saving that is nearest to `time`, if there is one within a year. */
export function nearestState(time: number, isDaylight: boolean): ZoneState | undefined {
  const zone = localZone();
  return [0, -1, 1, -2, 2, -3, 3, -4, 4]
    .map((quarters) => zone(time + quarters * 91 * SECONDS_PER_DAY))
    .find((state) => state.isDaylight === isDaylight);
}

/** mktime(3): the time at which local clocks show `wall`. `daylight` is positive, zero, or negative for unknown. */
export function fromWallClock(wall: number, daylight: number): number {
  const zone = localZone();
  const [before, after] = [zone(wall - SECONDS_PER_DAY), zone(wall + SECONDS_PER_DAY)];
  const fitting = [before, after].filter(({ offset }) => zone(wall - offset).offset === offset);
  if (daylight < 0) return wall - (fitting[0] ?? before).offset;
  const state = fitting.find(({ isDaylight }) => isDaylight === daylight > 0) ?? nearestState(wall, daylight > 0);
  return wall - (state?.offset ?? before.offset + (daylight > 0 ? 3600 : 0));
}
