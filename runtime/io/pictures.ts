// The picture lines of formats, as perlform describes them.
import { sprintf } from '../builtins/sprintf';
import { die } from '../core/errors';
import { stashNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { toNumber, toStr, toText } from '../values/convert';
import { TextCache } from '../values/text-cache';
import { read, Scalar } from '../values/scalar';
import type { Slot } from '../values/types';
import { textOf, withFlagOf } from '../values/wide-string';

interface Field {
  kind: 'left' | 'right' | 'centre' | 'number' | 'lines';
  /** Written with `^`. */
  consumes: boolean;
  width: number;
  hasEllipsis: boolean;
  /** How a number is printed. */
  conversion: string;
}

export interface PictureLine {
  parts: (string | Field)[];
  fieldCount: number;
  hidesIfBlank: boolean;
  repeats: boolean;
  endsInNewline: boolean;
}

const FIELD = /([@^](?:\*|0#+(?:\.#*)?|#+(?:\.#*)?|\.#+|(?:<+|>+|\|+)?(?:\.\.\.)?))/;
const SPACE = /[ \t\n\r\f\v]/;
const CONTROLS = /[\0-\x1f\x7f]/g;
const MOST_CACHED = 1000;

const breakCharacters = (): string => toText(stashNamed('main').glob(':').scalar.get());

function parseField(text: string): Field {
  const common = { consumes: text[0] === '^', width: text.length, hasEllipsis: text.endsWith('...'), conversion: '' };
  if (!text.includes('#'))
    return { ...common, kind: text[1] === '*' ? 'lines' : text[1] === '>' ? 'right' : text[1] === '|' ? 'centre' : 'left' };
  const decimals = text.includes('.') ? text.length - text.indexOf('.') - 1 : undefined;
  return {
    ...common,
    kind: 'number',
    conversion: `%${decimals === undefined ? '' : '#'}${text[1] === '0' ? '0' : ''}${text.length}.${decimals ?? 0}f`,
  };
}

function parseLine(line: string): PictureLine {
  const pieces = line.replace(/\n$/, '').split(FIELD);
  const parts = pieces.map((piece, index) => (index % 2 === 0 ? piece.replaceAll('~', ' ') : parseField(piece)));
  const repeats = line.includes('~~');
  if (repeats && parts.some((part) => typeof part !== 'string' && part.kind === 'number' && !part.consumes)) {
    die('Repeated format line will never terminate (~~ and @#)');
  }
  return { parts, fieldCount: pieces.length >> 1, hidesIfBlank: line.includes('~'), repeats, endsInNewline: line.endsWith('\n') };
}

const parsed = new TextCache(MOST_CACHED, (picture) => (picture.match(/[^\n]*\n|[^\n]+/g) ?? []).map(parseLine));

export const parsePicture = (picture: string): PictureLine[] => parsed.get(picture);

/** Where a `^` field ends in `characters`, and how many columns that takes. As in perl, a hyphen that it ends on takes none. */
function findBreak(characters: string[], width: number): [length: number, columns: number] {
  const breakers = breakCharacters();
  let best: [number, number] | undefined;
  for (const [index, character] of characters.entries()) {
    if (character === '\r') return [index, index];
    if (SPACE.test(character)) best = breakers.includes(' ') ? [index, index] : best;
    else if (breakers.includes(character) && index + 1 < characters.length) best = [index + 1, index];
    if (index === width) return best ?? [index, index];
  }
  return [characters.length, characters.length];
}

/** One line being filled in. */
export class LineFiller {
  text = '';
  hasContent = false;
  isWide = false;

  constructor(line: PictureLine, slots: Slot[]) {
    let next = 0;
    for (const part of line.parts) {
      if (typeof part === 'string') this.text += part;
      else {
        if (next >= slots.length) warnIf('syntax', 'Not enough format arguments');
        this.addField(part, next < slots.length ? slots[next] : '');
        next++;
      }
    }
    if (line.endsInNewline) this.text = `${this.text.replace(/ +$/, '')}\n`;
  }

  private addField(field: Field, slot: Slot): void {
    const value = read(slot);
    if (field.kind === 'number')
      return this.addNumber(field, value === undefined && field.consumes ? undefined : toNumber(value, 'formline'));
    const str = toStr(value, 'formline');
    this.isWide ||= typeof str !== 'string';
    const rest = field.kind === 'lines' ? this.addLines(field, textOf(str)) : this.addText(field, textOf(str));
    if (field.consumes && slot instanceof Scalar && value !== undefined) slot.set(withFlagOf(str, rest));
  }

  private addNumber({ width, conversion }: Field, number: number | undefined): void {
    const digits = number === undefined ? ' '.repeat(width) : textOf(sprintf(conversion, [number]));
    this.text += digits.length > width ? '#'.repeat(width) : digits;
    this.hasContent ||= number !== undefined;
  }

  private addLines({ consumes }: Field, text: string): string {
    const end = consumes ? text.indexOf('\n') : text.endsWith('\n') ? text.length - 1 : -1;
    this.text += end < 0 ? text : text.slice(0, end);
    this.hasContent ||= text !== '';
    return end < 0 ? '' : text.slice(end + 1);
  }

  private addText({ kind, consumes, width, hasEllipsis }: Field, text: string): string {
    // Enough units for the field and the character after it, even if all are astral.
    const characters = [...text.slice(0, 2 * width + 4)];
    const lineEnd = characters.findIndex((character, index) => character === '\n' || character === '\r' || index === width);
    const plainLength = lineEnd < 0 ? characters.length : lineEnd;
    const [length, columns] = consumes ? findBreak(characters, width) : [plainLength, plainLength];
    const shown = characters.slice(0, length).join('');
    const after = text.slice(shown.length);
    const rest = !consumes || breakCharacters().includes(' ') ? after.replace(/^[ \t\n\r\f\v]+/, '') : after;
    this.hasContent ||= (consumes ? /[^\0- \x7f]/ : /[^\0-\x1f\x7f]/).test(shown);
    const before = kind === 'right' ? width - columns : kind === 'centre' ? (width - columns) >> 1 : 0;
    const padded = ' '.repeat(before) + shown.replace(CONTROLS, ' ') + ' '.repeat(width - columns - before);
    this.text += hasEllipsis && rest !== '' ? withEllipsis([...padded]) : padded;
    return rest;
  }
}

/** The dots follow the text if there is room, or else replace its end. */
function withEllipsis(characters: string[]): string {
  let start = characters.length - 3;
  if (characters.slice(start).join('') === '   ') while (characters[start - 1] === ' ') start--;
  else if ('>.,:;!?'.includes(characters[start - 1])) start--;
  return characters.fill('.', start, start + 3).join('');
}

export const hasFixedText = (line: PictureLine): boolean => line.parts.some((part) => typeof part !== 'string' && !part.consumes);
