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

/**
 * Files that may vanish or be damaged at any time. A folder that is not the user's own is not used. A file is a checksum,
 * and then the key and the parts of its entry, each after its length.
 */
export class CacheFolder {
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

  readParts(key: string): Buffer[] | undefined {
    const wanted = Buffer.from(key);
    const file = this.fileFor(wanted);
    try {
      const stored = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
      if (stored === undefined || stored.readUInt32LE(0) !== checksum(stored.subarray(4))) return undefined;
      const parts: Buffer[] = [];
      for (let end = 4; end < stored.length; ) parts.push(stored.subarray(end + 4, (end += 4 + stored.readUInt32LE(end))));
      return parts.shift()?.equals(wanted) ? parts : undefined;
    } catch {
      return undefined;
    }
  }

  writeParts(key: string, parts: readonly Buffer[]): void {
    const all = [Buffer.from(key), ...parts];
    const stored = Buffer.allocUnsafe(all.reduce((size, part) => size + 4 + part.length, 4));
    let end = 4;
    for (const part of all) end += 4 + part.copy(stored, stored.writeUInt32LE(part.length, end));
    stored.writeUInt32LE(checksum(stored.subarray(4)));
    const file = this.fileFor(all[0]);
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
    return this.readParts(key)?.[0];
  }

  write(key: string, contents: Buffer): void {
    this.writeParts(key, [contents]);
  }
}
