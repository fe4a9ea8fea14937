// Finding the file that `require` or `do` names: in our own library, in the bundle, or in `@INC`.
import { closeDescriptor, openPath, pathExists, pathStatus, readDescriptor, readWholeFile } from '../host/files';
import { toPath } from '../io/diagnostics';
import { errnoMessage, getErrno, setErrno } from '../io/errno';
import { bundled } from '../unit/loading';
import type { UnitRecord } from '../unit/steps';
import { toBytes, toText } from '../values/convert';
import { isReference } from '../values/references';
import type { Value } from '../values/types';
import { chunks, loadChunk } from './chunks';
import { MAX_SOURCE_MEGABYTES } from './limits';
import { globNamed } from './symbols';

export interface FoundFile {
  readonly path: string;
  readonly source?: string;
  /** Its compiled form, if the bundle has one. */
  readonly record?: UnitRecord;
  /** Defines the part of a library module that is written in TypeScript. */
  readonly install?: () => void;
  /** The entry of `@INC` that supplied it, if that is a hook. */
  readonly hook?: Value;
}

type Operator = 'require' | 'do';

/** Where the files of our own library appear to be. */
export const LIBRARY_FOLDER = '/perl2js/lib';

const [ENOENT, EACCES, EISDIR] = [2, 13, 21];
const READ_ONLY = 0;
const EXPLICIT_PATH = /^\.{0,2}\//;

export function findInLibrary(name: string): FoundFile | undefined {
  const native = name.endsWith('.pm') ? `modules/${name.slice(0, -3)}` : undefined;
  const isNative = native !== undefined && !name.includes('-') && chunks.source?.has(native);
  const isPerl = /\.p[ml]$/.test(name) && chunks.source?.has(`modules/${name}`);
  if (!isNative && !isPerl) return undefined;
  return {
    path: `${LIBRARY_FOLDER}/${name}`,
    source: isPerl ? chunks.source?.read(`modules/${name}`) : undefined,
    record: isPerl ? bundled.files?.find(name)?.record : undefined,
    install: isNative ? () => loadChunk<{ install(): void }>(native).install() : undefined,
  };
}

/** Of a file that is over the limit, only as much as the compiler needs to refuse it. */
export function readSourceFile(path: string, status = pathStatus(path)): string | undefined {
  if (status === undefined || status.size === 0 || !status.isFile()) return readWholeFile(path);
  const descriptor = openPath(path, READ_ONLY, 0);
  if (descriptor === undefined) return undefined;
  const start = readDescriptor(descriptor, Math.min(status.size, MAX_SOURCE_MEGABYTES * 2 ** 20 + 1), 0);
  closeDescriptor(descriptor);
  return start;
}

function readAt(path: string): FoundFile | undefined {
  const status = pathStatus(path);
  if (status?.isDirectory()) return void setErrno(EISDIR);
  const source = (path.endsWith('.pm') && pathExists(`${path}c`) ? readWholeFile(`${path}c`) : undefined) ?? (status && readSourceFile(path, status));
  return source === undefined ? undefined : { path, source };
}

function askHook(hook: Value, name: string, operand: Value): FoundFile | undefined {
  return loadChunk<typeof import('./include-hooks')>('core/include-hooks').askHook(hook, name, operand);
}

function askHooks(name: string): FoundFile | undefined {
  const hooks = getErrno() === EACCES ? [] : globNamed('main::INC').array.values().filter(isReference);
  return hooks.reduce<FoundFile | undefined>((found, hook) => found ?? askHook(hook, name, name), undefined);
}

function searchFolder(entry: string, name: string, operator: Operator): FoundFile | undefined {
  const folder = toPath(entry.length > 1 && entry.endsWith('/') ? entry.slice(0, -1) : entry, operator, '@INC entry');
  if (folder === undefined) return undefined;
  if (folder === '.') return readAt(name);
  const parent = folder + `/${name}`.slice(0, name.lastIndexOf('/') + 1);
  // One look at the module's folder mostly rules out both of its files. In a bundle it would unpack the folder.
  if (parent !== '' && bundled.files === undefined && pathStatus(parent) === undefined) return undefined;
  return readAt(`${folder}/${name}`);
}

/** `operand` is the name as the program gave it, which is what a hook gets. */
export function locate(name: string, operand: Value = name, operator: Operator = 'require'): FoundFile | undefined {
  if (toPath(name, operator) !== name) return void setErrno(ENOENT);
  if (EXPLICIT_PATH.test(name)) return bundled.files?.find(name) ?? readAt(name) ?? askHooks(name);
  // Our library comes before every folder, but not before a hook that is ahead of them all.
  const own = findInLibrary(name) ?? bundled.files?.find(name);
  const folders = globNamed('main::INC').array;
  setErrno(ENOENT);
  for (let index = 0; index < folders.size(); index++) {
    const entry = folders.get(index);
    const folder = isReference(entry) ? undefined : toBytes(entry);
    const found = folder === undefined ? askHook(entry, name, operand) : (own ?? searchFolder(folder, name, operator));
    if (found !== undefined) return found;
    if (folder !== undefined && getErrno() === EACCES) return undefined;
  }
  return own;
}

/** Perl's message for a file that was not found. */
export function describeSearch(name: string, errno: number): string {
  if (name.includes('\0') || errno === EACCES) return `Can't locate ${name.replaceAll('\0', '\\0')}:   ${errno === EACCES ? `${name}: ` : ''}${errnoMessage(errno)}`;
  if (EXPLICIT_PATH.test(name)) return `Can't locate ${name}`;
  const module = /^[A-Za-z_\x80-\xff][\w/\x80-\xff]*\.pm$/.test(name) ? name.slice(0, -3).replaceAll('/', '::') : undefined;
  const headerAdvice =
    (name.endsWith('.h') ? ' (change .h to .ph maybe?)' : '') + (/\.p?h$/.test(name) ? ' (did you run h2ph?)' : '');
  const advice = module === undefined ? headerAdvice : ` (you may need to install the ${module} module)`;
  const rebuild = bundled.files !== undefined && module !== undefined ? ` (to put it in the bundle, build with --include ${module})` : '';
  const folders = globNamed('main::INC').array.values().map((entry) => ` ${toText(entry)}`).join('');
  return `Can't locate ${name} in @INC${advice} (@INC entries checked:${folders})${rebuild}`;
}
