import { restrictionOf } from '../../builtins/read-only';
import { sortStrings } from '../../builtins/language/sort';
import { callList } from '../../core/calls';
import { die, warn } from '../../core/errors';
import { findMethod } from '../../core/methods';
import { overloadsOf } from '../../core/overload';
import type { Stash } from '../../core/stash';
import { tiedObjectOf } from '../../core/tie';
import { byteString } from '../../host/byte-arrays';
import { Pattern } from '../../regex/pattern';
import { PerlArray } from '../../values/array';
import { Code } from '../../values/code';
import { isNumeric, isTrue, toBytes, toInteger, toStr } from '../../values/convert';
import type { Referent } from '../../values/counted';
import { ElementMagic } from '../../values/elements';
import { PerlHash } from '../../values/hash';
import { keepAll } from '../../values/lifetime';
import { MAX_SIGNED } from '../../values/numbers';
import { addressOf, isReference, referenceTo, referentOf } from '../../values/references';
import { MISSING, READ_ONLY, Scalar } from '../../values/scalar';
import { VersionString } from '../../values/special';
import type { Numeric, Slot, Str, Value } from '../../values/types';
import { encodeUtf8, internalBytes } from '../../values/utf8';
import { isWeak } from '../../values/weak';
import { fitsInBytes, textOf } from '../../values/wide-string';
import { sourceOf } from '../B/Deparse';
import { variable } from '../module-definition';
import { FIRST_TIED_TYPE, HOOK_FLAG, KEY_FLAG, KIND, MAJOR_VERSION, MINOR_VERSION, NATIVE_LAYOUT, RESTRICTED_HASH } from './image-format';

const typeOf = (referent: Referent): number => (referent instanceof PerlHash ? 2 : referent instanceof PerlArray ? 1 : 0);

export function hasRecursionLimit(): boolean {
  return ['', '_hash'].some((suffix) => toInteger(variable(`Storable::recursion_limit${suffix}`)) > 0);
}

export class ImageWriter {
  private bytes = new Uint8Array(256);
  private view = new DataView(this.bytes.buffer);
  private size = 0;
  /** Every item has a number, by which a later one can refer to it. */
  private nextTag = 0;
  private readonly tags = new Map<Referent, number>();
  private readonly classes = new Map<Stash, number>();
  private readonly isCanonical = isTrue(variable('Storable::canonical'));
  private readonly hasLimit = hasRecursionLimit();
  private depth = 0;

  constructor(
    private readonly isNetworkOrder: boolean,
    private readonly isCloning: boolean,
  ) {}

  write(root: Referent): string {
    this.byte(2 * MAJOR_VERSION + Number(this.isNetworkOrder));
    this.byte(MINOR_VERSION);
    if (!this.isNetworkOrder) this.raw(NATIVE_LAYOUT);
    this.referent(root);
    return byteString(this.bytes, 0, this.size);
  }

