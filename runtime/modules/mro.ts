import { setReadOnly } from '../builtins/read-only';
import { die } from '../core/errors';
import { frames } from '../core/frames';
import { inheritsFrom, linearize, linearizeBy } from '../core/inheritance';
import { interpreter } from '../core/interpreter';
import { inheritanceChanged } from '../core/methods';
import { defineFunction, defineSub, nothing } from '../core/native';
import { currentStash } from '../core/sites';
import type { Stash } from '../core/stash';
import { allStashes, effectiveName, findStash, stashNamed } from '../core/symbols';
import { newArrayRef } from '../values/array';
import type { Code } from '../values/code';
import { toText } from '../values/convert';
import { blessedStash } from '../values/references';
import { read } from '../values/scalar';
import type { Slot, Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { defineAction, setVersion } from './module-definition';

function orderNamed(value: Value): Stash['methodOrder'] {
  const name = toText(value);
  return name === 'dfs' || name === 'c3' ? name : die(`Invalid mro name: '${name}'`);
}

function setOrder(stash: Stash, order: Value): undefined {
  stash.methodOrder = orderNamed(order);
  inheritanceChanged();
}

function linearIsa(className: Value, ...order: Value[]): Value {
  const stash = findStash(toText(className));
  if (stash === undefined) return newArrayRef([className]);
  const classes = newArrayRef((order.length === 0 ? linearize(stash) : linearizeBy(stash, orderNamed(order[0]))).map(fromText));
  for (let index = 0; index < classes.size(); index++) setReadOnly(classes.cell(index), true);
  return classes;
}

function descendantsOf(className: Value): Value {
  const name = toText(className);
  const descendants = [...allStashes()].filter((stash) => linearize(stash).indexOf(name) > 0);
  return newArrayRef(descendants.map((stash) => fromText(effectiveName(stash))));
}

/** The innermost running sub that has a name. */
function enclosingMethod(): Code {
  for (let depth = interpreter.depth - 1; depth >= 0; depth--) {
    const { code } = frames[depth];
    if (code?.home !== undefined && code.name !== '__ANON__') return code;
  }
  return die('next::method/next::can/maybe::next::method must be used in method context');
}

/** The C3 order of a class that does not use it, for as long as its own order stands. */
const c3Orders = new WeakMap<readonly string[], readonly string[]>();

function c3OrderOf(stash: Stash): readonly string[] {
  const own = linearize(stash);
  if (stash.methodOrder === 'c3') return own;
  if (!c3Orders.has(own)) c3Orders.set(own, linearizeBy(stash, 'c3'));
  return c3Orders.get(own) as string[];
}

function nextMethod(args: Slot[], mustExist: boolean): Code | undefined {
  const invocant = read(args[0]);
  const stash = blessedStash(invocant) ?? stashNamed(toText(invocant));
  const { home, name } = enclosingMethod();
  const classes = c3OrderOf(stash);
  const position = classes.indexOf(home?.name ?? '');
  for (let index = position + 1; position >= 0 && index < classes.length; index++) {
    const code = findStash(classes[index])?.symbols.get(name)?.code;
    if (code !== undefined) return code;
  }
  return mustExist ? die(`No next::method '${name}' found for ${stash.name}`) : undefined;
}

export function install(): void {
  setVersion('mro', '1.29');
  defineAction('mro::import', ([order]) => setOrder(currentStash(), order ?? 'dfs'));
  defineFunction('mro::set_mro', (className, order) => setOrder(stashNamed(toText(className)), order), '$$');
  defineFunction('mro::get_mro', (className) => findStash(toText(className))?.methodOrder ?? 'dfs', '$');
  defineFunction('mro::get_linear_isa', linearIsa, '$;$');
  defineFunction('mro::get_isarev', descendantsOf, '$');
  defineFunction('mro::is_universal', (className) => inheritsFrom(stashNamed('UNIVERSAL'), toText(className)), '$');
  defineFunction('mro::invalidate_all_method_caches', () => void inheritanceChanged(), '');
  defineFunction('mro::get_pkg_gen', (className) => findStash(toText(className))?.generation ?? 0, '$');
  defineSub('next::can', (args) => nextMethod(args, false));
  defineSub('next::method', (args, context) => nextMethod(args, true)?.body(args, context), { takesAliases: true });
  defineSub('maybe::next::method', (args, context) => {
    const code = nextMethod(args, false);
    return code === undefined ? nothing(context) : code.body(args, context);
  }, { takesAliases: true });
}
