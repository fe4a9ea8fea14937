// What an accessor does, where nothing could notice that the call had no frame.
import { isTrue } from '../values/convert';
import type { PerlHash } from '../values/hash';
import { keep, retain } from '../values/lifetime';
import { MISSING, peek } from '../values/scalar';
import type { Key } from '../values/shape';
import type { Slot, Value } from '../values/types';
import { overloading, overloadsOf } from './overload';

/** Says that the quick way through a sub does not apply. */
export const NO_SHORTCUT = null;
type Shortcut = Value | typeof NO_SHORTCUT;

export function accessField(args: Slot[], key: Key): Shortcut {
  if (args.length !== 1) return NO_SHORTCUT;
  const hash = args[0] as PerlHash | undefined;
  const field = hash?.shape === key.directShape ? hash.slots[key.position] : MISSING;
  return typeof field !== 'object' ? field : field.kind === 'cell' ? accessFieldSlowly(peek(hash), key) : keep(field);
}

function accessFieldSlowly(self: Slot, key: Key): Shortcut {
  if (typeof self !== 'object' || self.kind !== 'hash' || overloading.ofHashes) return NO_SHORTCUT;
  const position = key.positionIn(self.shape);
  const field = position < 0 ? MISSING : peek(self.slots[position]);
  return typeof field !== 'object' ? field : field.kind === 'cell' ? NO_SHORTCUT : keep(field);
}

export function accessDefinedField(args: Slot[], key: Key): Shortcut {
  return accessField(args, key) ?? NO_SHORTCUT;
}

export function accessTrueField(args: Slot[], key: Key): Shortcut {
  const field = accessField(args, key);
  return field !== NO_SHORTCUT && overloadsOf(field) === undefined && isTrue(field) ? field : NO_SHORTCUT;
}

/** Only over a plain value, since letting go of a reference may run a destructor. */
export function assignField(args: Slot[], key: Key, givesSelf: boolean): Shortcut {
  if (args.length !== 2) return NO_SHORTCUT;
  const hash = peek(args[0]) as PerlHash | undefined;
  const value = peek(args[1]);
  if (hash?.shape !== key.directShape || typeof hash.slots[key.position] === 'object' || value === undefined || (typeof value === 'object' && value.kind === 'cell')) return NO_SHORTCUT;
  hash.slots[key.position] = retain(value);
  return keep(givesSelf ? hash : value);
}
