// Parts of the runtime that most programs never use are bundled as separate chunks and evaluated on first use.
// The build makes a chunk of each file that a `loadChunk` call names, and of each module in runtime/modules.

export interface ChunkSource {
  has(name: string): boolean;
  /** Evaluates a chunk of JavaScript and returns its exports. */
  evaluate(name: string): unknown;
  /** The bytes of a file of the library that is written in Perl. */
  read(name: string): string;
  /** Where that file is on disk, if it is. */
  path?(name: string): string | undefined;
}

export const chunks: {
  source: ChunkSource | undefined;
  /** The exports of a file that is part of the core, and so needs no loading. */
  inCore: ((name: string) => unknown) | undefined;
} = { source: undefined, inCore: undefined };
const loadedChunks = new Map<string, unknown>();

/** `name` is a file's path within runtime/, without its extension. Write it as a literal, so that the build finds it. */
export function loadChunk<Exports>(name: string): Exports {
  if (!loadedChunks.has(name)) loadedChunks.set(name, chunks.inCore?.(name) ?? chunks.source?.evaluate(name));
  return loadedChunks.get(name) as Exports;
}
