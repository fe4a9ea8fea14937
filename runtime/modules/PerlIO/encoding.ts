// The layer itself is built in.
import { requireModule } from '../../core/require';
import { DEFAULT_FALLBACK } from '../../io/filters';
import { setVariable, setVersion } from '../module-definition';

export function install(): void {
  setVersion('PerlIO::encoding', '0.31');
  requireModule('Encode');
  setVariable('PerlIO::encoding::fallback', DEFAULT_FALLBACK);
}
