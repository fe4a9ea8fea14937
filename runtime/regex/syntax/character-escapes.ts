// The escapes that mean the same inside and outside brackets: characters, named classes and properties.
import { loadChunk } from '../../core/chunks';
import { type CharacterSet, complement } from '../../unicode/character-set';
import { namedClass } from '../../unicode/named-classes';
import { characterText } from '../../values/code-points';
import { isDigit, type Scanner } from './scanner';

const OCTAL_DIGITS = '01234567';
const HEX_DIGITS = '0123456789abcdefABCDEF';
const MAX_CODE_POINT = 2n ** 63n - 1n;
const CONTROL_ESCAPES: Record<string, string> = { a: '\x07', e: '\x1b', f: '\f', n: '\n', r: '\r', t: '\t' };
const CLASS_ESCAPES: Record<string, string> = { d: 'digit', s: 'space', w: 'word', h: 'blank', v: 'vertical' };

function characterOf(scanner: Scanner, digits: string, radix: 8 | 16): string {
  const point = BigInt(`${radix === 8 ? '0o' : '0x'}0${digits.replaceAll('_', '')}`);
  if (point > MAX_CODE_POINT) {
    const [prefix, limit] = radix === 8 ? ['0', `0${MAX_CODE_POINT.toString(8)} (0x7FFFFFFFFFFFFFFF)`] : ['0x', '0x7FFFFFFFFFFFFFFF'];
    scanner.fail(`Use of code point ${prefix}${digits} is not allowed; the permissible max is ${limit}`);
  }
  if (point > 0xff) scanner.needsUnicodeRules = true;
  return characterText(point < 1e15 ? Number(point) : point);
}

