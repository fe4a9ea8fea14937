// The instructions of our own matcher. Each comment lists the operands that follow the opcode.
import { type CharacterSet, hasMember } from '../../unicode/character-set';
import { exactCodePoint } from '../../values/code-points';
import { addSet, type CharacterTable, emptyTable, WIDE } from '../measure';
import type { Node } from '../syntax/tree';

export const enum Op {
  /** unit */
  Unit,
  /** text */
  Text,
  /** set */
  Set,
  /** set, min, max, the unit that must follow or -1 */
  GreedySet,
  LazySet,
  PossessiveSet,
  /** alternative, guard or -1. Goes on, and tries the alternative on failure or if the guard lacks the next character. */
  Split,
  /** target */
  Jump,
  /** register. Stores the position. */
  Save,
  /** group, the register with its start */
  Close,
  /** group */
  Unset,
  /** register. A loop has two: the count of its rounds, and where the last began. */
  StartLoop,
  /** register, min, max, exit, memo or -1 */
  GreedyLoop,
  LazyLoop,
  /** memo. Fails if matching has already failed from this instruction and position. */
  Remember,
  /** register. Stores the height of the stack, and the position in the next register. */
  Enter,
  /** register. Forgets the choices made since `Enter`. */
  Cut,
  /** register. Goes back to the position of `Enter`. */
  Rewind,
  /** register. Requires the position of `Enter`. */
  Arrive,
  /** min, max. Steps back, as far as it may first. */
  Behind,
  Start,
  LineStart,
  End,
  FinalNewline,
  LineEnd,
  Position,
  /** set, whether negated */
  WordBoundary,
  Fail,
  Match,
  /** node, and a register or target that depends on the node. See rare-steps.ts. */
  Rare,
  /** node, the target if it is false */
  Test,
}

/** What an entry of the backtracking stack is. An entry is `subject * ENTRY_KINDS + kind` and two numbers. */
export const enum Entry {
  /** register: its old value. The kinds up to `Locals` undo something, and so outlast a cut. */
  Register,
  /** register: the old values of it and the next */
  Pair,
  /** the mark of the `local` stack */
  Locals,
  /** instruction: position */
  Choice,
  /** instruction: the current position, the least */
  Greedy,
  /** instruction: the current position, how many more characters it may take */
  Lazy,
  /** instruction: the current position, how many more places to try */
  Behind,
  /** memo: position */
  Memo,
  /** instruction: two numbers for rare-steps.ts */
  Rare,
}

export const ENTRY_SHIFT = 4;
export const ENTRY_SIZE = 3;
export const UNBOUNDED = 2 ** 31 - 1;

/** A set, in a form that is quick to test. */
export class SetTest {
  readonly table: CharacterTable;
  private readonly wideMembers = new Map<number, boolean>();

  constructor(private readonly set: CharacterSet) {
    this.table = addSet(emptyTable(), set);
  }

  /** How many units the character at `offset` takes if it is a member, or else 0. */
  widthAt(text: string, offset: number): number {
    const unit = text.charCodeAt(offset);
    return unit < WIDE ? this.table[unit] : this.wideWidthAt(text, offset);
  }

  private wideWidthAt(text: string, offset: number): number {
    const stored = text.codePointAt(offset) ?? 0;
    let isMember = this.wideMembers.get(stored);
    if (isMember === undefined) this.wideMembers.set(stored, (isMember = hasMember(this.set, Number(exactCodePoint(stored)))));
    return !isMember ? 0 : stored > 0xffff ? 2 : 1;
  }
}

export type RareNode = Node | { type: 'captured' | 'recursing'; numbers: number[] };

/**
 * The first registers hold the start and end of each group from 0 on, and then the number of the group that closed last.
 * These come after all the others, and a returning recursion leaves them alone.
 */
export const enum Shared {
  Frame,
  FrameCount,
  MarkCount,
  ResultCount,
  InnerCount,
  Size,
}

export interface Assembly {
  readonly code: Int32Array;
  readonly texts: readonly string[];
  readonly sets: readonly SetTest[];
  readonly guards: readonly CharacterTable[];
  readonly nodes: readonly RareNode[];
  /** Where each group's instructions start. */
  readonly groupStarts: readonly number[];
  readonly lastClosedRegister: number;
  /** The first of the `Shared` registers. */
  readonly sharedRegisters: number;
  readonly memoCount: number;
}

export const widthAfter = (text: string, offset: number): number => ((text.charCodeAt(offset) & 0xfc00) === 0xd800 ? 2 : 1);
export const widthBefore = (text: string, offset: number): number => ((text.charCodeAt(offset - 1) & 0xfc00) === 0xdc00 ? 2 : 1);
