import { HINT } from '../core/hints';
import { switchHint } from './hint-bits';
import { definePragma, setVariable } from './module-definition';

export function install(): void {
  definePragma('integer', '1.01', (isOn) => switchHint(HINT.integer, isOn));
  setVariable('integer::hint_bits', HINT.integer);
}
