// Alternations, sequences, quantifiers and the simple atoms.
import { ANY_CHARACTER, NOT_NEWLINE } from '../../unicode/character-set';
import { lengthRange } from '../measure';
import { parseBracketedClass } from './classes';
import { parseEscape } from './escapes';
import { parseGroup } from './groups';
import { type ParseOptions, Scanner } from './scanner';
import { alternationOf, contains, FAIL, type Node, sequenceOf, type Syntax } from './tree';

const MAX_COUNT = 2 ** 31 - 2;
const BRACED_QUANTIFIER = /\{[ \t]*(\d*)[ \t]*(?:(,)[ \t]*(\d*)[ \t]*)?\}/y;

function bracedQuantifierAt(scanner: Scanner): RegExpExecArray | undefined {
  BRACED_QUANTIFIER.lastIndex = scanner.offset;
  const found = BRACED_QUANTIFIER.exec(scanner.text);
  return found !== null && (found[1] || found[3]) ? found : undefined;
}

export function seesQuantifier(scanner: Scanner): boolean {
  const character = scanner.peek();
  return character === '*' || character === '+' || character === '?' || (character === '{' && bracedQuantifierAt(scanner) !== undefined);
}

function parseCount(scanner: Scanner): number | undefined {
  scanner.skipBlanks();
  const digits = scanner.takeDigits();
  if (digits.length > 1 && digits[0] === '0') scanner.fail('Invalid quantifier in {,}');
  if (Number(digits) > MAX_COUNT) scanner.fail(`Quantifier in {,} bigger than ${MAX_COUNT}`);
  scanner.skipBlanks();
  return digits === '' ? undefined : Number(digits);
}

function parseBounds(scanner: Scanner): [min: number, max: number] {
  const character = scanner.next();
  if (character !== '{') return [character === '+' ? 1 : 0, character === '?' ? 1 : Infinity];
  const min = parseCount(scanner) ?? 0;
  const max = scanner.take(',') ? (parseCount(scanner) ?? Infinity) : min;
  scanner.offset++;
  return [min, max];
}

const hasSideEffect = (node: Node): boolean => ['group', 'code', 'call', 'backreference', 'verb', 'keep'].includes(node.type);

function checkEmptyRepeat(scanner: Scanner, body: Node, start: number, min: number, max: number): void {
  if (body.type === 'set' || body.type === 'text') return;
  if (body.type === 'keep' && max === Infinity) scanner.fail(`${scanner.since(start)} is forbidden - matches null string many times`);
  if (contains(body, (node) => node.type === 'call' || (node.type === 'code' && node.givesPattern)) || lengthRange(body, [])[1] > 0) return;
  if (max === Infinity) scanner.warn(`${scanner.since(start)} matches null string many times`);
  else if ((min > 0 || max > 1) && !contains(body, hasSideEffect)) {
    const message = scanner.unmarked('Quantifier unexpected on zero-length expression');
    scanner.warnings.push({ category: 'regexp', message, byDefault: scanner.options.isStrict });
  }
}

function parseQuantifier(scanner: Scanner, body: Node, start: number): Node {
  const [min, max] = parseBounds(scanner);
  if (min > max) scanner.warn("Quantifier {n,m} with n > m can't match");
  else checkEmptyRepeat(scanner, body, start, min, max);
  scanner.skipIgnored();
  const isLazy = scanner.take('?');
  if (isLazy && min === max) scanner.warn("Useless use of greediness modifier '?'");
  const isPossessive = !isLazy && scanner.take('+');
  scanner.skipIgnored();
  if (seesQuantifier(scanner)) scanner.fail('Nested quantifiers', scanner.offset + 1);
  // The body stays, because a group within it can still be called.
  if (min > max) return sequenceOf([FAIL, { type: 'repeat', body, min: 0, max: 0, isLazy }]);
  const repeat: Node = min === 1 && max === 1 ? body : { type: 'repeat', body, min, max, isLazy };
  return isPossessive ? { type: 'atomic', body: repeat } : repeat;
}

