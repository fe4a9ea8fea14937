import type { KeyTable } from './key-table';
import type { Str } from './types';
import { WideString } from './wide-string';

/** What few hashes need. */
export class HashExtras {
  /** The position at which `each` goes on. */
  cursor = 0;
  /** How many keys `each` has still to give, which stops a loop that keeps adding keys; -1 when it has not started. */
  keysLeft = -1;
  /** The keys that were stored with the UTF8 flag. */
  wideKeys: KeyTable | undefined = undefined;

  withFlag(text: string): Str {
    return this.wideKeys !== undefined && this.wideKeys.find(text) >= 0 ? new WideString(text) : text;
  }

  forgetFlag(text: string): void {
    const position = this.wideKeys?.find(text) ?? -1;
    if (this.wideKeys === undefined || position < 0) return;
    this.wideKeys.remove(position);
    if (2 * this.wideKeys.gaps > this.wideKeys.keys.length) this.wideKeys.compact([]);
  }
}
