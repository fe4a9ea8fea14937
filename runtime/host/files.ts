// The file operations that every program needs. Paths and data are bytes. A failure sets errno.
import { ERRNO, failWith } from '../io/errno';
import { attempt, nodeFs, nodePath, nodeTty, recordFailure, succeeds } from './node';
import { nodeOpenFlags } from './open-flags';
import { libc, nativeAccess } from './process';

/** The major number of /dev/null, /dev/zero and their kin, which spares loading Node's tty module for them. */
const MEMORY_DEVICES = 1;

export interface FileStatus {
  dev: number;
  ino: number;
  mode: number;
  nlink: number;
  uid: number;
  gid: number;
  rdev: number;
  size: number;
  atimeMs: number;
  mtimeMs: number;
  ctimeMs: number;
  blksize: number;
  blocks: number;
  isFile(): boolean;
  isDirectory(): boolean;
}

export function readWholeFile(path: string): string | undefined {
  return attempt(() => nodeFs().readFileSync(nodePath(path), 'latin1'));
}

export function pathStatus(path: string, followsLinks = true): FileStatus | undefined {
  try {
    const status = (followsLinks ? nodeFs().statSync : nodeFs().lstatSync)(nodePath(path), { throwIfNoEntry: false });
    return status ?? failWith(ERRNO.ENOENT);
  } catch (thrown) {
    return recordFailure(thrown);
  }
}

/** Unlike the rest, it leaves errno alone. */
export function pathExists(path: string): boolean {
  return nodeFs().existsSync(nodePath(path));
}

export function descriptorStatus(descriptor: number): FileStatus | undefined {
  return attempt(() => nodeFs().fstatSync(descriptor));
}

export function fileKind(path: string): 'file' | 'directory' | 'other' | undefined {
  const status = pathStatus(path);
  return status && (status.isFile() ? 'file' : status.isDirectory() ? 'directory' : 'other');
}

export function openPath(path: string, flags: number, mode: number): number | undefined {
  const nodeFlags = nodeOpenFlags(flags, nodeFs().constants);
  if (nodeFlags === undefined) return failWith(ERRNO.EINVAL);
  return attempt(() => nodeFs().openSync(nodePath(path), nodeFlags, mode));
}

export function closeDescriptor(descriptor: number): boolean {
  return succeeds(() => nodeFs().closeSync(descriptor));
}

const SCRATCH_SIZE = 2 ** 16;
let scratch: Buffer | undefined;

/** Reads once, at `position` or else at the descriptor's own offset. Gives '' at the end of the file. */
export function readDescriptor(descriptor: number, size: number, position: number | null): string | undefined {
  const buffer = size > SCRATCH_SIZE ? Buffer.allocUnsafeSlow(size) : (scratch ??= Buffer.allocUnsafeSlow(SCRATCH_SIZE));
  try {
    return buffer.toString('latin1', 0, nodeFs().readSync(descriptor, buffer, 0, size, position));
  } catch (thrown) {
    return recordFailure(thrown);
  }
}

/** Writes once, and gives the number of bytes written, or -1. */
export function writeDescriptor(descriptor: number, bytes: string, position: number | null): number {
  // Node restarts a write that a signal interrupts, which would keep the handler from running.
  if (nativeAccess.ownsSignals) return libc().callC('long write(int, void*, size_t)', descriptor, Buffer.from(bytes, 'latin1'), bytes.length);
  try {
    return nodeFs().writeSync(descriptor, bytes, position, 'latin1');
  } catch (thrown) {
    return recordFailure(thrown) ?? -1;
  }
}

export function seekDescriptor(descriptor: number, offset: number, whence: number): number {
  return libc().callC('int64_t lseek(int, int64_t, int)', descriptor, offset, whence);
}

export function isTerminal(descriptor: number): boolean {
  try {
    const status = nodeFs().fstatSync(descriptor);
    return status.isCharacterDevice() && status.rdev >> 8 !== MEMORY_DEVICES && nodeTty().isatty(descriptor);
  } catch {
    return false;
  }
}
