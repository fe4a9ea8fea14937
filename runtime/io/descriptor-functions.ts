// flock, fcntl, ioctl, pipe, select and syscall.
import { die } from '../core/errors';
import { warnIf } from '../core/warnings';
import {
  controlWithBytes,
  controlWithNumber,
  createPipe,
  F_SETFL,
  lockDescriptor,
  rawSystemCall,
  selectDescriptors,
} from '../host/descriptors';
import { pause } from '../host/process';
import { OPEN_FLAGS } from '../host/open-flags';
import { isNumeric, isStr, toBytes, toInteger, toNumber, toText } from '../values/convert';
import { dieReadOnly, READ_ONLY, type Scalar } from '../values/scalar';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';
import { DescriptorDevice } from './device';
import { failUnopened } from './diagnostics';
import { handleGlob, ioOf } from './handle';
import { afterFailure, selectOutput, ZERO_BUT_TRUE } from './handle-functions';
import { streamOnNewDescriptor } from './open';
import { pollSignals, signalWatch } from './signal-polling';

const SMALLEST_CONTROL_BUFFER = 256;

export function lockHandle(handle: Value, operation: Value): Value {
  const glob = handleGlob(handle);
  const stream = glob.io?.stream;
  if (stream === undefined) return failUnopened(glob, 'flock') ?? 0;
  stream.flush();
  const { fileDescriptor, descriptor } = stream.device;
  return lockDescriptor(fileDescriptor ?? descriptor, toInteger(operation, 'flock')) < 0 ? (afterFailure() ?? 0) : 1;
}

function control(call: 'fcntl' | 'ioctl', handle: Value, requestValue: Value, argument: Scalar): Value {
  const glob = handleGlob(handle);
  const device = glob.io?.stream?.device;
  if (device === undefined) return failUnopened(glob, call);
  const [request, value] = [toInteger(requestValue, call), argument.get()];
  let result: number;
  if (value === undefined || isStr(value)) {
    const size = Math.max(SMALLEST_CONTROL_BUFFER, call === 'ioctl' ? (request >>> 16) & 0x3fff : 0);
    const [outcome, bytes] = controlWithBytes(call, device.descriptor, request, toBytes(value).padEnd(size, '\0'));
    if (argument.magic !== READ_ONLY) argument.set(bytes);
    result = outcome;
  } else result = controlWithNumber(call, device.descriptor, request, toInteger(value));
  if (call === 'fcntl' && request === F_SETFL && device instanceof DescriptorDevice) device.waitsWhenBusy = false;
  return result === -1 ? afterFailure() : result || ZERO_BUT_TRUE;
}

export function controlFile(handle: Value, request: Value, [argument]: Scalar[]): Value {
  return control('fcntl', handle, request, argument);
}

export function controlDevice(handle: Value, request: Value, [argument]: Scalar[]): Value {
  return control('ioctl', handle, request, argument);
}

export function openPipeHandles(readHandle: Value, writeHandle: Value): Value {
  const handles = [readHandle, writeHandle].map((handle) => ioOf(handleGlob(handle, true)));
  for (const io of handles) io.closeImplicitly();
  const ends = createPipe();
  ends?.forEach((descriptor, index) => handles[index].attach(streamOnNewDescriptor(descriptor, index === 0 ? 0 : OPEN_FLAGS.WRONLY)));
  return ends && true;
}

function bitVector(cell: Scalar): string | undefined {
  const value = cell.get();
  if (value === undefined) return undefined;
  const text = toText(value);
  if (cell.magic === READ_ONLY && text !== '') dieReadOnly();
  if (!isStr(value)) warnIf('misc', 'Non-string passed as bitmask');
  return fitsInBytes(text) ? text : die('Use of wide characters in select is not allowed');
}

export function select(context: Context, operands: Scalar[] = []): Result {
  if (operands.length < 4) return selectOutput(...operands.map((cell) => cell.get()));
  const sets = operands.slice(0, 3).map(bitVector);
  const limit = operands[3].get();
  const timeout = limit === undefined ? undefined : Math.min(Math.max(toNumber(limit, 'select') || 0, 0), 2 ** 31);
  if (timeout !== undefined && signalWatch.dispatch === undefined && !sets.some(Boolean)) {
    pause(timeout);
    return context === LIST ? [0, 0] : 0;
  }
  pollSignals();
  const outcome = selectDescriptors(sets, timeout);
  sets.forEach((set, index) => set && operands[index].set(outcome.sets[index]));
  if (outcome.count < 0) afterFailure();
  return context !== LIST ? outcome.count : timeout === undefined ? [outcome.count] : [outcome.count, outcome.left];
}

export function systemCall(number: Value, operands: Scalar[] = []): Value {
  const before = operands.map((cell) => cell.get() ?? 0).map((value) => (isNumeric(value) ? value : toBytes(value)));
  const after = [...before];
  const result = rawSystemCall(toInteger(number, 'syscall'), after);
  after.forEach((value, index) => value !== before[index] && operands[index].set(value));
  return result;
}
