// getpwnam, gethostbyname and their kin. Each helper has the name of its builtin.
import { type Database, type Field, loginName, lookUpEntry, moveInDatabase, resolverError } from '../host/databases';
import { toBytes, toInteger } from '../values/convert';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { childStatus } from './errno';

type Lookup = (context: Context, ...operands: Value[]) => Result;

/** The field that a look-up by name gives in scalar context. */
const NUMBER_FIELD: Record<Database, number> = { pw: 2, gr: 2, host: 4, net: 3, proto: 2, serv: 2 };

const name = (value: Value): string => toBytes(value);
const number = (value: Value): number => toInteger(value) >>> 0;
const port = (value: Value): number => ((number(value) & 0xff) << 8) | ((number(value) >> 8) & 0xff);

function lookup(database: Database, query: string, keysOf: (...operands: Value[]) => (Field | null)[] = () => []): Lookup {
  return (context, ...operands) => {
    const entry = lookUpEntry(database, query, keysOf(...operands));
    if (entry === undefined && database === 'host') childStatus.value = resolverError();
    return context === LIST ? (entry ?? []) : entry?.[query.includes('nam') ? NUMBER_FIELD[database] : 0];
  };
}

function mover(call: 'set' | 'end', database: Database): (staysOpen?: Value) => boolean {
  return (staysOpen) => {
    moveInDatabase(call, database, toInteger(staysOpen));
    return true;
  };
}

export const getpwnam = lookup('pw', 'nam', (user) => [name(user)]);
export const getpwuid = lookup('pw', 'uid', (user) => [number(user)]);
export const getpwent = lookup('pw', 'ent');
export const getgrnam = lookup('gr', 'nam', (group) => [name(group)]);
export const getgrgid = lookup('gr', 'gid', (group) => [number(group)]);
export const getgrent = lookup('gr', 'ent');
export const gethostbyname = lookup('host', 'byname', (host) => [name(host)]);
export const gethostbyaddr = lookup('host', 'byaddr', (address, family) => [name(address), name(address).length, number(family)]);
export const gethostent = lookup('host', 'ent');
export const getnetbyname = lookup('net', 'byname', (network) => [name(network)]);
export const getnetbyaddr = lookup('net', 'byaddr', (address, family) => [number(address), number(family)]);
export const getnetent = lookup('net', 'ent');
export const getprotobyname = lookup('proto', 'byname', (protocol) => [name(protocol)]);
export const getprotobynumber = lookup('proto', 'bynumber', (protocol) => [number(protocol)]);
export const getprotoent = lookup('proto', 'ent');
export const getservbyname = lookup('serv', 'byname', (service, protocol) => [name(service), name(protocol) || null]);
export const getservbyport = lookup('serv', 'byport', (service, protocol) => [port(service), name(protocol) || null]);
export const getservent = lookup('serv', 'ent');

export const [setpwent, endpwent] = [mover('set', 'pw'), mover('end', 'pw')];
export const [setgrent, endgrent] = [mover('set', 'gr'), mover('end', 'gr')];
export const [sethostent, endhostent] = [mover('set', 'host'), mover('end', 'host')];
export const [setnetent, endnetent] = [mover('set', 'net'), mover('end', 'net')];
export const [setprotoent, endprotoent] = [mover('set', 'proto'), mover('end', 'proto')];
export const [setservent, endservent] = [mover('set', 'serv'), mover('end', 'serv')];

export const getlogin = (): Value => loginName();

export function homeDirectory(user: string | number): string | undefined {
  return lookUpEntry('pw', typeof user === 'string' ? 'nam' : 'uid', [user])?.[7].toString();
}
