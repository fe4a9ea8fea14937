import { blessInto } from '../../core/destructors';
import { die, warn } from '../../core/errors';
import { localScalar, withLocals } from '../../core/local';
import { callScalarMethod } from '../../core/methods';
import { defineConstant, defineFunction, defineSub } from '../../core/native';
import { globNamed, stashNamed } from '../../core/symbols';
import { loadChunk } from '../../core/chunks';
import { controlWithNumber, F_GETFL, F_SETFL } from '../../host/descriptors';
import { syncDescriptor } from '../../host/filesystem';
import { textToUtf8 } from '../../host/text';
import { DescriptorDevice } from '../../io/device';
import { ERRNO, failWith } from '../../io/errno';
import { handleGlob, ioOf } from '../../io/handle';
import { closeHandle, fileNumber, readCharacter, readFromHandle, systemRead, systemWrite, ZERO_BUT_TRUE } from '../../io/handle-functions';
import { print, printFormatted, say, selectedHandle, setSelectedHandle } from '../../io/print';
import { endOfFile, readLine, readLines } from '../../io/readline';
import { separators } from '../../io/separators';
import type { Stream } from '../../io/stream';
import { characterText } from '../../values/code-points';
import { isTrue, toInteger, toStr, toText } from '../../values/convert';
import type { Glob } from '../../values/glob';
import { keep } from '../../values/lifetime';
import { blessedStash, isReference } from '../../values/references';
import { cellOf, read, readAll, referToScalar, temporaryScalar } from '../../values/scalar';
import { LIST, type Value } from '../../values/types';
import { sliceStr } from '../../values/wide-string';
import { loadModules, setExports, setVersion, words } from '../module-definition';
import { newSymbol } from '../Symbol';
import { defineMethods, type MethodTable, overridable, overrideOf, toOpenMode } from './handle-methods';

const O_NONBLOCK = 0o4000;
const CONSTANTS: Record<string, number> = { SEEK_SET: 0, SEEK_CUR: 1, SEEK_END: 2, _IOFBF: 0, _IOLBF: 1, _IONBF: 2 };

const descriptorFunctions = (): typeof import('../../io/descriptor-functions') =>
  loadChunk<typeof import('../../io/descriptor-functions')>('io/descriptor-functions');

const formats = (): typeof import('../../io/formats') => loadChunk<typeof import('../../io/formats')>('io/formats');
export const opening = (): typeof import('../../io/open') => loadChunk<typeof import('../../io/open')>('io/open');

export function newHandleObject(invocant: Value): Glob {
  return blessInto(newSymbol(), blessedStash(invocant) ?? stashNamed(toText(invocant) || 'IO::Handle'));
}

function onStream(handle: Value, action: (stream: Stream) => Value): Value {
  const stream = handleGlob(handle).io?.stream;
  return stream === undefined ? failWith(ERRNO.EINVAL) : action(stream);
}

function whileSelected(handle: Value, action: () => Value): Value {
  const outer = keep(selectedHandle());
  setSelectedHandle(handleGlob(handle, true));
  try {
    return action();
  } finally {
    setSelectedHandle(outer);
  }
}

/** Gives a punctuation variable's value, and sets it if there is a new one. */
function exchange(name: string, value: Value[]): Value {
  const cell = globNamed(`main::${name}`).scalar;
  const old = keep(cell.get());
  if (value.length > 0) cell.set(value[0]);
  return old;
}

const perHandle = (name: string): MethodTable[string] => (handle, ...value) =>
  isReference(handle) ? whileSelected(handle, () => exchange(name, value)) : exchange(name, value);

const global = (method: string, name: string): MethodTable => ({
  [`${method}([STR])`](invocant, ...value) {
    if (isReference(invocant)) warn(`${method} is not supported on a per-handle basis`);
    return exchange(name, value);
  },
});

function setBlocking({ device }: Stream, setting: Value[]): Value {
  const flags = controlWithNumber('fcntl', device.descriptor, F_GETFL, 0);
  if (flags < 0) return undefined;
  if (setting.length > 0) {
    if (controlWithNumber('fcntl', device.descriptor, F_SETFL, isTrue(setting[0]) ? flags & ~O_NONBLOCK : flags | O_NONBLOCK) < 0)
      return undefined;
    if (device instanceof DescriptorDevice) device.waitsWhenBusy = false;
  }
  return Number((flags & O_NONBLOCK) === 0);
}

