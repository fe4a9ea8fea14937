// Introspection of values, subs and globs. There is no op tree to walk.
import { isReadOnly } from '../builtins/read-only';
import { hasUtf8Flag } from '../builtins/utf8-functions';
import { callScalar } from '../core/calls';
import { die, unsupported } from '../core/errors';
import { defineConstant, defineFunction } from '../core/native';
import { Stash } from '../core/stash';
import { globNamed, stashNamed, stashOfHash } from '../core/symbols';
import { IoHandle } from '../io/handle';
import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { codePointAt } from '../values/code-points';
import { isNumeric, toBytes, toNumber, toNumeric, toStr, toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { Glob, GlobValue, IMPORTED } from '../values/glob';
import { PerlHash } from '../values/hash';
import { fromBigInt, toSigned64, toUnsigned64 } from '../values/numbers';
import { addressOf, blessedStash, isReference, referenceTo, referentOf } from '../values/references';
import { referToScalar, Scalar, type ScalarMagic, ScalarRef, temporaryScalar } from '../values/scalar';
import { DualValue } from '../values/special';
import type { Result, Value } from '../values/types';
import { fromText, textOf } from '../values/wide-string';
import { setExports, setVersion, words } from './module-definition';

const FLAGS = {
  SVf_IOK: 0x100, SVf_NOK: 0x200, SVf_POK: 0x400, SVf_ROK: 0x800, SVp_IOK: 0x1000, SVp_NOK: 0x2000, SVp_POK: 0x4000,
  SVs_OBJECT: 0x100000, SVs_GMG: 0x200000, SVs_SMG: 0x400000, SVs_RMG: 0x800000, SVf_FAKE: 0x1000000, SVf_READONLY: 0x8000000, SVf_PROTECT: 0x10000,
  SVf_UTF8: 0x20000000, SVf_IVisUV: 0x80000000,
  CVf_METHOD: 0x1, CVf_LVALUE: 0x2, CVf_CONST: 0x100, CVf_ISXSUB: 0x8, CVf_ANON: 0x80,
  GVf_IMPORTED_SV: 0x10, GVf_IMPORTED_AV: 0x20, GVf_IMPORTED_HV: 0x40, GVf_IMPORTED_CV: 0x80, GVf_IMPORTED: 0xf0,
};
const INTEGER = FLAGS.SVf_IOK | FLAGS.SVp_IOK;
const FLOAT = FLAGS.SVf_NOK | FLAGS.SVp_NOK;
const STRING = FLAGS.SVf_POK | FLAGS.SVp_POK;

const PARENTS = {
  SV: 'OBJECT', NULL: 'SV', PV: 'SV', IV: 'SV', NV: 'SV', PVIV: 'PV IV', PVNV: 'PVIV NV', PVMG: 'PVNV', REGEXP: 'PVMG', PVLV: 'GV',
  AV: 'PVMG', GV: 'PVMG', HV: 'PVMG', CV: 'PVMG', IO: 'PVMG', FM: 'CV', SPECIAL: 'OBJECT', OP: 'OBJECT', COP: 'OP',
};

/** The magic of a B object, which says what that looks at. Like perl's, it holds no count on it. */
class Viewing implements ScalarMagic {
  constructor(readonly subject: Referent) {}

  get(): Value {
    return addressOf(this.subject);
  }

  set(cell: Scalar, value: Value): void {
    cell.magic = undefined;
    cell.store(value);
  }
}

const classes = new Map<string, Stash>();

function newObject(className: string, subject?: Referent): Value {
  const cell = temporaryScalar(0);
  if (!classes.has(className)) classes.set(className, stashNamed(`B::${className}`));
  cell.stash = classes.get(className);
  cell.magic = subject && new Viewing(subject);
  return referToScalar(cell);
}

function valueFlags(value: Value): number {
  if (value === undefined) return 0;
  if (isReference(value)) return FLAGS.SVf_ROK;
  if (isNumeric(value)) return typeof value === 'bigint' || (Number.isInteger(value) && Math.abs(value) < 1e15) ? INTEGER : FLOAT;
  const numeric = typeof value === 'boolean' ? INTEGER | FLOAT : value instanceof DualValue ? valueFlags(value.numeric) : 0;
  return STRING | numeric | (hasUtf8Flag(value) ? FLAGS.SVf_UTF8 : 0);
}

function scalarClass(cell: Scalar): string {
  if (cell.referenceType === 'REGEXP') return 'REGEXP';
  if (cell.stash !== undefined) return 'PVMG';
  const flags = valueFlags(cell.get());
  if ((flags & STRING) !== 0) return (flags & (INTEGER | FLOAT)) === 0 ? 'PV' : 'PVNV';
  return flags === 0 ? 'NULL' : flags === FLOAT ? 'NV' : 'IV';
}

function objectFor(subject: Referent | undefined): Value {
  if (subject instanceof Scalar) {
    return subject.value instanceof GlobValue ? objectFor(subject.value.glob) : newObject(scalarClass(subject), subject);
  }
  if (subject instanceof Code) return newObject(subject.traits.isFormat ? 'FM' : 'CV', subject);
  if (subject instanceof IoHandle) return newObject('IO', subject);
  return newObject(subject === undefined ? 'SPECIAL' : subject instanceof Glob ? 'GV' : subject instanceof PerlHash ? 'HV' : 'AV', subject);
}

/** What the methods of each class can look at. The other classes take anything. */
const SUBJECT_KINDS: Record<string, (abstract new (...args: never[]) => unknown) | undefined> = {
  IV: Scalar, NV: Scalar, AV: PerlArray, HV: PerlHash, CV: Code, COP: Code, GV: Glob,
};

function defineMethods<Subject extends Referent>(className: string, methods: Record<string, (subject: Subject) => Result>): void {
  for (const [name, method] of Object.entries(methods)) {
    defineFunction(`B::${className}::${name}`, (object) => {
      const subject = object instanceof ScalarRef && object.target.magic instanceof Viewing ? object.target.magic.subject : undefined;
      if (subject === undefined) die(`${className.toLowerCase()} is not a reference`);
      const [kind, type] = [SUBJECT_KINDS[className], subject.referenceType];
      if (kind !== undefined && !(subject instanceof kind)) die(`B::${className}::${name} does not apply to a ${type}`);
      return method(subject as Subject);
    });
  }
}

const heldBy = (subject: Referent): Value =>
  subject instanceof Scalar ? subject.get() : subject instanceof Code ? subject.prototype : undefined;

function flagsOf(subject: Referent): number {
  return valueFlags(heldBy(subject)) | (isReadOnly(subject) ? FLAGS.SVf_READONLY : 0) | (subject.stash === undefined ? 0 : FLAGS.SVs_OBJECT);
}

function defineValueMethods(): void {
  const hasFlag = (flag: number) => (subject: Referent): number => flagsOf(subject) & flag;
  const text = (subject: Referent): Value => (heldBy(subject) === undefined ? undefined : toStr(heldBy(subject)));
  const signed = (cell: Scalar): Value => fromBigInt(toSigned64(toNumeric(cell.get())));
  defineMethods('SV', {
    REFCNT: (subject) => subject.count,
    FLAGS: flagsOf,
    IOK: hasFlag(FLAGS.SVf_IOK),
    NOK: hasFlag(FLAGS.SVf_NOK),
    POK: hasFlag(FLAGS.SVf_POK),
    ROK: hasFlag(FLAGS.SVf_ROK),
    IsBOOL: (subject) => typeof heldBy(subject) === 'boolean',
    object_2svref: referenceTo,
  });
  const target = (cell: Scalar, value = cell.get()): Value =>
    isReference(value) ? objectFor(referentOf(value)) : die('argument is not SvROK');
  defineMethods<Scalar>('IV', {
    IV: signed,
    IVX: signed,
    int_value: (cell) => toNumeric(cell.get()),
    UVX: (cell) => fromBigInt(toUnsigned64(toNumeric(cell.get()))),
    RV: target,
  });
  defineMethods<Scalar>('NV', { NV: (cell) => toNumber(cell.get()), NVX: (cell) => toNumber(cell.get()) });
  defineMethods('PV', { PV: text, PVX: text, as_string: text, CUR: (subject) => toBytes(heldBy(subject)).length });
  defineMethods('PVMG', { SvSTASH: (subject) => objectFor(subject.stash?.hash) });
  defineMethods<PerlArray>('AV', {
    FILL: (array) => array.size() - 1,
    ARRAY: (array) => array.cells().map((cell) => objectFor(cell as Scalar)),
  });
  defineMethods<PerlHash>('HV', {
    NAME: (hash) => hash.magic && fromText(stashOfHash(hash)?.name ?? ''),
    KEYS: (hash) => hash.size(),
    ARRAY: (hash) => hash.keys().flatMap((key) => [key, objectFor(hash.cell(key))]),
  });
}

/** The sub through which each glob was reached, which knows its file and line. */
const definitions = new WeakMap<Glob, Code>();

function globOf(code: Code): Glob {
  const home = code.home ?? stashNamed('main');
  const named = code.name === '__ANON__' ? undefined : home.symbols.get(code.name);
  const glob = named ?? new Glob(home, code.name);
  definitions.set(glob, code);
  return glob;
}

function codeFlags({ traits, name }: Code): number {
  const flags = [
    [traits.isMethod, FLAGS.CVf_METHOD],
    [traits.isLvalue, FLAGS.CVf_LVALUE],
    [traits.isConstant, FLAGS.CVf_CONST],
    [traits.isNative, FLAGS.CVf_ISXSUB],
  ] as const;
  return flags.reduce((bits, [isSet, flag]) => (isSet ? bits | flag : bits), name === '__ANON__' ? FLAGS.CVf_ANON : 0);
}

function defineCodeMethods(): void {
  // A sub's code shows as one statement, on the line where the sub starts.
  const statement = (code: Code): Value => (code.isDefined && !code.traits.isNative ? newObject('COP', code) : newObject('NULL'));
  defineMethods<Code>('CV', {
    GV: (code) => objectFor(globOf(code)),
    STASH: (code) => objectFor(code.home?.hash),
    FILE: (code) => code.traits.file,
    START: statement,
    ROOT: statement,
    XSUB: (code) => (code.traits.isNative ? addressOf(code) : 0),
    CvFLAGS: codeFlags,
    NAME_HEK: (code) => (code.home === undefined ? fromText(code.name) : undefined),
    const_sv: (code) => objectFor(code.traits.isConstant ? temporaryScalar(callScalar(code, [])) : undefined),
    PADLIST: () => unsupported('B::CV::PADLIST'),
  });
  defineMethods<Code>('COP', {
    line: (code) => code.traits.line,
    file: (code) => code.traits.file,
    stashpv: (code) => code.home?.name,
    name: () => 'nextstate',
    next: () => newObject('NULL'),
  });
  defineMethods<Glob>('GV', {
    NAME: (glob) => fromText(glob.name),
    SAFENAME: (glob) => fromText(glob.name.replace(/^[\0-\x1f]/, (control) => `^${String.fromCharCode(control.charCodeAt(0) ^ 64)}`)),
    STASH: (glob) => objectFor(glob.home.hash),
    EGV: (glob) => objectFor(glob.slots.owner),
    SV: (glob) => objectFor(glob.scalar),
    AV: (glob) => objectFor(glob.slots.array),
    HV: (glob) => objectFor(glob.slots.hash),
    CV: (glob) => objectFor(glob.code),
    IO: (glob) => objectFor(glob.io),
    FORM: (glob) => objectFor(glob.slots.format),
    LINE: (glob) => (definitions.get(glob) ?? glob.code)?.traits.line,
    FILE: (glob) => (definitions.get(glob) ?? glob.code)?.traits.file,
    GvREFCNT: (glob) => glob.slots.sharers,
    GvFLAGS: (glob) => (glob.imported & IMPORTED['*']) << 4,
    is_empty: () => false,
    isGV_with_GP: () => true,
  });
}

const ESCAPES: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't', '\x07': 'a', '\b': 'b', '\f': 'f' };

