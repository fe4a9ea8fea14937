// A template of `pack` or `unpack`, parsed into items.
import { die } from '../../core/errors';
import { warnIf } from '../../core/warnings';
import { TextCache } from '../../values/text-cache';

export type Operation = 'pack' | 'unpack';

const NO_ITEMS: readonly Item[] = [];

export class Item {
  code = '';
  /** The `!` modifier. */
  isNative = false;
  /** `<`, `>` or nothing. */
  byteOrder = '';
  count = 1;
  hasCount = false;
  isStar = false;
  members: readonly Item[] = NO_ITEMS;
  /** The item after `/`, whose length this one gives. */
  counted: Item | undefined = undefined;
  /** The bytes that one number takes; 0 for any other item. */
  size = 0;
  isSigned = false;
  isBigEndian = false;
}

export interface Template {
  readonly items: Item[];
  /** Whether it works on the UTF-8 bytes of a string from its start, and whether it ever does. */
  readonly startsWithUtf8: boolean;
  readonly usesUtf8: boolean;
  readonly warnings: string[];
}

/** By the character code of a type, the bytes of one number. */
const SIZES = new Uint8Array(128);
for (const [size, codes] of [[1, 'cC'], [2, 'sSnv'], [4, 'lLiINVf'], [8, 'qQjJdFpP'], [16, 'D']] as const) for (const code of codes) SIZES[code.charCodeAt(0)] = size;
const TAKES_NATIVE = 'sSiIlLxXnNvV@.';
const TAKES_BYTE_ORDER = 'sSiIlLqQjJfFdDpP(';
const MAX_NESTING = 100;

const isDigit = (character: string): boolean => character !== '' && (character.charCodeAt(0) - 48) >>> 0 < 10;
const isSigned = (code: string): boolean => code === 'c' || code === 's' || code === 'l' || code === 'q' || code === 'i' || code === 'j';

export const isFloatCode = (code: string): boolean => code === 'd' || code === 'f' || code === 'F' || code === 'D';

class TemplateParser {
  private offset = 0;

  constructor(
    private readonly text: string,
    private readonly operation: Operation,
    private readonly warnings: string[],
    private readonly inheritedOrder = '',
    private readonly depth = 0,
  ) {}

  parseItems(): Item[] {
    const items: Item[] = [];
    while (this.skipIgnored() !== undefined) {
      if (this.text[this.offset] !== ',') items.push(this.parseItem());
      else {
        const warning = `Invalid type ',' in ${this.operation}`;
        if (!this.warnings.includes(warning)) this.warnings.push(warning);
        this.offset++;
      }
    }
    return items;
  }

  /** The empty string at the end. */
  private peek(): string {
    return this.offset < this.text.length ? this.text[this.offset] : '';
  }

  private skipIgnored(): string | undefined {
    for (const { text } = this; this.offset < text.length; ) {
      const unit = text.charCodeAt(this.offset);
      if (unit === 32 || (unit >= 9 && unit <= 13)) this.offset++;
      else if (text[this.offset] === '#') this.offset = text.indexOf('\n', this.offset) + 1 || text.length;
      else return text[this.offset];
    }
    return undefined;
  }

  /** Reads up to the closing bracket, and gives what lies before it. */
  private readBracketed(closer: string): string {
    const start = this.offset;
    for (let character = this.skipIgnored(); character !== closer; character = this.skipIgnored()) {
      if (character === undefined) die(`No group ending character '${closer}' found in template`);
      if (character === ')' || character === ']') die('Mismatched brackets in template');
      this.offset++;
      if (character === '(' || character === '[') this.readBracketed(character === '(' ? ')' : ']');
    }
    return this.text.slice(start, this.offset++);
  }

  private parseNested(text: string, byteOrder: string): Item[] {
    if (this.depth >= MAX_NESTING) die(`Too deeply nested ()-groups in ${this.operation}`);
    return new TemplateParser(text, this.operation, this.warnings, byteOrder, this.depth + 1).parseItems();
  }

