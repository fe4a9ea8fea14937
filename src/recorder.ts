// The interpreter as the parser sees it. Each request is performed and written down as a step.
import { hooks, PerlError, warnWith } from '../runtime/core/errors';
import type { Hints } from '../runtime/core/hints';
import { Code } from '../runtime/values/code';
import { toText } from '../runtime/values/convert';
import { read } from '../runtime/values/scalar';
import type { Str } from '../runtime/values/types';
import { fromText, textOf } from '../runtime/values/wide-string';
import { moveTo, perform } from '../runtime/unit/perform';
import { answer, describeOutcome } from '../runtime/unit/questions';
import type { BeginOutcome, PhaseName, Question, Step, StepPlace, StepString, SubDeclaration, SubDefinition, UseRequest } from '../runtime/unit/steps';
import type { Unit } from '../runtime/unit/unit';
import type { CompileState, LexicalVariable, Sub } from './parse/ast';
import type { CompileTime, Place } from './parse/compile-time';

const stepPlace = ({ state, line }: Place): StepPlace => [state.index, line];
const stepString = (str: Str): StepString => [textOf(str), typeof str !== 'string'];

export class Recorder implements CompileTime {
  readonly steps: Step[] = [];
  isReplayable = true;
  // What is known since compile-time code last ran.
  private readonly answers = new Map<string, string>();
  /** The keys in `answers` of the `call` questions about each sub. */
  private readonly callQuestions = new Map<string, string[]>();
  private readonly globs = new Map<string, number>();
  private readonly inlined = new Map<number, number>();
  private readonly states = new Map<string, CompileState>();
  private readonly loadedModules = new Set<string>();
  private readonly counts = { globs: 0, variables: 0, states: 0, outcomes: 0, constants: 0 };

  /** `done` are the steps of a replay that had to stop. The parser is led through them again, but they are not repeated. */
  constructor(
    private readonly unit: Unit,
    private readonly done: readonly Step[],
    private readonly define: (sub: Sub) => SubDefinition,
  ) {
    this.counts.variables = unit.request.variables?.length ?? 0;
  }

  private get isCatchingUp(): boolean {
    return this.steps.length < this.done.length;
  }

  private take(step: Step): void {
    if (!this.isCatchingUp) perform(this.unit, step);
    this.steps.push(step);
  }

  ask(question: Question, name: string): string {
    let known = this.answers.get(`${question} ${name}`);
    if (known === undefined) {
      const earlier = this.done[this.steps.length];
      known = earlier?.[0] === 'assume' ? earlier[3] : answer(this.unit, question, name);
      this.answers.set(`${question} ${name}`, known);
      this.take(['assume', question, name, known]);
    }
    return known;
  }

  prototypeMatters(name: string, scalarCount: number): boolean {
    const key = `call ${scalarCount} ${name}`;
    if (!this.answers.has(key)) this.callQuestions.set(name, [...(this.callQuestions.get(name) ?? []), key]);
    return this.ask('call', `${scalarCount} ${name}`) !== '';
  }

  bindGlob(name: string): number {
    let index = this.globs.get(name);
    if (index === undefined) {
      this.globs.set(name, (index = this.counts.globs++));
      this.take(['glob', name]);
      this.answers.delete(`glob ${name}`);
    }
    return index;
  }

  declareHandle(name: string): void {
    if (this.answers.get(`handle ${name}`) !== '1') this.take(['handle', this.bindGlob(name)]);
    this.answers.set(`handle ${name}`, '1');
  }

  addStaticVariable(variable: LexicalVariable): number {
    this.take(['variable', variable.name]);
    return this.counts.variables++;
  }

  addState(file: string, packageName: string | undefined, hints: Hints): CompileState {
    const hintsIndex = this.unit.hints.indexOf(hints);
    const key = `${hintsIndex} ${packageName} ${file}`;
    let state = this.states.get(key);
    if (state === undefined) {
      this.states.set(key, (state = { index: this.counts.states++, file, packageName, hints }));
      this.take(['state', file === this.unit.request.file ? null : file, packageName ?? null, hintsIndex]);
    }
    return state;
  }

