import { defineFunction } from '../core/native';
import { currentStash } from '../core/sites';
import { toText } from '../values/convert';
import { refuseSharedObject } from './DynaLoader';
import { setVersion } from './module-definition';

export function install(): void {
  setVersion('XSLoader', '0.32');
  defineFunction('XSLoader::load', (module) => refuseSharedObject(module === undefined ? currentStash().name : toText(module)));
}
