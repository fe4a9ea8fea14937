import { derefHash } from '../../../core/dereference';
import { die } from '../../../core/errors';
import { defineFunction } from '../../../core/native';
import { globNamed } from '../../../core/symbols';
import { toInteger, toText } from '../../../values/convert';
import type { Referent } from '../../../values/counted';
import { type HashMagic, PerlHash } from '../../../values/hash';
import { release, releaseTemporaries, temporaryMark } from '../../../values/lifetime';
import { addressOf, detailsOf, isReference, referenceTo, referentOf } from '../../../values/references';
import type { Scalar } from '../../../values/scalar';
import type { Value } from '../../../values/types';
import { defineComputedHash } from '../../computed-hash';
import { setExports, setVersion, words } from '../../module-definition';

const ID_HASH = 1;
const FIELD_HASH = 2;

/** The registered objects by their ids, each with the hashes to delete it from when it is freed. */
const registry = new Map<string, { referent: Referent; fields: Set<PerlHash> }>();

const idOf = (key: Value): Value => (isReference(key) ? addressOf(referentOf(key)) : key);

function fieldsOf(referent: Referent): Set<PerlHash> {
  const id = `${addressOf(referent)}`;
  const known = registry.get(id);
  if (known !== undefined) return known.fields;
  const fields = new Set<PerlHash>();
  registry.set(id, { referent, fields });
  (detailsOf(referent).onFree ??= []).push(() => {
    registry.delete(id);
    for (const field of fields) if (field.count > 0) deleteAtOnce(field, id);
  });
  return fields;
}

/** The value is released now, not at the end of some statement. */
function deleteAtOnce(hash: PerlHash, id: string): void {
  const mark = temporaryMark();
  hash.delete(id);
  releaseTemporaries(mark);
}

/** Makes a hash use the id of any reference that is given as a key. */
class IdKeys implements HashMagic {
  constructor(
    private readonly hash: PerlHash,
    private readonly contents: PerlHash,
    readonly mode: number,
  ) {}

  get backing(): PerlHash {
    return this.contents;
  }

  private keyToWrite(key: Value): Value {
    if (this.mode === FIELD_HASH) (isReference(key) ? fieldsOf(referentOf(key)) : registry.get(toText(key))?.fields)?.add(this.hash);
    return idOf(key);
  }

  get = (key: Value): Value => this.contents.get(idOf(key));
  has = (key: Value): boolean => this.contents.has(idOf(key));
  delete = (key: Value): Value => this.contents.delete(idOf(key));
  set = (key: Value, value: Value): void => void this.contents.set(this.keyToWrite(key), value);
  cell = (key: Value): Scalar => this.contents.cell(this.keyToWrite(key));
  clear = (): void => this.contents.clear();
  size = (): number => this.contents.size();
  nextKey = (): Value => this.contents.nextKey();
  resetIterator = (): void => this.contents.resetIterator();
  free = (): void => release(this.contents);
}

/** Gives a hash a mode, unless that is zero, and returns the mode that it has. */
function accessMode(hash: Value, mode: number): number {
  if (!(hash instanceof PerlHash)) return 0;
  if (mode !== 0 && hash.magic === undefined) hash.magic = new IdKeys(hash, hash.detachContents(), mode);
  return hash.magic instanceof IdKeys ? hash.magic.mode : 0;
}

function objectWithId(id: string): Value {
  const known = registry.get(id);
  return known && referenceTo(known.referent);
}

function register(object: Value, ...hashes: Value[]): Value {
  if (!isReference(object)) die('Attempt to register a non-ref');
  const fields = fieldsOf(referentOf(object));
  for (const hash of hashes) fields.add(derefHash(hash));
  return object;
}

export function install(): void {
  const module = 'Hash::Util::FieldHash';
  const names = words('fieldhash fieldhashes idhash idhashes id id_2obj register');
  setVersion(module, '1.27');
  setExports(module, { onRequest: names, tags: { all: names } });
  for (const [name, mode] of [['fieldhash', FIELD_HASH], ['idhash', ID_HASH]] as const) {
    defineFunction(`${module}::${name}`, (hash) => (accessMode(hash, mode) === 0 ? undefined : hash), '\\%');
    defineFunction(`${module}::${name}es`, (...hashes) => hashes.filter((hash) => accessMode(hash, mode) !== 0));
  }
  defineFunction(`${module}::_fieldhash`, (hash, mode) => accessMode(hash, toInteger(mode)), '$$');
  defineComputedHash(`${module}::registry`, () => [...registry.keys()], objectWithId);
  defineFunction(`${module}::_ob_reg`, () => globNamed(`${module}::registry`).hash, '');
  defineFunction(`${module}::id`, idOf, '$');
  defineFunction(`${module}::register`, register, '$@');
  defineFunction(`${module}::id_2obj`, (id) => objectWithId(toText(id)), '$');
}
