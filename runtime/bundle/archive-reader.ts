import { compiling } from '../core/compiling';
import type { FoundFile } from '../core/include-path';
import { inflateBase64 } from '../host/launch';
import { type OverlayFile, resolvePath } from '../host/overlay';
import { evaluateScript } from '../host/scripts';
import { evalKey, type UnitRequest } from '../unit/loading';
import type { Piece, UnitRecord } from '../unit/steps';
import { type ArchiveIndex, type AssetPlace, cacheAt, COMMENT_GUARD, type Extent, RUNTIME_SCRIPT, type StoredCode, type StoredUnits } from './archive';

interface OpenedUnits extends StoredUnits {
  codeOf(piece: number): string;
}

export class Archive {
  readonly index: ArchiveIndex;
  private evals: Map<string | undefined, UnitRecord> | undefined;

  constructor(
    private readonly text: string,
    private readonly bundlePath: string,
    index: Extent,
    /** The pieces that are code already, by the line on which they start. */
    public modulePieces: Readonly<Record<number, Piece>> | undefined,
    private readonly usesCodeCache: boolean,
  ) {
    this.index = JSON.parse(this.bytesAt(index));
  }

  private unpack([offset, length, size = 0]: Extent): Buffer {
    return inflateBase64(this.text.substr(offset, length), size);
  }

  bytesAt(extent: Extent): string {
    return extent.length === 3 ? this.unpack(extent).toString('latin1') : this.text.substr(extent[0], extent[1]).replaceAll(COMMENT_GUARD, '');
  }

  private cachesOf({ cache }: StoredCode): Buffer | undefined {
    return this.usesCodeCache && cache !== undefined ? this.unpack(cache) : undefined;
  }

  evaluateChunk(chunk: StoredCode): unknown {
    const [text, caches] = [this.bytesAt(chunk.text), this.cachesOf(chunk)];
    return evaluateScript(compiling.forDebugger?.(text) ?? text, RUNTIME_SCRIPT, 1, caches && cacheAt(caches, 0, 1));
  }

  private open(stored: StoredCode): OpenedUnits {
    // Most pieces never run, so those that were packed stay bytes until they do.
    const text = stored.text.length === 3 ? this.unpack(stored.text) : this.bytesAt(stored.text);
    const slice = (from: number, to: number): string => (typeof text === 'string' ? text.slice(from, to) : text.toString('latin1', from, to));
    const start = text.indexOf('\n') + 1;
    const units = JSON.parse(slice(0, start)) as StoredUnits;
    return { ...units, codeOf: (piece) => slice(start + (units.ends[piece - 1] ?? 0), start + units.ends[piece] - 1) };
  }

  private recordsAt(stored: StoredCode): [key: string | undefined, UnitRecord][] {
    const { records, lines, codeOf } = this.open(stored);
    const caches = this.cachesOf(stored);
    const evaluated: Piece[] = [];
    const pieceAt = (index: number): Piece =>
      (evaluated[index] ??= this.modulePieces?.[lines[index]] ?? (evaluateScript(codeOf(index), this.bundlePath, lines[index], caches && cacheAt(caches, index, lines.length)) as Piece));
    return records.map(({ key, steps, firstPiece, pieceCount }) => [key, { steps, pieceCount, piece: (index) => pieceAt(firstPiece + index) }]);
  }

  recordAt(stored: StoredCode | undefined): UnitRecord | undefined {
    return stored && this.recordsAt(stored)[0][1];
  }

  /** In the order of their lines. */
  allPieces(program: StoredCode | undefined): [line: number, code: string][] {
    const opened = [program, ...Object.values(this.index.files).map(({ units }) => units)].flatMap((units) => (units === undefined ? [] : this.open(units)));
    return opened.flatMap(({ lines, codeOf }) => lines.map((line, index): [number, string] => [line, codeOf(index)]));
  }

  findFile(name: string): FoundFile | undefined {
    if (!Object.hasOwn(this.index.files, name)) return undefined;
    const { path, source, units } = this.index.files[name];
    const unpack = (): string => this.bytesAt(source);
    return {
      path,
      get source(): string {
        return unpack();
      },
      record: this.recordAt(units),
    };
  }

  /** The assets, and the modules that have an absolute path, for code that lists or reads those. */
  overlayFiles(bases: Record<AssetPlace[0], string>): OverlayFile[] {
    const modules = Object.entries(this.index.files).filter(([name, { path }]) => path.startsWith('/') && path.endsWith(`/${name}`));
    return [
      ...modules.map(([name, { path, source }]) => ({ path, root: path.slice(0, -name.length - 1), read: () => this.bytesAt(source) })),
      ...this.index.assets.flatMap(({ places, contents }) =>
        places.map(([base, path, root]) => ({ path: resolvePath(bases[base], path), root: resolvePath(bases[base], root), read: () => this.bytesAt(contents) })),
      ),
    ];
  }

  findEval(request: UnitRequest): UnitRecord | undefined {
    return this.index.evals && (this.evals ??= new Map(this.recordsAt(this.index.evals))).get(evalKey(request));
  }
}
