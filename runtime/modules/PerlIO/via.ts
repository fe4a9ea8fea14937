// The layer itself is built in.
import { setVersion } from '../module-definition';

export function install(): void {
  setVersion('PerlIO::via', '0.19');
}