  declarePackage(name: string, version: string | undefined): void {
    this.answers.delete(`package ${name}`);
    this.take(['package', name, version ?? null]);
  }

  declareSub(name: string, declaration: SubDeclaration, sub: Sub | undefined, place: Place): void {
    for (const question of ['sub', 'prototype', 'constant', 'unassignable']) this.answers.delete(`${question} ${name}`);
    for (const key of this.callQuestions.get(name) ?? []) this.answers.delete(key);
    this.inlined.delete(declaration.glob);
    this.take(['sub', declaration, sub === undefined ? null : this.define(sub), stepPlace(place)]);
  }

  applyAttributes(glob: number, attributes: readonly string[], place: Place): void {
    this.take(['attributes', glob, attributes, stepPlace(place)]);
    this.forgetAnswers();
  }

  loadModule(name: string): void {
    if (this.loadedModules.has(name)) return;
    this.loadedModules.add(name);
    this.take(['load', name]);
    this.forgetAnswers();
  }

  /** Call it after compile-time code has run. */
  private forgetAnswers(): void {
    for (const known of [this.answers, this.callQuestions, this.globs, this.states]) known.clear();
  }

  addPhaseBlock(phase: PhaseName, sub: Sub, place: Place): void {
    this.take(['phase', phase, this.define(sub), stepPlace(place)]);
  }

  begin(action: Sub | UseRequest, place: Place): BeginOutcome {
    const definition = 'kind' in action ? this.define(action) : action;
    this.take(['begin', definition, stepPlace(place), '']);
    const outcome = this.unit.outcomes[this.counts.outcomes++];
    this.steps[this.steps.length - 1] = ['begin', definition, stepPlace(place), describeOutcome(outcome)];
    this.counts.variables += outcome.lexicals.filter(([, target]) => typeof target === 'number').length;
    this.isReplayable &&= outcome.filters.length === 0;
    this.forgetAnswers();
    return outcome;
  }

  enterScope(): void {
    this.take(['enter']);
  }

  leaveScope(): void {
    this.take(['leave']);
    // Freeing `%^H` can run code that changes the symbol table.
    this.answers.clear();
    this.globs.clear();
  }

  overloadConstant(handler: string, source: Str, value: Str, usage: string | undefined, place: Place): number {
    this.take(['constant', handler, stepString(source), stepString(value), usage ?? null, stepPlace(place)]);
    return this.counts.constants++;
  }

  inlineConstant(glob: number): number {
    let index = this.inlined.get(glob);
    if (index === undefined) {
      this.inlined.set(glob, (index = this.counts.constants++));
      this.take(['inline', glob]);
    }
    return index;
  }

  warn(category: string, byDefault: boolean, message: string, place: Place): void {
    this.take(['warn', category, byDefault, message, stepPlace(place)]);
  }

  check(body: () => void, place: Place): string | undefined {
    const outer = { ...hooks };
    const warnings: string[] = [];
    hooks.__DIE__ = undefined;
    hooks.__WARN__ = new Code(([warning]) => void warnings.push(toText(read(warning))), { takesAliases: false, isNative: true }, undefined, '__ANON__');
    moveTo(this.unit, stepPlace(place));
    let problem: string | undefined;
    try {
      body();
    } catch (thrown) {
      if (!(thrown instanceof PerlError)) throw thrown;
      problem = toText(thrown.value);
    } finally {
      Object.assign(hooks, outer);
    }
    // A replay would not give these warnings.
    this.isReplayable &&= warnings.length === 0;
    for (const warning of warnings) warnWith(fromText(warning));
    return problem;
  }

  openData(glob: number, offset: number, isUtf8: boolean): void {
    this.take(['data', glob, offset, isUtf8]);
  }
}
