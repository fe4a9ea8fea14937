// The contents of a bundle. They are kept in a comment, so that what a run does not use costs next to nothing.
import type { Step } from '../unit/steps';

/** Where a text lies in the comment: offset, length, and the line of the bundle on which it starts. */
export type Extent = readonly [offset: number, length: number, line: number];

/** Bytes, deflated and in Base64. */
export type PackedExtent = readonly [offset: number, length: number];

export interface StoredRecord {
  readonly steps: readonly Step[];
  readonly pieces: readonly Extent[];
}

export interface StoredFile {
  /** Where it was when the bundle was built, which is what messages and `%INC` show. */
  readonly path: string;
  readonly source: PackedExtent;
  /** The JSON of a `StoredRecord`. A file that did not compile during the build has none. */
  readonly record?: Extent;
}

/** What a path is relative to, the path, and the outermost folder of it that the asset brings with it. */
export type AssetPlace = readonly [base: 'root' | 'current' | 'program', path: string, root: string];

export interface ArchiveIndex {
  readonly assets: readonly { readonly places: readonly AssetPlace[]; readonly contents: PackedExtent }[];
  readonly chunks: Readonly<Record<string, Extent | PackedExtent>>;
  /** By the name that `require` is given. */
  readonly files: Readonly<Record<string, StoredFile>>;
  /** The JSON of the string evals that were compiled ahead, as pairs of a key and a `StoredRecord`. */
  readonly evals: Extent;
}

/** `*` followed by `/` would end the comment, so this stands between them. */
export const COMMENT_GUARD = '\x7f';

/** The main program's pieces come first in a bundle, from this line on. */
export const FIRST_PIECE_LINE = 5;

/** What source maps call all code that is not the program's. It is on their ignore list. */
export const RUNTIME_SOURCE = 'perl2js-runtime.js';
export const RUNTIME_CONTENT = '// The runtime of perl2js, which a debugger steps over.\n';
