// The keys of a hash, each at a position. A JavaScript Map is twice as slow on the short, newly made strings that most
// keys are, because it hashes them in C++ and then compares the text of every key in the bucket.
import { beforeGrowth } from '../core/limits';

/** Up to this many keys, looking at each is quicker than hashing. */
const MAX_SCANNED = 8;
/** Longer keys go in a Map, which hashes a string only once. */
const MAX_HASHED_LENGTH = 24;
const NO_BUCKETS = new Int32Array(0);

function hashOf(text: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let offset = 0; offset < text.length; offset++) hash = Math.imul(hash ^ text.charCodeAt(offset), 0x01000193);
  return hash ^ (hash >>> 15);
}

export class KeyTable {
  /** In the order of insertion. A deleted key leaves a gap until the table is compacted. */
  declare keys: (string | undefined)[];
  declare gaps: number;
  /** Open addressing. Each bucket is a hash and a position plus one, or two zeros. */
  declare private buckets: Int32Array;
  declare private longKeys: Map<string, number> | undefined;

  constructor(keys: (string | undefined)[]) {
    this.keys = keys;
    this.gaps = 0;
    this.buckets = NO_BUCKETS;
    this.longKeys = undefined;
    if (keys.length > MAX_SCANNED) this.reindex();
  }

  /** The position of a key, or -1. */
  find(text: string): number {
    const { keys, buckets } = this;
    if (buckets === NO_BUCKETS) {
      for (let position = 0; position < keys.length; position++) if (keys[position] === text) return position;
      return -1;
    }
    if (text.length > MAX_HASHED_LENGTH) return this.longKeys?.get(text) ?? -1;
    const hash = hashOf(text);
    const mask = buckets.length - 1;
    for (let bucket = (hash << 1) & mask; buckets[bucket + 1] !== 0; bucket = (bucket + 2) & mask) {
      if (buckets[bucket] === hash && keys[buckets[bucket + 1] - 1] === text) return buckets[bucket + 1] - 1;
    }
    return -1;
  }

  /** Adds a key that is not there yet, at the next position. */
  add(text: string): void {
    const position = this.keys.length;
    beforeGrowth(position, 1);
    this.keys[position] = text;
    if (this.buckets === NO_BUCKETS) return position < MAX_SCANNED ? undefined : this.reindex();
    if (4 * position >= this.buckets.length) this.grow();
    return this.index(text, position);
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
    else this.place(hashOf(text), position + 1);
  }

  private place(hash: number, entry: number): void {
    const buckets = this.buckets;
    const mask = buckets.length - 1;
    let bucket = (hash << 1) & mask;
    // The bucket of a deleted key is used again, or deleting and adding one key would make an ever longer chain.
    while (buckets[bucket + 1] !== 0 && (this.gaps === 0 || this.keys[buckets[bucket + 1] - 1] !== undefined)) bucket = (bucket + 2) & mask;
    buckets[bucket] = hash;
    buckets[bucket + 1] = entry;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(2 * old.length);
    for (let bucket = 0; bucket < old.length; bucket += 2) if (old[bucket + 1] !== 0) this.place(old[bucket], old[bucket + 1]);
  }

  private reindex(): void {
    this.buckets = new Int32Array(8 << (32 - Math.clz32(this.keys.length)));
    this.keys.forEach((key, position) => key !== undefined && this.index(key, position));
  }
}
