// Node's own modules, each loaded at its first use, and the bridge from Node's exceptions to errno.
import { unsupported } from '../core/errors';
import { ERRNO, errnoTable, failWith } from '../io/errno';
import { isAscii } from '../values/utf8';
import { withUsualFlags } from './engine';

type FileSystem = typeof import('node:fs');
let fileSystem: FileSystem | undefined;

const loaded = new Map<string, unknown>();

function builtIn<Module>(name: string): Module {
  if (!loaded.has(name)) loaded.set(name, withUsualFlags(() => require(name)));
  return loaded.get(name) as Module;
}

export const nodeFs = (): FileSystem => (fileSystem ??= require('node:fs') as FileSystem);
let buffers: typeof import('node:buffer') | undefined;
export const nodeBuffer = (): typeof import('node:buffer') => (buffers ??= require('node:buffer') as typeof import('node:buffer'));
export const nodeChildProcess = (): typeof import('node:child_process') => builtIn('node:child_process');
export const nodeCrypto = (): typeof import('node:crypto') => builtIn('node:crypto');
export const nodeInspector = (): typeof import('node:inspector') => require('node:inspector');
export const nodeModule = (): typeof import('node:module') => require('node:module');
export const nodeOs = (): typeof import('node:os') => builtIn('node:os');
export const nodePosixPath = (): typeof import('node:path').posix => (require('node:path') as typeof import('node:path')).posix;
export const nodeTty = (): typeof import('node:tty') => builtIn('node:tty');
export const nodeZlib = (): typeof import('node:zlib') => builtIn('node:zlib');
export const nodeV8 = (): typeof import('node:v8') => require('node:v8');
export const nodeVm = (): typeof import('node:vm') => require('node:vm');
export const nodeWorkerThreads = (): typeof import('node:worker_threads') => builtIn('node:worker_threads');

/** Perl code sees Linux's error numbers everywhere. Node's are the system's own, so only their names carry over. */
function linuxErrno(code: string, systemErrno: number): number {
  if (Object.hasOwn(ERRNO, code)) return ERRNO[code as keyof typeof ERRNO];
  const { ERROR_NUMBERS } = errnoTable();
  const named = ERROR_NUMBERS.get(code);
  if (named !== undefined || process.platform === 'linux') return named ?? systemErrno;
  // Node gives no code for some errors, such as EDQUOT, that it has a constant for.
  const [name = ''] = Object.entries(nodeOs().constants.errno).find(([, number]) => number === systemErrno) ?? [];
  return ERROR_NUMBERS.get(name) ?? ERRNO.EIO;
}

/** Sets errno from what one of Node's system calls threw. */
export function recordFailure(thrown: unknown): undefined {
  const { errno, code } = thrown as NodeJS.ErrnoException;
  if (code === 'UNSUPPORTED') unsupported((thrown as Error).message);
  if (typeof errno !== 'number' && !code?.startsWith('ERR_')) throw thrown;
  return failWith(typeof errno === 'number' ? linuxErrno(code ?? '', Math.abs(errno)) : ERRNO.EINVAL);
}

/** What `call` gives; if it fails, undefined, with errno set. */
export function attempt<Outcome>(call: () => Outcome): Outcome | undefined {
  try {
    return call();
  } catch (thrown) {
    return recordFailure(thrown);
  }
}

export function succeeds(call: () => unknown): boolean {
  return attempt(() => (call(), true)) ?? false;
}

/** In a bundle, gives the place of a file that is in the bundle instead of on the disk: see overlay.ts. */
export const missingPaths: { redirect: ((bytes: string) => string) | undefined } = { redirect: undefined };

const forNode = (bytes: string): string | Buffer => (isAscii(bytes) ? bytes : Buffer.from(bytes, 'latin1'));

/** A path's bytes in a form that Node passes on unchanged. */
export function nodePath(bytes: string): string | Buffer {
  const path = forNode(bytes);
  return missingPaths.redirect === undefined || nodeFs().existsSync(path) ? path : forNode(missingPaths.redirect(bytes));
}
