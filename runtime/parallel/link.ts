// Joins a loop's kernel, those of the subs that it calls, and a copy of their inputs. This is where purity is checked
// against the running program: what a name stands for, and what is tied, overloaded or an alias of something else.
import { globNamed } from '../core/symbols';
import type { PerlArray } from '../values/array';
import type { Code } from '../values/code';
import type { Slot } from '../values/types';
import type { Kernel, KernelInput, LoopKernel, PureSub } from './kernel';
import { kernelLibrary } from './kernel-library';
import { peekArray, peekNumber, peekValue } from './watch';

/** Thrown with the reason why a loop stays on one thread this time. */
export class Declined {
  constructor(readonly reason: string) {}
}

export function decline(reason: string): never {
  throw new Declined(reason);
}

/** What every kernel can use. `wanted` holds the number of the first batch whose result is of no use. */
const PREAMBLE = `"use strict";
const { ${Object.keys(kernelLibrary()).join(', ')} } = library;
var batch = 0, values, updates, length = 0;
const log = (update, value) => { if (length === values.length) throw "overflowed"; updates[length] = update; values[length++] = value; };
`;

function inputOf(code: Code, { unit }: PureSub, { kind, source }: KernelInput): Slot {
  const [table, index] = source ?? decline('a sub has an input with no source');
  if (table !== 'globs') return table === 'captures' ? code.captures[index] : unit.constants[index];
  return kind === 'sub' ? unit.globs[index].code : unit.globs[index].array;
}

export class LinkedKernel {
  readonly program: string;
  readonly inputs: (number | PerlArray)[] = [];
  tellsStrings = false;
  private hasStrings = false;
  private readonly routines = new Map<Code, string>();
  private readonly definitions: string[] = [];
  private readonly topic: Slot;

  /** `written` holds the cells and arrays that the loop changes. */
  constructor(kernel: LoopKernel, slots: Slot[], private readonly written: ReadonlySet<unknown>) {
    this.topic = kernel.bindsTopic ? globNamed('main::_').scalar : undefined;
    const loop = this.bind(kernel, slots);
    if (this.hasStrings && this.tellsStrings) decline('an input is a string');
    this.program = `${PREAMBLE}${this.inputs.map((_input, index) => `var input${index};`).join('')}
      ${this.definitions.join('\n')}
      const loop = ${loop};
      return (job, from, to, shelf, number) => {
        ${this.inputs.map((_input, index) => `input${index} = job.inputs[${index}];`).join('')}
        values = shelf.values; updates = shelf.updates; length = 0; batch = number;
        loop(from, to, job.items, job.first, job.step, job.isSumming, job.depth);
        return length;
      };`;
  }

  private bind(kernel: Kernel, slots: Slot[]): string {
    this.tellsStrings ||= kernel.tellsStrings;
    const names = kernel.inputs.map((input, index) => (input.kind === 'sub' ? this.routine(slots[index], input) : this.input(slots[index], input)));
    return kernel.code.replace(/#(\d+)/g, (_placeholder, index: string) => names[Number(index)]);
  }

  private input(slot: Slot, { kind }: KernelInput): string {
    const value = kind === 'array' ? (peekArray(slot) ?? decline('an array is tied, blessed or missing')) : peekNumber(slot);
    if (Number.isNaN(value)) decline('an input is tied, overloaded or no plain number');
    if (this.written.has(slot) || this.written.has(value) || slot === this.topic) decline('an input is an alias of something that the loop changes');
    this.hasStrings ||= typeof peekValue(slot) === 'string';
    return `input${this.inputs.push(value) - 1}`;
  }

  private routine(slot: Slot, { argumentCount = 0 }: KernelInput): string {
    const code = peekValue(slot);
    if (typeof code !== 'object' || code.kind !== 'code' || !code.isDefined || code.stash !== undefined) return decline('it calls something that is no plain sub');
    const pure = code.traits.pure ?? decline(`${code.fullName} is not pure`);
    const { arity, hasSignature, inputs } = pure.kernel;
    if (argumentCount < arity || (hasSignature && argumentCount > arity)) decline(`${code.fullName} takes ${arity} arguments`);
    let name = this.routines.get(code);
    if (name === undefined) {
      this.routines.set(code, (name = `routine${this.routines.size}`));
      const text = this.bind(pure.kernel, inputs.map((input) => inputOf(code, pure, input)));
      this.definitions.push(`const ${name} = ${text};`);
    }
    return name;
  }
}
