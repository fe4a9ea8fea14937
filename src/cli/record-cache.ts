// Compiled files, kept between runs and builds. An entry holds the source that it was made from, so a stale one is never used.
import { compiling } from '../../runtime/core/compiling';
import { interpreter } from '../../runtime/core/interpreter';
import { withCodeCacheFlags } from '../../runtime/host/engine';
import { type CompiledUnit, evalKey, type RecordStore, type UnitRequest } from '../../runtime/unit/loading';
import type { Step } from '../../runtime/unit/steps';
import type { Compiled } from '../compiler';
import type { Mapping } from '../emit/index';
import type { Dependencies } from '../link/dependencies';
import type { CacheFolder } from './cache-folder';
import { CachedPieces } from './cached-pieces';
import { engineOf } from './compiled-scripts';

interface Header {
  readonly steps: readonly Step[];
  readonly dependencies: Dependencies;
  readonly pieceCount: number;
  readonly mappings: (readonly Mapping[])[];
}

interface Place {
  readonly key: string;
  /** The bytes that the entry must have been made from. */
  readonly identity: string;
}

const MAX_KEPT_EVALS = 200;
const MAX_KEPT_EVAL_SIZE = 10_000;

/** Its parts are the JSON of a `Header`, its identity, and those of its `CachedPieces`. */
interface Entry {
  readonly pieces: CachedPieces;
  readonly unit: Compiled;
}

export class RecordCache implements RecordStore {
  /** Those of this run, by key. */
  private readonly entries = new Map<string, Entry>();
  /** Where each unit that has been looked for is to be written, if it has to be compiled. */
  private readonly places = new WeakMap<UnitRequest, Place>();
  private readonly evals = { programKey: undefined as string | undefined, count: 0, areRecorded: false };
  private engine: string | undefined;

  constructor(
    private readonly folder: CacheFolder,
    private readonly withMappings: boolean,
  ) {}

  /** From now on V8's caches are used, and those of the pieces that lacked one are saved when the process ends. */
  keepCodeCaches(): void {
    this.engine = engineOf(process);
    process.on('exit', () => withCodeCacheFlags(() => {
      for (const [key, { pieces, unit }] of this.entries) {
        const group = unit.uncachedPieces();
        if (group.length > 0) this.folder.writeParts(key, pieces.withGroup(group));
      }
    }));
  }

  private get keepsEvals(): boolean {
    return this.engine !== undefined && this.evals.programKey !== undefined && this.evals.count < MAX_KEPT_EVALS;
  }

  /** Programs on the command line are too many and too small to be worth keeping. */
  private keyOf(request: UnitRequest): string | undefined {
    if (request.file === '-e' || request.file === '-') return undefined;
    const own = request.kind === 'eval' ? evalKey(request) : `${request.kind} ${interpreter.warnGlobally} ${interpreter.forcedWarnings} ${JSON.stringify(request.wrapping)} ${request.file}`;
    return `${this.withMappings} ${compiling.optimizes} ${compiling.parallel.threads === 1} ${compiling.parallel.threshold === 0} ${own}`;
  }

  /**
   * The evals that a program makes as it runs could be without number, so they are kept by their order, and only from the
   * run that compiled the program. Later runs use them for as long as they make the same ones.
   */
  private placeFor(request: UnitRequest): Place | undefined {
    const key = this.keyOf(request);
    if (key === undefined) return undefined;
    if (request.kind !== 'eval' || compiling.isActive) return { key, identity: request.source };
    const isKept = this.keepsEvals && key.length <= MAX_KEPT_EVAL_SIZE;
    return isKept ? { key: `eval ${this.evals.count++} of ${this.evals.programKey}`, identity: Buffer.from(key).toString('latin1') } : undefined;
  }

  find(request: UnitRequest): Compiled | undefined {
    const place = this.placeFor(request);
    if (place === undefined) return undefined;
    const { key, identity } = place;
    if (request.kind === 'program') this.evals.programKey = key;
    const parts = this.folder.readParts(key);
    const isFound = parts !== undefined && parts.at(1)?.toString('latin1') === identity;
    if (request.kind === 'program') this.evals.areRecorded = !isFound;
    if (!isFound && key.startsWith('eval ') && !this.evals.areRecorded) this.evals.programKey = undefined;
    else this.places.set(request, place);
    if (!isFound) return undefined;
    const { steps, dependencies, pieceCount, mappings } = JSON.parse(String(parts.at(0))) as Header;
    const pieces = new CachedPieces(parts, pieceCount, `${request.file}.js`, this.engine);
    const unit: Compiled = {
      request, steps, dependencies, isReplayable: true, pieceCount,
      piece: (index) => pieces.piece(index),
      uncachedPieces: () => pieces.ungrouped,
      emit: (index) => ({ code: pieces.codeOf(index), mappings: mappings[index] ?? [] }),
    };
    if (this.engine !== undefined) this.entries.set(key, { pieces, unit });
    return unit;
  }

  add(request: UnitRequest, unit: CompiledUnit): void {
    const place = this.places.get(request);
    if (place === undefined || !unit.isReplayable) return;
    const { key, identity } = place;
    const compiled = unit as Compiled;
    const { steps, dependencies, pieceCount } = compiled;
    const pieces = Array.from({ length: pieceCount }, (_unset, index) => compiled.emit(index, this.withMappings));
    const header: Header = { steps, dependencies, pieceCount, mappings: this.withMappings ? pieces.map(({ mappings }) => mappings) : [] };
    const parts = [Buffer.from(JSON.stringify(header)), ...[identity, ...pieces.map(({ code }) => code)].map((bytes) => Buffer.from(bytes, 'latin1'))];
    this.folder.writeParts(key, parts);
    if (this.engine !== undefined) this.entries.set(key, { pieces: new CachedPieces(parts, pieceCount, `${request.file}.js`, this.engine), unit: compiled });
  }
}
