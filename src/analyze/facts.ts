// What the analysis finds out about one piece. Lowering only reads it.
import { type AliasUse, CHANGES, READS_AT_ONCE } from '../../runtime/values/aliasing';
import type { Expression, LexicalVariable, Sub } from '../parse/ast';
import { listNode } from '../parse/nodes';
import type { Tree } from '../parse/traverse';
import type { NumifiedStrings } from './numified';

/** `integer` is a JavaScript number that is whole and below 10^15. Only `any` can be undef, and only it or `reference` needs counting. */
export type ValueType = 'integer' | 'numeric' | 'string' | 'boolean' | 'reference' | 'any';

/** What running a node may do. */
export const EFFECT = {
  /** Runs Perl code that the compiler cannot see. */
  calls: 1,
  /** Changes a variable or the outside world. */
  writes: 2,
  /** Leaves temporaries, which the statement must release. */
  temporaries: 4,
  /** Adds to the `local` stack of the enclosing block. */
  localizes: 8,
  /** Changes the last match of the enclosing block. */
  matches: 16,
  /** Needs the cell of `$_`, `$a` or `$b`, not only its value. */
  aliasesTopic: 32,
  /** Contains a block with variables or `local` to undo. */
  cleansUp: 64,
  /** Writes to an element that may exist, or takes an alias of one. `Facts.changedContainers` says of what. */
  changesElements: 128,
} as const;

/** The effects with which the last reference to something may go. */
export const MAY_FREE = EFFECT.writes | EFFECT.temporaries | EFFECT.localizes | EFFECT.cleansUp;

export interface VariableFacts {
  /** Whether something needs its cell, which it then gets on demand. */
  mayBeBoxed: boolean;
  /** Whether it may be written to, so that as a loop variable it must be a true alias. */
  isModified: boolean;
  /** Whether `\$x = ...` makes it another variable. */
  isRebound: boolean;
  /** For an array or hash, whether anything takes a reference to it. */
  isReferenced: boolean;
  isAppendedTo: boolean;
  /** How many loops are around its declaration, and whether it is appended to within more. */
  loopDepth: number;
  growsInLoop: boolean;
  /** Whether `substr` or `vec` looks into it. */
  isScanned: boolean;
  /** Whether anything but an assignment gives it a value: a loop, or a dereference while it is undefined. */
  isSetImplicitly: boolean;
  /** Whether it holds the results of arithmetic, and so a number unless an operator is overloaded. */
  isArithmetic: boolean;
  /** Whether it also holds products under `use integer`, which it then keeps in parts instead of as bigints. */
  isWide: boolean;
  /** Everything that it is given. */
  readonly sources: (Expression | ValueType)[];
  type: ValueType;
}

export interface SubFacts {
  /** Whether it needs a real `@_`, instead of reading its arguments from the frame. */
  hasArgumentArray: boolean;
  /** What it does with its first argument, and with the others: see arguments.ts. */
  firstUse: AliasUse;
  restUse: AliasUse;
  hasMatch: boolean;
  hasLabels: boolean;
  isSmall: boolean;
}

export class Facts {
  readonly variables = new Map<LexicalVariable, VariableFacts>();
  private readonly subs = new Map<Sub, SubFacts>();
  readonly effects = new Map<Tree, number>();
  /** For each node that itself changes elements, the array or hash that has them. */
  readonly changedContainers = new Map<Tree, Expression>();

  /** Whether its subs hand an exception back to a caller that checks for one: see src/lower/returned-errors.ts. */
  returnsErrors = false;

  constructor(
    readonly optimizes: boolean,
    readonly numified: NumifiedStrings,
  ) {}

  variable(variable: LexicalVariable): VariableFacts {
    let facts = this.variables.get(variable);
    if (facts === undefined) {
      facts = { mayBeBoxed: false, isModified: !this.optimizes, isRebound: false, isReferenced: false, isAppendedTo: false, loopDepth: 0, growsInLoop: false, isScanned: false, isSetImplicitly: false, isArithmetic: false, isWide: false, sources: [], type: 'any' };
      this.variables.set(variable, facts);
    }
    return facts;
  }

  sub(sub: Sub): SubFacts {
    let facts = this.subs.get(sub);
    if (facts === undefined) {
      const isOpen = !this.optimizes || sub.kind === 'main' || sub.isFormat || sub.isPatternCode === true;
      const use = isOpen ? CHANGES : READS_AT_ONCE;
      this.subs.set(sub, (facts = { hasArgumentArray: isOpen, firstUse: use, restUse: use, hasMatch: false, hasLabels: false, isSmall: false }));
    }
    return facts;
  }

  /** `SubTraits.argumentUses`, unless the sub reads all its arguments at once. */
  argumentUses(sub: Sub): [first: AliasUse, rest: AliasUse] | undefined {
    const { firstUse, restUse } = this.sub(sub);
    return (firstUse | restUse) === READS_AT_ONCE ? undefined : [firstUse, restUse];
  }

  /** Whether a node may have any of the effects. */
  may(node: Tree | undefined, effects: number): boolean {
    return node !== undefined && ((this.effects.get(node) ?? 0) & effects) !== 0;
  }

  /** One node for several, with the effects of all. */
  listOf(items: Expression[]): Expression {
    const list = listNode(items[0]?.at ?? 0, items);
    this.effects.set(list, items.reduce((effects, item) => effects | (this.effects.get(item) ?? 0), 0));
    return list;
  }

  /** A `plain` scalar is its value, a `cell` is always a `Scalar`, and a `slot` is either. */
  storage(variable: LexicalVariable): 'plain' | 'slot' | 'cell' {
    if (variable.isCaptured || !this.optimizes) return 'cell';
    const facts = this.variable(variable);
    return facts.mayBeBoxed || this.mayBeBuffer(variable) ? 'slot' : 'plain';
  }

  /** Whether appending should go through its cell, where a large string gets a buffer. */
  mayBeBuffer(variable: LexicalVariable): boolean {
    const { isAppendedTo, isScanned, growsInLoop } = this.variable(variable);
    return variable.isCaptured || growsInLoop || (isAppendedTo && isScanned);
  }
}
