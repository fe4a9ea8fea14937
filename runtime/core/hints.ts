// The lexical state that pragmas change: `$^H`, `%^H` and `${^WARNING_BITS}`.
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';

/** The bits of `$^H`. */
export const HINT = {
  integer: 0x1,
  strictRefs: 0x2,
  locale: 0x4,
  bytes: 0x8,
  explicitStrictRefs: 0x20,
  explicitStrictSubs: 0x40,
  explicitStrictVars: 0x80,
  blockScope: 0x100,
  strictSubs: 0x200,
  strictVars: 0x400,
  unicodeStrings: 0x800,
  overloadInteger: 0x1000,
  overloadFloat: 0x2000,
  overloadBinary: 0x4000,
  overloadString: 0x8000,
  overloadRegex: 0x10000,
  localizeHintHash: 0x20000,
  lexicalInputLayers: 0x40000,
  lexicalOutputLayers: 0x80000,
  reTaint: 0x100000,
  reEval: 0x200000,
  filetestAccess: 0x400000,
  utf8: 0x800000,
  noOverloading: 0x1000000,
  reFlags: 0x2000000,
  featureBundle: 0x3c000000,
} as const;

export interface Hints {
  /** `$^H`. */
  readonly bits: number;
  /** `%^H`. */
  readonly hash: ReadonlyMap<string, Value>;
  /** `${^WARNING_BITS}`; undefined where no `use warnings` or `no warnings` holds. */
  readonly warnings: string | undefined;
}

const knownPairs = new WeakMap<Hints['hash'], readonly Value[]>();

/** The keys and values of `%^H`, as a list. */
export function hintPairs({ hash }: Hints): readonly Value[] {
  let pairs = knownPairs.get(hash);
  if (pairs === undefined) knownPairs.set(hash, (pairs = [...hash].flatMap(([key, value]) => [fromText(key), value])));
  return pairs;
}

export const DEFAULT_HINTS: Hints = { bits: HINT.blockScope, hash: new Map(), warnings: undefined };
