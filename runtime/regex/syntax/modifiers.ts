// Modifiers within a pattern, as in `(?^i-x:...)`.
import { type Charset, type Modifiers, modifiersOf, type Scanner } from './scanner';

function combineCharset(scanner: Scanner, earlier: Charset | undefined, letter: Charset): Charset {
  if (earlier === undefined) return letter;
  if (earlier === 'a' && letter === 'a') return 'aa';
  if (earlier[0] !== letter) scanner.fail(`Regexp modifiers "${earlier[0]}" and "${letter}" are mutually exclusive`);
  return scanner.fail(`Regexp modifier "${letter}" ${letter === 'a' ? 'may appear a maximum of twice' : 'may not appear twice'}`);
}

/** Parses from just after `(?` up to the `:` or `)`, and gives the modifiers that then hold. */
export function parseModifiers(scanner: Scanner): Modifiers {
  const start = scanner.offset;
  const resets = scanner.take('^');
  const base = resets ? modifiersOf('') : scanner.modifiers;
  let charset: Charset | undefined;
  let added = '';
  let removed: string | undefined;
  let useless = '';
  while (scanner.peek() !== ':' && scanner.peek() !== ')') {
    if (scanner.atEnd) scanner.fail('Sequence (?... not terminated');
    const letter = scanner.next();
    if ('imsxn'.includes(letter)) {
      if (removed === undefined) added += letter;
      else removed += letter;
    } else if (letter === 'a' || letter === 'u' || letter === 'l' || (letter === 'd' && !resets)) {
      if (removed !== undefined) scanner.fail(`Regexp modifier "${letter}" may not appear after the "-"`);
      charset = combineCharset(scanner, charset, letter);
    } else if ('ogc'.includes(letter)) {
      const [sign, advice] = removed === undefined ? ['', 'use'] : ['-', "don't use"];
      const modifier = letter === 'c' ? 'gc' : letter;
      if (!useless.includes(letter)) scanner.warn(`Useless (?${sign}${letter}) - ${advice} /${modifier} modifier`);
      useless += modifier;
    } else if (letter === 'p') {
      if (removed === undefined) scanner.preservesMatch = true;
      else scanner.warn('Useless use of (?-p)');
    } else if (letter === '-' && !resets && removed === undefined) removed = useless = '';
    else scanner.fail(`Sequence (?${scanner.since(start)}...) not recognized`);
  }
  const holds = (letter: string, before: boolean): boolean => !removed?.includes(letter) && (before || added.includes(letter));
  return {
    ignoresCase: holds('i', base.ignoresCase),
    isMultiline: holds('m', base.isMultiline),
    dotMatchesNewline: holds('s', base.dotMatchesNewline),
    extended: removed?.includes('x') ? 0 : added.split('x').length - 1 || base.extended,
    skipsCaptures: holds('n', base.skipsCaptures),
    charset: charset ?? base.charset,
  };
}
