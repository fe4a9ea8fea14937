// Compiled files, kept between runs and builds. An entry holds the source that it was made from, so a stale one is never used.
import type { Script } from 'node:vm';
import { compiling } from '../../runtime/core/compiling';
import { interpreter } from '../../runtime/core/interpreter';
import { withCodeCacheFlags } from '../../runtime/host/engine';
import { evaluateScript, uncachedScripts } from '../../runtime/host/scripts';
import { type CompiledUnit, evalKey, type RecordStore, type UnitRequest } from '../../runtime/unit/loading';
import type { Piece, Step } from '../../runtime/unit/steps';
import type { Compiled } from '../compiler';
import type { Mapping } from '../emit/index';
import type { Dependencies } from '../link/dependencies';
import type { CacheFolder, Parts } from './cache-folder';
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

/** Its parts are the JSON of a `Header`, its identity, the code of each piece, the engine, and V8's cache of each piece that has run. */
class Entry {
  /** The code of the pieces that may have run without a cache. */
  readonly uncached = new Map<number, string>();

  private cachesEngine: string | undefined;

  constructor(
    readonly key: string,
    private readonly parts: Parts,
    private readonly pieceCount: number,
  ) {}

  codeOf(index: number): string {
    return this.parts.at(2 + index)?.toString('latin1') ?? '';
  }

  cacheOf(index: number, engine: string | undefined): Buffer | undefined {
    const cache = this.parts.at(3 + this.pieceCount + index);
    return cache?.length && (this.cachesEngine ??= this.parts.at(2 + this.pieceCount)?.toString()) === engine ? cache : undefined;
  }

  withCaches(scripts: ReadonlyMap<string, Script>, engine: string): Buffer[] {
    const listed = (length: number, partAt: (index: number) => Buffer | undefined): Buffer[] => Array.from({ length }, (_unset, index) => partAt(index) ?? Buffer.alloc(0));
    const cacheOf = (index: number): Buffer | undefined => scripts.get(this.uncached.get(index) ?? '')?.createCachedData() ?? this.cacheOf(index, engine);
    return [...listed(2 + this.pieceCount, (index) => this.parts.at(index)), Buffer.from(engine), ...listed(this.pieceCount, cacheOf)];
  }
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
    const engine = (this.engine = engineOf(process));
    const scripts = new Map<string, Script>();
    uncachedScripts.note = (text, file, script) => void ((!file.startsWith('(eval ') || compiling.isActive || this.keepsEvals) && scripts.set(text, script));
    process.on('exit', () => withCodeCacheFlags(() => {
      if (scripts.size === 0) return;
      for (const entry of this.entries.values()) if ([...entry.uncached.values()].some((code) => scripts.has(code))) this.folder.writeParts(entry.key, entry.withCaches(scripts, engine));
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
    const entry = new Entry(key, parts, pieceCount);
    if (this.engine !== undefined) this.entries.set(key, entry);
    const evaluate = (index: number): Piece => {
      const code = entry.codeOf(index);
      entry.uncached.set(index, code);
      return evaluateScript(code, `${request.file}.js`, 1, entry.cacheOf(index, this.engine)) as Piece;
    };
    const pieces: Piece[] = [];
    return {
      request, steps, dependencies, isReplayable: true, pieceCount,
      piece: (index) => (pieces[index] ??= evaluate(index)),
      emit: (index) => ({ code: entry.codeOf(index), mappings: mappings[index] ?? [] }),
    };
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
    if (this.engine === undefined) return;
    const entry = new Entry(key, parts, pieceCount);
    for (const [index, { code }] of pieces.entries()) entry.uncached.set(index, code);
    this.entries.set(key, entry);
  }
}
