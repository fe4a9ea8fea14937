// Its functions are always present: see builtins/builtin-functions.ts.
import { setVersion } from './module-definition';

export function install(): void {
  setVersion('builtin', '0.019');
}
