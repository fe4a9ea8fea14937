// What passes between `build` and the process that compiles for it. Names, paths and sources are bytes.
import type { ListingKind } from '../../runtime/unit/listing';
import type { ParallelSettings } from '../../runtime/core/compiling';
import type { UnitRequest } from '../../runtime/unit/loading';
import type { Step } from '../../runtime/unit/steps';
import type { ParallelOptions } from '../cli/parallel-options';
import type { EmittedPiece } from '../emit/index';
import type { Need } from './dependencies';

export interface Library {
  readonly packageName: string;
  readonly file: string;
}

export interface CollectRequest {
  readonly program: string;
  readonly includePath: string[];
  /** Module names, which may end in `::*`. */
  readonly include: string[];
  readonly exclude: string[];
  readonly checksOnly: boolean;
  /** What a check prints of the program. */
  readonly listing?: ListingKind;
  /** For a library: its package, and the name by which `require` finds it. */
  readonly library?: Library;
  readonly usesCache: boolean;
  readonly optimizes: boolean;
  readonly ignoresTaint?: boolean;
  readonly parallelOptions?: ParallelOptions;
  readonly reportsLoops?: boolean;
  readonly withMappings: boolean;
}

export interface CollectedRecord {
  readonly steps: readonly Step[];
  readonly pieces: readonly EmittedPiece[];
}

export interface CollectedFile {
  /** As `require` is given it. */
  readonly name: string;
  readonly path: string;
  readonly source: string;
  readonly record: CollectedRecord | undefined;
}

/** Whether a file belongs to the system or to perl2js, and not to the program. */
export const isInstalled = (path: string): boolean => /^\/(?:usr|etc|perl2js)\//.test(path);

export interface Collection {
  readonly program: CollectedFile;
  readonly wrapping: UnitRequest['wrapping'];
  readonly includePath: readonly string[];
  /** `@INC` as the program left it. */
  readonly searchFolders: readonly string[];
  readonly optimizes: boolean;
  readonly parallel: ParallelSettings;
  /** Those most likely to be loaded come first. */
  readonly files: readonly CollectedFile[];
  readonly evals: readonly (readonly [key: string, record: CollectedRecord])[];
  /** The files of our own library that were loaded or may be, such as `List/Util.pm`. */
  readonly libraryModules: readonly string[];
  readonly needs: readonly Need[];
  /** Those written in TypeScript too. */
  readonly moduleCount: number;
  /** The subs that a library exports. */
  readonly subs: readonly string[];
  /** What the user should know about modules that may be missing, and the report on loops. */
  readonly notes: readonly string[];
}
