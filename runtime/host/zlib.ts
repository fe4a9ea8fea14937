// The zlib that is built into Node. Its JavaScript interface cannot stream synchronously, so this calls it as C.
import { addressOfBuffer, callQuietly, fixedBuffer, readCString, wordAt } from './libc';

const STREAM_SIZE = 112;
const FIELD = { nextIn: 0, availableIn: 8, totalIn: 16, nextOut: 24, availableOut: 32, totalOut: 40, message: 48, adler: 96 } as const;

export const zlibVersion = (): string => readCString(callQuietly('intptr_t zlibVersion()')) ?? '';

export function checksum(kind: 'crc32' | 'adler32', initial: number, bytes: string): number {
  return callQuietly(`unsigned long ${kind}(unsigned long, void*, uint32_t)`, initial, bytes, bytes.length);
}

export function combineChecksums(kind: 'crc32' | 'adler32', first: number, second: number, secondLength: number): number {
  return callQuietly(`unsigned long ${kind}_combine(unsigned long, unsigned long, long)`, first, second, secondLength);
}

/** A `z_stream`. */
export class ZlibStream {
  private readonly fields = fixedBuffer(STREAM_SIZE);

  /** Calls a function that takes the stream and then integers or byte strings, and gives its status. */
  call(name: string, ...args: (number | string)[]): number {
    return callQuietly(
      `int ${name}(void*${args.map((argument) => (typeof argument === 'number' ? ', int' : ', void*')).join('')})`,
      this.fields,
      ...args,
    );
  }

  start(kind: 'deflate' | 'inflate', ...parameters: number[]): number {
    return this.call(`${kind}Init2_`, ...parameters, zlibVersion(), STREAM_SIZE);
  }

  /** Repeats `step` with fresh room for output while it fills the room, unless `isLimited`. */
  pump(input: string, room: number, isLimited: boolean, step: () => number): { status: number; output: string; unused: string } {
    const [source, target] = [fixedBuffer(input.length + 1), fixedBuffer(room)];
    this.fields.writeBigInt64LE(BigInt(addressOfBuffer(source)), FIELD.nextIn);
    this.fields.writeUInt32LE(source.write(input, 'latin1'), FIELD.availableIn);
    let [status, output, left] = [0, '', 0];
    do {
      this.fields.writeBigInt64LE(BigInt(addressOfBuffer(target)), FIELD.nextOut);
      this.fields.writeUInt32LE(room, FIELD.availableOut);
      status = step();
      left = this.fields.readUInt32LE(FIELD.availableOut);
      output += target.toString('latin1', 0, room - left);
    } while (left === 0 && status === 0 && !isLimited);
    return { status, output, unused: source.toString('latin1', input.length - this.fields.readUInt32LE(FIELD.availableIn), input.length) };
  }

  counter(name: 'totalIn' | 'totalOut' | 'adler'): number {
    return wordAt(this.fields, FIELD[name]);
  }

  get message(): string | undefined {
    return readCString(wordAt(this.fields, FIELD.message));
  }
}
