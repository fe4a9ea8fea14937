import { blessInto } from '../core/destructors';
import { defineConstant, defineFunction } from '../core/native';
import { globNamed, stashNamed } from '../core/symbols';
import { ERROR_NUMBERS } from '../io/errno-table';
import { toText } from '../values/convert';
import { newHashRef, type PerlHash } from '../values/hash';
import { setExports, setVersion, words } from './module-definition';

const POSIX_ERRORS = `E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EAGAIN EALREADY EBADF EBUSY ECHILD ECONNABORTED ECONNREFUSED
  ECONNRESET EDEADLK EDESTADDRREQ EDOM EDQUOT EEXIST EFAULT EFBIG EHOSTDOWN EHOSTUNREACH EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR
  ELOOP EMFILE EMLINK EMSGSIZE ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODEV ENOENT ENOEXEC ENOLCK ENOMEM
  ENOPROTOOPT ENOSPC ENOSYS ENOTBLK ENOTCONN ENOTDIR ENOTEMPTY ENOTSOCK ENOTTY ENXIO EOPNOTSUPP EPERM EPFNOSUPPORT EPIPE
  EPROTONOSUPPORT EPROTOTYPE ERANGE EREMOTE ERESTART EROFS ESHUTDOWN ESOCKTNOSUPPORT ESPIPE ESRCH ESTALE ETIMEDOUT ETOOMANYREFS ETXTBSY
  EUSERS EWOULDBLOCK EXDEV`;

/** A hash that is tied to this class is another `%!`. */
function defineTieMethods(): void {
  const errors = (): PerlHash => globNamed('main::!').hash;
  const names = [...ERROR_NUMBERS.keys()];
  defineFunction('Errno::TIEHASH', () => blessInto(newHashRef([]), stashNamed('Errno')));
  defineFunction('Errno::FETCH', (_self, name) => errors().get(name));
  defineFunction('Errno::EXISTS', (_self, name) => errors().has(name));
  defineFunction('Errno::FIRSTKEY', () => names[0]);
  defineFunction('Errno::NEXTKEY', (_self, last) => names[names.indexOf(toText(last)) + 1]);
  for (const name of words('STORE DELETE CLEAR')) defineFunction(`Errno::${name}`, () => void errors().clear());
}

export function install(): void {
  setVersion('Errno', '1.38');
  for (const [name, number] of ERROR_NUMBERS) defineConstant('Errno', name, number);
  defineTieMethods();
  setExports('Errno', { onRequest: [...ERROR_NUMBERS.keys()], tags: { POSIX: words(POSIX_ERRORS) } });
}
