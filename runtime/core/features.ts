import { HINT, type Hints } from './hints';

/** Each feature with its key in `%^H`, and the first and last minor version of Perl 5 whose bundle has it. */
export const FEATURES = {
  say: ['feature_say', 10, 99],
  state: ['feature_state', 10, 99],
  switch: ['feature_switch', 10, 34],
  smartmatch: ['feature_smartmatch', 0, 40],
  indirect: ['feature_indirect', 0, 34],
  multidimensional: ['feature_multidimensional', 0, 34],
  bareword_filehandles: ['feature_bareword_filehandles', 0, 36],
  apostrophe_as_package_separator: ['feature_apos_as_name_sep', 0, 40],
  unicode_strings: ['feature_unicode', 11, 99],
  unicode_eval: ['feature_unieval', 15, 99],
  evalbytes: ['feature_evalbytes', 15, 99],
  current_sub: ['feature___SUB__', 15, 99],
  fc: ['feature_fc', 15, 99],
  postderef_qq: ['feature_postderef_qq', 23, 99],
  bitwise: ['feature_bitwise', 27, 99],
  isa: ['feature_isa', 35, 99],
  signatures: ['feature_signatures', 35, 99],
  module_true: ['feature_module_true', 37, 99],
  try: ['feature_try', 39, 99],
  refaliasing: ['feature_refaliasing', 99, 99],
  declared_refs: ['feature_myref', 99, 99],
  defer: ['feature_defer', 99, 99],
  extra_paired_delimiters: ['feature_more_delims', 99, 99],
  class: ['feature_class', 99, 99],
  keyword_any: ['feature_any', 99, 99],
  keyword_all: ['feature_all', 99, 99],
} as const satisfies Record<string, readonly [string, number, number]>;

export type Feature = keyof typeof FEATURES;

/** The minor version of each bundle that `$^H` can name. When all its bundle bits are set, `%^H` lists the features. */
export const FEATURE_BUNDLES = [0, 10, 11, 15, 23, 27, 35, 37, 39, 41];
export const FEATURE_BUNDLE_SHIFT = 26;

/** The value in `%^H` of a feature that stands in for a module's syntax, and so is no experiment. */
export const SUPPLIED_BY_MODULE = 2;

export function bundleHasFeature(minorVersion: number, feature: Feature): boolean {
  const [, first, last] = FEATURES[feature];
  return minorVersion >= first && minorVersion <= last;
}

export function hasFeature(hints: Hints, feature: Feature): boolean {
  const bundle = hints.bits & HINT.featureBundle;
  if (bundle === HINT.featureBundle) return hints.hash.has(FEATURES[feature][0]);
  return bundleHasFeature(FEATURE_BUNDLES[bundle >> FEATURE_BUNDLE_SHIFT], feature);
}
