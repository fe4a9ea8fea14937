import { HINT } from '../core/hints';
import { checkListLength } from '../core/limits';
import { hintIsOn } from '../core/sites';
import { borrowedBytes } from '../host/byte-arrays';
import type { Str, Value } from '../values/types';
import { isAscii } from '../values/utf8';
import { textOf, WideString } from '../values/wide-string';
import { prepareSearch, subjectOf } from './match';
import type { Pattern } from './pattern';

const LONGEST_WORD = 32;

function isUnicodeSpace(unit: number): boolean {
  if (unit < 0x1680) return unit === 0x85 || unit === 0xa0;
  return unit === 0x1680 || (unit >= 0x2000 && unit <= 0x200a) || [0x2028, 0x2029, 0x202f, 0x205f, 0x3000].includes(unit);
}

function isSpace(unit: number, byUnicode: boolean): boolean {
  return unit <= 32 ? unit === 32 || (unit >= 9 && unit <= 13) : unit >= 0x85 && byUnicode && isUnicodeSpace(unit);
}

/** From this length on, it pays to copy the bytes before reading them. */
const LONG_TEXT = 24;

function splitBytesOnSpace(text: string): string[] {
  const bytes = borrowedBytes(text);
  const fields: string[] = [];
  let start = 0;
  for (let offset = 0; offset < text.length; offset++) {
    if (bytes[offset] > 32 || !isSpace(bytes[offset], false)) continue;
    if (offset > start) fields[fields.length] = text.slice(start, offset);
    start = offset + 1;
  }
  if (start < text.length) fields[fields.length] = text.slice(start);
  return fields;
}

function splitOnSpace(text: string, limit: number, byUnicode: boolean): string[] {
  if (limit === 0 && text.length > LONG_TEXT && (!byUnicode || isAscii(text))) return splitBytesOnSpace(text);
  const fields: string[] = [];
  const length = text.length;
  let offset = 0;
  for (;;) {
    while (offset < length && isSpace(text.charCodeAt(offset), byUnicode)) offset++;
    const start = offset;
    if (fields.length + 1 === limit) offset = length;
    while (offset < length && !isSpace(text.charCodeAt(offset), byUnicode)) offset++;
    if (offset > start || (limit !== 0 && fields.length > 0)) fields[fields.length] = text.slice(start, offset);
    if (offset === length) return fields;
  }
}

function splitOnLiteral(text: string, separator: string, limit: number): string[] {
  const first = limit === 1 ? -1 : text.indexOf(separator);
  if (first < 0) return [text];
  let start = first + separator.length;
  const second = limit === 2 ? -1 : text.indexOf(separator, start);
  // A literal array is several times quicker to make than one that grows.
  if (second < 0) return [text.slice(0, first), text.slice(start)];
  const fields = [text.slice(0, first), text.slice(start, second)];
  start = second + separator.length;
  while (fields.length + 1 !== limit) {
    const found = text.indexOf(separator, start);
    if (found < 0) break;
    fields[fields.length] = text.slice(start, found);
    start = found + separator.length;
  }
  fields[fields.length] = text.slice(start);
  return fields;
}

/** V8's own `split` takes as long to start as a loop over a word. */
function splitIntoUnits(text: string): string[] {
  if (text.length > LONGEST_WORD) return text.split('');
  const units = new Array<string>(text.length);
  for (let offset = 0; offset < text.length; offset++) units[offset] = text[offset];
  return units;
}

/** `split /^/`. */
function splitIntoLines(text: string, limit: number): string[] {
  const lines: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = (lines.length + 1 === limit ? 0 : text.indexOf('\n', start) + 1) || text.length;
    lines[lines.length] = text.slice(start, end);
  }
  return lines;
}

function splitOnPattern(pattern: Pattern, subject: Str, limit: number): (string | undefined)[] {
  const program = pattern.programFor(subject);
  const text = textOf(subject);
  if (program.literal === '' && limit === 0) {
    checkListLength(text.length);
    return typeof subject === 'string' || !subject.hasAstral ? splitIntoUnits(text) : Array.from(text);
  }
  if (program.literal) return splitOnLiteral(text, program.literal, limit);
  const fields: (string | undefined)[] = [];
  let start = 0;
  for (let count = 1; count !== limit && start < text.length; count++) {
    prepareSearch(program, subject, text);
    const match = program.search(pattern, subject, text, start, start + 1, start, true);
    if (match === undefined) break;
    fields.push(text.slice(start, match.start));
    for (let number = 1; number <= match.groupCount; number++) {
      const group = match.group(number);
      fields.push(group === undefined ? undefined : textOf(group));
    }
    start = match.end;
  }
  fields[fields.length] = text.slice(start);
  return fields;
}

/** `split`. Without a pattern it splits on white space, as awk does. */
export function split(pattern: Pattern | undefined, value: Value, limit: number): Value[] {
  const subject = subjectOf(value, 'split');
  const text = textOf(subject);
  if (text === '') return [];
  let fields: (string | undefined)[];
  if (pattern === undefined) fields = splitOnSpace(text, limit, typeof subject !== 'string' || hintIsOn(HINT.unicodeStrings));
  else fields = pattern.compiled.isLoneCaret ? splitIntoLines(text, limit) : splitOnPattern(pattern, subject, limit);
  if (limit === 0) while (fields.length > 0 && (fields[fields.length - 1]?.length ?? 0) === 0) fields.pop();
  return typeof subject === 'string' ? fields : fields.map((field) => (field === undefined ? undefined : new WideString(field)));
}
