// Most patterns run only a few times, and parsing one takes longer than those runs. So the compiler leaves a draft, V8's
// form of the pattern, which serves for the first short subjects.
import type { Str } from '../values/types';
import { MatchResult } from './match-result';
import type { Pattern } from './pattern';
import type { MatchCompleter, Program } from './program';

export const DRAFT_USES = 12;
export const LONGEST_DRAFT_SUBJECT = 200;

export class DraftProgram implements Program, MatchCompleter {
  readonly engine = 'v8';
  readonly usesPosition = false;
  readonly runsCode = false;
  readonly literal = undefined;
  readonly edges = undefined;
  private readonly regex: RegExp;

  constructor(source: string) {
    this.regex = new RegExp(source, 'g');
  }

  search(pattern: Pattern, subject: Str, text: string, from: number, minEnd: number, anchor: number, wantsStart: boolean): MatchResult | undefined {
    this.regex.lastIndex = from;
    const found = this.regex.exec(text);
    if (found === null) return undefined;
    const end = this.regex.lastIndex;
    return end >= minEnd ? new MatchResult(pattern, subject, found.index, end, found, this) : pattern.compiled.programFor(false).search(pattern, subject, text, from, minEnd, anchor, wantsStart);
  }

  private inFull({ pattern, subject, start, end }: MatchResult): MatchResult {
    return pattern.compiled.programFor(false).search(pattern, subject, subject as string, start, end, start, true) as MatchResult;
  }

  findStart(match: MatchResult): number {
    return match.knownStart;
  }

  findOffsets(match: MatchResult): number[] {
    return this.inFull(match).offsets;
  }

  findLastClosed(match: MatchResult): number {
    return this.inFull(match).lastClosed;
  }
}
