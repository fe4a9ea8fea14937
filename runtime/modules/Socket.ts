import { die, warn } from '../core/errors';
import { defineConstant, defineSub } from '../core/native';
import { warnIf } from '../core/warnings';
import { formatAddress, parseAddress, resolveAddresses, resolveNames, resolverMessage } from '../host/sockets';
import { toBytes, toInteger, toText } from '../values/convert';
import { newHashRef, PerlHash } from '../values/hash';
import { readAll } from '../values/scalar';
import { DualValue } from '../values/special';
import { LIST, type Value } from '../values/types';
import { fitsInBytes } from '../values/wide-string';
import { defineChecked } from './checked-functions';
import { defineConstants } from './constant-table';
import { loadModules, setExports, setVariable, setVersion, words } from './module-definition';
import { CONSTANTS, DEFAULT_EXPORTS, FOREIGN_CONSTANTS, UNEXPORTED_CONSTANTS } from './Socket/socket-constants';
import { registerCategories } from './warnings';

const { AF_UNIX, AF_INET, AF_INET6, NIx_NOHOST = 1, NIx_NOSERV = 2 } = CONSTANTS;
const PATH_SIZE = 108;
const zeros = (count: number): string => '\0'.repeat(count);
const ADDRESSES = {
  INADDR_ANY: zeros(4), INADDR_LOOPBACK: '\x7f\0\0\x01', INADDR_NONE: '\xff'.repeat(4), INADDR_BROADCAST: '\xff'.repeat(4),
  IN6ADDR_ANY: zeros(16), IN6ADDR_LOOPBACK: `${zeros(15)}\x01`,
};
const LINE_ENDS = { CR: '\r', LF: '\n', CRLF: '\r\n' };

const reversed = (bytes: string): string => [...bytes].reverse().join('');
const littleEndian = (number: number, size: number): string =>
  Array.from({ length: size }, (_, index) => String.fromCharCode((number >>> (8 * index)) & 0xff)).join('');
const fromLittleEndian = (bytes: string): number => [...bytes].reduceRight((number, byte) => 256 * number + byte.charCodeAt(0), 0);

/** The bytes of an argument of `caller`, which must have this size, if one is given. */
function bytesOf(value: Value, caller: string, size?: number): string {
  const text = toText(value ?? die(`Undefined address for Socket::${caller}`));
  if (!fitsInBytes(text)) die(`Wide character in Socket::${caller}`);
  return size === undefined || text.length === size
    ? text
    : die(`Bad arg length for Socket::${caller}, length is ${text.length}, should be ${size}`);
}

function structureOf(value: Value, caller: string, family: number, size?: number): string {
  const bytes = bytesOf(value, caller, size);
  const found = fromLittleEndian(bytes.slice(0, 2));
  return found === family ? bytes : die(`Bad address family for Socket::${caller}, got ${found}, should be ${family}`);
}

function familyAndPort(family: number, value: Value, caller: string): string {
  const port = toInteger(value);
  if (port > 0xffff) warn(`Port number above 0xFFFF, will be truncated to ${port & 0xffff} for Socket::${caller}`);
  return littleEndian(family, 2) + reversed(littleEndian(port, 2));
}

function packInet(port: Value, address: Value): string {
  return familyAndPort(AF_INET, port, 'pack_sockaddr_in') + bytesOf(address, 'pack_sockaddr_in', 4) + zeros(8);
}

function unpackInet(value: Value): Value[] {
  const bytes = structureOf(value, 'unpack_sockaddr_in', AF_INET, 16);
  return [fromLittleEndian(reversed(bytes.slice(2, 4))), bytes.slice(4, 8)];
}

function packInet6(port: Value, address: Value, scope: Value = 0, flow: Value = 0): string {
  const head = familyAndPort(AF_INET6, port, 'pack_sockaddr_in6') + reversed(littleEndian(toInteger(flow), 4));
  return head + bytesOf(address, 'pack_sockaddr_in6', 16) + littleEndian(toInteger(scope), 4);
}

