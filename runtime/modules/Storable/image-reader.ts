import { restrictionOf, setReadOnly } from '../../builtins/read-only';
import { callScalar } from '../../core/calls';
import { blessInto } from '../../core/destructors';
import { die } from '../../core/errors';
import { evalString } from '../../core/eval-string';
import { inheritsFrom } from '../../core/inheritance';
import { findMethod } from '../../core/methods';
import { overloadsOf } from '../../core/overload';
import { requireModule } from '../../core/require';
import { stashNamed } from '../../core/symbols';
import { tieTo } from '../../core/tie';
import { errorGlob } from '../../core/well-known';
import { literalPattern } from '../../regex/pattern';
import { PerlArray } from '../../values/array';
import { Code } from '../../values/code';
import { isTrue, toStr, toText } from '../../values/convert';
import type { Referent } from '../../values/counted';
import { PerlHash } from '../../values/hash';
import { keep, retain, temporary } from '../../values/lifetime';
import { fromBigInt } from '../../values/numbers';
import { blessedStash, isReference, referenceTo, referentOf } from '../../values/references';
import { MISSING, Scalar, temporaryScalar } from '../../values/scalar';
import { VersionString } from '../../values/special';
import { SCALAR, type Str, type Value } from '../../values/types';
import { decodeUtf8Leniently, decodeUtf8Unchecked } from '../../values/utf8';
import { weaken } from '../../values/weak';
import { fromText, textOf, upgrade, WideString } from '../../values/wide-string';
import { variable } from '../module-definition';
import {
  ALLOWS,
  FIRST_TIED_TYPE,
  HOOK_FLAG,
  KEY_FLAG,
  KIND,
  MAJOR_VERSION,
  MINOR_VERSION,
  NATIVE_LAYOUT,
  RESTRICTED_HASH,
} from './image-format';

/** Thrown when the image ends too soon. */
export class Truncated {}

const scratch = new DataView(new ArrayBuffer(8));
const newOfType = (type: number): Scalar | PerlArray | PerlHash =>
  temporary(type === 2 ? new PerlHash() : type === 1 ? new PerlArray() : new Scalar());
const isPlain = (kind: number): boolean => (kind >= KIND.undefined && kind <= KIND.string) || kind === KIND.wideString;
const wide = (bytes: string): Str => new WideString(decodeUtf8Unchecked(bytes));

/** Everything that it makes is a temporary, which what contains it retains. */
export class ImageReader {
  isNetworkOrder = false;
  private version = '';
  /** By tag. A plain element is noted as its container and its key in `keys`, and gets a cell only if it is referred to. */
  private readonly items: Referent[] = [];
  private readonly keys: (Str | number | undefined)[] = [];
  private offset = 0;
  private readonly classes: string[] = [];

  /** Once `bytes` are used up, `source` gives the next ones, or fewer at the end of the image. */
  constructor(
    private bytes: string,
    private readonly source: (count: number) => string,
    private readonly allowed: number,
    private readonly isCloning: boolean,
  ) {}

  read(): Value {
    const first = this.byte();
    const [major, minor] = [first >> 1, first >> 1 > 1 ? this.byte() : 0];
    this.isNetworkOrder = (first & 1) === 1;
    this.version = `v${major}.${minor}`;
    if (major > MAJOR_VERSION || (minor > MINOR_VERSION && !isTrue(variable('Storable::accept_future_minor')))) {
      die(`Storable binary image ${this.version} more recent than I am (v${MAJOR_VERSION}.${MINOR_VERSION})`);
    }
    if (major < MAJOR_VERSION) die(`perl2js does not support Storable binary images as old as ${this.version}`);
    if (!this.isNetworkOrder) {
      if (this.take(this.byte()) !== NATIVE_LAYOUT.slice(1, 9)) die('Byte order is not compatible');
      ['Integer', 'Long integer', 'Pointer', 'Double'].slice(0, minor >= 2 ? 4 : 3).forEach((type, index) => {
        if (this.take(1) !== NATIVE_LAYOUT[9 + index]) die(`${type} size is not compatible`);
      });
    }
    return referenceTo(this.item());
  }

  /** Moves past the next bytes, and gives their offset. */
  private advance(count: number): number {
    if (this.offset + count > this.bytes.length) {
      [this.bytes, this.offset] = [this.source(count), 0];
      if (this.bytes.length < count) throw new Truncated();
    }
    return (this.offset += count) - count;
  }

  private take(count: number): string {
    const start = this.advance(count);
    return this.bytes.slice(start, start + count);
  }

  private byte(): number {
    const start = this.advance(1);
    return this.bytes.charCodeAt(start);
  }

  private count(isLong: boolean | number): number {
    return isLong ? this.word() : this.byte();
  }

  private fixed(size: number): DataView {
    const start = this.advance(size);
    for (let index = 0; index < size; index++) scratch.setUint8(index, this.bytes.charCodeAt(start + index));
    return scratch;
  }

