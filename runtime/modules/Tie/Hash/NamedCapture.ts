// The methods exist without the module, because `%+` and `%-` are tied to its class.
import { defineNamedCaptureMethods } from '../../../regex/named-captures';
import { setVersion } from '../../module-definition';

export function install(): void {
  setVersion('Tie::Hash::NamedCapture', '0.13');
  defineNamedCaptureMethods();
}
