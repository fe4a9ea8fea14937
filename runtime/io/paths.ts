// The builtins that change files and directories by name.
import { globIn } from '../core/dereference';
import { pathStatus } from '../host/files';
import * as system from '../host/filesystem';
import { environmentVariable } from '../host/process';
import { toInteger, toNumber } from '../values/convert';
import type { Value } from '../values/types';
import { failUnopened, toPath } from './diagnostics';
import { ERRNO, failWith, getErrno, setErrno } from './errno';
import { handleGlob, IoHandle, ioIn } from './handle';

/** A handle's descriptor, or else a path. */
function toTarget(value: Value, operation: string): system.FileTarget | undefined {
  if (!(value instanceof IoHandle) && globIn(value) === undefined) return toPath(value, operation);
  const io = ioIn(value);
  io?.stream?.flush();
  const descriptor = io?.directory?.descriptor ?? io?.stream?.device.descriptor ?? -1;
  if (descriptor >= 0) return descriptor;
  return operation === 'chdir' ? failUnopened(handleGlob(value), operation) : failWith(ERRNO.EBADF);
}

function countSuccesses(values: Value[], operation: string, change: (target: system.FileTarget) => boolean): number {
  return values.filter((value) => {
    const target = toTarget(value, operation);
    return target !== undefined && change(target);
  }).length;
}

function onPaths(values: Value[], operation: string, change: (...paths: string[]) => boolean): boolean {
  const paths = values.map((value) => toPath(value, operation));
  return paths.every((path) => path !== undefined) && change(...paths);
}

export function changeModes([mode, ...files]: Value[]): number {
  const bits = toInteger(mode, 'chmod') & 0o7777;
  return countSuccesses(files, 'chmod', (target) => system.setMode(target, bits));
}

export function changeOwners([user, group, ...files]: Value[]): number {
  return countSuccesses(files, 'chown', (target) => system.setOwner(target, toInteger(user, 'chown'), toInteger(group, 'chown')));
}

export function changeTimes([accessed, modified, ...files]: Value[], keepsFractions = false): number {
  const seconds = (time: Value): number => (keepsFractions ? toNumber : toInteger)(time, 'utime');
  const times: [number, number] | undefined = (accessed ?? modified) === undefined ? undefined : [seconds(accessed), seconds(modified)];
  return countSuccesses(files, 'utime', (target) => system.setTimes(target, times));
}

export function unlinkFiles(files: Value[]): number {
  return files.filter((file) => onPaths([file], 'unlink', system.removeFile)).length;
}

export const renameFile = (from: Value, to: Value): number => Number(onPaths([from, to], 'rename', system.renamePath));
export const linkFile = (from: Value, to: Value): number => Number(onPaths([from, to], 'link', system.createLink));
export const symlinkFile = (from: Value, to: Value): number => Number(onPaths([from, to], 'symlink', system.createSymlink));
export const removeDirectory = (name: Value): number => Number(onPaths([name], 'rmdir', system.deleteDirectory));
export const changeRootDirectory = (name: Value): number => Number(onPaths([name], 'chroot', system.changeRoot));

export function makeDirectory(name: Value, mode: Value = 0o777): number {
  return Number(onPaths([name], 'mkdir', (path) => system.createDirectory(path, toInteger(mode) & 0o7777)));
}

export function readSymlink(name: Value): Value {
  const path = toPath(name, 'readlink');
  return path === undefined ? undefined : system.linkTarget(path);
}

export function truncateFile(file: Value, length: Value): Value {
  return countSuccesses([file], 'truncate', (target) => system.setSize(target, toInteger(length, 'truncate'))) === 1 ? true : undefined;
}

export function changeDirectory(...operand: Value[]): number {
  const place = operand.length > 0 ? operand[0] : (environmentVariable('HOME') ?? environmentVariable('LOGDIR'));
  if (operand.length === 0 && place === undefined) return failWith(ERRNO.EINVAL) ?? 0;
  return countSuccesses([place], 'chdir', system.setWorkingDirectory);
}

export function creationMask(mask?: Value): number {
  const old = system.setCreationMask(mask === undefined ? 0o22 : toInteger(mask, 'umask') & 0o777);
  if (mask === undefined) system.setCreationMask(old);
  return old;
}

/** Whether a path exists, leaving `$!` alone. */
export function pathExists(path: string, followsLinks: boolean): boolean {
  const errno = getErrno();
  const found = pathStatus(path, followsLinks) !== undefined;
  setErrno(errno);
  return found;
}
