// File name patterns, for the glob operator and File::Glob.
import { loadChunk } from '../core/chunks';
import { overloadMethod } from '../core/overload';
import { fileKind } from '../host/files';
import { listDirectory } from '../host/filesystem';
import { environmentVariable, userId } from '../host/process';
import { type Context, LIST, type Result, type Value } from '../values/types';
import type { GlobIterator } from './deferred';
import { toPath } from './diagnostics';
import { ERRNO, getErrno, keepingErrno } from './errno';
import { pathExists } from './paths';

export const GLOB_FLAGS = {
  ERR: 0x4, MARK: 0x8, NOCHECK: 0x10, NOSORT: 0x20, ALTDIRFUNC: 0x40, BRACE: 0x80, NOMAGIC: 0x200, QUOTE: 0x400, TILDE: 0x800,
  NOCASE: 0x1000, ALPHASORT: 0x2000, LIMIT: 0x4000,
} as const;
const { ERR, MARK, NOCHECK, NOSORT, BRACE, NOMAGIC, QUOTE, TILDE, NOCASE, ALPHASORT } = GLOB_FLAGS;
export const CSH_FLAGS = NOMAGIC | QUOTE | TILDE | BRACE | ALPHASORT;

/** File::Glob's import can change the operator's flags. */
export const globOptions = { flags: CSH_FLAGS };

/** The errno of the folder that stopped the latest expansion, or 0. */
export const globFailure = { errno: 0 };

// A quoted byte is moved up by 256, out of the way of the characters that are special.
const protect = (byte: string): string => String.fromCharCode(byte.charCodeAt(0) | 0x100);
const unprotect = (pattern: string): string => pattern.replace(/[^\0-\xff]/g, (unit) => String.fromCharCode(unit.charCodeAt(0) & 0xff));
const hasWildcard = (pattern: string): boolean => /[*?]|\[!?.[^\]]*\]/s.test(pattern);

function expandBraces(pattern: string): string[] {
  const start = pattern.search(/\{(?!\})/);
  if (start < 0) return pattern === '{}' ? [pattern] : [pattern.replaceAll('{}', '')];
  const cuts = [start];
  for (let index = start + 1, depth = 0; index < pattern.length; index++) {
    const character = pattern[index];
    if (character === '[') index = Math.max(index, pattern.indexOf(']', index));
    else if (character === '{') depth++;
    else if (character === ',' && depth === 0) cuts.push(index);
    else if (character === '}' && depth-- === 0) {
      const choices = cuts.map((cut, nth) => pattern.slice(cut + 1, cuts[nth + 1] ?? index));
      return choices.flatMap((choice) => expandBraces(pattern.slice(0, start) + choice + pattern.slice(index + 1)));
    }
  }
  return [pattern];
}

function expandTilde(pattern: string): string {
  return pattern.replace(/^~([^/]*)/, (whole, user: string) => {
    const home = (user === '' ? environmentVariable('HOME') : undefined)
      ?? loadChunk<typeof import('./databases')>('io/databases').homeDirectory(user === '' ? userId(false) : unprotect(user));
    return home?.replace(/[*?[]/g, protect) ?? whole;
  });
}

type Token = '*' | ((character: string) => boolean);

function tokenize(segment: string): Token[] {
  return Array.from(segment.matchAll(/\[(!?)(.[^\]]*)\]|./gs), ([whole, negation, members]): Token => {
    if (whole === '*') return '*';
    if (whole === '?') return () => true;
    const ranges = Array.from((members ?? whole).matchAll(/(.)(?:-(.))?/gs), ([, first, last]) => [
      unprotect(first),
      unprotect(last ?? first),
    ]);
    return (character) => ranges.some(([first, last]) => character >= first && character <= last) !== (negation === '!');
  });
}

/** Going back only to the latest star keeps the time quadratic at worst. */
function matches(tokens: Token[], name: string): boolean {
  let [next, offset, star, starOffset] = [0, 0, -1, 0];
  while (offset < name.length) {
    const token: Token | undefined = tokens[next];
    if (token === '*') [star, starOffset] = [next++, offset];
    else if (token?.(name[offset])) [next, offset] = [next + 1, offset + 1];
    else if (star < 0) return false;
    else [next, offset] = [star + 1, ++starOffset];
  }
  return tokens.slice(next).every((token) => token === '*');
}

