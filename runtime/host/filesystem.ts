// Operations on paths and directories. A target is a path's bytes or a descriptor. A failure sets errno.
import { isAscii } from '../values/utf8';
import { attempt, nodeCrypto, nodeFs, nodePath, succeeds } from './node';
import { libc } from './process';

export type FileTarget = string | number;

const AT_FDCWD = -100;
const UTIME_NOW = 2 ** 30 - 1;

export const removeFile = (path: string): boolean => succeeds(() => nodeFs().unlinkSync(nodePath(path)));
export const createDirectory = (path: string, mode: number): boolean => succeeds(() => nodeFs().mkdirSync(nodePath(path), mode));
export const deleteDirectory = (path: string): boolean => succeeds(() => nodeFs().rmdirSync(nodePath(path)));
export const renamePath = (from: string, to: string): boolean => succeeds(() => nodeFs().renameSync(nodePath(from), nodePath(to)));
export const createLink = (from: string, to: string): boolean => succeeds(() => nodeFs().linkSync(nodePath(from), nodePath(to)));
export const createSymlink = (from: string, to: string): boolean => succeeds(() => nodeFs().symlinkSync(nodePath(from), nodePath(to)));
export const linkTarget = (path: string): string | undefined => attempt(() => nodeFs().readlinkSync(nodePath(path), 'latin1'));
export const realPath = (path: string): string | undefined => attempt(() => nodeFs().realpathSync.native(nodePath(path), 'latin1'));
export const mayAccess = (path: string, mode: number): boolean => succeeds(() => nodeFs().accessSync(nodePath(path), mode));
export const syncDescriptor = (descriptor: number): boolean => succeeds(() => nodeFs().fsyncSync(descriptor));
export const changeRoot = (path: string): boolean => libc().callC('int chroot(void*)', path) === 0;
export const randomBytes = (count: number): string => nodeCrypto().randomBytes(count).toString('latin1');

export function setMode(target: FileTarget, mode: number): boolean {
  return succeeds(() => (typeof target === 'number' ? nodeFs().fchmodSync(target, mode) : nodeFs().chmodSync(nodePath(target), mode)));
}

export function setOwner(target: FileTarget, user: number, group: number): boolean {
  const fs = nodeFs();
  return succeeds(() => (typeof target === 'number' ? fs.fchownSync(target, user, group) : fs.chownSync(nodePath(target), user, group)));
}

/** Without `times`, both become the present. */
export function setTimes(target: FileTarget, times: [accessed: number, modified: number] | undefined): boolean {
  if (times?.every((time) => Number.isInteger(time) && time >= 0)) {
    return succeeds(() =>
      typeof target === 'number' ? nodeFs().futimesSync(target, ...times) : nodeFs().utimesSync(nodePath(target), ...times),
    );
  }
  const { callC, words } = libc();
  const parts = times?.flatMap((time) => [Math.floor(time), Math.min(Math.round((time - Math.floor(time)) * 1e9), 999_999_999)]);
  const specification = words(...(parts ?? [0, UTIME_NOW, 0, UTIME_NOW]));
  if (typeof target === 'number') return callC('int futimens(int, void*)', target, specification) === 0;
  return callC('int utimensat(int, void*, void*, int)', AT_FDCWD, target, specification, 0) === 0;
}

export function setSize(target: FileTarget, size: number): boolean {
  const fs = nodeFs();
  return succeeds(() => {
    if (size < 0) throw Object.assign(new Error('negative size'), { code: 'ERR_OUT_OF_RANGE' });
    const descriptor = typeof target === 'number' ? target : fs.openSync(nodePath(target), fs.constants.O_WRONLY);
    try {
      fs.ftruncateSync(descriptor, size);
    } finally {
      if (descriptor !== target) fs.closeSync(descriptor);
    }
  });
}

export function setWorkingDirectory(target: FileTarget): boolean {
  if (typeof target === 'string' && isAscii(target)) return succeeds(() => process.chdir(target));
  const result = typeof target === 'number' ? libc().callC('int fchdir(int)', target) : libc().callC('int chdir(void*)', target);
  // Node remembers the directory until its own chdir is called.
  return result === 0 && succeeds(() => process.chdir('.'));
}

export function workingDirectory(): string | undefined {
  return realPath('.');
}

/** Gives the old mask. */
export function setCreationMask(mask: number): number {
  return process.umask(mask);
}

/** The names in a directory, in the order that the system gives them. */
export function listDirectory(path: string): string[] | undefined {
  return attempt(() => {
    const directory = nodeFs().opendirSync(nodePath(path), { encoding: 'latin1', bufferSize: 256 });
    const names = ['.', '..'];
    try {
      for (let entry = directory.readSync(); entry !== null; entry = directory.readSync()) names.push(entry.name);
    } finally {
      directory.closeSync();
    }
    return names;
  });
}

export function supplementaryGroups(): number[] {
  const status = attempt(() => nodeFs().readFileSync('/proc/self/status', 'latin1'));
  // Node's own list always has the effective group added.
  return status === undefined ? (process.getgroups?.() ?? []) : (/^Groups:(.*)/m.exec(status)?.[1].match(/\d+/g) ?? []).map(Number);
}
