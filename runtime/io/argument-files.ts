// The files that `<>` goes through, and editing them in place.
import { die } from '../core/errors';
import { globNamed } from '../core/symbols';
import { warnByDefault } from '../core/warnings';
import { descriptorStatus } from '../host/files';
import { createLink, removeFile, renamePath, setMode, setOwner, workingDirectory } from '../host/filesystem';
import { processId } from '../host/process';
import { OPEN_FLAGS } from '../host/open-flags';
import { toBytes, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { retain, temporary } from '../values/lifetime';
import { errnoMessage, getErrno, keepingErrno } from './errno';
import { ioOf } from './handle';
import { applyLayers, defaultLayers } from './layers';
import { openByExpression, type Opened, openFile, randomName, reopen } from './open';
import { selectedHandle, setSelectedHandle } from './print';
import { ioSettings } from './standard';
import type { Stream } from './stream';

/** What was selected before each edit in place began. They nest through `local *ARGV`. */
const selectedBefore = new WeakMap<object, Glob>();

const reason = (): string => errnoMessage(getErrno());

function backupPath(path: string, extension: string): string | undefined {
  if (extension === '' || extension === '*') return undefined;
  return extension.includes('*') ? extension.replaceAll('*', () => path) : path + extension;
}

/** Puts the work file in the place of the original. */
function commitEdit(workPath: string, path: string, backup: string | undefined): string | undefined {
  if (backup !== undefined && backup !== path) {
    removeFile(backup);
    if (!createLink(path, backup) && !renamePath(path, backup)) return `Can't rename ${path} to ${backup}: ${reason()}, skipping file`;
  }
  return renamePath(workPath, path)
    ? undefined
    : `Cannot complete in-place edit of ${path}: failed to rename work file '${workPath}' to '${path}': ${reason()}`;
}

/** Selects ARGVOUT, open on a work file that replaces the original when it is closed. */
function beginEdit(name: string, source: Stream, extension: string): boolean {
  const status = descriptorStatus(source.device.descriptor);
  if (!status?.isFile()) return warnByDefault('inplace', `Can't do inplace edit: ${name} is not a regular file`), false;
  const absolute = (path: string): string => (path.startsWith('/') ? path : `${workingDirectory()}/${path}`);
  const [path, backup] = [absolute(name), backupPath(name, extension)];
  const absoluteBackup = backup && absolute(backup);
  const workPath = path.replace(/[^/]*$/, randomName(10));
  const stream = openFile(workPath, OPEN_FLAGS.WRONLY | OPEN_FLAGS.CREAT | OPEN_FLAGS.EXCL, 0o600);
  if (stream === undefined) return warnByDefault('inplace', `Cannot make temp name: ${reason()}`), false;
  keepingErrno(() => [setOwner(stream.device.descriptor, status.uid, status.gid), setMode(stream.device.descriptor, status.mode & 0o7777)]);
  applyLayers(stream, defaultLayers(false));
  const editor = processId();
  const afterClose = (succeeded: boolean, isExplicit: boolean): boolean => {
    if (processId() !== editor) return succeeded;
    const failure = !succeeded
      ? `Failed to close in-place work file ${workPath}: ${reason()}`
      : isExplicit
        ? commitEdit(workPath, path, absoluteBackup)
        : undefined;
    keepingErrno(() => removeFile(workPath));
    return failure === undefined || die(failure);
  };
  const output = globNamed('main::ARGVOUT');
  reopen(output, () => ({ stream, afterClose }));
  setSelectedHandle(output);
  return true;
}

function finishEdit(): void {
  const output = globNamed('main::ARGVOUT').io;
  if (output?.afterClose !== undefined) output.close(true);
}

function openLiterally(name: string): Opened | undefined {
  const stream = openFile(name, 0);
  return stream && applyLayers(stream, defaultLayers(true)) ? { stream } : undefined;
}

/** Opens the handle on the next file that its array names. False when there is none. */
export function openNextArgument(glob: Glob, takesNamesLiterally: boolean): boolean {
  const io = ioOf(glob);
  const extension = ioSettings.inPlaceExtension;
  const isStarting = io.argumentState === 'waiting' && io.stream === undefined;
  io.argumentState = 'reading';
  if (isStarting) {
    io.lineNumber = 0;
    if (glob.array.size() === 0) {
      glob.scalar.set('-');
      return reopen(glob, () => openByExpression('-')) !== undefined;
    }
  }
  if (extension !== undefined && !selectedBefore.has(io)) selectedBefore.set(io, retain(selectedHandle()));
  else if (selectedBefore.has(io)) finishEdit();
  io.closeImplicitly();
  while (glob.array.size() > 0) {
    const argument = glob.array.shift();
    const name = toBytes(argument);
    glob.scalar.set(argument);
    const opened = reopen(glob, () => (takesNamesLiterally || extension !== undefined ? openLiterally(name) : openByExpression(name)));
    if (opened === undefined || io.stream === undefined) warnByDefault('inplace', `Can't open ${toText(argument)}: ${reason()}`);
    else if (extension === undefined || beginEdit(name, io.stream, extension)) return true;
    io.closeImplicitly();
  }
  io.argumentState = 'waiting';
  const outer = selectedBefore.get(io);
  if (outer !== undefined) setSelectedHandle(temporary(outer));
  selectedBefore.delete(io);
  return false;
}
