// `[:alpha:]` and its kind, and the warnings for what looks like a mistyped one.
import { type CharacterSet, complement } from '../../unicode/character-set';
import { namedClass, POSIX_CLASS_NAMES } from '../../unicode/named-classes';
import type { Scanner } from './scanner';

const WELL_FORMED = /:(\^?)([a-z0-9_]{3,}):\]/y;
const RESERVED = /([=.])(?:[\w-]*|[^])\1\]/y;
const NEARLY_FORMED = /([ \t]*)(\^?)([ \t]*)([:;]?)([ \t]*)\^?([A-Za-z](?:[A-Za-z#]|[ \t]+(?=[A-Za-z]))*)([ \t]*)([:;]?)([ \t]*)(\]?)/y;

function matchAhead(scanner: Scanner, syntax: RegExp): RegExpExecArray | undefined {
  syntax.lastIndex = scanner.offset;
  return syntax.exec(scanner.text) ?? undefined;
}

/** Whether one wrong, missing or extra letter is all that tells two words apart. */
function isOneSlipApart(left: string, right: string): boolean {
  let same = 0;
  while (same < left.length && left[same] === right[same]) same++;
  const [leftRest, rightRest] = [left.slice(same + 1), right.slice(same + 1)];
  return leftRest === rightRest || leftRest === right.slice(same) || rightRest === left.slice(same);
}

function warnOfNearMiss(scanner: Scanner): void {
  const found = matchAhead(scanner, NEARLY_FORMED);
  if (found === undefined) return;
  const [, firstBlanks, caret, caretBlanks, opener, openerBlanks, written, nameBlanks, closer, closerBlanks, bracket] = found;
  const name = written.replace(/[ \t]/g, '');
  const isKnown = POSIX_CLASS_NAMES.some((known) => (opener === '' ? known === name : isOneSlipApart(known, name.toLowerCase())));
  if (!isKnown || (opener === '' && closer === '' && bracket === '')) return;
  let at = scanner.offset;
  const note = (passed: string, isWrong: unknown, reason: string): void => {
    at += passed.length;
    if (isWrong) scanner.warn(`Assuming NOT a POSIX class since ${reason}`, at);
  };
  const [blanks, semicolon] = ['no blanks are allowed in one', 'a semi-colon was found instead of a colon'];
  note(firstBlanks, firstBlanks, blanks);
  note(caret, caret, "the '^' must come after the colon");
  note(caretBlanks, caretBlanks, blanks);
  note(opener, opener !== ':', opener === '' ? "there must be a starting ':'" : semicolon);
  note(openerBlanks, openerBlanks, blanks);
  at = scanner.offset + found[0].length - (closer === '' ? bracket.length : 0);
  note('', name !== written || nameBlanks || closerBlanks, blanks);
  note('', name !== name.toLowerCase(), 'the name must be all lowercase letters');
  note('', closer !== ':', closer === '' ? "there is no terminating ':'" : semicolon);
  note('', closer !== '' && bracket === '', "there is no terminating ']'");
}

/** Parses from just after a `[` within a class. It takes nothing if no POSIX class is there. */
export function parsePosixClass(scanner: Scanner): CharacterSet | undefined {
  const reserved = matchAhead(scanner, RESERVED);
  if (reserved !== undefined) {
    scanner.fail(`POSIX syntax [${reserved[1]} ${reserved[1]}] is reserved for future extensions`, scanner.offset + reserved[0].length);
  }
  const found = matchAhead(scanner, WELL_FORMED);
  if (found === undefined) return void warnOfNearMiss(scanner);
  const [whole, caret, name] = found;
  scanner.offset += whole.length;
  if (!POSIX_CLASS_NAMES.includes(name)) scanner.fail(`POSIX class [:${caret}${name}:] unknown`);
  const set = namedClass(scanner.modifiers.ignoresCase && (name === 'upper' || name === 'lower') ? 'cased' : name, scanner.classRules);
  return caret === '' ? set : complement(set);
}

/** Warns of `[:alpha:]` written where `[[:alpha:]]` was meant. Call it just after the `[` of a class. */
export function warnOfMisplacedPosixClass(scanner: Scanner): void {
  const delimiter = scanner.peek();
  if (delimiter !== ':' && delimiter !== '.' && delimiter !== '=') return;
  const found = matchAhead(scanner, /([:.=])\^?(\w{3,})(\1?)\]/y);
  if (found === undefined) return;
  const isKnown = POSIX_CLASS_NAMES.includes(found[2]);
  if (found[3] === '' && !(isKnown && delimiter === ':')) return;
  const remark = delimiter !== ':' ? " (but this one isn't implemented)" : isKnown && found[3] ? '' : " (but this one isn't fully valid)";
  const end = scanner.offset + found[0].length - (found[3] === '' ? 1 : 0);
  scanner.warn(`POSIX syntax [${delimiter} ${delimiter}] belongs inside character classes${remark}`, end);
}
