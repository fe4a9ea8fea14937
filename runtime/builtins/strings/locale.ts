import { HINT } from '../../core/hints';
import { hintIsOn } from '../../core/sites';
import { globNamed } from '../../core/symbols';
import { toText } from '../../values/convert';

/** The name of the LC_CTYPE locale, once `setlocale` has been called. Until then the environment names it. */
export const characterLocale = { name: undefined as string | undefined };

/** The rules for characters below 256 under `use locale`. Any locale that is not UTF-8 counts as the C locale. */
export function localeRules(): 'none' | 'ascii' | 'unicode' {
  if (!hintIsOn(HINT.locale)) return 'none';
  const name =
    characterLocale.name ?? ['LC_ALL', 'LC_CTYPE', 'LANG'].map((key) => toText(globNamed('main::ENV').hash.get(key))).find(Boolean);
  return /utf-?8/i.test(name ?? '') ? 'unicode' : 'ascii';
}
