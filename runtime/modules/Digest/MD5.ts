import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { isWarningEnabled, warnIf } from '../../core/warnings';
import { handleGlob } from '../../io/handle';
import { toInteger, toText } from '../../values/convert';
import { blessedStash, isReference } from '../../values/references';
import type { Result, Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { setExports, setVersion } from '../module-definition';
import { BlockHasher, digestOf } from './block-hasher';
import { bitsArgument, DIGEST_FORMS, DigestClass, messageOf, readBlocks } from './digest-objects';
import { MD5 } from './md5-algorithm';

function warnOfMethodCall(name: string, parts: Value[]): void {
  const [first] = parts;
  if (!(first === 'Digest::MD5' || isReference(first)) || !isWarningEnabled('syntax')) return;
  let mistake: string | undefined;
  const isObject = blessedStash(first)?.name === 'Digest::MD5';
  if (parts.length === 1 && isReference(first)) mistake = isObject ? 'called like a method' : 'called with reference argument';
  else if (parts.length > 1 && first === 'Digest::MD5') mistake = 'probably called as class method';
  else if (isObject) mistake = 'probably called as method';
  if (mistake !== undefined) warnIf('syntax', `&Digest::MD5::${name} function ${mistake}`);
}

/** Gets or sets the state: the number of blocks done, the four words, and the bytes that wait. */
function accessContext(hasher: BlockHasher, object: Value, [blocks, state, pending]: Value[]): Result {
  if (state === undefined) {
    return [Math.floor(hasher.bitCount / 512), hasher.stateBytes(), ...(hasher.pending === '' ? [] : [hasher.pending])];
  }
  const bytes = byteArgument(state);
  hasher.state = hasher.state.map((_word, index) => [3, 2, 1, 0].reduce((word, byte) => (word << 8) | bytes.charCodeAt(4 * index + byte), 0));
  hasher.bitCount = 512 * toInteger(blocks);
  hasher.pending = '';
  hasher.add(toText(pending));
  return object;
}

export function install(): void {
  setVersion('Digest::MD5', '2.59');
  setExports('Digest::MD5', { onRequest: DIGEST_FORMS.map(([suffix]) => `md5${suffix}`) });
  for (const [suffix, , spell] of DIGEST_FORMS) {
    defineFunction(
      `Digest::MD5::md5${suffix}`,
      (...parts) => (warnOfMethodCall(`md5${suffix}`, parts), spell(digestOf(MD5, messageOf(parts)))),
    );
  }
  const objects = new DigestClass('Digest::MD5');
  for (const name of ['new', 'reset']) {
    defineFunction(`Digest::MD5::${name}`, (invocant) => objects.initialize(invocant, new BlockHasher(MD5)));
  }
  defineFunction('Digest::MD5::context', (object, ...state) => accessContext(objects.hasherOf(object).settle(), object, state));
  defineFunction('Digest::MD5::addfile', (object, handle) => {
    const { io, name } = handleGlob(handle);
    if (io === undefined) die(`Bad filehandle: ${name || toText(handle)}`);
    if (io?.stream === undefined && io?.tiedObject === undefined) die('No filehandle passed');
    readBlocks(handle, (bytes) => objects.hasherOf(object).add(bytes));
    return object;
  });
  defineFunction('Digest::MD5::add_bits', (object, ...operands) => {
    const [bytes, bitCount] = bitsArgument(operands);
    if (bitCount % 8 !== 0) die('Number of bits must be multiple of 8 for this algorithm');
    objects.hasherOf(object).add(bytes, bitCount);
    return object;
  });
}
