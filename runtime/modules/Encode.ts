import { hasUtf8Flag } from '../builtins/utf8-functions';
import { callee, callScalar } from '../core/calls';
import { derefHash } from '../core/dereference';
import { die } from '../core/errors';
import { locate } from '../core/include-path';
import { callScalarMethod } from '../core/methods';
import { defineConstant, defineFunction, defineSub } from '../core/native';
import { requireModule } from '../core/require';
import { globNamed, stashNamed } from '../core/symbols';
import { textToUtf8, utf8ToText } from '../host/text';
import { keepingErrno } from '../io/errno';
import { isStr, isTrue, toBytes, toText } from '../values/convert';
import { newHashRef, PerlHash } from '../values/hash';
import { retain } from '../values/lifetime';
import { blessedStash } from '../values/references';
import { cellOf, dieReadOnly, read, READ_ONLY, Scalar, temporaryScalar } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { decodeUtf8Unchecked } from '../values/utf8';
import { fitsInBytes, WideString } from '../values/wide-string';
import { CHECK, type Codec, Fallback } from './Encode/codec-interface';
import {
  ALWAYS_LOADED,
  canonicalName,
  CODECS,
  ENCODING_MODULES,
  FAMILIES,
  ISO_PART_OF_LATIN,
  mimeNameOf,
  WINDOWS_CODE_PAGES,
} from './Encode/encoding-names';
import { WideUnitCodec } from './Encode/unicode-codecs';
import { loadModules, setExports, setVariable, setVersion, textsOf, words } from './module-definition';

type Direction = 'encode' | 'decode';

const FALLBACKS = {
  FB_DEFAULT: 0,
  FB_CROAK: CHECK.DIE_ON_ERR,
  FB_QUIET: CHECK.RETURN_ON_ERR,
  FB_WARN: CHECK.RETURN_ON_ERR | CHECK.WARN_ON_ERR,
  FB_PERLQQ: CHECK.PERLQQ | CHECK.LEAVE_SRC,
  FB_HTMLCREF: CHECK.HTMLCREF | CHECK.LEAVE_SRC,
  FB_XMLCREF: CHECK.XMLCREF | CHECK.LEAVE_SRC,
};
const NATIVE_CLASSES = ['Encode::XS', 'Encode::utf8', 'Encode::Unicode'];

const codecs = new WeakMap<PerlHash, Codec>();
const registryGlob = globNamed('Encode::Encoding');
const externalGlob = retain(globNamed('Encode::ExtModule'));
const aliasGlob = globNamed('Encode::Alias::Alias2Enc');
const registry = (): PerlHash => registryGlob.hash;
const nameOf = (object: Value): string => toText(derefHash(object).get('Name'));

function newEncodingObject(name: string): PerlHash {
  const object = newHashRef(name === 'utf-8-strict' ? ['Name', name, 'strict_utf8', 1] : ['Name', name]);
  object.stash = stashNamed(name.startsWith('utf') ? 'Encode::utf8' : /^U(?:TF|CS)/.test(name) ? 'Encode::Unicode' : 'Encode::XS');
  return object;
}

function codecOf(object: PerlHash): Codec {
  if (!codecs.has(object)) codecs.set(object, CODECS.get(nameOf(object))?.() ?? die(`Unknown encoding '${nameOf(object)}'`));
  return codecs.get(object) as Codec;
}

function register(name: string): void {
  if (!registry().has(name)) registry().set(name, newEncodingObject(name));
}

/** A program may add to `%Encode::ExtModule`, to have its own encoding loaded on demand. */
function encodingNamed(name: string): Value {
  const module = registry().has(name) ? undefined : externalGlob.hash.get(name);
  if (module !== undefined) requireModule(ENCODING_MODULES.get(name) ?? toText(module));
  return registry().get(name);
}

export function installFamily(module: string, version: string): void {
  loadModules('Encode');
  setVersion(module, version);
  FAMILIES[module].forEach(register);
}

export function encodingByStandardAlias(alias: string): Value {
  const name = canonicalName(alias);
  return name && encodingNamed(name);
}

export const mimeName = (name: Value): Value => mimeNameOf(toText(name));

export function findEncoding(given: Value, skipsExternal?: Value): Value {
  if (given === undefined || blessedStash(given) !== undefined) return given;
  const name = toText(given);
  const known = registry().get(name) ?? aliasGlob.hash.get(name) ?? registry().get(name.toLowerCase());
  if (known !== undefined) return known;
  const external = isTrue(skipsExternal) ? undefined : (encodingNamed(name) ?? encodingNamed(name.toLowerCase()));
  return external ?? callScalarMethod('Encode::Alias', 'find_alias', [name]);
}