function unpackInet6(value: Value): Value[] {
  const bytes = structureOf(value, 'unpack_sockaddr_in6', AF_INET6, 28);
  return [
    fromLittleEndian(reversed(bytes.slice(2, 4))),
    bytes.slice(8, 24),
    fromLittleEndian(bytes.slice(24)),
    fromLittleEndian(reversed(bytes.slice(4, 8))),
  ];
}

function packUnix(value: Value): string {
  const path = toBytes(value ?? die('Undefined path for Socket::pack_sockaddr_un'));
  if (path.length > PATH_SIZE)
    warn(`Path length (${path.length}) is longer than maximum supported length (${PATH_SIZE}) and will be truncated`);
  return littleEndian(AF_UNIX, 2) + path.slice(0, PATH_SIZE).padEnd(path.startsWith('\0') && path.length > 1 ? 0 : PATH_SIZE, '\0');
}

function unpackUnix(value: Value): string {
  const path = structureOf(value, 'unpack_sockaddr_un', AF_UNIX).slice(2);
  // A name in the abstract namespace starts with a NUL and may hold more.
  return path.startsWith('\0') ? path : path.split('\0')[0];
}

function addressSize(family: number, caller: string): number {
  if (family !== AF_INET && family !== AF_INET6)
    die(`Bad address family for Socket::${caller}, got ${family}, should be either AF_INET or AF_INET6`);
  return family === AF_INET ? 4 : 16;
}

function addressToText(familyValue: Value, address: Value): string {
  const [family, bytes] = [toInteger(familyValue), bytesOf(address, 'inet_ntop')];
  const size = addressSize(family, 'inet_ntop');
  if (bytes.length !== size)
    die(`Bad address length for Socket::inet_ntop on IPv${size === 4 ? 4 : 6}; got ${bytes.length}, should be ${size}`);
  return formatAddress(family, bytes);
}

const resolverError = (error: number): Value => new DualValue(error, error === 0 ? '' : resolverMessage(error));

function getAddressInfo(host: Value, service: Value, hints: Value): Value[] {
  if (hints !== undefined && !(hints instanceof PerlHash)) die('hints is not a HASH reference');
  const numbers = words('flags family socktype protocol').map((name) => toInteger(hints?.get(name)));
  const [error, found] = resolveAddresses(toBytes(host) || null, toBytes(service) || null, numbers);
  return [resolverError(error), ...found.map((entry) => newHashRef(Object.entries(entry).flat()))];
}

function getNameInfo(address: Value, flags: Value, extra: Value): Value[] {
  const omitted = toInteger(extra);
  const [error, ...names] = resolveNames(
    toText(address ?? die('addr is not a string')),
    toInteger(flags),
    !(omitted & NIx_NOHOST),
    !(omitted & NIx_NOSERV),
  );
  return [resolverError(error), ...(error === 0 ? names : [])];
}

function familyOf(address: Value): number {
  const bytes = bytesOf(address, 'sockaddr_family');
  if (bytes.length < 2) die(`Bad arg length for Socket::sockaddr_family, length is ${bytes.length}, should be at least 2`);
  return fromLittleEndian(bytes.slice(0, 2));
}

const quads = (values: Value[], caller: string): string => values.map((value) => bytesOf(value ?? zeros(4), caller, 4)).join('');

