// Getting from source to runnable code: by replaying a record where there is one that holds, or else by compiling.
import { loadChunk } from '../core/chunks';
import { compiling, loadHints } from '../core/compiling';
import type { Hints } from '../core/hints';
import { interpreter } from '../core/interpreter';
import type { FoundFile } from '../core/include-path';
import { withLocals } from '../core/local';
import { noteProgramStart } from '../host/engine';
import type { Code, Container } from '../values/code';
import type { Context, Result } from '../values/types';
import { localizeHints, perform } from './perform';
import { runSpecialBlock } from './phases';
import { compilePlainEval } from './plain-evals';
import { answer, describeHints, describeOutcome } from './questions';
import type { Step, UnitRecord } from './steps';
import { helpers, Unit } from './unit';

/** The names that are in scope at a string eval. */
export interface OuterScope {
  readonly lexicals: readonly string[];
  /** The names that `our` has declared, each with its qualified name. */
  readonly packageNames: readonly (readonly [string, string])[];
}

export interface UnitRequest {
  readonly kind: 'program' | 'module' | 'eval';
  readonly file: string;
  /** In bytes. */
  readonly source: string;
  /** Whether the bytes are the UTF-8 of a string that had the flag. */
  readonly isWideSource?: boolean;
  /** The code that perl's switches put around a program. */
  readonly wrapping?: { readonly before: string; readonly after: string };
  readonly packageName: string;
  readonly hints: Hints;
  readonly scope?: OuterScope;
  readonly variables?: readonly Container[];
  readonly record?: UnitRecord;
}

export interface Compiler {
  /** Parses the unit's source. The steps in `done` have been performed already, and must not be again. */
  compile(unit: Unit, done: readonly Step[]): CompiledUnit;
}

export interface CompiledUnit extends UnitRecord {
  /** False if replaying its steps would miss something that the parse did, such as running a source filter. */
  readonly isReplayable: boolean;
}

/** Somewhere to keep records between compilations: the cache of `run`, or the collection that `build` makes. */
export interface RecordStore {
  find(request: UnitRequest): UnitRecord | undefined;
  add(request: UnitRequest, compiled: CompiledUnit): void;
}

export const bundled: {
  files: { find(name: string): FoundFile | undefined } | undefined;
  store: RecordStore | undefined;
} = { files: undefined, store: undefined };

/** All that a string eval's compiled form depends on. */
export function evalKey({ source, isWideSource, packageName, hints, scope }: UnitRequest): string {
  return `${isWideSource} ${interpreter.warnGlobally} ${packageName} ${describeHints(hints)} ${scope?.lexicals.join()} ${scope?.packageNames.join()}\n${source}`;
}

/** The bits of `$^P` that ask for the source. */
const SAVES_LINES = 0x402;
const MAX_REMEMBERED_EVALS = 500;
const rememberedEvals = new Map<string, UnitRecord>();

/** Performs a record's steps while their assumptions hold. Returns those performed if it had to stop. */
function replay(unit: Unit, record: UnitRecord): readonly Step[] | undefined {
  unit.pieceSource = (index) => record.piece(index);
  const { steps } = record;
  for (let index = 0; index < steps.length; index++) {
    const step = steps[index];
    if (step[0] === 'assume' && answer(unit, step[1], step[2]) !== step[3]) return steps.slice(0, index);
    perform(unit, step);
    if (step[0] === 'begin' && describeOutcome(unit.outcomes[unit.outcomes.length - 1]) !== step[3]) return steps.slice(0, index + 1);
  }
  return undefined;
}

function remember(key: string | undefined, record: UnitRecord): UnitRecord {
  if (key === undefined) return record;
  if (rememberedEvals.size >= MAX_REMEMBERED_EVALS) rememberedEvals.clear();
  rememberedEvals.set(key, record);
  return record;
}

function replayOrCompile(unit: Unit): UnitRecord {
  const { request } = unit;
  const plain = request.kind === 'eval' ? compilePlainEval(unit) : undefined;
  if (plain !== undefined) return plain;
  const key = request.kind === 'eval' ? evalKey(request) : undefined;
  const known = request.record ?? (key === undefined ? undefined : rememberedEvals.get(key)) ?? bundled.store?.find(request);
  const done = known === undefined ? [] : replay(unit, known);
  if (known !== undefined && done === undefined) return remember(key, known);
  const compiled = loadChunk<Compiler>('compiler').compile(unit, done ?? []);
  bundled.store?.add(request, compiled);
  return compiled.isReplayable ? remember(key, compiled) : compiled;
}

/** Does all that perl does while it compiles a unit, and returns the function that runs it. */
export function compileUnit(request: UnitRequest): (context: Context) => Result {
  const unit = new Unit(request);
  const site = interpreter.site;
  const flags = compiling.debuggerFlags;
  const lines = (flags & SAVES_LINES) === 0 ? undefined : loadChunk<typeof import('../core/saved-lines')>('core/saved-lines');
  lines?.saveLines(unit);
  let record: UnitRecord;
  let hasFailed = true;
  try {
    record = withLocals(() => {
      localizeHints();
      loadHints(request.hints);
      return replayOrCompile(unit);
    });
    hasFailed = false;
  } finally {
    interpreter.site = site;
    lines?.discardLines(unit, flags, hasFailed);
  }
  for (const code of unit.unitChecks.reverse()) runSpecialBlock(code, 'UNITCHECK failed--call queue aborted');
  return (context) => {
    const main = record.piece(record.pieceCount - 1);
    if (request.kind === 'program') noteProgramStart(main);
    return main(helpers.all, unit).call(undefined as unknown as Code, [], context);
  };
}
