import { declaredCode } from '../core/calls';
import { currentStash } from '../core/sites';
import { globNamed } from '../core/symbols';
import { IMPORTED } from '../values/glob';
import { defineAction, setVersion, textsOf } from './module-definition';

export function install(): void {
  setVersion('subs', '1.04');
  defineAction('subs::import', (values) => {
    for (const name of textsOf(values)) {
      const glob = globNamed(`${currentStash().name}::${name}`);
      declaredCode(glob);
      glob.imported |= IMPORTED['&'];
    }
  });
}
