import { isReadOnly, placeholdersOf, restrictionOf, setReadOnly } from '../../builtins/read-only';
import { derefArray, derefHash } from '../../core/dereference';
import { warn } from '../../core/errors';
import { defineFunction, defineSub } from '../../core/native';
import { requireModule } from '../../core/require';
import { currentStash } from '../../core/sites';
import { globNamed } from '../../core/symbols';
import { toStr, toText } from '../../values/convert';
import { PerlHash } from '../../values/hash';
import { release, retain } from '../../values/lifetime';
import { cellOf, read } from '../../values/scalar';
import type { Result, Value } from '../../values/types';
import { exportSymbols } from '../Exporter';
import { croakIn, defineAction, loadModules, setExports, setVersion, textsOf } from '../module-definition';
import { defineBucketFunctions } from './bucket-statistics';

const hiddenKeys = (hash: PerlHash): Value[] => [...(placeholdersOf(hash)?.values() ?? [])];

function allowKeys(hash: PerlHash, keys: Value[]): PerlHash {
  setReadOnly(hash, true);
  for (const key of keys) if (!hash.has(key)) restrictionOf(hash)?.placeholders.set(toText(key), toStr(key));
  return hash;
}

function lockKeys(hash: PerlHash, keys: Value[] = []): PerlHash {
  const allowed = new Set(textsOf(keys));
  const stray = keys.length === 0 ? undefined : textsOf(hash.keys()).find((key) => !allowed.has(key));
  if (stray !== undefined) {
    croakIn('Hash::Util::lock_ref_keys', `Hash has key '${stray}' which is not in the new key set`);
  }
  placeholdersOf(hash)?.clear();
  return allowKeys(hash, keys);
}

function unlockKeys(hash: PerlHash): PerlHash {
  setReadOnly(hash, false);
  return hash;
}

function setLocked(hash: PerlHash, isLocked: boolean, recurses = false): PerlHash {
  (isLocked ? lockKeys : unlockKeys)(hash);
  for (const cell of hash.cells()) {
    setReadOnly(cell, isLocked);
    const value = cell.get();
    if (recurses && value instanceof PerlHash && isReadOnly(value) !== isLocked) setLocked(value, isLocked, true);
  }
  return hash;
}

function setValueLocked(hash: PerlHash, key: Value, isLocked: boolean): PerlHash {
  if (isLocked && !isReadOnly(hash)) warn('Cannot usefully lock values in an unlocked hash');
  setReadOnly(hash.cell(key), isLocked);
  return hash;
}

/** Each function has two names: the first takes a hash, by its prototype, and the second a reference to one. */
const FUNCTIONS: [string, string, string, (hash: PerlHash, rest: Value[]) => Result][] = [
  ['lock_keys', 'lock_ref_keys', ';@', lockKeys],
  ['lock_keys_plus', 'lock_ref_keys_plus', ';@', (hash, keys) => allowKeys(lockKeys(hash), keys)],
  ['unlock_keys', 'unlock_ref_keys', '', unlockKeys],
  ['lock_value', 'lock_ref_value', '$', (hash, [key]) => setValueLocked(hash, key, true)],
  ['unlock_value', 'unlock_ref_value', '$', (hash, [key]) => setValueLocked(hash, key, false)],
  ['lock_hash', 'lock_hashref', '', (hash) => setLocked(hash, true)],
  ['unlock_hash', 'unlock_hashref', '', (hash) => setLocked(hash, false)],
  ['lock_hash_recurse', 'lock_hashref_recurse', '', (hash) => setLocked(hash, true, true)],
  ['unlock_hash_recurse', 'unlock_hashref_recurse', '', (hash) => setLocked(hash, false, true)],
  ['hash_locked', 'hashref_locked', '', isReadOnly],
  ['hash_unlocked', 'hashref_unlocked', '', (hash) => !isReadOnly(hash)],
  ['legal_keys', 'legal_ref_keys', '', (hash) => [...hash.keys(), ...hiddenKeys(hash)]],
  ['hidden_keys', 'hidden_ref_keys', '', hiddenKeys],
];

export function install(): void {
  loadModules('Carp');
  setVersion('Hash::Util', '0.32');
  const fieldFunctions = ['fieldhash', 'fieldhashes'];
  setExports('Hash::Util', {
    onRequest: [
      ...FUNCTIONS.flatMap(([plain, byReference]) => [plain, byReference]),
      ...defineBucketFunctions(),
      ...fieldFunctions,
      'all_keys',
      'hv_store',
    ],
  });
  for (const [plain, byReference, prototype, body] of FUNCTIONS) {
    defineFunction(`Hash::Util::${plain}`, (hash, ...rest) => body(derefHash(hash), rest), `\\%${prototype}`);
    defineFunction(`Hash::Util::${byReference}`, (hash, ...rest) => body(derefHash(hash), rest));
  }
  defineFunction('Hash::Util::all_keys', (hash, visible, hidden) => {
    derefArray(visible).assign(derefHash(hash).keys());
    derefArray(hidden).assign(hiddenKeys(derefHash(hash)));
    return hash;
  }, '\\%\\@\\@');
  defineSub('Hash::Util::hv_store', ([hash, key, cell]) => {
    release(derefHash(read(hash)).exchange(read(key), retain(cellOf(cell))));
    return true;
  }, { prototype: '\\%$$', takesAliases: true });
  defineAction('Hash::Util::import', (requests) => {
    for (const name of textsOf(requests).filter((request) => fieldFunctions.includes(request))) {
      requireModule('Hash::Util::FieldHash');
      globNamed(`Hash::Util::${name}`).setCode(globNamed(`Hash::Util::FieldHash::${name}`).code);
    }
    exportSymbols('Hash::Util', currentStash(), requests);
  });
}
