import { defineFunction } from '../../core/native';
import { topicGlob } from '../../core/well-known';
import { callForString } from '../../host/posix';
import { toInteger } from '../../values/convert';
import { defineConstants } from '../constant-table';
import { loadModules, setExports, setVersion, words } from '../module-definition';

const numbered = (name: string, count: number): string[] => Array.from({ length: count }, (_, index) => `${name}_${index + 1}`);
const run = (first: number, names: string[]): [string, number][] => names.map((name, index) => [name, first + index]);

const TIME_ITEMS = [...numbered('ABDAY', 7), ...numbered('DAY', 7), ...numbered('ABMON', 12), ...numbered('MON', 12)];
const ITEMS = Object.fromEntries([
  ...run(0x20000, [...TIME_ITEMS, ...words('AM_STR PM_STR D_T_FMT D_FMT T_FMT T_FMT_AMPM ERA')]),
  ...run(0x2002e, words('ERA_D_FMT ALT_DIGITS ERA_D_T_FMT ERA_T_FMT')),
  ...run(0xe, ['CODESET']),
  ...run(0x10000, ['RADIXCHAR', 'THOUSEP']),
  ...run(0x4000f, ['CRNCYSTR']),
  ...run(0x50000, words('YESEXPR NOEXPR YESSTR NOSTR')),
]);

export function install(): void {
  loadModules('Carp');
  setVersion('I18N::Langinfo', '0.24');
  defineFunction('I18N::Langinfo::langinfo', (item = topicGlob.scalar.get()) => callForString('nl_langinfo', toInteger(item)), '_');
  setExports('I18N::Langinfo', { always: ['langinfo'], onRequest: defineConstants('I18N::Langinfo', ITEMS) });
}
