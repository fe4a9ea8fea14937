// What the operators need of a compiled pattern, whichever engine runs it.
import type { Str } from '../values/types';
import type { MatchResult } from './match-result';
import type { CharacterTable } from './measure';
import type { Pattern } from './pattern';

/** A pattern compiled for one kind of subject: bytes, or strings with the UTF8 flag. Offsets count UTF-16 units. */
export interface Program {
  readonly engine: 'literal' | 'v8' | 'own';
  /** Whether the pattern has a `\G`. */
  readonly usesPosition: boolean;
  /** Whether the pattern may run Perl code. */
  readonly runsCode: boolean;
  /** The one string that the pattern matches, if it is that simple and has no groups. */
  readonly literal: string | undefined;
  /** The characters that a match can start with, if that is known. */
  readonly starters?: CharacterTable;
  /** Whether a match must start at `\G`, or at the start of the subject. */
  readonly isAnchored?: boolean;
  /** For a pattern that is one set and no more, such as `[aeiou]`, its characters. */
  readonly loneSet?: CharacterTable;
  /**
   * The first match that starts at `from` or later and ends at `minEnd` or later. `\G` matches at `anchor`.
   * `wantsStart` says that the caller will read the start of the match.
   */
  search(
    pattern: Pattern,
    subject: Str,
    text: string,
    from: number,
    minEnd: number,
    anchor: number,
    wantsStart: boolean,
  ): MatchResult | undefined;
}

/** Works out what an engine left out of a match, when someone asks for it. */
export interface MatchCompleter {
  /** Where the groups lie in a match that has no texts: see `fixedEdges`. */
  readonly edges: readonly number[] | undefined;
  findStart(match: MatchResult): number;
  findOffsets(match: MatchResult): number[];
  findLastClosed(match: MatchResult): number;
}
