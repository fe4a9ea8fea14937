// stat, lstat and the -X operators.
import { globIn } from '../core/dereference';
import { die } from '../core/errors';
import { HINT } from '../core/hints';
import { NOT_OVERLOADED, overloadOnly } from '../core/overload';
import { hintIsOn } from '../core/sites';
import { globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { topicGlob } from '../core/well-known';
import { closeDescriptor, descriptorStatus, type FileStatus, isTerminal, openPath, pathStatus, readDescriptor } from '../host/files';
import { mayAccess, supplementaryGroups } from '../host/filesystem';
import { groupId, userId } from '../host/process';
import { isTrue, toNumber, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { fromWholeNumber } from '../values/numbers';
import { isReference } from '../values/references';
import { type Context, LIST, type Result, type Value } from '../values/types';
import { decodeUtf8, isAscii } from '../values/utf8';
import { failUnopened, toPath, warnOfNewline } from './diagnostics';
import { ERRNO, failWith } from './errno';
import { handleGlob, IoHandle } from './handle';

const TYPE_BITS = 0o170000;
const TYPES: Record<string, number> = { f: 0o100000, d: 0o40000, l: 0o120000, p: 0o10000, S: 0o140000, b: 0o60000, c: 0o20000 };
const MODE_BITS: Record<string, number> = { u: 0o4000, g: 0o2000, k: 0o1000 };
const PERMISSIONS: Record<string, number> = { r: 4, w: 2, x: 1 };
const AGES = { M: 'mtimeMs', A: 'atimeMs', C: 'ctimeMs' } as const;
const SAMPLE_SIZE = 512;

/** What `_` stands for, and the operand of the latest test. */
const latest = {
  status: undefined as FileStatus | undefined,
  wasOfLink: false,
  file: undefined as string | Glob | undefined,
  operand: undefined as Value,
};

function globOperand(operand: Value): Glob | undefined {
  return typeof operand !== 'object' ? undefined : operand instanceof IoHandle ? handleGlob(operand) : globIn(operand);
}

const isLatest = (glob: Glob | undefined): boolean => glob?.slots === topicGlob.slots;

function statusOfHandle(glob: Glob, operation: string): FileStatus | undefined {
  const device = glob.io?.stream?.device;
  const descriptor = device?.fileDescriptor ?? device?.descriptor ?? glob.io?.directory?.descriptor;
  if (descriptor === undefined) return failUnopened(glob, operation);
  return descriptor < 0 ? failWith(ERRNO.EBADF) : descriptorStatus(descriptor);
}

/** The status of a path, a handle or `_`, which it becomes. */
export function statusOf(operand: Value, operation: string): FileStatus | undefined {
  const isOfLink = operation === 'lstat' || operation === '-l';
  const glob = globOperand(operand);
  if (isLatest(glob)) {
    if (isOfLink && !latest.wasOfLink) die(`The stat preceding ${operation === '-l' ? '-l _' : 'lstat()'} wasn't an lstat`);
    return latest.status ?? failWith(ERRNO.EBADF);
  }
  latest.wasOfLink = operation === '-l' || (isOfLink && glob === undefined);
  if (glob !== undefined) {
    if (isOfLink)
      warnIf('io', `${operation === '-l' ? 'Use of -l' : 'lstat()'} on filehandle${operand instanceof IoHandle ? '' : ` ${glob.name}`}`);
    latest.file = glob;
    if (operation !== '-l') return (latest.status = statusOfHandle(glob, operation));
  }
  const path = (latest.file = toPath(operand, operation));
  latest.status = path === undefined ? undefined : pathStatus(path, !isOfLink);
  if (latest.status === undefined) warnOfNewline(path ?? '', isOfLink ? 'lstat' : 'stat');
  return latest.status;
}

export function statusFields(status: FileStatus, seconds = (milliseconds: number): number => Math.floor(milliseconds / 1000)): Value[] {
  const { dev, ino, mode, nlink, uid, gid, rdev, size, atimeMs, mtimeMs, ctimeMs, blksize, blocks } = status;
  return [
    dev,
    fromWholeNumber(ino),
    mode,
    nlink,
    uid,
    gid,
    rdev,
    size,
    seconds(atimeMs),
    seconds(mtimeMs),
    seconds(ctimeMs),
    blksize,
    blocks,
  ];
}

function describeFile(context: Context, operand: Value[], operation: string): Result {
  const status = statusOf(operand.length === 0 ? topicGlob.scalar.get() : operand[0], operation);
  return context !== LIST ? status !== undefined : status === undefined ? [] : statusFields(status);
}

export const fileStatus = (context: Context, ...operand: Value[]): Result => describeFile(context, operand, 'stat');
export const linkStatus = (context: Context, ...operand: Value[]): Result => describeFile(context, operand, 'lstat');

function isPermitted(status: FileStatus, permission: number, isEffective: boolean): boolean {
  const user = userId(isEffective);
  if (user === 0) return permission !== 1 || status.isDirectory() || (status.mode & 0o111) !== 0;
  const isInGroup = (): boolean => status.gid === groupId(isEffective) || supplementaryGroups().includes(status.gid);
  return (status.mode & (permission << (status.uid === user ? 6 : isInGroup() ? 3 : 0))) !== 0;
}

function testStatus(letter: string, status: FileStatus): Value {
  if (letter in TYPES) return (status.mode & TYPE_BITS) === TYPES[letter];
  switch (letter) {
    case 'e': return true;
    case 'z': return status.size === 0;
    case 's': return status.size;
    case 'o':
    case 'O': return status.uid === userId(letter === 'o');
    case 'M':
    case 'A':
    case 'C': return (toNumber(globNamed('main::\x14').scalar.get()) - Math.floor(status[AGES[letter]] / 1000)) / 86400;
  }
  return letter in MODE_BITS
    ? (status.mode & MODE_BITS[letter]) !== 0
    : isPermitted(status, PERMISSIONS[letter.toLowerCase()], letter >= 'a');
}

function looksLikeText(sample: string): boolean {
  // The sample may end in the middle of a character.
  if (
    !isAscii(sample) &&
    decodeUtf8(sample.length < SAMPLE_SIZE ? sample : sample.replace(/[\xc2-\xf4][\x80-\xbf]{0,2}$/, '')) !== undefined
  )
    return true;
  return !sample.includes('\0') && 3 * sample.replace(/[ -~\b\t\n\f\r\x1b]/g, '').length <= sample.length;
}

function sampleOf(file: string | Glob, operation: string): string | undefined {
  if (typeof file !== 'string') {
    const stream = file.io?.stream;
    if (stream === undefined) return failUnopened(file, operation);
    return !stream.canRead || stream.isAtEnd() ? '' : stream.input.slice(stream.cursor, stream.cursor + SAMPLE_SIZE);
  }
  const descriptor = openPath(file, 0, 0);
  if (descriptor === undefined) return undefined;
  const sample = readDescriptor(descriptor, SAMPLE_SIZE, null);
  closeDescriptor(descriptor);
  return sample;
}

function testContents(letter: string, operand: Value): Value {
  const subject = isLatest(globOperand(operand)) ? latest.file : operand;
  const status = subject === undefined && operand !== undefined ? failWith(ERRNO.EBADF) : statusOf(subject, `-${letter}`);
  if (status === undefined || latest.file === undefined) return undefined;
  if (status.isDirectory()) return letter === 'B';
  const sample = sampleOf(latest.file, `-${letter}`);
  return sample === undefined ? undefined : sample === '' || looksLikeText(sample) === (letter === 'T');
}

function testTerminal(operand: Value): Value {
  const glob = globOperand(operand) ?? handleGlob(isReference(operand) ? toText(operand) : operand);
  const descriptor =
    glob.io?.stream?.device.descriptor ?? (typeof operand !== 'object' && /^\d+$/.test(toText(operand)) ? toNumber(operand) : -1);
  return descriptor < 0 ? failWith(ERRNO.EBADF) : isTerminal(descriptor) || (failWith(ERRNO.ENOTTY) ?? false);
}

function testPlainly(letter: string, operand: Value): Value {
  if (letter === 't') return testTerminal(operand);
  if (letter === 'T' || letter === 'B') return testContents(letter, operand);
  if (hintIsOn(HINT.filetestAccess) && letter.toLowerCase() in PERMISSIONS && globOperand(operand) === undefined) {
    const path = toPath(operand, `-${letter}`);
    return (path !== undefined && mayAccess(path, PERMISSIONS[letter.toLowerCase()])) || undefined;
  }
  const status = statusOf(operand, `-${letter}`);
  return status && testStatus(letter, status);
}

export function testFile(letter: string, operand: Value): Value {
  latest.operand = operand;
  const overloaded = typeof operand === 'object' ? overloadOnly('-X', operand, letter) : NOT_OVERLOADED;
  return overloaded === NOT_OVERLOADED ? testPlainly(letter, operand) : overloaded;
}

/** The outer test of `-f -r $file`. */
export function testAgain(letter: string, previousResult: Value): Value {
  if (!isTrue(previousResult)) return previousResult;
  const { operand } = latest;
  const overloaded = typeof operand === 'object' ? overloadOnly('-X', operand, letter) : NOT_OVERLOADED;
  if (overloaded !== NOT_OVERLOADED) return overloaded;
  return testPlainly(letter, letter === 't' || hintIsOn(HINT.filetestAccess) ? operand : topicGlob);
}
