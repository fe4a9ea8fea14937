// The interface that every Digest class has.
import { die } from '../../core/errors';
import { callScalarMethod } from '../../core/methods';
import { defineFunction } from '../../core/native';
import { findStash, globNamed, stashNamed } from '../../core/symbols';
import { toBase64 } from '../../host/base64';
import { errnoMessage, getErrno } from '../../io/errno';
import { readFromHandle } from '../../io/handle-functions';
import { toText } from '../../values/convert';
import type { Referent } from '../../values/counted';
import { addressOf, blessedStash, isReference, referentOf } from '../../values/references';
import { referToScalar, temporaryScalar } from '../../values/scalar';
import type { Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { loadModules } from '../module-definition';
import type { BlockHasher } from './block-hasher';

const READ_SIZE = 65536;
const hexadecimalDigit = (nibble: number): number => nibble + (nibble < 10 ? 48 : 87);

export function toHexadecimal(bytes: string): string {
  const digits = new Array<number>(2 * bytes.length);
  for (let index = 0; index < bytes.length; index++) {
    digits[2 * index] = hexadecimalDigit(bytes.charCodeAt(index) >> 4);
    digits[2 * index + 1] = hexadecimalDigit(bytes.charCodeAt(index) & 15);
  }
  return String.fromCharCode(...digits);
}

/** The forms of a digest: the suffix of the function, the name of the method, and the spelling. */
export const DIGEST_FORMS: [string, string, (digest: string) => string][] = [
  ['', 'digest', (digest: string): string => digest],
  ['_hex', 'hexdigest', toHexadecimal],
  ['_base64', 'b64digest', (digest: string): string => toBase64(digest).replace(/=+$/, '')],
];

export const messageOf = (parts: Value[]): string =>
  parts.length === 1 ? byteArgument(parts[0]) : parts.map((part) => byteArgument(part)).join('');

export function readBlocks(handle: Value, consume: (bytes: string) => void): void {
  const buffer = temporaryScalar('');
  for (let count; (count = readFromHandle(handle, buffer, READ_SIZE)) !== 0; consume(byteArgument(buffer.get()))) {
    if (count === undefined) die(`Reading from filehandle failed: ${errnoMessage(getErrno())}`);
  }
}

export class DigestClass {
  private readonly hashers = new WeakMap<Referent, BlockHasher>();

  constructor(private readonly name: string) {
    defineFunction(`${name}::clone`, (object) => this.newObject(object, this.hasherOf(object).clone()));
    defineFunction(`${name}::add`, (object, ...parts) => (this.hasherOf(object).add(messageOf(parts)), object));
    for (const [, method, spell] of DIGEST_FORMS) defineFunction(`${name}::${method}`, (object) => spell(this.hasherOf(object).finish()));
    defineFunction(`${name}::base64_padded_digest`, (object) => toBase64(toText(callScalarMethod(object, 'digest'))));
    loadModules('Digest::base');
    if (findStash('Digest::base') !== undefined) globNamed(`${name}::ISA`).array.push('Digest::base');
  }

  hasherOf(object: Value): BlockHasher {
    return (isReference(object) ? this.hashers.get(referentOf(object)) : undefined) ?? die(`Not a reference to a ${this.name} object`);
  }

  newObject(invocant: Value, hasher: BlockHasher): Value {
    const cell = temporaryScalar();
    cell.value = addressOf(cell);
    cell.stash = blessedStash(invocant) ?? stashNamed(toText(invocant));
    this.hashers.set(cell, hasher);
    return referToScalar(cell);
  }

  /** What `new` does: it makes an object of a class, and starts an object afresh. */
  initialize(invocant: Value, hasher: BlockHasher): Value {
    if (!isReference(invocant)) return this.newObject(invocant, hasher);
    this.hashers.set(referentOf(invocant), hasher);
    return invocant;
  }
}

/** The operands of `add_bits`: bytes and a count, or one string of zeros and ones. */
export function bitsArgument([data, count]: Value[]): [bytes: string, bitCount: number] {
  const text = byteArgument(data);
  if (count !== undefined) return [text, Math.min(Number(toText(count)), 8 * text.length)];
  return [text.replace(/[^]{1,8}/g, (bits) => String.fromCharCode(parseInt(bits.padEnd(8, '0'), 2))), text.length];
}
