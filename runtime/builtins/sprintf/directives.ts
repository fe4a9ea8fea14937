// A format, parsed into its directives.

/** Stands for an argument index where a directive takes no such argument, and where it takes the next one. */
export const NO_ARGUMENT = -2;
export const NEXT_ARGUMENT = -1;

export class Directive {
  /** The literal text before it. */
  literal = '';
  source = '';
  /** Empty if the directive is invalid. */
  conversion = '';
  argument = NEXT_ARGUMENT;
  isLeftAligned = false;
  isZeroPadded = false;
  isAlternate = false;
  /** What a number that is not negative starts with. */
  plusSign = '';
  isVector = false;
  joinerArgument = NO_ARGUMENT;
  width = 0;
  widthArgument = NO_ARGUMENT;
  /** Negative if there is none. */
  precision = -1;
  precisionArgument = NO_ARGUMENT;
  integerBits = 64;

  /** What a conversion reads of it. `Object.assign` takes longer than most conversions. */
  copy(): Directive {
    const copy = new Directive();
    copy.source = this.source;
    copy.conversion = this.conversion;
    copy.argument = this.argument;
    copy.isLeftAligned = this.isLeftAligned;
    copy.isZeroPadded = this.isZeroPadded;
    copy.isAlternate = this.isAlternate;
    copy.plusSign = this.plusSign;
    copy.isVector = this.isVector;
    copy.joinerArgument = this.joinerArgument;
    copy.width = this.width;
    copy.precision = this.precision;
    copy.integerBits = this.integerBits;
    return copy;
  }
}

export interface Format {
  readonly directives: Directive[];
  readonly tail: string;
  readonly hasExplicitIndex: boolean;
}

const DIRECTIVE =
  /%(?:([1-9]\d*)\$)?([-+ 0#]*)(?:(\*(?:[1-9]\d*\$)?)?(v)(0*))?(?:([1-9]\d*)|(\*(?:[1-9]\d*\$)?))?(?:\.(?:(\*(?:[1-9]\d*\$)?)|(\d*)))?(hh|ll|[hlqLVztj])?([^]?)/gu;

function starArgument(star: string | undefined): number {
  return star === undefined ? NO_ARGUMENT : star === '*' ? NEXT_ARGUMENT : parseInt(star.slice(1), 10) - 1;
}

function isValid(conversion: string, isVector: boolean, size: string | undefined): boolean {
  switch (conversion) {
    case 's': case 'c': case 'p': case 'n': return !isVector;
    case 'f': case 'g': case 'e': case 'a': case 'F': case 'G': case 'E': case 'A': return !isVector && (size === undefined || !/^[hztj]/.test(size));
    default: return conversion !== '' && 'diuoxXbBDUO'.includes(conversion);
  }
}

function applyFlag(directive: Directive, flag: string): void {
  if (flag === '-') directive.isLeftAligned = true;
  else if (flag === '0') directive.isZeroPadded = true;
  else if (flag === '#') directive.isAlternate = true;
  else if (directive.plusSign !== '+') directive.plusSign = flag;
}

export function parseFormat(text: string): Format {
  const directives: Directive[] = [];
  let literal = '';
  let consumed = 0;
  let hasExplicitIndex = false;
  DIRECTIVE.lastIndex = 0;
  for (let match; (match = DIRECTIVE.exec(text)) !== null; ) {
    const { 0: source, 1: index, 2: flags, 3: joinerStar, 4: vector, 5: vectorZero, 6: width, 7: widthStar, 8: precisionStar, 9: precision, 10: size, 11: conversion } = match;
    literal += text.slice(consumed, match.index);
    consumed = match.index + source.length;
    if (source === '%%') {
      literal += '%';
      continue;
    }
    const directive = new Directive();
    directive.literal = literal;
    directive.source = source;
    directive.isVector = vector !== undefined;
    directive.conversion = isValid(conversion, directive.isVector, size) ? conversion : '';
    if (index !== undefined) directive.argument = Number(index) - 1;
    directive.isZeroPadded = Boolean(vectorZero);
    for (let offset = 0; offset < flags.length; offset++) applyFlag(directive, flags[offset]);
    directive.joinerArgument = starArgument(joinerStar);
    if (width !== undefined) directive.width = Number(width);
    directive.widthArgument = starArgument(widthStar);
    if (precision !== undefined) directive.precision = Number(precision);
    directive.precisionArgument = starArgument(precisionStar);
    if (size !== undefined && !/[DUO]/.test(conversion)) directive.integerBits = size === 'hh' ? 8 : size === 'h' ? 16 : 64;
    hasExplicitIndex ||= source.includes('$');
    directives.push(directive);
    literal = '';
  }
  return { directives, tail: literal + text.slice(consumed), hasExplicitIndex };
}
