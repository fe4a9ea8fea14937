// The quote-like operators.
import { HINT } from '../../runtime/core/hints';
import { checkPattern } from '../../runtime/regex/index';
import { codePointsOf } from '../../runtime/values/code-points';
import { toText } from '../../runtime/values/convert';
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, PatternPart, PatternSource } from './ast';
import { overridable } from './calls';
import { type Delimited, singleQuoted, takeDelimited, takeHeredoc, takeOpener, withoutDelimiterEscapes } from './delimited';
import { takeEscape, takeSourceCharacter } from './escapes';
import { literalString, parseInterpolated, parseParts } from './interpolation';
import { builtinNode, listNode, stringNode } from './nodes';
import type { Parser } from './parser';
import { checkTransliteration } from './slips';
import { parseStatements } from './statements';

export const QUOTE_WORDS = new Set(['q', 'qq', 'qw', 'qx', 'm', 'qr', 's', 'tr', 'y']);

function command(parser: Parser, text: Expression): Expression {
  return overridable(parser, 'readpipe', [text], text.at) ?? builtinNode(text.at, 'readpipe', text);
}

/** `operator` is the word before the delimiter, or the one that a bare delimiter stands for. */
export function parseQuoteLike(parser: Parser, operator: string): Expression {
  const at = parser.scanner.at;
  const open = takeOpener(parser);
  if (operator === 'm' || operator === 'qr') return parseMatch(parser, operator, takeDelimited(parser, open, 'Search pattern not terminated'));
  if (operator === 's') return parseSubstitution(parser, open);
  if (operator === 'tr' || operator === 'y') return parseTransliteration(parser, open);
  const quoted = takeDelimited(parser, open);
  if (operator === 'q') return literalString(parser, at, parser.decode(singleQuoted(quoted)), 'q', parser.decode(quoted.raw));
  if (operator === 'qw') return parseWords(parser, quoted);
  if (operator === 'qx' && open === "'") return command(parser, stringNode(at, parser.decode(singleQuoted(quoted))));
  const text = parseInterpolated(parser, withoutDelimiterEscapes(quoted), quoted.at);
  return operator === 'qx' ? command(parser, text) : text;
}

function parseWords(parser: Parser, quoted: Delimited): Expression {
  const text = singleQuoted(quoted);
  if (text.includes(',')) parser.warn('qw', 'Possible attempt to separate words with commas');
  if (text.includes('#')) parser.warn('qw', 'Possible attempt to put comments in qw() list');
  const words = text.split(/[ \t\n\r\f\v]+/).filter((word) => word !== '');
  return listNode(quoted.at, words.map((word) => stringNode(quoted.at, parser.decode(word))), true);
}

export function parseHeredoc(parser: Parser): Expression {
  const { body, at, quote } = takeHeredoc(parser);
  if (quote === "'") return literalString(parser, at, parser.decode(body), 'q');
  const text = parseInterpolated(parser, body, at);
  return quote === '`' ? command(parser, text) : text;
}

/** Adds the modifiers that pragmas supply. */
function withDefaultFlags(parser: Parser, flags: string): string {
  const defaults = toText(parser.hints.hash.get('reflags_text'));
  const hasCharset = /[adlu]/.test(flags);
  const merged = flags + [...defaults].filter((flag) => !flags.includes(flag) && !(hasCharset && 'adlu'.includes(flag))).join('');
  if (/[adlu]/.test(merged) || parser.hint(HINT.bytes)) return merged;
  return parser.hint(HINT.locale) ? `${merged}l` : parser.hint(HINT.unicodeStrings) ? `${merged}u` : merged;
}

/** Takes the modifiers. Returns those of the pattern, and those among `own` that belong to the operator. */
function takeFlags(parser: Parser, own: string): [pattern: string, operator: string] {
  const letters = [...(parser.scanner.take(/[A-Za-z]*/y)?.[0] ?? '')];
  const charsets = letters.filter((letter) => 'adlu'.includes(letter)).join('');
  for (const letter of letters) if (!`msixnpadluo${own}`.includes(letter)) parser.errorNear(`Unknown regexp modifier "/${letter}"`);
  const other = [...charsets].find((letter) => letter !== charsets[0]);
  if (other !== undefined) parser.errorNear(`Regexp modifiers "/${charsets[0]}" and "/${other}" are mutually exclusive`);
  else if (charsets.startsWith('aaa')) parser.errorNear('Regexp modifier "/a" may appear a maximum of twice');
  else if (charsets.length > 1 && charsets[0] !== 'a') parser.errorNear(`Regexp modifier "/${charsets[0]}" may not appear twice`);
  return [letters.filter((letter) => 'msixnpadluo'.includes(letter)).join(''), letters.filter((letter) => own.includes(letter)).join('')];
}

/** A pattern made of parts. A literal one is checked now. */
export function patternOf(parser: Parser, parts: PatternPart[], writtenFlags = ''): PatternSource {
  const flags = withDefaultFlags(parser, writtenFlags);
  if (parts.length === 0) return { parts: [stringNode(parser.scanner.at, '')], flags };
  const [first] = parts;
  if (parts.length > 1 || first.kind !== 'string') return { parts, flags, evalScope: parser.hint(HINT.reEval) ? parser.scopeForEval() : undefined };
  let checked: ReturnType<typeof checkPattern> | undefined;
  const problem = parser.hasErrors ? undefined : parser.compileTime.check(() => void (checked = checkPattern(first.value, flags)), parser.place(first.at));
  return problem === undefined ? { parts, flags, draft: () => checked?.draft() } : parser.abort(problem, first.at);
}

