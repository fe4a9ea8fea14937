// A chunk: turns the source of a pattern into programs, and chooses the engine for each.
import { loadChunk } from '../core/chunks';
import { interpreter } from '../core/interpreter';
import { stateOf } from '../core/sites';
import { warnByDefault, warnIf } from '../core/warnings';
import type { Str } from '../values/types';
import { fitsInBytes, textOf, WideString, withFlagOf } from '../values/wide-string';
import type { OwnProgram } from './backtrack/own-program';
import { LiteralProgram } from './literal-program';
import { isPositionAnchor } from './measure';
import { mayBacktrackHeavily } from './native/ambiguity';
import { NativeProgram } from './native/native-program';
import { RunProgram } from './native/run-program';
import { translate } from './native/translate';
import { type CodeSpan, forcesOwnEngine } from './pattern';
import type { Program } from './program';
import { parsePattern } from './syntax/parser';
import { modifiersOf, type ParseOptions } from './syntax/scanner';
import { contains, type FoundCode, type Syntax } from './syntax/tree';

const MAX_CACHED_PATTERNS = 4096;
const cache = new Map<string, CompiledPattern>();
const LONGEST_DRAFT = 1000;

/** What all patterns with one source and one set of modifiers share. */
export class CompiledPattern {
  /** The source, with the UTF8 flag if it spells a character above 255. */
  readonly source: Str;
  readonly spans: readonly FoundCode[];
  readonly groupNames: ReadonlyMap<string, readonly number[]>;
  /** Whether it is just `^`, which `split` reads as `/^/m`. */
  readonly isLoneCaret: boolean;
  readonly syntax: Syntax;
  private readonly programs: (Program | undefined)[] = [undefined, undefined];
  private readonly ownPrograms: (OwnProgram | undefined)[] = [undefined, undefined];
  private str: Str | undefined = undefined;

  constructor(private readonly options: ParseOptions) {
    const syntax = (this.syntax = parsePattern(options));
    this.source = options.isWide || syntax.hasWideCharacter ? new WideString(options.text) : options.text;
    this.spans = syntax.codeBlocks;
    this.groupNames = syntax.groupNames;
    this.isLoneCaret = syntax.root.type === 'anchor' && (syntax.root.kind === 'caret' || syntax.root.kind === 'lineStart');
  }

  /** The modifiers, as `re::regexp_pattern` gives them. */
  get modifiers(): string {
    const flags = this.options.flags;
    const { charset } = modifiersOf(flags);
    const given = charset !== 'd' ? charset : typeof this.source === 'string' || this.options.text === '' ? '' : 'u';
    const extended = 'xx'.slice(0, flags.split('x').length - 1);
    const among = (letters: string): string => [...letters].filter((letter) => flags.includes(letter)).join('');
    return given + among('msi') + extended + among('np');
  }

  asStr(): Str {
    if (this.str !== undefined) return this.str;
    const modifiers = this.modifiers.replace(/([msixn]*)p$/, 'p$1');
    const caret = /^[alu].*msixxn$/.test(modifiers) ? '' : '^';
    return (this.str = withFlagOf(this.source, `(?${caret}${modifiers}:${this.options.text}${this.syntax.endsInComment ? '\n' : ''})`));
  }

  /** The Perl between the braces of a code block. */
  codeIn({ start, end }: CodeSpan): Str {
    const text = this.options.text;
    return withFlagOf(this.source, text.slice(text.indexOf('{', start) + 1, end - 2));
  }

  programFor(isWide: boolean): Program {
    return (this.programs[Number(isWide)] ??= this.build(isWide));
  }

  ownProgramFor(isWide: boolean, syntax?: Syntax): OwnProgram {
    const { OwnProgram } = loadChunk<typeof import('./backtrack/own-program')>('regex/backtrack/own-program');
    return (this.ownPrograms[Number(isWide)] ??= new OwnProgram(syntax ?? this.syntaxFor(isWide)));
  }

  private syntaxFor(isWide: boolean): Syntax {
    const isCurrent = !this.syntax.hasDeferredProperty && !(isWide && this.syntax.dependsOnSubject);
    return isCurrent ? this.syntax : parsePattern({ ...this.options, unicodeRules: isWide, mayDeferProperties: false });
  }

  private build(isWide: boolean): Program {
    const syntax = this.syntaxFor(isWide);
    const literal = forcesOwnEngine() ? undefined : LiteralProgram.of(syntax.root);
    if (literal !== undefined) return literal;
    const translation = forcesOwnEngine() ? undefined : translate(syntax, isWide);
    const buildOwn = (): Program => this.ownProgramFor(isWide, syntax);
    if (translation === undefined) return buildOwn();
    const native = new NativeProgram(syntax, translation, buildOwn);
    return RunProgram.of(syntax.root, native) ?? native;
  }

  /** The source for a `DraftProgram`, if V8 needs no help to match bytes. */
  draft(): string | undefined {
    const { syntax } = this;
    if (syntax.dependsOnScope || syntax.hasDeferredProperty || contains(syntax.root, isPositionAnchor) || mayBacktrackHeavily(syntax.root)) return undefined;
    const translation = translate(syntax, false);
    if (translation === undefined || translation.onlyScreens || translation.groupPlaces !== undefined || translation.exceptions !== undefined) return undefined;
    return translation.source.length <= LONGEST_DRAFT ? translation.source : undefined;
  }

  reportWarnings(): void {
    for (const { category, message, byDefault } of this.syntax.warnings) (byDefault ? warnByDefault : warnIf)(category, message);
  }
}

function compile(source: Str, flags: string, site: number, written: readonly CodeSpan[], allowsCode: boolean): CompiledPattern {
  const { hints, packageName } = stateOf(site);
  const isStrict = Boolean(hints.hash.get('re_strict'));
  const text = textOf(source);
  const isWide = typeof source !== 'string' || !fitsInBytes(text);
  const key = `${flags}${+isWide}${+isStrict}${+allowsCode}${written.map(({ start }) => start).join()}/${text}`;
  let compiled = cache.get(key);
  if (compiled !== undefined) return compiled;
  compiled = new CompiledPattern({
    text, flags, isWide, isStrict, written, allowsCode, hints, packageName, unicodeRules: false, mayDeferProperties: true,
  });
  if (compiled.syntax.dependsOnScope) return compiled;
  if (cache.size === MAX_CACHED_PATTERNS) cache.clear();
  cache.set(key, compiled);
  return compiled;
}

export function compileLiteral(source: Str, flags: string, site: number): CompiledPattern {
  return compile(source, flags.replace('o', ''), site, [], false);
}

export function checkLiteral(source: Str, flags: string): CompiledPattern {
  const compiled = compileLiteral(source, flags, interpreter.site);
  compiled.reportWarnings();
  return compiled;
}

/** `written` tells which of the code blocks are part of the program; any others need `allowsCode`. */
export function compileInterpolated(source: Str, flags: string, written: readonly CodeSpan[], allowsCode: boolean): CompiledPattern {
  const compiled = compile(source, flags, interpreter.site, written, allowsCode);
  compiled.reportWarnings();
  return compiled;
}
