// System V IPC. Structures are packed bytes. A failure gives -1 or undefined, and sets errno.
import { callC, callQuietly, readMemory } from './libc';

export type Facility = 'msg' | 'sem' | 'shm';

const IPC_STAT = 2;
const SHM_RDONLY = 0o10000;
const SEMBUF_SIZE = 6;
/** The sizes of msqid_ds, semid_ds and shmid_ds. */
export const STATUS_SIZES = { msg: 120, sem: process.arch === 'x64' ? 104 : 88, shm: 112 };

export function obtainId(facility: Facility, numbers: number[]): number {
  return callC(`int ${facility}get(${numbers.map(() => 'long').join(', ')})`, ...numbers);
}

/** `numbers` are the id, for a semaphore its index, and the command. Gives the result and the argument as the call left it. */
export function controlId(facility: Facility, numbers: number[], argument: string | number): [number, string] {
  const passed = typeof argument === 'string' ? Buffer.from(argument, 'latin1') : argument;
  const result = callC(
    `int ${facility}ctl(${'int, '.repeat(numbers.length)}${typeof passed === 'number' ? 'long' : 'void*'})`,
    ...numbers,
    passed,
  );
  return [result, typeof passed === 'number' ? '' : passed.toString('latin1')];
}

/** The number of semaphores in a set, or of bytes in a segment. */
export function sizeOfId(facility: 'sem' | 'shm', id: number): number {
  const [result, status] = controlId(facility, facility === 'sem' ? [id, 0, IPC_STAT] : [id, IPC_STAT], '\0'.repeat(STATUS_SIZES[facility]));
  return result < 0 ? -1 : Number(Buffer.from(status, 'latin1').readBigUInt64LE(facility === 'sem' ? STATUS_SIZES.sem - 24 : 48));
}

export function sendMessageBytes(id: number, message: string, flags: number): number {
  return callC('int msgsnd(int, void*, size_t, int)', id, message, message.length - 8, flags);
}

export function receiveMessageBytes(id: number, size: number, type: number, flags: number): string | undefined {
  const buffer = Buffer.alloc(size + 8);
  const count = callC('long msgrcv(int, void*, size_t, long, int)', id, buffer, size, type, flags);
  return count < 0 ? undefined : buffer.toString('latin1', 0, count + 8);
}

export function operateOnSemaphores(id: number, operations: string): number {
  return callC('int semop(int, void*, size_t)', id, operations, operations.length % SEMBUF_SIZE === 0 ? operations.length / SEMBUF_SIZE : 0);
}

/** Writes `bytes`, if given, at `offset` of a segment, and gives the `size` bytes that are there. */
export function accessSegment(id: number, offset: number, size: number, bytes?: string): string | undefined {
  const base = callC('intptr_t shmat(int, void*, int)', id, null, bytes === undefined ? SHM_RDONLY : 0);
  if (base === -1) return undefined;
  if (bytes !== undefined) callQuietly('intptr_t memcpy(intptr_t, void*, size_t)', base + offset, bytes, size);
  const contents = readMemory(base + offset, size).toString('latin1');
  callQuietly('int shmdt(intptr_t)', base);
  return contents;
}
