// The state of lowering one piece. An expression lowers to the statements that it emits here, plus a value.
import type { JumpTargets } from '../../runtime/core/sites';
import { enablesCategory } from '../../runtime/core/warning-categories';
import type { Facts, ValueType } from '../analyze/facts';
import { isTightLoop } from '../analyze/tight-loops';
import { typeOf } from '../analyze/types';
import type { CompileState, Expression, GlobalNode, LexicalVariable, Sub } from '../parse/ast';
import type { SourceFile } from '../parse/source';
import * as js from './js';
import type { Tree } from '../parse/traverse';
import { fused } from './fusions';
import type { JS, JSStatement, Name } from './js';

/** The context that an expression is lowered for. `dynamic` is the running sub's own, and gives a `Result`. */
export type Want = 'void' | 'scalar' | 'list' | 'dynamic';

/** Where the value of a block goes. */
export interface Destination {
  readonly want: Want;
  /** Whether the value must be kept alive, because its owner may be released before it is used. */
  readonly keeps: boolean;
  /** Set for the result of an lvalue sub: says at run time whether cells are wanted. */
  readonly wantsCells?: JS;
  deliver(value: JS): void;
}

/** A label that is only written out if something jumps to it. */
export class Label {
  isUsed = false;

  constructor(private readonly id: Name) {}

  use(): Name {
    this.isUsed = true;
    return this.id;
  }

  around(statements: JSStatement[]): JSStatement[] {
    if (!this.isUsed) return statements;
    const [only] = statements;
    return [js.labeled(this.id, statements.length === 1 && only.type === 'ForStatement' ? only : js.block(statements))];
  }
}

export interface LoopExits {
  /** Its labels, and the empty one. */
  readonly labels: readonly string[];
  readonly next: Label;
  readonly last: Label;
  readonly redo: Label;
  readonly isTopicalizer: boolean;
}

export interface GotoBlock {
  readonly labels: readonly string[];
  /** Those of them that are inside one of its statements. */
  readonly nested: readonly string[];
  readonly restart: Label;
}

/** Where an exception goes when it is returned instead of thrown. */
export interface ErrorExit {
  /** Whether, at run time, something there takes it. */
  isTaken(): JS;
  leave(error: JS): JSStatement[];
}

/** What belongs to one JavaScript function. */
export class FunctionScope {
  statements: JSStatement[] = [];
  temporariesInUse = 0;
  temporaryCount = 0;
  /** The mark above which the current statement's temporaries lie. */
  floor!: { readonly id: Name; isUsed: boolean };
  loops: LoopExits[] = [];
  gotoBlocks: GotoBlock[] = [];
  /** Where `return` sends its value; undefined where it cannot be used. */
  result: Destination | undefined = undefined;
  /** Leaves the sub's frame, for `goto &sub`; undefined inside an eval or an inline function. */
  tailExit: Label | undefined = undefined;
  /** Undefined where exceptions are always thrown. */
  errorExit: ErrorExit | undefined = undefined;
  /** The innermost `given`, with where its value goes, and the innermost `when`. */
  given: { exit: Label; destination: Destination | undefined; loopDepth: number } | undefined = undefined;
  whenExit: Label | undefined = undefined;
  /** The context that `wantarray` reports. */
  want: Want = 'dynamic';

  constructor(readonly sub: Sub) {}
}

export const CONTEXT = js.name('context');
export const FRAME = js.name('frame');
export const UNIT = js.name('unit');
export const SITES = js.name('sites');
export const JUMP_TARGET = js.name('jumpTarget');

const NAME_SUFFIXES = { $: '', '@': '$array', '%': '$hash', '&': '$sub' };

export const identifierText = (text: string): string => text.replaceAll('::', '$').replace(/^\d|[^\w$]/g, (character) => `_${character.charCodeAt(0).toString(16)}`);

