// Compiled extensions cannot be loaded. The error is the one that makes a library fall back on its pure-Perl twin.
import { die } from '../core/errors';
import { frames } from '../core/frames';
import { parentsOf } from '../core/inheritance';
import { interpreter } from '../core/interpreter';
import { defineFunction } from '../core/native';
import { globNamed, stashNamed } from '../core/symbols';
import { toText } from '../values/convert';
import type { Value } from '../values/types';
import { loadModules, setVersion, textsOf } from './module-definition';

/** Whether all that a module's C part would do is replace Perl code that is already loaded. */
function onlySpeedsUp(module: string): boolean {
  const isLoaded = (name: string): boolean => globNamed('main::INC').hash.has(`${name.replaceAll('::', '/')}.pm`);
  const original = module.replace(/::XS$/, '');
  if (original !== module) return isLoaded(original) && parentsOf(stashNamed(module)).includes(original);
  // Within an eval the module is asking, and must be told no.
  const frame = frames[interpreter.depth - 1];
  return isLoaded(`${module}::PP`) && frame?.code === undefined && frame?.evalDetails?.kind === 'require';
}

export function loadSharedObject(module: string): Value {
  if (onlySpeedsUp(module)) return 1;
  const folders = textsOf(globNamed('main::INC').array.values()).join(' ');
  return die(`Can't locate loadable object for module ${module} in @INC (@INC entries checked: ${folders})`);
}

export function install(): void {
  loadModules('Config');
  setVersion('DynaLoader', '1.57');
  for (const name of ['bootstrap', 'bootstrap_inherit']) {
    defineFunction(`DynaLoader::${name}`, (module) => loadSharedObject(toText(module)));
  }
  defineFunction('DynaLoader::dl_load_flags', () => 0);
  // To a program that does the loading step by step, every shared object is absent.
  for (const name of ['findfile', 'expandspec', 'load_file', 'find_symbol', 'find_symbol_anywhere', 'undef_symbols']) {
    defineFunction(`DynaLoader::dl_${name}`, () => []);
  }
  defineFunction('DynaLoader::dl_error', () => 'perl2js does not support XS');
}
