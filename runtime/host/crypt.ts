import { unsupported } from '../core/errors';
import { cString, koffi, readCString } from './libc';

let cryptFunction: ((plain: Buffer, salt: Buffer) => number | bigint) | undefined;

/** The system's crypt(3), which has a library of its own. */
export function hashPassword(plain: string, salt: string): string | undefined {
  const addon = koffi();
  try {
    cryptFunction ??= addon.load('libcrypt.so.1').func('intptr_t crypt(void*, void*)');
  } catch {
    unsupported('crypt without libcrypt.so.1');
  }
  return readCString(Number(cryptFunction(cString(plain), cString(salt))));
}
