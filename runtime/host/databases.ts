// The user, group and network databases. Each entry is a list in the order that Perl gives it.
import { callQuietly, readCString, readMemory, readPointers, wordAt } from './libc';

export type Field = string | number;
export type Database = 'pw' | 'gr' | 'host' | 'net' | 'proto' | 'serv';

const text = (entry: Buffer, offset: number): string => readCString(wordAt(entry, offset)) ?? '';
const names = (entry: Buffer, offset: number): string => readPointers(wordAt(entry, offset)).map(readCString).join(' ');

function passwordOf(entry: Buffer): string {
  const shadow = process.geteuid?.() === 0 ? callQuietly('intptr_t getspnam(void*)', text(entry, 0)) : 0;
  return text(shadow === 0 ? entry : readMemory(shadow, 16), 8);
}

function hostAddresses(entry: Buffer): string[] {
  return readPointers(wordAt(entry, 24)).map((address) => readMemory(address, entry.readInt32LE(20)).toString('latin1'));
}

/** The size of each C structure, and how to read it. */
const LAYOUTS: Record<Database, [number, (entry: Buffer) => Field[]]> = {
  pw: [
    48,
    (entry) => [
      text(entry, 0),
      passwordOf(entry),
      entry.readUInt32LE(16),
      entry.readUInt32LE(20),
      '',
      '',
      text(entry, 24),
      text(entry, 32),
      text(entry, 40),
    ],
  ],
  gr: [32, (entry) => [text(entry, 0), text(entry, 8), entry.readUInt32LE(16), names(entry, 24)]],
  host: [32, (entry) => [text(entry, 0), names(entry, 8), entry.readInt32LE(16), entry.readInt32LE(20), ...hostAddresses(entry)]],
  net: [24, (entry) => [text(entry, 0), names(entry, 8), entry.readInt32LE(16), entry.readUInt32LE(20)]],
  proto: [24, (entry) => [text(entry, 0), names(entry, 8), entry.readInt32LE(16)]],
  serv: [32, (entry) => [text(entry, 0), names(entry, 8), entry.readUInt16BE(16), text(entry, 24)]],
};

/** Calls the C function `get<database><query>`, such as getpwnam. */
export function lookUpEntry(database: Database, query: string, keys: (Field | null)[]): Field[] | undefined {
  const types = keys.map((key) => (typeof key === 'number' ? 'uint32_t' : 'void*'));
  const address = callQuietly(`intptr_t get${database}${query}(${types.join(', ')})`, ...keys);
  const [size, read] = LAYOUTS[database];
  return address === 0 ? undefined : read(readMemory(address, size));
}

export function moveInDatabase(call: 'set' | 'end', database: Database, staysOpen: number): void {
  callQuietly(`void ${call}${database}ent(int)`, staysOpen);
}

export function resolverError(): number {
  return readMemory(callQuietly('intptr_t __h_errno_location()'), 4).readInt32LE(0);
}

export function loginName(): string | undefined {
  return readCString(callQuietly('intptr_t getlogin()'));
}
