// Case mapping heeds the locale: see builtins/strings/locale.ts. Collation and numbers are always those of the C locale.
import { die } from '../core/errors';
import { HINT } from '../core/hints';
import { switchHint } from './hint-bits';
import { definePragma, loadModules, setVariable } from './module-definition';

const CATEGORY = /^:(?:not_|!)?(?:characters|ctype|collate|messages|monetary|numeric|time)$/;

export function install(): void {
  loadModules('Config');
  definePragma('locale', '1.13', (isOn, names) => {
    for (const name of names) if (!CATEGORY.test(name)) die(`Unknown parameter '${name}' to 'use locale'`);
    switchHint(HINT.locale, isOn);
  });
  setVariable('locale::hint_bits', HINT.locale);
}
