// A chunk: the boundaries of words (Unicode's annex 29, with perl's rule for white space) and of lines (annex 14).
import { codePointAt } from '../values/code-points';
import { hasMember, propertySet } from './character-set';
import { namedClass } from './named-classes';
import { tableOf } from './tables';

const PICTOGRAPH = propertySet('\\p{Extended_Pictographic}');
const MARK = propertySet('\\p{Mn}\\p{Mc}');

/** A test for the classes in a list separated by spaces. */
function anyOf(names: string): (name: string) => boolean {
  const members = new Set(names.split(' '));
  return (name) => members.has(name);
}

/** A character and its class. Past either end of the text the class is empty. */
interface Classed {
  readonly point: number;
  readonly kind: string;
  readonly start: number;
  readonly end: number;
}

class Reader {
  constructor(
    private readonly text: string,
    private readonly classify: (point: number) => string,
  ) {}

  at(start: number): Classed {
    if (start < 0 || start >= this.text.length) return { point: 0, kind: '', start, end: start };
    const point = codePointAt(this.text, start);
    return { point, kind: this.classify(point), start, end: start + ((this.text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1) };
  }

  /** The nearest character before `offset` whose class is not skipped. */
  before(offset: number, skips?: (kind: string) => boolean): Classed {
    let found = this.at(offset - ((this.text.charCodeAt(offset - 1) & 0xfc00) === 0xdc00 ? 2 : 1));
    while (skips?.(found.kind)) found = this.before(found.start);
    return found;
  }

  after(offset: number, skips: (kind: string) => boolean): Classed {
    let found = this.at(offset);
    while (skips(found.kind)) found = this.at(found.end);
    return found;
  }

  /** Whether `last` ends an odd number of characters of its class in a row. */
  endsOddRun(last: Classed, skips: (kind: string) => boolean): boolean {
    let count = 0;
    for (let each = last; each.kind === last.kind; each = this.before(each.start, skips)) count++;
    return count % 2 === 1;
  }
}

const isIgnored = anyOf('Extend Format ZWJ');
const isNewline = anyOf('CR LF Newline');
const isLetter = anyOf('ALetter Hebrew_Letter');
const isAlphanumeric = anyOf('ALetter Hebrew_Letter Numeric');
const isWordPart = anyOf('ALetter Hebrew_Letter Numeric Katakana ExtendNumLet');
const joinsLetters = anyOf('MidLetter MidNumLet Single_Quote');
const joinsDigits = anyOf('MidNum MidNumLet Single_Quote');

function staysInWord(left: string, middle: string, right: string): boolean {
  if (left === 'Hebrew_Letter' && middle === 'Double_Quote') return right === left;
  return (isLetter(left) && joinsLetters(middle) && isLetter(right)) || (left === 'Numeric' && joinsDigits(middle) && right === left);
}

export function isWordBreak(text: string, offset: number): boolean {
  const reader = new Reader(text, (point) => tableOf('wb').valueAt(point));
  const [adjacent, next] = [reader.before(offset), reader.at(offset)];
  const isSpace = ({ point }: Classed): boolean => hasMember(namedClass('space', 'unicode'), point);
  if (isSpace(adjacent) && isSpace(next)) return !isNewline(next.kind) && isIgnored(reader.at(next.end).kind);
  if (isNewline(adjacent.kind) || isNewline(next.kind)) return true;
  if (isIgnored(next.kind) || (adjacent.kind === 'ZWJ' && hasMember(PICTOGRAPH, next.point))) return false;
  const previous = reader.before(offset, isIgnored);
  const [left, right] = [previous.kind, next.kind];
  if ((isAlphanumeric(left) && isAlphanumeric(right)) || (left === 'Katakana' && right === left)) return false;
  if (isWordPart(left) && isWordPart(right) && (left === 'ExtendNumLet' || right === 'ExtendNumLet')) return false;
  if (left === 'Hebrew_Letter' && right === 'Single_Quote') return false;
  if (
    staysInWord(left, right, reader.after(next.end, isIgnored).kind) ||
    staysInWord(reader.before(previous.start, isIgnored).kind, left, right)
  )
    return false;
  return !(left === 'Regional_Indicator' && right === left && reader.endsOddRun(previous, isIgnored));
}

const RESOLVED_CLASSES: Record<string, string> = {
  AI: 'AL',
  SG: 'AL',
  XX: 'AL',
  CJ: 'NS',
  AK: 'ID',
  AP: 'AL',
  AS: 'ID',
  VF: 'CM',
  VI: 'CM',
};
const isHardBreak = anyOf('BK CR LF NL');
const isCombining = anyOf('CM ZWJ');
const cannotCarryMark = anyOf('BK CR LF NL SP ZW ');
const isSpaceClass = anyOf('SP');
const isNumberPart = anyOf('SY IS CM ZWJ');

/** The neighbours that no break may part, as the classes before and after. */
const UNBROKEN_PAIRS = [
  ['AL HL NU', 'AL HL NU'],
  ['PR', 'ID EB EM JL JV JT H2 H3'],
  ['ID EB EM JL JV JT H2 H3', 'PO'],
  ['PR PO', 'AL HL NU'],
  ['AL HL', 'PR PO'],
  ['HY IS', 'NU'],
  ['IS', 'AL HL'],
  ['SY', 'HL'],
  ['JL', 'JL JV H2 H3'],
  ['JV H2', 'JV JT'],
  ['JT H3', 'JT'],
  ['EB', 'EM'],
].map((sides) => sides.map(anyOf));

function lineClass(point: number): string {
  const kind = tableOf('lb').valueAt(point);
  return kind === 'SA' ? (hasMember(MARK, point) ? 'CM' : 'AL') : (RESOLVED_CLASSES[kind] ?? kind);
}

/** The character before `offset` that carries any marks there. A mark with nothing to carry it counts as a letter. */
function baseBefore(reader: Reader, offset: number): Classed {
  const base = reader.before(offset, isCombining);
  return base.end < offset && offset > 0 && cannotCarryMark(base.kind) ? { ...reader.at(Math.max(base.end, 0)), kind: 'AL' } : base;
}

function staysInNumber(reader: Reader, previous: Classed, next: Classed): boolean {
  const isAffix = anyOf('PR PO');
  if (isAffix(previous.kind)) return (next.kind === 'OP' || next.kind === 'HY') && reader.after(next.end, isCombining).kind === 'NU';
  const isClosed = previous.kind === 'CL' || previous.kind === 'CP';
  const endsNumber = reader.before(isClosed ? previous.start : previous.end, isNumberPart).kind === 'NU';
  return endsNumber && (isAffix(next.kind) || (next.kind === 'NU' && !isClosed));
}

export function isLineBreak(text: string, offset: number): boolean {
  const reader = new Reader(text, lineClass);
  const [adjacent, next] = [reader.before(offset), reader.at(offset)];
  if (isHardBreak(adjacent.kind)) return adjacent.kind !== 'CR' || next.kind !== 'LF';
  if (isHardBreak(next.kind) || next.kind === 'SP' || next.kind === 'ZW') return false;
  const beforeSpaces = baseBefore(reader, reader.before(offset, isSpaceClass).end).kind;
  if (beforeSpaces === 'ZW') return true;
  if (adjacent.kind === 'ZWJ' || (isCombining(next.kind) && !cannotCarryMark(adjacent.kind))) return false;
  const previous = baseBefore(reader, offset);
  const [left, right] = [previous.kind, isCombining(next.kind) ? 'AL' : next.kind];
  if (left === 'WJ' || left === 'GL' || (right === 'GL' && !anyOf('SP BA HY')(left)) || anyOf('WJ CL CP EX IS SY')(right)) return false;
  if (beforeSpaces === 'OP' || ['QU OP', 'CL NS', 'CP NS', 'B2 B2'].includes(`${beforeSpaces} ${right}`)) return false;
  if (left === 'SP') return true;
  if (left === 'QU' || right === 'QU') return false;
  if (left === 'CB' || right === 'CB') return true;
  if (anyOf('BA HY NS IN')(right) || left === 'BB' || (anyOf('HY BA')(left) && baseBefore(reader, previous.start).kind === 'HL'))
    return false;
  if (UNBROKEN_PAIRS.some(([isLeft, isRight]) => isLeft(left) && isRight(right)) || staysInNumber(reader, previous, next)) return false;
  const [bracket, other] = right === 'OP' ? [next, left] : left === 'CP' ? [previous, right] : [undefined, ''];
  if (bracket !== undefined && anyOf('AL HL NU')(other) && !anyOf('F W H')(tableOf('ea').valueAt(bracket.point))) return false;
  return !(left === 'RI' && right === left && reader.endsOddRun(previous, isCombining));
}
