import { requireModule } from '../../core/require';
import { setVersion } from '../module-definition';

export function install(): void {
  requireModule('Carp');
  setVersion('Carp::Heavy', '1.54');
}
