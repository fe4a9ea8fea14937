// The parts of Time::Piece that are arithmetic. The class is in Piece.pm.
import { die, warn } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { joinTime, splitTime } from '../../io/calendar';
import { fromWallClock, localZone, UTC } from '../../io/time-zones';
import { isTrue, toInteger, toStr, toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { textOf, withFlagOf } from '../../values/wide-string';
import { loadModules } from '../module-definition';
import { formatTime } from './time-format';
import { parseTime } from './time-parsing';

function toEpoch(isLocal: Value, ...fields: Value[]): number {
  const [second, minute, hour, day, month, year] = fields.map((field) => toInteger(field));
  const wall = joinTime(year + 1900, month, day, hour, minute, second);
  return isTrue(isLocal) ? fromWallClock(wall, -1) : wall;
}

function format(pattern: Value, epoch: Value, isLocal: Value): Value {
  const zone = isTrue(isLocal) ? localZone()(toInteger(epoch)) : UTC;
  return withFlagOf(toStr(pattern), formatTime(textOf(toStr(pattern)), splitTime(toInteger(epoch) + zone.offset), () => zone));
}

function parse(text: Value, pattern: Value): number {
  const { epoch, rest } = parseTime(toText(text), toText(pattern)) ?? die('Error parsing time');
  if (rest !== '') {
    warn(`Garbage at end of string in strptime: ${rest}`);
    warn('Perhaps a format flag did not match the actual input? Verify that the extra part of the string matches what you expected');
  }
  return epoch;
}

export function install(): void {
  loadModules('Scalar::Util', 'Time::Local');
  defineFunction('Time::Piece::_to_epoch', toEpoch);
  defineFunction('Time::Piece::_format', format);
  defineFunction('Time::Piece::_parse', parse);
  defineFunction('Time::Piece::_tzset', () => (localZone(), []));
}