function requiredEncoding(name: Value): Value {
  if (name === undefined) die('Encoding name should not be undef');
  return findEncoding(name) ?? die(`Unknown encoding '${toText(name)}'`);
}

/** With a check that does not say LEAVE_SRC, the source is left holding what was not translated. */
function translateNatively(direction: Direction, object: PerlHash, source: Slot, check: Value): Value {
  const value = read(source);
  if (value === undefined) return undefined;
  const input = toText(value);
  if (direction === 'decode' && typeof value !== 'string' && !fitsInBytes(input)) die('Wide character');
  const name = nameOf(object);
  const fallback = new Fallback(name === 'utf-8-strict' ? 'UTF-8' : name, check);
  const [output, consumed] = codecOf(object)[direction](input, fallback);
  if (fallback.changesSource && source instanceof Scalar) {
    source.set(direction === 'encode' && value instanceof WideString ? new WideString(input.slice(consumed)) : input.slice(consumed));
  }
  return direction === 'decode' ? new WideString(output) : output;
}

function translate(direction: Direction, encoding: Value, source: Slot, check: Value): Value {
  if (encoding instanceof PerlHash && NATIVE_CLASSES.includes(encoding.stash?.name ?? '')) {
    return translateNatively(direction, encoding, source, check);
  }
  const copy = temporaryScalar(read(source));
  if (copy.value === undefined) return undefined;
  const output = callScalarMethod(encoding, direction, [copy, check ?? 0]);
  const fallback = new Fallback('', check);
  if (fallback.changesSource && source instanceof Scalar) source.set(copy.get());
  return output;
}

function convertInPlace([source, from, to, check]: Slot[]): Value {
  const [decoder, encoder] = [requiredEncoding(read(from)), requiredEncoding(read(to))];
  const text = temporaryScalar(translate('decode', decoder, read(source), undefined));
  const bytes = translate('encode', encoder, text, read(check));
  cellOf(source).set(bytes);
  const fallback = new Fallback('', read(check));
  return bytes === undefined || (fallback.changesSource && toText(text.get()) !== '')
    ? undefined
    : toText(bytes).length;
}

function setFlag(cell: Scalar, isOn: boolean): Value {
  const value = cell.get();
  if (!isStr(value)) return undefined;
  if (cell.magic === READ_ONLY) dieReadOnly();
  if (hasUtf8Flag(value) !== isOn) {
    cell.set(isOn ? new WideString(utf8ToText(toText(value), decodeUtf8Unchecked)) : toBytes(value));
  }
  return hasUtf8Flag(value);
}

export function defineEncoding(object: Value, name: Value, ...otherNames: Value[]): Value {
  registry().set(name, object);
  const lowerCase = toText(name).toLowerCase();
  for (const alias of lowerCase === toText(name) ? otherNames : [lowerCase, ...otherNames]) defineAlias(alias, object);
  return object;
}

function defineAlias(...pairs: Value[]): Value {
  return callScalar(callee(globNamed('Encode::Alias::define_alias')), pairs);
}

/** Some encodings are only there if a perl's library is. */
function isAvailable(name: string): boolean {
  const module = ENCODING_MODULES.get(name);
  return module === undefined || keepingErrno(() => locate(`${module.replaceAll('::', '/')}.pm`)) !== undefined;
}

function listEncodings(_class: Value, ...given: Value[]): Value[] {
  const modules = textsOf(given).map((module) => (/:/.test(module) ? module : `Encode::${module}`));
  const isWanted = (name: string): boolean =>
    modules.includes(':all') ? isAvailable(name) : modules.includes(toText(externalGlob.hash.get(name)));
  const names = new Set([...textsOf(registry().keys()), ...textsOf(externalGlob.hash.keys()).filter(isWanted)]);
  return [...names].filter((name) => name !== 'Guess').sort((left, right) => (left.toLowerCase() < right.toLowerCase() ? -1 : 1));
}

function findMimeEncoding(given: Value): Value {
  const wanted = toText(given).toLowerCase();
  const name = [...CODECS.keys(), ...ENCODING_MODULES.keys()].findLast((known) => mimeNameOf(known)?.toLowerCase() === wanted);
  return name && encodingNamed(name);
}

export function copyOf(encoding: Value): Value {
  if (!(encoding instanceof PerlHash)) return encoding;
  const copy = newHashRef(encoding.pairs());
  copy.stash = encoding.stash;
  return copy;
}

function renew(encoding: Value): Value {
  if (blessedStash(encoding)?.name !== 'Encode::Unicode') return encoding;
  const copy = derefHash(copyOf(encoding));
  copy.set('renewed', 1);
  codecs.set(copy, new WideUnitCodec(nameOf(copy), true));
  return copy;
}

