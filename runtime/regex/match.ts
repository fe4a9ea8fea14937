// The `m` operator.
import { HINT } from '../core/hints';
import { interpreter } from '../core/interpreter';
import { hintIsOn } from '../core/sites';
import { borrowedBytes } from '../host/byte-arrays';
import { toStr } from '../values/convert';
import { HAS_POSITION, peek, Scalar } from '../values/scalar';
import type { Slot, Str, Value } from '../values/types';
import { encodeUtf8 } from '../values/utf8';
import { textOf, type WideString } from '../values/wide-string';
import type { MatchResult } from './match-result';
import type { Pattern } from './pattern';
import { clearPosition, positionedValue, positionHolder, setPosition } from './position';
import type { Program } from './program';

const OPERATION = 'pattern match (m//)';

/** The cell being matched, which a pattern's code blocks see as `$_`. It is set only for patterns that have any. */
export const matching: { cell: Scalar | undefined } = { cell: undefined };

export function effectivePattern(pattern: Pattern): Pattern {
  return pattern.meansLastPattern === true ? (interpreter.lastMatch?.patternToRepeat() ?? pattern) : pattern;
}

/** The string that an operator matches against. */
export function subjectOf(value: Value, operation: string): Str {
  if (typeof value === 'string') return value;
  const str = (value as WideString | undefined)?.kind === 'wide' ? (value as WideString) : toStr(value, operation);
  return typeof str !== 'string' && hintIsOn(HINT.bytes) ? encodeUtf8(str.text) : str;
}

/** Readies a search that does not continue from `pos`, and gives the offset of `\G`. */
export function prepareSearch(program: Program, slot: Slot, text: string): number {
  if (program.runsCode) matching.cell = slot instanceof Scalar ? positionHolder(slot) : undefined;
  return program.usesPosition && slot instanceof Scalar ? Math.min(positionHolder(slot).details?.position ?? 0, text.length) : 0;
}

function matchOnce(written: Pattern, slot: Slot): MatchResult | undefined {
  const subject = typeof slot === 'string' ? slot : subjectOf((slot as Scalar | undefined)?.kind === 'cell' ? positionedValue(slot as Scalar) : (slot as Value), OPERATION);
  const pattern = effectivePattern(written);
  const program = pattern.programFor(subject);
  const text = textOf(subject);
  const match = program.search(pattern, subject, text, 0, 0, pattern.needsPreparing === true ? prepareSearch(program, slot, text) : 0, false);
  if (match !== undefined) interpreter.lastMatch = match;
  return match;
}

function matchByte(pattern: Pattern, subject: Slot, byte: number): boolean {
  const match = matchOnce(pattern, subject);
  pattern.rememberOutcome(byte, match);
  return match !== undefined;
}

export function matchTest(pattern: Pattern, subject: Slot): boolean {
  const value = peek(subject);
  if (typeof value !== 'string') return matchOnce(pattern, subject) !== undefined;
  if (value.length !== 1) return !pattern.rejectsAtOnce(value) && matchOnce(pattern, subject) !== undefined;
  const byte = value.charCodeAt(0);
  const known = pattern.outcomeByByte?.[byte];
  if (known === undefined) return matchByte(pattern, subject, byte);
  if (known !== null) interpreter.lastMatch = known;
  return known !== null;
}

export function matchList(pattern: Pattern, subject: Slot): Value[] {
  const match = matchOnce(pattern, subject);
  if (match === undefined) return [];
  return match.groupCount === 0 ? [1] : match.groups();
}

/** `//g` in scalar context. */
export function matchNext(pattern: Pattern, target: Scalar, keepPosition: boolean): boolean {
  const { firstAtPosition } = pattern;
  // Most tries of a tokenizer end here.
  if (firstAtPosition !== undefined && keepPosition === true && target.magic === HAS_POSITION && typeof target.value === 'string') {
    const position = target.details?.position ?? Infinity;
    if (position < target.value.length && firstAtPosition[target.value.charCodeAt(position)] === 0) return false;
  }
  return searchOnward(pattern, target, keepPosition);
}

function searchOnward(written: Pattern, target: Scalar, keepPosition: boolean): boolean {
  const cell = positionHolder(target);
  const subject = subjectOf(positionedValue(cell), OPERATION);
  const pattern = effectivePattern(written);
  const program = pattern.programFor(subject);
  const text = textOf(subject);
  const details = cell.details;
  let from = 0;
  let minEnd = 0;
  if (details !== undefined && details.position !== undefined) {
    from = details.position < text.length ? details.position : text.length;
    minEnd = details.positionAfterEmptyMatch ? from + 1 : from;
  }
  if (program.runsCode) matching.cell = cell;
  const match = program.search(pattern, subject, text, from, minEnd, from, false);
  if (match === undefined) {
    if (!keepPosition) clearPosition(cell);
    return false;
  }
  interpreter.lastMatch = match;
  setPosition(cell, match.end, match.isEmpty || match.end === from);
  return true;
}

/** `//g` in list context. */
export function matchAll(pattern: Pattern, target: Scalar, keepPosition: boolean): Value[] {
  const found: Value[] = [];
  countMatches(pattern, target, keepPosition, found);
  return found;
}

/** `() = //g`: how long the list is. It is made only if there is a `found` to hold it. */
export function countMatches(written: Pattern, target: Scalar, keepPosition: boolean, found?: Value[]): number {
  const cell = positionHolder(target);
  const subject = subjectOf(positionedValue(cell), OPERATION);
  const pattern = effectivePattern(written);
  const program = pattern.programFor(subject);
  const text = textOf(subject);
  let count = 0;
  let from = Math.min(cell.details?.position ?? 0, text.length);
  let wasEmpty = cell.details?.position !== undefined && cell.details.positionAfterEmptyMatch;
  if (found === undefined && program.loneSet !== undefined && typeof subject === 'string') {
    // Only the last match leaves a trace, so those before it are merely counted.
    const [bytes, set] = [borrowedBytes(text), program.loneSet];
    let last = text.length - 1;
    while (last > from && set[bytes[last]] === 0) last--;
    for (; from < last; from++) count += set[bytes[from]];
  }
  for (;;) {
    if (program.runsCode) matching.cell = cell;
    const match = program.search(pattern, subject, text, from, wasEmpty ? from + 1 : from, from, true);
    if (match === undefined || (count > 0 && match.start < from)) break;
    interpreter.lastMatch = match;
    count += match.groupCount || 1;
    if (found !== undefined && match.groupCount === 0) found[found.length] = match.group(0);
    else if (found !== undefined) match.appendGroups(found);
    wasEmpty = match.isEmpty || match.end === from;
    from = match.end;
  }
  if (!keepPosition) clearPosition(cell);
  else if (count > 0) setPosition(cell, from, wasEmpty);
  return count;
}
