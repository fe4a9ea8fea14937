// `use VERSION`, `no VERSION` and `require VERSION`.
import { importBuiltinBundle } from '../builtins/universal';
import { compiling, hintHash } from './compiling';
import { die } from './errors';
import {
  bundleHasFeature, type Feature, FEATURE_BUNDLE_SHIFT, FEATURE_BUNDLES, FEATURES, SUPPLIED_BY_MODULE,
} from './features';
import { HINT } from './hints';
import { allWarnings } from './warning-categories';

const OUR_VERSION = [5, 42, 0];

function partsOf(literal: string): number[] {
  const text = literal.replaceAll('_', '');
  const [whole, fraction = ''] = text.split('.');
  const parts = /^v|\..*\./.test(text) ? text.replace('v', '').split('.') : [whole, ...(fraction.padEnd(6, '0').match(/.{1,3}/g) ?? [])];
  return [0, 1, 2].map((index) => Number(parts[index] ?? 0));
}

const orderAgainstOurs = (parts: number[]): number => parts.map((part, index) => part - OUR_VERSION[index]).find(Boolean) ?? 0;
const show = (parts: number[]): string => `v${parts.join('.')}`;

export function requirePerlVersion(literal: string): void {
  const parts = partsOf(literal);
  if (orderAgainstOurs(parts) <= 0) return;
  // `use 5.6` means 5.600, which is rarely what was meant.
  const isSlip = parts[0] === 5 && parts[2] === 0 && /^5\.[1-9]\d{0,2}$/.test(literal);
  const guess = isSlip ? ` (did you mean ${show([5, parts[1] / (parts[1] >= 600 ? 100 : 10), 0].map(Math.floor))}?)` : '';
  die(`Perl ${show(parts)} required${guess}--this is only ${show(OUR_VERSION)}, stopped`);
}

export function refusePerlVersion(literal: string): void {
  const parts = partsOf(literal);
  if (orderAgainstOurs(parts) <= 0) die(`Perls since ${show(parts)} too modern--this is ${show(OUR_VERSION)}, stopped`);
}

const STRICTURES = [
  [HINT.strictRefs, HINT.explicitStrictRefs],
  [HINT.strictSubs, HINT.explicitStrictSubs],
  [HINT.strictVars, HINT.explicitStrictVars],
];

/**
 * A file that asks for a perl older than `class` is written for one where a module supplies that syntax, and there a
 * `use VERSION` does not take it away.
 */
function keepClassSyntax(minor: number): void {
  for (const feature of Object.keys(FEATURES) as Feature[]) {
    if (bundleHasFeature(minor, feature)) hintHash().set(FEATURES[feature][0], 1);
  }
  hintHash().set(FEATURES.class[0], SUPPLIED_BY_MODULE);
  compiling.bits |= HINT.featureBundle;
}

export function usePerlVersion(literal: string): void {
  requirePerlVersion(literal);
  const [, written, patch] = partsOf(literal);
  const minor = written === 9 && patch >= 5 ? 10 : written;
  let bits = (compiling.bits & ~(HINT.featureBundle | HINT.unicodeStrings)) | (FEATURE_BUNDLES.findLastIndex((first) => first <= minor) << FEATURE_BUNDLE_SHIFT);
  const hadClass = hintHash().has(FEATURES.class[0]);
  for (const [key] of Object.values(FEATURES)) hintHash().delete(key);
  for (const [strict, explicit] of STRICTURES) {
    if (minor >= 35) bits |= strict | explicit;
    else if ((bits & explicit) === 0) bits = minor >= 11 ? bits | strict : bits & ~strict;
  }
  compiling.bits = minor >= 11 ? bits | HINT.unicodeStrings : bits;
  if (hadClass && minor < 37) keepClassSyntax(minor);
  if (minor >= 35) compiling.warnings = allWarnings();
  if (minor >= 39) importBuiltinBundle(minor);
}
