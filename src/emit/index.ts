import { generate } from '@babel/generator';
import type * as t from '@babel/types';
import { withPerlNames } from './names';

/** A place in the generated code and the place in the Perl source that it came from. Lines start at 1, columns at 0; Perl's line 0 is the runtime. */
export type Mapping = readonly [line: number, column: number, perlLine: number, perlColumn: number, name?: string];

export interface EmittedPiece {
  readonly code: string;
  readonly mappings: readonly Mapping[];
}

interface RawMapping {
  readonly generated: { line: number; column: number };
  readonly original?: { line: number; column: number };
}

/** Without `indented`, a module's code is a third smaller. No literal spans lines, so it is safe to take the indentation out. */
export function emit(piece: t.FunctionExpression, withMappings: boolean, indented: boolean): EmittedPiece {
  const result = generate(piece, { comments: false, sourceMaps: withMappings, sourceFileName: 'perl' });
  const raw = withMappings ? (result as unknown as { rawMappings: RawMapping[] }).rawMappings : [];
  const mappings: Mapping[] = [];
  for (const { generated, original } of raw) {
    // The first mapping of a line is enough: each JavaScript statement has its own.
    if (original !== undefined && mappings[mappings.length - 1]?.[0] !== generated.line) mappings.push([generated.line, indented ? generated.column : 0, original.line, original.column]);
  }
  const code = indented ? result.code : result.code.replace(/\n +/g, '\n');
  return { code, mappings: withMappings ? withPerlNames(code, mappings) : mappings };
}
