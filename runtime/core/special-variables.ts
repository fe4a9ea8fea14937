// The punctuation variables. Each area of the runtime describes its own; they are set up when first mentioned.
import { ioVariables } from '../io/variables';
import { installMatchVariable } from '../regex/variables';
import type { Glob } from '../values/glob';
import { coreVariables } from './core-variables';

/** Sets up the glob of a special variable, by its name in `main`. `$^W` is named "\x17" and `${^TAINT}` "\x14AINT". */
export type SpecialVariables = Record<string, (glob: Glob) => void>;

export function installSpecialVariables(glob: Glob): void {
  for (const table of [coreVariables, ioVariables]) {
    if (Object.hasOwn(table, glob.name)) table[glob.name](glob);
  }
  installMatchVariable(glob);
}
