import { die } from '../core/errors';
import { findMethod } from '../core/methods';
import { defineSub, nothing } from '../core/native';
import { findStash } from '../core/symbols';
import { isTrue, toBytes, toText } from '../values/convert';
import { read } from '../values/scalar';
import { setVersion } from './module-definition';
import { overridableRequire } from './overridable-builtins';

export function install(): void {
  setVersion('if', '0.0610');
  const load = overridableRequire();
  for (const [verb, keyword] of [['import', 'use'], ['unimport', 'no']]) {
    defineSub(`if::${verb}`, (args, context) => {
      if (args.length < 3) die(`Too few arguments to '${keyword} if' (some code returning an empty list in list context?)`);
      if (!isTrue(read(args[1]))) return nothing(context);
      const module = toText(read(args[2]));
      load(`${toBytes(read(args[2])).replaceAll('::', '/')}.pm`);
      const stash = findStash(module);
      const method = stash && findMethod(stash, verb);
      return method === undefined ? nothing(context) : method.body(args.slice(2), context);
    });
  }
}
