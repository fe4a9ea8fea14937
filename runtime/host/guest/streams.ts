import type { InterpreterOptions } from '../../embed/interface';

/** The calls on descriptors that the host makes. Strings are bytes. */
export interface DescriptorCalls {
  readSync(descriptor: number, buffer: Uint8Array, offset: number, length: number, position: number | null): number;
  writeSync(descriptor: number, bytes: string, position: number | null, encoding: 'latin1'): number;
  closeSync(descriptor: number): void;
  fstatSync(descriptor: number): object;
}

export const PIPE_STATUS = {
  ...{ dev: 0, ino: 0, mode: 0o10600, nlink: 1, uid: 0, gid: 0, rdev: 0, size: 0, atimeMs: 0, mtimeMs: 0, ctimeMs: 0, blksize: 4096, blocks: 0 },
  isFile: (): boolean => false,
  isDirectory: (): boolean => false,
  isCharacterDevice: (): boolean => false,
};

export const asBytes = (data: string | Uint8Array): Uint8Array => (typeof data === 'string' ? new TextEncoder().encode(data) : data);

/** `fs`, with the standard streams that the options give. The host's own are never closed. */
export function withStreams<Calls extends DescriptorCalls>(fs: Calls, { stdin, stdout, stderr }: InterpreterOptions): Calls {
  let unread = stdin === undefined ? undefined : asBytes(stdin);
  const sinks = [undefined, stdout, stderr];
  const calls: DescriptorCalls = {
    readSync(descriptor, buffer, offset, length, position) {
      if (descriptor !== 0 || unread === undefined) return fs.readSync(descriptor, buffer, offset, length, position);
      const part = unread.subarray(0, length);
      buffer.set(part, offset);
      unread = unread.subarray(part.length);
      return part.length;
    },
    writeSync(descriptor, bytes, position, encoding) {
      const sink = sinks[descriptor];
      if (sink === undefined) return fs.writeSync(descriptor, bytes, position, encoding);
      sink(new Uint8Array(bytes.length).map((_zero, index) => bytes.charCodeAt(index)));
      return bytes.length;
    },
    closeSync: (descriptor) => (descriptor > 2 ? fs.closeSync(descriptor) : undefined),
    fstatSync: (descriptor) => ([stdin, stdout, stderr][descriptor] === undefined ? fs.fstatSync(descriptor) : PIPE_STATUS),
  };
  return Object.assign(Object.create(fs), calls);
}
