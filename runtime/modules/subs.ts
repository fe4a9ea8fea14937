import { declaredCode } from '../core/calls';
import { globNamed } from '../core/symbols';
import { IMPORTED } from '../values/glob';
import { defineAction, setVersion, textsOf } from './module-definition';
import { overridableCaller } from './overridable-builtins';

export function install(): void {
  setVersion('subs', '1.04');
  const caller = overridableCaller('subs::import');
  defineAction('subs::import', (values) => {
    for (const name of textsOf(values)) {
      const glob = globNamed(`${caller().name}::${name}`);
      declaredCode(glob);
      glob.imported |= IMPORTED['&'];
    }
  });
}
