// The `s` operator.
import { interpreter } from '../core/interpreter';
import { releaseTemporaries, temporaryMark } from '../values/lifetime';
import { dieReadOnly, read, READ_ONLY, type Scalar } from '../values/scalar';
import type { Slot, Str, Value } from '../values/types';
import { flattened, textOf, WideString } from '../values/wide-string';
import { effectivePattern, prepareSearch, subjectOf } from './match';
import type { Pattern } from './pattern';
import { positionHolder, setPosition } from './position';

/** A replacement that must be evaluated for each match is a function. */
export type Replacement = Value | (() => Value);

const OPERATION = 'substitution (s///)';
const BATCH = 256;
/** How many replacements the last call of `replace` made. */
let replacementCount = 0;

/** The subject with its matches replaced, or undefined if there are none. */
function replace(written: Pattern, slot: Slot, subject: Str, replacement: Replacement, global: boolean, target?: Scalar): Str | undefined {
  const pattern = effectivePattern(written);
  const program = pattern.programFor(subject);
  const text = textOf(subject);
  let match = program.search(pattern, subject, text, 0, 0, prepareSearch(program, slot, text), true);
  if (match === undefined) return undefined;
  const mark = temporaryMark();
  const constant = typeof replacement === 'function' ? '' : subjectOf(replacement, OPERATION);
  let isWide = typeof subject !== 'string';
  let settled = '';
  let result = '';
  let copied = 0;
  let count = 0;
  do {
    interpreter.lastMatch = match;
    const { start, end } = match;
    let piece = constant;
    if (typeof replacement === 'function') {
      // The code of a replacement sees the start of the match as `pos`.
      if (global && target !== undefined) setPosition(target, start, false);
      piece = subjectOf(replacement(), 'substitution iterator');
      releaseTemporaries(mark);
      interpreter.lastMatch = match;
    }
    if (start > copied) result += text.slice(copied, start);
    if (typeof piece === 'string') result += piece;
    else {
      result += piece.text;
      isWide = true;
    }
    if (++count % BATCH === 0) {
      settled += flattened(result);
      result = '';
    }
    const minEnd: number = start === end || (end === copied && count > 1) ? end + 1 : end;
    copied = end;
    if (!global) break;
    if (program.runsCode) prepareSearch(program, slot, text);
    match = program.search(pattern, subject, text, end, minEnd, end, true);
    // A `\G` can let a match start within the last one.
  } while (match !== undefined && match.start >= copied);
  replacementCount = count;
  result = settled + result + text.slice(copied);
  return isWide ? new WideString(result) : result;
}

export function substitute(pattern: Pattern, target: Scalar, replacement: Replacement, global: boolean): Value {
  if (target.magic === READ_ONLY) dieReadOnly();
  if (target.magic === undefined && typeof target.value === 'string' && pattern.rejectsAtOnce(target.value)) return false;
  const result = replace(pattern, target, subjectOf(target.get(), OPERATION), replacement, global, positionHolder(target));
  if (result === undefined) return false;
  const count = replacementCount;
  target.set(result);
  return count;
}

/** `s///r`. */
export function substituteCopy(pattern: Pattern, slot: Slot, replacement: Replacement, global: boolean): Value {
  const value = read(slot);
  return replace(pattern, slot, subjectOf(value, OPERATION), replacement, global) ?? value;
}
