// Runs a translated pattern on V8.
import { signalWatch } from '../../io/signal-polling';
import type { Str } from '../../values/types';
import { textOf } from '../../values/wide-string';
import { type GroupTexts, MatchResult } from '../match-result';
import {
  type CharacterTable,
  firstCharacters,
  hasUnit,
  isAnchoredAtStart,
  isPositionAnchor,
  lengthRange,
  literalOf,
  startsWith,
  startsWithRestOfLine,
  WIDE,
} from '../measure';
import type { Pattern } from '../pattern';
import type { MatchCompleter, Program } from '../program';
import { RequiredText } from '../required-text';
import { contains, type Node, type Syntax } from '../syntax/tree';
import { mayBacktrackHeavily } from './ambiguity';
import { firstCharacterDecides, fixedEdges, prefersEmpty } from './shortcuts';
import type { Translation } from './translate';

/** How far to look for the first character of a match before leaving that to V8, which is slower to start but then quicker. */
const NEARBY = 16;
/** From this length on, a search by a pattern with many overlapping loops can take long enough to need interrupting. */
const LONG_SUBJECT = 1000;

/** So few places are looked at sooner than V8's engine can start. */
const FEW = 8;

function lacksAll(table: CharacterTable, text: string, first: number, last: number): boolean {
  for (let offset = first; offset <= last; offset++) if (hasUnit(table, text.charCodeAt(offset))) return false;
  return true;
}

/** The offset of the next character in the table, the end of the text if there is none, or -1 if that is not soon clear. */
function findNearby(table: CharacterTable, text: string, start: number): number {
  for (let offset = start; offset < start + NEARBY; offset++) {
    if (offset >= text.length) return text.length;
    const unit = text.charCodeAt(offset);
    if (unit >= WIDE) break;
    if (table[unit] === 1) return offset;
  }
  return -1;
}

const isLineStart = (node: Node): boolean => node.type === 'anchor' && node.kind === 'lineStart';
const textsAt = (found: RegExpExecArray, places: readonly number[]): GroupTexts => places.map((place) => found[place]);

export class NativeProgram implements Program, MatchCompleter {
  readonly engine = 'v8';
  readonly runsCode = false;
  readonly usesPosition: boolean;
  readonly literal: string | undefined;
  private readonly regex: RegExp;
  /** For a pattern that starts with `.*`: the same, tried only where a line starts. */
  private readonly byLines: RegExp | undefined;
  /** For a pattern that starts with `^` under `/m`. V8 would try it at every character, so it is tried at each line in turn. */
  private readonly atLineStart: RegExp | undefined;
  private withIndices: RegExp | undefined = undefined;
  readonly isAnchored: boolean;
  readonly starters: CharacterTable | undefined;
  private readonly required: RequiredText | undefined;
  readonly edges: readonly number[] | undefined;
  /** The characters that are sure to start a match. */
  private readonly deciding: CharacterTable | undefined;
  readonly loneSet: CharacterTable | undefined;
  private readonly root: Node;
  private mayBeSlow: boolean | undefined = undefined;
  private readonly hasGroups: boolean;
  private readonly canBeEmpty: boolean;
  /** Whether an empty match proves that no longer one starts at the same place. */
  private readonly triesEmptyLast: boolean;
  /** The length of every match, or -1. */
  private readonly fixedLength: number;
  private readonly exceptions: RegExp | undefined;
  private isRefused = false;
  private checkedText = '';
  private checkedTextIsException = false;
  private own: Program | undefined = undefined;

  constructor(
    { root, groupCount }: Syntax,
    private readonly translation: Translation,
    private readonly buildOwn: () => Program,
  ) {
    const [min, max] = lengthRange(root, []);
    const { source, isWide } = translation;
    this.usesPosition = startsWith(root, isPositionAnchor);
    this.literal = literalOf(root);
    this.regex = new RegExp(source, (this.usesPosition ? 'y' : 'g') + (isWide ? 'u' : ''));
    this.byLines = startsWithRestOfLine(root) ? new RegExp(`(?<![^\\n])${source}`, this.regex.flags) : undefined;
    this.atLineStart = startsWith(root, isLineStart) ? new RegExp(source, isWide ? 'yu' : 'y') : undefined;
    this.isAnchored = this.usesPosition || isAnchoredAtStart(root);
    this.starters = firstCharacters(root);
    this.required = RequiredText.of(root);
    this.edges = fixedEdges(root, isWide);
    this.deciding = firstCharacterDecides(root) ? this.starters : undefined;
    this.loneSet = root.type === 'set' ? this.starters : undefined;
    this.root = root;
    this.hasGroups = groupCount > 0;
    this.canBeEmpty = min === 0;
    this.triesEmptyLast = !contains(root, prefersEmpty);
    this.fixedLength = min === max && !isWide ? min : -1;
    this.exceptions = translation.exceptions;
  }

