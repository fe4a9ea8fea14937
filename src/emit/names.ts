// Perl's names for the functions and variables of generated code, which a source map carries to a debugger.
import type { Mapping } from './index';

const SIGILS: Record<string, string> = { array: '@', hash: '%', sub: '&' };
const FUNCTION = /\bfunction ([\w$]+)\(args, context\) \{$/g;
/** What opens a scope. It is made after the scope's statements, so it has the place of the last, where a breakpoint must not find it. */
const SCAFFOLDING = /^ *(?:\{|try \{|let .*)$/;
const DECLARATION = /^ *(?:let|var|const) /;
/** Those of a declaration's variables that do not have their Perl name already. */
const RENAMED = /(?<=(?:let|var|const|,) |^ *)(?:(\w+)\$(array|hash|sub)(?:\$\d+)?|(\$\w+)\$\d+)(?=[,;]| =)/g;

/** The generator breaks a line after a comma only between the variables of a declaration. */
const continuesDeclaration = (lines: readonly string[], line: number): boolean => line > 1 && lines[line - 2].endsWith(',');

export function subNameOf(identifier: string): string {
  return identifier.replace(/\$\d*$/, '').replaceAll('$', '::');
}

/** Leaves out the mappings that would make a debugger stop where no statement starts. */
function usefulMappings(lines: readonly string[], statements: readonly Mapping[]): Map<number, Mapping> {
  const useful = new Map<number, Mapping>();
  const places = new Set<string>();
  for (const [line, column, perlLine, perlColumn] of statements) {
    const text = lines[line - 1];
    const isImplicitReturn = line === lines.length - 2 && text.endsWith('nothing(context);');
    if (isImplicitReturn || SCAFFOLDING.test(text) || continuesDeclaration(lines, line)) continue;
    // The generator maps a closing brace to the column before its statement's.
    const isBrace = /^ *\}/.test(text) && places.has(`${perlLine} ${perlColumn + 1}`);
    useful.set(line, [line, column, perlLine, perlColumn + Number(isBrace)]);
    places.add(`${perlLine} ${perlColumn}`);
  }
  return useful;
}

/** `statements` has one mapping for each line that starts a statement. What sets a piece up is mapped to the runtime. */
export function withPerlNames(code: string, statements: readonly Mapping[]): Mapping[] {
  const lines = code.split('\n');
  const byLine = usefulMappings(lines, statements);
  const start = lines.findLastIndex((text) => /^ {0,2}return \(function [\w$]+\(args, context\) \{$/.test(text)) + 1;
  const mappings: Mapping[] = [];
  let [perlLine, perlColumn] = [0, 0];
  for (const [index, text] of lines.slice(0, -2).entries()) {
    const line = index + 1;
    const statement: Mapping | undefined = line === 1 || line === start ? [line, 0, 0, 0] : byLine.get(line);
    if (statement !== undefined) [, , perlLine, perlColumn] = mappings[mappings.push(statement) - 1];
    const name = (at: number, length: number, perlName: string): unknown => mappings.push([line, at, perlLine, perlColumn, perlName], [line, at + length, perlLine, perlColumn]);
    for (const found of DECLARATION.test(text) || continuesDeclaration(lines, line) ? text.matchAll(RENAMED) : []) name(found.index, found[0].length, found[3] ?? SIGILS[found[2]] + found[1]);
    for (const found of text.matchAll(FUNCTION)) {
      if (line === start) [, , perlLine, perlColumn] = [...byLine.values()].find(([later]) => later > line) ?? [0, 0, 0, 0];
      // Node looks for the name at the keyword, and DevTools at the identifier or the parenthesis.
      for (const at of [0, 'function '.length]) mappings.push([line, found.index + at, perlLine, perlColumn, subNameOf(found[1])]);
      name(found.index + found[0].indexOf('('), 1, subNameOf(found[1]));
    }
  }
  // DevTools names a function only if it ends in the file where it starts, so the runtime begins after its `})`.
  return [...mappings, [lines.length - 1, lines[lines.length - 2].length - 1, 0, 0]];
}
