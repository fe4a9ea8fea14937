import { die } from '../../core/errors';
import { defineSub, nothing } from '../../core/native';
import { bytesToMemory, ForeignLibrary, installedLibraries, memoryToBytes } from '../../host/foreign';
import type { CArgument } from '../../host/libc';
import { isNumeric, toBytes, toText } from '../../values/convert';
import { newHashRef } from '../../values/hash';
import { cellOf, read, READ_ONLY, ScalarRef } from '../../values/scalar';
import type { Context, Result, Slot, Value } from '../../values/types';
import { byteArgument } from '../byte-arguments';
import { setExports, setVersion } from '../module-definition';
import { defineCounted, fromForeign, toForeign } from './foreign-values';

const SIGNATURE = /^\((?:v|([ilLdfpP]*))\)([vilLdfpP])$/;

/** By handle. A closed library leaves its name, and no handle is used twice. */
const libraries = new Map<string, ForeignLibrary | string>();

function open(name: Value): Value {
  const path = name === undefined ? undefined : toBytes(name);
  if (path?.includes('\0')) die(`Peta::FFI: cannot load library '${path.replaceAll('\0', '\\0')}': its name holds a NUL`);
  libraries.set(String(libraries.size + 1), new ForeignLibrary('Peta::FFI', path));
  return libraries.size;
}

function libraryOf(handle: Value): ForeignLibrary {
  const found = libraries.get(toText(handle));
  if (typeof found === 'string') die(`Peta::FFI: the handle of library '${found}' is closed`);
  return found ?? die(`Peta::FFI: ${handle === undefined ? 'undef' : `'${toText(handle)}'`} is not a library handle`);
}

function close(handle: Value): Value {
  const library = libraryOf(handle);
  libraries.set(toText(handle), library.name ?? 'libc');
  library.close();
  return 1;
}

/** A `P` argument. For a string, C gets a copy, and `afterwards` gets the step that stores what C wrote there. */
function pointerArgument(slot: Slot, afterwards: (() => void)[]): CArgument {
  const given = read(slot);
  const value = given instanceof ScalarRef ? given.target.get() : given;
  if (value === undefined) return null;
  if (isNumeric(value)) return toForeign('L', value);
  const cell = given instanceof ScalarRef ? given.target : cellOf(slot);
  const memory = bytesToMemory(byteArgument(value));
  if (cell.magic !== READ_ONLY) afterwards.push(() => cell.set(memoryToBytes(memory, memory.length - 1)));
  return memory;
}

function call(args: Slot[], context: Context): Result {
  if (args.length < 3) die('Usage: Peta::FFI::call(library, symbol, signature, ...)');
  const [handle, symbol, signature] = [read(args[0]), toBytes(read(args[1])), toText(read(args[2]))];
  const [, parameters = '', result] = SIGNATURE.exec(signature) ??
    die(`Peta::FFI: malformed signature '${signature}' for '${symbol}': expected "(ARGUMENTS)RESULT" in the codes v i l L d f p P`);
  const given = args.slice(3);
  if (given.length !== parameters.length) {
    die(`Peta::FFI: '${symbol}' with signature '${signature}' takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}, not ${given.length}`);
  }
  const afterwards: (() => void)[] = [];
  const converted = given.map((slot, index) => {
    if (parameters[index] === 'P') return pointerArgument(slot, afterwards);
    const value = read(slot);
    return value === undefined && parameters[index] === 'p' ? null : toForeign(parameters[index], value);
  });
  // Converting may run Perl code, which may close the library, so it is looked up last.
  const declared = [...parameters].map((code, index) => (code === 'P' && typeof converted[index] === 'bigint' ? 'L' : code)).join('');
  const outcome = libraryOf(handle).find(symbol, declared, result)(...converted);
  for (const store of afterwards) store();
  return result === 'v' ? nothing(context) : fromForeign(result, outcome);
}

const scan = (): Value => newHashRef([...(installedLibraries() ?? die('Peta::FFI: cannot list libraries, because "ldconfig -p" failed'))].flat());

export function install(): void {
  setVersion('Peta::FFI', '1.00');
  for (const prefix of ['Peta::FFI::', 'Peta::FFI::ffi_']) {
    defineCounted(`${prefix}dlopen`, 'name', open);
    defineCounted(`${prefix}dlclose`, 'library', close);
    defineCounted(`${prefix}scan`, '', scan);
    defineSub(`${prefix}call`, call, { takesAliases: true });
  }
  const names = ['dlopen', 'call', 'dlclose', 'scan'];
  setExports('Peta::FFI', { onRequest: [...names, ...names.map((name) => `ffi_${name}`)], tags: { all: names } });
}
