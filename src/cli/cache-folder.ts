import fs from 'node:fs';
import zlib from 'node:zlib';

export function cacheRoot(): string | undefined {
  const { PERL2JS_CACHE, XDG_CACHE_HOME, HOME } = process.env;
  if (PERL2JS_CACHE !== undefined) return PERL2JS_CACHE.startsWith('/') ? PERL2JS_CACHE : undefined;
  const parent = XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : HOME?.startsWith('/') ? `${HOME}/.cache` : undefined;
  return parent && `${parent}/perl2js`;
}

function slowChecksum(bytes: Uint8Array): number {
  let sum = bytes.length;
  for (let index = 0; index < bytes.length; index++) sum = Math.imul(((sum << 5) | (sum >>> 27)) ^ bytes[index], 0x2c1b3c6d);
  return sum >>> 0;
}

/** It guards against damage, not against an attacker: the folder's owner is checked for that. Node has `crc32` since 20.15. */
const checksum: (bytes: Uint8Array) => number = zlib.crc32 ?? slowChecksum;

/** V8 copies a code cache unless it starts at a multiple of this. */
const ALIGNMENT = 8;
const TABLE_START = 8;
/** Enough for the core. V8 counts even the unused part of a buffer towards its next full collection. */
const SHELF_SIZE = 1.5 * 2 ** 20;

const padded = (size: number): number => Math.ceil(size / ALIGNMENT) * ALIGNMENT;

/** The parts of an entry. Most are never asked for. */
export interface Parts {
  at(index: number): Buffer | undefined;
}

function partOf(stored: Buffer, index: number): Buffer | undefined {
  const row = TABLE_START + 8 * index;
  return index < stored.readUInt32LE(4) ? stored.subarray(stored.readUInt32LE(row), stored.readUInt32LE(row + 4)) : undefined;
}

function joinParts(parts: readonly Buffer[]): Buffer {
  let start = TABLE_START + 8 * parts.length;
  const stored = Buffer.alloc(parts.reduce((size, part) => size + padded(part.length), start));
  stored.writeUInt32LE(parts.length, 4);
  for (const [index, part] of parts.entries()) {
    stored.writeUInt32LE(start + part.copy(stored, start), stored.writeUInt32LE(start, TABLE_START + 8 * index));
    start += padded(part.length);
  }
  stored.writeUInt32LE(checksum(stored.subarray(4)));
  return stored;
}

/**
 * Files that may vanish or be damaged at any time. A folder that is not the user's own is not used. A file is a checksum,
 * the number of its parts, where each starts and ends, and the parts, of which the first is the key.
 */
export class CacheFolder {
  /** Entries are read into this one after another, which spares asking for their sizes and allocating. */
  private shelf: Buffer | undefined;
  private shelfEnd = 0;

  private constructor(private readonly path: string) {}

  static open(name: string): CacheFolder | undefined {
    const root = cacheRoot();
    if (root === undefined) return undefined;
    try {
      fs.mkdirSync(`${root}/${name}`, { recursive: true, mode: 0o700 });
      const { uid, mode } = fs.statSync(root);
      return uid === process.geteuid?.() && (mode & 0o022) === 0 ? new CacheFolder(`${root}/${name}`) : undefined;
    } catch {
      return undefined;
    }
  }

  private fileFor(key: Buffer): string {
    return `${this.path}/${checksum(key).toString(16)}-${key.length}`;
  }

  private readFile(file: string, isBorrowed: boolean): Buffer {
    const shelf = (this.shelf ??= Buffer.allocUnsafeSlow(SHELF_SIZE));
    const start = this.shelfEnd;
    const descriptor = fs.openSync(file, 'r');
    try {
      const end = start + fs.readSync(descriptor, shelf, start, SHELF_SIZE - start, 0);
      if (end < SHELF_SIZE) {
        if (!isBorrowed) this.shelfEnd = padded(end);
        return shelf.subarray(start, end);
      }
      this.shelf = undefined;
      this.shelfEnd = 0;
      return fs.readFileSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** Parts that are borrowed last only until the next read. */
  readParts(key: string, isBorrowed = false): Parts | undefined {
    const wanted = Buffer.from(key);
    try {
      const stored = this.readFile(this.fileFor(wanted), isBorrowed);
      const isWhole = stored.readUInt32LE(0) === checksum(stored.subarray(4));
      return isWhole && partOf(stored, 0)?.equals(wanted) ? { at: (index) => partOf(stored, index + 1) } : undefined;
    } catch {
      return undefined;
    }
  }

  writeParts(key: string, parts: readonly Buffer[]): void {
    const stored = joinParts([Buffer.from(key), ...parts]);
    const file = this.fileFor(Buffer.from(key));
    const draft = `${file}.${process.pid}`;
    try {
      fs.writeFileSync(draft, stored, { mode: 0o600 });
      fs.renameSync(draft, file);
    } catch {
      // The entry is only missed.
      if (fs.existsSync(draft)) fs.rmSync(draft);
    }
  }

  read(key: string): Buffer | undefined {
    return this.readParts(key)?.at(0);
  }

  write(key: string, contents: Buffer): void {
    this.writeParts(key, [contents]);
  }
}