/** `follows` is the atom just before the brace, unless that had a quantifier. */
function checkLeftBrace(scanner: Scanner, follows: Node | undefined): void {
  if (follows === undefined || (follows.type === 'anchor' && scanner.text[scanner.offset - 2] === '^')) return;
  if (scanner.isStrict || /(?:^|[^\\])(?:\\\\)*\\[A-Za-z]\{$/.test(scanner.since(0)))
    scanner.fail('Unescaped left brace in regex is illegal here');
  scanner.warn('Unescaped left brace in regex is passed through');
}

/** Undefined for something that only changes the modifiers. */
function parseAtom(scanner: Scanner, follows: Node | undefined): Node | undefined {
  const { isMultiline, dotMatchesNewline } = scanner.modifiers;
  const character = scanner.next();
  switch (character) {
    case '^':
      return { type: 'anchor', kind: isMultiline ? 'lineStart' : 'caret' };
    case '$':
      return { type: 'anchor', kind: isMultiline ? 'lineEnd' : 'finalNewline' };
    case '.':
      return { type: 'set', set: dotMatchesNewline ? ANY_CHARACTER : NOT_NEWLINE };
    case '[':
      return parseBracketedClass(scanner);
    case '(':
      return parseGroup(scanner);
    case '\\':
      return parseEscape(scanner);
    case '*':
    case '+':
    case '?':
      return scanner.fail('Quantifier follows nothing');
    case '{':
      checkLeftBrace(scanner, follows);
      break;
    case '}':
    case ']':
      if (scanner.isStrict && follows?.type === 'text') scanner.warn(`Unescaped literal '${character}'`);
  }
  return { type: 'text', text: character, folding: scanner.folding };
}

export function parseSequence(scanner: Scanner): Node {
  const items: Node[] = [];
  let follows: Node | undefined;
  for (scanner.skipIgnored(); !scanner.atEnd && scanner.peek() !== '|' && scanner.peek() !== ')';) {
    const start = scanner.offset;
    const atom = parseAtom(scanner, follows);
    scanner.skipIgnored();
    const isQuantified = atom !== undefined && seesQuantifier(scanner);
    if (atom !== undefined) items.push(isQuantified ? parseQuantifier(scanner, atom, start) : atom);
    follows = isQuantified ? undefined : atom;
  }
  return sequenceOf(items);
}

/** With `resetsGroups`, each branch numbers its groups from the same start. */
export function parseAlternation(scanner: Scanner, resetsGroups = false): Node {
  const firstNumber = scanner.groupNumber;
  let lastNumber = firstNumber;
  const branches: Node[] = [];
  do {
    if (resetsGroups) scanner.groupNumber = firstNumber;
    branches.push(parseSequence(scanner));
    lastNumber = Math.max(lastNumber, scanner.groupNumber);
  } while (scanner.take('|'));
  scanner.groupNumber = lastNumber;
  return alternationOf(branches);
}

export function parsePattern(options: ParseOptions): Syntax {
  const scanner = new Scanner(options.isWide ? { ...options, unicodeRules: true } : options);
  const root = parseAlternation(scanner);
  if (!scanner.atEnd) scanner.fail('Unmatched )', scanner.offset + 1);
  if (scanner.needsUnicodeRules && scanner.dependsOnSubject) return parsePattern({ ...options, unicodeRules: true });
  // References are resolved before the lookbehinds that may hold them are measured.
  for (const check of scanner.finalChecks) check();
  const { groupCount, groups, groupNames, codeBlocks, warnings, endsInComment, preservesMatch } = scanner;
  const { hasWideCharacter, dependsOnSubject, dependsOnScope, hasDeferredProperty } = scanner;
  return {
    root,
    groupCount,
    groups,
    groupNames,
    codeBlocks,
    warnings,
    endsInComment,
    preservesMatch,
    hasWideCharacter,
    dependsOnSubject,
    dependsOnScope,
    hasDeferredProperty,
  };
}
