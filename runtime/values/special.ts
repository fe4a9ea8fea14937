import { SpecialValue } from './counted';
import type { Numeric, Str } from './types';

/** A value whose number and string are independent, such as `$!`. */
export class DualValue extends SpecialValue {
  constructor(
    readonly numeric: Numeric,
    readonly str: Str,
  ) {
    super();
  }

  asStr(): Str {
    return this.str;
  }

  override asNumeric(): Numeric {
    return this.numeric;
  }
}

/** A string that has been used as a number. */
export class NumifiedString extends DualValue {}

/** A string written as `v1.2.3`, which remembers its spelling. */
export class VersionString extends SpecialValue {
  constructor(
    readonly str: Str,
    readonly literal: string,
  ) {
    super();
  }

  asStr(): Str {
    return this.str;
  }

  override get holderType(): string {
    return 'VSTRING';
  }
}
