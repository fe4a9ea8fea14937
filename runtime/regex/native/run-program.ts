// A pattern that is one run of one set, such as `\d+`, `^(\s*)$` or `\s+$`. A loop matches it sooner than V8's engine can start.
import type { Str } from '../../values/types';
import { MatchResult } from '../match-result';
import { addSet, type CharacterTable, emptyTable, WIDE } from '../measure';
import type { Pattern } from '../pattern';
import type { Program } from '../program';
import type { AnchorKind, Node } from '../syntax/tree';
import type { NativeProgram } from './native-program';
import { stepsOf } from './shortcuts';

/** Beyond this many characters V8 is quicker. */
const LONGEST_SCAN = 32;
const NO_MATCH = -1;
/** The search is left to V8. */
const UNCLEAR = -2;
const NEWLINE = 10;

const ANYWHERE = 0;
const AT_START = 1;
const AT_POSITION = 2;
const AT_END = 1;
const AT_FINAL_NEWLINE = 2;
const STARTS: Partial<Record<AnchorKind, number>> = { caret: AT_START, start: AT_START, position: AT_POSITION };
const ENDS: Partial<Record<AnchorKind, number>> = { end: AT_END, finalNewline: AT_FINAL_NEWLINE };

export class RunProgram implements Program {
  readonly engine = 'v8';
  readonly runsCode = false;
  readonly usesPosition: boolean;
  readonly literal: string | undefined;
  readonly starters: CharacterTable | undefined;
  readonly isAnchored: boolean;
  readonly loneSet: CharacterTable | undefined;

  private constructor(
    private readonly members: CharacterTable,
    private readonly min: number,
    private readonly max: number,
    private readonly starts: number,
    private readonly ends: number,
    private readonly general: NativeProgram,
  ) {
    this.usesPosition = general.usesPosition;
    this.literal = general.literal;
    this.starters = general.starters;
    this.isAnchored = general.isAnchored;
    this.loneSet = general.loneSet;
  }

  static of(root: Node, general: NativeProgram): RunProgram | undefined {
    const steps = stepsOf(root);
    const placeOf = (step: Node | undefined, places: typeof STARTS): number => (step?.type === 'anchor' ? places[step.kind] : undefined) ?? ANYWHERE;
    const [starts, ends] = [placeOf(steps[0], STARTS), placeOf(steps.at(-1), ENDS)];
    const [run, ...others] = steps.slice(starts === ANYWHERE ? 0 : 1, ends === ANYWHERE ? undefined : -1);
    const { body, min, max } = run?.type === 'repeat' && !run.isLazy ? run : { body: run, min: 1, max: 1 };
    if (body?.type !== 'set' || others.length > 0 || general.edges === undefined || (starts === ANYWHERE && ends === ANYWHERE && min !== 1)) return undefined;
    return new RunProgram(addSet(emptyTable(), body.set), min, Math.min(max, 2 ** 30) | 0, starts, ends, general);
  }

  search(pattern: Pattern, subject: Str, text: string, from: number, minEnd: number, anchor: number, wantsStart: boolean): MatchResult | undefined {
    let start = anchor;
    if (this.starts === AT_START) start = from === 0 ? 0 : NO_MATCH;
    else if (this.starts === ANYWHERE) start = this.ends === ANYWHERE ? this.firstMember(text, from) : this.startOfLastRun(text, from);
    const end = start < 0 ? start : this.endFrom(text, start);
    if (end === NO_MATCH) return undefined;
    return end < minEnd ? this.general.search(pattern, subject, text, from, minEnd, anchor, wantsStart) : new MatchResult(pattern, subject, start, end, undefined, this.general);
  }

  private firstMember(text: string, from: number): number {
    const { members } = this;
    const limit = Math.min(text.length, from + LONGEST_SCAN / 2);
    for (let offset = from; offset < limit; offset++) {
      const unit = text.charCodeAt(offset);
      if (members[unit < WIDE ? unit : WIDE] === 1) return unit < WIDE ? offset : UNCLEAR;
    }
    return limit === text.length ? NO_MATCH : UNCLEAR;
  }

  private startOfLastRun(text: string, from: number): number {
    const length = text.length;
    const beforeNewline = this.ends === AT_FINAL_NEWLINE && length > from && text.charCodeAt(length - 1) === NEWLINE ? this.startBefore(text, from, length - 1) : NO_MATCH;
    return beforeNewline === NO_MATCH ? this.startBefore(text, from, length) : beforeNewline;
  }

  private startBefore(text: string, from: number, end: number): number {
    const limit = Math.max(from, end - this.max);
    let start = end;
    for (; start > limit; start--) {
      const unit = text.charCodeAt(start - 1);
      if (this.members[unit < WIDE ? unit : WIDE] !== 1) break;
      if (unit >= WIDE) return UNCLEAR;
    }
    return end - start >= this.min ? start : NO_MATCH;
  }

  private endFrom(text: string, start: number): number {
    const { members, min } = this;
    const length = text.length;
    const limit = Math.min(length, start + this.max);
    let end = start;
    for (; end < limit; end++) {
      const unit = text.charCodeAt(end);
      if (members[unit < WIDE ? unit : WIDE] !== 1) break;
      if (unit >= WIDE || (end - start === LONGEST_SCAN && (this.starts !== ANYWHERE || this.ends === ANYWHERE))) return UNCLEAR;
    }
    if (end - start < min) return NO_MATCH;
    if (this.ends === ANYWHERE || end === length) return end;
    return this.ends === AT_FINAL_NEWLINE && end === length - 1 && text.charCodeAt(end) === NEWLINE ? end : NO_MATCH;
  }
}
