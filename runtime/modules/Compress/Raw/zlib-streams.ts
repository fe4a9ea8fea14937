// The objects that Compress::Raw::Zlib::Deflate and ::Inflate make.
import { blessInto } from '../../../core/destructors';
import { die } from '../../../core/errors';
import { defineSub } from '../../../core/native';
import { stashNamed } from '../../../core/symbols';
import { checksum, ZlibStream } from '../../../host/zlib';
import { isTrue, toInteger, toText } from '../../../values/convert';
import { detailsOf, isReference } from '../../../values/references';
import { cellOf, read, READ_ONLY, readAll, referToScalar, type Scalar, ScalarRef, temporaryScalar } from '../../../values/scalar';
import { DualValue } from '../../../values/special';
import type { Slot, Value } from '../../../values/types';
import { fitsInBytes } from '../../../values/wide-string';

export const FLAGS = { APPEND: 1, CRC: 2, ADLER: 4, CONSUME_INPUT: 8, LIMIT_OUTPUT: 16 } as const;
const [OK, STREAM_END, NEED_DICT, BUF_ERROR, FINISH, SYNC_FLUSH] = [0, 1, 2, -5, 4, 2];
/** From status 2 down. */
const MESSAGES =
  'need dictionary,stream end,,file error,stream error,data error,insufficient memory,buffer error,incompatible version'.split(',');
const ROOM = 65536;

type Kind = 'deflate' | 'inflate';

export class Coder {
  readonly stream = new ZlibStream();
  status = OK;
  crc32 = 0;
  adler32 = 1;
  dictionaryAdler = 0;
  lastCount = 0;
  level = 0;
  strategy = 0;
  /** What changing the parameters has compressed, which goes out with the next output. */
  pending = '';

  constructor(
    public flags: number,
    public bufferSize: number,
    readonly dictionary: string,
  ) {}

  /** Adds uncompressed bytes to the checksums that were asked for. */
  note(bytes: string): void {
    if (this.flags & FLAGS.CRC) this.crc32 = checksum('crc32', this.crc32, bytes);
    if (this.flags & FLAGS.ADLER) this.adler32 = checksum('adler32', this.adler32, bytes);
  }

  deliver(target: Scalar, bytes: string): void {
    target.set((this.flags & FLAGS.APPEND ? toText(target.get()) : '') + this.pending + bytes);
    this.pending = '';
  }
}

const coders = new WeakMap<Scalar, Coder>();

export const statusValue = (status: number): Value => new DualValue(status, MESSAGES[2 - status]);

export function wrapCoder(kind: Kind, coder: Coder): Value {
  const cell = blessInto(temporaryScalar(), stashNamed(`Compress::Raw::Zlib::${kind}Stream`));
  coders.set(cell, coder);
  (detailsOf(cell).onFree ??= []).push(() => coder.stream.call(`${kind}End`));
  return referToScalar(cell);
}

/** A buffer is a scalar or a reference to one. */
export function bufferOf(slot: Slot, operation: string): Scalar {
  const value = read(slot);
  if (!isReference(value)) return cellOf(slot);
  if (!(value instanceof ScalarRef)) die(`${operation}: buffer parameter is not a SCALAR reference`);
  return isReference(value.target.get()) ? die(`${operation}: buffer parameter is a reference to a reference`) : value.target;
}

function outputBuffer(slot: Slot, operation: string): Scalar {
  const buffer = bufferOf(slot, operation);
  return buffer.magic === READ_ONLY ? die(`${operation}: buffer parameter is read-only`) : buffer;
}

export function bytesIn(cell: Scalar, place: string): string {
  const text = toText(cell.get());
  return fitsInBytes(text) ? text : die(`Wide character in Compress::Raw::Zlib::${place}`);
}

function compress(coder: Coder, input: string, target: Scalar, mode: number): Value {
  coder.note(input);
  const { status, output } = coder.stream.pump(input, ROOM, false, () => coder.stream.call('deflate', mode));
  coder.deliver(target, output);
  return statusValue((coder.status = status === STREAM_END || status === BUF_ERROR ? OK : status));
}

