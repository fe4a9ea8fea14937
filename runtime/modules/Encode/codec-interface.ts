// What an encoding does, and what happens to input that it cannot translate.
import { callScalar } from '../../core/calls';
import { die, warn } from '../../core/errors';
import { warnIf } from '../../core/warnings';
import { Code } from '../../values/code';
import { codePointAt } from '../../values/code-points';
import { toInteger, toText } from '../../values/convert';
import type { Value } from '../../values/types';

export const CHECK = {
  DIE_ON_ERR: 1, WARN_ON_ERR: 2, RETURN_ON_ERR: 4, LEAVE_SRC: 8, ONLY_PRAGMA_WARNINGS: 0x10, PERLQQ: 0x100, HTMLCREF: 0x200, XMLCREF: 0x400,
  STOP_AT_PARTIAL: 0x800,
};

/** The output, and how much of the input it stands for. */
export type Translation = [output: string, consumed: number];

export interface Codec {
  encode(text: string, fallback: Fallback): Translation;
  decode(bytes: string, fallback: Fallback): Translation;
}

/** The CHECK argument. Its methods give a replacement, or undefined if translation must stop. */
export class Fallback {
  readonly flags: number;
  readonly handler: Code | undefined;

  constructor(
    readonly encodingName: string,
    check: Value,
  ) {
    this.handler = check instanceof Code ? check : undefined;
    this.flags = this.handler === undefined ? toInteger(check) : CHECK.PERLQQ | CHECK.LEAVE_SRC;
  }

  has(flag: number): boolean {
    return (this.flags & flag) !== 0;
  }

  /** Whether the source is left holding what was not translated. */
  get changesSource(): boolean {
    return this.flags !== 0 && !this.has(CHECK.LEAVE_SRC);
  }

  /** False if translation must stop. */
  report(message: string): boolean {
    if (this.has(CHECK.DIE_ON_ERR)) die(message);
    if (this.has(CHECK.WARN_ON_ERR)) {
      if (this.has(CHECK.ONLY_PRAGMA_WARNINGS)) warnIf('utf8', message);
      else warn(message);
    }
    return !this.has(CHECK.RETURN_ON_ERR);
  }

  /** The text to encode in place of a character. */
  forCharacter(character: string, substitute: string): string | undefined {
    const point = codePointAt(character, 0);
    const digits = point.toString(16);
    if (!this.report(`"\\x{${digits.padStart(4, '0')}}" does not map to ${this.encodingName}`)) return undefined;
    if (this.handler !== undefined) return toText(callScalar(this.handler, [point]));
    if (this.has(CHECK.PERLQQ)) return `\\x{${digits.padStart(4, '0')}}`;
    return this.has(CHECK.HTMLCREF) ? `&#${point};` : this.has(CHECK.XMLCREF) ? `&#x${digits};` : substitute;
  }

  forBytes(bytes: string): string | undefined {
    const numbers = Array.from(bytes, (byte) => byte.charCodeAt(0));
    const escaped = numbers.map((byte) => `\\x${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
    if (!this.report(`${this.encodingName} "${escaped}" does not map to Unicode`)) return undefined;
    if (this.handler !== undefined) return toText(callScalar(this.handler, numbers));
    return this.has(CHECK.PERLQQ | CHECK.HTMLCREF | CHECK.XMLCREF) ? escaped : '\ufffd';
  }
}
