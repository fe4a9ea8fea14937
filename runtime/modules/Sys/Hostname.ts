import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { hostName } from '../../host/system-information';
import { loadModules, setExports, setVersion } from '../module-definition';

export function install(): void {
  setVersion('Sys::Hostname', '1.25');
  loadModules('Carp');
  defineFunction('Sys::Hostname::hostname', (...args) =>
    args.length > 0 ? die('hostname() does not accepts arguments (it used to silently discard any provided)') : hostName(),
  );
  setExports('Sys::Hostname', { always: ['hostname'] });
}
