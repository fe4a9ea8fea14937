// The functions of `re` that exist without `use re`.
import { die } from '../core/errors';
import { interpreter } from '../core/interpreter';
import { defineFunction, defineSub } from '../core/native';
import { isTrue } from '../values/convert';
import { read } from '../values/scalar';
import { type Context, LIST, type Result, type Slot } from '../values/types';
import { captureNames, namedCapture } from './named-captures';
import { patternIn } from './pattern';

function regexpPattern(args: Slot[], context: Context): Result {
  if (args.length !== 1) die('Usage: re::regexp_pattern(sv)');
  const pattern = patternIn(read(args[0]));
  if (pattern === undefined) return context === LIST ? [] : false;
  return context === LIST ? [pattern.compiled.source, pattern.compiled.modifiers] : pattern.asStr();
}

export function defineRegexFunctions(): void {
  defineFunction(
    're::is_regexp',
    (...values) => (values.length === 1 ? patternIn(values[0]) !== undefined : die('Usage: re::is_regexp(sv)')),
    '$',
  );
  defineSub('re::regexp_pattern', regexpPattern, { prototype: '$' });
  defineFunction('re::regname', (name, all) => namedCapture(name, isTrue(all)), ';$$');
  defineFunction('re::regnames', (all) => interpreter.lastMatch && captureNames(isTrue(all)), ';$');
  defineFunction('re::regnames_count', () => captureNames(true).length || undefined, '');
}
