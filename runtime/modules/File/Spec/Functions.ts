import { callMethod } from '../../../core/methods';
import { defineSub } from '../../../core/native';
import { requireModule } from '../../../core/require';
import { setExports, setVersion, words } from '../../module-definition';

export function install(): void {
  setVersion('File::Spec::Functions', '3.94');
  requireModule('File::Spec');
  const always = words('canonpath catdir catfile curdir rootdir updir no_upwards file_name_is_absolute path');
  const onRequest = words('devnull tmpdir splitpath splitdir catpath abs2rel rel2abs case_tolerant');
  const all = [...always, ...onRequest];
  for (const name of all) defineSub(`File::Spec::Functions::${name}`, (args, context) => callMethod('File::Spec', name, args, context));
  setExports('File::Spec::Functions', { always, onRequest, tags: { ALL: all } });
}
