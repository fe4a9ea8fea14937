// Finding the extent of quoted text, which perl does before it looks inside.
import { encodeUtf8, utf8SequenceLength } from '../../runtime/values/utf8';
import { textOf } from '../../runtime/values/wide-string';
import type { Parser } from './parser';
import type { Scanner } from './scanner';

export interface Delimited {
  /** The bytes between the delimiters, with their backslashes. */
  readonly raw: string;
  readonly at: number;
  readonly open: string;
  readonly close: string;
}

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };

const MIRRORED_QUOTES = '«»‹›“”‘’';

/** Under `extra_paired_delimiters`, the partner of a bracket or quotation mark beyond ASCII. */
function wideCloser(parser: Parser, open: string): string | undefined {
  const character = textOf(parser.decode(open));
  const quote = MIRRORED_QUOTES.indexOf(character);
  const later = [1, 2].map((distance) => String.fromCharCode(character.charCodeAt(0) + distance));
  const close = quote >= 0 ? MIRRORED_QUOTES[quote ^ 1] : /\p{Ps}/u.test(character) ? later.find((each) => /\p{Pe}/u.test(each)) : undefined;
  if (close === undefined) return undefined;
  if (!parser.feature('extra_paired_delimiters')) {
    parser.warnByDefault('deprecated::delimiter_will_be_paired', `Use of '${character}' is deprecated as a string delimiter`);
    return undefined;
  }
  parser.warnByDefault('experimental::extra_paired_delimiters', `Use of '${character}' is experimental as a string delimiter`);
  return parser.isUtf8 ? encodeUtf8(close) : close;
}

function failUnterminated(parser: Parser, terminator: string, at: number): never {
  const quote = terminator.includes('"') ? "'" : '"';
  return parser.fail(`Can't find string terminator ${quote}${textOf(parser.decode(terminator))}${quote} anywhere before EOF`, at);
}

/** Takes the opening delimiter of a quote-like operator. After white space, `#` starts a comment instead. */
export function takeOpener(parser: Parser): string {
  const scanner = parser.scanner;
  if (scanner.sees(/\s/y)) scanner.peek();
  const length = parser.isUtf8 ? utf8SequenceLength(scanner.text.charCodeAt(scanner.position)) || 1 : 1;
  const open = scanner.text.substr(scanner.position, length);
  scanner.position += open.length;
  return open;
}

/** Takes the text after an opening delimiter, and the closing one. `unterminated` is the error if there is none. */
export function takeDelimited(parser: Parser, open: string, unterminated?: string): Delimited {
  const scanner = parser.scanner;
  const { at } = scanner;
  let { text } = scanner;
  const close = CLOSERS[open] ?? (open > '\x7f' ? wideCloser(parser, open) : undefined) ?? open;
  let raw = '';
  let start = scanner.position;
  let depth = 1;
  for (let offset = start; offset < text.length && open !== ''; offset++) {
    const character = text[offset];
    if (character === '\\' && close !== '\\' && text[offset + 1] !== '\n') offset++;
    else if (character === close[0] && text.startsWith(close, offset)) {
      if (--depth > 0) continue;
      scanner.position = offset + close.length;
      if (raw !== '') parser.multilineString = { start: at, end: scanner.at, delimiters: open + close };
      return { raw: raw + text.slice(start, offset), at, open, close };
    } else if (character === open[0] && text.startsWith(open, offset)) depth++;
    else if (character === '\n') {
      const lineEnd = text[offset - 1] === '\r' && offset > start ? offset - 1 : offset;
      raw += `${text.slice(start, lineEnd)}\n`;
      start = scanner.afterNewline(offset);
      offset = start - 1;
      if (scanner.reaches(start)) text = scanner.text;
    }
  }
  return unterminated === undefined ? failUnterminated(parser, close, at) : parser.fail(unterminated, at);
}

/** The text without the backslashes that escape its delimiters. */
export function withoutDelimiterEscapes({ raw, open, close }: Delimited): string {
  if (!raw.includes('\\')) return raw;
  return raw.replace(/\\([^])/g, (escape, character: string) => (character === open[0] || character === close[0] ? character : escape));
}

/** The text as single quotes read it. */
export function singleQuoted({ raw, open, close }: Delimited): string {
  if (!raw.includes('\\')) return raw;
  return raw.replace(/\\([^])/g, (escape, character: string) => (character === '\\' || character === open[0] || character === close[0] ? character : escape));
}

export interface Heredoc {
  readonly body: string;
  readonly at: number;
  readonly quote: string;
}

/** The innermost text that has a line after the current one: a heredoc in a one-line string is found in the file. */
function scannerWithNextLine(scanner: Scanner): Scanner {
  return scanner.outer === undefined || scanner.endOfLine() < scanner.text.length - 1 ? scanner : scannerWithNextLine(scanner.outer);
}

function removeIndentation(parser: Parser, lines: string[], indentation: string, at: number): string[] {
  return lines.map((line, index) => {
    if (line.startsWith(indentation)) return line.slice(indentation.length);
    return line === '' ? line : parser.fail(`Indentation on line ${index + 1} of here-doc doesn't match delimiter`, at);
  });
}

/** Takes what follows `<<`, and sets the document's lines aside. */
export function takeHeredoc(parser: Parser): Heredoc {
  const at = parser.scanner.at;
  const isIndented = parser.scanner.takeText('~');
  let quote = parser.scanner.take(/[ \t]*(["'`])|\\/y)?.at(-1) ?? (parser.scanner.character(-1) === '\\' ? '\\' : '');
  let terminator: string;
  if (quote === '' || quote === '\\') {
    terminator = parser.scanner.take(parser.isUtf8 ? /[\w\x80-\xff]+/y : /\w+/y)?.[0] ?? parser.fail('Use of bare << to mean <<"" is forbidden');
    quote = quote === '' ? '"' : "'";
  } else terminator = withoutDelimiterEscapes(takeDelimited(parser, quote, 'Unterminated delimiter for here document'));

  const scanner = scannerWithNextLine(parser.scanner);
  const newline = scanner.endOfLine();
  const start = scanner.afterNewline(newline);
  const lines: string[] = [];
  for (let offset = start; scanner.reaches(offset) || (offset === scanner.text.length && terminator === ''); ) {
    const end = scanner.endOfLine(offset);
    const line = scanner.text.slice(offset, scanner.text[end - 1] === '\r' && end > offset ? end - 1 : end);
    const indentation = line.slice(0, line.length - terminator.length);
    if (isIndented ? line.endsWith(terminator) && /^[ \t]*$/.test(indentation) : line === terminator) {
      scanner.heredocEnds.set(newline, Math.min(end + 1, scanner.text.length));
      const body = (isIndented ? removeIndentation(parser, lines, indentation, at) : lines).map((each) => `${each}\n`).join('');
      return { body, at: scanner.base + start, quote };
    }
    lines.push(line);
    offset = end + 1;
  }
  return failUnterminated(parser, terminator, at);
}
