// As much of node:fs as the host uses, over a map from paths to contents that the page may read and change too.
import { Buffer } from 'buffer/index.js';
import path from 'path-browserify';
import { asBytes, PIPE_STATUS } from '../guest/streams';

type Contents = string | Uint8Array;
type Path = string | Uint8Array;
type Status = typeof PIPE_STATUS;

const ERRNO = { ENOENT: 2, EBADF: 9, EEXIST: 17, ENOTDIR: 20, EISDIR: 21, EINVAL: 22, ENOTEMPTY: 39 };
const [O_ACCMODE, O_WRONLY, O_CREAT, O_EXCL, O_TRUNC, O_APPEND] = [3, 1, 0o100, 0o200, 0o1000, 0o2000];
const NULL_DEVICE = '/dev/null';

function fail(code: keyof typeof ERRNO): never {
  throw Object.assign(new Error(code), { code, errno: -ERRNO[code] });
}

let inodeCount = 0;

class Inode {
  readonly ino = ++inodeCount;
  atimeMs = Date.now();
  mtimeMs = this.atimeMs;
  bytes: Uint8Array;
  /** Its own memory, with room to grow. What the page gave is never written to. */
  private room: Uint8Array | undefined;

  /** A folder has no contents. */
  constructor(
    public name: string,
    public contents: Contents | undefined,
    public mode: number,
  ) {
    this.bytes = asBytes(contents ?? '');
  }

  resize(size: number): void {
    if (this.room === undefined || size > this.room.length) (this.room = new Uint8Array(2 * size)).set(this.bytes.subarray(0, size));
    this.room.fill(0, size, this.bytes.length);
    this.contents = this.bytes = this.room.subarray(0, size);
    this.mtimeMs = Date.now();
  }

  status(): Status {
    const { ino, atimeMs, mtimeMs, bytes } = this;
    const isFile = this.contents !== undefined;
    const kind = { mode: this.mode | (isFile ? 0o100000 : 0o40000), isFile: () => isFile, isDirectory: () => !isFile };
    return { ...PIPE_STATUS, ...kind, dev: 1, ino, atimeMs, mtimeMs, ctimeMs: mtimeMs, size: bytes.length, blocks: Math.ceil(bytes.length / 512) };
  }
}

/** The paths and the open files. */
class Volume {
  folder = '/';
  readonly inodes = new Map(['/', '/tmp'].map((name) => [name, new Inode(name, undefined, 0o777)]));
  readonly opened: ({ inode: Inode; flags: number; position: number } | undefined)[] = [];

  constructor(readonly files: Map<string, Contents>) {}

  resolve(written: Path): string {
    return written.length === 0 ? fail('ENOENT') : path.resolve(this.folder, typeof written === 'string' ? written : Buffer.from(written).toString());
  }

  /** All the paths beneath a folder. */
  beneath(name: string): string[] {
    const folders = [...this.inodes.values()].filter(({ contents }) => contents === undefined).map((inode) => inode.name);
    return [...folders, ...this.files.keys()].filter((other) => other !== name && other.startsWith(name === '/' ? name : `${name}/`));
  }

  find(name: string): Inode | undefined {
    const [known, contents] = [this.inodes.get(name), this.files.get(name)];
    if (known !== undefined && known.contents === contents) return known;
    if (contents === undefined && this.beneath(name).length === 0) return undefined;
    return this.place(new Inode(name, contents, contents === undefined ? 0o755 : 0o644));
  }

  existing(written: Path): Inode {
    return this.find(this.resolve(written)) ?? fail('ENOENT');
  }

  existingFolder(written: Path): Inode {
    const inode = this.existing(written);
    return inode.contents === undefined ? inode : fail('ENOTDIR');
  }

  place(inode: Inode): Inode {
    this.inodes.set(inode.name, inode);
    if (inode.contents !== undefined) this.files.set(inode.name, inode.contents);
    return inode;
  }

