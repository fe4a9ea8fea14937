// Exporter does all its work itself; these are the names under which perl's hands part of it over.
import { requireModule } from '../../core/require';
import { globNamed } from '../../core/symbols';
import { setVersion, words } from '../module-definition';

export function install(): void {
  requireModule('Exporter');
  setVersion('Exporter::Heavy', '5.79');
  for (const name of words('export export_to_level export_tags export_ok_tags require_version')) {
    globNamed(`Exporter::Heavy::heavy_${name}`).setCode(globNamed(`Exporter::${name}`).code);
  }
}
