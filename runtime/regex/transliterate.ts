// The `tr` operator.
import { borrowedBytes, byteString, scratchUnits } from '../host/byte-arrays';
import { characterText, codePointAt } from '../values/code-points';
import { toStr } from '../values/convert';
import { dieReadOnly, READ_ONLY, type Scalar } from '../values/scalar';
import type { Str, Value } from '../values/types';
import { fromText, textOf, WideString } from '../values/wide-string';

const OPERATION = 'transliteration (tr///)';
const UNMATCHED = -1;
const DELETED = -2;
/** Up to this length, a plain array is cheaper than a buffer. */
const SHORT_TEXT = 20;
const FEW_SOUGHT = 3;
/** A call takes only so many arguments. */
const BATCH = 4096;
const NOT_TABULATED: number[] = [];

function includesAny(text: string, characters: readonly string[]): boolean {
  for (let index = 0; index < characters.length; index++) if (text.includes(characters[index])) return true;
  return false;
}

/** The gaps between flat inclusive ranges, in order. */
function complementOf(ranges: number[]): number[] {
  const pairs: [number, number][] = [];
  for (let index = 0; index < ranges.length; index += 2) pairs.push([ranges[index], ranges[index + 1]]);
  const gaps: number[] = [];
  let next = 0;
  for (const [from, to] of pairs.sort((left, right) => left[0] - right[0])) {
    if (from > next) gaps.push(next, from - 1);
    next = Math.max(next, to + 1);
  }
  return [...gaps, next, Infinity];
}

export class Transliteration {
  /** How many characters the last `apply` matched. */
  matched = 0;
  private readonly search: number[];
  private readonly deletes: boolean;
  private readonly squeezes: boolean;
  /** What becomes of each of the first 256 characters. */
  private byteTargets: number[] = NOT_TABULATED;
  private keepsBytes = false;
  private soughtBytes: Uint8Array | undefined = undefined;
  /** The bytes that it looks for, if searching for each is quicker than a pass over the text. */
  private fewSought: string[] | undefined = undefined;

  constructor(
    search: number[],
    private readonly replacement: number[],
    flags: string,
  ) {
    this.search = flags.includes('c') ? complementOf(search) : search;
    this.deletes = flags.includes('d');
    this.squeezes = flags.includes('s');
  }

  /** It waits for the first use, since most operators of a large sub never run. */
  private tabulate(): void {
    this.byteTargets = [];
    for (let point = 0; point < 256; point++) this.byteTargets.push(this.targetOf(point));
    this.keepsBytes = this.byteTargets.every((target) => target < 256);
    const sought = this.byteTargets.flatMap((target, byte) => (target === UNMATCHED ? [] : String.fromCharCode(byte)));
    this.fewSought = sought.length <= FEW_SOUGHT ? sought : undefined;
  }

  private targetOf(point: number): number {
    const { search, replacement } = this;
    let rank = 0;
    let index = 0;
    for (; index < search.length && (point < search[index] || point > search[index + 1]); index += 2)
      rank += search[index + 1] - search[index] + 1;
    if (index === search.length) return UNMATCHED;
    rank += point - search[index];
    for (index = 0; index < replacement.length; index += 2) {
      if (replacement[index] + rank <= replacement[index + 1]) return replacement[index] + rank;
      rank -= replacement[index + 1] - replacement[index] + 1;
    }
    return this.deletes ? DELETED : (replacement.at(-1) ?? point);
  }

  count(str: Str): number {
    if (this.byteTargets === NOT_TABULATED) this.tabulate();
    return typeof str === 'string' && str.length > 2 * SHORT_TEXT ? this.countBytes(borrowedBytes(str), str.length) : this.countCharacters(textOf(str));
  }

  /** It has no branch that depends on the text, which a processor would guess wrong. */
  private countBytes(bytes: Uint8Array, length: number): number {
    const isSought = (this.soughtBytes ??= Uint8Array.from(this.byteTargets, (target) => Number(target !== UNMATCHED)));
    let count = 0;
    for (let offset = 0; offset < length; offset++) count += isSought[bytes[offset]];
    return count;
  }

  private countCharacters(text: string): number {
    const targets = this.byteTargets;
    let count = 0;
    for (let offset = 0; offset < text.length; offset++) {
      const unit = text.charCodeAt(offset);
      if ((unit < 256 ? targets[unit] : this.targetOf(codePointAt(text, offset))) !== UNMATCHED) count++;
      if ((unit & 0xfc00) === 0xd800) offset++;
    }
    return count;
  }

