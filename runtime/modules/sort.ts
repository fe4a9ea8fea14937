// Sorting is always stable, so the pragma only checks its arguments.
import { die } from '../core/errors';
import { defineFunction } from '../core/native';
import { warnByDefault } from '../core/warnings';
import { definePragma } from './module-definition';

export function install(): void {
  definePragma('sort', '2.06', (_isOn, names) => {
    if (names.length === 0) die('sort pragma requires arguments');
    for (const name of names) if (name !== 'stable' && name !== 'defaults') die(`sort: unknown subpragma '${name}'`);
  });
  defineFunction('sort::current', () => {
    warnByDefault('deprecated', "sort::current is deprecated, and will always return 'stable'");
    return 'stable';
  });
}
