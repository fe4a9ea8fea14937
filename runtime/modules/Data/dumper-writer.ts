// Turns values into Perl source, by the options of one Data::Dumper object.
import { callScalar } from '../../core/calls';
import { derefArray } from '../../core/dereference';
import { die, warn } from '../../core/errors';
import { evalBlock } from '../../core/eval';
import { callMethod, findMethod } from '../../core/methods';
import { errorGlob } from '../../core/well-known';
import { sortStrings } from '../../builtins/language/sort';
import { globNamed } from '../../core/symbols';
import { patternIn } from '../../regex/pattern';
import { PerlArray } from '../../values/array';
import { Code } from '../../values/code';
import { isNumeric, isTrue, toInteger, toStr, toText } from '../../values/convert';
import type { Referent } from '../../values/counted';
import { Glob, GlobValue } from '../../values/glob';
import { PerlHash } from '../../values/hash';
import { describeReference, isReference, referentOf } from '../../values/references';
import { MISSING, read, referToScalar, Scalar } from '../../values/scalar';
import { VersionString } from '../../values/special';
import type { Reference, Slot, Str, Value } from '../../values/types';
import { isAscii } from '../../values/utf8';
import { fitsInBytes, fromText, textOf } from '../../values/wide-string';
import { sourceOf } from '../B/Deparse';
import { callByName } from '../framed-subs';
import { doubleQuoted, escapeInterpolation, escapeWide, quotedPattern, singleQuoted } from './dumper-quoting';

/** For each referent met so far, an expression that refers to it. */
export type Sightings = Map<Referent, { name: string; isWritten: boolean }>;

const SHORT_INTEGER = /^(?:0|-?[1-9]\d{0,8})$/;
const BARE_KEY = /^(?:[A-Za-z_]\w*|0|-?[1-9]\d{0,8})$/;

/** A name that starts with a star takes the sigil of what it names. */
export function variableName(given: string, value: Value, asReference = false): string {
  if (given[0] !== '*') return given[0] === '$' ? given : `$${given}`;
  const sigil = value instanceof PerlArray ? '@' : value instanceof PerlHash ? '%' : value instanceof Code ? (asReference ? '&' : '*') : '$';
  return `${asReference && sigil !== '$' ? '\\' : ''}${sigil}${given.slice(1)}`;
}

/** What goes before a subscript, to name an element of the container called `name`. */
function subscriptable(name: string): string {
  if (name[0] === '@' || name[0] === '%') return `$${name.slice(1)}`;
  return /^\\?[%@*$][^{].*[\]}]$/s.test(name) && !/^\*.+\{[A-Z]+\}$/s.test(name) ? name : `${name}->`;
}

export class DumpWriter {
  private readonly indent: number;
  private readonly isPure: boolean;
  private readonly usesDoubleQuotes: boolean;
  private readonly newline: string;
  /** The spaces that align nested lines with the start of their value. */
  private margin: string;
  private level = 0;
  /** The statements that complete a self-referential value. */
  private fixups: string[] = [];

  /** `imitatesPerl` picks the spelling of the pure-Perl implementation, where the two differ. */
  constructor(
    private readonly options: PerlHash,
    private readonly seen: Sightings,
    private readonly imitatesPerl: boolean,
  ) {
    this.indent = toInteger(options.get('indent'));
    this.isPure = this.isOn('purity');
    this.usesDoubleQuotes = this.isOn('useqq');
    this.newline = this.text('sep');
    this.margin = this.text('apad');
  }

  private isOn = (option: string): boolean => isTrue(this.options.get(option));
  private text = (option: string): string => toText(this.options.get(option));

  dumpAll(): string[] {
    const [values, names] = [derefArray(this.options.get('todump')), derefArray(this.options.get('names'))];
    const [pad, isTerse] = [this.text('pad'), this.isOn('terse')];
    return Array.from({ length: values.size() }, (_item, index) => {
      const slot = values.peek(index);
      const given = names.get(index);
      const name = given === undefined ? `$${this.text('varname')}${index + 1}` : variableName(toText(given), read(slot));
      this.fixups = [];
      this.margin = this.text('apad') + (isTerse ? '' : this.alignment(name.length + 3));
      const source = this.dump(slot, name);
      const statement = isTerse && this.fixups.length === 0 ? source : `${name} = ${source};`;
      return (
        pad +
        statement +
        this.newline +
        (this.fixups.length === 0 ? '' : `${pad}${this.fixups.join(`;${this.newline}${pad}`)};${this.newline}`)
      );
    });
  }

