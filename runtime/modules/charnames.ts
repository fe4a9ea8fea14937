// The pragma leaves its options in `%^H`, where unicode/names.ts reads them.
import { toList } from '../core/calls';
import { hintHash } from '../core/compiling';
import { die, warn } from '../core/errors';
import { HINT } from '../core/hints';
import { defineFunction } from '../core/native';
import { doFile } from '../core/require';
import { currentHints, hintIsOn } from '../core/sites';
import { warnIf } from '../core/warnings';
import { customAliases, nameOfCodePoint, standardCharacterNamed } from '../unicode/names';
import { codePointsOf } from '../values/code-points';
import { toText } from '../values/convert';
import { PerlHash } from '../values/hash';
import { isReference } from '../values/references';
import { LIST, type Value } from '../values/types';
import { fitsInBytes, fromText, WideString } from '../values/wide-string';
import { setHintEntry } from './hint-bits';
import { defineAction, setVersion, textsOf } from './module-definition';

const STYLES = [':full', ':short', ':loose'];
const HEX_CODE = /^(?:[Uu]\+|0[xX])?([0-9A-Fa-f]+)$/;

/** A decimal number has no leading zero. Anything else is hexadecimal. */
function codePointIn(text: string): number | undefined {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  const digits = HEX_CODE.exec(text)?.[1];
  return digits === undefined ? undefined : parseInt(digits, 16);
}

function aliasPairs(source: Value): Value[] {
  if (source instanceof PerlHash) return source.pairs();
  if (isReference(source)) die('Only HASH reference supported as argument to :alias');
  const name = toText(source).replace(/^:/, '');
  if (STYLES.includes(toText(source))) die(`:alias cannot use existing pragma :${name} (reversed order?)`);
  if (!/^(?:\/.*|\w+)$/.test(name)) die('Charnames alias file names can only have identifier characters');
  const file = name.startsWith('/') ? name : `unicore/${name}_alias.pl`;
  const pairs = toList(doFile(LIST, file));
  if (pairs.length === 1 && pairs[0] === undefined) die(`${file} cannot be used as alias file for charnames`);
  return pairs.length % 2 === 0 ? pairs : die(`${file} did not return a (valid) list of alias pairs`);
}

function addAliases(source: Value): void {
  const pairs = textsOf(aliasPairs(source));
  let lines = toText(hintHash().get('charnames_aliases'));
  for (let index = 0; index < pairs.length; index += 2) {
    const point = codePointIn(pairs[index + 1]);
    lines += `${pairs[index]}\t${point === undefined ? pairs[index + 1] : `U+${point.toString(16)}`}\n`;
  }
  setHintEntry('charnames_aliases', fromText(lines));
}

function importOptions(values: Value[]): void {
  const options: string[] = [];
  setHintEntry('charnames_aliases', undefined);
  for (let index = 0; index < values.length; index++) {
    const option = toText(values[index]);
    if (option === ':alias') addAliases(++index < values.length ? values[index] : die(':alias needs an argument in charnames'));
    else if (option.startsWith(':') && !STYLES.includes(option))
      warn(`unsupported special '${option}' in charnames`);
    else options.push(option);
  }
  setHintEntry('charnames_options', options.join(',') || (values.length > 0 ? ':full' : undefined));
  setHintEntry('charnames', undefined);
}

function viacode(code: Value): Value {
  const point = codePointIn(toText(code));
  if (point === undefined) return void warn(`unexpected arg "${toText(code)}" to charnames::viacode()`);
  const alias = [...customAliases(currentHints())].find(([, target]) => target === `U+${point.toString(16)}`)?.[0];
  const name = nameOfCodePoint(point) ?? alias;
  if (name === undefined && point > 0x10ffff) {
    warnIf('non_unicode', `Unicode characters only allocated up to U+10FFFF (you asked for U+${point.toString(16).toUpperCase()})`);
  }
  return name === undefined ? undefined : fromText(name);
}

function stringVianame(name: Value): Value {
  const text = standardCharacterNamed(toText(name), currentHints());
  if (text === undefined || !hintIsOn(HINT.bytes)) return text === undefined ? undefined : new WideString(text);
  if (fitsInBytes(text)) return text;
  const hex = codePointsOf(text)[0].toString(16).padStart(4, '0');
  return void warn(`Character 0x${hex} with name '${toText(name)}' is above 0xff with 'use bytes' in effect`);
}

function vianame(name: Value): Value {
  if (toText(name).startsWith('U+')) return stringVianame(name);
  const points = codePointsOf(toText(stringVianame(name)));
  if (points.length > 1)
    warn(`charnames::vianame() doesn't handle named sequences (${toText(name)}).  Use charnames::string_vianame() instead`);
  return points.length === 1 ? points[0] : undefined;
}

export function install(): void {
  setVersion('charnames', '1.50');
  defineAction('charnames::import', importOptions);
  defineFunction('charnames::viacode', (...codes) =>
    codes.length === 1 ? (viacode(codes[0]) ?? []) : (warn('charnames::viacode() expects one argument'), []),
  );
  defineFunction('charnames::vianame', (name) => vianame(name) ?? []);
  defineFunction('charnames::string_vianame', (name) => stringVianame(name) ?? []);
}