  search(
    pattern: Pattern,
    subject: Str,
    text: string,
    from: number,
    minEnd: number,
    anchor: number,
    wantsStart: boolean,
  ): MatchResult | undefined {
    const start = this.usesPosition ? anchor : from;
    const lastStart = this.isAnchored && start < text.length ? start : text.length - 1;
    if (this.starters !== undefined && lastStart - start < FEW && lacksAll(this.starters, text, start, lastStart)) return undefined;
    if (this.required !== undefined && this.required.isMissing(text, start)) return undefined;
    if (this.isRefused === false && (text.length <= LONG_SUBJECT || !this.mustHeedSignals()) && (this.exceptions === undefined || !this.isException(text, this.exceptions))) {
      try {
        const match = this.run(pattern, subject, text, start, wantsStart);
        if (match === undefined) return undefined;
        if (this.translation.onlyScreens) from = match.start;
        else if (match.end >= minEnd) return match;
        else if (this.triesEmptyLast) return this.runFromNext(pattern, subject, text, start);
      } catch (thrown) {
        // V8 has run out of room for backtracking, or found the pattern too large to compile.
        if (!(thrown instanceof RangeError || thrown instanceof SyntaxError)) throw thrown;
        this.isRefused = thrown instanceof SyntaxError;
      }
    }
    return (this.own ??= this.buildOwn()).search(pattern, subject, text, from, minEnd, anchor, wantsStart);
  }

  /** No signal handler can run until V8 returns, so a timeout by `alarm` needs our own matcher. */
  private mustHeedSignals(): boolean {
    return signalWatch.catchesAlarm && (this.mayBeSlow ??= mayBacktrackHeavily(this.root));
  }

  private isException(text: string, exceptions: RegExp): boolean {
    if (text !== this.checkedText) this.checkedTextIsException = exceptions.test(text);
    this.checkedText = text;
    return this.checkedTextIsException;
  }

  private runFromNext(pattern: Pattern, subject: Str, text: string, start: number): MatchResult | undefined {
    if (this.isAnchored || start >= text.length) return undefined;
    return this.run(pattern, subject, text, start + ((text.charCodeAt(start) & 0xfc00) === 0xd800 ? 2 : 1), true);
  }

  private run(pattern: Pattern, subject: Str, text: string, start: number, wantsStart: boolean): MatchResult | undefined {
    if (this.atLineStart !== undefined) return this.runOnLines(this.atLineStart, pattern, subject, text, start);
    const regex = start === 0 && this.byLines !== undefined ? this.byLines : this.regex;
    if (this.edges !== undefined) {
      const known = this.isAnchored ? start : this.deciding === undefined ? -1 : findNearby(this.deciding, text, start);
      if (known === text.length && !this.isAnchored) return undefined;
      if (known >= 0 || this.fixedLength > 0 || !(this.hasGroups || wantsStart || this.canBeEmpty)) {
        regex.lastIndex = known >= 0 ? known : start;
        if (!regex.test(text)) return undefined;
        const end = regex.lastIndex;
        return new MatchResult(
          pattern,
          subject,
          known >= 0 ? known : this.fixedLength > 0 ? end - this.fixedLength : ~start,
          end,
          undefined,
          this,
        );
      }
    }
    regex.lastIndex = start;
    const found = regex.exec(text);
    if (found === null) return undefined;
    // V8 can find an empty match between the halves of a surrogate pair.
    if (this.canBeEmpty && (text.charCodeAt(found.index) & 0xfc00) === 0xdc00)
      return this.run(pattern, subject, text, found.index + 1, true);
    return this.resultOf(pattern, subject, found, regex.lastIndex);
  }

  private runOnLines(sticky: RegExp, pattern: Pattern, subject: Str, text: string, from: number): MatchResult | undefined {
    const { starters } = this;
    for (let start = from; ; ) {
      if (starters === undefined || (start < text.length && hasUnit(starters, text.charCodeAt(start)))) {
        sticky.lastIndex = start;
        const found = sticky.exec(text);
        if (found !== null) return this.resultOf(pattern, subject, found, sticky.lastIndex);
      }
      start = text.indexOf('\n', start) + 1;
      if (start === 0) return undefined;
    }
  }

  private resultOf(pattern: Pattern, subject: Str, found: RegExpExecArray, end: number): MatchResult {
    const places = this.translation.groupPlaces;
    return new MatchResult(pattern, subject, found.index, end, places === undefined ? found : textsAt(found, places), this);
  }

  findStart(match: MatchResult): number {
    this.regex.lastIndex = ~match.knownStart;
    return this.regex.exec(textOf(match.subject))?.index ?? 0;
  }

  findOffsets(match: MatchResult): number[] {
    if (this.edges !== undefined) return this.edges.map((edge) => (edge < 0 ? match.end - ~edge : match.start + edge));
    const { source, isWide, groupPlaces } = this.translation;
    const regex = (this.withIndices ??= new RegExp(source, isWide ? 'dyu' : 'dy'));
    regex.lastIndex = match.start;
    const indices = regex.exec(textOf(match.subject))?.indices ?? [];
    const offsets: number[] = [];
    for (const pair of groupPlaces?.map((place) => indices[place]) ?? indices) offsets.push(pair?.[0] ?? -1, pair?.[1] ?? -1);
    return offsets;
  }

  findLastClosed(match: MatchResult): number {
    return this.translation.closingOrder.findLast((number) => match.group(number) !== undefined) ?? 0;
  }
}
