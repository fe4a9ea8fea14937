import { loadChunk } from '../core/chunks';
import { isAscii } from '../values/utf8';
import { nodeFs } from './node';

export const platformName: string = process.platform === 'win32' ? 'MSWin32' : process.platform;

/** What the rest of the host needs to know of libc.ts without loading it. */
export const nativeAccess = {
  isLoaded: false,
  onLoad: [] as (() => void)[],
  /** Whether signals have the dispositions that perl would give them, instead of Node's. */
  ownsSignals: false,
  /** Set once this process, or its parent, has forked. */
  processIdSinceFork: undefined as number | undefined,
  /** Set if the process belongs to a JavaScript program, which keeps its signals, its standard descriptors and its life. */
  guest: undefined as { isBrowser: boolean; exit(status: number): never } | undefined,
};

export function libc(): typeof import('./libc') {
  return loadChunk<typeof import('./libc')>('host/libc');
}

let variables: Map<string, string> | undefined;

const bytesOf = (text: string): string => (isAscii(text) ? text : Buffer.from(text).toString('latin1'));

function readEnvironment(): Map<string, string> {
  const found = new Map<string, string>();
  let isDamaged = false;
  for (const [name, value = ''] of Object.entries(process.env)) {
    found.set(bytesOf(name), bytesOf(value));
    isDamaged ||= value.includes('\ufffd');
  }
  // Node decodes the environment as UTF-8, which loses other bytes.
  if (isDamaged && nodeFs().existsSync('/proc/self/environ')) {
    for (const [, name, value] of nodeFs().readFileSync('/proc/self/environ', 'latin1').matchAll(/([^=\0]+)=([^\0]*)/g)) {
      if (found.get(name)?.includes('\xef\xbf\xbd')) found.set(name, value);
    }
  }
  return found;
}

/** The environment that child processes get, as bytes. */
export function environment(): ReadonlyMap<string, string> {
  return (variables ??= readEnvironment());
}

/** Node would encode any other name again, or cut it short. */
const PLAIN_NAME = /^[\x01-<>-\x7f]+$/;

/** Asking Node for a variable is slow, and so is reading them all, which therefore waits until many have been asked for. */
let singleReadsLeft = 100;

export function environmentVariable(name: string): string | undefined {
  if (variables === undefined && nativeAccess.guest === undefined && --singleReadsLeft < 0) environment();
  if (variables !== undefined || !PLAIN_NAME.test(name)) return environment().get(name);
  const text: unknown = process.env[name];
  // Any other value is inherited from Object.
  if (typeof text !== 'string') return undefined;
  return isAscii(text) ? text : environment().get(name);
}

/** Undefined removes the variable. */
export function setEnvironmentVariable(name: string, value: string | undefined): void {
  variables ??= readEnvironment();
  if (value === undefined) variables.delete(name);
  else variables.set(name, value);
  if (!PLAIN_NAME.test(name)) return;
  if (value === undefined) delete process.env[name];
  else process.env[name] = Buffer.from(value, 'latin1').toString();
}

export function processId(): number {
  return nativeAccess.processIdSinceFork ?? process.pid;
}

export function exitProcess(status: number): never {
  nativeAccess.guest?.exit(status);
  // Node's own shutdown waits on descriptors that both sides of a fork share.
  if (nativeAccess.processIdSinceFork !== undefined) libc().callQuietly('void _exit(int)', status);
  return process.exit(status);
}

export function setProcessTitle(bytes: string): void {
  process.title = Buffer.from(bytes, 'latin1').toString();
  // Node cuts a title to the length of its own command line, and takes only UTF-8.
  if (bytesOf(process.title) === bytes || nativeAccess.guest !== undefined || process.platform !== 'linux') return;
  loadChunk<typeof import('./process-title')>('host/process-title').completeTitle(bytes);
}

/** Node ignores SIGPIPE, so a write to a closed pipe fails where perl would have been killed. */
export function raiseBrokenPipe(): void {
  if (nativeAccess.ownsSignals || nativeAccess.guest !== undefined) return;
  const listener = (): void => {};
  // Removing the last listener restores the default action.
  process.on('SIGPIPE', listener).off('SIGPIPE', listener).kill(processId(), 'SIGPIPE');
}

export function userId(isEffective: boolean): number {
  return (isEffective ? process.geteuid?.() : process.getuid?.()) ?? 0;
}

export function groupId(isEffective: boolean): number {
  return (isEffective ? process.getegid?.() : process.getgid?.()) ?? 0;
}

/** Seconds since the epoch, with a fraction. */
export function wallClock(): number {
  return Date.now() / 1000;
}

export function startTime(): number {
  return Math.floor(wallClock() - process.uptime());
}

/** Blocks the thread. Signals do not cut it short. */
export function pause(seconds: number): void {
  // A page's thread may not wait.
  if (nativeAccess.guest?.isBrowser) for (const end = performance.now() + seconds * 1000; performance.now() < end; );
  else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
}
