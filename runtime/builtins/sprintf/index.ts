import { die } from '../../core/errors';
import { HINT } from '../../core/hints';
import { inheritsFrom } from '../../core/inheritance';
import { hintIsOn } from '../../core/sites';
import { warnIf } from '../../core/warnings';
import { codePointsOf, exactCodePoint } from '../../values/code-points';
import { keepWholeDigits, toNumber, toNumeric, toStr } from '../../values/convert';
import { PerlHash } from '../../values/hash';
import { formatNumber, toUnsigned64 } from '../../values/numbers';
import { addressOf, isReference, referentOf } from '../../values/references';
import { Scalar } from '../../values/scalar';
import { TextCache } from '../../values/text-cache';
import type { Str, Value } from '../../values/types';
import { internalBytes } from '../../values/utf8';
import { sliceStr, textOf, WideString, withFlagOf } from '../../values/wide-string';
import { checkedCharacter } from '../strings/characters';
import { formatFloat, formatInteger, pad } from './conversions';
import { Directive, NEXT_ARGUMENT, NO_ARGUMENT, parseFormat } from './directives';

const MAX_CACHED_FORMATS = 1000;
const MAX_COUNT = 2 ** 62;
const formats = new TextCache(MAX_CACHED_FORMATS, parseFormat);

/** Reads as the empty string and as zero, with no warning of its own. */
const MISSING_ARGUMENT = false;

class Arguments {
  next = 0;

  constructor(
    private readonly values: Value[],
    readonly operation: string,
  ) {}

  take(index: number): Value {
    const position = index === NEXT_ARGUMENT ? this.next++ : index;
    if (position < this.values.length) return this.values[position];
    if (position >= MAX_COUNT) this.dieOfOverflow();
    warnIf('missing', `Missing argument in ${this.operation}`);
    return MISSING_ARGUMENT;
  }

  takeCount(index: number): number {
    const count = Math.trunc(toNumber(this.take(index), this.operation)) || 0;
    return Math.abs(count) >= MAX_COUNT ? this.dieOfOverflow() : count;
  }

  dieOfOverflow(): never {
    return die(`Integer overflow in format string for ${this.operation} `);
  }
}

/** The directive with the width and precision that its stars take from the arguments. */
function withStarsResolved(directive: Directive, args: Arguments): Directive {
  const resolved = directive.copy();
  if (directive.widthArgument !== NO_ARGUMENT) {
    const width = args.takeCount(directive.widthArgument);
    resolved.width = Math.abs(width);
    resolved.isLeftAligned ||= width < 0;
  }
  if (directive.precisionArgument !== NO_ARGUMENT) resolved.precision = args.takeCount(directive.precisionArgument);
  return resolved;
}

function formatString(directive: Directive, whole: Str): Str {
  const source = typeof whole !== 'string' && hintIsOn(HINT.bytes) ? internalBytes(whole) : whole;
  const str = directive.precision >= 0 && directive.precision < source.length ? sliceStr(source, 0, directive.precision) : source;
  return directive.width === 0 ? str : withFlagOf(str, pad(directive, '', textOf(str), str.length));
}

function characterFor(value: Value, operation: string): Str {
  const numeric = toNumeric(value, operation);
  if (typeof numeric === 'number' && !Number.isFinite(numeric)) die(`Cannot printf ${formatNumber(numeric)} with 'c'`);
  const point = toUnsigned64(numeric);
  return point < 256n || hintIsOn(HINT.bytes) ? String.fromCharCode(Number(point & 0xffn)) : new WideString(checkedCharacter(point), 1);
}

function formatVector(directive: Directive, value: Value, joiner: Str, operation: string): Str {
  const isVersion = value instanceof PerlHash && value.stash !== undefined && inheritsFrom(value.stash, 'version');
  const str = toStr(value, operation);
  const text = hintIsOn(HINT.bytes) ? internalBytes(str) : textOf(str);
  const numbers = isVersion
    ? (text.replaceAll('_', '').match(/\d+/g) ?? []).map(Number)
    : Array.from(text, (character) => exactCodePoint(character.codePointAt(0) as number));
  return withFlagOf(
    joiner,
    numbers.map((number, index) => formatInteger(directive, number, index === 0 ? directive.plusSign : '')).join(textOf(joiner)),
  );
}

function warnOfInvalid({ source }: Directive, operation: string): void {
  const show = (point: number): string =>
    point >= 32 && point < 127 ? String.fromCharCode(point) : point > 255 ? `\\x{${point.toString(16)}}` : `\\${point.toString(8).padStart(3, '0')}`;
  warnIf(
    'printf',
    `Invalid conversion in ${operation}: ${source === '%' ? 'end of string' : `"${codePointsOf(source).map(show).join('')}"`}`,
  );
}

function convert(parsed: Directive, args: Arguments): Str {
  const { operation } = args;
  const joiner = parsed.joinerArgument === NO_ARGUMENT ? '.' : toStr(args.take(parsed.joinerArgument), operation);
  const directive =
    parsed.widthArgument === NO_ARGUMENT && parsed.precisionArgument === NO_ARGUMENT ? parsed : withStarsResolved(parsed, args);
  if (directive.width >= MAX_COUNT || directive.precision >= MAX_COUNT) args.dieOfOverflow();
  const value = args.take(directive.argument);
  if (directive.isVector) return formatVector(directive, value, joiner, operation);
  switch (directive.conversion) {
    case 's':
      return formatString(directive, toStr(value, operation));
    case 'f': case 'g': case 'e': case 'a': case 'F': case 'G': case 'E': case 'A':
      return formatFloat(directive, toNumber(value, operation));
    case 'c':
      return formatString(directive, characterFor(value, operation));
    case 'p':
      return formatInteger(
        Object.assign(new Directive(), directive, { conversion: 'x' }),
        addressOf(isReference(value) ? referentOf(value) : new Scalar()),
      );
    case 'n':
      return die('Use of "%n" in printf format not supported');
    default:
      return formatInteger(directive, keepWholeDigits(value, toNumeric(value, operation)));
  }
}

export function sprintf(template: Value, values: Value[], operation = 'sprintf'): Str {
  const source = toStr(template, operation);
  const { directives, tail, hasExplicitIndex } = formats.get(textOf(source));
  const args = new Arguments(values, operation);
  let isWide = typeof source !== 'string';
  let usesAll = hasExplicitIndex;
  let text = '';
  for (let index = 0; index < directives.length; index++) {
    const directive = directives[index];
    if (directive.conversion === '') {
      warnOfInvalid(directive, operation);
      text += directive.literal + directive.source;
      usesAll = true;
      continue;
    }
    const converted = convert(directive, args);
    isWide ||= typeof converted !== 'string';
    text += directive.literal + textOf(converted);
  }
  if (args.next < values.length && !usesAll) warnIf('redundant', `Redundant argument in ${operation}`);
  return isWide ? new WideString(text + tail) : text + tail;
}
