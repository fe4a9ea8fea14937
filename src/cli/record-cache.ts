// Compiled files, kept between runs and builds. An entry holds the source that it was made from, so a stale one is never used.
import { compiling } from '../../runtime/core/compiling';
import { interpreter } from '../../runtime/core/interpreter';
import { evaluateScript } from '../../runtime/host/scripts';
import { type CompiledUnit, evalKey, type RecordStore, type UnitRequest } from '../../runtime/unit/loading';
import type { Piece, Step } from '../../runtime/unit/steps';
import type { Compiled } from '../compiler';
import type { Mapping } from '../emit/mapper';
import type { Dependencies } from '../link/dependencies';
import type { CacheFolder } from './cache-folder';

interface Header {
  readonly steps: Step[];
  readonly dependencies: Dependencies;
  /** Where the source ends, and then each piece, counted from the end of the header. */
  readonly ends: number[];
  readonly mappings: (readonly Mapping[])[];
}

const identityOf = (key: string, request: UnitRequest): Buffer => Buffer.concat([Buffer.from(key), Buffer.from(request.source, 'latin1')]);

export class RecordCache implements RecordStore {
  constructor(
    private readonly folder: CacheFolder,
    private readonly withMappings: boolean,
  ) {}

  /** Programs on the command line and evals at run time are too many and too small to be worth keeping. */
  private keyOf(request: UnitRequest): string | undefined {
    if (request.kind === 'eval' ? !compiling.isActive : request.file === '-e' || request.file === '-') return undefined;
    const own = request.kind === 'eval' ? evalKey(request) : `${request.kind} ${interpreter.warnGlobally} ${interpreter.forcedWarnings} ${JSON.stringify(request.wrapping)} ${request.file}`;
    return `${this.withMappings} ${compiling.optimizes} ${compiling.parallel.threads === 1} ${compiling.parallel.threshold === 0} ${own}`;
  }

  find(request: UnitRequest): Compiled | undefined {
    const key = this.keyOf(request);
    const entry = key === undefined ? undefined : this.folder.read(key);
    if (key === undefined || entry === undefined) return undefined;
    const start = entry.indexOf('\n') + 1;
    const { steps, dependencies, ends, mappings } = JSON.parse(entry.toString('utf8', 0, start)) as Header;
    if (!entry.subarray(start, start + ends[0]).equals(identityOf(key, request))) return undefined;
    const pieces: Piece[] = [];
    const codeOf = (index: number): string => entry.toString('latin1', start + ends[index], start + ends[index + 1]);
    return {
      request, steps, dependencies, isReplayable: true, pieceCount: ends.length - 1,
      piece: (index) => (pieces[index] ??= evaluateScript(codeOf(index), `${request.file}.js`) as Piece),
      emit: (index) => ({ code: codeOf(index), mappings: mappings[index] }),
    };
  }

  add(request: UnitRequest, unit: CompiledUnit): void {
    const key = this.keyOf(request);
    if (key === undefined || !unit.isReplayable) return;
    const compiled = unit as Compiled;
    const pieces = Array.from({ length: compiled.pieceCount }, (_unset, index) => compiled.emit(index, this.withMappings));
    const parts = [identityOf(key, request), ...pieces.map(({ code }) => Buffer.from(code, 'latin1'))];
    let end = 0;
    const mappings = pieces.map((piece) => (this.withMappings ? piece.mappings : []));
    const header = { steps: compiled.steps, dependencies: compiled.dependencies, ends: parts.map((part) => (end += part.length)), mappings };
    this.folder.write(key, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...parts]));
  }
}
