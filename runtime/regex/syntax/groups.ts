// Everything that starts with an opening parenthesis.
import { limitMessage } from '../../core/limits';
import { lengthRange } from '../measure';
import { parseCodeBlock } from './code-blocks';
import { parseModifiers } from './modifiers';
import { parseAlternation, parseSequence } from './parser';
import { numberedReference, parseGroupName, parseNamedReference } from './references';
import { isDigit, type Scanner } from './scanner';
import { parseSetExpression } from './set-expressions';
import { type Condition, contains, EMPTY, type GroupNode, type LookNode, type Node, type VerbName } from './tree';

const MAX_NESTING = 1000;
const MAX_LOOKBEHIND = 255;
const VERBS: readonly VerbName[] = ['ACCEPT', 'COMMIT', 'FAIL', 'MARK', 'PRUNE', 'SKIP', 'THEN'];

/** The body of a group and its closing parenthesis. `open` is the offset after the opening one. */
function parseBody(scanner: Scanner, open: number, resetsGroups = false): Node {
  const outer = scanner.modifiers;
  if (++scanner.depth >= MAX_NESTING) scanner.fail(limitMessage('Too many nested open parens'), open);
  const body = parseAlternation(scanner, resetsGroups);
  if (!scanner.take(')')) {
    const word = /^\*\w+:/.test(scanner.text.slice(open));
    scanner.fail(word ? "Unterminated '(*...' argument" : 'Unmatched (', word ? scanner.offset : open);
  }
  scanner.depth--;
  scanner.modifiers = outer;
  return body;
}

function parseCapture(scanner: Scanner, open: number, name?: string): Node {
  const number = ++scanner.groupNumber;
  scanner.groupCount = Math.max(scanner.groupCount, number);
  const named = name === undefined ? [] : (scanner.groupNames.get(name) ?? []);
  if (name !== undefined && !named.includes(number)) scanner.groupNames.set(name, [...named, number]);
  const group: GroupNode = { type: 'group', number, body: EMPTY };
  scanner.groups[number] ??= group;
  group.body = parseBody(scanner, open);
  return group;
}

function parseNamedCapture(scanner: Scanner, open: number, closer: string): Node {
  const construct = scanner.since(open - 1);
  const name = parseGroupName(scanner);
  if (!scanner.take(closer)) scanner.fail(`Sequence ${construct}... not terminated`);
  return parseCapture(scanner, open, name);
}

function checkLookbehind(scanner: Scanner, { body, isNegated }: LookNode): void {
  const [min, max] = lengthRange(body, scanner.groups);
  if (max > MAX_LOOKBEHIND) scanner.failUnmarked(`Lookbehind longer than ${MAX_LOOKBEHIND} not implemented`);
  if (min === max || !contains(body, (node) => node.type === 'group')) return;
  scanner.warn(
    `Variable length ${isNegated ? 'negative' : 'positive'} lookbehind with capturing is experimental`,
    scanner.offset,
    'experimental::vlb',
    true,
  );
}

function parseLookaround(scanner: Scanner, open: number, isBehind: boolean, isNegated: boolean): LookNode {
  if (scanner.atEnd && scanner.text[open] === '?') scanner.fail(`Sequence ${scanner.since(open - 1)}... not terminated`);
  scanner.lookaroundDepth++;
  const look: LookNode = { type: 'look', body: parseBody(scanner, open), isBehind, isNegated };
  scanner.lookaroundDepth--;
  // Queued again from the queue, so that it runs after every reference has been resolved.
  if (isBehind) scanner.finalChecks.push(() => scanner.finalChecks.push(() => checkLookbehind(scanner, look)));
  return look;
}

/** A construct that is spelled as a word, such as `(*atomic:`; undefined if there is none of that name. */
function wordConstruct(word: string): ((scanner: Scanner, open: number) => Node) | undefined {
  const look = /^(?:([pn])l([ab])|(posi|nega)tive_look(ahead|behind))$/.exec(word);
  if (look !== null) return (scanner, open) => parseLookaround(scanner, open, (look[2] ?? look[4])[0] === 'b', word[0] === 'n');
  if (word === 'atomic') return (scanner, open) => ({ type: 'atomic', body: parseBody(scanner, open) });
  if (!['sr', 'script_run', 'asr', 'atomic_script_run'].includes(word)) return undefined;
  return (scanner, open) => {
    scanner.needsUnicodeRules = true;
    const body = parseBody(scanner, open);
    return { type: 'scriptRun', body: word[0] === 'a' ? { type: 'atomic', body } : body };
  };
}

