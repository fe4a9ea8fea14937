import { toBytes } from '../values/convert';
import { defineAction, setVersion } from './module-definition';
import { overridableCaller, overridableRequire } from './overridable-builtins';

export function install(): void {
  setVersion('parent', '0.244');
  const [caller, load] = [overridableCaller('parent::import'), overridableRequire()];
  defineAction('parent::import', (values) => {
    const heir = caller();
    const loads = values[0] !== '-norequire';
    const parents = loads ? values : values.slice(1);
    if (loads) for (const parent of parents) load(`${toBytes(parent).replace(/::|'/g, '/')}.pm`);
    heir.glob('ISA').array.pushAll(parents);
  });
}
