// Stands in for Node in a browser, with as much of it as the rest of the host uses.
import { md5, sha1 } from '@noble/hashes/legacy';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2';
import * as buffers from 'buffer/index.js';
import { inflateSync } from 'fflate';
import path from 'path-browserify';
import type { InterpreterOptions } from '../../embed/interface';
import type { Machine } from '../guest/shell';
import { withStreams } from '../guest/streams';
import { MemoryFiles } from './memory-files';

export { shellAround } from '../guest/shell';

const { Buffer } = buffers;
const DIGESTS = { md5, sha1, sha224, sha256, sha384, sha512, 'sha512-224': sha512_224, 'sha512-256': sha512_256 };

/** The host turns an error with this code into a Perl exception. */
function refuse(what: string): never {
  throw Object.assign(new Error(`${what} in a browser`), { code: 'UNSUPPORTED' });
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes) !== undefined;
  } catch {
    return false;
  }
}

/** A sink that logs whole lines. */
function logging(log: (line: string) => void): (bytes: Uint8Array) => void {
  const decoder = new TextDecoder();
  let partial = '';
  return (bytes) => {
    const lines = (partial + decoder.decode(bytes, { stream: true })).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines) log(line);
    if (partial === '') return;
    queueMicrotask(() => {
      if (partial !== '') log(partial);
      partial = '';
    });
  };
}

const evaluateGlobally = eval;

class Script {
  constructor(
    private readonly code: string,
    private readonly options: { filename: string },
  ) {}

  runInThisContext(): unknown {
    return evaluateGlobally(`${this.code}\n//# sourceURL=${encodeURI(this.options.filename)}`);
  }
}
const SHARED_MODULES: Record<string, unknown> = {
  'node:buffer': { isUtf8 },
  'node:path': { posix: path },
  'node:tty': { isatty: () => false },
  'node:zlib': { inflateRawSync: (packed: Uint8Array) => Buffer.from(inflateSync(packed).buffer as ArrayBuffer) },
  'node:vm': { Script },
  'node:os': { tmpdir: () => '/tmp', type: () => 'Browser', hostname: () => 'localhost', release: () => '0', version: () => '0', machine: () => 'js' },
  'node:crypto': {
    randomBytes: (count: number) => Buffer.from(crypto.getRandomValues(new Uint8Array(count))),
    createHash: (algorithm: keyof typeof DIGESTS) => ({
      update: (bytes: string) => ({ digest: () => Buffer.from(DIGESTS[algorithm](Buffer.from(bytes, 'latin1'))).toString('latin1') }),
    }),
  },
  // iconv-lite asks for these two, and uses the second only for encodings that Encode does not take from it.
  buffer: buffers,
  string_decoder: { StringDecoder: class {} },
};

export function newMachine(options: InterpreterOptions): Machine {
  const files = new MemoryFiles(options.files ?? new Map(), refuse);
  const { stdin = '', stdout = logging(console.log), stderr = logging(console.error) } = options;
  const fs = withStreams(files, { stdin, stdout, stderr });
  const started = performance.now();
  const uptime = (): number => (performance.now() - started) / 1000;
  let mask = 0o022;
  const process = {
    ...{ platform: 'linux', arch: 'js', pid: 1, ppid: 0, argv: [], execArgv: [], versions: {}, features: {} },
    env: Object.fromEntries(Object.entries(options.env ?? {}).filter(([, value]) => value !== undefined)),
    cwd: files.cwd,
    chdir: files.chdir,
    uptime,
    hrtime: { bigint: () => BigInt(Math.round(performance.now() * 1e6)) },
    cpuUsage: () => ({ user: uptime() * 1e6, system: 0 }),
    umask: (next: number) => ([mask, next] = [next, mask])[1],
    // A page has no moment of exit at which code can be relied on to run.
    on: () => undefined,
  };
  const load = (name: string): unknown => {
    if (name === 'node:fs') return fs;
    if (Object.hasOwn(SHARED_MODULES, name)) return SHARED_MODULES[name];
    throw new Error(`perl2js does not support Node's modules in a browser (${name})`);
  };
  return { isBrowser: true, require: load, process, Buffer };
}