function pushBack(stream: Stream, point: number): Value {
  if (point < 0) die('Negative character number in ungetc');
  if (point > 0xff && !stream.isUtf8) die('Wide character number in ungetc');
  stream.refresh();
  const bytes = stream.isUtf8 ? textToUtf8(characterText(point)) : characterText(point);
  if (!stream.hasPerlLayerOnTop || !stream.perlLayer?.unread(bytes)) stream.unread(bytes);
  return point;
}

function writeSubstring(handle: Value, data: Value, length: Value, offset: Value = 0): Value {
  const str = toStr(data);
  const start = Math.min(toInteger(offset) + (toInteger(offset) < 0 ? str.length : 0), str.length);
  const outer = separators.output;
  separators.output = undefined;
  try {
    return print(handle, [sliceStr(str, start, length === undefined ? str.length : Math.min(start + toInteger(length), str.length))]);
  } finally {
    separators.output = outer;
  }
}

function writeByFormat(handle: Value, ...name: Value[]): Value {
  if (name.length === 0) return formats().writeFormat(handle);
  const old = callScalarMethod(handle, 'format_name', name);
  const result = formats().writeFormat(handle);
  callScalarMethod(handle, 'format_name', [old]);
  return result;
}

function printFormattedLine(handle: Value, picture: Value, ...values: Value[]): Value {
  return withLocals(() => {
    const accumulator = localScalar(globNamed('main::\x01'), true);
    accumulator.set('');
    formats().formLine(picture, values.map((value) => temporaryScalar(value)));
    return writeSubstring(handle, accumulator.get(), undefined);
  });
}

function synchronize(handle: Value): Value {
  const { io } = handleGlob(handle);
  const descriptor = io?.directory?.descriptor ?? io?.stream?.device.descriptor ?? failWith(ERRNO.EINVAL);
  return descriptor !== undefined && syncDescriptor(descriptor) ? ZERO_BUT_TRUE : undefined;
}

/** The methods that are calls of builtins. */
function builtinMethods(): MethodTable {
  const open = overridable('open', (handle, ...operands) => opening().openHandle(handle, ...operands));
  const [fileno, syswrite] = [overridable('fileno', fileNumber), overridable('syswrite', systemWrite)];
  const openOnDescriptor = (handle: Value, source: Value, mode: Value): Value => {
    const isNumber = !isReference(source) && /^\d+$/.test(toText(source));
    const operands = isNumber ? [`${toOpenMode(mode)}&=${toText(source)}`] : [`${toOpenMode(mode)}&`, source];
    return isTrue(open(handle, ...operands)) ? handle : undefined;
  };
  return {
    'new_from_fd(FD, MODE)': (invocant, source, mode) => openOnDescriptor(newHandleObject(invocant), source, mode),
    'fdopen(FD, MODE)': openOnDescriptor,
    'close()': overridable('close', closeHandle),
    'opened()': (handle) => fileno(handle) !== undefined,
    'fileno()': fileno,
    'getc()': overridable('getc', readCharacter),
    'eof()': overridable('eof', endOfFile),
    'syswrite(BUF [, LEN [, OFFSET]])': (handle, data, length, offset = 0) =>
      syswrite(handle, data, ...(length === undefined ? [] : [length, offset])),
    'truncate(LEN)': overridable('truncate', (handle, length) =>
      loadChunk<typeof import('../../io/paths')>('io/paths').truncateFile(handleGlob(handle), length)),
  };
}

const METHODS: MethodTable = {
  'new()': newHandleObject,
  'formline(PICTURE [, ARGS])': printFormattedLine,
  'getline()': (handle) => readLine(handle),
  'gets()': (handle) => readLine(handle),
  'printf(FMT,[ARGS])': (handle, ...values) => printFormatted(handle, values),
  'say([ARGS])': (handle, ...values) => say(handle, values),
  'printflush([ARGS])': (handle, ...values) => print(handle, values) && (handleGlob(handle).io?.writer?.flush() ?? true),
  'write(BUF [, LEN [, OFFSET]])': writeSubstring,
  'flush()': (handle) =>
    onStream(handle, (stream) => (!stream.canWrite ? failWith(ERRNO.EINVAL) : stream.flush() ? ZERO_BUT_TRUE : undefined)),
  'sync()': synchronize,
  'error()': (handle) =>
    onStream(handle, (stream) => Number(stream.error !== 0 || stream.perlLayer?.hasError() === true)) ?? 1,
  'clearerr()': (handle) => onStream(handle, (stream) => (stream.perlLayer?.clearError(), (stream.error = 0))) ?? -1,
  // Nothing is ever tainted.
  'untaint()': (handle) => onStream(handle, () => 0) ?? -1,
  'blocking([BOOL])': (handle, ...setting) => onStream(handle, (stream) => setBlocking(stream, setting)),
  'ungetc(ORD)': (handle, point) => onStream(handle, (stream) => pushBack(stream, toInteger(point))) ?? -1,
  'autoflush([BOOL])': (handle, ...setting) => whileSelected(handle, () => exchange('|', setting.length > 0 ? setting : [1])),
  'input_line_number([NUM])'(handle, ...number) {
    if (!isReference(handle)) return exchange('.', number);
    const io = ioOf(handleGlob(handle));
    const old = io.lineNumber;
    if (number.length > 0) io.lineNumber = toInteger(number[0]);
    return old;
  },
  'format_page_number([NUM])': perHandle('%'),
  'format_lines_per_page([NUM])': perHandle('='),
  'format_lines_left([NUM])': perHandle('-'),
  'format_name([NAME])': perHandle('~'),
  'format_top_name([NAME])': perHandle('^'),
  'format_write([NAME])': writeByFormat,
  ...global('output_field_separator', ','),
  ...global('output_record_separator', '\\'),
  ...global('input_record_separator', '/'),
  ...global('format_line_break_characters', ':'),
  ...global('format_formfeed', '\x0c'),
};

