// The state of one match. Every change to a register is logged on the stack, so that backtracking undoes it.
import type { Scalar } from '../../values/scalar';
import type { Str, Value } from '../../values/types';
import type { MatchResult } from '../match-result';
import type { Pattern } from '../pattern';
import { type Assembly, Entry, ENTRY_SHIFT, ENTRY_SIZE, Shared } from './instructions';

/** A group that has been called and has not yet returned. */
export interface CallFrame {
  readonly group: number;
  readonly returnTo: number;
  /** The caller's registers, its frame included. */
  readonly registers: readonly number[];
}

export interface Mark {
  readonly name: string;
  /** Where `(*SKIP:name)` goes; -1 for the name of a verb that is no `(*MARK)`. */
  readonly position: number;
}

const FIRST_STACK_SIZE = 32 * ENTRY_SIZE;
const MAX_KEPT_STACK_SIZE = 2 ** 16;

export class Machine {
  readonly registers: Int32Array;
  stack = new Int32Array(FIRST_STACK_SIZE);
  height = 0;
  /** The next instruction, when a step outside the main loop is running. */
  next = 0;
  pattern: Pattern | undefined = undefined;
  subject: Str = '';
  text = '';
  cell: Scalar | undefined = undefined;
  /** The last match before this one, for code blocks. */
  outerMatch: MatchResult | undefined = undefined;
  /** Where `\G` matches. */
  anchor = 0;
  minEnd = 0;
  /** Where a verb wants the next attempt to start, or -1. */
  restartAt = -1;
  /** Whether a verb has ended the attempt, which also ends that of an outer pattern. */
  isAbandoned = false;
  /** How many more loop rounds may pass before failures start being remembered. */
  patience = 0;
  /** A bit for each memo and position. */
  failures: Uint8Array | undefined = undefined;
  /** The machine that runs this one for a `(??{ })`, and where it did. */
  outer: Machine | undefined = undefined;
  enteredAt = 0;
  /** The name for `$REGERROR`. */
  failedMark: string | undefined = undefined;
  /** `$^R` before any code block has run. */
  firstResult: Value = undefined;
  // Each of these is in use up to the count in its `Shared` register.
  frames: CallFrame[] = [];
  marks: Mark[] = [];
  results: Value[] = [];
  inners: Machine[] = [];

  constructor(readonly assembly: Assembly) {
    this.registers = new Int32Array(assembly.sharedRegisters + Shared.Size);
  }

  begin(pattern: Pattern, subject: Str, text: string, anchor: number, minEnd: number): void {
    const { registers, assembly } = this;
    for (let register = 0; register < assembly.lastClosedRegister; register++) registers[register] = -1;
    registers[assembly.lastClosedRegister] = 0;
    for (let register = assembly.sharedRegisters; register < registers.length; register++) registers[register] = 0;
    this.pattern = pattern;
    this.subject = subject;
    this.text = text;
    this.anchor = anchor;
    this.minEnd = minEnd;
    this.height = 0;
    this.patience = Math.min(text.length * assembly.memoCount + 1000, 2 ** 30);
  }

  /** Lets go of what a large match has piled up. */
  finish(): void {
    this.failures = this.outerMatch = undefined;
    if (this.stack.length > MAX_KEPT_STACK_SIZE) this.stack = new Int32Array(FIRST_STACK_SIZE);
    if (this.frames.length > 0) this.frames = [];
    if (this.inners.length > 0) this.inners = [];
  }

  push(kind: Entry, subject: number, first: number, second: number): void {
    const height = this.height;
    const stack = height === this.stack.length ? this.grow() : this.stack;
    stack[height] = (subject << ENTRY_SHIFT) | kind;
    stack[height + 1] = first;
    stack[height + 2] = second;
    this.height = height + ENTRY_SIZE;
  }

  private grow(): Int32Array {
    const larger = new Int32Array(this.stack.length * 2);
    larger.set(this.stack);
    return (this.stack = larger);
  }

  set(register: number, value: number): void {
    this.push(Entry.Register, register, this.registers[register], 0);
    this.registers[register] = value;
  }

  setPair(register: number, first: number, second: number): void {
    const registers = this.registers;
    this.push(Entry.Pair, register, registers[register], registers[register + 1]);
    registers[register] = first;
    registers[register + 1] = second;
  }

  shared(which: Shared): number {
    return this.registers[this.assembly.sharedRegisters + which];
  }

  /** Adds to one of the lists whose count is a `Shared` register, and returns the new count. */
  append<Item>(list: Item[], counter: Shared, item: Item): number {
    const count = this.shared(counter);
    list[count] = item;
    this.set(this.assembly.sharedRegisters + counter, count + 1);
    return count + 1;
  }

  get frame(): CallFrame | undefined {
    const number = this.shared(Shared.Frame);
    return number === 0 ? undefined : this.frames[number - 1];
  }

  /** Forgets the choices above `height`, and keeps what must still be undone. */
  cut(height: number): void {
    const stack = this.stack;
    let kept = Math.min(height, this.height);
    for (let entry = height; entry < this.height; entry += ENTRY_SIZE) {
      if ((stack[entry] & ((1 << ENTRY_SHIFT) - 1)) > Entry.Locals) continue;
      stack[kept++] = stack[entry];
      stack[kept++] = stack[entry + 1];
      stack[kept++] = stack[entry + 2];
    }
    this.height = kept;
  }

  abandon(): void {
    this.isAbandoned = true;
    this.cut(0);
  }

  /** Whether matching is known to fail from a loop at `position`. If not, a failure from here will be recorded. */
  hasFailedBefore(memo: number, position: number): boolean {
    if (this.patience > 0) {
      this.patience--;
      return false;
    }
    const { memoCount } = this.assembly;
    this.failures ??= new Uint8Array(((this.text.length >> 3) + 1) * memoCount);
    if ((this.failures[(position >> 3) * memoCount + memo] & (1 << (position & 7))) !== 0) return true;
    this.push(Entry.Memo, memo, position, 0);
    return false;
  }

  recordFailure(memo: number, position: number): void {
    if (this.failures !== undefined) this.failures[(position >> 3) * this.assembly.memoCount + memo] |= 1 << (position & 7);
  }

  copyRegisters(count = this.registers.length): number[] {
    const copy = new Array<number>(count);
    for (let register = 0; register < count; register++) copy[register] = this.registers[register];
    return copy;
  }

  /** The groups as a `MatchResult` holds them, for a match that ends at `end`. */
  offsets(end: number): number[] {
    const offsets = this.copyRegisters(this.assembly.lastClosedRegister + 1);
    offsets[0] = Math.min(offsets[0], end);
    offsets[1] = end;
    return offsets;
  }
}
