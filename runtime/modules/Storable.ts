// The images themselves. Storable.pm adds the functions on files.
import { die } from '../core/errors';
import { defineConstant, defineFunction } from '../core/native';
import { readFromHandle } from '../io/handle-functions';
import { isTrue, toInteger, toText } from '../values/convert';
import { isReference, referentOf } from '../values/references';
import { temporaryScalar } from '../values/scalar';
import type { Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';
import { loadModules, setVariable, variable } from './module-definition';
import { ALLOWS, MAJOR_VERSION, MINOR_VERSION } from './Storable/image-format';
import { ImageReader, Truncated } from './Storable/image-reader';
import { hasRecursionLimit, ImageWriter } from './Storable/image-writer';
import { clonePlainData } from './Storable/plain-clone';

const ALLOWS_ALL = ALLOWS.blessing | ALLOWS.tying;
const MAX_READ = 1 << 24;
const status = { activity: '', wasNetworkOrder: false };

function during<Outcome>(activity: 'storing' | 'retrieving', body: () => Outcome): Outcome {
  const outer = status.activity;
  status.activity = activity;
  try {
    return body();
  } finally {
    status.activity = outer;
  }
}

function freeze(data: Value, isNetworkOrder: boolean, isCloning = false): string {
  if (!isReference(data)) die('Not a reference');
  const image = during('storing', () => new ImageWriter(isNetworkOrder, isCloning).write(referentOf(data)));
  status.wasNetworkOrder = isNetworkOrder;
  return image;
}

/** Undefined if the image is truncated. */
function readImage(bytes: string, source: (count: number) => string, flags: Value, isCloning = false): Value {
  const reader = new ImageReader(bytes, source, toInteger(flags ?? variable('Storable::flags')), isCloning);
  try {
    return during('retrieving', () => reader.read());
  } catch (thrown) {
    if (thrown instanceof Truncated) return undefined;
    throw thrown;
  } finally {
    status.wasNetworkOrder = reader.isNetworkOrder;
  }
}

function thaw(frozen: Value, flags: Value, isCloning = false): Value {
  if (frozen === undefined) return undefined;
  const image = toText(frozen);
  if (image === '') die('Magic number checking on storable string failed');
  if (typeof frozen !== 'string' && !fitsInBytes(image)) die('Frozen string corrupt - contains characters outside 0-255');
  return readImage(image, () => '', flags, isCloning);
}

function readFromFile(handle: Value, flags: Value): Value {
  const buffer = temporaryScalar('');
  return readImage('', (count) => {
    // A corrupt length must not be taken at its word.
    let bytes = '';
    while (bytes.length < count && isTrue(readFromHandle(handle, buffer, Math.min(count - bytes.length, MAX_READ)))) {
      bytes += toText(buffer.get());
    }
    return bytes;
  }, flags);
}

function clone(data: Value): Value {
  return (
    (isReference(data) && !hasRecursionLimit() ? clonePlainData(referentOf(data)) : undefined) ??
    thaw(freeze(data, false, true), ALLOWS_ALL, true)
  );
}

export function install(): void {
  loadModules('Fcntl');
  const constants = {
    BIN_MAJOR: MAJOR_VERSION,
    BIN_MINOR: MINOR_VERSION,
    BIN_WRITE_MINOR: MINOR_VERSION,
    BLESS_OK: ALLOWS.blessing,
    TIE_OK: ALLOWS.tying,
    FLAGS_COMPAT: ALLOWS_ALL,
    CAN_FLOCK: 1,
  };
  for (const name of ['BIN_VERSION_NV', 'BIN_WRITE_VERSION_NV']) defineConstant('Storable', name, `${MAJOR_VERSION}.0${MINOR_VERSION}`);
  for (const [name, value] of Object.entries(constants)) defineConstant('Storable', name, value);
  const settings = { flags: ALLOWS_ALL, accept_future_minor: 1, downgrade_restricted: 1, recursion_limit: -1, recursion_limit_hash: -1 };
  for (const [name, value] of Object.entries(settings)) setVariable(`Storable::${name}`, variable(`Storable::${name}`) ?? value);
  for (const name of ['freeze', 'mstore', 'nfreeze', 'net_mstore']) {
    defineFunction(`Storable::${name}`, (data) =>
      isReference(data) ? freeze(data, name.startsWith('n')) : die('not a reference'),
    );
  }
  for (const name of ['thaw', 'mretrieve']) defineFunction(`Storable::${name}`, (frozen, flags) => thaw(frozen, flags));
  defineFunction('Storable::dclone', clone, '$');
  defineFunction('Storable::_read_image', readFromFile);
  defineFunction('Storable::is_storing', () => status.activity === 'storing');
  defineFunction('Storable::is_retrieving', () => status.activity === 'retrieving');
  defineFunction('Storable::last_op_in_netorder', () => status.wasNetworkOrder);
}
