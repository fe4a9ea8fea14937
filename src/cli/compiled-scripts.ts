import v8 from 'node:v8';
import vm from 'node:vm';

/** V8's own check of a code cache overlooks Node's patches to it and how it was configured. A bundle holds this function's text. */
export const engineOf = ({ version, arch, versions, config }: NodeJS.Process): string =>
  [version, arch, versions.v8, Object.entries(config.variables).filter(([name]) => name.startsWith('v8_')).map(([, value]) => value)].join();

/** A script with every function compiled, so that its code cache holds more than those that have run. */
export function compileWhole(text: string, origin: vm.ScriptOptions): vm.Script {
  v8.setFlagsFromString('--no-lazy --no-compilation-cache');
  try {
    return new vm.Script(text, origin);
  } finally {
    v8.setFlagsFromString('--lazy --compilation-cache');
  }
}

/** Empty for a script that is nested too deeply for this process's stack. */
export function codeCacheOf(text: string, origin: vm.ScriptOptions): Buffer {
  try {
    return compileWhole(text, origin).createCachedData();
  } catch (thrown) {
    if (thrown instanceof RangeError) return Buffer.alloc(0);
    throw thrown;
  }
}
