import type { Str } from '../values/types';
import { MatchResult } from './match-result';
import { isAnchoredAtStart, literalOf } from './measure';
import type { Pattern } from './pattern';
import type { Program } from './program';
import type { Node } from './syntax/tree';

/** A plain text, perhaps after `^`. It needs no compiling, which matters to a loop such as `/^\Q$prefix\E/ for ...`. */
export class LiteralProgram implements Program {
  readonly engine = 'literal';
  readonly usesPosition = false;
  readonly runsCode = false;
  readonly literal: string | undefined;

  private constructor(
    private readonly wanted: string,
    readonly isAnchored: boolean,
  ) {
    this.literal = isAnchored ? undefined : wanted;
  }

  static of(root: Node): LiteralProgram | undefined {
    const isAnchored = root.type === 'sequence' && root.items.length === 2 && root.items[0].type === 'anchor' && isAnchoredAtStart(root);
    const wanted = literalOf(isAnchored ? root.items[1] : root);
    return wanted ? new LiteralProgram(wanted, isAnchored) : undefined;
  }

  search(pattern: Pattern, subject: Str, text: string, from: number): MatchResult | undefined {
    const start = !this.isAnchored ? text.indexOf(this.wanted, from) : from === 0 && text.startsWith(this.wanted) ? 0 : -1;
    return start < 0 ? undefined : new MatchResult(pattern, subject, start, start + this.wanted.length, undefined, undefined);
  }
}