  private alignment(width: number): string {
    return this.indent >= 2 ? ' '.repeat(width) : '';
  }

  private dumpAligned(width: number, slot: Slot, name: string): string {
    const { margin } = this;
    this.margin += this.alignment(width);
    const source = this.dump(slot, name);
    this.margin = margin;
    return source;
  }

  private dump(slot: Slot, name: string): string {
    const value = read(slot);
    if (isReference(value)) return this.dumpReference(value, name);
    if (slot instanceof Scalar && slot !== MISSING) {
      const sighting = this.seen.get(slot);
      if (sighting?.isWritten) return `\${${sighting.name}}`;
      if (!this.isOn('deepcopy')) this.seen.set(slot, { name: sighting?.name ?? `\\${name}`, isWritten: true });
    }
    return this.dumpPlain(value);
  }

  private dumpPlain(value: Value): string {
    if (value === undefined) return 'undef';
    if (typeof value === 'boolean') return value ? '!!1' : '!!0';
    if (value instanceof GlobValue) return this.dumpGlob(value.glob);
    if (value instanceof VersionString) return /^v|\..*\./.test(value.literal) ? value.literal : `v${value.literal}`;
    const str = toStr(value);
    if (typeof str !== 'string' && !this.imitatesPerl && !this.usesDoubleQuotes) return this.quote(str);
    const text = textOf(str);
    if (isNumeric(value) && !this.imitatesPerl && /^-?\d+$/.test(text)) return text.length > 10 ? `'${text}'` : text;
    return (this.imitatesPerl || this.usesDoubleQuotes) && SHORT_INTEGER.test(text) ? text : this.quote(str);
  }

  private quote(str: Str): string {
    const text = textOf(str);
    if (this.imitatesPerl && (this.usesDoubleQuotes || !fitsInBytes(text))) {
      return toText(callByName(globNamed('Data::Dumper::qquote'), [str, this.options.get('useqq')]));
    }
    if (this.usesDoubleQuotes) return doubleQuoted(str, this.text('useqq'));
    return typeof str === 'string' || this.imitatesPerl || isAscii(text) ? singleQuoted(text) : `"${escapeWide(escapeInterpolation(text))}"`;
  }

  private dumpGlob(glob: Glob): string {
    const fullName = glob.slots.owner.fullName.replace(/^main::/, '::').replace(/^::$/, '');
    const name = /^(?:[A-Za-z_]\w*)?(?:::[A-Za-z_]\w*)+$/.test(fullName) ? `*${fullName}` : `*{${this.quote(fromText(fullName))}}`;
    const parts = {
      SCALAR: glob.scalar.get() === undefined ? undefined : referToScalar(glob.scalar),
      ARRAY: glob.slots.array,
      HASH: glob.slots.hash,
    };
    for (const [part, reference] of this.isPure ? Object.entries(parts) : []) {
      if (reference === undefined) continue;
      const { level, margin } = this;
      const index = this.fixups.push('') - 1;
      [this.level, this.margin] = [0, this.alignment(name.length + 3)];
      this.fixups[index] = `${name} = ${this.dump(reference, `${name}{${part}}`)}`;
      [this.level, this.margin] = [level, margin];
    }
    return name;
  }

  private dumpSighted(referent: Referent, name: string, earlier: string): string {
    if (this.isPure && this.level > 0) {
      this.fixups.push(`${name} = ${earlier}`);
      return referent instanceof PerlHash ? '{}' : referent instanceof PerlArray ? '[]' : 'do{my $o}';
    }
    if (name[0] !== '@' && name[0] !== '%') return earlier;
    return earlier.startsWith(`\\${name[0]}`) ? earlier.slice(1) : `${name[0]}{${earlier}}`;
  }

