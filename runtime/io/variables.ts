import { loadChunk } from '../core/chunks';
import { compiling, hintHash } from '../core/compiling';
import { die } from '../core/errors';
import { HINT } from '../core/hints';
import { requireModule } from '../core/require';
import type { SpecialVariables } from '../core/special-variables';
import { globNamed } from '../core/symbols';
import { groupId, setProcessTitle, startTime, userId } from '../host/process';
import { toBytes, toInteger, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import type { HashMagic } from '../values/hash';
import { dieReadOnly } from '../values/scalar';
import { DualValue } from '../values/special';
import type { Value } from '../values/types';
import { fromText, WideString } from '../values/wide-string';
import { environmentBytes, EnvironmentMagic } from './environment';
import { childStatus, errnoMessage, errnoTable, getErrno, keepingErrno, setErrno } from './errno';
import { ioOf, lastRead, type Page } from './handle';
import { selectedHandle } from './print';
import { checkInputSeparator, separators } from './separators';
import { SignalHashMagic } from './signal-hash';
import { ioSettings } from './standard';

type Installer = (glob: Glob) => void;

const identity = (): typeof import('./identity') => loadChunk<typeof import('./identity')>('io/identity');

function computed(get: () => Value, set: (value: Value) => void = () => dieReadOnly(), keepsValueUnderLocal = false): Installer {
  return (glob) => {
    glob.scalar.magic = { get, set: (_cell, value) => set(value), survivesLocal: true, keepsValueUnderLocal };
  };
}

function separator(name: keyof typeof separators): Installer {
  return (glob) => {
    glob.scalar.magic = {
      get: () => separators[name],
      set(cell, value) {
        if (name === 'input') checkInputSeparator(value);
        cell.store((separators[name] = value));
      },
      survivesLocal: true,
    };
  };
}

function errnoValue(): Value {
  return new DualValue(getErrno(), errnoMessage(getErrno()));
}

function installErrno(glob: Glob): void {
  computed(errnoValue, (value) => setErrno(toInteger(value) | 0))(glob);
}

/** `%!`: each error's name, with its number if `$!` is that error. */
function errnoHashMagic(): HashMagic {
  let names: Iterator<string, undefined> | undefined;
  const refuse = (): never => die('ERRNO hash is read only!');
  return {
    get(name) {
      // Programs rely on this hash to load the module.
      keepingErrno(() => requireModule('Errno'));
      const number = errnoTable().ERROR_NUMBERS.get(toText(name));
      return number === undefined ? '' : number === getErrno() ? number : 0;
    },
    has: (name) => errnoTable().ERROR_NUMBERS.has(toText(name)),
    set: refuse,
    delete: refuse,
    clear: refuse,
    nextKey: () => (names ??= errnoTable().ERROR_NUMBERS.keys()).next().value ?? (names = undefined),
    resetIterator: () => (names = undefined),
  };
}

function installLineNumber(glob: Glob): void {
  glob.scalar.magic = {
    get: (cell) => (cell.value = lastRead.io?.lineNumber ?? cell.value),
    set(cell, value) {
      if (value !== undefined && lastRead.io !== undefined) lastRead.io.lineNumber = toInteger(value);
      cell.value = value === undefined ? undefined : toInteger(value);
    },
    // What `local $.` saves is which handle was read last.
    localize(cell) {
      const [{ io, glob: readGlob }, value] = [lastRead, cell.value];
      return () => {
        [lastRead.io, lastRead.glob] = io !== undefined && io.count > 0 ? [io, readGlob] : [undefined, undefined];
        cell.value = value;
      };
    },
  };
}

function setAutoflush(value: Value): void {
  const io = ioOf(selectedHandle());
  io.autoflush = toInteger(value) !== 0;
  if (io.autoflush) io.writer?.flush();
}

const page = (): Page => ioOf(selectedHandle()).page;

function pageNumber(name: 'length' | 'linesLeft' | 'number'): Installer {
  return computed(() => page()[name], (value) => (page()[name] = name === 'linesLeft' ? Math.max(toInteger(value), 0) : toInteger(value)));
}

function formatName(name: 'format' | 'top', suffix: string): Installer {
  const get = (): Value => fromText(page()[name]?.name ?? selectedHandle().name + suffix);
  return computed(get, (value) => (page()[name] = value === undefined ? undefined : globNamed(toText(value))));
}

function defaultLayers(): Value {
  const [input, output] = [hintHash().get('open<'), hintHash().get('open>')];
  return input === undefined && output === undefined ? undefined : `${toText(input)}\0${toText(output)}`;
}

function setDefaultLayers(value: Value): void {
  const bits = HINT.lexicalInputLayers | HINT.lexicalOutputLayers;
  const layers = toText(value).split('\0');
  ['open<', 'open>'].forEach((key, index) => (value === undefined ? hintHash().delete(key) : hintHash().set(key, layers[index] ?? '')));
  compiling.bits = value === undefined ? compiling.bits & ~bits : compiling.bits | bits | HINT.localizeHintHash;
}

function setChildStatus(value: Value): void {
  const status = toInteger(value);
  childStatus.value = status === -1 ? -1 : status & 0xffff;
}

function installProgramName(glob: Glob): void {
  glob.scalar.magic = {
    get: (cell) => cell.value,
    set(cell, value) {
      const bytes = environmentBytes(value, '$0');
      cell.store(value === undefined || value instanceof WideString ? bytes : value);
      setProcessTitle(bytes);
    },
    survivesLocal: true,
  };
}

const user = (isEffective: boolean): Installer =>
  computed(() => userId(isEffective), (value) => identity().assignUser(isEffective, value), true);
const group = (isEffective: boolean): Installer =>
  computed(() => identity().describeGroups(groupId(isEffective)), (value) => identity().assignGroups(isEffective, value), true);

export const ioVariables: SpecialVariables = {
  '!': (glob) => {
    installErrno(glob);
    glob.hash.magic = errnoHashMagic();
  },
  '\x05': installErrno,
  '?': computed(() => childStatus.value, setChildStatus),
  '\x03HILD_ERROR_NATIVE': computed(() => childStatus.native, (value) => (childStatus.native = toInteger(value))),
  '/': separator('input'),
  ',': separator('field'),
  '\\': separator('output'),
  '|': computed(() => Number(ioOf(selectedHandle()).autoflush), setAutoflush),
  '.': installLineNumber,
  '\x0cAST_FH': computed(() => (lastRead.io !== undefined && (lastRead.glob?.count ?? 0) > 0 ? lastRead.glob : undefined)),
  0: installProgramName,
  '<': user(false),
  '>': user(true),
  '(': group(false),
  ')': group(true),
  '\x14': (glob) => glob.scalar.set(startTime()),
  '\x09': computed(
    () => ioSettings.inPlaceExtension,
    (value) => (ioSettings.inPlaceExtension = value === undefined ? undefined : toBytes(value)),
  ),
  '\x06': computed(
    () => ioSettings.lastSystemDescriptor,
    (value) => (ioSettings.lastSystemDescriptor = toInteger(value)),
  ),
  '=': pageNumber('length'),
  '-': pageNumber('linesLeft'),
  '%': pageNumber('number'),
  '~': formatName('format', ''),
  '^': formatName('top', '_TOP'),
  ':': (glob) => glob.scalar.set(' \n-'),
  '\x0c': (glob) => glob.scalar.set('\f'),
  '\x01': (glob) => glob.scalar.set(''),
  '\x0fPEN': computed(defaultLayers, setDefaultLayers),
  // `ARGV->eof` and the like may come before anything has been read.
  ARGV: (glob) => void ioOf(glob),
  ENV: (glob) => (glob.hash.magic = new EnvironmentMagic()),
  SIG: (glob) => (glob.hash.magic = new SignalHashMagic()),
};
