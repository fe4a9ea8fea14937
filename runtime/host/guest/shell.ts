// What a library, a browser bundle and the API put around the core. Each interpreter gets a machine of its own: the
// `require`, `process` and `Buffer` that the rest of the host is written against.
import type { BundledProgram, ChunkLinker, mount } from '../../bundle/launch';
import type { ChunkSource } from '../../core/chunks';
import type { Interpreter, InterpreterOptions, PerlObject, PerlSub } from '../../embed/interface';
import type { Guest } from '../../embed/interpreter';

export interface Machine {
  readonly isBrowser: boolean;
  readonly require: (name: string) => unknown;
  readonly process: { on(event: 'exit', listener: () => void): unknown };
  readonly Buffer: unknown;
}

export interface Core {
  readonly chunks: { source: ChunkSource | undefined };
  readonly link: ChunkLinker;
  readonly mount: typeof mount;
  loadChunk<Exports>(name: string): Exports;
}

export type CoreFunction = (nodeRequire: Machine['require'], process: Machine['process'], buffer: unknown) => Core;

export interface Shell {
  /** A new interpreter that has loaded the library. */
  interpreter(options?: InterpreterOptions): Interpreter;
  /** These two belong to one interpreter, which starts at the first call. */
  sub(name: string): PerlSub;
  class(name: string): PerlObject;
  /** Runs the bundle's program, and returns its exit status. */
  run(options?: InterpreterOptions): number;
}

export function guestOn(core: Core, machine: Machine, name: string, options: InterpreterOptions, folders: readonly string[]): Guest {
  return core.loadChunk<typeof import('../../embed/interpreter')>('embed/interpreter').startGuest(name, options, folders, machine.isBrowser);
}

export function shellAround(newMachine: (options: InterpreterOptions) => Machine, runtime: CoreFunction, program: BundledProgram, archive: () => string): Shell {
  const start = (options: InterpreterOptions): [Guest, ReturnType<typeof mount>, Machine] => {
    const machine = newMachine(options);
    const core = runtime(machine.require, machine.process, machine.Buffer);
    const request = core.mount(program, archive(), core.link, program.file);
    return [guestOn(core, machine, program.file, options, program.includePath), request, machine];
  };
  const load = (options: InterpreterOptions = {}): [Interpreter, Machine] => {
    const [guest, request, machine] = start(options);
    guest.load(request);
    return [guest.interpreter, machine];
  };
  let started: Interpreter | undefined;
  const shared = (): Interpreter => {
    if (started !== undefined) return started;
    const [interpreter, machine] = load();
    machine.process.on('exit', () => interpreter.close());
    return (started = interpreter);
  };
  return {
    interpreter: (options) => load(options)[0],
    sub(name) {
      let found: PerlSub | undefined;
      const sub = (): PerlSub => (found ??= shared().sub(name));
      const variants = { list: (...args: unknown[]) => sub().list(...args), bytes: (...args: unknown[]) => sub().bytes(...args) };
      return Object.assign((...args: unknown[]) => sub()(...args), variants) as PerlSub;
    },
    class: (name) => new Proxy({}, { get: (_target, method) => (typeof method === 'symbol' || method === 'then' ? undefined : shared().class(name)[method]) }),
    run(options = {}) {
      const [guest, request] = start(options);
      return guest.run(request);
    },
  };
}
