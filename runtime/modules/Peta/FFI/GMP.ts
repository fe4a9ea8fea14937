// The functions of Math::GMP under a second name.
import { requireModule } from '../../../core/require';
import { globNamed, stashNamed } from '../../../core/symbols';
import { setExports, setVersion } from '../../module-definition';

const PACKAGE = 'Peta::FFI::GMP';

export function install(): void {
  requireModule('Math::GMP');
  const functions = [...stashNamed('Math::GMP').symbols].filter(([name, { code }]) => code !== undefined && /^\w+$/.test(name) && name !== 'import');
  for (const [name, { code }] of functions) globNamed(`${PACKAGE}::${name}`).setCode(code);
  setVersion(PACKAGE, '1.00');
  setExports(PACKAGE, { onRequest: functions.map(([name]) => name) });
}