/** The methods that heed their context or write to an argument. */
function defineRawMethods(): void {
  const takesAliases = { takesAliases: true };
  defineSub('IO::Handle::print', (args) => (args.length === 0 ? die('usage: $io->print(ARGS)') : print(read(args[0]), readAll(args, 1))));
  defineSub('IO::Handle::getlines', (args, context) => {
    if (args.length !== 1) die('usage: $io->getlines()');
    return context === LIST ? readLines(read(args[0])) : die("Can't call $io->getlines in a scalar context, use $io->getline");
  });
  const stat = overrideOf('stat');
  defineSub('IO::Handle::stat', (args, context) => {
    if (args.length !== 1) die('usage: $io->stat()');
    if (stat !== undefined) return stat.body([read(args[0])], context);
    const { fileStatus } = loadChunk<typeof import('../../io/file-tests')>('io/file-tests');
    return fileStatus(context, handleGlob(read(args[0])));
  });
  for (const [name, reader] of Object.entries({ read: readFromHandle, sysread: systemRead })) {
    const override = overrideOf(name);
    defineSub(`IO::Handle::${name}`, (args, context) => {
      if (args.length < 3 || args.length > 4) die(`usage: $io->${name}(BUF, LEN [, OFFSET])`);
      const [handle, buffer, length, offset] = [read(args[0]), cellOf(args[1]), read(args[2]), read(args[3]) ?? 0];
      if (override === undefined) return reader(handle, buffer, length, offset);
      const passed = override.prototype?.includes('\\') ? referToScalar(buffer) : buffer;
      return override.body([handle, passed, length, offset], context);
    }, takesAliases);
  }
  for (const [name, helper] of [['fcntl', 'controlFile'], ['ioctl', 'controlDevice']] as const) {
    const override = overrideOf(name);
    defineSub(`IO::Handle::${name}`, (args, context) => {
      if (args.length !== 3) die(`usage: $io->${name}(OP, VALUE)`);
      if (override !== undefined) return override.body([...args], context);
      return descriptorFunctions()[helper](read(args[0]), read(args[1]), [cellOf(args[2])]);
    }, takesAliases);
  }
}

export function install(): void {
  setVersion('IO::Handle', '1.55');
  loadModules('Carp', 'Symbol', 'SelectSaver', 'IO');
  defineMethods('IO::Handle', { ...METHODS, ...builtinMethods() });
  defineRawMethods();
  for (const [name, value] of Object.entries(CONSTANTS)) defineConstant('IO::Handle', name, value);
  // Subclasses call it through SUPER, and it keeps their AUTOLOAD from being taken for a destructor.
  defineConstant('IO::Handle', 'DESTROY', undefined);
  defineFunction('IO::Handle::constant', (name) => new Map(Object.entries(CONSTANTS)).get(toText(name)));
  defineFunction('IO::Handle::_open_mode_string', toOpenMode);
  for (const name of ['setbuf', 'setvbuf'])
    defineSub(`IO::Handle::${name}`, () => die(`IO::Handle::${name} not implemented on this architecture`));
  const methods = words(`autoflush output_field_separator output_record_separator input_record_separator input_line_number format_page_number
    format_lines_per_page format_lines_left format_name format_top_name format_line_break_characters format_formfeed format_write print
    printf say getline getlines printflush flush`);
  setExports('IO::Handle', { onRequest: [...methods, ...Object.keys(CONSTANTS)] });
}
