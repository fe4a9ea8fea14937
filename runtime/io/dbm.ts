// dbmopen and dbmclose, which are tie and untie with AnyDBM_File.
import { die } from '../core/errors';
import { evalBlock } from '../core/eval';
import { requireModule } from '../core/require';
import { tie, untie } from '../core/tie';
import { OPEN_FLAGS } from '../host/open-flags';
import type { PerlHash } from '../values/hash';
import type { Value } from '../values/types';

const CLASS = 'AnyDBM_File';

export function openDatabase(hash: PerlHash, name: Value, mode: Value): Value {
  if (evalBlock(() => requireModule(CLASS)) === undefined) die('No dbm on this machine');
  const flags = OPEN_FLAGS.RDWR | (mode === undefined ? 0 : OPEN_FLAGS.CREAT);
  return tie(hash, [CLASS, name, flags, mode ?? 0]) ?? tie(hash, [CLASS, name, 0, mode ?? 0]);
}

export const closeDatabase = (hash: PerlHash): Value => untie(hash);
