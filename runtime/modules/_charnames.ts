// `\N{...}` is looked up by unicode/names.ts. Programs load this module only to have that ready.
import { defineFunction } from '../core/native';
import { currentHints } from '../core/sites';
import { standardCharacterNamed } from '../unicode/names';
import { toText } from '../values/convert';
import { fromText } from '../values/wide-string';
import { setVersion } from './module-definition';

export function install(): void {
  setVersion('_charnames', '1.50');
  defineFunction('_charnames::charnames', (name) => {
    const text = standardCharacterNamed(toText(name), currentHints());
    return text === undefined ? undefined : fromText(text);
  });
}
