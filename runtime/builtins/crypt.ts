import { die } from '../core/errors';
import { hashPassword } from '../host/crypt';
import { toText } from '../values/convert';
import type { Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';

export function crypt(plain: Value, salt: Value): Value {
  const text = toText(plain, 'crypt');
  return fitsInBytes(text) ? hashPassword(text, toText(salt, 'crypt')) : die('Wide character in crypt');
}
