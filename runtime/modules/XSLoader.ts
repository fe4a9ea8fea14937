import { defineFunction } from '../core/native';
import { currentStash } from '../core/sites';
import { toText } from '../values/convert';
import { loadSharedObject } from './DynaLoader';
import { setVersion } from './module-definition';

export function install(): void {
  setVersion('XSLoader', '0.32');
  defineFunction('XSLoader::load', (module) => loadSharedObject(module === undefined ? currentStash().name : toText(module)));
  defineFunction('XSLoader::bootstrap_inherit', (module) => loadSharedObject(toText(module)));
}
