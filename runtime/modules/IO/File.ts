import { callScalarMethod } from '../../core/methods';
import { globNamed, stashNamed } from '../../core/symbols';
import { setBinaryMode } from '../../io/handle-functions';
import { isTrue, toText } from '../../values/convert';
import type { Value } from '../../values/types';
import { exportSymbols } from '../Exporter';
import { loadModules, setExports, setVersion, textsOf } from '../module-definition';
import { newHandleObject, opening } from './Handle';
import { defineMethods, type MethodTable, overridable, toOpenMode } from './handle-methods';

function openMethod(): MethodTable[string] {
  const open = overridable('open', (handle, ...operands) => opening().openHandle(handle, ...operands));
  const sysopen = overridable('sysopen', (handle, name, flags, permissions) =>
    opening().openWithFlags(handle, name, flags, permissions));
  return (handle, name, ...options) => {
    if (options.length === 0) return open(handle, name);
    const mode = toText(options[0]);
    if (/^\d+$/.test(mode)) return sysopen(handle, name, options[0], options[1] ?? 0o666);
    return open(handle, mode.includes(':') ? mode : toOpenMode(mode), name);
  };
}

export function install(): void {
  setVersion('IO::File', '1.55');
  loadModules('IO::Seekable', 'Fcntl');
  globNamed('IO::File::ISA').array.assign(['IO::Handle', 'IO::Seekable']);
  defineMethods('IO::File', {
    'new([FILENAME [,MODE [,PERMS]]])'(invocant, ...args) {
      const handle = newHandleObject(invocant);
      return args.length === 0 || isTrue(callScalarMethod(handle, 'open', args)) ? handle : undefined;
    },
    'new_tmpfile()'(invocant) {
      const handle = newHandleObject(invocant);
      return opening().openHandle(handle, '+>', undefined) && handle;
    },
    'open(FILENAME [,MODE [,PERMS]])': openMethod(),
    'binmode([LAYER])': overridable('binmode', setBinaryMode),
  });
  const exported = (module: string): Value[] => globNamed(`${module}::EXPORT`).array.values();
  const [positions, flags] = [textsOf(exported('IO::Seekable')), textsOf(exported('Fcntl')).filter((name) => name.startsWith('O_'))];
  exportSymbols('Fcntl', stashNamed('IO::File'), [...positions, ...flags]);
  setExports('IO::File', { always: [...positions, ...flags] });
}
