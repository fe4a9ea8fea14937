import { defineFunction } from '../../core/native';
import { randomName } from '../../io/open';
import { toInteger } from '../../values/convert';

export function install(): void {
  defineFunction('File::Temp::_random_name', (length) => randomName(toInteger(length)));
}