function decompress(coder: Coder, [source, target]: Slot[]): Value {
  const { stream, dictionary, flags } = coder;
  const input = bufferOf(source, 'inflate');
  const isLimited = (flags & FLAGS.LIMIT_OUTPUT) !== 0;
  const consumes = isLimited || (flags & FLAGS.CONSUME_INPUT) !== 0;
  if (consumes && input.magic === READ_ONLY) {
    die('Compress::Raw::Zlib::Inflate::inflate input parameter cannot be read-only when ConsumeInput is specified');
  }
  const step = (): number => {
    const status = stream.call('inflate', SYNC_FLUSH);
    if (status !== NEED_DICT || dictionary === '') return status;
    coder.dictionaryAdler = stream.counter('adler');
    return stream.call('inflateSetDictionary', dictionary, dictionary.length) || stream.call('inflate', SYNC_FLUSH);
  };
  const bytes = bytesIn(input, 'Inflate::inflate input parameter');
  const { status, output, unused } = stream.pump(bytes, isLimited ? coder.bufferSize : ROOM, isLimited, step);
  coder.note(output);
  coder.lastCount = output.length;
  coder.deliver(outputBuffer(target, 'inflate'), output);
  if (consumes) input.set(unused);
  const isFull = isLimited && status === OK && output.length === coder.bufferSize;
  return statusValue((coder.status = isFull ? BUF_ERROR : status === BUF_ERROR && !isLimited ? OK : status));
}

function synchronize(coder: Coder, [source]: Slot[]): Value {
  const input = bufferOf(source, 'inflateSync');
  const { status, unused } = coder.stream.pump(bytesIn(input, 'Inflate::Sync'), 1, true, () => coder.stream.call('inflateSync'));
  input.set(unused);
  return statusValue(status);
}

/** `changes` has a bit for each of the level, the strategy and the buffer's size. */
function changeParameters(coder: Coder, [changes, level, strategy, bufferSize]: number[]): Value {
  if (changes & 1) coder.level = level;
  if (changes & 2) coder.strategy = strategy;
  if (changes & 4) coder.bufferSize = bufferSize;
  const { status, output } = coder.stream.pump('', 4 * ROOM, false, () => coder.stream.call('deflateParams', coder.level, coder.strategy));
  coder.pending += output;
  return statusValue(status);
}

const integers = (args: Slot[]): number[] => readAll(args).map((value) => toInteger(value));

function reset(coder: Coder, kind: Kind): Value {
  [coder.crc32, coder.adler32] = [0, 1];
  return statusValue(coder.stream.call(`${kind}Reset`));
}

type Methods = Record<string, (coder: Coder, args: Slot[]) => Value>;

const COMMON: Methods = {
  crc32: (coder) => coder.crc32,
  adler32: (coder) => coder.adler32,
  dict_adler: (coder) => coder.dictionaryAdler,
  total_in: (coder) => coder.stream.counter('totalIn'),
  total_out: (coder) => coder.stream.counter('totalOut'),
  msg: (coder) => coder.stream.message,
  status: (coder) => coder.status,
  get_Bufsize: (coder) => coder.bufferSize,
};

const OWN: Record<Kind, Methods> = {
  deflate: {
    deflate: (coder, [source, target]) => {
      const input = bytesIn(bufferOf(source, 'deflate'), 'Deflate::deflate input parameter');
      return compress(coder, input, outputBuffer(target, 'deflate'), 0);
    },
    flush: (coder, [target, mode]) =>
      compress(coder, '', outputBuffer(target, 'flush'), toInteger(read(mode) ?? FINISH)),
    deflateReset: (coder) => reset(coder, 'deflate'),
    deflateTune: (coder, args) => coder.stream.call('deflateTune', ...integers(args)),
    _deflateParams: (coder, args) => changeParameters(coder, integers(args)),
    get_Level: (coder) => coder.level,
    get_Strategy: (coder) => coder.strategy,
    compressedBytes: COMMON.total_out,
    uncompressedBytes: COMMON.total_in,
  },
  inflate: {
    inflate: decompress,
    inflateSync: synchronize,
    inflateReset: (coder) => reset(coder, 'inflate'),
    inflateCount: (coder) => coder.lastCount,
    compressedBytes: COMMON.total_in,
    uncompressedBytes: COMMON.total_out,
    set_Append(coder, [mode]) {
      const old = coder.flags & FLAGS.APPEND;
      coder.flags = (coder.flags & ~FLAGS.APPEND) | Number(isTrue(read(mode)));
      return old !== 0;
    },
  },
};

export function defineStreamClasses(): void {
  for (const [kind, methods] of Object.entries(OWN)) {
    const className = `Compress::Raw::Zlib::${kind}Stream`;
    for (const [name, method] of Object.entries({ ...COMMON, ...methods })) {
      defineSub(`${className}::${name}`, ([self, ...args]) => {
        const object = read(self);
        return method((object instanceof ScalarRef ? coders.get(object.target) : undefined) ?? die(`s is not of type ${className}`), args);
      }, { takesAliases: true });
    }
  }
}
