// Compiled files, kept between runs. An entry holds the source that it was made from, so a stale one is never used.
import { compiling } from '../../runtime/core/compiling';
import { interpreter } from '../../runtime/core/interpreter';
import { evaluateScript } from '../../runtime/host/scripts';
import { type CompiledUnit, evalKey, type RecordStore, type UnitRequest } from '../../runtime/unit/loading';
import type { Piece, Step, UnitRecord } from '../../runtime/unit/steps';
import type { Compilation } from '../compiler';
import type { CacheFolder } from './cache-folder';

interface Header {
  readonly steps: Step[];
  /** Where the source ends, and then each piece, counted from the end of the header. */
  readonly ends: number[];
}

/** Programs on the command line and evals at run time are too many and too small to be worth keeping. */
function keyOf(request: UnitRequest): string | undefined {
  if (request.kind === 'eval') return compiling.isActive ? evalKey(request) : undefined;
  return request.file === '-e' || request.file === '-' ? undefined : `${request.kind} ${interpreter.warnGlobally} ${JSON.stringify(request.wrapping)} ${request.file}`;
}

const identityOf = (key: string, request: UnitRequest): Buffer => Buffer.concat([Buffer.from(key), Buffer.from(request.source, 'latin1')]);

export class RecordCache implements RecordStore {
  constructor(private readonly folder: CacheFolder) {}

  find(request: UnitRequest): UnitRecord | undefined {
    const key = keyOf(request);
    const entry = key === undefined ? undefined : this.folder.read(key);
    if (key === undefined || entry === undefined) return undefined;
    const start = entry.indexOf('\n') + 1;
    const { steps, ends } = JSON.parse(entry.toString('utf8', 0, start)) as Header;
    if (!entry.subarray(start, start + ends[0]).equals(identityOf(key, request))) return undefined;
    const pieces: Piece[] = [];
    const evaluate = (index: number): Piece => evaluateScript(entry.toString('latin1', start + ends[index], start + ends[index + 1]), `${request.file}.js`) as Piece;
    return { steps, pieceCount: ends.length - 1, piece: (index) => (pieces[index] ??= evaluate(index)) };
  }

  add(request: UnitRequest, compiled: CompiledUnit): void {
    const key = keyOf(request);
    if (key === undefined || !compiled.isReplayable) return;
    const parts = [identityOf(key, request), ...Array.from({ length: compiled.pieceCount }, (_unset, index) => Buffer.from((compiled as Compilation).text(index), 'latin1'))];
    let end = 0;
    const header = { steps: compiled.steps, ends: parts.map((part) => (end += part.length)) };
    this.folder.write(key, Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), ...parts]));
  }
}
