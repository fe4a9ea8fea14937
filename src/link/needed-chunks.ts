// Node reads the whole of a bundle before it starts, at about 10 ms a megabyte, so a bundle leaves out what it cannot need.
import type { Collection } from './collection';

/** The large chunks, each with what the Perl source must mention for it to be of use. */
const LARGE_CHUNKS: Record<string, RegExp> = {
  'unicode/name-list': /\\N\s*\{|\\[pP]\{|charnames/,
  'unicode/tables': /\\[pPX]|\\[bB]\{|\(\?\[|\(\*|Unicode|charnames/,
  'host/legacy-encodings': /[Ee]ncod|\b(?:open|binmode)\b[^;]*\$/,
};

/** The names by which a chunk's text can ask for another chunk or module. */
function namesIn(text: string): string[] {
  const quoted = text.match(/(?<=["'])[\w/.-]+(?=["'])/g) ?? [];
  const modules = (text.match(/(?<=["'`]|\b(?:use|no|require|parent|base|qw\S) ?)\w+(?:::\w+)*/g) ?? []).map((name) => name.replaceAll('::', '/'));
  return [...quoted, ...[...modules, ...quoted.map((name) => name.replace(/\.pm$/, ''))].flatMap((name) => [`modules/${name}`, `modules/${name}.pm`])];
}

/** All of them, unless the program's code is known in full. */
export function neededChunks(collection: Collection, core: string, chunks: ReadonlyMap<string, string>): Set<string> {
  const { program, files, libraryModules, needs } = collection;
  const units = [program, ...files];
  if (needs.includes('unknownCode') || units.some(({ record }) => record === undefined)) return new Set(chunks.keys());
  const sources = units.map(({ source }) => source).concat(collection.wrapping?.before ?? []).join('\n');
  const isUseful = (name: string): boolean => {
    if (name === 'koffi.node') return needs.includes('libc') || files.length > 0 || libraryModules.some((module) => /^[A-Z]/.test(module));
    return LARGE_CHUNKS[name]?.test(sources) !== false || (name.startsWith('unicode/') && needs.includes('unknownPatterns'));
  };
  const pieces = units.flatMap(({ record }) => record?.pieces.map(({ code }) => code) ?? []);
  const needed = new Set<string>();
  const add = (names: string[]): void => names.forEach((name) => chunks.has(name) && isUseful(name) && needed.add(name));
  add([core, ...pieces, ...libraryModules.map((name) => `"${name}"`)].flatMap(namesIn));
  for (const name of needed) if (name !== 'koffi.node' && !(name in LARGE_CHUNKS)) add(namesIn(chunks.get(name) ?? ''));
  return needed;
}
