// Calls into the C library, through koffi. Nothing is loaded until the first call.
import { chunks } from '../core/chunks';
import { unsupported } from '../core/errors';
import { setErrno } from '../io/errno';
import { nodeFs, nodeOs } from './node';
import { nativeAccess } from './process';

export type Koffi = typeof import('koffi');
/** A string is passed as its bytes and a NUL, so declare it as `void*`. Pointers that C gives are best declared as `intptr_t`. */
export type CArgument = number | bigint | string | ArrayBufferView | null;
type CFunction = (...args: unknown[]) => unknown;

const LC_ALL = 6;
const ADDON = 'koffi.node';
const ENDS_PROCESS = /^(?:execve|abort|alarm|setitimer)$/;
let loaded: { koffi: Koffi; library: ReturnType<Koffi['load']> } | undefined;
const functions = new Map<string, CFunction>();

function openAddon(path: string): Koffi {
  const addon = { exports: {} };
  process.dlopen(addon, path);
  return addon.exports as Koffi;
}

function openEmbeddedAddon(bytes: string, parent: string): Koffi {
  const folder = nodeFs().mkdtempSync(`${parent}/perl2js-`);
  const path = `${folder}/${ADDON}`;
  try {
    nodeFs().writeFileSync(path, bytes, { encoding: 'latin1', mode: 0o700 });
    return openAddon(path);
  } finally {
    if (nodeFs().existsSync(path)) nodeFs().unlinkSync(path);
    nodeFs().rmdirSync(folder);
  }
}

function findAddon(): Koffi {
  const path = chunks.source?.path?.(ADDON);
  if (path !== undefined) return openAddon(path);
  const bytes = chunks.source?.read(ADDON) ?? '';
  let failure: unknown;
  // A temporary folder may be missing, full or mounted without the right to execute.
  for (const parent of [nodeOs().tmpdir(), '/tmp', '/dev/shm', '/var/tmp']) {
    try {
      return openEmbeddedAddon(bytes, parent);
    } catch (thrown) {
      failure ??= thrown;
    }
  }
  throw failure;
}

function load(): NonNullable<typeof loaded> {
  const addon = findAddon();
  loaded = { koffi: addon, library: addon.load(null) };
  nativeAccess.isLoaded = true;
  // Perl starts in the environment's locale, and Node does not.
  callQuietly('intptr_t setlocale(int, void*)', LC_ALL, '');
  for (const callback of nativeAccess.onLoad.splice(0)) callback();
  return loaded;
}

function native(): NonNullable<typeof loaded> {
  if (nativeAccess.guest?.isBrowser) unsupported('the C library in a browser');
  try {
    return loaded ?? load();
  } catch (thrown) {
    return unsupported(`this system call here, because the native addon koffi did not load (${(thrown as Error).message})`);
  }
}

export function canCallC(): boolean {
  try {
    return !nativeAccess.guest?.isBrowser && (loaded ?? load()) !== undefined;
  } catch {
    return false;
  }
}

export function koffi(): Koffi {
  return native().koffi;
}

function cFunction(declaration: string): CFunction {
  let found = functions.get(declaration);
  if (found === undefined) {
    const name = /(\w+)\(/.exec(declaration)?.[1] ?? '';
    if (nativeAccess.guest?.isBrowser) unsupported(`${name} in a browser`);
    if (nativeAccess.guest !== undefined && ENDS_PROCESS.test(name)) unsupported(`${name} in an embedded interpreter`);
    const { library } = native();
    try {
      found = library.func(declaration) as CFunction;
    } catch {
      return unsupported(`${name} with this C library`);
    }
    functions.set(declaration, found);
  }
  return found;
}

export function cString(bytes: string): Buffer {
  return Buffer.from(`${bytes}\0`, 'latin1');
}

/** Calls a C function, and leaves errno alone. */
export function callQuietly(declaration: string, ...args: CArgument[]): number {
  return Number(cFunction(declaration)(...args.map((argument) => (typeof argument === 'string' ? cString(argument) : argument))));
}

/** Calls a C function that gives -1 and sets errno when it fails. */
export function callC(declaration: string, ...args: CArgument[]): number {
  const result = callQuietly(declaration, ...args);
  if (result === -1) setErrno(koffi().errno());
  return result;
}

export function addressOfBuffer(buffer: ArrayBufferView): number {
  return callQuietly('intptr_t memmove(void*, intptr_t, size_t)', buffer, 0, 0);
}

/** A zeroed buffer that the garbage collector never moves. */
export function fixedBuffer(size: number): Buffer {
  return Buffer.from(new ArrayBuffer(size));
}

export function readMemory(address: number, size: number): Buffer {
  const copy = Buffer.alloc(size);
  callQuietly('intptr_t memcpy(void*, intptr_t, size_t)', copy, address, size);
  return copy;
}

export function readCString(address: number): string | undefined {
  return address === 0 ? undefined : readMemory(address, callQuietly('size_t strlen(intptr_t)', address)).toString('latin1');
}

export function wordAt(buffer: Buffer, offset: number): number {
  return Number(buffer.readBigInt64LE(offset));
}

/** The pointers of a C array that ends in NULL. */
export function readPointers(address: number): number[] {
  const pointers: number[] = [];
  for (let pointer; address !== 0 && (pointer = wordAt(readMemory(address + 8 * pointers.length, 8), 0)) !== 0; ) pointers.push(pointer);
  return pointers;
}

/** A structure of 64-bit integers. NaN becomes 0, and the infinities very large numbers. */
export function words(...values: number[]): BigInt64Array {
  const finite = (value: number): number => (Math.abs(value) === Infinity ? Math.sign(value) * 2 ** 62 : value || 0);
  return BigInt64Array.from(values, (value) => BigInt(Math.trunc(finite(value))));
}

/** A `char *[]` that ends in NULL, with its strings in the same buffer. */
export function cStringArray(strings: readonly string[]): Buffer {
  let offset = 8 * (strings.length + 1);
  const block = fixedBuffer(strings.reduce((size, string) => size + string.length + 1, offset));
  const base = addressOfBuffer(block);
  strings.forEach((string, index) => {
    block.writeBigInt64LE(BigInt(base + offset), 8 * index);
    offset += block.write(string, offset, 'latin1') + 1;
  });
  return block;
}
