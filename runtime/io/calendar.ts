// The proleptic Gregorian calendar. Years are in full, and months count from 0.
export const SECONDS_PER_DAY = 86400;
export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
export const MONTH_NAMES = 'January February March April May June July August September October November December'.split(' ');

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

export interface CivilTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  weekday: number;
  yearDay: number;
}

export const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
export const weekdayOf = (days: number): number => ((days % 7) + 11) % 7;

const leapDaysThrough = (year: number): number => Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

/** Days since the epoch. The month and day may be out of range. */
export function daysFromCivil(givenYear: number, givenMonth: number, day: number): number {
  const year = givenYear + Math.floor(givenMonth / 12);
  const month = ((givenMonth % 12) + 12) % 12;
  return 365 * (year - 1970) + leapDaysThrough(month < 2 ? year - 1 : year) - leapDaysThrough(1969) + DAYS_BEFORE_MONTH[month] + day - 1;
}

export function joinTime(year: number, month: number, day: number, hour: number, minute: number, second: number): number {
  return daysFromCivil(year, month, day) * SECONDS_PER_DAY + 3600 * hour + 60 * minute + second;
}

export function splitTime(time: number): CivilTime {
  const seconds = ((time % SECONDS_PER_DAY) + SECONDS_PER_DAY) % SECONDS_PER_DAY;
  const days = Math.round((time - seconds) / SECONDS_PER_DAY);
  let year = 1971 + Math.floor(days / 365.2425);
  while (daysFromCivil(year, 0, 1) > days) year--;
  const yearDay = days - daysFromCivil(year, 0, 1);
  let month = Math.min(Math.floor(yearDay / 29), 11);
  while (daysFromCivil(year, month, 1) > days) month--;
  const [hour, minute] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return {
    year,
    month,
    day: days - daysFromCivil(year, month, 1) + 1,
    hour,
    minute,
    second: seconds % 60,
    weekday: weekdayOf(days),
    yearDay,
  };
}

/** `Thu Jan  1 00:00:00 1970`. */
export function describeTime({ year, month, day, hour, minute, second, weekday }: CivilTime): string {
  const clock = [hour, minute, second].map((part) => `${part}`.padStart(2, '0')).join(':');
  return `${DAY_NAMES[weekday].slice(0, 3)} ${MONTH_NAMES[month].slice(0, 3)} ${`${day}`.padStart(2)} ${clock} ${year}`;
}
