import { die } from '../core/errors';
import { nothing } from '../core/native';
import { warnIf } from '../core/warnings';
import { closeDescriptor, openPath } from '../host/files';
import { listDirectory, workingDirectory } from '../host/filesystem';
import { toInteger } from '../values/convert';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { toPath } from './diagnostics';
import { ERRNO, failWith } from './errno';
import { handleGlob, ioOf } from './handle';

/** An open directory. Its names are read at once, and it has a descriptor only if something asks for one. */
export class Directory {
  position = 0;
  private opened: number | undefined = undefined;

  constructor(
    readonly absolutePath: string,
    public names: string[],
  ) {}

  get descriptor(): number | undefined {
    return (this.opened ??= openPath(this.absolutePath, 0, 0));
  }

  close(): void {
    if (this.opened !== undefined) closeDescriptor(this.opened);
    this.opened = undefined;
  }
}

function directoryOf(handle: Value, operation: string): Directory | undefined {
  const glob = handleGlob(handle);
  if (glob.io?.directory !== undefined) return glob.io.directory;
  warnIf(
    'io',
    `${operation}() attempted on ${glob.io?.stream === undefined ? `invalid dirhandle ${glob.name}` : `handle "${glob.name}" opened with open`}`,
  );
  return failWith(ERRNO.EBADF);
}

export function openDirectory(handle: Value, name: Value): Value {
  const glob = handleGlob(handle, true);
  const io = ioOf(glob);
  if (io.stream !== undefined) die(`Cannot open ${glob.name} as a dirhandle: it is already open as a filehandle`);
  io.directory?.close();
  io.directory = undefined;
  const path = toPath(name, 'opendir');
  const names = path === undefined ? undefined : listDirectory(path);
  if (path === undefined || names === undefined) return undefined;
  io.directory = new Directory(path.startsWith('/') ? path : `${workingDirectory()}/${path}`, names);
  return true;
}

export function readDirectory(context: Context, handle: Value): Result {
  const directory = directoryOf(handle, 'readdir');
  if (directory === undefined) return nothing(context);
  const { names, position } = directory;
  directory.position = context === LIST ? names.length : Math.min(position + 1, names.length);
  return context === LIST ? names.slice(position) : names[position];
}

export function closeDirectory(handle: Value): Value {
  const directory = directoryOf(handle, 'closedir');
  if (directory === undefined) return undefined;
  directory.close();
  ioOf(handleGlob(handle)).directory = undefined;
  return true;
}

export function rewindDirectory(handle: Value): Value {
  const directory = directoryOf(handle, 'rewinddir');
  if (directory === undefined) return undefined;
  directory.names = listDirectory(directory.absolutePath) ?? [];
  directory.position = 0;
  return true;
}

export function tellDirectory(handle: Value): Value {
  return directoryOf(handle, 'telldir')?.position;
}

export function seekDirectory(handle: Value, position: Value): Value {
  const directory = directoryOf(handle, 'seekdir');
  if (directory !== undefined) directory.position = Math.max(toInteger(position, 'seekdir'), 0);
  return directory && true;
}