/** What follows `(*`. */
function parseStarred(scanner: Scanner, open: number): Node {
  if (scanner.peek() === '{') return parseCodeBlock(scanner, open - 1, false);
  while (!scanner.atEnd && scanner.peek() !== ')' && scanner.peek() !== ':') scanner.offset++;
  const word = scanner.since(open + 1);
  const isVerb = word === '' || /[A-Z]/.test(word);
  if (scanner.atEnd) scanner.fail(isVerb ? 'Unterminated verb pattern' : "Unterminated '(*...' construct");
  const construct = wordConstruct(word);
  if (construct !== undefined) return scanner.take(':') ? construct(scanner, open) : scanner.fail(`'(*${word}' requires a terminating ':'`);
  const close = scanner.text.indexOf(')', scanner.offset);
  if (close < 0) scanner.fail(isVerb ? 'Unterminated verb pattern argument' : "Unterminated '(*...' argument", scanner.text.length);
  const name = scanner.take(':') ? scanner.text.slice(scanner.offset, close) : undefined;
  scanner.offset = close + 1;
  const verb = word === 'F' ? 'FAIL' : word === '' && name !== undefined ? 'MARK' : VERBS.find((known) => known === word);
  if (verb === undefined) scanner.fail(isVerb ? `Unknown verb pattern '${word}'` : `Unknown '(*...)' construct '${word}'`);
  if (verb === 'MARK' && name === undefined) scanner.fail(`Verb pattern '${word}' has a mandatory argument`, close);
  return { type: 'verb', verb, name };
}

