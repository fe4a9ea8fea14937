// The keys of a hash, each at a position. A JavaScript Map is twice as slow on the short, newly made strings that most
// keys are, because it hashes them in C++ and then compares the text of every key in the bucket.
import { beforeGrowth } from '../core/limits';

/** Up to this many keys, looking at each is quicker than hashing. */
const MAX_SCANNED = 8;
/** A key of up to this many bytes, none of them NUL, lies in its bucket, so that finding it touches no other memory. */
const MAX_PACKED_LENGTH = 8;
/** Longer keys go in a Map, which hashes a string only once. */
const MAX_HASHED_LENGTH = 32;
/** Stands in the high word of a key that is hashed instead of packed. Its NUL tells it from any packed bytes. */
const HASHED = 0x100;
/** A bucket is the two words of a key and its position plus one, or zeros. */
const BUCKET_SIZE = 3;
const NO_BUCKETS = new Int32Array(0);

/** The low word of the key that `encode` saw last is its result, and the high word is here. */
const encoded = new Int32Array(1);

function encode(text: string): number {
  let low = 0;
  if (text.length <= MAX_PACKED_LENGTH) {
    let high = 0;
    let others = 0;
    for (let offset = 0; offset < text.length; offset++) {
      const unit = text.charCodeAt(offset);
      others |= unit | (unit - 1);
      high = (high << 8) | (low >>> 24);
      low = (low << 8) | unit;
    }
    encoded[0] = high;
    if (others >>> 8 === 0) return low;
  }
  for (let offset = 0; offset < text.length; offset++) low = Math.imul(low ^ text.charCodeAt(offset), 0x01000193) + 1;
  encoded[0] = HASHED;
  return low | 0;
}

function mix(low: number, high: number): number {
  const mixed = Math.imul(low ^ Math.imul(high, 0x2c1b3c6d), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

/** The 32 bits whose highest choose the bucket of a key. */
export const hashOfKey = (text: string): number => mix(encode(text), encoded[0]) >>> 0;

export class KeyTable {
  /** In the order of insertion. A deleted key leaves a gap until the table is compacted. */
  declare keys: (string | undefined)[];
  declare gaps: number;
  /** Open addressing, in 2^(32 - shift) buckets. */
  declare private buckets: Int32Array;
  declare private shift: number;
  declare private longKeys: Map<string, number> | undefined;

  /** `room` is for how many keys it should be ready. */
  constructor(keys: (string | undefined)[], room = keys.length) {
    this.keys = keys;
    this.gaps = 0;
    this.buckets = NO_BUCKETS;
    this.shift = 0;
    this.longKeys = undefined;
    if (room > MAX_SCANNED) this.reindex(room);
  }

  private firstBucket(low: number, high: number): number {
    return (mix(low, high) >>> this.shift) * BUCKET_SIZE;
  }

  /** For each bucket, the keys that hash to it. A table that is scanned is one bucket. */
  keysByBucket(): string[][] {
    const groups = Array.from({ length: this.buckets.length / BUCKET_SIZE || 1 }, (): string[] => []);
    for (const key of this.keys) {
      if (key !== undefined) groups[groups.length === 1 ? 0 : hashOfKey(key) >>> this.shift].push(key);
    }
    return groups;
  }

  /** The position of a key, or -1. */
  find(text: string): number {
    const keys = this.keys;
    if (this.buckets === NO_BUCKETS) {
      for (let position = 0; position < keys.length; position++) if (keys[position] === text) return position;
      return -1;
    }
    return text.length > MAX_HASHED_LENGTH ? (this.longKeys?.get(text) ?? -1) : this.probe(encode(text), encoded[0], text);
  }

  /** `find` for a whole number from 0 up to 10^8, without making its text. */
  findInteger(integer: number): number {
    if (this.buckets === NO_BUCKETS) return this.find(`${integer}`);
    let low = 0;
    let high = 0;
    for (let rest = integer | 0, bits = 0; rest > 0 || bits === 0; rest = (rest / 10) | 0, bits += 8) {
      if (bits < 32) low |= (48 + (rest % 10)) << bits;
      else high |= (48 + (rest % 10)) << bits;
    }
    return this.probe(low, high, '');
  }

  private probe(low: number, high: number, text: string): number {
    const buckets = this.buckets;
    for (let bucket = this.firstBucket(low, high); ; ) {
      const position = buckets[bucket + 2] - 1;
      if (position < 0) return -1;
      if (buckets[bucket] === low && buckets[bucket + 1] === high && (high === HASHED ? this.keys[position] === text : this.gaps === 0 || this.keys[position] !== undefined)) return position;
      if ((bucket += BUCKET_SIZE) === buckets.length) bucket = 0;
    }
  }

  /** Adds a key that is not there yet, at the next position. */
  add(text: string): void {
    const position = this.keys.length;
    beforeGrowth(position, 1);
    this.keys[position] = text;
    if (this.buckets === NO_BUCKETS) return position < MAX_SCANNED ? undefined : this.reindex();
    if (1.4 * BUCKET_SIZE * position >= this.buckets.length) this.grow();
    return this.index(text, position);
  }

  /** The position of a key, which is added if it is new. There must be room for it. */
  findOrAdd(text: string): number {
    const low = text.length > MAX_HASHED_LENGTH ? 0 : encode(text);
    const found = text.length > MAX_HASHED_LENGTH ? this.find(text) : this.probe(low, encoded[0], text);
    if (found >= 0) return found;
    const count = this.keys.push(text);
    if (text.length > MAX_HASHED_LENGTH) this.index(text, count - 1);
    else this.place(low, encoded[0], count);
    return count - 1;
  }

  remove(position: number): void {
    this.longKeys?.delete(this.keys[position] ?? '');
    this.keys[position] = undefined;
    this.gaps++;
  }

  /** Closes the gaps, here and in the array that runs beside the keys. */
  compact<Item>(items: Item[]): Item[] {
    const kept = items.filter((_item, position) => this.keys[position] !== undefined);
    this.keys = this.keys.filter((key) => key !== undefined);
    this.gaps = 0;
    this.buckets = NO_BUCKETS;
    this.longKeys = undefined;
    if (this.keys.length > MAX_SCANNED) this.reindex();
    return kept;
  }

  private index(text: string, position: number): void {
    if (text.length > MAX_HASHED_LENGTH) (this.longKeys ??= new Map()).set(text, position);
    else this.place(encode(text), encoded[0], position + 1);
  }

  private place(low: number, high: number, entry: number): void {
    const buckets = this.buckets;
    let bucket = this.firstBucket(low, high);
    // The bucket of a deleted key is used again, or deleting and adding one key would make an ever longer chain.
    while (buckets[bucket + 2] !== 0 && (this.gaps === 0 || this.keys[buckets[bucket + 2] - 1] !== undefined)) {
      if ((bucket += BUCKET_SIZE) === buckets.length) bucket = 0;
    }
    buckets[bucket] = low;
    buckets[bucket + 1] = high;
    buckets[bucket + 2] = entry;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(2 * old.length);
    this.shift--;
    for (let bucket = 0; bucket < old.length; bucket += BUCKET_SIZE) if (old[bucket + 2] !== 0) this.place(old[bucket], old[bucket + 1], old[bucket + 2]);
  }

  private reindex(room = this.keys.length): void {
    this.shift = Math.clz32(room) - 1;
    this.buckets = new Int32Array(BUCKET_SIZE << (32 - this.shift));
    for (let position = 0; position < this.keys.length; position++) {
      const key = this.keys[position];
      if (key !== undefined) this.index(key, position);
    }
  }
}
