// Case mapping and `quotemeta`. Bytes above 127 have no case unless the `unicode_strings` feature is on.
import { HINT } from '../../core/hints';
import { hintIsOn } from '../../core/sites';
import { warnByDefault } from '../../core/warnings';
import { codePointsOf, hasStandIns } from '../../values/code-points';
import { toStr } from '../../values/convert';
import type { Str, Value } from '../../values/types';
import { isAscii } from '../../values/utf8';
import { fromText, textOf, WideString, withFlagOf } from '../../values/wide-string';
import { localeRules } from './locale';

type Mapping = (text: string) => string;

function followsUnicode(str: Str): boolean {
  return typeof str !== 'string' || ((hintIsOn(HINT.unicodeStrings) || localeRules() === 'unicode') && !hintIsOn(HINT.bytes));
}

function warnOfCaselessCharacters(text: string, operation: string): void {
  for (const point of codePointsOf(text)) {
    const start = `Operation "${operation}" returns its argument for`;
    const digits = point.toString(16).toUpperCase();
    if (point > 0x10ffff) warnByDefault('non_unicode', `${start} non-Unicode code point 0x${digits}`);
    else if (point >= 0xd800 && point < 0xe000) warnByDefault('surrogate', `${start} UTF-16 surrogate U+${digits}`);
  }
}

/** Latin-1 has no case in the C locale, and no other character may become one of its own. */
function mapInCLocale(text: string, mapping: Mapping): string {
  return text.replace(/[^\x80-\xff]/gu, (character) =>
    character < '\x80' || !/[\0-\xff]/.test(mapping(character)) ? mapping(character) : character,
  );
}

/** Maps the first `count` units of a string. */
function mapCase(str: Str, operation: string, mapping: Mapping, count = Infinity): Str {
  const whole = textOf(str);
  const text = whole.slice(0, count);
  if (!followsUnicode(str)) return text.replace(/[A-Za-z]+/g, mapping) + whole.slice(count);
  if (hasStandIns(text)) warnOfCaselessCharacters(text, operation);
  const mapped = (localeRules() === 'ascii' ? mapInCLocale(text, mapping) : mapping(text)) + whole.slice(count);
  return typeof str === 'string' ? fromText(mapped) : new WideString(mapped);
}

function mapFirst(value: Value, operation: string, mapping: Mapping): Str {
  const str = toStr(value, operation);
  if (typeof str === 'string' && str.charCodeAt(0) < 0x80) return mapping(str[0]) + str.slice(1);
  return mapCase(str, operation, mapping, (textOf(str).codePointAt(0) ?? 0) > 0xffff ? 2 : 1);
}

// Perl gives a final sigma no special form.
const toLower: Mapping = (text) => (text.includes('\u03a3') ? text.replaceAll('\u03a3', '\u03c3') : text).toLowerCase();
// An iota subscript becomes a capital iota, which must follow the other marks.
const toUpper: Mapping = (text) => (text.includes('\u0345') ? text.replace(/\u0345(\p{M}+)/gu, '$1\u0345') : text).toUpperCase();

function toTitle(character: string): string {
  const point = character.charCodeAt(0);
  if (point >= 0x1c4 && point <= 0x1cc) return String.fromCharCode(point - ((point - 0x1c4) % 3) + 1);
  if (point >= 0x1f1 && point <= 0x1f3) return '\u01f2';
  if (point >= 0x10d0 && point <= 0x10ff) return character;
  if (point >= 0x1f80 && point <= 0x1faf) return String.fromCharCode(point | 8);
  const upper = character.toUpperCase();
  if (upper.length === character.length || point === 0x149) return upper;
  if (!upper.endsWith('\u0399')) return upper[0] + upper.slice(1).toLowerCase();
  const subscripted = `${upper.slice(0, -1)}\u0345`;
  return (point & 0xf) === 3 || (point & 0xf) === 0xc ? subscripted.normalize('NFC') : subscripted;
}

/** Full case folding. Dotless i folds to itself, and Cherokee to its capitals. */
export function foldText(text: string): string {
  const folded = text.replace(/[^\u0131]+/g, (run) => toLower(run.toLowerCase().toUpperCase()));
  return folded.replace(/[\u13f8-\u13fd\uab70-\uabbf]+/g, (run) => run.toUpperCase());
}

/** Whether a short string is ASCII without capitals, which takes less time to find out than calling `toLowerCase`. */
function isLowerAscii(text: string): boolean {
  for (let offset = 0; offset < text.length; offset++) {
    const unit = text.charCodeAt(offset);
    if (unit > 127 || (unit - 65) >>> 0 < 26) return false;
  }
  return true;
}

export function lowerCase(value: Value): Str {
  if (typeof value === 'string' && value.length <= 16 && isLowerAscii(value)) return value;
  return typeof value === 'string' && isAscii(value) ? value.toLowerCase() : mapCase(toStr(value, 'lc'), 'lc', toLower);
}

export function upperCase(value: Value): Str {
  return typeof value === 'string' && isAscii(value) ? value.toUpperCase() : mapCase(toStr(value, 'uc'), 'uc', toUpper);
}

export function foldCase(value: Value): Str {
  return typeof value === 'string' && isAscii(value) ? value.toLowerCase() : mapCase(toStr(value, 'fc'), 'fc', foldText);
}

export function lowerCaseFirst(value: Value): Str {
  return mapFirst(value, 'lcfirst', (character) => character.toLowerCase());
}

export function upperCaseFirst(value: Value): Str {
  const first = typeof value === 'string' ? value.charCodeAt(0) : NaN;
  if (first < 0x80) return first >= 97 && first <= 122 ? String.fromCharCode(first - 32) + (value as string).slice(1) : (value as string);
  return mapFirst(value, 'ucfirst', toTitle);
}

let unicodeMetacharacters: RegExp | undefined;

function quoteNonWord(text: string): string {
  let quoted = '';
  let copied = 0;
  for (let offset = 0; offset < text.length; offset++) {
    const unit = text.charCodeAt(offset);
    if (((unit | 32) >= 97 && (unit | 32) <= 122) || (unit >= 48 && unit <= 57) || unit === 95) continue;
    quoted += `${text.slice(copied, offset)}\\`;
    copied = offset;
  }
  return quoted + text.slice(copied);
}

export function quoteMeta(value: Value): Str {
  const str = toStr(value, 'quotemeta');
  const text = textOf(str);
  if (isAscii(text) || !followsUnicode(str)) return withFlagOf(str, quoteNonWord(text));
  unicodeMetacharacters ??= new RegExp(
    '[\\p{Pattern_Syntax}\\p{Pattern_White_Space}\\p{White_Space}\\p{Default_Ignorable_Code_Point}\\p{Cc}]',
    'gu',
  );
  const quoted = text.replace(unicodeMetacharacters, '\\$&');
  return withFlagOf(
    str,
    localeRules() === 'none' ? quoted : quoted.replace(/\\[^]|([\x80-\xff])/gu, (found, bare) => (bare ? `\\${found}` : found)),
  );
}
