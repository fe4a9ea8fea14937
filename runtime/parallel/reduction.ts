// Applies the logs of batches to the variables that a loop changes, in the order of the sequential loop.
import { addNumerics, multiplyNumerics } from '../operators/arithmetic';
import type { PerlArray } from '../values/array';
import { isNumeric } from '../values/convert';
import { MISSING, read, type Scalar } from '../values/scalar';
import type { Numeric, Slot, Value } from '../values/types';
import type { LoopKernel } from './kernel';
import { decline } from './link';
import type { Shelf } from './team';
import { peekArray } from './watch';

/** A variable, or the list that a `map` or `grep` is building. */
export type Target = Slot | Value[];

export const isCell = (target: Target): target is Scalar => typeof target === 'object' && !Array.isArray(target) && target.kind === 'cell';

/** Whether perl holds it as an integer, with room for the total of a batch. */
const isWhole = (total: Numeric): boolean =>
  typeof total === 'bigint' ? total < 2 ** 62 && total > -(2 ** 62) : Number.isInteger(total) && Math.abs(total) < 1e15 && !Object.is(total, -0);

export class Reduction {
  /** The cells and arrays that change. */
  readonly written = new Set<unknown>();
  /** How many elements had to be looked at. */
  scanned = 0;
  private readonly totals: Numeric[] = [];
  private readonly arrays: PerlArray[] = [];

  constructor(
    private readonly kernel: LoopKernel,
    private readonly targets: Target[],
    private readonly itemAt: (offset: number) => Slot,
  ) {
    for (const [index, target] of targets.entries()) {
      if (Array.isArray(target)) continue;
      const does = (name: string): boolean => kernel.updates.some(([operation, changed]) => changed === index && operation === name);
      if (does('push') || does('store')) this.arrays[index] = this.claimArray(target, does('store'));
      else this.totals[index] = this.claimScalar(target, does('++'));
    }
  }

  private claim(container: Scalar | PerlArray): void {
    if (this.written.has(container)) decline('it changes one variable under two names');
    this.written.add(container);
  }

  private claimArray(target: Slot, isStoredInto: boolean): PerlArray {
    const array = peekArray(target) ?? decline('an array is tied, blessed or missing');
    this.claim(array);
    if (isStoredInto) this.scanned += array.size();
    if (isStoredInto && array.items.some((item) => typeof item === 'object' && item !== MISSING)) decline('an array holds references or aliases');
    return array;
  }

  /** Gives the variable's number. Stepping a large float warns. */
  claimScalar(target: Slot, isStepped: boolean): Numeric {
    if (isCell(target)) this.claim(target);
    const value = !isCell(target) ? target : target.magic === undefined ? target.value : undefined;
    return isNumeric(value) && (!isStepped || (value < 1e15 && value > -1e15)) ? value : decline('a variable that it changes is tied, overloaded or no plain number');
  }

  /** Whether adding the total of a batch is the same as adding each of its terms. */
  get canSum(): boolean {
    return this.kernel.sums.every((target) => isWhole(this.totals[target]));
  }

  apply({ values, updates }: Shelf, length: number): void {
    const { totals, arrays, targets } = this;
    let isTaken = false;
    for (let entry = 0; entry < length; entry++) {
      const update = this.kernel.updates[updates[entry]];
      const target = update[1];
      const value = values[entry];
      // A small integer that has been through a Float64Array would otherwise stay a boxed float.
      const stored = (value | 0) === value && 1 / value !== -Infinity ? value | 0 : value;
      switch (update[0]) {
        case '+': case '++': entry = this.addRun(target, values, updates, entry, length); break;
        case '-': totals[target] = addNumerics(totals[target], -value); break;
        case '*': totals[target] = multiplyNumerics(totals[target], value); break;
        case '=': totals[target] = stored; break;
        case '<': if ((isTaken = value < totals[target])) totals[target] = stored; break;
        case '<=': if ((isTaken = value <= totals[target])) totals[target] = stored; break;
        case '>': if ((isTaken = value > totals[target])) totals[target] = stored; break;
        case '>=': if ((isTaken = value >= totals[target])) totals[target] = stored; break;
        case 'then': if (isTaken) totals[target] = stored; break;
        case 'push': arrays[target].push(stored); break;
        case 'index': break;
        case 'store': arrays[target].set(values[entry - 1] | 0, stored); break;
        case 'append': (targets[target] as Value[]).push(stored); break;
        case 'select': (targets[target] as Value[]).push(read(this.itemAt(stored))); break;
      }
    }
  }

  /** Adds the entries of one update that follow each other, and gives the index of the last. */
  private addRun(target: number, values: Float64Array, updates: Uint8Array, first: number, length: number): number {
    const start = (this.totals[target] = addNumerics(this.totals[target], values[first]));
    if (typeof start !== 'number') return first;
    let total = start;
    let next = first + 1;
    for (; next < length && updates[next] === updates[first] && Math.abs(total + values[next]) < 1e15; next++) total += values[next];
    this.totals[target] = total;
    return next - 1;
  }

  /** Stores each total in its cell, or else in `targets` for the compiled code to take. */
  finish(): void {
    this.totals.forEach((total, index) => storeNumber(this.targets, index, total));
  }
}

export function storeNumber(targets: Target[], index: number, number: Numeric): void {
  const target = targets[index];
  const value = typeof number === 'number' && Object.is(number | 0, number) ? number | 0 : number;
  if (isCell(target)) target.set(value);
  else targets[index] = value;
}
