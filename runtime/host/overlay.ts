// Makes the assets and modules of a bundle appear at the paths that they had when it was built. Each is unpacked to a
// private folder when it is first asked for, so that it opens, seeks and stats as any file does.
import { nodeFs, nodeOs, nodePosixPath } from './node';
import { processId } from './process';

export interface OverlayFile {
  /** An absolute path, in bytes. */
  readonly path: string;
  /** The outermost folder that exists because this file does. */
  readonly root: string;
  read(): string;
}

const asBuffer = (bytes: string): Buffer => Buffer.from(bytes, 'latin1');

export function resolvePath(...parts: string[]): string {
  return nodePosixPath().resolve(parts.some((part) => part.startsWith('/')) ? '/' : Buffer.from(process.cwd()).toString('latin1'), ...parts);
}

export class Overlay {
  private readonly roots: string[];
  private folder: string | undefined;

  constructor(private readonly files: readonly OverlayFile[]) {
    this.roots = [...new Set(files.map(({ root }) => root))];
  }

  /** The files at or beneath a path. */
  private filesAt(path: string): OverlayFile[] {
    if (!this.roots.some((root) => path.startsWith(root))) return [];
    return this.files.filter((file) => path.length >= file.root.length && (file.path === path || file.path.startsWith(`${path}/`)));
  }

  private makeFolder(): string {
    const folder = nodeFs().mkdtempSync(`${nodeOs().tmpdir()}/perl2js-`);
    const owner = processId();
    process.on('exit', () => processId() === owner && nodeFs().rmSync(folder, { recursive: true, force: true }));
    return Buffer.from(folder).toString('latin1');
  }

  /** Where a path that does not exist really is. */
  redirect(written: string): string {
    const path = resolvePath(written);
    const files = this.filesAt(path);
    if (files.length === 0) return written;
    this.folder ??= this.makeFolder();
    for (const file of files) {
      const target = this.folder + file.path;
      if (nodeFs().existsSync(asBuffer(target))) continue;
      nodeFs().mkdirSync(asBuffer(nodePosixPath().dirname(target)), { recursive: true });
      nodeFs().writeFileSync(asBuffer(target), file.read(), { encoding: 'latin1', mode: 0o444 });
    }
    return this.folder + path;
  }
}