  /** Makes room, and gives the offset of it. */
  private reserve(count: number): number {
    if (this.size + count > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.size + count));
      larger.set(this.bytes);
      [this.bytes, this.view] = [larger, new DataView(larger.buffer)];
    }
    return (this.size += count) - count;
  }

  private byte(byte: number): void {
    const offset = this.reserve(1);
    this.bytes[offset] = byte;
  }

  private raw(text: string): void {
    const offset = this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.bytes[offset + index] = text.charCodeAt(index);
  }

  private word(word: number, isBigEndian = this.isNetworkOrder): void {
    const offset = this.reserve(4);
    this.view.setInt32(offset, word, !isBigEndian);
  }

  private count(count: number): void {
    if (count > 255) this.word(count);
    else this.byte(count);
  }

  private counted(shortKind: number, longKind: number, bytes: string): void {
    this.byte(bytes.length > 255 ? longKind : shortKind);
    this.count(bytes.length);
    this.raw(bytes);
  }

  private slot(slot: Slot): void {
    if (slot instanceof Scalar && slot !== MISSING) return this.referent(slot);
    this.nextTag++;
    if (slot instanceof Scalar) this.byte(KIND.immortalUndefined);
    else this.value(slot, false);
  }

  private referent(referent: Referent): void {
    const tag = this.tags.get(referent);
    if (tag !== undefined) {
      this.byte(KIND.seen);
      return this.word(tag, true);
    }
    this.tags.set(referent, this.nextTag++);
    const limit =
      ++this.depth > 1 && this.hasLimit
        ? toInteger(variable(referent instanceof PerlHash ? 'Storable::recursion_limit_hash' : 'Storable::recursion_limit'))
        : -1;
    if (limit > 0 && this.depth > limit) die('Max. recursion depth with nested structures exceeded');
    if (referent.stash === undefined || !this.hooked(referent, referent.stash)) {
      if (referent.stash !== undefined) this.blessing(referent.stash);
      this.contents(referent);
    }
    this.depth--;
  }

  private blessing(stash: Stash): void {
    const index = this.classes.get(stash);
    const name = index === undefined ? encodeUtf8(stash.name) : '';
    const number = index ?? name.length;
    if (index === undefined) this.classes.set(stash, this.classes.size);
    this.byte(index === undefined ? KIND.blessed : KIND.blessedByIndex);
    this.byte(Math.min(number, 0x80));
    if (number >= 0x80) this.word(number);
    this.raw(name);
  }

  private contents(referent: Referent): void {
    const tied = 'magic' in referent && referent.magic !== undefined ? tiedObjectOf(referent) : undefined;
    if (tied !== undefined) {
      this.byte([KIND.tiedScalar, KIND.tiedArray, KIND.tiedHash][typeOf(referent)]);
      this.slot(tied);
    } else if (referent instanceof PerlHash) this.hash(referent);
    else if (referent instanceof PerlArray) {
      this.byte(KIND.array);
      this.word(referent.size());
      for (let index = 0; index < referent.size(); index++) {
        this.slot(referent.magic === undefined ? referent.peek(index) : referent.get(index));
      }
    } else if (referent instanceof Scalar && referent.referenceType !== 'GLOB') this.scalar(referent);
    else this.unstorable(referent);
  }

  private scalar(cell: Scalar): void {
    const { magic } = cell;
    const tied = magic instanceof ElementMagic ? tiedObjectOf(magic.container) : undefined;
    if (tied === undefined || !(magic instanceof ElementMagic)) return this.value(cell.get(), isWeak(cell));
    this.byte(magic.container instanceof PerlHash ? KIND.tiedKey : KIND.tiedIndex);
    this.slot(tied);
    if (magic.container instanceof PerlHash) this.slot(magic.key);
    else this.word(toInteger(magic.key));
  }

  private code(code: Code): void {
    const source = sourceOf(code);
    if (textOf(source).endsWith(';')) die('The result of B::Deparse::coderef2text was empty - maybe you\'re trying to serialize an XS function?\n');
    this.byte(KIND.code);
    this.slot(source);
  }

  private unstorable(referent: Referent): void {
    if (referent instanceof Code && isTrue(variable('Storable::Deparse'))) return this.code(referent);
    const [type, forgiveness] = [referent.referenceType, variable('Storable::forgive_me')];
    if (!isTrue(forgiveness)) die(`Can't store ${type} items`);
    const description = `${type}(0x${addressOf(referent).toString(16)})`;
    if (toInteger(forgiveness) >= 0) warn(`Can't store item ${description}`);
    this.string(`${description} unstorable`);
  }

  private value(value: Value, isWeakReference: boolean): void {
    if (value === undefined) this.byte(KIND.undefined);
    else if (isNumeric(value)) this.number(value);
    else if (isReference(value)) {
      const isOverloaded = overloadsOf(value) !== undefined;
      this.byte(
        isWeakReference
          ? isOverloaded
            ? KIND.weakOverloadedReference
            : KIND.weakReference
          : isOverloaded
            ? KIND.overloadedReference
            : KIND.reference,
      );
      this.referent(referentOf(value));
    } else if (value instanceof Pattern) this.regex(value);
    // Perls before 5.38 cannot read the items for booleans, so only a clone has them.
    else if (typeof value === 'boolean' && this.isCloning) this.byte(value ? KIND.true : KIND.false);
    else {
      if (value instanceof VersionString) this.counted(KIND.versionString, KIND.longVersionString, value.literal);
      this.string(toStr(value));
    }
  }

  private string(str: Str): void {
    if (typeof str === 'string') this.counted(KIND.string, KIND.longString, str);
    else this.counted(KIND.wideString, KIND.longWideString, internalBytes(str));
  }

  private number(number: Numeric): void {
    const isWhole = typeof number === 'bigint' || (Number.isInteger(number) && Math.abs(number) < 1e15);
    if (isWhole && number >= -128 && number <= 127) {
      this.byte(KIND.byte);
      this.byte(Number(number) + 128);
    } else if (this.isNetworkOrder && isWhole && number >= -(2 ** 31) && number < 2 ** 31) {
      this.byte(KIND.networkInteger);
      this.word(Number(number));
    } else if (this.isNetworkOrder || (isWhole && number > MAX_SIGNED)) this.string(toStr(number));
    else {
      this.byte(isWhole ? KIND.integer : KIND.float);
      const offset = this.reserve(8);
      if (isWhole) this.view.setBigInt64(offset, BigInt(number), true);
      else this.view.setFloat64(offset, Number(number), true);
    }
  }

  private regex({ compiled: { source, modifiers } }: Pattern): void {
    const bytes = internalBytes(source);
    this.raw(String.fromCharCode(KIND.regex, Number(bytes.length > 255)));
    this.count(bytes.length);
    this.raw(bytes + String.fromCharCode(modifiers.length) + modifiers);
  }

  private hash(hash: PerlHash): void {
    const restriction = restrictionOf(hash);
    const contents = restriction?.contents ?? hash;
    const unsorted = restriction === undefined ? contents.keys() : [...contents.keys(), ...restriction.placeholders.values()];
    const keys = (this.isCanonical ? sortStrings(unsorted) : unsorted) as Str[];
    const hasFlags = restriction !== undefined || keys.some((key) => typeof key !== 'string');
    this.byte(hasFlags ? KIND.flaggedHash : KIND.hash);
    if (hasFlags) this.byte(restriction === undefined ? 0 : RESTRICTED_HASH);
    this.word(keys.length);
    for (const key of keys) {
      const slot = contents.magic === undefined ? contents.peek(key) : contents.get(key);
      const width = typeof key === 'string' ? 0 : fitsInBytes(key.text) ? KEY_FLAG.wasWide : KEY_FLAG.wide;
      const isLocked = restriction !== undefined && slot instanceof Scalar && slot.magic === READ_ONLY;
      const bytes = width === KEY_FLAG.wide ? internalBytes(key) : textOf(key);
      this.slot(slot);
      if (hasFlags) this.byte(width | (isLocked ? KEY_FLAG.locked : 0) | (slot === MISSING ? KEY_FLAG.placeholder : 0));
      this.word(bytes.length);
      this.raw(bytes);
    }
  }

  /** Writes an object through its class's `STORABLE_freeze`; false if there is none, or it declines. */
  private hooked(object: Referent, stash: Stash): boolean {
    const hook = findMethod(stash, 'STORABLE_freeze');
    const results = hook === undefined ? [] : keepAll(callList(hook, [referenceTo(object), Number(this.isCloning)]));
    if (results.length === 0) return false;
    if (results.length > 1 && findMethod(stash, 'STORABLE_attach')) {
      die(`Freeze cannot return references if ${stash.name} class is using STORABLE_attach`);
    }
    const extras = results.slice(1).map((extra, index) => {
      return isReference(extra)
        ? referentOf(extra)
        : die(`Item #${index + 1} returned by STORABLE_freeze for ${stash.name} is not a reference`);
    });
    const tied = tiedObjectOf(object);
    const type = tied === undefined ? typeOf(object) : HOOK_FLAG.tied;
    let isFirst = true;
    const writeFlags = (flags: number): void => {
      this.byte(type | flags);
      if (isFirst && tied !== undefined) this.byte(FIRST_TIED_TYPE + typeOf(object));
      isFirst = false;
    };
    this.byte(KIND.hook);
    for (const extra of extras) {
      if (this.tags.has(extra)) continue;
      writeFlags(HOOK_FLAG.itemFollows);
      this.referent(extra);
    }
    const [data, index] = [toBytes(results[0]), this.classes.get(stash)];
    const name = index === undefined ? encodeUtf8(stash.name) : '';
    if (index === undefined) this.classes.set(stash, this.classes.size);
    const sizeFlags =
      ((index ?? name.length) > 255 ? HOOK_FLAG.longClass : 0) |
      (data.length > 255 ? HOOK_FLAG.longData : 0) |
      (extras.length > 255 ? HOOK_FLAG.longList : 0);
    writeFlags(sizeFlags | (index === undefined ? 0 : HOOK_FLAG.classByIndex) | (extras.length > 0 ? HOOK_FLAG.hasList : 0));
    this.count(index ?? name.length);
    this.raw(name);
    this.count(data.length);
    this.raw(data);
    if (extras.length > 0) this.count(extras.length);
    for (const extra of extras) this.word(this.tags.get(extra) as number, true);
    if (tied !== undefined) this.slot(tied);
    return true;
  }
}