  create(name: string, contents: Contents | undefined, mode: number): Inode {
    if (this.find(name) !== undefined) fail('EEXIST');
    this.existingFolder(path.dirname(name));
    return this.place(new Inode(name, contents, mode & 0o755));
  }

  remove(name: string): void {
    // A folder that only its files implied outlives them.
    this.find(path.dirname(name));
    this.inodes.delete(name);
    this.files.delete(name);
  }

  resize(inode: Inode, size: number): void {
    const isLinked = this.inodes.get(inode.name) === inode && this.files.get(inode.name) === inode.contents;
    inode.resize(size);
    if (isLinked) this.place(inode);
  }

  open(descriptor: number): NonNullable<Volume['opened'][number]> {
    return this.opened[descriptor] ?? fail('EBADF');
  }
}

export class MemoryFiles {
  readonly constants = { O_WRONLY, O_CREAT, O_EXCL, O_TRUNC, O_APPEND };
  private readonly volume: Volume;

  constructor(
    files: Map<string, Contents>,
    private readonly refuse: (what: string) => never,
  ) {
    for (const name of files.keys()) if (path.resolve('/', name) !== name) throw new TypeError(`"${name}" in the option "files" is not an absolute path`);
    this.volume = new Volume(files);
  }

  cwd = (): string => this.volume.folder;
  chdir = (written: Path): void => void (this.volume.folder = this.volume.existingFolder(written).name);
  existsSync = (written: Path): boolean => written.length > 0 && this.volume.find(this.volume.resolve(written)) !== undefined;
  accessSync = (written: Path): void => void this.volume.existing(written);
  statSync = (written: Path): Status => this.volume.existing(written).status();
  lstatSync = this.statSync;
  fstatSync = (descriptor: number): Status => this.volume.open(descriptor).inode.status();
  realpathSync = { native: (written: Path): string => Buffer.from(this.volume.existing(written).name).toString('latin1') };
  readlinkSync = (written: Path): never => this.volume.existing(written) && fail('EINVAL');
  symlinkSync = (): never => this.refuse('symlink');
  linkSync = (): never => this.refuse('link');
  chownSync = (): never => this.refuse('chown');
  fchownSync = this.chownSync;
  fsyncSync = (descriptor: number): void => void this.volume.open(descriptor);
  chmodSync = (written: Path, mode: number): void => void (this.volume.existing(written).mode = mode & 0o7777);
  fchmodSync = (descriptor: number, mode: number): void => void (this.volume.open(descriptor).inode.mode = mode & 0o7777);
  utimesSync = (written: Path, ...times: number[]): void => this.setTimes(this.volume.existing(written), times);
  futimesSync = (descriptor: number, ...times: number[]): void => this.setTimes(this.volume.open(descriptor).inode, times);
  ftruncateSync = (descriptor: number, size: number): void => this.volume.resize(this.volume.open(descriptor).inode, size);
  closeSync = (descriptor: number): void => void (this.volume.open(descriptor) && (this.volume.opened[descriptor] = undefined));

  private setTimes(inode: Inode, [accessed, modified]: number[]): void {
    [inode.atimeMs, inode.mtimeMs] = [1000 * accessed, 1000 * modified];
  }

  openSync(written: Path, flags: number, mode = 0o666): number {
    const { volume } = this;
    const name = volume.resolve(written);
    const found = name === NULL_DEVICE ? new Inode(name, '', 0o666) : volume.find(name);
    const creates = (flags & O_CREAT) !== 0 && (found === undefined || (flags & O_EXCL) !== 0);
    const inode = creates ? volume.create(name, new Uint8Array(), mode) : (found ?? fail('ENOENT'));
    if (inode.contents === undefined && (flags & O_ACCMODE) !== 0) fail('EISDIR');
    if ((flags & O_TRUNC) !== 0) volume.resize(inode, 0);
    let descriptor = 3;
    while (volume.opened[descriptor] !== undefined) descriptor++;
    volume.opened[descriptor] = { inode, flags, position: 0 };
    return descriptor;
  }

