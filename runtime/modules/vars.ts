import { compiling } from '../core/compiling';
import { die } from '../core/errors';
import { HINT } from '../core/hints';
import { currentStash } from '../core/sites';
import { globNamed } from '../core/symbols';
import { declaredCode } from '../core/calls';
import { warnIf } from '../core/warnings';
import { IMPORTED } from '../values/glob';
import { defineAction, setVersion, textsOf } from './module-definition';

function declareVariable(written: string): void {
  const [sigil, name] = [written[0], written.slice(1)];
  if (!Object.hasOwn(IMPORTED, sigil)) die(`'${written}' is not a valid variable name`);
  if (/^\w+[[{].*[\]}]$/.test(name)) die("Can't declare individual elements of hash or array");
  if (/^\W$/.test(name)) warnIf('misc', `No need to declare built-in vars`);
  else if (!/^[\w:\x80-\uffff]*$/.test(name) && (compiling.bits & HINT.strictVars) !== 0) die(`'${written}' is not a valid variable name under strict vars`);
  const glob = name.includes('::') ? globNamed(name) : currentStash().glob(name);
  glob.imported |= IMPORTED[sigil as keyof typeof IMPORTED];
  if (sigil === '&') declaredCode(glob);
  else if (sigil === '@' || sigil === '%') void (sigil === '@' ? glob.array : glob.hash);
}

export function install(): void {
  setVersion('vars', '1.05');
  defineAction('vars::import', (values) => textsOf(values).forEach(declareVariable));
}
