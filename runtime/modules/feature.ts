import { compiling, hintHash } from '../core/compiling';
import { bundleHasFeature, type Feature, FEATURE_BUNDLE_SHIFT, FEATURE_BUNDLES, FEATURES, hasFeature } from '../core/features';
import { frames } from '../core/frames';
import { HINT, type Hints } from '../core/hints';
import { interpreter } from '../core/interpreter';
import { defineFunction } from '../core/native';
import { stateOf } from '../core/sites';
import { globNamed } from '../core/symbols';
import { newArrayRef } from '../values/array';
import { toInteger, toText } from '../values/convert';
import type { Value } from '../values/types';
import { defineComputedHash } from './computed-hash';
import { setHintEntry, switchHint } from './hint-bits';
import { croakIn, definePragma, setVariable } from './module-definition';

function croak(message: string): never {
  return croakIn('feature::import', message);
}

const NAMES = Object.keys(FEATURES) as Feature[];
/** Features that are now part of the language, and one that has been removed from it. */
const ALWAYS_ON = ['postderef', 'lexical_subs'];
const REMOVED = 'array_base';
const LAST_MINOR = 42;

const isFeature = (name: string): name is Feature => Object.hasOwn(FEATURES, name);
const featuresOfMinor = (minor: number): Feature[] => NAMES.filter((feature) => bundleHasFeature(minor, feature));

function featuresOfBundle(name: string): Feature[] | undefined {
  if (name === 'all' || name === 'default') return name === 'all' ? NAMES : featuresOfMinor(0);
  const minor = name === '5.9.5' ? 10 : Number(/^5\.(\d+)(?:\.\d+)?$/.exec(name)?.[1]);
  return minor >= 10 && minor <= LAST_MINOR ? featuresOfMinor(minor) : undefined;
}

function switchFeature(feature: Feature, isOn: boolean): void {
  setHintEntry(FEATURES[feature][0], isOn ? 1 : undefined);
  if (feature === 'unicode_strings') switchHint(HINT.unicodeStrings, isOn);
}

/** Moves the features of the bundle that `$^H` names into `%^H`, where they can be changed one by one. */
function spellOutBundle(): void {
  const bundle = compiling.bits & HINT.featureBundle;
  if (bundle === HINT.featureBundle) return;
  const minor = FEATURE_BUNDLES[bundle >> FEATURE_BUNDLE_SHIFT];
  for (const feature of NAMES) switchFeature(feature, bundleHasFeature(minor, feature));
  switchHint(HINT.featureBundle, true);
}

function applyPragma(isOn: boolean, names: string[]): void {
  if (names.length === 0) {
    if (isOn) croak('No features specified');
    for (const feature of NAMES) hintHash().delete(FEATURES[feature][0]);
    return switchHint(HINT.featureBundle | HINT.unicodeStrings, false);
  }
  spellOutBundle();
  for (const name of names) {
    if (name[0] === ':') {
      const bundle = featuresOfBundle(name.slice(1)) ??
        croak(`Feature bundle "${name.slice(1)}" is not supported by Perl 5.42.0`);
      for (const feature of bundle) switchFeature(feature, isOn);
    } else if (isFeature(name)) switchFeature(name, isOn);
    else if (!ALWAYS_ON.includes(name) && (isOn || name !== REMOVED)) {
      croak(`Feature "${name}" is not supported by Perl 5.42.0`);
    }
  }
}

/** The hints of the code that called the asking sub, or of one further out. */
function hintsAt(depth: Value): Hints | undefined {
  const index = interpreter.depth - 1 - toInteger(depth);
  return index < 0 || index >= interpreter.depth ? undefined : stateOf(frames[index].callerSite).hints;
}

const nameOfBundle = (minor: number): string => (minor === 0 ? 'default' : `5.${minor}`);

function bundleName(hints: Hints | undefined): Value {
  const minor = hints && FEATURE_BUNDLES[(hints.bits & HINT.featureBundle) >> FEATURE_BUNDLE_SHIFT];
  return minor === undefined ? undefined : nameOfBundle(minor);
}

export function install(): void {
  definePragma('feature', '1.97', applyPragma);
  defineFunction('feature::feature_enabled', (feature, depth) => {
    const [name, hints] = [toText(feature), hintsAt(depth)];
    return isFeature(name) ? hints && hasFeature(hints, name) : croak(`Unknown feature ${name}`);
  });
  defineFunction('feature::features_enabled', (depth) => {
    const hints = hintsAt(depth);
    return hints === undefined ? [] : NAMES.filter((feature) => hasFeature(hints, feature)).sort();
  });
  defineFunction('feature::feature_bundle', (depth) => bundleName(hintsAt(depth)));
  defineComputedHash('feature::feature', () => NAMES, (name) => (isFeature(name) ? FEATURES[name][0] : undefined));
  const bundles = (): string[] => ['all', 'default', ...Array.from({ length: LAST_MINOR - 9 }, (_item, index) => `5.${index + 10}`)];
  defineComputedHash('feature::feature_bundle', bundles, (name) => {
    const features = featuresOfBundle(name);
    return features && newArrayRef(features.toSorted());
  });
  globNamed('feature::hint_bundles').array.assign(FEATURE_BUNDLES.map(nameOfBundle));
  setVariable('feature::hint_uni8bit', HINT.unicodeStrings);
  setVariable('feature::hint_shift', FEATURE_BUNDLE_SHIFT);
  setVariable('feature::hint_mask', HINT.featureBundle);
}
