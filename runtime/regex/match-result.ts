import { interpreter } from '../core/interpreter';
import type { Str, Value } from '../values/types';
import { textOf, WideString } from '../values/wide-string';
import type { Pattern } from './pattern';
import type { MatchCompleter } from './program';

export type GroupTexts = readonly (string | undefined)[];

/** A successful match. It holds what its engine gave at no extra cost, and works out the rest on demand. */
export class MatchResult {
  declare readonly pattern: Pattern;
  declare readonly subject: Str;
  declare readonly end: number;
  /** Until the start is known, the complement of the offset where the search began. */
  declare knownStart: number;
  declare readonly texts: GroupTexts | undefined;
  /** The start and end of each group from 0 on, or -1; then the number of the group that closed last. */
  declare knownOffsets: number[] | undefined;
  declare private readonly completer: MatchCompleter | undefined;

  constructor(
    pattern: Pattern,
    subject: Str,
    start: number,
    end: number,
    texts: GroupTexts | undefined,
    completer: MatchCompleter | undefined,
  ) {
    this.pattern = pattern;
    this.subject = subject;
    this.end = end;
    this.knownStart = start;
    this.texts = texts;
    this.knownOffsets = undefined;
    this.completer = completer;
  }

  /** What an empty pattern stands for after this match. */
  patternToRepeat(): Pattern | undefined {
    return this.pattern;
  }

  get start(): number {
    if (this.knownStart < 0 && this.completer !== undefined) this.knownStart = this.completer.findStart(this);
    return this.knownStart;
  }

  /** An engine knows the start of every match that could be empty. */
  get isEmpty(): boolean {
    return this.knownStart === this.end;
  }

  get groupCount(): number {
    if (this.texts !== undefined) return this.texts.length - 1;
    const edges = this.knownOffsets ?? this.completer?.edges;
    return edges === undefined ? 0 : (edges.length >> 1) - 1;
  }

  get offsets(): number[] {
    return (this.knownOffsets ??= this.completer?.findOffsets(this) ?? [this.start, this.end, 0]);
  }

  group(number: number): Str | undefined {
    const texts = this.texts;
    if (texts === undefined) return this.groupFromOffsets(number);
    const text = number < texts.length ? texts[number] : undefined;
    return text === undefined || typeof this.subject === 'string' ? text : new WideString(text);
  }

  private groupFromOffsets(number: number): Str | undefined {
    if (number === 0) return this.slice(this.start, this.end);
    const offsets = this.knownOffsets ?? this.completer?.edges;
    if (offsets === undefined || 2 * number + 1 >= offsets.length) return undefined;
    const start = offsets[2 * number];
    const end = offsets[2 * number + 1];
    if (this.knownOffsets !== undefined) return end < 0 ? undefined : this.slice(start, end);
    return this.slice(start < 0 ? this.end - ~start : this.knownStart + start, end < 0 ? this.end - ~end : this.knownStart + end);
  }

  slice(start: number, end?: number): Str {
    const subject = this.subject;
    return typeof subject === 'string' ? subject.slice(start, end) : new WideString(textOf(subject).slice(start, end));
  }

  /** Where a group starts (side 0) or ends (side 1), in characters. */
  boundary(number: number, side: 0 | 1): number | undefined {
    if (number > this.groupCount || (number > 0 && this.offsets[2 * number + 1] < 0)) return undefined;
    const offset = number > 0 ? this.offsets[2 * number + side] : side === 0 ? this.start : this.end;
    return typeof this.subject === 'string' ? offset : this.subject.indexAt(offset);
  }

  /** The highest group that took part in the match, or 0. */
  get lastGroup(): number {
    let number = this.groupCount;
    while (number > 0 && this.group(number) === undefined) number--;
    return number;
  }

  /** The group that closed last, or 0. */
  get lastClosed(): number {
    return this.completer === undefined ? this.offsets[this.offsets.length - 1] : this.completer.findLastClosed(this);
  }

  groups(): Value[] {
    const list = new Array<Value>(this.groupCount);
    for (let index = 0; index < list.length; index++) list[index] = this.group(index + 1);
    return list;
  }

  /** Appends `$1`, `$2` and so on to `list`, and returns it. */
  appendGroups(list: Value[]): Value[] {
    for (let number = 1, count = this.groupCount; number <= count; number++) list[list.length] = this.group(number);
    return list;
  }
}

/** `$1`, `$2` and so on; `$&` is number 0. */
export function capture(number: number): Value {
  return interpreter.lastMatch?.group(number);
}
