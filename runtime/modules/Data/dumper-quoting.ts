// Strings and patterns as Perl source.
import { codePointAt } from '../../values/code-points';
import type { Str } from '../../values/types';
import { textOf } from '../../values/wide-string';

const ESCAPES: Record<string, string> = { '\x07': 'a', '\b': 'b', '\t': 't', '\n': 'n', '\f': 'f', '\r': 'r', '\x1b': 'e' };

export const escapeWide = (text: string): string =>
  text.replace(/[^\0-\x7f]/gu, (character) => `\\x{${codePointAt(character, 0).toString(16)}}`);
export const escapeInterpolation = (text: string): string => text.replace(/[\\"@$]/g, '\\$&');

export function singleQuoted(text: string): string {
  return `'${/[\\']/.test(text) ? text.replace(/[\\']/g, '\\$&') : text}'`;
}

/** `style` says which bytes above 127 may stay as they are: those of "iso8859", or all for "8bit" and "utf8". */
export function doubleQuoted(str: Str, style = ''): string {
  const text = escapeInterpolation(textOf(str));
  const unprintable = style === 'iso8859' ? /[\0-\x1f\x7f-\xa0]/g : style === '8bit' || style === 'utf8' ? /[\0-\x1f\x7f]/g : /[^ -~]/g;
  const escaped = (typeof str === 'string' ? text : escapeWide(text)).replace(unprintable, (character, offset: number, whole: string) => {
    const octal = character.charCodeAt(0).toString(8);
    return `\\${ESCAPES[character] ?? (/\d/.test(whole[offset + 1] ?? '') ? octal.padStart(3, '0') : octal)}`;
  });
  return `"${escaped}"`;
}

export function quotedPattern(source: Str, modifiers: string, escapesWide: boolean): string {
  const body = textOf(source).replace(/\\[^]|\/|\$(?![|)]|$)/gu, (found) => {
    if (found === '/') return '\\/';
    if (found === '$') return "${\\q($)}";
    return escapesWide && typeof source !== 'string' && found.charCodeAt(1) > 0x7f ? found.slice(1) : found;
  });
  return `qr/${typeof source === 'string' || !escapesWide ? body : escapeWide(body)}/${modifiers}`;
}
