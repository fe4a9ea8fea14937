// The pieces of a unit in the cache. Those that first ran in one run make a group, which V8 loads as one compiled script.
import { evaluateScript, originOf, scriptOf } from '../../runtime/host/scripts';
import type { Piece } from '../../runtime/unit/steps';
import type { Parts } from './cache-folder';
import { codeCacheOf } from './compiled-scripts';

interface Groups {
  readonly engine: string;
  readonly members: readonly (readonly number[])[];
}

/** The parts of an entry that come before its pieces. */
const FIRST_PIECE = 2;

/** After the code of the pieces, an entry may have the JSON of its `Groups`, and then V8's cache of each group. */
export class CachedPieces {
  private readonly groups: Groups['members'];
  private readonly pieces: Piece[] = [];
  /** The pieces that have run and are in no group. */
  readonly ungrouped: number[] = [];

  /** Without `engine`, V8's caches are not used. */
  constructor(
    private readonly parts: Parts,
    private readonly count: number,
    private readonly file: string,
    private readonly engine: string | undefined,
  ) {
    const stored = parts.at(FIRST_PIECE + count);
    const groups = stored && (JSON.parse(stored.toString('latin1')) as Groups);
    this.groups = groups !== undefined && groups.engine === engine ? groups.members : [];
  }

  codeOf(index: number): string {
    return this.parts.at(FIRST_PIECE + index)?.toString('latin1') ?? '';
  }

  private textOf(group: readonly number[]): string {
    return `[${group.map((index) => this.codeOf(index)).join()}]`;
  }

  piece(index: number): Piece {
    if (this.pieces[index] !== undefined) return this.pieces[index];
    const place = this.groups.findIndex((members) => members.includes(index));
    if (place < 0) this.ungrouped.push(index);
    const [group, cache] = place < 0 ? [[index]] : [this.groups[place], this.parts.at(FIRST_PIECE + this.count + 1 + place)];
    (evaluateScript(this.textOf(group), this.file, 1, cache) as Piece[]).forEach((piece, position) => (this.pieces[group[position]] = piece));
    return this.pieces[index];
  }

  /** All the parts of the entry, with one more group. The engine's flags must be those of the code caches. */
  withGroup(group: readonly number[]): Buffer[] {
    const range = (from: number, length: number): Buffer[] => Array.from({ length }, (_unset, index) => this.parts.at(from + index) as Buffer);
    const groups = Buffer.from(JSON.stringify({ engine: this.engine, members: [...this.groups, group] }));
    const caches = [...range(FIRST_PIECE + this.count + 1, this.groups.length), codeCacheOf(scriptOf(this.textOf(group)), originOf(this.file))];
    return [...range(0, FIRST_PIECE + this.count), groups, ...caches];
  }
}
