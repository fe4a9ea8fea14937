// The package's API. api.d.ts declares it.
import { newMachine } from '../runtime/host/guest/node-machine';
import { guestOn } from '../runtime/host/guest/shell';
import type * as Api from './api';
import { build as buildBundle } from './cli/build';
import { CacheFolder } from './cli/cache-folder';
import { checkConfig } from './cli/config';
import { CommandFailure } from './cli/failure';
import { evaluateBuilt, manifest, newCore } from './cli/installation';
import { installedLibraryFolders } from './cli/installed-perl';

/** A built file is a function that holds no state, so all interpreters share it. */
const builtFiles = new Map<string, unknown>();

function builtFile(name: string): unknown {
  if (!builtFiles.has(name)) builtFiles.set(name, evaluateBuilt(name));
  return builtFiles.get(name);
}

export const createInterpreter: typeof Api.createInterpreter = (options = {}) => {
  const machine = newMachine(options);
  const folders = [...((options.env ?? process.env).PERL5LIB?.split(':').filter(Boolean) ?? []), ...installedLibraryFolders(CacheFolder.open(manifest.buildId))];
  return guestOn(newCore(machine, builtFile), machine, '-', options, folders).interpreter;
};

export const compile: typeof Api.compile = (source, options) => createInterpreter(options).compile(source);

export const build: typeof Api.build = (options) => {
  try {
    checkConfig(options, 'build');
    if (options.program === undefined) throw new TypeError('build: "program" is missing');
    const { output, inputs, notes } = buildBundle(options, { usesCache: true, isQuiet: true });
    return { output, inputs, notes };
  } catch (thrown) {
    throw thrown instanceof CommandFailure ? new Error(thrown.message) : thrown;
  }
};
