// The contents of a bundle. They are kept in a comment, so that what a run does not use costs next to nothing.
import type { Step } from '../unit/steps';

/** Where bytes lie in the comment. With `unpackedSize` they are deflated and in Base64. */
export type Extent = readonly [offset: number, length: number, unpackedSize?: number];

/** One script or several, end to end, and what V8 compiled them to during the build: see `cacheAt`. */
export interface StoredCode {
  readonly text: Extent;
  readonly cache?: Extent;
}

/**
 * The first line of the text of stored units, as JSON. The pieces of all the records follow it, each after a newline.
 * `lines` are where they start in the bundle; packed ones leave as many empty lines there.
 */
export interface StoredUnits {
  /** A string eval has a key. */
  readonly records: readonly { readonly key?: string; readonly steps: readonly Step[]; readonly firstPiece: number; readonly pieceCount: number }[];
  readonly ends: readonly number[];
  readonly lines: readonly number[];
}

export interface StoredFile {
  /** Where it was when the bundle was built, which is what messages and `%INC` show. */
  readonly path: string;
  readonly source: Extent;
  /** A file that did not compile during the build has none. */
  readonly units?: StoredCode;
}

/** What a path is relative to, the path, and the outermost folder of it that the asset brings with it. */
export type AssetPlace = readonly [base: 'root' | 'current' | 'program', path: string, root: string];

export interface ArchiveIndex {
  readonly assets: readonly { readonly places: readonly AssetPlace[]; readonly contents: Extent }[];
  readonly chunks: Readonly<Record<string, StoredCode>>;
  /** By the name that `require` is given. */
  readonly files: Readonly<Record<string, StoredFile>>;
  /** The string evals that were compiled ahead. */
  readonly evals?: StoredCode;
}

/** The code caches of stored code start with where each of them ends, in 32 bits. */
export function cacheAt(caches: Buffer, index: number, count: number): Buffer | undefined {
  const start = index === 0 ? 4 * count : caches.readUInt32LE(4 * index - 4);
  const end = caches.readUInt32LE(4 * index);
  return start === end ? undefined : caches.subarray(start, end);
}

/** `*` followed by `/` would end the comment, so this stands between them. */
export const COMMENT_GUARD = '\x7f';

/** The pieces of a short main program come first in a bundle, from this line on. */
export const FIRST_PIECE_LINE = 5;

/** What source maps call all code that is not the program's. It is on their ignore list. */
export const RUNTIME_SOURCE = 'perl2js-runtime.js';
export const RUNTIME_CONTENT = '// The runtime of perl2js, which a debugger steps over.\n';
export const RUNTIME_MAP = JSON.stringify({ version: 3, sources: [RUNTIME_SOURCE], sourcesContent: [RUNTIME_CONTENT], names: [], mappings: 'AAAA', ignoreList: [0] });

/** The name of the runtime's scripts in a stack trace. */
export const RUNTIME_SCRIPT = 'perl2js';
