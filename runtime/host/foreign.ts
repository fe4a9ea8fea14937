// Shared libraries that a program opens, through koffi.
import { die } from '../core/errors';
import { setErrno } from '../io/errno';
import { type CArgument, cString, type Koffi, koffi, readCString } from './libc';
import { nodeChildProcess } from './node';

/** The C type of each code of a signature. A pointer that C gives is read as an integer. */
const C_TYPES: Record<string, string> = { v: 'void', i: 'int', u: 'unsigned int', l: 'long', L: 'unsigned long', d: 'double', f: 'float', p: 'void*', P: 'void*' };
const LDCONFIG_PLACES = ['/sbin/ldconfig', '/usr/sbin/ldconfig', 'ldconfig'];

/** A string is a `const char *`, in bytes. A pointer of 0 is a number under `P`, and undefined under `p`. */
export type ForeignResult = number | bigint | string | undefined;
export type ForeignFunction = (...args: CArgument[]) => ForeignResult;

export const bytesToMemory = (bytes: string): Uint8Array => cString(bytes);
export const memoryToBytes = (memory: Uint8Array, size = memory.length): string => Buffer.from(memory.buffer, memory.byteOffset, size).toString('latin1');

export class ForeignLibrary {
  private readonly library: ReturnType<Koffi['load']>;
  private readonly functions = new Map<string, ForeignFunction>();

  /** Without a name it is the running program, with the C library. `user` starts the messages of errors. */
  constructor(
    private readonly user: string,
    readonly name: string | undefined,
    advice = '',
  ) {
    const addon = koffi();
    try {
      this.library = addon.load(name === undefined ? null : Buffer.from(name, 'latin1').toString());
    } catch (thrown) {
      const reason = Buffer.from((thrown as Error).message.replace(/^Failed to load shared library: /, '')).toString('latin1');
      die(`${user}: cannot load library '${name}': ${reason}${advice}`);
    }
  }

  /** `parameters` and `result` are codes of `C_TYPES`. */
  find(symbol: string, parameters: string, result: string): ForeignFunction {
    const key = `${symbol}(${parameters})${result}`;
    let found = this.functions.get(key);
    if (found === undefined) this.functions.set(key, (found = this.bind(symbol, parameters, result)));
    return found;
  }

  private bind(symbol: string, parameters: string, result: string): ForeignFunction {
    const addon = koffi();
    let native: (...args: unknown[]) => number | bigint | undefined;
    try {
      native = this.library.func(symbol, /p/i.test(result) ? 'uintptr_t' : C_TYPES[result], [...parameters].map((code) => C_TYPES[code]));
    } catch (thrown) {
      const { message } = thrown as Error;
      const place = this.name === undefined ? 'the C library' : `library '${this.name}'`;
      die(`${this.user}: ${message.startsWith('Cannot find function') ? `cannot find symbol '${symbol}' in ${place}` : `cannot call '${symbol}': ${message}`}`);
    }
    return (...args) => {
      addon.errno(0);
      const outcome = native(...args.map((argument) => (typeof argument === 'string' ? cString(argument) : argument)));
      if (addon.errno() !== 0) setErrno(addon.errno());
      return result === 'p' ? readCString(Number(outcome)) : outcome;
    };
  }

  close(): void {
    this.library.unload();
  }
}

/** The libraries that the dynamic linker knows, each with the path that it prefers. Undefined if it cannot be asked. */
export function installedLibraries(): Map<string, string> | undefined {
  for (const program of LDCONFIG_PLACES) {
    const { status, stdout } = nodeChildProcess().spawnSync(program, ['-p'], { encoding: 'latin1', maxBuffer: Infinity });
    if (status !== 0) continue;
    const paths = new Map<string, string>();
    for (const [, name, path] of stdout.matchAll(/^\s+(\S+) \(.*\) => (.+)$/gm)) if (!paths.has(name)) paths.set(name, path);
    return paths;
  }
  return undefined;
}
