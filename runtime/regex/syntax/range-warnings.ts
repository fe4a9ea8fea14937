// What `use re 'strict'` and `(?[ ])` say of ranges that may not be what was meant.
import type { Scanner } from './scanner';

const MNEMONICS: Record<number, string> = { 7: '\\a', 8: '\\b', 9: '\\t', 10: '\\n', 12: '\\f', 13: '\\r', 27: '\\e' };
const PRINTABLE_GROUPS = [
  [48, 57],
  [65, 90],
  [97, 122],
];

const isPrintable = (point: number): boolean => point >= 32 && point <= 126;
const isNumeric = (spelling: string): boolean => /^\\[xoc0-7]/.test(spelling);
const isDecimalDigit = (point: number): boolean => point <= 0x10ffff && new RegExp('\\p{Nd}', 'u').test(String.fromCodePoint(point));

/** Digits come in runs of ten, and some runs adjoin. */
function zeroOf(digit: number): number {
  let first = digit;
  while (isDecimalDigit(first - 1)) first--;
  return digit - ((digit - first) % 10);
}

/** `spellings` is how the two ends were written, and `start` where the range began. */
export function checkStrictRange(scanner: Scanner, start: number, from: number, to: number, spellings: [string, string]): void {
  const hasNumericEnd = spellings.some(isNumeric);
  if (from === to) {
    const plain = isPrintable(from) ? String.fromCharCode(from).replace(/[-[\\\]^]/, '\\$&') : MNEMONICS[from];
    if (hasNumericEnd && plain !== undefined) scanner.warn(`"${scanner.since(start)}" is more clearly written simply as "${plain}"`);
  } else if (hasNumericEnd && to < 256 && spellings.some((spelling) => spelling.startsWith('\\N'))) {
    scanner.warn('Both or neither range ends should be Unicode');
  } else if (isPrintable(from) || isPrintable(to)) {
    if (!hasNumericEnd && PRINTABLE_GROUPS.some(([first, last]) => from >= first && to <= last)) return;
    scanner.warn('Ranges of ASCII printables should be some subset of "0-9", "A-Z", or "a-z"');
  } else if (from > 0xff && (isDecimalDigit(from) || isDecimalDigit(to))) {
    if (!isDecimalDigit(from) || !isDecimalDigit(to) || zeroOf(from) !== zeroOf(to))
      scanner.warn('Ranges of digits should be from the same group of 10');
  }
}