const lowerCase = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const compare = (left: string, right: string): number => (left < right ? -1 : left > right ? 1 : 0);

/** A folder that fails in one of these ways is skipped, unless GLOB_ERR is set. */
const USUAL_FAILURES: number[] = [ERRNO.EACCES, ERRNO.ENOENT, ERRNO.ENOTDIR];

function namesInFolder(path: string, flags: number): string[] {
  const names = globFailure.errno === 0 ? listDirectory(path || '.') : [];
  if (names !== undefined) return names;
  if ((flags & ERR) !== 0 || !USUAL_FAILURES.includes(getErrno())) globFailure.errno = getErrno();
  return [];
}

function findPaths(pattern: string, flags: number): string[] {
  const fold = (flags & NOCASE) === 0 ? (text: string): string => text : lowerCase;
  let paths = [''];
  let areKnownToExist = false;
  for (const segment of pattern.match(/\/+|[^/]+/g) ?? []) {
    areKnownToExist = hasWildcard(segment);
    const tokens = tokenize(fold(segment));
    const fits = (name: string): boolean => (name[0] !== '.' || unprotect(segment[0]) === '.') && matches(tokens, fold(name));
    const namesIn = (path: string): string[] =>
      areKnownToExist ? namesInFolder(path, flags).filter(fits) : [unprotect(segment)];
    paths = paths.flatMap((path) => namesIn(path).map((name) => path + name));
  }
  return areKnownToExist ? paths : paths.filter((path) => pathExists(path, false));
}

function expandWildcards(pattern: string, flags: number): string[] {
  let paths = findPaths(pattern, flags);
  if (paths.length === 0 && globFailure.errno === 0) {
    return (flags & NOCHECK) !== 0 || ((flags & NOMAGIC) !== 0 && !hasWildcard(pattern)) ? [unprotect(pattern)] : [];
  }
  if ((flags & MARK) !== 0) paths = paths.map((path) => (!path.endsWith('/') && fileKind(path) === 'directory' ? `${path}/` : path));
  if ((flags & NOSORT) !== 0) return paths;
  if ((flags & (ALPHASORT | NOCASE)) === 0) return paths.sort(compare);
  return paths
    .map((path) => [lowerCase(path), path])
    .sort((left, right) => compare(left[0], right[0]) || compare(left[1], right[1]))
    .map(([, path]) => path);
}

/** The paths that one pattern matches. */
export function expandPattern(text: string, flags: number): string[] {
  const pattern = (flags & QUOTE) === 0 ? text : text.replace(/\\(.)/gs, (_whole, byte: string) => protect(byte));
  const choices = (flags & BRACE) === 0 ? [pattern] : expandBraces(pattern);
  globFailure.errno = 0;
  return keepingErrno(() => choices.flatMap((choice) => expandWildcards((flags & TILDE) === 0 ? choice : expandTilde(choice), flags)));
}

/** The paths that match any of the patterns in `text`, which white space separates unless it is quoted. */
export function expandPatterns(text: string): string[] {
  const words = text.match(/(?:\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^ \t\n\r\f])+/gs) ?? [];
  const unquote = (word: string): string =>
    word.replace(
      /\\(["'])|\\.|"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'/gs,
      (whole, ...parts: (string | undefined)[]) => parts[0] ?? parts[1] ?? parts[2] ?? whole,
    );
  return words.flatMap((word) => expandPattern(unquote(word), globOptions.flags));
}

export function iterateGlob(context: Context, state: GlobIterator, pattern: Value, expand = expandPatterns): Result {
  const overload = typeof pattern === 'object' ? overloadMethod('<>', pattern) : undefined;
  if (overload !== undefined) return overload.body([pattern, undefined, ''], context);
  if (state.remaining === undefined) {
    const text = toPath(pattern, 'glob', 'pattern');
    state.remaining = text === undefined ? [] : expand(text).reverse();
  }
  const { remaining } = state;
  if (context === LIST || remaining.length === 0) state.remaining = undefined;
  return context === LIST ? remaining.reverse() : remaining.pop();
}
