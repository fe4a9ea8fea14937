// What perl says around a syntax error.
import { limitMessage } from '../../runtime/core/limits';
import { codePointsOf } from '../../runtime/values/code-points';
import { textOf } from '../../runtime/values/wide-string';
import { takeDelimited, takeOpener } from './delimited';
import { takeSourceCharacter } from './escapes';
import type { Parser } from './parser';

const MAX_QUOTED = 200;
const TOKEN = /[$@%]?[\w\x80-\xff]+(?:::\w+)*|"[^"\n]*"|'[^'\n]*'|[-+]{2}|[-=]>|[=!]~|&&|\|\||[=!<>]=|[^]/y;

const TERMS: [RegExp, string][] = [
  [/\$#/y, 'Array length'], [/\$/y, 'Scalar'], [/@/y, 'Array'], [/\d/y, 'Number'], [/["']/y, 'String'], [/`/y, 'Backticks'],
  [/\\/y, 'Backslash'], [/[A-Za-z_\x80-\xff]/y, 'Bareword'],
];

/** The last token and the one at the cursor. Perl looks past the white space after a word or a closing bracket. */
export function nearText(parser: Parser, withSpace = true): string {
  const { text, position, previousTokenStart } = parser.scanner;
  const previous = text.slice(previousTokenStart, position);
  // A file is read a line at a time, and a literal or a separator does not look ahead to the next.
  const isForgotten = !parser.isEval && /(?:["';,{]|^[\d.]+)[ \t]*(?:#.*)?\n\s*$/.test(previous);
  const token = parser.scanner.lookAhead(() => parser.scanner.take(TOKEN)?.[0] ?? '');
  const looksAhead = withSpace && /^[$@%)A-Za-z_\x80-\xff]/.test(token) && !/^(?:local|if|else|elsif|print|return)$/.test(token);
  const space = looksAhead ? (/^\s*/.exec(text.slice(position + token.length, position + token.length + MAX_QUOTED))?.[0] ?? '') : '';
  return textOf(parser.decode((previous.length < MAX_QUOTED && !isForgotten ? previous : '') + token + space));
}

/** A note for an error just after a string of several lines, which may be one whose closing quote is missing. */
export function runawayHint(parser: Parser): string {
  const { multilineString: string, source, scanner } = parser;
  if (string === undefined || source.line(scanner.at) - source.line(string.end) > 1) return '';
  parser.multilineString = undefined;
  return `\n  (Might be a runaway multi-line ${string.delimiters} string starting on line ${source.line(string.start)})`;
}

/** Warns if the cursor is at a term, just after another. */
export function warnOfMissingOperator(parser: Parser, isKeyword: (word: string) => boolean): void {
  const scanner = parser.scanner;
  const kind = scanner.position === scanner.operatorPosition ? TERMS.find(([start]) => scanner.sees(start))?.[1] : undefined;
  const token = scanner.lookAhead(() => scanner.take(TOKEN)?.[0] ?? '');
  if (kind === undefined || (kind === 'Bareword' && isKeyword(token))) return;
  // A string that never ends is the error to report.
  if (kind === 'String') scanner.lookAhead(() => takeDelimited(parser, takeOpener(parser)));
  const previous = scanner.text.slice(scanner.previousTokenStart, scanner.position);
  const word = /^([A-Za-z_][\w:]*)\s+$/.exec(previous)?.[1];
  const advice = !parser.isEval && previous.endsWith('\n') ? 'Missing semicolon on previous line?'
    : word === undefined ? `Missing operator before "${textOf(parser.decode(token))}"?` : `Do you need to predeclare "${word}"?`;
  parser.warnByDefault('syntax', `${kind} found where operator expected (${advice}) ${parser.where(scanner.at)}, near "${nearText(parser, false)}"${runawayHint(parser)}\n`);
}

/** Fails if the character at the cursor can start no token. */
export function refuseStrayCharacter(parser: Parser): void {
  const scanner = parser.scanner;
  if (!scanner.sees(/[^\s -~]/y) || scanner.lookAhead(() => scanner.takeIdentifier(parser.isUtf8)) !== undefined) return;
  const lineStart = scanner.text.lastIndexOf('\n', scanner.position) + 1;
  const before = [...textOf(parser.decode(scanner.text.slice(lineStart, scanner.position)))];
  const [point] = codePointsOf(textOf(scanner.lookAhead(() => takeSourceCharacter(parser))));
  const shown = parser.isUtf8 ? `{${point.toString(16)}}` : point.toString(16).toUpperCase().padStart(2, '0');
  const message = `Unrecognized character \\x${shown}; marked by <-- HERE after ${before.slice(-10).join('')}<-- HERE near column ${before.length + 1}`;
  // A binary file is refused as an oversized one is.
  parser.fail(scanner.text.includes('\0') ? limitMessage(message) : message);
}

/** Whether the cursor is within the `<<<<<<<`, `=======` or `>>>>>>>` that starts a line of an unfinished merge. */
export function isAtConflictMarker({ scanner, source }: Parser): boolean {
  return scanner.outer === undefined && source.column(scanner.at) < 7 && /^([<=>])\1{6}/.test(source.lineText(scanner.at));
}
