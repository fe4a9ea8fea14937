// Constants that come from C headers.
import { declaredCode } from '../core/calls';
import { die, locationSuffix } from '../core/errors';
import { defineConstant, defineSub } from '../core/native';
import { stashNamed } from '../core/symbols';
import { toText } from '../values/convert';
import type { Value } from '../values/types';
import { variable, words } from './module-definition';

const place = (): string => locationSuffix().replace(/(?:, <.*)?\.\n$/, '\n');

/** `foreign` names exist, so that they can be imported, but die when used. So does any other name. Gives all the names. */
export function defineConstants(packageName: string, values: Record<string, Value>, foreign = ''): string[] {
  for (const name in values) defineConstant(packageName, name, values[name]);
  const foreignNames = words(foreign);
  for (const name of foreignNames) declaredCode(stashNamed(packageName).glob(name));
  defineSub(`${packageName}::AUTOLOAD`, () => {
    const name = toText(variable(`${packageName}::AUTOLOAD`)).replace(/.*::/, '');
    if (foreignNames.includes(name)) die(`Your vendor has not defined ${packageName} macro ${name}, used${place()}`);
    return die(`${name} is not a valid ${packageName} macro${place()}`);
  });
  return [...Object.keys(values), ...foreignNames];
}
