// A piece as text, with a mapping for each statement, by Babel's generator.
import { generate } from '@babel/generator';
import type * as t from '@babel/types';
import type { EmittedPiece, Mapping } from './index';

interface RawMapping {
  readonly generated: { line: number; column: number };
  readonly original?: { line: number; column: number };
}

/** No literal spans lines, so it is safe to take the indentation out. */
export function generateMapped(piece: t.FunctionExpression, indented: boolean): EmittedPiece {
  const result = generate(piece, { comments: false, sourceMaps: true, sourceFileName: 'perl' });
  const mappings: Mapping[] = [];
  for (const { generated, original } of (result as unknown as { rawMappings: RawMapping[] }).rawMappings) {
    // The first mapping of a line is enough: each JavaScript statement has its own.
    if (original !== undefined && mappings[mappings.length - 1]?.[0] !== generated.line) mappings.push([generated.line, indented ? generated.column : 0, original.line, original.column]);
  }
  return { code: indented ? result.code : result.code.replace(/\n +/g, '\n'), mappings };
}
