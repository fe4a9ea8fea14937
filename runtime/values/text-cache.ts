/** A full cache is emptied after this many misses for each of its entries. */
const MISSES_TO_RENEW = 50;

/**
 * What has been parsed from texts such as formats. A program may interpolate ever new ones, and storing each would make
 * the collector copy them all, so a full cache takes no more for a while.
 */
export class TextCache<Parsed> {
  private readonly entries = new Map<string, Parsed>();
  private misses = 0;

  constructor(
    private readonly capacity: number,
    private readonly parse: (text: string) => Parsed,
  ) {}

  get(text: string): Parsed {
    return this.entries.get(text) ?? this.add(text);
  }

  private add(text: string): Parsed {
    const parsed = this.parse(text);
    if (this.entries.size < this.capacity) this.entries.set(text, parsed);
    else if (++this.misses % (MISSES_TO_RENEW * this.capacity) === 0) this.entries.clear();
    return parsed;
  }
}