function defineFunctions(): string[] {
  return defineChecked('Socket', {
    'inet_aton(host)': (host) =>
      toText(host) === '' ? undefined : resolveAddresses(toBytes(host), null, [0, AF_INET])[1][0]?.addr.slice(4, 8),
    'inet_ntoa(ip_address_sv)': (address) => Array.from(bytesOf(address, 'inet_ntoa', 4), (byte) => byte.charCodeAt(0)).join('.'),
    'inet_pton(af, host)': (family, text) => parseAddress(toInteger(family), toBytes(text), addressSize(toInteger(family), 'inet_pton')),
    'inet_ntop(af, ip_address_sv)': addressToText,
    'sockaddr_family(sockaddr)': familyOf,
    'pack_sockaddr_in(port_sv, ip_address_sv)': packInet,
    'unpack_sockaddr_in(sin_sv)': unpackInet,
    'pack_sockaddr_in6(port_sv, sin6_addr, scope_id=0, flowinfo=0)': packInet6,
    'pack_sockaddr_un(pathname)': packUnix,
    'unpack_sockaddr_un(sun_sv)': unpackUnix,
    'pack_ip_mreq(multiaddr, interface=undef)': (group, device) => quads([group, device], 'pack_ip_mreq'),
    'unpack_ip_mreq(mreq_sv)': (request) => [...(bytesOf(request, 'unpack_ip_mreq', 8).match(/.{4}/gs) ?? [])],
    'pack_ip_mreq_source(multiaddr, source, interface=undef)': (group, source, device) =>
      quads([group, device, source], 'pack_ip_mreq_source'),
    'unpack_ip_mreq_source(mreq_sv)': (request) =>
      [0, 8, 4].map((start) => bytesOf(request, 'unpack_ip_mreq_source', 12).slice(start, start + 4)),
    'pack_ipv6_mreq(multiaddr, ifindex)': (group, index) => bytesOf(group, 'pack_ipv6_mreq', 16) + littleEndian(toInteger(index), 4),
    'unpack_ipv6_mreq(mreq_sv)': (request) => [
      bytesOf(request, 'unpack_ipv6_mreq', 20).slice(0, 16),
      fromLittleEndian(toText(request).slice(16)),
    ],
    'getaddrinfo(host=undef, service=undef, hints=undef)': getAddressInfo,
    'getnameinfo(addr, flags=0, xflags=0)': getNameInfo,
  });
}

/** The functions that pack or unpack, as their context or arguments suggest. */
function defineTwoWayFunctions(): string[] {
  defineSub('Socket::unpack_sockaddr_in6', (args, context) =>
    context === LIST ? unpackInet6(readAll(args)[0]) : unpackInet6(readAll(args)[0])[1],
  );
  defineSub('Socket::sockaddr_un', (args, context) => (context === LIST ? unpackUnix : packUnix)(readAll(args)[0]));
  defineSub('Socket::sockaddr_in6', (args, context) =>
    context === LIST ? unpackInet6(readAll(args)[0]) : packInet6(...(readAll(args) as [Value, Value])),
  );
  defineSub('Socket::sockaddr_in', (args, context) => {
    const values = readAll(args);
    if (context === LIST) return values.length === 1 ? unpackInet(values[0]) : die('usage:   (port,iaddr) = sockaddr_in(sin_sv)');
    if (values.length !== 6) return values.length === 2 ? packInet(values[0], values[1]) : die('usage:   sin_sv = sockaddr_in(port,iaddr))');
    warnIf('Socket', '6-ARG sockaddr_in call is deprecated');
    return packInet(values[1], String.fromCharCode(...values.slice(2).map((byte) => toInteger(byte))));
  });
  return words('unpack_sockaddr_in6 sockaddr_un sockaddr_in6 sockaddr_in');
}

export function install(): void {
  setVersion('Socket', '2.038');
  loadModules('Carp', 'warnings');
  registerCategories(['Socket']);
  const constants = defineConstants('Socket', { ...CONSTANTS, ...ADDRESSES, NIx_NOHOST, NIx_NOSERV }, FOREIGN_CONSTANTS);
  for (const [name, value] of Object.entries(UNEXPORTED_CONSTANTS)) defineConstant('Socket', name, value);
  const crlf = Object.entries(LINE_ENDS).flatMap(([name, text]) => {
    defineConstant('Socket', name, text);
    setVariable(`Socket::${name}`, text);
    return [name, `$${name}`];
  });
  const always = words(DEFAULT_EXPORTS);
  const onRequest = [...constants, ...defineFunctions(), ...defineTwoWayFunctions(), ...crlf].filter((name) => !always.includes(name));
  const addrinfo = onRequest.filter((name) => /^(?:AI_|NIx?_|EAI_|get)/.test(name));
  setExports('Socket', { always, onRequest, tags: { crlf, addrinfo, all: [...always, ...onRequest] } });
}
