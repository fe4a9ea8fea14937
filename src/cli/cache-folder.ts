import fs from 'node:fs';

export function cacheRoot(): string | undefined {
  const { PERL2JS_CACHE, XDG_CACHE_HOME, HOME } = process.env;
  if (PERL2JS_CACHE !== undefined) return PERL2JS_CACHE.startsWith('/') ? PERL2JS_CACHE : undefined;
  const parent = XDG_CACHE_HOME?.startsWith('/') ? XDG_CACHE_HOME : HOME?.startsWith('/') ? `${HOME}/.cache` : undefined;
  return parent && `${parent}/perl2js`;
}

/** A 64-bit checksum. It guards against damage, not against an attacker: the folder's owner is checked for that. */
export function checksum(bytes: Uint8Array): string {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  const words = new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length >> 2);
  let [low, high] = [aligned.length, 0x9e3779b9 | 0];
  for (let index = 0; index < words.length; index++) {
    low = Math.imul(((low << 5) | (low >>> 27)) ^ words[index], 0x2c1b3c6d);
    high = Math.imul(((high << 13) | (high >>> 19)) + words[index], 0x297a2d39);
  }
  for (const byte of aligned.subarray(words.length << 2)) low = Math.imul(low ^ byte, 0x01000193);
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}

const CHECKSUM_LENGTH = 16;

/** Files that may vanish or be damaged at any time. A folder that is not the user's own is not used. */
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

  private fileFor(key: string): string {
    return `${this.path}/${checksum(Buffer.from(key))}`;
  }

  read(key: string): Buffer | undefined {
    const file = this.fileFor(key);
    try {
      const stored = fs.existsSync(file) ? fs.readFileSync(file) : undefined;
      const contents = stored?.subarray(CHECKSUM_LENGTH);
      return contents && stored?.toString('latin1', 0, CHECKSUM_LENGTH) === checksum(contents) ? contents : undefined;
    } catch {
      return undefined;
    }
  }

  write(key: string, contents: Buffer): void {
    const file = this.fileFor(key);
    const draft = `${file}.${process.pid}`;
    try {
      fs.writeFileSync(draft, Buffer.concat([Buffer.from(checksum(contents)), contents]), { mode: 0o600 });
      fs.renameSync(draft, file);
    } catch {
      // The entry is only missed.
      fs.rmSync(draft, { force: true });
    }
  }
}
