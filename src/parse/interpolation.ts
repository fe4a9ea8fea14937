// The inside of double-quoted strings and of patterns.
import { HINT } from '../../runtime/core/hints';
import type { Str } from '../../runtime/values/types';
import { concatStr, textOf } from '../../runtime/values/wide-string';
import type { Expression, PatternPart } from './ast';
import { takeEscape, takeNameInPattern, takeSourceCharacter } from './escapes';
import { builtinNode, isAggregate, stringNode } from './nodes';
import type { Parser } from './parser';
import { checkInterpolatedArray } from './slips';
import { parseBlock } from './statements';
import { parseSub } from './subs';
import { parseInterpolatedVariable } from './variables';

export type QuoteMode = 'string' | 'replacement' | 'pattern';

const CASE_FUNCTIONS: Record<string, string> = { L: 'lc', U: 'uc', F: 'fc', Q: 'quotemeta', l: 'lcfirst', u: 'ucfirst' };
const SCALAR_START = /\$\s*[\w{$:\x80-\xff]|\$[!-/:-@[-`{-~]/y;
const SCALAR_START_IN_PATTERN = /\$[^()| \r\n\t]/y;
const ARRAY_START = /@(?:[\w{$+-]|::)/y;
const ARRAY_START_IN_PATTERN = /@(?:[\w{$]|::)/y;
const CODE_BLOCK_START = /\((?:\?\??|\*)(?=\{)/y;

/** Collects the parts of a string, and applies `\L`, `\Q` and the like to runs of them. */
class PartCollector {
  private readonly levels: { letter: string; parts: PatternPart[] }[] = [{ letter: '', parts: [] }];

  constructor(private readonly parser: Parser) {}

  add(part: PatternPart): void {
    const { parts } = this.levels[this.levels.length - 1];
    const last = parts[parts.length - 1];
    if (part.kind === 'string' && last?.kind === 'string') parts[parts.length - 1] = stringNode(last.at, concatStr(last.value, part.value));
    else parts.push(part);
  }

  get isChangingText(): boolean {
    return this.levels.length > 1;
  }

  addText(text: Str): void {
    this.add(stringNode(this.parser.scanner.at, text));
  }

  open(letter: string): void {
    const changesCase = (each: string): boolean => each === 'L' || each === 'U' || each === 'F';
    while (changesCase(letter) && this.levels.some((level) => changesCase(level.letter))) this.closeOne();
    this.levels.push({ letter, parts: [] });
  }

  /** `\E` ends the innermost of `\L`, `\U`, `\F` and `\Q`, with any `\l` or `\u` inside it. */
  close(): void {
    if (this.levels.length === 1) this.parser.warn('misc', 'Useless use of \\E');
    while (this.levels.length > 1 && /[lu]/.test(this.closeOne()));
  }

  private closeOne(): string {
    const { letter, parts } = this.levels.pop() ?? { letter: '', parts: [] };
    const at = parts[0]?.at ?? this.parser.scanner.at;
    const expressions = parts.map((part) => (part.kind === 'codeBlock' ? stringNode(part.at, part.text) : part));
    this.add(builtinNode(at, CASE_FUNCTIONS[letter], joinParts(expressions, at)));
    return letter;
  }

  finish(): PatternPart[] {
    while (this.levels.length > 1) this.closeOne();
    return this.levels[0].parts;
  }
}

function joinParts(parts: Expression[], at: number): Expression {
  if (parts.length === 0) return stringNode(at, '');
  return parts.length === 1 && parts[0].kind === 'string' ? stringNode(at, parts[0].value) : { kind: 'interpolation', at, parts };
}

/** Before a character beyond ASCII, `@` is plain text unless that starts a name. */
function seesArray({ scanner, isUtf8 }: Parser, inPattern: boolean): boolean {
  if (scanner.sees(inPattern ? ARRAY_START_IN_PATTERN : ARRAY_START)) return true;
  return isUtf8 && scanner.lookAhead(() => scanner.takeText('@') && scanner.takeIdentifier(true) !== undefined);
}

function parseEmbedded(parser: Parser, mode: QuoteMode): Expression {
  if (parser.scanner.character() === '@') checkInterpolatedArray(parser);
  const node = parseInterpolatedVariable(parser, mode === 'pattern');
  const isList = node.kind === 'slice' || isAggregate(node);
  return isList ? { ...builtinNode(node.at, 'join', parser.global('$', '"', node.at), node), isInterpolated: true } : node;
}

function parseBackslash(parser: Parser, mode: QuoteMode, collector: PartCollector): void {
  const scanner = parser.scanner;
  const emptyRun = scanner.take(/[LUF]\\[LUF]/y)?.[0];
  if (emptyRun !== undefined) {
    parser.error('syntax error', scanner.at, `, near "\\${emptyRun}"`);
    parser.abort('', scanner.at, true);
  }
  // `\L\u` means `\u\L`.
  const letters = scanner.take(/L\\u|U\\l|[LUFQlu]/y)?.[0];
  if (letters !== undefined) [...letters.replace('\\', '')].reverse().forEach((letter) => collector.open(letter));
  else if (scanner.takeText('E')) collector.close();
  else if (mode === 'pattern') collector.addText(concatStr('\\', takeNameInPattern(parser) ?? scanner.take(/c[ -~]/y)?.[0] ?? takeSourceCharacter(parser)));
  else if (mode === 'replacement' && scanner.sees(/[1-9](?!\d)/y)) {
    const digit = scanner.text[scanner.position++];
    parser.warn('syntax', `\\${digit} better written as $${digit}`);
    collector.add(parser.global('$', digit, scanner.at));
  } else collector.addText(takeEscape(parser));
}

function parseCodeBlock(parser: Parser): PatternPart {
  const scanner = parser.scanner;
  const { at, position } = scanner;
  scanner.take(CODE_BLOCK_START);
  const sub = parseSub(parser, 'closure', '__ANON__', () => parseBlock(parser));
  sub.isPatternCode = true;
  if (!scanner.takeText(')')) parser.fail("Sequence (?{...}) not terminated with ')'");
  return { kind: 'codeBlock', at, text: parser.decode(scanner.text.slice(position, scanner.position)), sub };
}

/** The parts of quoted text. In a pattern, backslashes stay, and with `extended` a comment is not interpolated. */
export function parseParts(parser: Parser, text: string, at: number, mode: QuoteMode, extended = false): PatternPart[] {
  const inPattern = mode === 'pattern';
  if (!(inPattern ? /[$@{]|\\[LUFQluE]/ : /[$@\\]/).test(text)) return [stringNode(at, parser.decode(text))];
  return parser.within(text, at, () => {
    const scanner = parser.scanner;
    const collector = new PartCollector(parser);
    let inClass = false;
    while (!scanner.atEnd) {
      const start = scanner.position;
      const plain = scanner.take(inPattern ? /[^$@\\(#[\]]+/y : /[^$@\\]+/y)?.[0];
      // The lines after a newline may be those of a here-document that was begun within this text.
      const newline = plain === undefined || scanner.heredocEnds.size === 0 ? -1 : plain.indexOf('\n');
      if (newline >= 0) scanner.position = scanner.afterNewline(start + newline);
      if (plain !== undefined) collector.addText(parser.decode(newline < 0 ? plain : plain.slice(0, newline + 1)));
      else if (scanner.takeText('\\')) parseBackslash(parser, mode, collector);
      else if (scanner.sees(inPattern ? SCALAR_START_IN_PATTERN : SCALAR_START) || seesArray(parser, inPattern)) {
        collector.add(parseEmbedded(parser, mode));
      } else if (inPattern && !inClass && !collector.isChangingText && scanner.sees(CODE_BLOCK_START)) collector.add(parseCodeBlock(parser));
      else {
        if (!inPattern && scanner.position === text.length - 1 && scanner.character() === '$') {
          parser.error('Final $ should be \\$ or $name', scanner.at, ', within string');
        }
        const comment: RegExpExecArray | null = inPattern && !inClass ? scanner.take(extended ? /\(\?#[^)]*|#.*/y : /\(\?#[^)]*/y) : null;
        const literal: string = comment?.[0] ?? text[scanner.position++];
        if (literal === '[' || literal === ']') inClass = literal === '[';
        collector.addText(parser.decode(literal));
      }
    }
    return collector.finish();
  });
}

/** A literal string, or what an `overload::constant` handler makes of it. */
export function literalString(parser: Parser, at: number, value: Str, usage: string, source: Str = value): Expression {
  if (!parser.hint(HINT.overloadString)) return stringNode(at, value);
  return { kind: 'unitConstant', at, index: parser.compileTime.overloadConstant('q', source, value, usage, parser.place(at)) };
}

export function parseInterpolated(parser: Parser, text: string, at: number, mode: 'string' | 'replacement' = 'string'): Expression {
  const parts = parseParts(parser, text, at, mode) as Expression[];
  if (!parser.hint(HINT.overloadString)) return joinParts(parts, at);
  const usage = mode === 'string' ? (/[$@\\]/.test(text) ? 'qq' : 'q') : 's';
  const handled = parts.map((part) => (part.kind === 'string' ? literalString(parser, at, part.value, usage, parts.length === 1 ? parser.decode(text) : textOf(part.value)) : part));
  return handled.length === 1 && handled[0].kind === 'unitConstant' ? handled[0] : joinParts(handled, at);
}
