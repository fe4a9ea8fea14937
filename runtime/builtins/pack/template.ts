// A template of `pack` or `unpack`, parsed into items.
import { die } from '../../core/errors';
import { warnIf } from '../../core/warnings';

export type Operation = 'pack' | 'unpack';

export class Item {
  code = '';
  /** The `!` modifier. */
  isNative = false;
  /** `<`, `>` or nothing. */
  byteOrder = '';
  count = 1;
  hasCount = false;
  isStar = false;
  members: Item[] = [];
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

const SIZES: Record<string, number> = { c: 1, s: 2, l: 4, q: 8, i: 4, j: 8, n: 2, v: 2, N: 4, V: 4, f: 4, d: 8, F: 8, D: 16, p: 8, P: 8 };
const TAKES_NATIVE = 'sSiIlLxXnNvV@.';
const TAKES_BYTE_ORDER = 'sSiIlLqQjJfFdDpP(';
const MAX_NESTING = 100;
const IGNORED = /(?:[ \t\n\r\f\v]|#[^\n]*)*/y;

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

  private skipIgnored(): string | undefined {
    IGNORED.lastIndex = this.offset;
    IGNORED.test(this.text);
    this.offset = IGNORED.lastIndex;
    return this.text[this.offset];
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
    item.size = code === 'l' || code === 'L' ? (item.isNative ? 8 : 4) : (SIZES[code] ?? SIZES[code.toLowerCase()] ?? 0);
    item.isSigned = 'cslqij'.includes(code) || (item.isNative && 'nNvV'.includes(code));
    item.isBigEndian = code === 'n' || code === 'N' || item.byteOrder === '>';
    this.parseCount(item);
    if (this.skipIgnored() === '/') {
      this.offset++;
      if (/[\d*[]/.test(this.text[this.offset] ?? '')) die(`'/' does not take a repeat count in ${this.operation}`);
      if (this.skipIgnored() === undefined) die(`Code missing after '/' in ${this.operation}`);
      item.counted = this.parseItem();
    }
    return item;
  }

  private parseModifiers(item: Item): void {
    const { code } = item;
    for (let modifier; '!<>'.includes((modifier = this.text[this.offset] ?? ' ')); this.offset++) {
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
    const [written] = /^(?:\d+|[*[]?)/.exec(this.text.slice(this.offset, this.offset + 64)) as string[];
    this.offset += written.length;
    item.isStar = written === '*';
    item.hasCount = written !== '';
    if (!item.hasCount || item.isStar) return;
    const count = written === '[' ? this.readBracketed(']') : written;
    if (/^\d+\D/.test(count)) die('Malformed integer in []');
    item.count = /^\d/.test(count) ? Number(count) : this.measure(this.parseNested(count, ''));
    if (item.count >= 2 ** 63) die('pack/unpack repeat count overflow');
  }

  /** The length of what some items pack, for a count such as `x[N2]`. */
  private measure(items: Item[]): number {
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

const MAX_CACHED_TEMPLATES = 1000;
const caches = { pack: new Map<string, Template>(), unpack: new Map<string, Template>() };

export function templateOf(text: string, operation: Operation): Template {
  const cache = operation === 'pack' ? caches.pack : caches.unpack;
  let template = cache.get(text);
  if (template === undefined) {
    const warnings: string[] = [];
    const items = new TemplateParser(text, operation, warnings).parseItems();
    const startsWithUtf8 = items[0]?.code === 'U';
    template = { items, warnings, startsWithUtf8, usesUtf8: startsWithUtf8 || text.replace(/#[^\n]*/g, '').includes('U0') };
    if (cache.size >= MAX_CACHED_TEMPLATES) cache.clear();
    cache.set(text, template);
  }
  for (let index = 0; index < template.warnings.length; index++) warnIf(operation, template.warnings[index]);
  return template;
}
