// The backslash escapes of double-quoted strings and `tr`.
import { loadChunk } from '../../runtime/core/chunks';
import { characterText, codePointsOf } from '../../runtime/values/code-points';
import { fromBigInt, MAX_SIGNED } from '../../runtime/values/numbers';
import type { Str } from '../../runtime/values/types';
import { fromText, textOf, WideString } from '../../runtime/values/wide-string';
import type { Parser } from './parser';

const BLANK_ENDS = /^[ \t]+|[ \t]+$/g;

const SIMPLE_ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', f: '\f', b: '\b', a: '\x07', e: '\x1b' };

function characterOf(parser: Parser, prefix: '0x' | '0o', written: string): Str {
  const trimmed = written.trim();
  const digits = (prefix === '0x' ? /^(?:_?[\da-f])*/i : /^(?:_?[0-7])*/).exec(trimmed)?.[0] ?? '';
  if (digits.length < trimmed.length) {
    const [kind, letter] = prefix === '0x' ? ['hex', 'x'] : ['octal', 'o'];
    parser.warn('digit', `Non-${kind} character '${trimmed[digits.length]}' terminates \\${letter}{} early.  Resolved as "\\${letter}{${digits.padStart(2, '0')}}"`);
  }
  const point = BigInt(`${prefix}0${digits.replaceAll('_', '')}`);
  if (point > MAX_SIGNED) {
    parser.fail(`Use of code point 0x${point.toString(16).toUpperCase()} is not allowed; the permissible max is 0x7FFFFFFFFFFFFFFF (0x7FFFFFFFFFFFFFFF)`);
  }
  return fromText(characterText(fromBigInt(point)));
}

function stringError(parser: Parser, message: string, within = 'string'): never {
  parser.error(message, parser.scanner.at, `, within ${within}`);
  return parser.abort('', parser.scanner.at, true);
}

function takeBraced(parser: Parser, letter: string): string {
  if (parser.scanner.character() !== '{') stringError(parser, `Missing braces on \\${letter}{}`);
  return parser.scanner.take(/\{([^}]*)\}/y)?.[1] ?? stringError(parser, `Missing right brace on \\${letter}{}`);
}

function takeNamedCharacter(parser: Parser): Str {
  const name = textOf(parser.decode(takeBraced(parser, 'N'))).replace(BLANK_ENDS, '');
  if (name.startsWith('U+')) {
    if (!/^U\+[\da-f]+(?:_[\da-f]+)*$/i.test(name)) stringError(parser, 'Invalid hexadecimal number in \\N{U+...}');
    return new WideString(textOf(characterOf(parser, '0x', name.slice(2))));
  }
  return new WideString(textNamed(parser, name) ?? stringError(parser, `Unknown charname '${name}'`));
}

function textNamed(parser: Parser, name: string): string | undefined {
  const names = loadChunk<typeof import('../../runtime/unicode/names')>('unicode/names');
  let text: string | undefined;
  const problem = parser.compileTime.check(() => (text = names.characterNamed(name, parser.hints)), parser.place(parser.scanner.at));
  return problem === undefined ? text : parser.abort(problem, parser.scanner.at);
}

/** Takes `N{NAME}` in a pattern and spells it by number, so that it means the same wherever the pattern is interpolated. */
export function takeNameInPattern(parser: Parser): string | undefined {
  const written = parser.scanner.take(/N\{(?![ \t]*(?:U\+|[\d, \t]+\}))([^}]*)\}/y)?.[1];
  if (written === undefined) return undefined;
  const name = textOf(parser.decode(written)).replace(BLANK_ENDS, '');
  const points = codePointsOf(textNamed(parser, name) ?? stringError(parser, `Unknown charname '${name}'`, 'pattern'));
  return `N{${points.length === 0 ? '_' : `U+${points.map((point) => point.toString(16).toUpperCase().padStart(2, '0')).join('.')}`}}`;
}

/** Takes one character of the source, which under `use utf8` may be several bytes. */
export function takeSourceCharacter(parser: Parser): Str {
  return parser.decode(parser.scanner.take(parser.isUtf8 ? /[\xc0-\xff][\x80-\xbf]*|[^]/y : /[^]/y)?.[0] ?? '');
}

/** Takes what follows a backslash. */
export function takeEscape(parser: Parser): Str {
  const scanner = parser.scanner;
  const octal = scanner.take(/[0-7]{1,3}/y);
  if (octal !== null) return characterOf(parser, '0o', octal[0]);
  const character = takeSourceCharacter(parser);
  switch (character) {
    case '':
      return '\\';
    case 'x':
      return characterOf(parser, '0x', scanner.character() === '{' ? takeBraced(parser, 'x') : (scanner.take(/[\da-f]{0,2}/iy)?.[0] ?? ''));
    case 'o':
      return characterOf(parser, '0o', takeBraced(parser, 'o').trim() || stringError(parser, 'Empty \\o{}'));
    case 'N':
      return takeNamedCharacter(parser);
    case 'c': {
      if (scanner.atEnd) stringError(parser, 'Missing control char name in \\c');
      const control =
        scanner.take(/[ -~]/y)?.[0] ?? stringError(parser, 'Character following "\\c" must be printable ASCII');
      if (control === '{') stringError(parser, 'Use ";" instead of "\\c{"');
      return String.fromCharCode(control.toUpperCase().charCodeAt(0) ^ 64);
    }
    default:
      if (typeof character !== 'string') return character;
      if (!(character in SIMPLE_ESCAPES) && /[A-Za-z\d]/.test(character)) parser.warn('misc', `Unrecognized escape \\${character} passed through`);
      return SIMPLE_ESCAPES[character] ?? character;
  }
}
