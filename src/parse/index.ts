import type { Binding, CompileState, Sub } from './ast';
import type { CompileTime } from './compile-time';
import { Parser } from './parser';
import { Scanner } from './scanner';
import type { SourceFile } from './source';
import { parseStatements } from './statements';
import { parseSub } from './subs';
import { checkLastStatement } from './void-context';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

export interface ParseOptions {
  readonly state: CompileState;
  /** The names that the code around a string eval has in scope. */
  readonly outerNames: ReadonlyMap<string, Binding>;
  readonly isWideSource: boolean;
  readonly kind: 'program' | 'module' | 'eval';
  readonly wrapping?: { readonly before: string; readonly after: string };
}

/** Parses a file or string, running its compile-time code on the way. Throws a `ParseFailure`. */
export function parse(source: SourceFile, compileTime: CompileTime, options: ParseOptions): Sub {
  const parser = new Parser(source, compileTime, options.state);
  parser.isWideSource = options.isWideSource;
  parser.isProgram = parser.isLenient = options.kind === 'program';
  parser.isEval = options.kind === 'eval' || source.name === '-e';
  for (const [name, binding] of options.outerNames) parser.scope.names.set(name, binding);
  const { before = '', after = '' } = options.wrapping ?? {};
  const skipped = source.text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  parser.scanner = new Scanner(before + source.text.slice(skipped) + after, source, skipped - before.length);
  parser.postlude = after;
  const main = parseSub(parser, 'main', 'main', () => {
    const body = parseStatements(parser);
    if (!parser.scanner.atEnd) {
      parser.error('Unmatched right curly bracket', parser.scanner.at, ', at end of line');
      parser.syntaxError();
    }
    return body;
  });
  if (parser.hasErrors) parser.abort('', parser.scanner.at, true);
  if (parser.isProgram) {
    checkLastStatement(parser, main.body);
    parser.warnOfLoneNames();
  }
  return main;
}