  readSync(descriptor: number, buffer: Uint8Array, offset: number, length: number, position: number | null): number {
    const file = this.volume.open(descriptor);
    if ((file.flags & O_ACCMODE) === O_WRONLY) fail('EBADF');
    if (file.inode.contents === undefined) fail('EISDIR');
    const part = file.inode.bytes.subarray(position ?? file.position).subarray(0, length);
    buffer.set(part, offset);
    if (position === null) file.position += part.length;
    return part.length;
  }

  writeSync(descriptor: number, bytes: string, position: number | null): number {
    const file = this.volume.open(descriptor);
    const { inode } = file;
    if ((file.flags & O_ACCMODE) === 0) fail('EBADF');
    if (inode.name === NULL_DEVICE) return bytes.length;
    const start = (file.flags & O_APPEND) !== 0 ? inode.bytes.length : (position ?? file.position);
    this.volume.resize(inode, Math.max(inode.bytes.length, start + bytes.length));
    for (let index = 0; index < bytes.length; index++) inode.bytes[start + index] = bytes.charCodeAt(index);
    if (position === null) file.position = start + bytes.length;
    return bytes.length;
  }

  readFileSync(written: Path): string {
    const { contents, bytes } = this.volume.existing(written);
    return contents === undefined ? fail('EISDIR') : Buffer.from(bytes).toString('latin1');
  }

  writeFileSync(written: Path, bytes: string, { mode }: { mode: number }): void {
    this.volume.create(this.volume.resolve(written), Buffer.from(bytes, 'latin1'), mode);
  }

  unlinkSync(written: Path): void {
    const { name, contents } = this.volume.existing(written);
    return contents === undefined ? fail('EISDIR') : this.volume.remove(name);
  }

  mkdirSync(written: Path, mode: number | { recursive: true }): void {
    const name = this.volume.resolve(written);
    if (typeof mode === 'object' && this.existsSync(name)) return;
    if (typeof mode === 'object') this.mkdirSync(path.dirname(name), mode);
    this.volume.create(name, undefined, typeof mode === 'object' ? 0o777 : mode);
  }

  mkdtempSync(prefix: string): string {
    let count = 0;
    while (this.existsSync(prefix + count)) count++;
    return this.volume.create(prefix + count, undefined, 0o700).name;
  }

  rmdirSync(written: Path): void {
    const { name } = this.volume.existingFolder(written);
    return this.volume.beneath(name).length > 0 ? fail('ENOTEMPTY') : this.volume.remove(name);
  }

  renameSync(from: Path, to: Path): void {
    const { volume } = this;
    const [source, target] = [volume.existing(from), volume.resolve(to)];
    const { name, contents } = source;
    if (name === target) return;
    if (target.startsWith(`${name}/`)) fail('EINVAL');
    volume.existingFolder(path.dirname(target));
    if (this.existsSync(target)) this[contents === undefined ? 'rmdirSync' : 'unlinkSync'](target);
    const moved = [source, ...volume.beneath(name).map((other) => volume.existing(other))];
    for (const inode of moved) volume.remove(inode.name);
    for (const other of [name, ...volume.beneath(name)]) volume.inodes.delete(other);
    for (const inode of moved) volume.place(Object.assign(inode, { name: target + inode.name.slice(name.length) }));
  }

  opendirSync(written: Path): { readSync(): { name: string } | null; closeSync(): void } {
    const { name } = this.volume.existingFolder(written);
    const names = [...new Set(this.volume.beneath(name).map((other) => path.relative(name, other).split('/')[0]))];
    const entries = names.map((entry) => ({ name: Buffer.from(entry).toString('latin1') }));
    return { readSync: () => entries.shift() ?? null, closeSync: () => undefined };
  }
}