export class Lowering {
  fn!: FunctionScope;
  state: CompileState;
  line = 0;
  at = 0;
  /** The loops and labels around the current statement in its sub, inline functions included. */
  targets: JumpTargets = { loops: [], gotoLabels: [] };
  /** The package variables, such as `$_`, that stand for a JavaScript variable here, which holds a slot. */
  substitutes = new Map<string, Name>();
  /** The operands that have been evaluated but not yet read, each with what reads it: see late-operands.ts. */
  readonly held = new Map<Expression, () => JS>();
  /** The loop variables that are read from their array each time, unless they hold a cell: see `arraySequence`. */
  readonly views = new Map<LexicalVariable, { array: JS; index: JS }>();
  /** The variables that their block has created at its start, for the sake of a lexical sub. */
  readonly hoisted = new Set<LexicalVariable>();
  /** The variables that were created for the current statement, so that its `my` has nothing left to do. */
  readonly fresh = new Set<LexicalVariable>();
  /** Those of them that the statement's assignment is still to create. */
  readonly uncreated = new Set<LexicalVariable>();
  /** What the piece takes from the runtime and, by name, from chunks. */
  readonly imports = new Map<string | undefined, Set<string>>();
  /** It declares with `var`, because V8 checks at each use of an outer `const` that it has been initialized. */
  readonly prelude: JSStatement[] = [];
  readonly siteTable: number[] = [];
  readonly siteTargets: JumpTargets[] = [];
  /** The site that `interpreter.site` is known to hold. */
  knownSite: number | undefined = undefined;
  /** How many jumps so far had to be thrown, because their target is in another function. */
  thrownJumps = 0;
  loopDepth = 0;
  /** Whether the innermost loop is tight: see `isTightLoop`. */
  isTight = false;
  private lastLocation: JSStatement['loc'];
  private readonly siteIndices = new Map<string, number>();
  private readonly constants = new Map<string, Name>();
  private readonly variableNames = new Map<LexicalVariable, Name>();
  private readonly nameCounts = new Map<string, number>();
  private readonly stable = new WeakSet<JS>();

  constructor(
    readonly piece: Sub,
    readonly facts: Facts,
    readonly source: SourceFile,
    readonly isProgram: boolean,
  ) {
    this.state = piece.state;
  }

  // Names

  /** Every such name has a `$` or ends in a digit, which no helper's does. */
  uniqueName(base: string): Name {
    const count = (this.nameCounts.get(base) ?? 0) + 1;
    this.nameCounts.set(base, count);
    return js.name(!base.includes('$') ? `${base}_${count}` : count > 1 ? `${base}$${count}` : base);
  }

  label(base: string): Label {
    return new Label(this.uniqueName(identifierText(base)));
  }

  helper(name: string, chunk?: string): Name {
    let names = this.imports.get(chunk);
    if (names === undefined) this.imports.set(chunk, (names = new Set()));
    names.add(name);
    return js.name(name);
  }

  call(helper: string, ...args: JS[]): JS {
    return fused(helper, args, (name) => this.helper(name)) ?? js.call(this.helper(helper), ...args);
  }

  /** A value that the piece computes once, when it is set up. Those with the same `key` are shared. */
  constant(base: string, key: string | undefined, make: () => JS): Name {
    let id = key === undefined ? undefined : this.constants.get(`${base} ${key}`);
    if (id === undefined) {
      const value = make();
      id = this.uniqueName(identifierText(base.slice(-60)));
      this.prelude.push(js.declare('var', [[id, value]]));
      this.stable.add(id);
      if (key !== undefined) this.constants.set(`${base} ${key}`, id);
    }
    return id;
  }

  /** A variable that lasts from one call to the next. */
  persistent(base: string): Name {
    const id = this.uniqueName(base);
    this.prelude.push(js.declare('var', [[id]]));
    return id;
  }

  glob({ glob, name }: GlobalNode): Name {
    return this.constant(`${name}$glob`, String(glob), () => js.index(js.member(UNIT, 'globs'), js.number(glob)));
  }

