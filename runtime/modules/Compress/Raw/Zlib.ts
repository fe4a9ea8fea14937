import { defineConstant, defineFunction, defineSub } from '../../../core/native';
import { globNamed } from '../../../core/symbols';
import { checksum, combineChecksums, zlibVersion } from '../../../host/zlib';
import { toInteger, toText } from '../../../values/convert';
import { readAll } from '../../../values/scalar';
import { LIST, type Value } from '../../../values/types';
import { defineConstants } from '../../constant-table';
import { loadModules, setExports, setVariable, setVersion, words } from '../../module-definition';
import { bufferOf, bytesIn, Coder, defineStreamClasses, FLAGS, statusValue, wrapCoder } from './zlib-streams';

const PACKAGE = 'Compress::Raw::Zlib';
const GROUPS = {
  flush: { Z_NO_FLUSH: 0, Z_PARTIAL_FLUSH: 1, Z_SYNC_FLUSH: 2, Z_FULL_FLUSH: 3, Z_FINISH: 4, Z_BLOCK: 5 },
  level: { Z_NO_COMPRESSION: 0, Z_BEST_SPEED: 1, Z_BEST_COMPRESSION: 9, Z_DEFAULT_COMPRESSION: -1 },
  strategy: { Z_DEFAULT_STRATEGY: 0, Z_FILTERED: 1, Z_HUFFMAN_ONLY: 2, Z_RLE: 3, Z_FIXED: 4 },
  status: {
    Z_OK: 0, Z_STREAM_END: 1, Z_NEED_DICT: 2, Z_ERRNO: -1, Z_STREAM_ERROR: -2, Z_DATA_ERROR: -3, Z_MEM_ERROR: -4, Z_BUF_ERROR: -5,
    Z_VERSION_ERROR: -6,
  },
};
const OTHERS = {
  OS_CODE: 3,
  MAX_MEM_LEVEL: 9,
  MAX_WBITS: 15,
  DEF_WBITS: 15,
  Z_ASCII: 1,
  Z_BINARY: 0,
  Z_DEFLATED: 8,
  Z_NULL: 0,
  Z_TREES: 6,
  Z_UNKNOWN: 2,
};

function startDeflating(
  [flags, level, method, windowBits, memoryLevel, strategy, bufferSize]: number[],
  dictionary: string,
): [Coder, number] {
  const coder = Object.assign(new Coder(flags, bufferSize, dictionary), { level, strategy });
  const status = coder.stream.start('deflate', level, method, windowBits, memoryLevel, strategy);
  if (status !== 0 || dictionary === '') return [coder, status];
  const accepted = coder.stream.call('deflateSetDictionary', dictionary, dictionary.length);
  coder.dictionaryAdler = coder.stream.counter('adler');
  return [coder, accepted];
}

function startInflating([flags, windowBits, bufferSize]: number[], dictionary: string): [Coder, number] {
  const coder = new Coder(flags, bufferSize, dictionary);
  const status = coder.stream.start('inflate', windowBits);
  // A raw stream cannot ask for its dictionary.
  const needsDictionary = status === 0 && windowBits < 0 && dictionary !== '';
  return [coder, needsDictionary ? coder.stream.call('inflateSetDictionary', dictionary, dictionary.length) : status];
}

function defineFunctions(): void {
  for (const [kind, start] of [['deflate', startDeflating], ['inflate', startInflating]] as const) {
    defineSub(`${PACKAGE}::_${kind}Init`, (args, context) => {
      const values = readAll(args);
      const [coder, status] = start(values.slice(0, -1).map((value) => toInteger(value)), toText(values.at(-1)));
      const object = status === 0 ? wrapCoder(kind, coder) : undefined;
      return context === LIST ? [object, statusValue(status)] : object;
    });
  }
  for (const [kind, usual] of [['crc32', 0], ['adler32', 1]] as const) {
    defineFunction(`${PACKAGE}::${kind}`, (data, initial, offset) =>
      checksum(kind, toInteger(initial ?? usual), bytesIn(bufferOf(data, kind), kind).slice(toInteger(offset))));
    defineFunction(`${PACKAGE}::${kind}_combine`, (first, second, length) =>
      combineChecksums(kind, toInteger(first), toInteger(second), Math.min(Math.max(toInteger(length), 0), 2 ** 63)),
    );
  }
  defineFunction(`${PACKAGE}::zlib_version`, zlibVersion);
}

export function install(): void {
  loadModules('bytes');
  setVersion(PACKAGE, '2.213');
  setVariable(`${PACKAGE}::XS_VERSION`, '2.213');
  setVariable(`${PACKAGE}::gzip_os_code`, OTHERS.OS_CODE);
  const [major, minor, patch = 0] = zlibVersion().split('.').map((part) => parseInt(part, 10));
  const constants: Record<string, Value> = {
    ZLIB_VERSION: zlibVersion(),
    ZLIB_VERNUM: (major << 12) | (minor << 8) | (patch << 4),
    ...OTHERS,
  };
  const names = defineConstants(PACKAGE, Object.assign(constants, ...Object.values(GROUPS)));
  for (const [name, value] of Object.entries({ WANT_GZIP: 16, WANT_GZIP_OR_ZLIB: 32, is_zlib_native: 1 }))
    defineConstant(PACKAGE, name, value);
  for (const [name, bit] of Object.entries(FLAGS)) defineConstant(PACKAGE, `FLAG_${name}`, bit);
  defineFunctions();
  defineStreamClasses();
  const tags = Object.fromEntries(Object.entries(GROUPS).map(([tag, group]) => [tag, Object.keys(group)]));
  setExports(PACKAGE, { always: [...names, ...words('WANT_GZIP WANT_GZIP_OR_ZLIB crc32 adler32')], tags });
  globNamed(`${PACKAGE}::DEFLATE_CONSTANTS`).array.assign(names);
  globNamed(`${PACKAGE}::DEFLATE_CONSTANTS`).hash.assign(globNamed(`${PACKAGE}::EXPORT_TAGS`).hash.pairs());
}
