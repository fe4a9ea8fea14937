import { compiling } from '../core/compiling';
import { HINT } from '../core/hints';
import type { Stash } from '../core/stash';
import { globNamed } from '../core/symbols';
import { declaredCode } from '../core/calls';
import { warnIf } from '../core/warnings';
import { IMPORTED } from '../values/glob';
import { croakIn, defineAction, setVersion, textsOf } from './module-definition';
import { overridableCaller } from './overridable-builtins';
import { registerCategories } from './warnings';

function croak(message: string): never {
  return croakIn('vars::import', message);
}

function declareVariable(written: string, home: Stash): void {
  const [sigil, name] = [written[0], written.slice(1)];
  if (!Object.hasOwn(IMPORTED, sigil)) croak(`'${written}' is not a valid variable name`);
  if (/^\w+[[{].*[\]}]$/.test(name)) croak("Can't declare individual elements of hash or array");
  if (/^\W$/.test(name)) warnIf('vars', `No need to declare built-in vars`);
  else if (!/^[\w:\x80-\uffff]*$/.test(name) && (compiling.bits & HINT.strictVars) !== 0) {
    croak(`'${written}' is not a valid variable name under strict vars`);
  }
  const glob = name.includes('::') ? globNamed(name) : home.glob(name);
  glob.imported |= IMPORTED[sigil as keyof typeof IMPORTED];
  if (sigil === '&') declaredCode(glob);
  else if (sigil === '@' || sigil === '%') void (sigil === '@' ? glob.array : glob.hash);
}

export function install(): void {
  setVersion('vars', '1.05');
  registerCategories(['vars']);
  const caller = overridableCaller('vars::import');
  defineAction('vars::import', (values) => textsOf(values).forEach((name) => declareVariable(name, caller())));
}
