import { requireModule } from '../../core/require';
import { defineAction, setVersion, textsOf } from '../module-definition';
import { overridableCaller } from '../overridable-builtins';
import { registerCategories } from '../warnings';

export function install(): void {
  requireModule('warnings');
  setVersion('warnings::register', '1.06');
  const caller = overridableCaller('warnings::register::import');
  defineAction('warnings::register::import', (values) => {
    const { name } = caller();
    registerCategories([name, ...textsOf(values).map((category) => `${name}::${category}`)]);
  });
}
