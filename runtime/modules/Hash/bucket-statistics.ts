// The functions of Hash::Util that describe a hash's table. The figures are those of our own `KeyTable`.
import { derefHash } from '../../core/dereference';
import { unsupported } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { PerlArray } from '../../values/array';
import { toText } from '../../values/convert';
import { PerlHash } from '../../values/hash';
import { hashOfKey } from '../../values/key-table';
import { temporary } from '../../values/lifetime';
import type { Result, Value } from '../../values/types';
import { fromText } from '../../values/wide-string';

const bucketsOf = (hash: PerlHash): string[][] => hash.shape.table.keysByBucket();
const usedBuckets = (hash: PerlHash): number => bucketsOf(hash).filter((keys) => keys.length > 0).length;

/** The numbers of keys, of buckets and of used buckets, and then of the buckets that have each length. */
function bucketInfo(hash: PerlHash): number[] {
  const lengths = bucketsOf(hash).map((keys) => keys.length);
  const counts = new Array<number>(lengths.reduce((most, length) => Math.max(most, length)) + 1).fill(0);
  for (const length of lengths) counts[length]++;
  return [lengths.reduce((sum, length) => sum + length), lengths.length, lengths.length - counts[0], ...counts];
}

function bucketStats(hash: PerlHash): number[] {
  const [keys, buckets, used, ...counts] = bucketInfo(hash);
  if (used === 0) return [keys, buckets, used];
  const sumOverUsed = (term: (length: number) => number): number =>
    counts.reduce((sum, count, length) => (length === 0 ? sum : sum + count * term(length)), 0);
  const idealProbes = (keys / (2 * buckets)) * (keys + 2 * buckets - 1);
  const quality = sumOverUsed((length) => (length * (length + 1)) / 2) / idealProbes;
  const mean = keys / used;
  const deviation = Math.sqrt(sumOverUsed((length) => (length - mean) ** 2) / used);
  return [keys, buckets, used, quality, used / buckets, (keys - used) / keys, mean, deviation, ...counts];
}

/** Each run of empty buckets is its length, and any other bucket is an array of its keys. */
function bucketArray(hash: PerlHash): PerlArray {
  const arrayOf = (values: Value[]): PerlArray => {
    const array = temporary(new PerlArray());
    array.assign(values);
    return array;
  };
  const items: Value[] = [];
  for (const keys of bucketsOf(hash)) {
    if (keys.length > 0) items.push(arrayOf(keys.map((key) => fromText(key))));
    else items.push(typeof items.at(-1) === 'number' ? (items.pop() as number) + 1 : 1);
  }
  return arrayOf(items);
}

function bucketRatio(hash: PerlHash): Value {
  if (hash.magic?.isTie === true) return hash.scalar();
  return hash.size() === 0 ? 0 : `${usedBuckets(tableHolder(hash))}/${bucketsOf(tableHolder(hash)).length}`;
}

/** A magical hash keeps its keys elsewhere, so a plain one with the same keys stands for it. */
function tableHolder(hash: PerlHash): PerlHash {
  if (hash.magic === undefined || hash.magic.isTie === true) return hash;
  const plain = temporary(new PerlHash());
  for (const key of hash.keys()) plain.set(key, undefined);
  return plain;
}

const ofReference = (describe: (hash: PerlHash) => Result) => (hash: Value): Result =>
  hash instanceof PerlHash ? describe(tableHolder(hash)) : [];

/** Defines the functions, and returns their names. */
export function defineBucketFunctions(): string[] {
  const refused = (name: string): [string, () => never] => [name, () => unsupported(`Hash::Util::${name}`)];
  const hashValue = (key: Value, seed: Value): number =>
    seed === undefined ? hashOfKey(toText(key)) : unsupported('a seed for Hash::Util::hash_value');
  const functions: [string, (...args: Value[]) => Result, string?][] = [
    ['bucket_ratio', (hash) => bucketRatio(derefHash(hash)), '\\%'],
    ['num_buckets', (hash) => bucketsOf(tableHolder(derefHash(hash))).length, '\\%'],
    ['used_buckets', (hash) => usedBuckets(tableHolder(derefHash(hash))), '\\%'],
    ['bucket_info', ofReference(bucketInfo)],
    ['bucket_stats', ofReference(bucketStats)],
    ['bucket_array', ofReference(bucketArray)],
    ['hash_value', hashValue, '$;$'],
    ...['hash_seed', 'hash_traversal_mask', 'bucket_stats_formatted'].map(refused),
  ];
  for (const [name, body, prototype] of functions) defineFunction(`Hash::Util::${name}`, body, prototype);
  return functions.map(([name]) => name);
}
