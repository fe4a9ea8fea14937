// Entries of `@INC` that are code or objects, and supply a file themselves.
import { readLine } from '../io/index';
import { PerlArray } from '../values/array';
import { Code } from '../values/code';
import { toBytes, toInteger, toText } from '../values/convert';
import { addressOf, blessedStash, referentOf } from '../values/references';
import { ScalarRef, temporaryScalar } from '../values/scalar';
import { LIST, type Reference, type Value } from '../values/types';
import { callList, callScalar, toList } from './calls';
import { derefCode, globIn } from './dereference';
import type { FoundFile } from './include-path';
import { callMethod, findMethod } from './methods';
import { globNamed } from './symbols';
import { topicGlob, withAliasedScalar } from './well-known';

function callHook(hook: Value, name: Value): Value[] {
  const stash = blessedStash(hook);
  if (stash !== undefined && (findMethod(stash, 'INC') !== undefined || !(hook instanceof Code || hook instanceof PerlArray))) {
    return toList(callMethod(hook, 'INC', [name], LIST));
  }
  return callList(derefCode(hook instanceof PerlArray ? hook.get(0) : hook), [hook, name]);
}

/** Reads lines from a handle, a generator, or a handle through a filter, until they end. */
function readThrough(handle: Value, filter: Code | undefined, state: Value[]): string {
  let source = '';
  for (let more = true; more; ) {
    const line = temporaryScalar((handle === undefined ? undefined : readLine(handle)) ?? '');
    more = handle !== undefined && toBytes(line.get()) !== '';
    if (filter !== undefined) {
      const status = withAliasedScalar(topicGlob, (aliasTo) => {
        aliasTo(line);
        return toInteger(callScalar(filter, [0, ...state]));
      });
      more = handle === undefined ? status > 0 : more || (status > 0 && toBytes(line.get()) !== '');
    }
    source += toBytes(line.get());
  }
  return source;
}

export function askHook(hook: Value, name: string, operand: Value): FoundFile | undefined {
  const results = callHook(hook, operand);
  const prefix = results[0] instanceof ScalarRef && globIn(results[0]) === undefined ? (results.shift() as ScalarRef) : undefined;
  const handle = globIn(results[0])?.io === undefined ? undefined : results.shift();
  const filter = results[0] instanceof Code ? (results.shift() as Code) : undefined;
  if (prefix === undefined && handle === undefined && filter === undefined) return undefined;
  let source: string | undefined;
  const chosen = globNamed('main::INC').hash.get(name);
  return {
    path: chosen === undefined ? `/loader/0x${addressOf(referentOf(hook as Reference)).toString(16)}/${name}` : toText(chosen),
    // Read as part of the compilation, so that a filter which dies is a compile error.
    get source(): string {
      return (source ??= toBytes(prefix?.target.get()) + readThrough(handle, filter, results.slice(0, 1)));
    },
    hook,
  };
}
