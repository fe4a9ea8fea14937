import type * as t from '@babel/types';
import { loadChunk } from '../../runtime/core/chunks';
import { withPerlNames } from './names';
import { Printer } from './printer';

/** A place in the generated code and the place in the Perl source that it came from. Lines start at 1, columns at 0; Perl's line 0 is the runtime. */
export type Mapping = readonly [line: number, column: number, perlLine: number, perlColumn: number, name?: string];

export interface EmittedPiece {
  readonly code: string;
  readonly mappings: readonly Mapping[];
}

export interface EmitOptions {
  readonly withMappings: boolean;
  /** Without indentation, a module's code is a third smaller. */
  readonly indented: boolean;
  /** Whether it is the user's own code on its way into a bundle. Anything else takes the printer, which is several times quicker. */
  readonly isOwnCode?: boolean;
}

function print(piece: t.FunctionExpression, { withMappings, indented }: EmitOptions): EmittedPiece {
  const printer = new Printer(indented ? '  ' : '', withMappings);
  printer.expression(piece, 0);
  return { code: printer.text, mappings: printer.mappings };
}

export function emit(piece: t.FunctionExpression, options: EmitOptions): EmittedPiece {
  const { code, mappings } = options.isOwnCode ? loadChunk<typeof import('./generate')>('cli/generator').generateMapped(piece, options.indented) : print(piece, options);
  return { code, mappings: options.withMappings ? withPerlNames(code, mappings) : [] };
}
