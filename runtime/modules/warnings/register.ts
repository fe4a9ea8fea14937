import { requireModule } from '../../core/require';
import { currentStash } from '../../core/sites';
import { defineAction, setVersion, textsOf } from '../module-definition';
import { registerCategories } from '../warnings';

export function install(): void {
  requireModule('warnings');
  setVersion('warnings::register', '1.06');
  defineAction('warnings::register::import', (values) => {
    const { name } = currentStash();
    registerCategories([name, ...textsOf(values).map((category) => `${name}::${category}`)]);
  });
}