  private word(isBigEndian = this.isNetworkOrder): number {
    return this.fixed(4).getUint32(0, !isBigEndian);
  }

  private tag(item: Referent, key?: Str | number): number {
    this.keys.push(key);
    return this.items.push(item) - 1;
  }

  private register<Item extends Referent>(item: Item, className: string | undefined): Item {
    this.tag(item);
    return className !== undefined && (this.allowed & ALLOWS.blessing) !== 0 ? blessInto(item, stashNamed(className)) : item;
  }

  private tagged(): Referent {
    const tag = this.word(true);
    const [item, key] = [this.items[tag] ?? die(`Object #${tag} should have been retrieved already`), this.keys[tag]];
    return key === undefined ? item : typeof key === 'number' ? (item as PerlArray).cell(key) : (item as PerlHash).cell(key);
  }

  private className(isIndex: boolean | number, number: number): string {
    if (isIndex) return this.classes[number] ?? die(`Class name #${number} should have been seen already`);
    return this.classes[this.classes.push(decodeUtf8Leniently(this.take(number))) - 1];
  }

  private cell(kind = this.byte()): Scalar {
    const item = this.item(undefined, kind);
    return item instanceof Scalar ? item : die(`Storable binary image ${this.version} corrupt: a scalar was expected`);
  }

  private item(className?: string, kind = this.byte()): Referent {
    switch (kind) {
      case KIND.seen:
        return this.tagged();
      case KIND.blessed:
      case KIND.blessedByIndex: {
        const short = this.byte();
        return this.item(this.className(kind === KIND.blessedByIndex, short < 0x80 ? short : this.word()));
      }
      case KIND.array:
        return this.array(this.register(temporary(new PerlArray()), className));
      case KIND.hash:
      case KIND.flaggedHash:
        return this.hash(this.register(temporary(new PerlHash()), className), kind === KIND.flaggedHash);
      case KIND.reference:
      case KIND.overloadedReference:
      case KIND.weakReference:
      case KIND.weakOverloadedReference:
        return this.reference(this.register(temporaryScalar(), className), kind);
      case KIND.tiedScalar:
      case KIND.tiedArray:
      case KIND.tiedHash:
        return this.tie(this.register(newOfType(kind === KIND.tiedScalar ? 0 : kind === KIND.tiedArray ? 1 : 2), className));
      case KIND.tiedKey:
      case KIND.tiedIndex: {
        const cell = this.register(temporaryScalar(), className);
        const container = this.tie(newOfType(kind === KIND.tiedKey ? 2 : 1));
        cell.magic = retain(
          container instanceof PerlHash ? container.cell(this.cell().get()) : (container as PerlArray).cell(this.word()),
        ).magic;
        return cell;
      }
      case KIND.versionString:
      case KIND.longVersionString: {
        const literal = this.take(this.count(kind === KIND.longVersionString));
        const cell = this.item(className) as Scalar;
        cell.set(new VersionString(toStr(cell.get()), literal));
        return cell;
      }
      case KIND.hook:
        return this.hooked();
      case KIND.code:
        return this.code(className);
      default:
        return this.register(temporaryScalar(this.plainValue(kind)), className);
    }
  }

