// Compiled extensions cannot be loaded. The error is the one that makes a library fall back on its pure-Perl twin.
import { die } from '../core/errors';
import { defineFunction } from '../core/native';
import { globNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { setVersion, textsOf } from './module-definition';

export function refuseSharedObject(module: string): never {
  const folders = textsOf(globNamed('main::INC').array.values()).join(' ');
  return die(`Can't locate loadable object for module ${module} in @INC (@INC entries checked: ${folders})`);
}

export function install(): void {
  setVersion('DynaLoader', '1.57');
  for (const name of ['bootstrap', 'bootstrap_inherit']) {
    defineFunction(`DynaLoader::${name}`, (module) => refuseSharedObject(toText(module)));
  }
  defineFunction('DynaLoader::dl_load_flags', () => 0);
}
