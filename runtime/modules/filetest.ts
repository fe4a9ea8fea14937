import { die } from '../core/errors';
import { HINT } from '../core/hints';
import { switchHint } from './hint-bits';
import { definePragma, setVariable } from './module-definition';

export function install(): void {
  definePragma('filetest', '1.03', (isOn, [name]) => {
    if (name !== 'access') die("filetest: the only implemented subpragma is 'access'.\n");
    switchHint(HINT.filetestAccess, isOn);
  });
  setVariable('filetest::hint_bits', HINT.filetestAccess);
}
