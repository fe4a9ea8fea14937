import { requireModule } from '../core/require';
import { warnIf } from '../core/warnings';
import { defineAction, loadModules, setVersion, textsOf, words } from './module-definition';

export function install(): void {
  setVersion('IO', '1.55');
  loadModules('Carp');
  defineAction('IO::import', (values) => {
    if (values.length === 0) warnIf('deprecated', 'Parameterless "use IO" deprecated');
    for (const name of values.length > 0 ? textsOf(values) : words('Handle Seekable File Pipe Socket Dir')) requireModule(`IO::${name}`);
  });
}
