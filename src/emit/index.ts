import type * as t from '@babel/types';
import { Mapper, type Mapping } from './mapper';
import { Printer } from './printer';

export interface EmittedPiece {
  readonly code: string;
  readonly mappings: readonly Mapping[];
}

/** Without `indented`, a module's code is a third smaller. */
export function emit(piece: t.FunctionExpression, withMappings: boolean, indented: boolean): EmittedPiece {
  const mapper = withMappings ? new Mapper(piece) : undefined;
  const printer = new Printer(indented ? '  ' : '', mapper);
  printer.expression(piece, 0);
  return { code: printer.text, mappings: mapper?.mappings ?? [] };
}