function shown(character: string): string {
  return character >= ' ' && character <= '~' ? `'${character}'` : `\\x{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

/** Digits with single underscores between them. */
function takeNumber(scanner: Scanner, alphabet: string): string {
  const start = scanner.offset;
  do scanner.takeAny(alphabet);
  while (scanner.peek(1) !== '' && alphabet.includes(scanner.peek(1)) && scanner.take('_'));
  return scanner.since(start);
}

/** What follows `\x{` or `\o{`. */
function parseBracedNumber(scanner: Scanner, letter: 'x' | 'o'): string {
  const [alphabet, radix, kind] = letter === 'x' ? ([HEX_DIGITS, 16, 'hex'] as const) : ([OCTAL_DIGITS, 8, 'octal'] as const);
  const close = scanner.text.indexOf('}', scanner.offset);
  scanner.skipBlanks();
  const digits = takeNumber(scanner, alphabet);
  if (close < 0) scanner.fail(`Missing right brace on \\${letter}{}`);
  const isClean = /^[ \t]*$/.test(scanner.text.slice(scanner.offset, close));
  if (isClean && digits === '' && (letter === 'o' || scanner.isStrict)) scanner.fail(`Empty \\${letter}{}`, close + 1);
  if (!isClean) {
    const stray = scanner.next();
    if (scanner.isStrict) scanner.fail(`Non-${kind} character`);
    const resolved = `"\\${letter}{${digits.padStart(radix === 8 ? 3 : 2, '0')}}"`;
    scanner.warn(`Non-${kind} character ${shown(stray)} terminates \\${letter} early.  Resolved as ${resolved}`, close + 1, 'digit');
  }
  scanner.offset = close + 1;
  return characterOf(scanner, digits, radix);
}

function parseHex(scanner: Scanner): string {
  if (scanner.take('{')) return parseBracedNumber(scanner, 'x');
  if (scanner.atEnd && scanner.isStrict) scanner.fail('Empty \\x');
  const digits = scanner.takeAny(HEX_DIGITS, scanner.isStrict ? 3 : 2);
  if (digits.length === 3) scanner.fail('Use \\x{...} for more than two hex characters');
  if (digits.length < 2 && scanner.isStrict) scanner.fail('Non-hex character', scanner.offset + 1);
  if (digits.length < 2 && !scanner.atEnd) {
    const resolved = `"\\x${digits.padStart(2, '0')}${scanner.peek()}"`;
    scanner.warn(`Non-hex character ${shown(scanner.peek())} terminates \\x early.  Resolved as ${resolved}`, scanner.offset, 'digit');
  }
  return characterOf(scanner, digits, 16);
}

/** Parses from the first digit of an octal escape. */
export function parseOctal(scanner: Scanner, needsThreeDigits: boolean): string {
  const digits = scanner.takeAny(OCTAL_DIGITS, needsThreeDigits ? 4 : 3);
  if (needsThreeDigits && digits.length !== 3) scanner.fail('Need exactly 3 octal digits', scanner.offset + 1);
  if (digits.length < 3 && isDigit(scanner.peek())) {
    const resolved = `"\\${digits.padStart(3, '0')}${scanner.peek()}"`;
    scanner.warn(`Non-octal character '${scanner.peek()}' terminates \\0 early.  Resolved as ${resolved}`, scanner.offset + 1);
  }
  return characterOf(scanner, digits, 8);
}

function parseControl(scanner: Scanner): string {
  const character = scanner.next();
  if (character < ' ' || character > '~') scanner.fail('Character following "\\c" must be printable ASCII');
  if (character === '{') scanner.fail('Use ";" instead of "\\c{"');
  const control = String.fromCharCode(character.toUpperCase().charCodeAt(0) ^ 64);
  if (control >= ' ' && control <= '~') {
    scanner.warn(
      `"\\c${character}" is more clearly written simply as "${/\w/.test(control) ? '' : '\\'}${control}"`,
      scanner.offset,
      'syntax',
    );
  }
  return control;
}

/** The character that `letter` and what follows it stand for, if they stand for one. */
export function parseCharacterEscape(scanner: Scanner, letter: string): string | undefined {
  if (letter === 'x') return parseHex(scanner);
  if (letter === 'o') return scanner.take('{') ? parseBracedNumber(scanner, 'o') : scanner.fail('Missing braces on \\o{}');
  return letter === 'c' ? parseControl(scanner) : CONTROL_ESCAPES[letter];
}

/** What follows `\N{`. It may be several characters, or none. */
export function parseNamedCharacters(scanner: Scanner): string {
  const close = scanner.text.indexOf('}', scanner.offset);
  if (close < 0) scanner.fail('Missing right brace on \\N{}');
  scanner.needsUnicodeRules = true;
  // The compiler's spelling of a name that stands for nothing.
  if (scanner.take('_}')) return '';
  scanner.skipBlanks();
  if (!scanner.take('U+')) {
    const name = scanner.text.slice(scanner.offset, close).trimEnd();
    scanner.offset = close + 1;
    scanner.dependsOnScope = true;
    const text = loadChunk<typeof import('../../unicode/names')>('unicode/names').characterNamed(name, scanner.options.hints);
    return text ?? scanner.fail(`Unknown charname '${name}'`, close);
  }
  let text = '';
  do {
    const digits = scanner.peek() === '_' ? '' : takeNumber(scanner, HEX_DIGITS);
    if (digits === '') scanner.fail('Invalid hexadecimal number in \\N{U+...}', scanner.offset + 1);
    text += characterOf(scanner, digits, 16);
  } while (scanner.take('.'));
  scanner.skipBlanks();
  if (scanner.next() !== '}') scanner.fail('Invalid hexadecimal number in \\N{U+...}');
  return text;
}

function parsePropertyName(scanner: Scanner, letter: string): string {
  if (scanner.atEnd) scanner.fail(`Empty \\${letter}`);
  if (!scanner.take('{')) {
    const name = scanner.next();
    return /^[A-Za-z]$/.test(name)
      ? name
      : scanner.fail(`Character following \\${letter} must be '{' or a single-character Unicode property name`);
  }
  const close = scanner.text.indexOf('}', scanner.offset);
  if (close < 0) scanner.fail(`Missing right brace on \\${letter}{}`);
  const name = scanner.text.slice(scanner.offset, close).trim();
  if (name === '' || name === '^') scanner.fail(`Empty \\${letter}{}`, close);
  scanner.offset = close + 1;
  return name;
}

/** The named sequences that the property takes in are added to `sequences`. */
export function parseProperty(scanner: Scanner, letter: string, sequences?: string[]): CharacterSet {
  const written = parsePropertyName(scanner, letter);
  const name = written.replace(/^\^\s*/, '');
  const { packageName, mayDeferProperties } = scanner.options;
  const found = loadChunk<typeof import('../../unicode/properties')>('unicode/properties').findProperty(name, {
    ignoresCase: scanner.modifiers.ignoresCase,
    packageName,
    mayDefer: mayDeferProperties,
    sequences: name === written ? sequences : undefined,
    fail: (message) => scanner.fail(message),
  });
  scanner.needsUnicodeRules = true;
  scanner.dependsOnScope ||= found.dependsOnScope;
  scanner.hasDeferredProperty ||= found.isDeferred;
  return (letter === 'P') === (name !== written) ? found.set : complement(found.set);
}

/** The set that `letter` and what follows it stand for, if they stand for one. */
export function parseSetEscape(scanner: Scanner, letter: string): CharacterSet | undefined {
  if (letter === 'p' || letter === 'P') return parseProperty(scanner, letter);
  const lower = letter < '\x80' ? letter.toLowerCase() : '';
  if (CLASS_ESCAPES[lower] === undefined) return undefined;
  const set = namedClass(CLASS_ESCAPES[lower], lower === 'h' || lower === 'v' ? 'unicode' : scanner.classRules);
  return letter === lower ? set : complement(set);
}
