import { newStub } from '../core/calls';
import type { Hints } from '../core/hints';
import { onScopeExit } from '../core/local';
import { addSite, type JumpTargets, type LexicalState, nextSite } from '../core/sites';
import type { Stash } from '../core/stash';
import { noteFirstCall } from '../host/engine';
import { PerlArray } from '../values/array';
import type { Code, Container, LazyBody, SubBody } from '../values/code';
import type { Glob } from '../values/glob';
import { PerlHash } from '../values/hash';
import { Scalar } from '../values/scalar';
import type { Context, Result, Slot, Value } from '../values/types';
import type { UnitRequest } from './loading';
import type { SourceFilter } from './source-filters';
import type { BeginOutcome, Piece } from './steps';

/** The runtime's exports, which compiled code takes its helpers from. runtime/index.ts fills it in. */
export const helpers: { all: unknown } = { all: undefined };

export function newContainer(name: string): Container {
  if (name[0] === '&') return newStub(undefined, name.slice(1));
  return name[0] === '@' ? new PerlArray() : name[0] === '%' ? new PerlHash() : new Scalar();
}

/** A file or string eval while it is compiled, and the tables that its code refers to afterwards. */
export class Unit {
  readonly globs: Glob[] = [];
  /** The first instances of the variables that named subs and compile-time code capture. */
  readonly variables: Container[];
  readonly states: (LexicalState & { stash: Stash })[] = [];
  readonly hints: Hints[];
  readonly constants: Value[] = [];
  /** What each BEGIN block so far has changed. */
  readonly outcomes: BeginOutcome[] = [];
  /** The source filters that they have added, oldest first. */
  readonly filters: SourceFilter[] = [];
  readonly unitChecks: Code[] = [];
  /** For each open block in which compile-time code has run, the mark to which its hints unwind. */
  readonly scopeMarks: number[] = [];
  /** Gives the compiled pieces. It changes if the record that is being replayed turns out not to hold. */
  pieceSource!: (index: number) => Piece;
  hasSubs = false;
  private readonly claimed = new Set<number>();
  private readonly shownToFormats = new Map<number, (() => Container | undefined) | undefined>();

  constructor(readonly request: UnitRequest) {
    this.variables = [...(request.variables ?? [])];
    this.hints = [request.hints];
  }

  /** A variable's first instance the first time that its `my` runs, and afterwards a new one. */
  claim(index: number, name: string): Container {
    if (this.claimed.has(index)) return newContainer(name);
    this.claimed.add(index);
    return this.variables[index];
  }

  /** Until the scope ends, a format that names the variable sees the instance that `find` gives. */
  showToFormats(index: number, find: () => Container | undefined): void {
    const outer = this.shownToFormats.get(index);
    this.shownToFormats.set(index, find);
    onScopeExit(() => this.shownToFormats.set(index, outer));
  }

  /** The instance of a variable in the innermost running scope that has one, or else its first. */
  runningInstance(index: number): Container {
    return this.shownToFormats.get(index)?.() ?? this.variables[index];
  }

  /** Registers a piece's statements, given as a line, a state and an index into `targets` for each. Returns the first site. */
  addSites(table: readonly number[], targets: readonly JumpTargets[]): number {
    const first = nextSite();
    for (let offset = 0; offset < table.length; offset += 3) addSite(table[offset], this.states[table[offset + 1]], targets[table[offset + 2] - 1]);
    return first;
  }

  /** A body that sets its piece up when it is first called. */
  lazyBody(index: number): LazyBody {
    const pieceSource = this.pieceSource;
    let body: SubBody | undefined;
    const load = (): SubBody => {
      if (body !== undefined) return body;
      const piece = pieceSource(index);
      noteFirstCall(piece);
      return (body = piece(helpers.all, this));
    };
    function firstCall(this: Code, args: Slot[], context: Context): Result {
      const real = load();
      if (this.body === firstCall) this.body = real;
      return real.call(this, args, context);
    }
    firstCall.load = load;
    return firstCall;
  }
}
