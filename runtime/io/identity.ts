// `$<`, `$>`, `$(` and `$)`.
import { setIds, setSupplementaryGroups } from '../host/children';
import { supplementaryGroups } from '../host/filesystem';
import { toInteger, toText } from '../values/convert';
import { DualValue } from '../values/special';
import type { Value } from '../values/types';

export function describeGroups(group: number): Value {
  return new DualValue(group, [group, ...supplementaryGroups()].join(' '));
}

export function assignUser(isEffective: boolean, value: Value): void {
  const user = toInteger(value) | 0;
  setIds('uid', isEffective ? -1 : user, isEffective ? user : -1);
}

export function assignGroups(isEffective: boolean, value: Value): void {
  const [group = 0, ...others] = (toText(value).match(/\d+/g) ?? []).map(Number);
  if (isEffective && others.length > 0) setSupplementaryGroups(others);
  setIds('gid', isEffective ? -1 : group | 0, isEffective ? group | 0 : -1);
}
