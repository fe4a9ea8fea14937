// Starts the program of a bundle.
import { chunks, loadChunk } from '../core/chunks';
import { compiling, type ParallelSettings } from '../core/compiling';
import { die } from '../core/errors';
import { DEFAULT_HINTS } from '../core/hints';
import { runProgram, startInterpreter } from '../core/program';
import { tuneEngine } from '../host/engine';
import { commandLine, hasNodeOptions } from '../host/launch';
import { missingPaths } from '../host/node';
import { Overlay, resolvePath } from '../host/overlay';
import { environmentVariable, exitProcess } from '../host/process';
import { bundled, type UnitRequest } from '../unit/loading';
import type { Piece, Step } from '../unit/steps';
import type { Extent, StoredCode } from './archive';
import { Archive } from './archive-reader';

export interface BundledProgram {
  readonly file: string;
  readonly source: Extent;
  readonly wrapping: UnitRequest['wrapping'];
  readonly includePath: readonly string[];
  readonly optimizes: boolean;
  readonly parallel: ParallelSettings;
  readonly index: Extent;
  /** A short program has `steps` and `pieces`, and a long one `units`. One that must be compiled each time it runs has neither. */
  readonly steps?: readonly Step[];
  readonly pieces: readonly Piece[];
  readonly units?: StoredCode;
  /** False if it has neither a loop or sub for the engine to optimize, nor a code cache that needs the engine's flags. */
  readonly tunesEngine: boolean;
  /** The pieces of modules, by the line on which they start, if they are code instead of text in the archive. */
  readonly modulePieces?: Readonly<Record<number, Piece>>;
}

/** Evaluates a chunk's function, giving it what it needs to reach the rest of the runtime. */
export type ChunkLinker = (chunk: unknown) => unknown;

/** Makes the archive's chunks, modules and assets available, and returns the request that runs the program. */
export function mount(program: BundledProgram, text: string, link: ChunkLinker, script: string, realScript = 'perl2js', usesCodeCache = false): UnitRequest {
  const archive = new Archive(text, realScript, program.index, program.modulePieces, usesCodeCache);
  const { chunks: stored } = archive.index;
  const has = (name: string): boolean => Object.hasOwn(stored, name);
  const partNamed = (name: string): StoredCode => (has(name) ? stored[name] : die(`The part "${name}" of perl2js was left out of this bundle, whose source seemed not to need it`));
  chunks.source = { has, read: (name) => archive.bytesAt(partNamed(name).text), evaluate: (name) => link(archive.evaluateChunk(partNamed(name))) };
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
  const { file, wrapping, steps, units } = program;
  let { pieces } = program;
  const debugging = hasNodeOptions() ? loadChunk<typeof import('./debugging')>('bundle/debugging') : undefined;
  if (debugging?.startDebugging() && program.modulePieces === undefined) [pieces, archive.modulePieces] = debugging.piecesForDebugger(realScript, pieces, archive.allPieces(units));
  return {
    kind: 'program',
    file,
    wrapping,
    get source(): string {
      return archive.bytesAt(program.source);
    },
    packageName: 'main',
    hints: DEFAULT_HINTS,
    record: steps === undefined ? archive.recordAt(units) : { steps, pieceCount: pieces.length, piece: (index) => pieces[index] },
  };
}

export function launch(program: BundledProgram, archive: string, usesCodeCache: boolean, link: ChunkLinker): never {
  if (program.tunesEngine) tuneEngine();
  const { script, realScript, args } = commandLine();
  const request = mount(program, archive, link, script, realScript, usesCodeCache);
  const extraFolders = environmentVariable('PERL5LIB')?.split(':').filter(Boolean) ?? [];
  startInterpreter({ name: script, args, includePath: [...extraFolders, ...program.includePath], executable: 'perl2js' });
  return exitProcess(runProgram(request));
}
