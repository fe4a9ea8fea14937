import { requireFile } from '../core/require';
import { currentStash } from '../core/sites';
import { toBytes } from '../values/convert';
import { defineAction, setVersion } from './module-definition';

export function install(): void {
  setVersion('parent', '0.244');
  defineAction('parent::import', (values) => {
    const heir = currentStash();
    const loads = values[0] !== '-norequire';
    const parents = loads ? values : values.slice(1);
    if (loads) for (const parent of parents) requireFile(`${toBytes(parent).replace(/::|'/g, '/')}.pm`);
    heir.glob('ISA').array.pushAll(parents);
  });
}
