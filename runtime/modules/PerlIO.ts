import { warnWith } from '../core/errors';
import { evalBlock } from '../core/eval';
import { requireModule } from '../core/require';
import { LAYER_NAMES } from '../io/layers';
import { defineAction, setVersion, textsOf, variable } from './module-definition';
import { defineConstant } from '../core/native';

export function install(): void {
  setVersion('PerlIO', '1.12');
  defineConstant('PerlIO', 'F_UTF8', 0x8000);
  defineAction('PerlIO::import', (names) => {
    for (const name of textsOf(names).filter((each) => !LAYER_NAMES.includes(each))) {
      if (evalBlock(() => requireModule(`PerlIO::${name}`)) === undefined) warnWith(variable('main::@'));
    }
  });
}
