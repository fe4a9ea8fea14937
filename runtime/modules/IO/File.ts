import { loadChunk } from '../../core/chunks';
import { requireModule } from '../../core/require';
import { globNamed, stashNamed } from '../../core/symbols';
import { setBinaryMode } from '../../io/handle-functions';
import { isTrue, toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { exportSymbols } from '../Exporter';
import { setExports, setVersion, textsOf } from '../module-definition';
import { newHandleObject } from './Handle';
import { defineMethods, toOpenMode } from './handle-methods';

const opening = (): typeof import('../../io/open') => loadChunk<typeof import('../../io/open')>('io/open');

function open(handle: Value, name: Value, ...options: Value[]): Value {
  if (options.length === 0) return opening().openHandle(handle, name);
  const mode = toText(options[0]);
  if (/^\d+$/.test(mode)) return opening().openWithFlags(handle, name, mode, options[1]);
  return opening().openHandle(handle, mode.includes(':') ? mode : toOpenMode(mode), name);
}

export function install(): void {
  setVersion('IO::File', '1.55');
  for (const name of ['IO::Seekable', 'Fcntl']) requireModule(name);
  globNamed('IO::File::ISA').array.assign(['IO::Handle', 'IO::Seekable']);
  defineMethods('IO::File', {
    'new([FILENAME [,MODE [,PERMS]]])'(invocant, ...args) {
      const handle = newHandleObject(invocant);
      return args.length === 0 || isTrue(open(handle, args[0], ...args.slice(1))) ? handle : undefined;
    },
    'new_tmpfile()'(invocant) {
      const handle = newHandleObject(invocant);
      return opening().openHandle(handle, '+>', undefined) && handle;
    },
    'open(FILENAME [,MODE [,PERMS]])': open,
    'binmode([LAYER])': setBinaryMode,
  });
  const exported = (module: string): Value[] => globNamed(`${module}::EXPORT`).array.values();
  const [positions, flags] = [textsOf(exported('IO::Seekable')), textsOf(exported('Fcntl')).filter((name) => name.startsWith('O_'))];
  exportSymbols('Fcntl', stashNamed('IO::File'), [...positions, ...flags]);
  setExports('IO::File', { always: [...positions, ...flags] });
}
