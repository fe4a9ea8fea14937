// Node, as a guest sees it: with an environment and standard streams of its own.
import type { InterpreterOptions } from '../../embed/interface';
import type { Machine } from './shell';
import { type DescriptorCalls, withStreams } from './streams';

export { shellAround } from './shell';

export function newMachine(options: InterpreterOptions): Machine {
  if (options.files !== undefined) throw new TypeError('perl2js does not support the option "files" outside a browser bundle');
  const nodeRequire = require;
  const fs = withStreams(nodeRequire('node:fs') as DescriptorCalls, options);
  const env = Object.entries(options.env ?? process.env).filter(([, value]) => value !== undefined);
  const own: Record<string | symbol, unknown> = { env: Object.fromEntries(env), title: process.title };
  const guestProcess = new Proxy(own, {
    get(_own, name) {
      const value: unknown = Object.hasOwn(own, name) ? own[name] : Reflect.get(process, name);
      return typeof value === 'function' && name !== 'hrtime' ? value.bind(process) : value;
    },
  });
  return { isBrowser: false, require: (name) => (name === 'node:fs' ? fs : nodeRequire(name)), process: guestProcess as unknown as NodeJS.Process, Buffer };
}
