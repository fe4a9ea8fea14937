// Extended bracketed classes: `(?[ \w & [a-z] - [aeiou] ])`.
import { type CharacterSet, complement, difference, intersection, union } from '../../unicode/character-set';
import { casedSet, onlyCharacter, parseClassEscape, parseClassOperand } from './classes';
import { parseModifiers } from './modifiers';
import { parsePosixClass } from './posix-classes';
import type { Scanner } from './scanner';

const INCOMPLETE = "Incomplete expression within '(?[ ])'";
const UNTERMINATED = 'Syntax error in (?[...])';

/** A `qr` that is itself a set expression, from just after its `(?`. */
function parseInterpolated(scanner: Scanner): CharacterSet {
  const outer = scanner.modifiers;
  scanner.modifiers = parseModifiers(scanner);
  scanner.offset++;
  let set: CharacterSet;
  if (scanner.take('(?[')) set = parseSetExpression(scanner);
  else set = scanner.take('(?') ? parseInterpolated(scanner) : scanner.fail('Expecting interpolated extended charclass');
  scanner.skipIgnored();
  if (scanner.next() !== ')') scanner.fail('Expecting interpolated extended charclass');
  scanner.modifiers = outer;
  return set;
}

function parseOperand(scanner: Scanner): CharacterSet {
  scanner.skipIgnored();
  const character = scanner.next();
  if (character === '!') return complement(parseOperand(scanner));
  if (character === '[') return parsePosixClass(scanner) ?? parseClassOperand(scanner);
  if (character === '\\') {
    const item = parseClassEscape(scanner);
    if (typeof item !== 'string') return item;
    const point = onlyCharacter(scanner, item);
    return casedSet(scanner, [point, point]);
  }
  if (character === '(') {
    if (/^\?(?:\^|[a-z-]+:)/.test(scanner.text.slice(scanner.offset)) && scanner.take('?')) return parseInterpolated(scanner);
    scanner.skipIgnored();
    if (scanner.take(')')) scanner.fail(INCOMPLETE);
    const set = parseUnion(scanner);
    return scanner.take(')') ? set : scanner.fail(scanner.atEnd ? UNTERMINATED : 'Unmatched (');
  }
  if (character === '') scanner.fail(UNTERMINATED);
  if (character === ']') scanner.fail(INCOMPLETE, scanner.offset - 1);
  if ('&+|-^'.includes(character)) scanner.fail(`Unexpected binary operator '${character}' with no preceding operand`);
  return scanner.fail(character === ')' ? "Unexpected ')'" : 'Unexpected character');
}

function parseIntersection(scanner: Scanner): CharacterSet {
  let set = parseOperand(scanner);
  for (scanner.skipIgnored(); scanner.take('&'); scanner.skipIgnored()) set = intersection(set, parseOperand(scanner));
  return set;
}

function parseUnion(scanner: Scanner): CharacterSet {
  let set = parseIntersection(scanner);
  for (let operator = scanner.takeAny('+|-^', 1); operator !== ''; operator = scanner.takeAny('+|-^', 1)) {
    const right = parseIntersection(scanner);
    if (operator === '^') set = union([difference(set, right), difference(right, set)]);
    else set = operator === '-' ? difference(set, right) : union([set, right]);
  }
  if (scanner.atEnd || scanner.peek() === ']' || scanner.peek() === ')') return set;
  if (scanner.take('(')) scanner.fail("Unexpected '(' with no preceding operator");
  const isBracketed = scanner.peek() === '[';
  parseOperand(scanner);
  return scanner.fail('Operand with no preceding operator', scanner.offset - Number(isBracketed));
}

/** Parses from just after `(?[`. */
export function parseSetExpression(scanner: Scanner): CharacterSet {
  const { modifiers, isStrict } = scanner;
  scanner.modifiers = {
    ...modifiers,
    extended: 2,
    charset: modifiers.charset === 'd' || modifiers.charset === 'l' ? 'u' : modifiers.charset,
  };
  scanner.isStrict = scanner.needsUnicodeRules = true;
  const set = parseUnion(scanner);
  if (scanner.atEnd) scanner.fail(UNTERMINATED);
  if (scanner.next() === ')') scanner.fail("Unexpected ')'");
  if (!scanner.take(')')) scanner.fail("Unexpected ']' with no following ')' in (?[...");
  scanner.modifiers = modifiers;
  scanner.isStrict = isStrict;
  return set;
}