function parsePattern(parser: Parser, quoted: Delimited, flags: string): PatternSource {
  // An escaped bracket stays escaped; any other delimiter loses its backslash, even if it is a metacharacter.
  const text = quoted.open === quoted.close ? withoutDelimiterEscapes(quoted) : quoted.raw;
  const isLiteral = quoted.open === "'" && !/\(\?\??\{/.test(text);
  const extended = withDefaultFlags(parser, flags).includes('x');
  let parts = isLiteral ? [stringNode(quoted.at, parser.decode(text))] : parseParts(parser, text, quoted.at, 'pattern', extended);
  if (parser.hint(HINT.overloadRegex)) {
    const usage = quoted.open === "'" ? 'q' : 'qq';
    const overloaded = ({ at, value }: Expression & { kind: 'string' }): Expression => ({
      kind: 'unitConstant', at, index: parser.compileTime.overloadConstant('qr', value, value, usage, parser.place(at)),
    });
    parts = parts.map((part) => (part.kind === 'string' ? overloaded(part) : part));
  }
  return patternOf(parser, parts, flags);
}

function parseMatch(parser: Parser, operator: 'm' | 'qr', quoted: Delimited): Expression {
  const at = quoted.at;
  const [flags, own] = takeFlags(parser, operator === 'm' ? 'gc' : '');
  const pattern = parsePattern(parser, quoted, flags);
  if (operator === 'qr') return { kind: 'quoteRegex', at, pattern };
  if (own.includes('c') && !own.includes('g')) parser.warn('regexp', 'Use of /c modifier is meaningless without /g');
  return { kind: 'match', at, pattern, subject: parser.topic(at), global: own.includes('g'), keepPosition: own.includes('c'), once: quoted.open === '?' };
}

function takeTwoParts(parser: Parser, open: string, what: string): [Delimited, Delimited] {
  const first = takeDelimited(parser, open, `${what} pattern not terminated`);
  return [first, takeDelimited(parser, first.open === first.close ? open : takeOpener(parser), `${what} replacement not terminated`)];
}

function parseReplacement(parser: Parser, quoted: Delimited, evaluations: number): Expression {
  const { at } = quoted;
  if (evaluations === 0) {
    return quoted.open === "'" ? stringNode(at, parser.decode(singleQuoted(quoted))) : parseInterpolated(parser, withoutDelimiterEscapes(quoted), at, 'replacement');
  }
  const body = parser.within(withoutDelimiterEscapes(quoted), at, () => {
    const block = parser.scoped(() => parseStatements(parser));
    return parser.scanner.atEnd ? block : parser.syntaxError();
  });
  let code: Expression = { kind: 'doBlock', at, body };
  for (let count = 1; count < evaluations; count++) code = { kind: 'evalString', at, code, scope: parser.scopeForEval(), asBytes: false };
  return code;
}

function parseSubstitution(parser: Parser, open: string): Expression {
  const [search, replace] = takeTwoParts(parser, open, 'Substitution');
  const at = search.at;
  const [flags, own] = takeFlags(parser, 'gcer');
  if (own.includes('c')) parser.warn('regexp', 'Use of /c modifier is meaningless in s///');
  const pattern = parsePattern(parser, search, flags);
  const replacement = parseReplacement(parser, replace, own.split('e').length - 1);
  return { kind: 'substitute', at, pattern, subject: parser.topic(at), replacement, global: own.includes('g'), copy: own.includes('r') };
}

/** One side of a `tr`, as pairs of first and last code points. */
function parseRanges(parser: Parser, quoted: Delimited): number[] {
  const isLiteral = quoted.open === "'";
  return parser.within(isLiteral ? singleQuoted(quoted) : quoted.open === '-' ? quoted.raw : withoutDelimiterEscapes(quoted), quoted.at, () => {
    const scanner = parser.scanner;
    const takePoint = (): number => {
      const points = codePointsOf(textOf(!isLiteral && scanner.takeText('\\') ? takeEscape(parser) : takeSourceCharacter(parser)));
      return points.length === 1 ? points[0] : parser.fail('\\N{} must not be a named sequence in transliteration operator');
    };
    const seesRange = (): boolean => !isLiteral && scanner.sees(/-[^]/y);
    const ranges: number[] = [];
    while (!scanner.atEnd) {
      const first = takePoint();
      const isRange = seesRange() && scanner.takeText('-');
      const last = isRange ? takePoint() : first;
      if (last < first) {
        const printable = [first, last].every((point) => point >= 32 && point < 127);
        const show = (point: number): string => (printable ? String.fromCharCode(point) : `\\x{${point.toString(16).toUpperCase().padStart(4, '0')}}`);
        parser.fail(`Invalid range "${show(first)}-${show(last)}" in transliteration operator`);
      }
      if (isRange && seesRange()) parser.fail('Ambiguous range in transliteration operator');
      ranges.push(first, last);
    }
    return ranges;
  });
}

function parseTransliteration(parser: Parser, open: string): Expression {
  const [search, replace] = takeTwoParts(parser, open, 'Transliteration');
  const flags = parser.scanner.take(/[cdsr]*/y)?.[0] ?? '';
  const { at } = search;
  const node: Expression = { kind: 'transliterate', at, search: parseRanges(parser, search), replacement: parseRanges(parser, replace), flags, subject: parser.topic(at) };
  checkTransliteration(parser, node);
  return node;
}

/** Whether a `tr` leaves its subject as it is, and only counts. */
export function onlyCounts({ search, replacement, flags }: Expression & { kind: 'transliterate' }): boolean {
  return !/[dsr]/.test(flags) && (replacement.length === 0 || (!flags.includes('c') && search.join() === replacement.join()));
}