function parseCondition(scanner: Scanner): Condition {
  const rest = scanner.text.slice(scanner.offset, scanner.offset + 24);
  if (/^(?:\?(?:<?[=!]|\{)|\*(?:\{|[pn]l[ab]:|(?:posi|nega)tive_look(?:ahead|behind):))/.test(rest)) {
    const test = parseGroup(scanner);
    if (test?.type === 'look' || test?.type === 'code') return test;
  }
  let condition: Condition;
  if (scanner.take('<')) condition = { type: 'captured', numbers: parseNamedReference(scanner, '>', '(?(<') };
  else if (scanner.take("'")) condition = { type: 'captured', numbers: parseNamedReference(scanner, "'", "(?('") };
  else if (scanner.take('DEFINE')) condition = { type: 'define' };
  else if (scanner.take('R&')) condition = { type: 'recursing', numbers: parseNamedReference(scanner, '', '(?(R&') };
  else if (scanner.take('R')) condition = { type: 'recursing', numbers: isDigit(scanner.peek()) ? [Number(scanner.takeDigits())] : [] };
  else if (isDigit(scanner.peek()) && scanner.peek() !== '0') condition = { type: 'captured', numbers: [Number(scanner.takeDigits())] };
  else {
    scanner.next();
    scanner.fail('Unknown switch condition (?(...))');
  }
  if (scanner.next() !== ')') scanner.fail('Switch condition not recognized');
  return condition;
}

function parseConditional(scanner: Scanner): Node {
  const outer = scanner.modifiers;
  const condition = parseCondition(scanner);
  const yes = parseSequence(scanner);
  if (condition.type === 'define' && scanner.take('|')) scanner.fail('(?(DEFINE)...) does not allow branches');
  const no = scanner.take('|') ? parseSequence(scanner) : EMPTY;
  if (scanner.take('|')) scanner.fail('Switch (?(condition)... contains too many branches');
  if (!scanner.take(')')) scanner.fail('Switch (?(condition)... not terminated');
  scanner.modifiers = outer;
  return { type: 'conditional', condition, yes, no };
}

/** `(?1)`, `(?-1)` or `(?+1)`. */
function parseNumberedCall(scanner: Scanner): Node {
  const sign = scanner.takeAny('+-', 1);
  if (sign === '+' && (!isDigit(scanner.peek()) || scanner.peek() === '0')) scanner.fail('Illegal pattern', scanner.offset + 1);
  const count = Number(scanner.takeDigits());
  if (!scanner.take(')')) scanner.fail('Expecting close bracket');
  const number = sign === '' ? count : sign === '+' ? scanner.groupNumber + count : scanner.groupNumber + 1 - count;
  if (Math.max(count, number) > 2 ** 31 - 1) scanner.fail('Invalid reference to group');
  if (number <= 0) scanner.fail('Reference to nonexistent group');
  return { type: 'call', numbers: numberedReference(scanner, number) };
}

function parsePythonGroup(scanner: Scanner, open: number): Node {
  if (scanner.take('<')) return parseNamedCapture(scanner, open, '>');
  if (scanner.take('=')) return { type: 'backreference', numbers: parseNamedReference(scanner, ')', '?P='), folding: scanner.folding };
  if (scanner.take('>')) return { type: 'call', numbers: parseNamedReference(scanner, ')', scanner.atEnd ? '(?P>' : '(?&') };
  scanner.next();
  return scanner.fail(`Sequence (${scanner.since(open)}...) not recognized`);
}

/** What follows `(?`. */
function parseExtension(scanner: Scanner, open: number): Node | undefined {
  if (scanner.atEnd) scanner.fail('Sequence (? incomplete');
  const character = scanner.next();
  switch (character) {
    case ':':
    case '|':
      return parseBody(scanner, open, character === '|');
    case '>':
      return { type: 'atomic', body: parseBody(scanner, open) };
    case '=':
    case '!':
      return parseLookaround(scanner, open, false, character === '!');
    case '<':
      if (scanner.peek() === '=' || scanner.peek() === '!') return parseLookaround(scanner, open, true, scanner.next() === '!');
      return parseNamedCapture(scanner, open, '>');
    case "'":
      return parseNamedCapture(scanner, open, "'");
    case 'P':
      return parsePythonGroup(scanner, open);
    case '&':
      return { type: 'call', numbers: parseNamedReference(scanner, ')', '(?&') };
    case 'R':
    case '0':
      return scanner.take(')') ? { type: 'call', numbers: [0] } : scanner.failUnmarked('Sequence (?R) not terminated');
    case '(':
      return parseConditional(scanner);
    case '[':
      return { type: 'set', set: parseSetExpression(scanner) };
    case '{':
      return parseCodeBlock(scanner, open - 1, false);
    case '?':
      if (scanner.peek() === '{') return parseCodeBlock(scanner, open - 1, true);
      scanner.next();
      return scanner.fail(`Sequence (${scanner.since(open)}...) not recognized`);
    case '$':
    case '@':
      return scanner.fail(`Sequence (?${character}...) not implemented`);
  }
  scanner.offset = open + 1;
  if (isDigit(character) || character === '+' || (character === '-' && isDigit(scanner.peek(1)) && scanner.peek(1) !== '0')) {
    return parseNumberedCall(scanner);
  }
  if (character === ')' && scanner.isStrict) scanner.warn('Empty (?) without any modifiers', scanner.offset + 1);
  const outer = scanner.modifiers;
  scanner.modifiers = parseModifiers(scanner);
  if (scanner.next() === ')') return undefined;
  const body = parseBody(scanner, open);
  scanner.modifiers = outer;
  return body;
}

/** Parses from just after `(`. Gives undefined for a group such as `(?i)`, which only changes the modifiers. */
export function parseGroup(scanner: Scanner): Node | undefined {
  const open = scanner.offset;
  if (scanner.take('?')) return parseExtension(scanner, open);
  if (scanner.take('*')) return parseStarred(scanner, open);
  scanner.skipIgnored();
  if (scanner.take('?')) scanner.fail("In '(?...)', the '(' and '?' must be adjacent");
  if (scanner.take('*')) scanner.fail(`In '(*${/[A-Z]/.test(scanner.peek()) ? 'VERB' : ''}...)', the '(' and '*' must be adjacent`);
  return scanner.modifiers.skipsCaptures ? parseBody(scanner, open) : parseCapture(scanner, open);
}
