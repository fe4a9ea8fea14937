import { requireModule } from '../core/require';
import { LAYER_NAMES } from '../io/layers';
import { defineAction, setVersion, textsOf } from './module-definition';
import { defineConstant } from '../core/native';

export function install(): void {
  setVersion('PerlIO', '1.12');
  defineConstant('PerlIO', 'F_UTF8', 0x8000);
  defineAction('PerlIO::import', (names) => {
    for (const name of textsOf(names)) if (!LAYER_NAMES.includes(name)) requireModule(`PerlIO::${name}`);
  });
}
