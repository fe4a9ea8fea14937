import { loadChunk } from '../core/chunks';
import { interpreter } from '../core/interpreter';
import { stashNamed } from '../core/symbols';
import { environmentVariable } from '../host/process';
import type { Code } from '../values/code';
import { SpecialValue } from '../values/counted';
import { releaseAll, retainAll, temporary } from '../values/lifetime';
import { referToScalar, ScalarRef, temporaryScalar } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { textOf } from '../values/wide-string';
import type { CompiledPattern } from './compiler';
import { DRAFT_USES, DraftProgram, LONGEST_DRAFT_SUBJECT } from './draft-program';
import type { MatchResult } from './match-result';
import type { CharacterTable } from './measure';
import type { CodeCompiler } from './pattern-site';
import type { Program } from './program';

/** Where a `(?{ })` or `(??{ })` lies in the source of a pattern. */
export interface CodeSpan {
  readonly start: number;
  readonly end: number;
}

const LONE_BYTES_TO_REMEMBER = 20;

export const NO_CODE: readonly never[] = [];

/** The code blocks of `qr` objects. `caller` shows each as a sub, and the others as part of the sub that matches. */
export const quotedCode = new WeakSet<Code>();

export const patternCompiler = (): typeof import('./compiler') => loadChunk<typeof import('./compiler')>('regex/compiler');

export class Pattern extends SpecialValue {
  declare readonly source: Str;
  declare readonly flags: string;
  /** The subs of its code blocks, in the order of their spans. */
  declare readonly codes: readonly Code[];
  /** Whether it stands for the last pattern that matched, as an empty one does unless `qr` made it. */
  declare meansLastPattern: boolean;
  /** The statement that first used it, which gives the package of its properties and the names of its characters. */
  declare site: number;
  /** Set under `use re 'eval'`, for the code in patterns that its own code blocks give. */
  declare compileCode: CodeCompiler | undefined;
  /** Whether a program of its has a `\G` or runs code. */
  declare needsPreparing: boolean;
  /** If it starts with `\G`: the bytes that can come next. */
  declare firstAtPosition: CharacterTable | undefined;
  /** If it has no `\G`: the bytes that a match can start with, and whether only the first of the subject counts. */
  declare private starters: CharacterTable | undefined;
  declare private isAnchored: boolean;
  declare private known: CompiledPattern | undefined;
  declare private byteProgram: Program | undefined;
  declare private wideProgram: Program | undefined;
  declare draft: DraftProgram | string | undefined;
  declare private draftUses: number;
  /** For subjects of one byte that it has met: the match, or null. */
  declare outcomeByByte: (MatchResult | null | undefined)[] | undefined;
  declare private loneByteCount: number;

  constructor(source: Str, flags: string, compiled?: CompiledPattern, codes: readonly Code[] = NO_CODE) {
    super();
    this.source = source;
    this.flags = flags;
    this.codes = codes.length === 0 ? NO_CODE : retainAll([...codes]);
    this.meansLastPattern = textOf(source) === '';
    this.site = -1;
    this.compileCode = undefined;
    this.needsPreparing = false;
    this.firstAtPosition = undefined;
    this.starters = undefined;
    this.isAnchored = false;
    this.known = compiled;
    this.byteProgram = undefined;
    this.wideProgram = undefined;
    this.draft = undefined;
    this.draftUses = 0;
    this.outcomeByByte = undefined;
    this.loneByteCount = 0;
  }

  get compiled(): CompiledPattern {
    return (this.known ??= patternCompiler().compileLiteral(this.source, this.flags, this.site < 0 ? interpreter.site : this.site));
  }

  programFor(subject: Str): Program {
    return (typeof subject === 'string' ? this.byteProgram : this.wideProgram) ?? this.adoptProgram(subject);
  }

  private adoptProgram(subject: Str): Program {
    const isWide = typeof subject !== 'string';
    if (this.draft !== undefined && this.known === undefined && !isWide && subject.length <= LONGEST_DRAFT_SUBJECT && this.draftUses++ < DRAFT_USES) {
      return typeof this.draft === 'string' ? (this.draft = new DraftProgram(this.draft)) : this.draft;
    }
    const program = this.compiled.programFor(isWide);
    this.needsPreparing ||= program.usesPosition || program.runsCode;
    if (isWide) return (this.wideProgram = program);
    if (program.usesPosition) this.firstAtPosition = program.starters;
    else this.starters = program.starters;
    this.isAnchored = program.isAnchored === true;
    return (this.byteProgram = program);
  }

  /** Whether one byte shows that there is no match. Most tries in a chain of tests end here. */
  rejectsAtOnce(text: string): boolean {
    const { starters } = this;
    return starters !== undefined && (text.length === 0 || ((this.isAnchored === true || text.length === 1) && starters[text.charCodeAt(0)] === 0));
  }

  /** Parsers try the same few characters again and again, and a match never changes. */
  rememberOutcome(byte: number, match: MatchResult | undefined): void {
    if (this.needsPreparing || this.meansLastPattern || this.byteProgram === undefined || ++this.loneByteCount < LONE_BYTES_TO_REMEMBER) return;
    (this.outcomeByByte ??= new Array<undefined>(256).fill(undefined))[byte] = match ?? null;
  }

  /** Whether `${^MATCH}` and its kind show its matches. */
  get preservesMatch(): boolean {
    return this.flags.includes('p') || this.compiled.syntax.preservesMatch;
  }

  /** The same pattern for a `qr` object. The caller owns its count. */
  copy(flags = this.flags): Pattern {
    const copy = new Pattern(this.source, flags, this.compiled, this.codes);
    copy.meansLastPattern = false;
    copy.compileCode = this.compileCode;
    return copy;
  }

  asStr(): Str {
    return this.compiled.asStr();
  }

  override get holderType(): string {
    return 'REGEXP';
  }

  override releaseContents(): void {
    releaseAll(this.codes);
  }
}

/** The pattern of a `qr` object, or of a scalar that was copied from one. */
export function patternIn(value: Value): Pattern | undefined {
  const held = value instanceof ScalarRef ? value.target.value : value;
  return held instanceof Pattern ? held : undefined;
}

let isOwnEngineForced: boolean | undefined;
export const forcesOwnEngine = (): boolean => (isOwnEngineForced ??= environmentVariable('PERL2JS_REGEX_ENGINE') === 'own');

export function literalPattern(source: Str, flags: string, draft?: string): Pattern {
  const pattern = new Pattern(source, flags);
  if (draft !== undefined && !forcesOwnEngine()) pattern.draft = draft;
  return pattern;
}

/** Reports what is wrong with a literal pattern, at compile time. */
export function checkPattern(source: Str, flags: string): CompiledPattern {
  return patternCompiler().checkLiteral(source, flags);
}

/** `qr`. */
export function quoteRegex(pattern: Pattern): Value {
  if (pattern.site < 0) pattern.site = interpreter.site;
  for (const code of pattern.codes) quotedCode.add(code);
  const cell = temporaryScalar(pattern.meansLastPattern ? temporary(pattern.copy()) : pattern);
  cell.stash = stashNamed('Regexp');
  return referToScalar(cell);
}
