// The System V IPC builtins. Each helper has the name of its builtin.
import { die } from '../core/errors';
import * as system from '../host/ipc';
import { toInteger, toText } from '../values/convert';
import type { Scalar } from '../values/scalar';
import type { Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';
import { failWith } from './errno';
import { afterFailure, ZERO_BUT_TRUE } from './handle-functions';

const [IPC_SET, IPC_STAT, GETALL, SETALL] = [1, 2, 13, 17];
const EFAULT = 14;

const integers = (values: Value[]): number[] => values.map((value) => toInteger(value));
const outcome = (result: number): Value => (result < 0 ? undefined : result || ZERO_BUT_TRUE);
const succeeded = (result: number): number => (result < 0 ? (afterFailure() ?? 0) : 1);

function bytesOf(value: Value, operation: string): string {
  const text = toText(value, operation);
  return fitsInBytes(text) ? text : die(`Wide character in ${operation}`);
}

function obtain(facility: system.Facility, operands: Value[]): Value {
  const id = system.obtainId(facility, integers(operands));
  return id < 0 ? undefined : id;
}

export const msgget = (...operands: Value[]): Value => obtain('msg', operands);
export const semget = (...operands: Value[]): Value => obtain('sem', operands);
export const shmget = (...operands: Value[]): Value => obtain('shm', operands);

function control(facility: system.Facility, operands: Value[], argument: Scalar): Value {
  const numbers = integers(operands);
  const command = numbers[numbers.length - 1];
  const isForAll = facility === 'sem' && (command === GETALL || command === SETALL);
  if (!isForAll && command !== IPC_SET && command !== IPC_STAT)
    return outcome(system.controlId(facility, numbers, toInteger(argument.get()))[0]);
  const size = isForAll ? 2 * system.sizeOfId('sem', numbers[0]) : system.STATUS_SIZES[facility];
  if (size < 0) return undefined;
  const reads = command === IPC_STAT || command === GETALL;
  const bytes = reads ? '\0'.repeat(size) : bytesOf(argument.get(), `${facility}ctl`);
  if (bytes.length !== size) die(`Bad arg length for ${facility}ctl, is ${bytes.length}, should be ${size}`);
  const [result, filled] = system.controlId(facility, numbers, bytes);
  if (reads && result >= 0) argument.set(filled);
  return outcome(result);
}

export const msgctl = (id: Value, command: Value, [argument]: Scalar[]): Value => control('msg', [id, command], argument);
export const shmctl = (id: Value, command: Value, [argument]: Scalar[]): Value => control('shm', [id, command], argument);
export const semctl = (id: Value, index: Value, command: Value, [argument]: Scalar[]): Value =>
  control('sem', [id, index, command], argument);

export function msgsnd(id: Value, message: Value, flags: Value): number {
  const bytes = bytesOf(message, 'msgsnd');
  return bytes.length < 8 ? die('Arg too short for msgsnd') : succeeded(system.sendMessageBytes(toInteger(id), bytes, toInteger(flags)));
}

export function msgrcv(id: Value, buffer: Scalar, size: Value, type: Value, flags: Value): number {
  const message = system.receiveMessageBytes(toInteger(id), Math.max(toInteger(size), 0), toInteger(type), toInteger(flags));
  if (message !== undefined) buffer.set(message);
  return succeeded(message === undefined ? -1 : 0);
}

export function semop(id: Value, operations: Value): number {
  return succeeded(system.operateOnSemaphores(toInteger(id), bytesOf(operations, 'semop')));
}

function accessSegment(operands: Value[], bytes?: string): string | undefined {
  const [id, offset, size] = integers(operands);
  const segmentSize = system.sizeOfId('shm', id);
  if (segmentSize < 0) return undefined;
  if (offset < 0 || size < 0 || offset + size > segmentSize) return failWith(EFAULT);
  return system.accessSegment(id, offset, size, bytes?.padEnd(size, '\0'));
}

export function shmread(id: Value, buffer: Scalar, offset: Value, size: Value): number {
  const bytes = accessSegment([id, offset, size]);
  if (bytes !== undefined) buffer.set(bytes);
  return Number(bytes !== undefined);
}

export function shmwrite(id: Value, data: Value, offset: Value, size: Value): number {
  return Number(accessSegment([id, offset, size], bytesOf(data, 'shmwrite')) !== undefined);
}
