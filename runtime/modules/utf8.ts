import { HINT } from '../core/hints';
import { switchHint } from './hint-bits';
import { definePragma, setVariable } from './module-definition';

export function install(): void {
  definePragma('utf8', '1.27', (isOn) => switchHint(HINT.utf8, isOn));
  setVariable('utf8::hint_bits', HINT.utf8);
}
