// The pragmas that held where a sub was written, as statements.
import { bundleHasFeature, type Feature, FEATURES } from '../../core/features';
import { HINT } from '../../core/hints';
import type { SubSpan } from '../../values/code';

const SWITCHES: [number, string][] = [
  [HINT.integer, 'use integer;'],
  [HINT.bytes, 'use bytes;'],
  [HINT.locale, 'use locale;'],
  [HINT.filetestAccess, "use filetest 'access';"],
  [HINT.reEval, "use re 'eval';"],
  [HINT.noOverloading, 'no overloading;'],
];
const STRICTURES: [number, string][] = [
  [HINT.strictRefs, 'refs'],
  [HINT.strictSubs, 'subs'],
  [HINT.strictVars, 'vars'],
];
const UNIFORM_WARNINGS: Record<number, string> = {
  0: 'no warnings;', 0x55: 'use warnings;', 0xff: "use warnings 'FATAL', 'all';",
};

const statement = (start: string, names: string[]): string[] =>
  names.length === 0 ? [] : [`${start} ${names.map((name) => `'${name}'`).join(', ')};`];

function warningPragmas(warnings: string | number): string[] {
  if (typeof warnings === 'number') return warnings in UNIFORM_WARNINGS ? [UNIFORM_WARNINGS[warnings]] : [];
  const escaped = [...warnings].map((byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
  return [`BEGIN {\${^WARNING_BITS} = "${escaped.join('')}"}`];
}

function featurePragmas(mask: number): string[] {
  const changed = (isOn: boolean): string[] =>
    (Object.keys(FEATURES) as Feature[])
      .filter((name, index) => Boolean(mask & (1 << index)) === isOn && bundleHasFeature(0, name) !== isOn)
      .sort();
  return [...statement('use feature', changed(true)), ...statement('no feature', changed(false))];
}

export function pragmasOf([, , , , bits, features, warnings, rare]: SubSpan): string[] {
  const held = (table: [number, string][]): string[] => table.filter(([bit]) => bits & bit).map(([, text]) => text);
  const strictures = held(STRICTURES);
  return [
    ...warningPragmas(warnings),
    ...held(SWITCHES),
    ...(strictures.length === STRICTURES.length ? ['use strict;'] : statement('use strict', strictures)),
    ...statement('no strict', bits & HINT.explicitStrictRefs && !(bits & HINT.strictRefs) ? ['refs'] : []),
    ...featurePragmas(features),
    ...statement('use re', rare?.patternFlags === undefined ? [] : [`/${rare.patternFlags}`]),
  ];
}
