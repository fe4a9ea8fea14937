// open and sysopen.
import { loadChunk } from '../core/chunks';
import { globIn } from '../core/dereference';
import { die } from '../core/errors';
import { callScalarMethod } from '../core/methods';
import { warnIf } from '../core/warnings';
import { duplicate, duplicateOnto, setCloseOnExec } from '../host/descriptors';
import { descriptorStatus, openPath } from '../host/files';
import { randomBytes, removeFile } from '../host/filesystem';
import { OPEN_FLAGS } from '../host/open-flags';
import { environmentVariable, nativeAccess } from '../host/process';
import { toBytes, toInteger, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { ScalarRef } from '../values/scalar';
import type { Value } from '../values/types';
import { DescriptorDevice, SEEK_END, SEEK_SET } from './device';
import { toPath, warnOfNewline } from './diagnostics';
import { ERRNO, failWith, keepingErrno } from './errno';
import { handleGlob, type IoHandle, ioOf } from './handle';
import {
  applyLayers, applyOpeningLayers, defaultLayers, type LayerRequest, parseLayers, requestsToCopy, viaLayers,
} from './layers';
import { type MemoryAccess, MemoryDevice, openMemory } from './memory';
import { ioSettings, standardHandles } from './standard';
import { Stream } from './stream';
import type { OpenRequest } from './via';

const { WRONLY, RDWR, CREAT, EXCL, TRUNC, APPEND } = OPEN_FLAGS;

const FLAGS_OF_MODE: Record<string, number> = {
  '<': 0,
  '>': WRONLY | CREAT | TRUNC,
  '>>': WRONLY | CREAT | APPEND,
  '+<': RDWR,
  '+>': RDWR | CREAT | TRUNC,
  '+>>': RDWR | CREAT | APPEND,
};

/** A stream that is ready for its handle. */
export interface Opened {
  /** The handle whose descriptor it shares. */
  readonly original?: IoHandle;
  /** The child of a forking open has none. */
  stream?: Stream;
  /** What `open` gives, if not 1. */
  result?: number;
  afterClose?: IoHandle['afterClose'];
  isSocket?: boolean;
}

function accessOf(flags: number): MemoryAccess {
  return { canRead: (flags & 3) !== WRONLY, canWrite: (flags & 3) !== 0, truncates: (flags & TRUNC) !== 0, appends: (flags & APPEND) !== 0 };
}

/** A stream on a descriptor that has just been made close-on-exec. */
export function streamOnNewDescriptor(descriptor: number, flags: number, isPrivate = false): Stream {
  if (descriptor <= ioSettings.lastSystemDescriptor) setCloseOnExec(descriptor, false);
  const { canRead, canWrite, appends } = accessOf(flags);
  const stream = new Stream(new DescriptorDevice(descriptor, isPrivate, appends), canRead, canWrite);
  stream.isUnbuffered = descriptor === 2;
  return stream;
}

export function openFile(name: Value, flags: number, permissions = 0o666, operation = 'open'): Stream | undefined {
  const path = toPath(name, operation);
  const descriptor = path === undefined ? undefined : openPath(path, flags, permissions);
  if (descriptor === undefined) return void (flags === 0 && warnOfNewline(path ?? '', 'open'));
  const stream = streamOnNewDescriptor(descriptor, flags, true);
  if ((flags & APPEND) !== 0 && descriptorStatus(descriptor)?.isFile()) stream.device.seek(0, SEEK_END);
  return stream;
}

export function randomName(length: number): string {
  const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_';
  return Array.from(randomBytes(length), (byte) => alphabet[byte.charCodeAt(0) % alphabet.length]).join('');
}

function openAnonymous(flags: number): Stream | undefined {
  for (const folder of [environmentVariable('TMPDIR') || '/tmp', '/tmp', '.']) {
    const path = `${folder}/PerlIO_${randomName(12)}`;
    const stream = openFile(path, RDWR | CREAT | EXCL | (flags & APPEND), 0o600);
    if (stream !== undefined && removeFile(path)) return stream;
  }
  return undefined;
}

function streamOnDescriptor(descriptor: number, flags: number, isShared: boolean): Stream | undefined {
  if (!isShared) {
    const copy = duplicate(descriptor);
    return copy < 0 ? undefined : streamOnNewDescriptor(copy, flags);
  }
  const { canRead, canWrite } = accessOf(flags);
  return descriptorStatus(descriptor) && new Stream(new DescriptorDevice(descriptor), canRead, canWrite);
}

/** The modes with `&`. With `&=`, the descriptor itself is shared. */
function openDuplicate(source: Value, flags: number, isShared: boolean, layers: LayerRequest[]): Opened | undefined {
  const name = typeof source === 'object' ? '' : toText(source, 'open').trim();
  if (/^\d+$/.test(name)) {
    const request: OpenRequest = { mode: stdioMode(flags), method: 'FDOPEN', args: [Number(name)] };
    return openLayered(request, layers, () => streamOnDescriptor(Number(name), flags, isShared));
  }
  const glob = handleGlob(name || source, true);
  const io = glob.io ?? die(`Bad filehandle: ${glob.name}`);
  const original = io.stream;
  if (original === undefined) return failWith(ERRNO.EINVAL);
  original.flush();
  original.returnInput();
  const device = original.bottomDevice;
  const stream = device instanceof MemoryDevice
    ? openMemory(device.cell, { ...accessOf(flags), truncates: false, appends: device.appends })
    : streamOnDescriptor(device.descriptor, flags, isShared);
  if (stream === undefined) return undefined;
  if (device instanceof MemoryDevice) stream.seek(original.tell(), SEEK_SET);
  applyLayers(stream, requestsToCopy(original));
  const opened = { stream, isSocket: io.isSocket, original: isShared ? io : undefined };
  return layers.length === 0 ? opened : withLayers(opened, layers);
}

function openTarget(target: Value, flags: number): Stream | undefined {
  if (target === undefined) return openAnonymous(flags);
  const isMemory = target instanceof ScalarRef && (target.target.stash === undefined || globIn(target) !== undefined);
  return isMemory ? openMemory(target.target, accessOf(flags)) : openFile(target, flags);
}

/** Closes the stream if it cannot have the layers. */
function layered(stream: Stream | undefined, layers: LayerRequest[], apply = applyOpeningLayers): Stream | undefined {
  if (stream === undefined || apply(stream, layers)) return stream;
  keepingErrno(() => stream.close());
  return undefined;
}

function withLayers(opened: Opened | undefined, layers: LayerRequest[]): Opened | undefined {
  if (opened?.stream === undefined) return opened;
  return layered(opened.stream, layers.length > 0 ? layers : defaultLayers(opened.stream.canRead)) && opened;
}

function stdioMode(flags: number): string {
  const letter = (flags & APPEND) !== 0 ? 'a' : (flags & (WRONLY | TRUNC)) !== 0 ? 'w' : 'r';
  return (flags & RDWR) !== 0 ? `${letter}+` : letter;
}

/** A :via layer is set up before the file is opened, since it may refuse, or open the file by itself. */
function openLayered(request: OpenRequest, given: LayerRequest[], open: () => Stream | undefined): Opened | undefined {
  const openThrough = (layers: LayerRequest[]): Stream | undefined => {
    const via = layers.findLastIndex(({ name }) => name === 'via');
    if (via < 0) return layered(open(), layers);
    const stream = viaLayers().openVia(layers[via].argument, request, () => openThrough(layers.slice(0, via)));
    return layered(stream, layers.slice(via + 1), applyLayers);
  };
  const stream = openThrough(given.length > 0 ? given : defaultLayers(/[r+]/.test(request.mode)));
  return stream && { stream };
}

function openNamed(target: Value, flags: number, layers: LayerRequest[]): Opened | undefined {
  const request: OpenRequest = { mode: stdioMode(flags), method: 'OPEN', args: [target] };
  return openLayered(request, layers, () => openTarget(target, flags));
}

function openPipe(command: Value[], isForReading: boolean, layers: LayerRequest[]): Opened | undefined {
  const { openProcess, openFork } = loadChunk<typeof import('./processes')>('io/processes');
  const only = command.length === 1 ? toText(command[0], 'open').trim() : undefined;
  if (only === '') {
    warnIf('pipe', 'Missing command in piped open');
    return failWith(ERRNO.EPIPE);
  }
  return withLayers(only === '-' ? openFork(isForReading) : openProcess(command, isForReading), layers);
}

function openWithMode(specification: string, targets: Value[]): Opened | undefined {
  const found = /^\s*(?:(\+?(?:<|>>?))(&=?)?|(-\||\|-))\s*(.*)$/s.exec(specification);
  const [, mode, duplication, pipe, layerText] = found ?? [];
  const layers = found === null ? undefined : parseLayers(layerText);
  if (layers === undefined) return layerText?.startsWith(':') ? undefined : die(`Unknown open() mode '${specification.trim()}'`);
  if (pipe !== undefined) return openPipe(targets, pipe === '-|', layers);
  if (targets.length > 1) die(duplication ? `More than one argument to '${mode[0]}&' open` : "More than one argument to open(,':perlio')");
  if (duplication === undefined) return openNamed(targets[0], FLAGS_OF_MODE[mode], layers);
  return openDuplicate(targets[0], FLAGS_OF_MODE[mode], duplication === '&=', layers);
}

/** Two-argument open, where one string has both the mode and the name. */
export function openByExpression(expression: string): Opened | undefined {
  const text = expression.replace(/^[ \t\n\r\f\v]+|[ \t\n\r\f\v]+$/g, '');
  if (text.startsWith('|')) {
    if (text.length > 1 && text.endsWith('|')) warnIf('pipe', "Can't open bidirectional pipe");
    return openPipe([text.slice(1).replace(/\|$/, '')], false, []);
  }
  const [, mode, duplication, name] = /^(?:(\+?(?:<|>>?))(&=?)?[ \t\n\r\f\v]*)?(.*)$/s.exec(text) ?? [];
  if (mode === undefined && text.length > 1 && text.endsWith('|')) return openPipe([text.slice(0, -1)], true, []);
  const flags = FLAGS_OF_MODE[mode ?? '<'];
  if (duplication !== undefined) return openDuplicate(name, flags, duplication === '&=', []);
  if (/^-\0?$/.test(name)) return openStandard(mode?.includes('>') ? 1 : 0);
  return openNamed(name, flags, []);
}

/** The file named "-", which shares the stream of STDIN or STDOUT. */
function openStandard(descriptor: number): Opened | undefined {
  const stream = standardHandles[descriptor].stream;
  if (stream === undefined) return failWith(ERRNO.EBADF);
  stream.sharers++;
  return { stream };
}

/** Moves a stream to a standard descriptor, so that child processes follow a redirection. */
function moveToDescriptor(stream: Stream, old: Stream): Stream {
  if (nativeAccess.guest !== undefined) return stream;
  const below = stream.perlLayer?.below;
  if (below !== undefined) {
    while (old.perlLayer !== undefined) old.popPerlLayer();
    below.uncover(moveToDescriptor(below, old));
    return stream;
  }
  const oldBelow = old.perlLayer?.below;
  if (oldBelow !== undefined) {
    oldBelow.uncover(moveToDescriptor(stream, oldBelow));
    return old;
  }
  const { descriptor } = old.device;
  old.flush();
  duplicateOnto(stream.device.descriptor, descriptor);
  const moved = new Stream(new DescriptorDevice(descriptor), stream.canRead, stream.canWrite);
  // The handle keeps its layers too, unless the new stream has some of its own.
  const hasOwnLayers = stream.layers.some((layer) => layer.isUtf8 || layer.filter !== undefined);
  moved.setLayers(hasOwnLayers ? stream.layers : old.layers);
  moved.isUnbuffered = descriptor === 2;
  stream.close();
  old.dropInput();
  old.close();
  return moved;
}

/** Gives a handle the stream that `open` makes, in place of any that it has. */
export function reopen(glob: Glob, open: () => Opened | undefined): Value {
  const io = ioOf(glob);
  if (io.directory !== undefined) die(`Cannot open ${glob.name} as a filehandle: it is already open as a dirhandle`);
  const descriptor = io.stream?.sharers === 1 ? io.stream.device.descriptor : -1;
  const kept = descriptor >= 0 && descriptor <= ioSettings.lastSystemDescriptor ? io.stream : undefined;
  if (kept === undefined) io.closeImplicitly();
  else kept.flush();
  const opened = open();
  io.wasOpened = true;
  if (opened?.stream === undefined) return opened?.result;
  let { stream } = opened;
  if (kept !== undefined) {
    if (stream.device.descriptor < 0) return keepingErrno(() => stream.close()), failWith(ERRNO.EBADF);
    if (stream.device.descriptor === descriptor) kept.close();
    else stream = moveToDescriptor(stream, kept);
  } else warnOfReversal(glob, stream);
  io.attach(stream);
  io.afterClose = opened.afterClose;
  if (kept !== undefined && opened.original !== undefined && opened.original !== io) {
    // A standard handle that takes over a pipe also takes over the wait for its child.
    io.afterClose = opened.original.afterClose;
    opened.original.afterClose = undefined;
  }
  io.isSocket = opened.isSocket ?? false;
  return opened.result ?? 1;
}

function warnOfReversal(glob: Glob, { device: { descriptor }, canRead, canWrite }: Stream): void {
  if (descriptor === 0 && !canRead) warnIf('io', `Filehandle STDIN reopened as ${glob.name} only for output`);
  if ((descriptor === 1 || descriptor === 2) && !canWrite) {
    warnIf('io', `Filehandle STD${descriptor === 1 ? 'OUT' : 'ERR'} reopened as ${glob.name} only for input`);
  }
}

export function openHandle(handle: Value, ...operands: (Value | Value[])[]): Value {
  const glob = handleGlob(handle, true);
  const values = operands.flat();
  const tiedObject = glob.io?.tiedObject;
  if (tiedObject !== undefined) return callScalarMethod(tiedObject, 'OPEN', values);
  const specification = toBytes(values.length === 0 ? glob.scalar.get() : values[0], 'open');
  return reopen(glob, () => (values.length > 1 ? openWithMode(specification, values.slice(1)) : openByExpression(specification)));
}

export function openWithFlags(handle: Value, name: Value, flags: Value, permissions: Value = 0o666): Value {
  const [bits, mode] = [toInteger(flags, 'sysopen'), toInteger(permissions) & 0o7777];
  const request: OpenRequest = { mode: `#${stdioMode(bits)}`, method: 'SYSOPEN', args: [name, bits, mode] };
  return reopen(handleGlob(handle, true), () => openLayered(request, [], () => openFile(name, bits, mode, 'sysopen')));
}
