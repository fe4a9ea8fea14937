// `~~`. The type of the right operand chooses the test.
import { callScalar } from '../core/calls';
import { die } from '../core/errors';
import { overloadMethod } from '../core/overload';
import { matchTest, patternIn } from '../regex/index';
import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { isNumeric, isTrue, looksLikeNumber } from '../values/convert';
import { PerlHash } from '../values/hash';
import { blessedStash } from '../values/references';
import type { Value } from '../values/types';
import { numericEqual, stringEqual } from './comparison';

type Test = (value: Value) => boolean;

const plainArray = (value: Value): PerlArray | undefined => (value instanceof PerlArray && value.stash === undefined ? value : undefined);
const plainHash = (value: Value): PerlHash | undefined => (value instanceof PerlHash && value.stash === undefined ? value : undefined);

function patternTest(value: Value): Test | undefined {
  const pattern = blessedStash(value) && patternIn(value);
  return pattern && ((subject) => matchTest(pattern, subject));
}

function matchHash(left: Value, hash: PerlHash): boolean {
  const exists: Test = (key) => hash.has(key);
  const other = plainHash(left);
  if (other !== undefined) return other.size() === hash.size() && other.keys().every(exists);
  const matches = patternTest(left);
  if (matches !== undefined) return hash.keys().some(matches);
  return plainArray(left)?.values().some(exists) ?? (left !== undefined && exists(left));
}

function matchArray(left: Value, array: PerlArray, seen: Set<Value>): boolean {
  const values = array.values();
  const hash = plainHash(left);
  if (hash !== undefined) return values.some((key) => hash.has(key));
  const other = plainArray(left);
  if (seen.has(array)) return other === array;
  const inner = new Set(seen).add(array);
  if (other !== undefined) return other.size() === values.length && values.every((value, index) => isTrue(smartMatch(other.get(index), value, inner)));
  return values.some(patternTest(left) ?? ((value) => (left === undefined ? value === undefined : isTrue(smartMatch(left, value, inner)))));
}

export function smartMatch(left: Value, right: Value, seen = new Set<Value>()): Value {
  const rightMethod = overloadMethod('~~', right);
  if (rightMethod !== undefined) return callScalar(rightMethod, [right, left, 1]);
  if (right === undefined) return left === undefined;
  const members = plainHash(left)?.keys() ?? plainArray(left)?.values();
  const matches = patternTest(right);
  if (matches !== undefined) return members?.some(matches) ?? matches(left);
  if (blessedStash(right) !== undefined) die('Smart matching a non-overloaded object breaks encapsulation');
  if (right instanceof Code) return members?.every((member) => isTrue(callScalar(right, [member]))) ?? callScalar(right, [left]);
  if (right instanceof PerlHash) return matchHash(left, right);
  if (right instanceof PerlArray) return matchArray(left, right, seen);
  const leftMethod = overloadMethod('~~', left);
  if (leftMethod !== undefined) return callScalar(leftMethod, [left, right, '']);
  if (left === undefined) return false;
  return isNumeric(right) || (isNumeric(left) && looksLikeNumber(right)) ? numericEqual(left, right) : stringEqual(left, right);
}
