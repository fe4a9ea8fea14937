import { die } from '../../../core/errors';
import { ForeignLibrary, memoryToBytes } from '../../../host/foreign';
import { toBytes } from '../../../values/convert';
import type { Value } from '../../../values/types';
import { byteArgument } from '../../byte-arguments';
import { setExports, setVersion } from '../../module-definition';
import { defineCounted } from '../foreign-values';

const PACKAGE = 'Peta::FFI::UUID';
const GENERATORS = ['uuid_generate', 'uuid_generate_random', 'uuid_generate_time'];
const RAW_SIZE = 16;
const TEXT_SIZE = 36;

export function install(): void {
  const library = new ForeignLibrary(PACKAGE, 'libuuid.so.1', ' (on Debian, install libuuid1)');

  function unparse(raw: string): string {
    if (raw.length !== RAW_SIZE) die(`${PACKAGE}: uuid_unparse takes ${RAW_SIZE} bytes, not ${raw.length}`);
    const text = new Uint8Array(TEXT_SIZE + 1);
    library.find('uuid_unparse', 'pP', 'v')(raw, text);
    return memoryToBytes(text, TEXT_SIZE);
  }

  function parse(value: Value): string | undefined {
    const [text, raw] = [toBytes(value), new Uint8Array(RAW_SIZE)];
    return text.length === TEXT_SIZE && library.find('uuid_parse', 'pP', 'i')(text, raw) === 0 ? memoryToBytes(raw) : undefined;
  }

  for (const name of GENERATORS) {
    defineCounted(`${PACKAGE}::${name}`, '', () => {
      const raw = new Uint8Array(RAW_SIZE);
      library.find(name, 'P', 'v')(raw);
      return unparse(memoryToBytes(raw));
    });
  }
  defineCounted(`${PACKAGE}::uuid_parse`, 'string', parse);
  defineCounted(`${PACKAGE}::uuid_unparse`, 'bytes', (raw) => unparse(byteArgument(raw)));
  defineCounted(`${PACKAGE}::uuid_is_null`, 'uuid', (uuid) => {
    const raw = toBytes(uuid).length === RAW_SIZE ? toBytes(uuid) : parse(uuid);
    return raw !== undefined && library.find('uuid_is_null', 'p', 'i')(raw) !== 0;
  });
  const names = [...GENERATORS, 'uuid_parse', 'uuid_unparse', 'uuid_is_null'];
  setVersion(PACKAGE, '1.00');
  setExports(PACKAGE, { onRequest: names, tags: { all: names } });
}
