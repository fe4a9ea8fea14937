import { requireModule } from '../../core/require';
import { globNamed } from '../../core/symbols';
import { setVersion } from '../module-definition';

export function install(): void {
  setVersion('File::Spec', '3.94');
  requireModule('File::Spec::Unix');
  globNamed('File::Spec::ISA').array.push('File::Spec::Unix');
}