  private parseItem(): Item {
    const item = new Item();
    const code = (item.code = this.text[this.offset++]);
    const group = code === '(' ? this.readBracketed(')') : undefined;
    if (group !== undefined && /^[\d*[]/.test(group)) die(`()-group starts with a count in ${this.operation}`);
    this.parseModifiers(item);
    if (group !== undefined) item.members = this.parseNested(group, item.byteOrder);
    item.size = item.isNative && (code === 'l' || code === 'L') ? 8 : (SIZES[code.charCodeAt(0)] ?? 0);
    item.isSigned = isSigned(code) || (item.isNative && 'nNvV'.includes(code));
    item.isBigEndian = code === 'n' || code === 'N' || item.byteOrder === '>';
    this.parseCount(item);
    if (this.skipIgnored() === '/') {
      this.offset++;
      if (/[\d*[]/.test(this.peek())) die(`'/' does not take a repeat count in ${this.operation}`);
      if (this.skipIgnored() === undefined) die(`Code missing after '/' in ${this.operation}`);
      item.counted = this.parseItem();
    }
    return item;
  }

  private parseModifiers(item: Item): void {
    const { code } = item;
    for (let modifier; (modifier = this.peek()) === '!' || modifier === '<' || modifier === '>'; this.offset++) {
      const allowed = modifier === '!' ? TAKES_NATIVE : TAKES_BYTE_ORDER;
      if (!allowed.includes(code)) die(`'${modifier}' allowed only after types ${allowed} in ${this.operation}`);
      const isRepeated = modifier === '!' ? item.isNative : item.byteOrder === modifier;
      if (isRepeated) this.warnings.push(`Duplicate modifier '${modifier}' after '${code}' in ${this.operation}`);
      else if (modifier !== '!' && item.byteOrder !== '') die(`Can't use both '<' and '>' after type '${code}' in ${this.operation}`);
      if (modifier === '!') item.isNative = true;
      else item.byteOrder = modifier;
    }
    if (this.inheritedOrder === '' || !TAKES_BYTE_ORDER.includes(code)) return;
    if (item.byteOrder !== '' && item.byteOrder !== this.inheritedOrder) {
      die(`Can't use '${item.byteOrder}' in a group with different byte-order in ${this.operation}`);
    }
    item.byteOrder = this.inheritedOrder;
  }

  private parseCount(item: Item): void {
    const first = this.peek();
    item.isStar = first === '*';
    item.hasCount = item.isStar || first === '[' || isDigit(first);
    if (!item.hasCount) return;
    if (item.isStar) this.offset++;
    else item.count = first === '[' ? this.readBracketedCount() : this.readDigits();
    if (item.count >= 2 ** 63) die('pack/unpack repeat count overflow');
  }

  private readDigits(): number {
    let count = 0;
    while (isDigit(this.peek())) count = 10 * count + this.text.charCodeAt(this.offset++) - 48;
    return count;
  }

  private readBracketedCount(): number {
    this.offset++;
    const count = this.readBracketed(']');
    if (/^\d+\D/.test(count)) die('Malformed integer in []');
    return /^\d/.test(count) ? Number(count) : this.measure(this.parseNested(count, ''));
  }

  /** The length of what some items pack, for a count such as `x[N2]`. */
  private measure(items: readonly Item[]): number {
    let total = 0;
    for (const { code, count, size, isStar, isNative, members, counted } of items) {
      if (isStar) die(`Within []-length '*' not allowed in ${this.operation}`);
      if ('@./Uwu'.includes(code) || counted) die(`Within []-length '${counted ? '/' : code}' not allowed in ${this.operation}`);
      if (code === 'X') total -= isNative ? (count === 0 ? 0 : total % count) : count;
      else if (code === 'x' && isNative) total += count === 0 ? 0 : (count - (total % count)) % count;
      else if (code === '(') total += count * this.measure(members);
      else if ('bBhH'.includes(code)) total += Math.ceil(count / ('bB'.includes(code) ? 8 : 2));
      else if (code === 'P') total += size;
      else if (size > 0 || 'xaAZW'.includes(code)) total += count * (size || 1);
      else if (code !== '%') die(`Invalid type '${code}' in ${this.operation}`);
      if (total < 0) die(`'X' outside of string in ${this.operation}`);
    }
    return total;
  }
}

function parseTemplate(text: string, operation: Operation): Template {
  const warnings: string[] = [];
  const items = new TemplateParser(text, operation, warnings).parseItems();
  const startsWithUtf8 = items[0]?.code === 'U';
  return { items, warnings, startsWithUtf8, usesUtf8: startsWithUtf8 || (text.includes('U0') && text.replace(/#[^\n]*/g, '').includes('U0')) };
}

const MAX_CACHED_TEMPLATES = 1000;
const packTemplates = new TextCache(MAX_CACHED_TEMPLATES, (text) => parseTemplate(text, 'pack'));
const unpackTemplates = new TextCache(MAX_CACHED_TEMPLATES, (text) => parseTemplate(text, 'unpack'));

export function templateOf(text: string, operation: Operation): Template {
  const template = (operation === 'pack' ? packTemplates : unpackTemplates).get(text);
  for (let index = 0; index < template.warnings.length; index++) warnIf(operation, template.warnings[index]);
  return template;
}
