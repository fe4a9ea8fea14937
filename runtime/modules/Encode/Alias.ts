// `@Alias` holds the pairs that programs define, newest first. They come before the standard aliases.
import { callScalar } from '../../core/calls';
import { evalString } from '../../core/eval-string';
import { interpreter } from '../../core/interpreter';
import { localScalar, withLocals } from '../../core/local';
import { defineFunction } from '../../core/native';
import { globNamed } from '../../core/symbols';
import { errorGlob } from '../../core/well-known';
import { matchTest } from '../../regex/match';
import { patternIn } from '../../regex/pattern';
import { Code } from '../../values/code';
import { toText } from '../../values/convert';
import { isReference } from '../../values/references';
import { SCALAR, type Value } from '../../values/types';
import { encodingByStandardAlias, findEncoding } from '../Encode';
import { loadModules, setExports, setVersion } from '../module-definition';

const [definitions, found] = [globNamed('Encode::Alias::Alias'), globNamed('Encode::Alias::Alias2Enc')];
const resolving = new Set<string>();
let usesStandard = true;

/** The target of a pattern is Perl code, which may use its captures. */
function targetFor(name: Value, alias: Value, target: Value): Value {
  if (alias instanceof Code) return callScalar(alias, [name]);
  const pattern = patternIn(alias);
  if (pattern === undefined) return toText(name).toLowerCase() === toText(alias).toLowerCase() ? target : undefined;
  const { lastMatch } = interpreter;
  const evaluate = (): Value => (localScalar(errorGlob), evalString(target, SCALAR) as Value);
  const result = !matchTest(pattern, name) ? undefined : isReference(target) ? target : withLocals(evaluate);
  interpreter.lastMatch = lastMatch;
  return result;
}

function resolve(name: Value): Value {
  const pairs = definitions.array.values();
  for (let index = 0; index < pairs.length; index += 2) {
    const encoding = findEncoding(targetFor(name, pairs[index], pairs[index + 1]));
    if (encoding !== undefined) return encoding;
  }
  return usesStandard ? encodingByStandardAlias(toText(name)) : undefined;
}

function findAlias(_class: Value, name: Value): Value {
  const text = toText(name);
  if (found.hash.has(name) || resolving.has(text)) return found.hash.get(name);
  resolving.add(text);
  try {
    const encoding = resolve(name);
    if (encoding !== undefined) found.hash.set(name, encoding);
    return encoding;
  } finally {
    resolving.delete(text);
  }
}

function setDefinitions(pairs: Value[], withStandard: boolean): Value[] {
  definitions.array.assign(pairs);
  found.hash.assign([]);
  usesStandard = withStandard;
  return [];
}

function defineAlias(...given: Value[]): Value[] {
  const pairs = definitions.array.values();
  for (let index = 0; index < given.length; index += 2) pairs.unshift(given[index], given[index + 1]);
  return setDefinitions(pairs, usesStandard);
}

export function install(): void {
  setVersion('Encode::Alias', '2.25');
  setExports('Encode::Alias', { always: ['define_alias', 'find_alias'] });
  defineFunction('Encode::Alias::find_alias', findAlias);
  defineFunction('Encode::Alias::define_alias', defineAlias);
  defineFunction('Encode::Alias::undef_aliases', () => setDefinitions([], false));
  defineFunction('Encode::Alias::init_aliases', () => setDefinitions([], true));
  loadModules('Encode');
}
