import { HINT } from '../core/hints';
import { linearize } from '../core/inheritance';
import { findMethod } from '../core/methods';
import { defineFunction, defineSub } from '../core/native';
import type { Stash } from '../core/stash';
import { findStash, globNamed } from '../core/symbols';
import { warnIf } from '../core/warnings';
import { derefCode, globIn } from '../core/dereference';
import { Code } from '../values/code';
import { toStr, toText } from '../values/convert';
import type { Glob } from '../values/glob';
import { blessedStash, describeReference, isReference } from '../values/references';
import type { Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { setHintEntry, switchHint } from './hint-bits';
import { defineAction, setVersion, textsOf, words } from './module-definition';
import { overridableCaller } from './overridable-builtins';
import { registerCategories } from './warnings';

const OPERATORS = {
  with_assign: '+ - * / % ** << >> x .',
  assign: '+= -= *= /= %= **= <<= >>= x= .=',
  num_comparison: '< <= > >= == !=',
  '3way_comparison': '<=> cmp',
  str_comparison: 'lt le gt ge eq ne',
  binary: '& &= | |= ^ ^= &. &.= |. |.= ^. ^.=',
  unary: 'neg ! ~ ~.',
  mutators: '++ --',
  func: 'atan2 cos sin exp abs log sqrt int',
  conversion: 'bool "" 0+ qr',
  iterators: '<>',
  filetest: '-X',
  dereferencing: '${} @{} %{} &{} *{}',
  matching: '~~',
  special: 'nomethod fallback =',
};
export const OVERLOADABLE = new Set(words(Object.values(OPERATORS).join(' ')));

const CONSTANT_HINTS = new Map<string, number>([
  ['integer', HINT.overloadInteger],
  ['float', HINT.overloadFloat],
  ['binary', HINT.overloadBinary],
  ['q', HINT.overloadString],
  ['qr', HINT.overloadRegex],
]);

/** Stands where a method is given by name, and marks the entries that are no operators. */
const placeholder = (): Code | undefined => globNamed('overload::nil').code;

function addOverloads(stash: Stash, pairs: Value[]): void {
  stash.glob('((').setCode(placeholder());
  for (let index = 0; index < pairs.length; index += 2) {
    const [operator, method] = [toText(pairs[index]), pairs[index + 1]];
    if (!OVERLOADABLE.has(operator)) warnIf('overload', `overload arg '${operator}' is invalid`);
    const glob = stash.glob(operator === 'fallback' ? '()' : `(${operator}`);
    const isCode = operator !== 'fallback' && (method instanceof Code || findOverload(blessedStash(method), '&{}') !== undefined);
    if (!isCode) glob.scalar.set(method);
    glob.setCode(isCode ? derefCode(method) : placeholder());
  }
}

function removeOverloads(stash: Stash, operators: string[]): void {
  for (const operator of operators) {
    if (!OVERLOADABLE.has(operator)) warnIf('overload', `overload arg '${operator}' is invalid`);
    stash.delete(operator === 'fallback' ? '()' : `(${operator}`);
  }
}

/** The glob from which a class gets a method. */
function methodGlob(stash: Stash | undefined, name: string): Glob | undefined {
  const globs = stash === undefined ? [] : linearize(stash).map((each) => findStash(each)?.symbols.get(name));
  return globs.find((glob) => glob?.code !== undefined);
}

function overloadIn(glob: Glob | undefined, stash: Stash | undefined): Code | undefined {
  const isByName = glob?.code === placeholder() && glob?.name !== '()' && glob?.name !== '((';
  return isByName ? stash && findMethod(stash, toText(glob?.scalar.get())) : glob?.code;
}

const findOverload = (stash: Stash | undefined, operator: string): Code | undefined =>
  overloadIn(methodGlob(stash, `(${operator}`), stash);

const classOf = (value: Value): Stash | undefined =>
  isReference(value) ? blessedStash(value) : value ? findStash(toText(value)) : undefined;

function overloadConstants(pairs: Value[]): Value[] {
  for (let index = 0; index < pairs.length; index += 2) {
    const [kind, handler] = [toText(pairs[index]), pairs[index + 1]];
    const bit = CONSTANT_HINTS.get(kind);
    if (index + 1 === pairs.length) warnIf('overload', 'Odd number of arguments for overload::constant');
    else if (bit === undefined) warnIf('overload', `'${kind}' is not an overloadable type`);
    else if (!(handler instanceof Code)) warnIf('overload', `'${handler === undefined ? 'undef' : toText(handler)}' is not a code reference`);
    else {
      setHintEntry(kind, handler);
      switchHint(bit, true);
    }
  }
  return [];
}

function removeConstants(pairs: Value[]): Value[] {
  for (const kind of textsOf(pairs.filter((_value, index) => index % 2 === 0))) {
    setHintEntry(kind, undefined);
    switchHint(CONSTANT_HINTS.get(kind) ?? 0, false);
  }
  return [];
}

export function install(): void {
  setVersion('overload', '1.40');
  registerCategories(['overload']);
  globNamed('overload::ops').hash.assign(Object.entries(OPERATORS).flat());
  defineSub('overload::nil', () => undefined);
  const caller = overridableCaller('overload::import');
  defineAction('overload::import', (pairs) => addOverloads(caller(), pairs));
  defineAction('overload::unimport', (operators) => removeOverloads(caller(), textsOf(operators)));
  defineFunction('overload::OVERLOAD', (name, ...pairs) => void addOverloads(globNamed(`${toText(name)}::((`).home, pairs));
  defineFunction('overload::Overloaded', (value) => [')', '('].some((marker) => findOverload(classOf(value), marker) !== undefined));
  defineFunction('overload::Method', (value, operator) => findOverload(classOf(value), toText(operator)));
  defineFunction('overload::mycan', (value, name) => methodGlob(classOf(value), toText(name)));
  defineFunction('overload::ov_method', (glob, value) => overloadIn(globIn(glob), classOf(value)));
  defineFunction('overload::OverloadedStringify', (value) =>
    ['""', '0+', 'bool', 'nomethod'].map((name) => findOverload(classOf(value), name)).find(Boolean),
  );
  for (const name of ['StrVal', 'AddrRef']) {
    defineFunction(`overload::${name}`, (value) => (isReference(value) ? fromText(describeReference(value)) : toStr(value)));
  }
  defineFunction('overload::constant', (...pairs) => overloadConstants(pairs));
  defineFunction('overload::remove_constant', (...pairs) => removeConstants(pairs));
}
