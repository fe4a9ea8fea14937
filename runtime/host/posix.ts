// The C functions behind the POSIX module that nothing else needs.
import { setErrno } from '../io/errno';
import { callC, callQuietly, type CArgument, koffi, readCString, readMemory, wordAt } from './libc';
import { nodeFs } from './node';

const TERMIOS_SIZE = 60;
const LOCALE_TEXTS = `decimal_point thousands_sep grouping int_curr_symbol currency_symbol mon_decimal_point mon_thousands_sep mon_grouping
  positive_sign negative_sign`.split(/\s+/);
const LOCALE_NUMBERS = `int_frac_digits frac_digits p_cs_precedes p_sep_by_space n_cs_precedes n_sep_by_space p_sign_posn n_sign_posn
  int_p_cs_precedes int_p_sep_by_space int_n_cs_precedes int_n_sep_by_space int_p_sign_posn int_n_sign_posn`.split(/\s+/);

const declare = (result: string, name: string, args: CArgument[]): string =>
  `${result} ${name}(${args.map((argument) => (typeof argument === 'number' ? 'long' : 'void*')).join(', ')})`;

/** Calls a function of integers and byte strings that gives -1 on failure. */
export function callForInteger(name: string, ...args: (number | string)[]): number {
  return callC(declare(/conf$|^lseek$/.test(name) ? 'long' : 'int', name, args), ...args);
}

export function callForString(name: string, ...args: (number | string | null)[]): string | undefined {
  const address = callQuietly(declare('intptr_t', name, args), ...args);
  if (address === 0) setErrno(koffi().errno());
  return readCString(address);
}

/** Calls a function of the maths library. `types` has `d` for each double and `i` for each int. */
export function callForFloat(name: string, types: string, args: number[]): number {
  return callQuietly(`double ${name}(${Array.from(types, (type) => (type === 'd' ? 'double' : 'int')).join(', ')})`, ...args);
}

/** Whether a descriptor is one that Node's threads use, which must outlive a daemon's closing of everything. */
export function belongsToNode(descriptor: number): boolean {
  try {
    return /^anon_inode:\[(?:eventfd|eventpoll|io_uring)\]/.test(nodeFs().readlinkSync(`/proc/self/fd/${descriptor}`));
  } catch {
    return false;
  }
}

export const newTermios = (): Uint8Array => new Uint8Array(TERMIOS_SIZE);

/** Calls one of the functions that take a `struct termios`. */
export function callWithTermios(name: string, ...args: (number | Uint8Array)[]): number {
  return callC(declare('int', name, args), ...args);
}

/** The fields of localeconv(3) that have a value. */
export function localeConventions(): [string, string | number][] {
  const fields = readMemory(callQuietly('intptr_t localeconv()'), 8 * LOCALE_TEXTS.length + LOCALE_NUMBERS.length);
  const texts = LOCALE_TEXTS.map((name, index): [string, string] => [name, readCString(wordAt(fields, 8 * index)) ?? '']);
  const numbers = LOCALE_NUMBERS.map((name, index): [string, number] => [name, fields[8 * LOCALE_TEXTS.length + index]]);
  return [...texts.filter(([, text]) => text !== ''), ...numbers.filter(([, number]) => number < 0x7f)];
}

export function collationKey(bytes: string): string {
  const declaration = 'size_t strxfrm(void*, void*, size_t)';
  const key = Buffer.alloc(callQuietly(declaration, null, bytes, 0) + 1);
  return key.toString('latin1', 0, callQuietly(declaration, key, bytes, key.length));
}

/** The length and code point of the locale's first character in `bytes`. */
export function decodeMultibyte(bytes: string): [length: number, point: number] {
  const point = new Uint32Array(1);
  return [callC('int mbtowc(void*, void*, size_t)', point, bytes, bytes.length), point[0]];
}

export function encodeMultibyte(point: number): string | undefined {
  const bytes = Buffer.alloc(16);
  const length = callC('int wctomb(void*, int)', bytes, point);
  return length < 0 ? undefined : bytes.toString('latin1', 0, length);
}
