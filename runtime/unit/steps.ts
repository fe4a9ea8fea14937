// A unit is a file or a string eval. Compiling one is a sequence of steps: what the parser asked of the interpreter and
// did to it, in source order. A bundle or the cache holds that sequence, and running it again stands in for the parse.
import type { Hints } from '../core/hints';
import type { SubKernel } from '../parallel/kernel';
import type { SubBody, SubSpan, SubTraits } from '../values/code';
import type { SourceFilter } from './source-filters';
import type { Unit } from './unit';

/**
 * What the parser may ask about a qualified name.
 * - `sub`: `S` if it is declared, and then as for `prototype`.
 * - `prototype`: `L` for an lvalue sub, then `(` and the prototype.
 * - `call`: whether that would change a call with parentheses. The name has the number of arguments, all scalars, and a space in front.
 * - `constant`: whether the sub is one scalar that never changes: `integer` or `scalar`.
 * - `unassignable`: why a call of the sub cannot be assigned to: `constant` or `plain`.
 * - `override`: the name of the sub that replaces the builtin of this name.
 * - `imported`: whether another package has assigned the variable, whose name has its sigil in front.
 * - `package`, `glob`, `handle`, `array`: whether there is one.
 * - `value`: `=` and the text of one of the unit's constants, named by its index, unless it is undefined.
 * - `shared`: whether any other unit mentions the glob.
 * - `start`: the package that the unit starts in. It takes no name.
 */
export type Question =
  | 'sub' | 'prototype' | 'call' | 'constant' | 'value' | 'unassignable' | 'override' | 'imported'
  | 'package' | 'glob' | 'handle' | 'array' | 'fields' | 'shared' | 'start';
/** The answer to `override` for a sub that has a builtin's name but does not replace it. */
export const NAMESAKE = '-';
export type PhaseName = 'UNITCHECK' | 'CHECK' | 'INIT' | 'END';

/** An index into the unit's states, and a line. */
export type StepPlace = readonly [state: number, line: number];

/** What is false or empty is left out, here and in a definition, since every start reads them all. */
export interface SubDeclaration {
  readonly glob: number;
  readonly prototype?: string;
  readonly isLvalue?: true;
  readonly isMethod?: true;
  readonly isFormat?: true;
}

export interface SubDefinition {
  readonly piece: number;
  readonly argumentUses?: SubTraits['argumentUses'];
  readonly isConstant?: true;
  /** Indices into the unit's variables. */
  readonly captures?: readonly number[];
  readonly captureNames?: readonly string[];
  readonly span?: SubSpan;
  readonly kernel?: SubKernel;
}

/** A `use` or `no` whose arguments are plain strings and small whole numbers. Without `module` it is about perl's version. */
export interface UseRequest {
  module?: string;
  version?: string;
  /** Undefined after an empty list. */
  verb?: 'import' | 'unimport';
  args: (string | number)[];
}

/** What a BEGIN block changed. */
export interface BeginOutcome {
  readonly hints: Hints;
  /** New lexical names, each with the qualified name or the index of the unit's variable that it stands for. */
  readonly lexicals: readonly (readonly [name: string, target: string | number])[];
  readonly filters: readonly SourceFilter[];
}

/** A string and its UTF8 flag. */
export type StepString = readonly [text: string, isWide: boolean];

export type Step =
  | readonly ['glob', name: string]
  /** Gives a glob a handle, as mentioning it as one does. */
  | readonly ['handle', glob: number]
  | readonly ['variable', name: string]
  /** A null file is the unit's own, and a null package that of the code which loads it. */
  | readonly ['state', file: string | null, packageName: string | null, hints: number]
  | readonly ['package', name: string, version: string | null]
  | readonly ['assume', question: Question, name: string, answer: string]
  | readonly ['sub', SubDeclaration, SubDefinition | null, StepPlace]
  | readonly ['attributes', glob: number, attributes: readonly string[], StepPlace]
  /** Loads a module that perl loads at the mere sight of some syntax, as it does Errno for `%!`. */
  | readonly ['load', module: string]
  | readonly ['phase', PhaseName, SubDefinition, StepPlace]
  | readonly ['begin', SubDefinition | UseRequest, StepPlace, outcome: string]
  | readonly ['enter']
  | readonly ['leave']
  | readonly ['constant', handler: string, source: StepString, value: StepString, usage: string | null, StepPlace]
  /** Takes the value of a constant sub, as perl does when it inlines one. */
  | readonly ['inline', glob: number]
  | readonly ['warn', category: string, byDefault: boolean, message: string, StepPlace]
  | readonly ['data', glob: number, offset: number, isUtf8: boolean];

/** A compiled named sub, BEGIN block or main body. It binds what it needs from the runtime and the unit. */
export type Piece = (runtime: unknown, unit: Unit) => SubBody;

export interface UnitRecord {
  readonly steps: readonly Step[];
  /** Pieces are numbered in the order of their steps, and the main body is the last. */
  readonly pieceCount: number;
  piece(index: number): Piece;
}