function quoted(value: Value, forPerl: boolean): string {
  if (value === undefined) return '0';
  const str = toStr(value);
  const escaped = textOf(str).replace(forPerl ? /[^ -~]|["\\$@]/gu : /[^ -~]|["\\]|\?(?=\?.)/gu, (character) => {
    const point = codePointAt(character, 0);
    if (character in ESCAPES || (point >= 32 && point < 127 && character !== '?')) return `\\${ESCAPES[character] ?? character}`;
    if (point === 11 && !forPerl) return '\\v';
    return typeof str !== 'string' && point > 127 ? `\\x{${point.toString(16)}}` : `\\${point.toString(8).padStart(3, '0')}`;
  });
  return `"${escaped}"`;
}

export function install(): void {
  const functions: Record<string, (...values: Value[]) => Value> = {
    svref_2object: (reference) => (isReference(reference) ? objectFor(referentOf(reference)) : die('argument is not a reference')),
    perlstring: (value) => quoted(value, true),
    cstring: (value) => quoted(value, false),
    cchar: (value) => `'${quoted(toText(value).slice(0, 1), false).slice(1, -1).replace('\\"', '"').replace("'", "\\'")}'`,
    class: (object) => blessedStash(object)?.name.replace(/^.*::/, ''),
  };
  const opTreeFunctions = words('main_root main_start main_cv walkoptree opnumber ppname');
  for (const name of opTreeFunctions) functions[name] = () => unsupported(`B::${name}, as there is no op tree`);
  setVersion('B', '1.89');
  setExports('B', { onRequest: [...Object.keys(functions), ...Object.keys(FLAGS)] });
  for (const [name, implementation] of Object.entries(functions)) defineFunction(`B::${name}`, implementation);
  for (const [name, flag] of Object.entries(FLAGS)) defineConstant('B', name, flag);
  for (const [name, parents] of Object.entries(PARENTS)) {
    globNamed(`B::${name}::ISA`).array.assign(words(parents).map((parent) => `B::${parent}`));
  }
  stashNamed('B::OBJECT');
  defineValueMethods();
  defineCodeMethods();
}
