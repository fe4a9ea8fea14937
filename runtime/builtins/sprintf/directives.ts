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
  if (/[diuoxXbBDUO]/.test(conversion)) return true;
  return !isVector && (/[eEfFgGaA]/.test(conversion) ? !/^[hztj]/.test(size ?? '') : /[cspn]/.test(conversion));
}

export function parseFormat(text: string): Format {
  const directives: Directive[] = [];
  let literal = '';
  let consumed = 0;
  let hasExplicitIndex = false;
  for (const match of text.matchAll(DIRECTIVE)) {
    const [source, index, flags, joinerStar, vector, vectorZero, width, widthStar, precisionStar, precision, size, conversion] = match;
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
    directive.isLeftAligned = flags.includes('-');
    directive.isZeroPadded = flags.includes('0') || Boolean(vectorZero);
    directive.isAlternate = flags.includes('#');
    directive.plusSign = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
    directive.joinerArgument = starArgument(joinerStar);
    if (width !== undefined) directive.width = Number(width);
    directive.widthArgument = starArgument(widthStar);
    if (precision !== undefined) directive.precision = Number(precision);
    directive.precisionArgument = starArgument(precisionStar);
    if (!/[DUO]/.test(conversion)) directive.integerBits = size === 'hh' ? 8 : size === 'h' ? 16 : 64;
    hasExplicitIndex ||= source.includes('$');
    directives.push(directive);
    literal = '';
  }
  return { directives, tail: literal + text.slice(consumed), hasExplicitIndex };
}
