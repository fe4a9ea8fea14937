// The socket calls. Addresses and options are packed bytes. A failure gives -1 or undefined, and sets errno.
import { callC, callQuietly, readCString, readMemory, wordAt } from './libc';

const SOCK_CLOEXEC = 0o2000000;
const ADDRESS_SIZE = 256;
const ADDRINFO_SIZE = 48;
const NAME_SIZE = 1025;

/** Calls something that fills in a buffer and its length. */
function filling(call: (buffer: Buffer, length: Uint32Array) => number): [result: number, bytes: string] | undefined {
  const [buffer, length] = [Buffer.alloc(ADDRESS_SIZE), Uint32Array.of(ADDRESS_SIZE)];
  const result = call(buffer, length);
  return result < 0 ? undefined : [result, buffer.toString('latin1', 0, length[0])];
}

export function createSocket(domain: number, type: number, protocol: number): number {
  return callC('int socket(int, int, int)', domain, type | SOCK_CLOEXEC, protocol);
}

export function createSocketPair(domain: number, type: number, protocol: number): number[] | undefined {
  const ends = new Int32Array(2);
  return callC('int socketpair(int, int, int, void*)', domain, type | SOCK_CLOEXEC, protocol, ends) < 0 ? undefined : [...ends];
}

export function callWithAddress(call: 'bind' | 'connect', socket: number, address: string): number {
  return callC(`int ${call}(int, void*, uint32_t)`, socket, address, address.length);
}

export function callWithNumber(call: 'listen' | 'shutdown', socket: number, number: number): number {
  return callC(`int ${call}(int, int)`, socket, number);
}

export function acceptConnection(socket: number): [descriptor: number, address: string] | undefined {
  return filling((buffer, length) => callC('int accept4(int, void*, void*, int)', socket, buffer, length, SOCK_CLOEXEC));
}

export function addressOfSocket(call: 'getsockname' | 'getpeername', socket: number): string | undefined {
  return filling((buffer, length) => callC(`int ${call}(int, void*, void*)`, socket, buffer, length))?.[1];
}

export function readOption(socket: number, level: number, name: number): string | undefined {
  return filling((buffer, length) => callC('int getsockopt(int, int, int, void*, void*)', socket, level, name, buffer, length))?.[1];
}

export function writeOption(socket: number, level: number, name: number, value: string | number): number {
  const [data, size] = typeof value === 'string' ? [value, value.length] : [Int32Array.of(value), 4];
  return callC('int setsockopt(int, int, int, void*, uint32_t)', socket, level, name, data, size);
}

export function sendBytes(socket: number, bytes: string, flags: number, address: string | undefined): number {
  return callC(
    'long sendto(int, void*, size_t, int, void*, uint32_t)',
    socket,
    bytes,
    bytes.length,
    flags,
    address ?? null,
    address?.length ?? 0,
  );
}

export function receiveBytes(socket: number, size: number, flags: number): [bytes: string, address: string] | undefined {
  const data = Buffer.allocUnsafe(size + 1);
  const outcome = filling((buffer, length) =>
    callC('long recvfrom(int, void*, size_t, int, void*, void*)', socket, data, size, flags, buffer, length),
  );
  return outcome && [data.toString('latin1', 0, Math.min(outcome[0], size)), outcome[1]];
}

/** inet_pton(3), for an address of `size` bytes. */
export function parseAddress(family: number, text: string, size: number): string | undefined {
  const buffer = Buffer.alloc(size);
  return callC('int inet_pton(int, void*, void*)', family, text, buffer) === 1 ? buffer.toString('latin1') : undefined;
}

export function formatAddress(family: number, bytes: string): string {
  const buffer = Buffer.alloc(ADDRESS_SIZE);
  callQuietly('intptr_t inet_ntop(int, void*, void*, uint32_t)', family, bytes, buffer, ADDRESS_SIZE);
  return buffer.toString('latin1', 0, buffer.indexOf(0));
}

export interface AddressInfo {
  family: number;
  socktype: number;
  protocol: number;
  addr: string;
  canonname: string | undefined;
}

/** getaddrinfo(3). `hints` are the flags, family, socket type and protocol. */
export function resolveAddresses(host: string | null, service: string | null, hints: number[]): [error: number, found: AddressInfo[]] {
  const [request, list] = [new Int32Array(ADDRINFO_SIZE / 4), Buffer.alloc(8)];
  request.set(hints);
  const error = callQuietly('int getaddrinfo(void*, void*, void*, void*)', host, service, request, list);
  const found: AddressInfo[] = [];
  for (let next = error === 0 ? wordAt(list, 0) : 0; next !== 0; ) {
    const entry = readMemory(next, ADDRINFO_SIZE);
    const addr = readMemory(wordAt(entry, 24), entry.readUInt32LE(16)).toString('latin1');
    found.push({
      family: entry.readInt32LE(4),
      socktype: entry.readInt32LE(8),
      protocol: entry.readInt32LE(12),
      addr,
      canonname: readCString(wordAt(entry, 32)),
    });
    next = wordAt(entry, 40);
  }
  if (error === 0) callQuietly('void freeaddrinfo(intptr_t)', wordAt(list, 0));
  return [error, found];
}

export function resolveNames(
  address: string,
  flags: number,
  wantsHost: boolean,
  wantsService: boolean,
): [error: number, ...names: (string | undefined)[]] {
  const [host, service] = [wantsHost, wantsService].map((isWanted) => (isWanted ? Buffer.alloc(NAME_SIZE) : null));
  const declaration = 'int getnameinfo(void*, uint32_t, void*, uint32_t, void*, uint32_t, int)';
  const error = callQuietly(declaration, address, address.length, host, host?.length ?? 0, service, service?.length ?? 0, flags);
  return [error, ...[host, service].map((name) => name?.toString('latin1', 0, name.indexOf(0)))];
}

export function resolverMessage(error: number): string {
  return readCString(callQuietly('intptr_t gai_strerror(int)', error)) ?? '';
}
