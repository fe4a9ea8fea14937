// The pipeline: parse, then for each piece analyze, lower and emit. The runtime loads this file as its `compiler` chunk.
import { compiling } from '../runtime/core/compiling';
import { dieWith } from '../runtime/core/errors';
import { LIBRARY_FOLDER } from '../runtime/core/include-path';
import { interpreter } from '../runtime/core/interpreter';
import { limitMessage, MAX_SOURCE_MEGABYTES } from '../runtime/core/limits';
import { evaluateScript } from '../runtime/host/scripts';
import type { Listable, ListingKind } from '../runtime/unit/listing';
import type { CompiledUnit, UnitRequest } from '../runtime/unit/loading';
import type { Piece, Step, SubDefinition } from '../runtime/unit/steps';
import type { Unit } from '../runtime/unit/unit';
import { Code } from '../runtime/values/code';
import { fromUtf16 } from '../runtime/values/utf16';
import { fromText } from '../runtime/values/wide-string';
import { type Facts } from './analyze/facts';
import { analyze } from './analyze/index';
import { emit, type EmittedPiece } from './emit/index';
import { mapOfPiece } from './emit/source-map';
import { describeTree } from './emit/tree';
import { isInstalled } from './link/collection';
import { type Dependencies, dependenciesOf } from './link/dependencies';
import { lower } from './lower/index';
import { isConstantSub } from './lower/subs';
import { subKernel } from './parallel/kernels';
import { reportLoops } from './parallel/report';
import type { Binding, Sub } from './parse/ast';
import { parse } from './parse/index';
import { ParseFailure } from './parse/parser';
import { SourceFile } from './parse/source';
import { Recorder } from './recorder';


/** A unit's compiled form with what `build` needs of it, fresh or from the cache. */
export interface Compiled extends CompiledUnit {
  readonly request: UnitRequest;
  readonly dependencies: Dependencies;
  emit(index: number, withMappings: boolean): EmittedPiece;
  /** The pieces that have run without a code cache. */
  uncachedPieces(): number[];
  /** Which of its loops can run in parallel. One from the cache cannot say. */
  reportLoops?(): string[];
}

/** A unit that has been parsed. Each piece is lowered when it is first needed, so a sub that never runs costs little. */
export class Compilation implements Compiled, Listable {
  readonly subs: Sub[] = [];
  readonly source: SourceFile;
  private readonly recorder: Recorder;
  private readonly facts: Facts[] = [];
  private readonly emitted: EmittedPiece[] = [];
  private readonly pieces: Piece[] = [];
  private knownDependencies: Dependencies | undefined;

  constructor(
    private readonly unit: Unit,
    done: readonly Step[],
  ) {
    this.source = new SourceFile(unit.request.file, unit.request.kind === 'eval' ? unit.request.source : fromUtf16(unit.request.source));
    this.recorder = new Recorder(unit, done, (sub) => this.define(sub));
  }

  get request(): UnitRequest {
    return this.unit.request;
  }

  get steps(): readonly Step[] {
    return this.recorder.steps;
  }

  get dependencies(): Dependencies {
    return (this.knownDependencies ??= dependenciesOf(this.subs, this.source));
  }

  get pieceCount(): number {
    return this.subs.length;
  }

  get isReplayable(): boolean {
    // Each string eval has a file name of its own.
    return this.recorder.isReplayable && !(this.unit.request.kind === 'eval' && this.source.text.includes('__FILE__'));
  }

  parse(): void {
    const { request } = this.unit;
    const { file, hints, wrapping } = request;
    const state = this.recorder.addState(file, undefined, hints);
    const options = { state, wrapping, outerNames: outerNames(request), isWideSource: request.isWideSource ?? this.source.text !== request.source };
    this.define(parse(this.source, this.recorder, { ...options, kind: request.kind }));
  }

  private define(sub: Sub): SubDefinition {
    const facts = analyze(sub, this.source, compiling.optimizes, this.request.kind === 'program');
    this.facts.push(facts);
    const captures = [...sub.captures];
    return {
      piece: this.subs.push(sub) - 1,
      argumentUses: facts.argumentUses(sub),
      isConstant: isConstantSub(sub) || undefined,
      ...(captures.length > 0 && { captures: captures.map(({ staticIndex }) => staticIndex ?? -1), captureNames: captures.map(({ name }) => name) }),
      span: sub.span,
      kernel: subKernel(sub, facts),
    };
  }

  emit(index: number, withMappings: boolean): EmittedPiece {
    const isProgram = this.request.kind === 'program';
    const known: EmittedPiece | undefined = this.emitted[index];
    if (known !== undefined && (!withMappings || known.mappings.length > 0)) return known;
    const isOwnCode = withMappings && compiling.forDebugger === undefined && this.request.kind !== 'eval' && !isInstalled(this.request.file);
    return (this.emitted[index] = emit(lower(this.subs[index], this.facts[index], this.source, isProgram), { withMappings, indented: isProgram, isOwnCode }));
  }

  reportLoops(): string[] {
    return reportLoops(this.subs, this.source);
  }

  piece(index: number): Piece {
    return (this.pieces[index] ??= evaluateScript(this.script(index), `${this.source.name}.js`) as Piece);
  }

  uncachedPieces(): number[] {
    return this.pieces.flatMap((_piece, index) => index);
  }

  private script(index: number): string {
    if (compiling.forDebugger === undefined) return this.emit(index, false).code;
    const piece = this.emit(index, true);
    const { name, text } = this.source;
    return compiling.forDebugger(piece.code, name.startsWith(LIBRARY_FOLDER) ? undefined : mapOfPiece(piece.mappings, name, text));
  }

  listing(kind: ListingKind): string {
    if (kind === 'ast') return describeTree(this.subs, this.source);
    return this.subs.map((sub, index) => `export const piece${index} = ${emit(lower(sub, this.facts[index], this.source, this.request.kind === 'program'), { withMappings: false, indented: true }).code};\n`).join('\n');
  }
}

/** The variables around a string eval are the first in its unit's table. */
function outerNames({ scope, variables = [] }: UnitRequest): Map<string, Binding> {
  const names = new Map<string, Binding>(scope?.packageNames);
  for (const [staticIndex, name] of scope?.lexicals.entries() ?? []) {
    const held = variables[staticIndex];
    const prototype = held instanceof Code ? held.prototype : undefined;
    names.set(name, { name, sigil: name[0] as '$', owner: undefined, isState: false, isCaptured: true, staticIndex, prototype });
  }
  return names;
}

/** Where the last parse failed, for a command that shows the line. */
export const lastFailure: { source?: SourceFile; at: number; message: string; isInEval: boolean } = { at: 0, message: '', isInEval: false };

export function compile(unit: Unit, done: readonly Step[]): Compilation {
  if (unit.request.source.length > MAX_SOURCE_MEGABYTES * 2 ** 20) dieWith(limitMessage(`${unit.request.file} is larger than the limit of ${MAX_SOURCE_MEGABYTES} MB of source.\n`));
  const compilation = new Compilation(unit, done);
  unit.pieceSource = (index) => compilation.piece(index);
  try {
    compilation.parse();
  } catch (thrown) {
    if (!(thrown instanceof ParseFailure)) throw thrown;
    const { message, at, isQueued } = thrown;
    Object.assign(lastFailure, { source: compilation.source, at, message, isInEval: interpreter.evalDepth > 0 });
    const { kind, file } = unit.request;
    dieWith(fromText(isQueued && kind === 'program' ? `${message}Execution of ${file} aborted due to compilation errors.\n` : message));
  }
  return compilation;
}
