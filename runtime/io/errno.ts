import { loadChunk } from '../core/chunks';

/** The error numbers that the runtime itself sets or looks for. */
export const ERRNO = {
  ENOENT: 2, EINTR: 4, EIO: 5, ENOEXEC: 8, EBADF: 9, ECHILD: 10, EAGAIN: 11, EACCES: 13, EEXIST: 17, ENOTDIR: 20, EISDIR: 21,
  EINVAL: 22, ENOTTY: 25, EPIPE: 32, ERANGE: 34, ENOSYS: 38, EOVERFLOW: 75,
} as const;

let errno = 0;

/** `$?`, and `${^CHILD_ERROR_NATIVE}`. */
export const childStatus = { value: 0, native: 0 };

export function getErrno(): number {
  return errno;
}

export function setErrno(number: number): void {
  errno = number;
}

/** Sets errno and gives undef, as a failing builtin does. */
export function failWith(number: number): undefined {
  errno = number;
  return undefined;
}

export function errnoTable(): typeof import('./errno-table') {
  return loadChunk<typeof import('./errno-table')>('io/errno-table');
}

export function errnoMessage(number: number): string {
  return number === 0 ? '' : (errnoTable().ERROR_MESSAGES.get(number) ?? `Unknown error ${number}`);
}

/** Runs `body` without letting it change `$!`. */
export function keepingErrno<Outcome>(body: () => Outcome): Outcome {
  const saved = errno;
  const outcome = body();
  errno = saved;
  return outcome;
}