  private dumpReference(reference: Reference, name: string): string {
    const referent = referentOf(reference);
    const freezer = referent.stash && this.text('freezer');
    if (referent.stash && freezer && findMethod(referent.stash, freezer) && !evalBlock(() => (callMethod(reference, freezer), true))) {
      warn(`WARNING(Freezer method call failed): ${toText(errorGlob.scalar.get())}`);
    }
    const sighting = this.seen.get(referent);
    if (sighting !== undefined) return this.dumpSighted(referent, name, sighting.name);
    const ownName =
      name[0] === '@' || name[0] === '%' ? `\\${name}` : referent instanceof Code && name[0] === '*' ? `\\&${name.slice(1)}` : name;
    const [maxDepth, maxRecursion] = [toInteger(this.options.get('maxdepth')), toInteger(this.options.get('maxrecurse'))];
    this.seen.set(referent, { name: ownName, isWritten: false });
    if (!this.isPure && maxDepth > 0 && this.level >= maxDepth) {
      return `'${patternIn(reference) ? toText(reference) : describeReference(reference)}'`;
    }
    if (maxRecursion > 0 && this.level >= maxRecursion) die(`Recursion limit of ${maxRecursion} exceeded`);
    const className = referent.stash?.name === 'Regexp' && patternIn(reference) ? undefined : referent.stash?.name;
    const opening = className === undefined ? '' : `${this.text('bless')}( `;
    const { margin } = this;
    this.margin += this.alignment(opening.length);
    this.level++;
    const source = this.dumpReferent(reference, referent, name);
    this.level--;
    this.margin = margin;
    if (this.isOn('deepcopy')) this.seen.delete(referent);
    else this.seen.set(referent, { name: ownName, isWritten: true });
    if (className === undefined) return source;
    return `${opening}${source}, ${singleQuoted(className)} )${this.isOn('toaster') ? `->${this.text('toaster')}()` : ''}`;
  }

  private dumpReferent(reference: Reference, referent: Referent, name: string): string {
    if (referent instanceof PerlArray) return this.dumpArray(referent, name);
    if (referent instanceof PerlHash) return this.dumpHash(referent, name);
    if (referent instanceof Glob) return `\\${this.dumpGlob(referent)}`;
    const pattern = patternIn(reference);
    if (pattern !== undefined) return quotedPattern(pattern.compiled.source, pattern.compiled.modifiers, !this.imitatesPerl);
    if (referent instanceof Scalar) {
      const source = this.dump(referent, `\${${name}}`);
      return referent.stash === undefined ? `\\${source}` : `do{\\(my $o = ${source})}`;
    }
    if (referent.referenceType !== 'CODE') {
      if (this.imitatesPerl) die(`Can't handle '${referent.referenceType}' type`);
      warn(`cannot handle ref type ${referent.referenceType === 'IO' ? 15 : 14}`);
      return referent.stash === undefined ? '' : 'do{\\(my $o = undef)}';
    }
    if (this.isOn('deparse')) return `sub ${textOf(sourceOf(referent as Code, this.lineStart(this.level - 1)))}`;
    if (this.isPure) warn('Encountered CODE ref, using dummy placeholder');
    return 'sub { "DUMMY" }';
  }

  private lineStart(level: number): string {
    return this.newline + this.text('pad') + this.margin + this.text('xpad').repeat(level);
  }

  private enclose(brackets: string, items: string[]): string {
    if (items.length === 0) return brackets;
    const start = this.lineStart(this.level);
    const comma = this.indent > 0 && this.isOn('trailingcomma') ? ',' : '';
    return `${brackets[0]}${start}${items.join(`,${start}`)}${comma}${this.lineStart(this.level - 1)}${brackets[1]}`;
  }

  private dumpArray(array: PerlArray, name: string): string {
    const prefix = subscriptable(name);
    const items = Array.from({ length: array.size() }, (_item, index) => {
      return (this.indent >= 3 ? `#${index}${this.lineStart(this.level)}` : '') + this.dump(array.peek(index), `${prefix}[${index}]`);
    });
    return this.enclose(name[0] === '@' ? '()' : '[]', items);
  }

  private keysOf(hash: PerlHash): Value[] {
    const sorter = this.options.get('sortkeys');
    if (!(sorter instanceof Code)) return isTrue(sorter) ? sortStrings(hash.keys()) : hash.keys();
    const keys = callScalar(sorter, [hash]);
    if (keys instanceof PerlArray) return keys.values();
    warn('Sortkeys subroutine did not return ARRAYREF');
    return [];
  }

  private dumpHash(hash: PerlHash, name: string): string {
    const [prefix, pair, quotesAll] = [subscriptable(name), this.text('pair'), this.isOn('quotekeys')];
    const items = this.keysOf(hash).map((key) => {
      const str = toStr(key);
      const written = !quotesAll && BARE_KEY.test(textOf(str)) ? textOf(str) : this.quote(str);
      return written + pair + this.dumpAligned(written.length + 4, hash.peek(key), `${prefix}{${written}}`);
    });
    return this.enclose(name[0] === '%' ? '()' : '{}', items);
  }
}
