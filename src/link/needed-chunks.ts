// Node reads the whole of a bundle before it starts, at about 3 ms a megabyte, so a bundle leaves out what it cannot need.
import type { Collection } from './collection';
import type { Need } from './dependencies';

/** The large chunks, each with the need and the modules of the library that make it useful. */
const LARGE_CHUNKS: Record<string, [Need, RegExp]> = {
  'unicode/name-list': ['characterNames', /charnames/],
  'unicode/tables': ['propertyTables', /^Unicode\//],
  'host/legacy-encodings': ['encodings', /^(?:Encode|open|PerlIO|IO|FileHandle)\b/],
  'koffi.node': ['libc', /^[A-Z]/],
};

export const isLargeChunk = (name: string): boolean => Object.hasOwn(LARGE_CHUNKS, name);

/** The names by which a chunk's text can ask for another chunk or module. */
function namesIn(text: string): string[] {
  const quoted = text.match(/(?<=["'])[\w/.-]+(?=["'])/g) ?? [];
  const modules = (text.match(/(?<=["'`]|\b(?:use|no|require|parent|base|qw\S) ?)\w+(?:::\w+)*/g) ?? []).map((name) => name.replaceAll('::', '/'));
  return [...quoted, ...[...modules, ...quoted.map((name) => name.replace(/\.pm$/, ''))].flatMap((name) => [`modules/${name}`, `modules/${name}.pm`])];
}

/** The files of the library that the program names, and those that they declare with `loadModules`, at any remove. */
function libraryModulesOf({ libraryModules }: Collection, chunks: ReadonlyMap<string, string>): string[] {
  const files = new Set(libraryModules);
  for (const file of files) {
    const text = chunks.get(`modules/${file.replace(/\.pm$/, '')}`) ?? '';
    for (const [, list] of text.matchAll(/\bloadModules\d*\(("[^)]*)\)/g)) {
      for (const name of list.match(/[\w:]+/g) ?? []) files.add(`${name.replaceAll('::', '/')}.pm`);
    }
  }
  return [...files];
}

const piecesOf = ({ program, files }: Collection): string[] => [program, ...files].flatMap(({ record }) => record?.pieces.map(({ code }) => code) ?? []);
const isKnownInFull = ({ program, files, needs }: Collection): boolean => !needs.includes('unknownCode') && [program, ...files].every(({ record }) => record !== undefined);

/** All of them, unless the program's code is known in full. */
export function neededChunks(collection: Collection, core: string, chunks: ReadonlyMap<string, string>): Set<string> {
  if (!isKnownInFull(collection)) return new Set(chunks.keys());
  const { files, needs } = collection;
  const libraryModules = libraryModulesOf(collection, chunks);
  const isUseful = (name: string): boolean => {
    if (!isLargeChunk(name) || (name === 'koffi.node' && files.length > 0)) return true;
    const [need, modules] = LARGE_CHUNKS[name];
    return needs.includes(need) || libraryModules.some((module) => modules.test(module));
  };
  const needed = new Set<string>();
  const add = (names: string[]): void => names.forEach((name) => chunks.has(name) && isUseful(name) && needed.add(name));
  add([core, ...piecesOf(collection), ...libraryModules.map((name) => `"${name}"`)].flatMap(namesIn));
  for (const name of needed) if (!isLargeChunk(name)) add(namesIn(chunks.get(name) ?? ''));
  return needed;
}

/** The chunks of code that a run is likely to load: those that the program names, and those that they import. */
export function expectedChunks(collection: Collection, chunks: ReadonlyMap<string, string>): Set<string> {
  const expected = new Set<string>();
  const add = (name: string): unknown => chunks.has(name) && expected.add(name);
  for (const name of libraryModulesOf(collection, chunks)) add(`modules/${name.replace(/\.pm$/, '')}`);
  for (const code of piecesOf(collection)) for (const [, name] of code.matchAll(/\.loadChunk\("([^"]+)"\)/g)) add(name);
  if (collection.needs.includes('patterns')) ['regex/compiler', 'regex/backtrack/own-program'].forEach(add);
  if (!isKnownInFull(collection)) add('compiler');
  for (const name of expected) for (const [, imported] of chunks.get(name)?.matchAll(/=shared\("([^"]+)"\)/g) ?? []) add(imported);
  return expected;
}
