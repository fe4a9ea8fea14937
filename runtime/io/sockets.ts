import { die } from '../core/errors';
import * as system from '../host/sockets';
import { OPEN_FLAGS } from '../host/open-flags';
import { isStr, toInteger, toText } from '../values/convert';
import type { Scalar } from '../values/scalar';
import type { Value } from '../values/types';
import { failUnopened } from './diagnostics';
import { handleGlob, ioOf } from './handle';
import { afterFailure, bytesToSend } from './handle-functions';
import { streamOnNewDescriptor } from './open';
import type { Stream } from './stream';

function attachSocket(handle: Value, descriptor: number): void {
  const io = ioOf(handleGlob(handle, true));
  io.closeImplicitly();
  io.attach(streamOnNewDescriptor(descriptor, OPEN_FLAGS.RDWR));
  io.isSocket = true;
}

/** Runs a call on the handle's descriptor. Undefined from the call is a failure. */
function onSocket(handle: Value, operation: string, call: (descriptor: number, stream: Stream) => Value): Value {
  const glob = handleGlob(handle);
  const stream = glob.io?.stream;
  return stream === undefined ? failUnopened(glob, operation, 'socket') : (call(stream.device.descriptor, stream) ?? afterFailure());
}

const truth = (result: number): Value => (result < 0 ? undefined : true);

export function openSocket(handle: Value, domain: Value, type: Value, protocol: Value): Value {
  ioOf(handleGlob(handle, true)).closeImplicitly();
  const descriptor = system.createSocket(toInteger(domain, 'socket'), toInteger(type, 'socket'), toInteger(protocol, 'socket'));
  if (descriptor >= 0) attachSocket(handle, descriptor);
  return truth(descriptor);
}

export function openSocketPair(first: Value, second: Value, domain: Value, type: Value, protocol: Value): Value {
  const ends = system.createSocketPair(toInteger(domain, 'socketpair'), toInteger(type, 'socketpair'), toInteger(protocol, 'socketpair'));
  ends?.forEach((descriptor, index) => attachSocket([first, second][index], descriptor));
  return ends && true;
}

export function bindSocket(handle: Value, address: Value): Value {
  return onSocket(handle, 'bind', (socket) => truth(system.callWithAddress('bind', socket, toText(address, 'bind'))));
}

export function connectSocket(handle: Value, address: Value): Value {
  return onSocket(handle, 'connect', (socket) => truth(system.callWithAddress('connect', socket, toText(address, 'connect'))));
}

export function listenOnSocket(handle: Value, backlog: Value): Value {
  return onSocket(handle, 'listen', (socket) => truth(system.callWithNumber('listen', socket, toInteger(backlog, 'listen'))));
}

export function shutDownSocket(handle: Value, how: Value): Value {
  return onSocket(handle, 'shutdown', (socket) => Number(system.callWithNumber('shutdown', socket, toInteger(how, 'shutdown')) >= 0));
}

export function acceptSocket(handle: Value, listener: Value): Value {
  return onSocket(listener, 'accept', (socket) => {
    const accepted = system.acceptConnection(socket);
    if (accepted !== undefined) attachSocket(handle, accepted[0]);
    return accepted?.[1];
  });
}

export const socketName = (handle: Value): Value =>
  onSocket(handle, 'getsockname', (socket) => system.addressOfSocket('getsockname', socket));
export const peerName = (handle: Value): Value => onSocket(handle, 'getpeername', (socket) => system.addressOfSocket('getpeername', socket));

export function socketOption(handle: Value, level: Value, name: Value): Value {
  return onSocket(handle, 'getsockopt', (socket) => system.readOption(socket, toInteger(level), toInteger(name)));
}

export function setSocketOption(handle: Value, level: Value, name: Value, value: Value): Value {
  const option = isStr(value) ? toText(value) : toInteger(value);
  return onSocket(handle, 'setsockopt', (socket) => truth(system.writeOption(socket, toInteger(level), toInteger(name), option)));
}

export function sendToSocket(handle: Value, data: Value, flags: Value, address?: Value): Value {
  return onSocket(handle, 'send', (socket, stream) => {
    const count = system.sendBytes(socket, bytesToSend(stream, data, 'send'), toInteger(flags, 'send'), toText(address) || undefined);
    return count < 0 ? undefined : count;
  });
}

export function receiveFromSocket(handle: Value, buffer: Scalar, length: Value, flags: Value): Value {
  return onSocket(handle, 'recv', (socket, stream) => {
    if (stream.isUtf8) die("recv() isn't allowed on :utf8 handles");
    const size = toInteger(length, 'recv');
    const received = size < 0 ? die('Negative length') : system.receiveBytes(socket, size, toInteger(flags, 'recv'));
    if (received !== undefined) buffer.set(received[0]);
    return received?.[1];
  });
}
