// strftime(3) in the C locale, with the GNU flags and widths.
import { type CivilTime, DAY_NAMES, daysFromCivil, joinTime, MONTH_NAMES, SECONDS_PER_DAY, splitTime } from '../../io/calendar';
import type { ZoneState } from '../../io/time-zones';
import { TextCache } from '../../values/text-cache';

export const COMPOSITE_FORMATS: Record<string, string> = {
  c: '%a %b %e %H:%M:%S %Y', D: '%m/%d/%y', F: '%Y-%m-%d', r: '%I:%M:%S %p', R: '%H:%M', T: '%H:%M:%S', x: '%m/%d/%y', X: '%H:%M:%S',
};

const modulo = (number: number, divisor: number): number => ((number % divisor) + divisor) % divisor;

/** The Thursday of the same ISO week, which decides the week's year and number. */
function isoThursday({ year, month, day, weekday }: CivilTime): CivilTime {
  return splitTime((daysFromCivil(year, month, day) + 3 - ((weekday + 6) % 7)) * SECONDS_PER_DAY);
}

function numericField(letter: string, time: CivilTime, zone: () => ZoneState): [value: number, width: number, padding?: string] | undefined {
  const { year, month, day, hour, minute, second, weekday, yearDay } = time;
  switch (letter) {
    case 'Y': return [year, 1];
    case 'm': return [month + 1, 2];
    case 'd': return [day, 2];
    case 'H': return [hour, 2];
    case 'M': return [minute, 2];
    case 'S': return [second, 2];
    case 'C': return [Math.floor(year / 100), 2];
    case 'y': return [modulo(year, 100), 2];
    case 'e': return [day, 2, ' '];
    case 'j': return [yearDay + 1, 3];
    case 'k': return [hour, 2, ' '];
    case 'I': return [hour % 12 || 12, 2];
    case 'l': return [hour % 12 || 12, 2, ' '];
    case 'u': return [weekday || 7, 1];
    case 'w': return [weekday, 1];
    case 'U': return [Math.floor((yearDay + 7 - weekday) / 7), 2];
    case 'W': return [Math.floor((yearDay + 7 - ((weekday + 6) % 7)) / 7), 2];
    case 'V': return [Math.floor(isoThursday(time).yearDay / 7) + 1, 2];
    case 'G': return [isoThursday(time).year, 1];
    case 'g': return [modulo(isoThursday(time).year, 100), 2];
    case 's': return [joinTime(year, month, day, hour, minute, second) - zone().offset, 1];
    default: return undefined;
  }
}

function describeOffset(offset: number): string {
  const minutes = Math.floor(Math.abs(offset) / 60);
  return (offset < 0 ? '-' : '+') + `${100 * Math.floor(minutes / 60) + (minutes % 60)}`.padStart(4, '0');
}

function textField(letter: string, time: CivilTime, zone: () => ZoneState): string | undefined {
  switch (letter) {
    case 'a': return DAY_NAMES[time.weekday].slice(0, 3);
    case 'A': return DAY_NAMES[time.weekday];
    case 'b':
    case 'h': return MONTH_NAMES[time.month].slice(0, 3);
    case 'B': return MONTH_NAMES[time.month];
    case 'p': return time.hour < 12 ? 'AM' : 'PM';
    case 'P': return time.hour < 12 ? 'am' : 'pm';
    case 'z': return describeOffset(zone().offset);
    case 'Z': return zone().name;
    case 'n': return '\n';
    case 't': return '\t';
    case '%': return '%';
    default: return letter in COMPOSITE_FORMATS ? formatTime(COMPOSITE_FORMATS[letter], time, zone) : undefined;
  }
}

function formatField(letter: string, flags: string, width: number, time: CivilTime, zone: () => ZoneState): string | undefined {
  const flag = flags === '' ? undefined : flags.replace(/[#^]/g, '').at(-1);
  const numeric = numericField(letter, time, zone);
  if (numeric !== undefined) {
    const [value, usualWidth, padding = '0'] = numeric;
    return `${value}`.padStart(Math.max(width, flag === '-' ? 0 : usualWidth), flag === undefined ? padding : flag === '0' ? '0' : ' ');
  }
  const text = textField(letter, time, zone);
  const cased = flags.includes('#') && 'pZ'.includes(letter) ? text?.toLowerCase() : /[#^]/.test(flags) ? text?.toUpperCase() : text;
  return cased?.padStart(width, flag === '0' ? '0' : ' ');
}

const DIRECTIVE = /(%([-_0^#]*)(\d*)[EO]?([A-Za-z%]))/;
const MOST_FORMATS = 64;
/** By format: its plain texts, and between each two of them the four groups of a directive. */
const splitFormats = new TextCache(MOST_FORMATS, (format) => format.split(DIRECTIVE));

/** `zone` is only called if the format needs it. */
export function formatTime(format: string, time: CivilTime, zone: () => ZoneState): string {
  const parts = splitFormats.get(format);
  let text = parts[0];
  for (let index = 1; index < parts.length; index += 5) {
    text += (formatField(parts[index + 3], parts[index + 1], Number(parts[index + 2]), time, zone) ?? parts[index]) + parts[index + 4];
  }
  return text;
}
