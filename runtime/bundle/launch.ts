// Starts the program of a bundle.
import { chunks, loadChunk } from '../core/chunks';
import { compiling, type ParallelSettings } from '../core/compiling';
import { die } from '../core/errors';
import { DEFAULT_HINTS } from '../core/hints';
import type { FoundFile } from '../core/include-path';
import { runProgram, startInterpreter } from '../core/program';
import { commandLine, hasNodeOptions, inflateBase64 } from '../host/launch';
import { missingPaths } from '../host/node';
import { Overlay, type OverlayFile, resolvePath } from '../host/overlay';
import { environmentVariable, exitProcess } from '../host/process';
import { evaluateScript, tuneEngine } from '../host/scripts';
import { bundled, evalKey, type UnitRequest } from '../unit/loading';
import type { Piece, Step, UnitRecord } from '../unit/steps';
import { type ArchiveIndex, type AssetPlace, COMMENT_GUARD, type Extent, type PackedExtent, type StoredFile, type StoredRecord } from './archive';

export interface BundledProgram {
  readonly file: string;
  readonly source: PackedExtent;
  readonly wrapping: UnitRequest['wrapping'];
  readonly includePath: readonly string[];
  readonly optimizes: boolean;
  readonly parallel: ParallelSettings;
  readonly index: Extent;
  /** Absent if the program must be compiled each time it runs. */
  readonly steps?: readonly Step[];
  readonly pieces: readonly Piece[];
  /** The pieces of modules, by the line on which they start, if they are code instead of text in the archive. */
  readonly modulePieces?: Readonly<Record<number, Piece>>;
}

/** Evaluates a chunk's function, giving it what it needs to reach the rest of the runtime. */
export type ChunkLinker = (chunk: unknown) => unknown;

class Archive {
  readonly index: ArchiveIndex;
  private evals: Map<string, StoredRecord> | undefined;

  constructor(
    private readonly text: string,
    private readonly bundlePath: string,
    index: Extent,
    public modulePieces: BundledProgram['modulePieces'],
  ) {
    this.index = JSON.parse(this.textAt(index));
  }

  private textAt([offset, length]: Extent): string {
    return this.text.substr(offset, length).replaceAll(COMMENT_GUARD, '');
  }

  bytesAt(extent: Extent | PackedExtent): string {
    return extent.length === 2 ? inflateBase64(this.text.substr(extent[0], extent[1])) : this.textAt(extent);
  }

  evaluate(extent: Extent | PackedExtent): unknown {
    if (compiling.forDebugger !== undefined) return evaluateScript(compiling.forDebugger(this.bytesAt(extent)), 'perl2js');
    return evaluateScript(this.bytesAt(extent), extent.length === 2 ? 'perl2js' : this.bundlePath, extent[2]);
  }

  private recordFrom({ steps, pieces }: StoredRecord): UnitRecord {
    const evaluated: Piece[] = [];
    return { steps, pieceCount: pieces.length, piece: (index) => (evaluated[index] ??= this.modulePieces?.[pieces[index][2]] ?? (this.evaluate(pieces[index]) as Piece)) };
  }

  /** In the order of their lines. */
  allPieces(): [Extent, string][] {
    const records = Object.values(this.index.files).flatMap(({ record }): StoredRecord[] => (record ? [JSON.parse(this.textAt(record))] : []));
    return records.flatMap(({ pieces }) => pieces.map((extent): [Extent, string] => [extent, this.textAt(extent)]));
  }

  findFile(name: string): FoundFile | undefined {
    if (!Object.hasOwn(this.index.files, name)) return undefined;
    const { path, source, record }: StoredFile = this.index.files[name];
    const unpack = (): string => this.bytesAt(source);
    return {
      path,
      get source(): string {
        return unpack();
      },
      record: record && this.recordFrom(JSON.parse(this.textAt(record))),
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
    const stored = (this.evals ??= new Map(JSON.parse(this.textAt(this.index.evals)))).get(evalKey(request));
    return stored && this.recordFrom(stored);
  }
}

/** Makes the archive's chunks, modules and assets available, and returns the request that runs the program. */
export function mount(program: BundledProgram, text: string, link: ChunkLinker, script: string, realScript = 'perl2js'): UnitRequest {
  const archive = new Archive(text, realScript, program.index, program.modulePieces);
  const { chunks: stored } = archive.index;
  const has = (name: string): boolean => Object.hasOwn(stored, name);
  const extentOf = (name: string): Extent | PackedExtent => (has(name) ? stored[name] : die(`The part "${name}" of perl2js was left out of this bundle, whose source seemed not to need it`));
  chunks.source = { has, read: (name) => archive.bytesAt(extentOf(name)), evaluate: (name) => link(archive.evaluate(extentOf(name))) };
  bundled.files = { find: (name) => archive.findFile(name) };
  bundled.store = { find: (request) => (request.kind === 'eval' && compiling.forDebugger === undefined ? archive.findEval(request) : undefined), add: () => undefined };
  const { assets, files } = archive.index;
  if (assets.length > 0 || Object.keys(files).length > 0) {
    const bases = { root: '/', current: assets.length > 0 ? resolvePath('.') : '/', program: `${script}/..` };
    let overlay: Overlay | undefined;
    missingPaths.redirect = (path) => (overlay ??= new Overlay(archive.overlayFiles(bases))).redirect(path);
  }
  compiling.optimizes = program.optimizes;
  compiling.parallel = program.parallel;
  const { file, wrapping, steps } = program;
  let { pieces } = program;
  const debugging = hasNodeOptions() ? loadChunk<typeof import('./debugging')>('bundle/debugging') : undefined;
  if (debugging?.startDebugging() && program.modulePieces === undefined) [pieces, archive.modulePieces] = debugging.piecesForDebugger(realScript, pieces, archive.allPieces());
  return {
    kind: 'program',
    file,
    wrapping,
    get source(): string {
      return archive.bytesAt(program.source);
    },
    packageName: 'main',
    hints: DEFAULT_HINTS,
    record: steps && { steps, pieceCount: pieces.length, piece: (index) => pieces[index] },
  };
}

/** `holder` is a function whose text is the archive. */
export function launch(program: BundledProgram, holder: () => void, link: ChunkLinker): never {
  tuneEngine();
  const { script, realScript, args } = commandLine();
  const request = mount(program, holder.toString(), link, script, realScript);
  const extraFolders = environmentVariable('PERL5LIB')?.split(':').filter(Boolean) ?? [];
  startInterpreter({ name: script, args, includePath: [...extraFolders, ...program.includePath], executable: 'perl2js' });
  return exitProcess(runProgram(request));
}
