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

export const LIBRARY_BINDINGS = `const { ${Object.keys(kernelLibrary()).join(', ')} } = library;`;

/** What a loop's kernel can use. `wanted` holds the number of the first batch whose result is of no use. */
const PREAMBLE = `"use strict";
${LIBRARY_BINDINGS}
var batch = 0, values, updates, length = 0;
const log = (update, value) => { if (length === values.length) throw "overflowed"; updates[length] = update; values[length++] = value; };
`;

function inputOf(code: Code, { unit }: PureSub, { kind, source }: KernelInput): Slot {
  const [table, index] = source ?? decline('a sub has an input with no source');
  if (table !== 'globs') return table === 'captures' ? code.captures[index] : unit.constants[index];
  return kind === 'sub' ? unit.globs[index].code : unit.globs[index].array;
}

/** Finds what a name stands for now. */
type Source = () => Slot;

export class Linker {
  readonly inputs: (number | PerlArray)[] = [];
  tellsStrings = false;
  protected hasStrings = false;
  private readonly sources: Source[] = [];
  private readonly callees: [Source, Code, PureSub][] = [];
  private readonly routines = new Map<Code, string>();
  private readonly definitions: string[] = [];

  /** `written` holds the cells and arrays that change while the kernel runs. */
  constructor(private readonly written: ReadonlySet<unknown>) {}

  protected get declarations(): string {
    return [...this.inputs.map((_input, index) => `var input${index};`), ...this.definitions].join('\n');
  }

  protected loading(inputs: string): string {
    return this.inputs.map((_input, index) => `input${index} = ${inputs}[${index}];`).join('');
  }

  /** Reads the inputs again. False unless all are numbers and the subs are the same. */
  protected refresh(): boolean {
    for (let index = 0; index < this.sources.length; index++) {
      const value = peekValue(this.sources[index]());
      if (typeof value !== 'number' || typeof this.inputs[index] !== 'number') return false;
      this.inputs[index] = value;
    }
    return this.callees.every(([source, code, pure]) => peekValue(source()) === code && code.traits.pure === pure && code.stash === undefined);
  }

  protected bind(kernel: Kernel, sources: Source[]): string {
    this.tellsStrings ||= kernel.tellsStrings;
    const names = kernel.inputs.map((input, index) => (input.kind === 'sub' ? this.routine(sources[index], input) : this.input(sources[index], input)));
    return kernel.code.replace(/#(\d+)/g, (_placeholder, index: string) => names[Number(index)]);
  }

  private input(source: Source, { kind }: KernelInput): string {
    const slot = source();
    const value = kind === 'array' ? (peekArray(slot) ?? decline('an array is tied, blessed or missing')) : peekNumber(slot);
    if (Number.isNaN(value)) decline('an input is tied, overloaded or no plain number');
    if (this.written.has(slot) || this.written.has(value)) decline('an input is an alias of something that the loop changes');
    this.hasStrings ||= typeof peekValue(slot) === 'string';
    this.sources.push(source);
    return `input${this.inputs.push(value) - 1}`;
  }

  protected routine(source: Source, { argumentCount = 0 }: KernelInput): string {
    const code = peekValue(source());
    if (typeof code !== 'object' || code.kind !== 'code' || !code.isDefined || code.stash !== undefined) return decline('it calls something that is no plain sub');
    const pure = code.traits.pure ?? decline(`${code.fullName} is not pure`);
    const { arity, hasSignature, inputs } = pure.kernel;
    if (argumentCount < arity || (hasSignature && argumentCount > arity)) decline(`${code.fullName} takes ${arity} arguments`);
    this.callees.push([source, code, pure]);
    let name = this.routines.get(code);
    if (name === undefined) {
      this.routines.set(code, (name = `routine${this.routines.size}`));
      const text = this.bind(pure.kernel, inputs.map((input) => () => inputOf(code, pure, input)));
      this.definitions.push(`var ${name} = ${text};`);
    }
    return name;
  }
}

export class LinkedKernel extends Linker {
  readonly program: string;

  constructor(kernel: LoopKernel, slots: Slot[], written: ReadonlySet<unknown>) {
    super(kernel.bindsTopic ? new Set([...written, globNamed('main::_').scalar]) : written);
    const loop = this.bind(kernel, slots.map((slot) => () => slot));
    if (this.hasStrings && this.tellsStrings) decline('an input is a string');
    this.program = `${PREAMBLE}${this.declarations}
      const loop = ${loop};
      return (job, from, to, shelf, number) => {
        ${this.loading('job.inputs')}
        values = shelf.values; updates = shelf.updates; length = 0; batch = number;
        loop(from, to, job.items, job.first, job.step, job.isSumming, job.depth);
        return length;
      };`;
  }
}
