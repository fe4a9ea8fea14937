import type { BeginOutcome, PhaseName, Question, SubDeclaration, UseRequest } from '../../runtime/unit/steps';
import type { Hints } from '../../runtime/core/hints';
import type { Str } from '../../runtime/values/types';
import type { CompileState, LexicalVariable, Sub } from './ast';

/** A statement's state and line, where a warning or an error of compile-time code is reported. */
export interface Place {
  readonly state: CompileState;
  readonly line: number;
}

/** All that the parser can ask of the running interpreter, or do to it. */
export interface CompileTime {
  /** What a name is now: see `Question`. The empty string means no. */
  ask(question: Question, name: string): string;
  /** Whether the sub's declaration changes a call of it that has parentheses and this many scalars. */
  prototypeMatters(name: string, scalarCount: number): boolean;
  /** Binds a qualified name to its glob, and returns the glob's index in the unit. */
  bindGlob(name: string): number;
  declareHandle(name: string): void;
  /** Creates the first instance of a variable, and returns its index in the unit. */
  addStaticVariable(variable: LexicalVariable): number;
  addState(file: string, packageName: string | undefined, hints: Hints): CompileState;
  declarePackage(name: string, version: string | undefined): void;
  /** Declares a named sub, and defines it if there is a `sub`. */
  declareSub(name: string, declaration: SubDeclaration, sub: Sub | undefined, place: Place): void;
  applyAttributes(glob: number, attributes: readonly string[], place: Place): void;
  /** Loads a module that some syntax implies. */
  loadModule(name: string): void;
  addPhaseBlock(phase: PhaseName, sub: Sub, place: Place): void;
  /** Runs a BEGIN block, or a `use` simple enough to need no code. */
  begin(action: Sub | UseRequest, place: Place): BeginOutcome;
  /** Brackets a block in which compile-time code runs, so that its changes to the hints end with it. */
  enterScope(): void;
  leaveScope(): void;
  /** Passes a literal to its `overload::constant` handler, and returns the result's index in the unit. */
  overloadConstant(handler: string, source: Str, value: Str, usage: string | undefined, place: Place): number;
  /** Keeps the value of a glob's constant sub, and returns its index in the unit. */
  inlineConstant(glob: number): number;
  warn(category: string, byDefault: boolean, message: string, place: Place): void;
  /** Runs a check of the runtime's that may warn or die, and returns the message that it died with. */
  check(body: () => void, place: Place): string | undefined;
  openData(glob: number, offset: number, isUtf8: boolean): void;
}