  private plainValue(kind: number): Value {
    switch (kind) {
      case KIND.string: case KIND.longString: return this.take(this.count(kind === KIND.longString));
      case KIND.wideString: case KIND.longWideString: return wide(this.take(this.count(kind === KIND.longWideString)));
      case KIND.byte: return this.byte() - 128;
      case KIND.integer: return fromBigInt(this.fixed(8).getBigInt64(0, true));
      case KIND.networkInteger: return this.word(true) | 0;
      case KIND.float: return this.fixed(8).getFloat64(0, true);
      case KIND.undefined: case KIND.immortalUndefined: case KIND.undefinedElement: return undefined;
      case KIND.true: case KIND.immortalTrue: return true;
      case KIND.false: case KIND.immortalFalse: return false;
      case KIND.regex: {
        const bytes = this.take(this.count(this.byte() & 1));
        const modifiers = this.take(this.byte());
        if (/\((?:\?\??|\*)\{/.test(bytes)) die('Eval-group not allowed at runtime, use re \'eval\' in a retrieved regex');
        return literalPattern(modifiers.includes('u') ? fromText(decodeUtf8Leniently(bytes)) : bytes, modifiers);
      }
      default: return die(`Storable binary image ${this.version} corrupt (current is v${MAJOR_VERSION}.${MINOR_VERSION}), dataset type ${kind}`);
    }
  }

  private array(array: PerlArray): PerlArray {
    for (let left = this.word(); left > 0; left--) {
      const kind = this.byte();
      if (isPlain(kind)) this.tag(array, array.items.push(retain(this.plainValue(kind))) - 1);
      else {
        const cell = this.cell(kind);
        array.items.push(kind === KIND.immortalUndefined ? MISSING : retain(cell));
      }
    }
    return array;
  }

  private hash(hash: PerlHash, hasFlags: boolean): PerlHash {
    const isRestricted = hasFlags && (this.byte() & RESTRICTED_HASH) !== 0;
    const placeholders: Str[] = [];
    for (let left = this.word(); left > 0; left--) {
      const kind = this.byte();
      if (!hasFlags && isPlain(kind)) {
        const value = this.plainValue(kind);
        const key = this.take(this.word());
        hash.set(key, value);
        this.tag(hash, key);
        continue;
      }
      const cell = this.cell(kind);
      const flags = hasFlags ? this.byte() : 0;
      const bytes = flags & KEY_FLAG.isItem ? toStr(this.cell().get()) : this.take(this.word());
      const key = flags & KEY_FLAG.wide ? wide(textOf(bytes)) : flags & KEY_FLAG.wasWide ? upgrade(bytes) : bytes;
      if (flags & KEY_FLAG.placeholder) placeholders.push(key);
      else hash.exchange(key, retain(cell));
      if (isRestricted && flags & KEY_FLAG.locked) setReadOnly(cell, true);
    }
    if (isRestricted) setReadOnly(hash, true);
    for (const key of placeholders) restrictionOf(hash)?.placeholders.set(textOf(key), key);
    return hash;
  }

  private reference(cell: Scalar, kind: number): Scalar {
    const target = referenceTo(this.item());
    cell.set(target);
    const stash = blessedStash(target);
    if ((kind === KIND.overloadedReference || kind === KIND.weakOverloadedReference) && stash && !overloadsOf(target)) {
      requireModule(stash.name);
    }
    if (kind === KIND.weakReference || kind === KIND.weakOverloadedReference) weaken(cell);
    return cell;
  }

  private tie<Target extends Scalar | PerlArray | PerlHash>(target: Target): Target {
    if ((this.allowed & ALLOWS.tying) === 0) die('Tying is disabled.');
    tieTo(target, this.cell().get());
    return target;
  }

  private code(className: string | undefined): Referent {
    const tag = this.tag(MISSING);
    const source = `sub ${toText(this.cell().get())}`;
    const evaluator = variable('Storable::Eval');
    if (!isTrue(evaluator)) {
      if (!isTrue(variable('Storable::forgive_me'))) die('Can\'t eval, please set $Storable::Eval to a true value');
      return (this.items[tag] = temporaryScalar(fromText(source)));
    }
    const code = evaluator instanceof Code ? callScalar(evaluator, [fromText(source)]) : evalString(fromText(source), SCALAR);
    if (!(code instanceof Code)) die(`code ${source} caused an error: ${toText(errorGlob.scalar.get())}`);
    return (this.items[tag] = className === undefined ? keep(code) : blessInto(keep(code), stashNamed(className)));
  }

  private hooked(): Referent {
    let flags = this.byte();
    const isTied = (flags & HOOK_FLAG.tied) === HOOK_FLAG.tied;
    const object = newOfType(isTied ? this.byte() - FIRST_TIED_TYPE : flags & HOOK_FLAG.tied);
    const tag = this.tag(object);
    for (; flags & HOOK_FLAG.itemFollows; flags = this.byte()) this.item();
    const name = this.className(flags & HOOK_FLAG.classByIndex, this.count(flags & HOOK_FLAG.longClass));
    const data = this.take(this.count(flags & HOOK_FLAG.longData));
    const extras: Value[] = [];
    for (let left = flags & HOOK_FLAG.hasList ? this.count(flags & HOOK_FLAG.longList) : 0; left > 0; left--) {
      extras.push(referenceTo(this.tagged()));
    }
    if ((this.allowed & ALLOWS.blessing) === 0) return object;
    const stash = stashNamed(name);
    if (!findMethod(stash, 'STORABLE_attach') && !findMethod(stash, 'STORABLE_thaw')) requireModule(name);
    const attach = findMethod(stash, 'STORABLE_attach');
    if (attach !== undefined) {
      if (extras.length > 0) die('STORABLE_attach called with unexpected references');
      const attached = keep(callScalar(attach, [fromText(name), Number(this.isCloning), data]));
      const attachedClass = blessedStash(attached);
      if (!isReference(attached) || !attachedClass || !inheritsFrom(attachedClass, name)) {
        die(`STORABLE_attach did not return a ${name} object`);
      }
      return (this.items[tag] = referentOf(attached));
    }
    const thaw =
      findMethod(stash, 'STORABLE_thaw') ?? die(`No STORABLE_thaw defined for objects of class ${name} (even after a "require ${name};")`);
    callScalar(thaw, [referenceTo(blessInto(object, stash)), Number(this.isCloning), data, ...extras]);
    return isTied ? this.tie(object) : object;
  }
}