  /** The package being compiled. */
  stash(): JS {
    return js.member(js.index(js.member(UNIT, 'states'), js.number(this.state.index)), 'stash');
  }

  /** Whether the piece reaches a variable through the unit's table, instead of declaring it. */
  isStatic(variable: LexicalVariable): boolean {
    if (variable.isState) return variable.owner?.kind !== 'closure' || !this.contains(variable.owner);
    return !this.contains(variable.owner);
  }

  private contains(sub: Sub | undefined): boolean {
    return sub !== undefined && (sub === this.piece || (sub.kind === 'closure' && this.contains(sub.parent)));
  }

  /** The JavaScript variable of a Perl variable. */
  variable(variable: LexicalVariable): Name {
    let id = this.variableNames.get(variable);
    if (id === undefined) {
      const text = identifierText(variable.name.slice(1));
      id = this.uniqueName(variable.sigil === '$' ? `$${text}` : text + NAME_SUFFIXES[variable.sigil]);
      this.variableNames.set(variable, id);
      const isRebound = this.facts.variable(variable).isRebound;
      if (this.isStatic(variable)) this.prelude.push(js.declare('var', [[id, js.index(js.member(UNIT, 'variables'), js.number(variable.staticIndex ?? -1))]]));
      if (!isRebound && (variable.sigil !== '$' || variable.isCaptured) && !this.facts.sub(this.fn.sub).hasLabels) this.stable.add(id);
    }
    return id;
  }

  /** Says whether a `state` variable has been initialized. A closure declares its own along with the variable. */
  stateFlag(variable: LexicalVariable): Name {
    return this.isStatic(variable) ? this.persistent('initialized') : js.name(`${this.variable(variable).name}$initialized`);
  }

  // Statements

  emit(...statements: JSStatement[]): void {
    this.emitAll(statements);
  }

  emitAll(statements: JSStatement[]): void {
    for (const statement of statements) {
      statement.loc ??= this.location();
      this.fn.statements.push(statement);
    }
  }

  private location(): NonNullable<JSStatement['loc']> {
    if (this.lastLocation?.start.index !== this.at) {
      const start = { line: this.source.lineIndex(this.at) + 1, column: this.source.column(this.at), index: this.at };
      this.lastLocation = { start, end: start, filename: this.source.name, identifierName: undefined };
    }
    return this.lastLocation;
  }

  /** Emits an expression for its effects. */
  run(expression: JS): void {
    if (expression.type === 'SequenceExpression') expression.expressions.forEach((each) => this.run(each));
    else if (expression.type !== 'Identifier' && !js.isLiteral(expression)) this.emit(js.statement(expression));
  }

  /** Collects what `lower` emits, for the caller to place. */
  capture<Lowered>(lower: () => Lowered): [JSStatement[], Lowered] {
    const outer = this.fn.statements;
    const statements = (this.fn.statements = []);
    const lowered = lower();
    this.fn.statements = outer;
    return [statements, lowered];
  }

  /** Like `capture`, for code that does not simply follow what came before it. */
  branch(lower: () => void): JSStatement[] {
    const known = this.knownSite;
    const [statements] = this.capture(lower);
    if (this.knownSite !== known) this.knownSite = undefined;
    return statements;
  }

  /** A JavaScript variable that is free until the Perl statement ends. */
  temporary(): Name {
    const fn = this.fn;
    fn.temporaryCount = Math.max(fn.temporaryCount, ++fn.temporariesInUse);
    return js.name(`t${fn.temporariesInUse}`);
  }

  /** Whether an expression gives the same value until the statement ends. */
  isStable(value: JS): boolean {
    return js.isLiteral(value) || this.stable.has(value);
  }

  /** Evaluates an expression now, and returns something that can be used in its place any number of times. */
  spill(value: JS): JS {
    if (this.isStable(value)) return value;
    const id = this.temporary();
    this.run(js.assign(id, value));
    this.stable.add(id);
    return id;
  }