  apply(str: Str): Str {
    if (this.byteTargets === NOT_TABULATED) this.tabulate();
    if (typeof str !== 'string') return new WideString(this.applyToCharacters(str.text));
    return this.keepsBytes ? this.applyToBytes(str) : fromText(this.applyToCharacters(str));
  }

  /** Rewrites the bytes in place, and returns how many are left. */
  private applyToUnits(units: Uint8Array | number[], count: number): number {
    const { byteTargets, squeezes } = this;
    let previous = UNMATCHED;
    let matched = 0;
    let length = 0;
    for (let offset = 0; offset < count; offset++) {
      const unit = units[offset];
      const target = byteTargets[unit];
      if (target !== UNMATCHED) {
        matched++;
        if (target === DELETED || (squeezes && target === previous)) continue;
      }
      units[length++] = target === UNMATCHED ? unit : target;
      previous = target;
    }
    this.matched = matched;
    return length;
  }

  /** `applyToUnits` for the common case, where no byte goes away. */
  private replaceEach(bytes: Uint8Array, count: number): number {
    const targets = this.byteTargets;
    let matched = 0;
    for (let offset = 0; offset < count; offset++) {
      const target = targets[bytes[offset]];
      if (target === UNMATCHED) continue;
      bytes[offset] = target;
      matched++;
    }
    this.matched = matched;
    return count;
  }

  private applyToBytes(text: string): string {
    if (text.length > SHORT_TEXT) {
      if (this.fewSought !== undefined && !includesAny(text, this.fewSought)) {
        this.matched = 0;
        return text;
      }
      const bytes = borrowedBytes(text);
      const length = this.deletes || this.squeezes ? this.applyToUnits(bytes, text.length) : this.replaceEach(bytes, text.length);
      return this.matched === 0 ? text : byteString(bytes, 0, length);
    }
    const targets = this.byteTargets;
    let unmatched = 0;
    while (unmatched < text.length && targets[text.charCodeAt(unmatched)] === UNMATCHED) unmatched++;
    this.matched = 0;
    if (unmatched === text.length) return text;
    const units = scratchUnits(text.length);
    for (let offset = 0; offset < text.length; offset++) units[offset] = text.charCodeAt(offset);
    const length = this.applyToUnits(units, units.length);
    return String.fromCharCode.apply(undefined, length === units.length ? units : units.slice(0, length));
  }

  private applyToCharacters(text: string): string {
    let result = '';
    const units: number[] = [];
    let previous = UNMATCHED;
    this.matched = 0;
    for (let offset = 0; offset < text.length; offset++) {
      const unit = text.charCodeAt(offset);
      const isPair = (unit & 0xfc00) === 0xd800;
      const point = isPair ? codePointAt(text, offset++) : unit;
      const target = point < 256 ? this.byteTargets[point] : this.targetOf(point);
      if (target !== UNMATCHED) this.matched++;
      if (target === DELETED || (this.squeezes && target === previous && target !== UNMATCHED)) continue;
      previous = target;
      if (target === UNMATCHED || target === point) {
        units.push(unit);
        if (isPair) units.push(text.charCodeAt(offset));
      } else if (target < 0xd800) units.push(target);
      else for (const half of characterText(target < 1e15 ? target : BigInt(target)).split('')) units.push(half.charCodeAt(0));
      if (units.length >= BATCH) result += String.fromCharCode.apply(undefined, units.splice(0));
    }
    return result + String.fromCharCode.apply(undefined, units);
  }
}

/** The lists are flat inclusive ranges of code points, and `flags` is some of "cdsr". */
export function transliteration(search: number[], replacement: number[], flags: string): Transliteration {
  return new Transliteration(search, replacement, flags);
}

export function transliterate(table: Transliteration, target: Scalar): number {
  if (target.magic === READ_ONLY) dieReadOnly();
  const str = toStr(target.get(), OPERATION);
  if (textOf(str) === '') return 0;
  const result = table.apply(str);
  const matched = table.matched;
  if (matched > 0 || target.magic !== undefined || typeof target.value !== 'string') target.set(result);
  return matched;
}

/** `tr///r`. */
export function transliterateCopy(table: Transliteration, subject: Value): Str {
  return table.apply(toStr(subject, OPERATION));
}

/** A `tr` that changes nothing. */
export function countCharacters(table: Transliteration, subject: Value): number {
  return table.count(toStr(subject, OPERATION));
}
