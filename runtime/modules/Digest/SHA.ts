import { defineFunction } from '../../core/native';
import { errnoMessage, getErrno } from '../../io/errno';
import { testFile } from '../../io/file-tests';
import { newHandleGlob } from '../../io/handle';
import { closeHandle } from '../../io/handle-functions';
import { openHandle } from '../../io/open';
import { print } from '../../io/print';
import { isStr, isTrue, toText } from '../../values/convert';
import type { Glob } from '../../values/glob';
import { isReference } from '../../values/references';
import type { Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { croakIn, loadModules, setExports, setVariable, setVersion } from '../module-definition';
import { type Algorithm, BlockHasher, digestOf } from './block-hasher';
import { bitsArgument, DIGEST_FORMS, DigestClass, messageOf, readBlocks, toHexadecimal } from './digest-objects';
import { SHA_ALGORITHMS } from './sha-algorithms';

const numberOf = ({ algorithm }: BlockHasher): number | undefined => [...SHA_ALGORITHMS].find(([, known]) => known === algorithm)?.[0];
const fromHexadecimal = (digits: string): string => digits.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)));

function hmac(algorithm: Algorithm, secret: string, message: string): string {
  const key = (secret.length > algorithm.blockSize ? digestOf(algorithm, secret) : secret).padEnd(algorithm.blockSize, '\0');
  const masked = (mask: number): string => Array.from(key, (byte) => String.fromCharCode(byte.charCodeAt(0) ^ mask)).join('');
  return digestOf(algorithm, masked(0x5c) + digestOf(algorithm, masked(0x36) + message));
}

function describeState(hasher: BlockHasher): string {
  const { blockSize } = hasher.settle().algorithm;
  const fields = (bytes: string, size: number): string => toHexadecimal(bytes).replace(new RegExp(`.{${2 * size}}`, 'g'), ':$&');
  return [
    `alg:${numberOf(hasher)}`,
    `H${fields(hasher.stateBytes().padEnd(blockSize / 2, '\0'), blockSize / 16)}`,
    `block${fields(hasher.pending.padEnd(blockSize, '\0'), 1)}`,
    `blockcnt:${hasher.bitCount % (8 * blockSize)}`,
    'lenhh:0',
    'lenhl:0',
    `lenlh:${Math.floor(hasher.bitCount / 2 ** 32)}`,
    `lenll:${hasher.bitCount % 2 ** 32}\n`,
  ].join('\n');
}

function parseState(description: string): BlockHasher | undefined {
  const fields = new Map(description.split('\n').map((line) => line.trim().split(/[:\s]+/)).map(([tag, ...items]) => [tag, items.join('')]));
  const algorithm = SHA_ALGORITHMS.get(Number(fields.get('alg')));
  const [state = '', block = ''] = [fields.get('H'), fields.get('block')];
  const [held, high, low] = ['blockcnt', 'lenlh', 'lenll'].map((tag) => Number(fields.get(tag)));
  if (algorithm?.blockSize !== state.length || block.length !== 2 * state.length || !(held < 8 * state.length && high + low >= 0)) {
    return undefined;
  }
  const hasher = new BlockHasher(algorithm).settle();
  hasher.state = hasher.state.map((_word, index) => parseInt(state.slice(8 * index, 8 * index + 8), 16));
  hasher.add(fromHexadecimal(block), held);
  hasher.bitCount = high * 2 ** 32 + low;
  return hasher;
}

/** The name "-" stands for standard input or output. */
function opened(mode: '<' | '>', name: Value): Glob | undefined {
  const glob = newHandleGlob('$fh');
  const isStandard = name === undefined || name === '' || name === '-';
  return isTrue(isStandard ? openHandle(glob, `${mode}&`, mode === '<' ? 'STDIN' : 'STDOUT') : openHandle(glob, `${mode}:raw`, name))
    ? glob
    : undefined;
}

function contentsOf(handle: Glob): string {
  let contents = '';
  readBlocks(handle, (bytes) => (contents += bytes));
  return contents;
}

const EISDIR = 21;

function failToOpen(errno: number): never {
  setVariable('Digest::SHA::errmsg', errnoMessage(errno));
  return croakIn('Digest::SHA::addfile', `Open failed: ${errnoMessage(errno)}`);
}

function addFile(hasher: BlockHasher, file: Value, mode: string): void {
  if (!isStr(file)) return readBlocks(file, (bytes) => hasher.add(bytes));
  const handle = opened('<', file) ?? failToOpen(getErrno());
  if (isTrue(testFile('d', handle))) failToOpen(EISDIR);
  if (mode === '0') hasher.add(...bitsArgument([contentsOf(handle).replace(/[^01]+/g, '')]));
  else if (mode === 'U') {
    const contents = contentsOf(handle);
    hasher.add(contents.slice(0, 512).includes('\0') ? contents : contents.replace(/\r\n?/g, '\n'));
  } else readBlocks(handle, (bytes) => hasher.add(bytes));
  closeHandle(handle);
}

function defineMethods(): void {
  const objects = new DigestClass('Digest::SHA');
  const create = (invocant: Value, name: Value): Value => {
    const number =
      name !== undefined ? Number(toText(name).replace(/\D+/g, '')) : isReference(invocant) ? numberOf(objects.hasherOf(invocant)) : 1;
    const algorithm = SHA_ALGORITHMS.get(number ?? 1);
    return algorithm && objects.initialize(invocant, new BlockHasher(algorithm));
  };
  const restore = (invocant: Value, description: Value): Value => {
    const hasher = parseState(toText(description));
    return hasher && objects.initialize(invocant, hasher);
  };
  const methods: Record<string, (...values: Value[]) => Value> = {
    new: create,
    reset: create,
    algorithm: (object) => numberOf(objects.hasherOf(object)),
    hashsize: (object) => 8 * objects.hasherOf(object).algorithm.digestSize,
    add_bits: (object, ...operands) => (objects.hasherOf(object).add(...bitsArgument(operands)), object),
    addfile: (object, file, mode) => (addFile(objects.hasherOf(object), file, toText(mode)), object),
    getstate: (object) => describeState(objects.hasherOf(object)),
    putstate: restore,
    dump(object, name) {
      const handle = opened('>', name);
      return handle && isTrue(print(handle, [describeState(objects.hasherOf(object))])) && isTrue(closeHandle(handle)) ? object : undefined;
    },
    load(invocant, name) {
      const handle = opened('<', name);
      return handle && restore(invocant, contentsOf(handle));
    },
  };
  for (const [name, method] of Object.entries(methods)) defineFunction(`Digest::SHA::${name}`, method);
}

export function install(): void {
  loadModules('Fcntl');
  const names: string[] = [];
  for (const [number, algorithm] of SHA_ALGORITHMS) {
    for (const [suffix, , spell] of DIGEST_FORMS) {
      const name = `sha${number}${suffix}`;
      names.push(name, `hmac_${name}`);
      defineFunction(`Digest::SHA::${name}`, (...parts) => spell(digestOf(algorithm, messageOf(parts))));
      defineFunction(`Digest::SHA::hmac_${name}`, (...parts) =>
        spell(hmac(algorithm, byteArgument(parts.at(-1) ?? ''), messageOf(parts.slice(0, -1)))),
      );
    }
  }
  setVersion('Digest::SHA', '6.04');
  setExports('Digest::SHA', { onRequest: [...names, '$errmsg'] });
  defineMethods();
}