  /** Lowers operands from left to right. One that emits statements makes those before it run first. */
  inOrder(operands: (() => JS)[]): JS[] {
    const values: JS[] = [];
    let settled = 0;
    for (const operand of operands) {
      const [statements, value] = this.capture(operand);
      if (statements.length > 0) {
        for (; settled < values.length; settled++) values[settled] = this.spill(values[settled]);
        this.emitAll(statements);
      }
      values.push(value);
    }
    return values;
  }

  // Sites and temporaries

  /** Makes errors and `caller` report the current line and state. */
  markSite(): void {
    const hasTargets = this.targets.loops.length + this.targets.gotoLabels.length > 0 || this.targets.seal !== undefined;
    if (hasTargets && !this.siteTargets.includes(this.targets)) this.siteTargets.push(this.targets);
    const row = [this.line, this.state.index, this.siteTargets.lastIndexOf(this.targets) + 1];
    let site = this.siteIndices.get(row.join());
    if (site === undefined) {
      this.siteIndices.set(row.join(), (site = this.siteIndices.size));
      this.siteTable.push(...row);
    }
    if (site !== this.knownSite) this.run(js.assign(js.member(this.helper('interpreter'), 'site'), js.binary(SITES, '+', js.number(site))));
    this.knownSite = site;
  }

  floor(): Name {
    this.fn.floor.isUsed = true;
    return this.fn.floor.id;
  }

  releaseTemporaries(): void {
    this.run(this.call('releaseTemporaries', this.floor()));
  }

  /** Lowers code whose statements must leave the temporaries made so far alone. */
  aboveNewFloor<Lowered>(lower: () => Lowered): Lowered {
    const outer = this.fn.floor;
    const floor = (this.fn.floor = { id: this.uniqueName('floor'), isUsed: false });
    const countBefore = this.fn.temporaryCount;
    this.fn.temporaryCount = this.fn.temporariesInUse;
    const [statements, lowered] = this.capture(lower);
    // An operand before this code may yet be spilled, and must not share a variable with it.
    this.fn.temporariesInUse = this.fn.temporaryCount;
    this.fn.temporaryCount = Math.max(countBefore, this.fn.temporaryCount);
    this.fn.floor = outer;
    if (floor.isUsed) this.emit(js.declare('const', [[floor.id, this.call('temporaryMark')]]));
    this.emitAll(statements);
    return lowered;
  }

  // Facts

  typeOf(node: Expression): ValueType {
    return typeOf(this.facts, node);
  }

  /** Lowers code that runs once for each pass through `loop`. */
  repeatedly<Lowered>(loop: Tree, lower: () => Lowered): Lowered {
    const { isTight } = this;
    this.isTight = isTightLoop(this.facts, loop);
    this.loopDepth++;
    const lowered = lower();
    this.loopDepth--;
    this.isTight = isTight;
    return lowered;
  }

  /** The JavaScript variable that owns the count on a variable's value. */
  holder(variable: LexicalVariable): Name {
    const id = this.variable(variable);
    return this.facts.variable(variable).isArithmetic ? js.name(`${id.name}$held`) : id;
  }

  /** Whether the code is likely to run often, and so is worth making longer. */
  get isHot(): boolean {
    return this.facts.optimizes && (this.loopDepth > 0 || this.facts.sub(this.fn.sub).isSmall);
  }

  hint(bit: number): boolean {
    return (this.state.hints.bits & bit) !== 0;
  }

  /** Without `use warnings` or `no warnings`, `$^W` may turn them on at any time. */
  get warnsOfUndef(): boolean {
    const bits = this.state.hints.warnings;
    return bits === undefined || enablesCategory(bits, 'uninitialized');
  }

  /** The context as the runtime takes it. */
  context(want: Want): JS {
    return want === 'dynamic' ? CONTEXT : js.number({ void: 0, scalar: 1, list: 2 }[want]);
  }

  /** Code that dies, when it is reached, naming something that cannot be compiled. */
  refuse(what: string): JS {
    return this.call('unsupported', js.string(what));
  }
}