function defineClass(className: string): void {
  for (const direction of ['encode', 'decode'] as const) {
    defineSub(
      `${className}::${direction}`,
      ([object, source, check]) => translateNatively(direction, derefHash(read(object)), source, read(check)),
      { takesAliases: true },
    );
  }
  defineFunction(`${className}::name`, nameOf);
  defineFunction(`${className}::mime_name`, (object) => mimeNameOf(nameOf(object)));
  if (className !== 'Encode::utf8') defineFunction(`${className}::renew`, renew);
  defineFunction(`${className}::renewed`, (object) => derefHash(object).get('renewed') ?? 0);
  defineFunction(`${className}::needs_lines`, () => false);
  defineFunction(`${className}::perlio_ok`, () => true);
  globNamed(`${className}::ISA`).array.push('Encode::Encoding');
}

function defineFunctions(): void {
  const onCells = (prototype: string): { prototype: string; takesAliases: true } => ({ prototype, takesAliases: true });
  for (const [name, direction] of [['encode', 'encode'], ['str2bytes', 'encode'], ['decode', 'decode'], ['bytes2str', 'decode']] as const) {
    defineSub(
      `Encode::${name}`,
      ([encoding, source, check]) => translate(direction, requiredEncoding(read(encoding)), source, read(check)),
      onCells('$$;$'),
    );
  }
  defineSub('Encode::decode_utf8', ([source, check]) => translate('decode', encodingNamed('utf8'), source, read(check)), onCells('$;$'));
  defineFunction('Encode::encode_utf8', (value) => (value === undefined ? undefined : textToUtf8(toText(value))), '$');
  defineSub('Encode::from_to', convertInPlace, onCells('$$$;$'));
  defineSub('Encode::_utf8_on', ([slot]) => setFlag(cellOf(slot), true), onCells('$'));
  defineSub('Encode::_utf8_off', ([slot]) => setFlag(cellOf(slot), false), onCells('$'));
  defineFunction('Encode::is_utf8', hasUtf8Flag, '$;$');
  defineFunction('Encode::find_encoding', (name, skipsExternal) => findEncoding(name, skipsExternal) ?? [], '$;$');
  defineFunction('Encode::getEncoding', (_class, name, skipsExternal) => findEncoding(name, skipsExternal) ?? []);
  defineFunction('Encode::find_mime_encoding', (name) => findMimeEncoding(name) ?? [], '$;$');
  defineFunction('Encode::find_alias', (_class, name) => callScalarMethod('Encode::Alias', 'find_alias', [name]));
  defineFunction('Encode::clone_encoding', (name) => copyOf(findEncoding(name)), '$');
  defineFunction('Encode::define_encoding', defineEncoding);
  defineFunction('Encode::define_alias', defineAlias);
  defineFunction('Encode::encodings', listEncodings);
  for (const [name, method] of [['resolve_alias', 'name'], ['perlio_ok', 'perlio_ok']]) {
    defineFunction(`Encode::${name}`, (given) => {
      const encoding = findEncoding(given);
      return isTrue(encoding) ? callScalarMethod(encoding, method) : [];
    }, '$');
  }
}

export function install(): void {
  loadModules('Carp', 'Fcntl', 'bytes');
  const always = words('decode decode_utf8 encode encode_utf8 str2bytes bytes2str encodings find_encoding find_mime_encoding clone_encoding');
  // As in perl, four of these can be imported but are not defined.
  const others = words(`_utf8_off _utf8_on define_encoding from_to is_16bit is_8bit is_utf8 perlio_ok resolve_alias
    utf8_downgrade utf8_upgrade`);
  const fallbacks = Object.keys(FALLBACKS);
  const onRequest = [...others, ...Object.keys(CHECK), ...fallbacks];
  setVersion('Encode', '3.21');
  setExports('Encode', {
    always,
    onRequest,
    tags: { all: [...always, ...onRequest], default: always, fallbacks, fallback_all: [...fallbacks, ...Object.keys(CHECK)] },
  });
  for (const [name, value] of Object.entries({ ...CHECK, ...FALLBACKS })) defineConstant('Encode', name, value);
  defineFunctions();
  NATIVE_CLASSES.forEach(defineClass);
  ALWAYS_LOADED.forEach(register);
  const families = Object.entries(FAMILIES).flatMap(([module, names]) => names.flatMap((name) => [name, module]));
  externalGlob.hash.assign([...families, ...[...ENCODING_MODULES].flat()]);
  globNamed('Encode::CARP_NOT').array.assign(['Encode::Encoder']);
  setVariable('Encode::ON_EBCDIC', false);
  globNamed('Encode::Alias::Latin2iso').array.assign([...ISO_PART_OF_LATIN]);
  globNamed('Encode::Alias::Winlatin2cp').hash.assign(Object.entries(WINDOWS_CODE_PAGES).flat());
  loadModules('Encode::Alias', 'Encode::Encoding');
}
