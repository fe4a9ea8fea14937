import { prototypeOf } from '../../builtins/language/references';
import { findCode, globIn } from '../../core/dereference';
import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { currentStash } from '../../core/sites';
import { splitName, stashNamed } from '../../core/symbols';
import { Code } from '../../values/code';
import { isStr, toText } from '../../values/convert';
import { isReference } from '../../values/references';
import type { Value } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { loadModules, setExports, setVersion, words } from '../module-definition';

const codeIn = (value: Value): Code => (value instanceof Code ? value : (globIn(value)?.code ?? die('Not a subroutine reference')));

function subName(value: Value): Value {
  const { home, name } = codeIn(value);
  return fromText(`${home?.name ?? '__ANON__'}::${name}`);
}

function setSubName(fullName: Value, value: Value): Value {
  const code = isStr(value) ? (findCode(value) ?? die(`Undefined subroutine ${toText(value)}`)) : codeIn(value);
  const text = toText(fullName);
  const [packageName = 'main', name] = /::|'/.test(text) ? splitName(text) : [currentStash().name, text];
  [code.home, code.name] = [stashNamed(packageName), name];
  return code;
}

function setPrototype(prototype: Value, code: Value): Value {
  if (!(code instanceof Code)) die(isReference(code) ? 'set_prototype: not a subroutine reference' : 'set_prototype: not a reference');
  code.prototype = prototype === undefined ? undefined : toText(prototype);
  return code;
}

export function install(): void {
  loadModules('List::Util');
  setVersion('Sub::Util', '1.6801');
  setExports('Sub::Util', { onRequest: words('prototype set_prototype subname set_subname') });
  defineFunction('Sub::Util::subname', subName);
  defineFunction('Sub::Util::set_subname', setSubName);
  defineFunction('Sub::Util::set_prototype', setPrototype);
  defineFunction('Sub::Util::prototype', (code) => prototypeOf(code));
}
