// The calls on descriptors that Node lacks. A failure gives -1 or undefined, and sets errno.
import { callC, words } from './libc';
import { nativeAccess } from './process';

export const F_GETFL = 3;
export const F_SETFL = 4;
const F_SETFD = 2;
const F_DUPFD_CLOEXEC = 1030;
const O_CLOEXEC = 0o2000000;

/** A guest's standard streams may be no descriptors of the system's, and are never closed, so they are shared instead. */
export const duplicate = (descriptor: number): number =>
  nativeAccess.guest !== undefined && descriptor <= 2 ? descriptor : callC('int fcntl(int, int, long)', descriptor, F_DUPFD_CLOEXEC, 0);
export const duplicateOnto = (descriptor: number, target: number): number => callC('int dup2(int, int)', descriptor, target);
export const lockDescriptor = (descriptor: number, operation: number): number => callC('int flock(int, int)', descriptor, operation);

export function setCloseOnExec(descriptor: number, closes: boolean): void {
  callC('int fcntl(int, int, long)', descriptor, F_SETFD, Number(closes));
}

export function createPipe(): [reader: number, writer: number] | undefined {
  const ends = new Int32Array(2);
  return callC('int pipe2(void*, int)', ends, O_CLOEXEC) < 0 ? undefined : [ends[0], ends[1]];
}

export function controlWithNumber(call: 'fcntl' | 'ioctl', descriptor: number, request: number, argument: number): number {
  return callC(`int ${call}(int, unsigned long, long)`, descriptor, request, argument);
}

/** Gives the result, and the bytes as the call left them. */
export function controlWithBytes(call: 'fcntl' | 'ioctl', descriptor: number, request: number, bytes: string): [number, string] {
  const buffer = Buffer.from(bytes, 'latin1');
  return [callC(`int ${call}(int, unsigned long, void*)`, descriptor, request, buffer), buffer.toString('latin1')];
}

/** select(2) on three bit vectors. An undefined timeout waits for ever. */
export function selectDescriptors(
  sets: (string | undefined)[],
  timeout: number | undefined,
): { count: number; sets: string[]; left: number } {
  const size = Math.max(...sets.map((set) => set?.length ?? 0));
  const buffers = sets.map((set) => (set ? Buffer.from(set.padEnd(size + 8, '\0'), 'latin1') : null));
  const time = timeout === undefined ? null : words(timeout, (timeout % 1) * 1e6);
  const count = callC('int select(int, void*, void*, void*, void*)', 8 * size, ...buffers, time);
  const left = time === null ? 0 : Number(time[0]) + Number(time[1]) / 1e6;
  return { count, sets: buffers.map((buffer, index) => buffer?.toString('latin1', 0, sets[index]?.length) ?? ''), left };
}

/** poll(2). It replaces the events of each request by those that have happened. */
export function pollDescriptors(requests: { descriptor: number; events: number }[], milliseconds: number): number {
  const table = Buffer.alloc(8 * requests.length + 8);
  requests.forEach(({ descriptor, events }, index) => table.writeUInt16LE(events & 0xffff, table.writeInt32LE(descriptor, 8 * index)));
  const count = callC('int poll(void*, unsigned long, int)', table, requests.length, milliseconds);
  requests.forEach((request, index) => (request.events = table.readUInt16LE(8 * index + 6)));
  return count;
}

/** syscall(2). It replaces each string of `args` by its bytes as the call left them. */
export function rawSystemCall(number: number, args: (number | bigint | string)[]): number {
  const passed = args.map((argument) => (typeof argument === 'string' ? Buffer.from(`${argument}\0`, 'latin1') : argument));
  const types = passed.map((argument) => (typeof argument === 'object' ? ', void*' : ', long')).join('');
  const result = callC(`long syscall(long${types})`, number, ...passed);
  passed.forEach((argument, index) => typeof argument === 'object' && (args[index] = argument.toString('latin1', 0, argument.length - 1)));
  return result;
}
