// `$^H{reflags_text}` holds the default modifiers, which the compiler adds to each pattern.
import { compiling, hintHash } from '../core/compiling';
import { unsupported, warn } from '../core/errors';
import { HINT } from '../core/hints';
import { callMethod } from '../core/methods';
import { defineFunction } from '../core/native';
import { requireModule } from '../core/require';
import { globNamed } from '../core/symbols';
import { warnByDefault } from '../core/warnings';
import { requiredText } from '../regex/measure';
import { patternIn } from '../regex/pattern';
import { toText } from '../values/convert';
import type { Result, Value } from '../values/types';
import { fromText } from '../values/wide-string';
import { setHintEntry, switchHint } from './hint-bits';
import { definePragma } from './module-definition';

const FUNCTIONS = ['is_regexp', 'regexp_pattern', 'regname', 'regnames', 'regnames_count', 'regmust', 'optimization'];
const CHARSET = /aa|[adlu]/;

function changeDefaults(isOn: boolean, letters: string): void {
  const unknown = /[^adluimsxnp]/.exec(letters);
  if (unknown !== null) return warn(`Unknown regular expression flag "${unknown[0]}"`);
  const charsets = letters.replace(/[^adlu]/g, '');
  if (isOn && charsets.length > 1 && charsets !== 'aa') {
    const [first, second] = charsets;
    if (first !== second) warn(`The "${first}" and "${second}" flags are exclusive`);
    else warn(`The "${first}" flag may ${first === 'a' ? 'only appear once or twice' : 'not appear twice'}`);
  }
  const before = toText(hintHash().get('reflags_text'));
  const oldCharset = CHARSET.exec(before)?.[0] ?? '';
  const given = charsets === 'aa' ? charsets : charsets.slice(-1);
  const charset = isOn ? given || oldCharset : given === oldCharset ? '' : oldCharset;
  const kept = [...before].filter((letter) => !CHARSET.test(letter) && !letters.includes(letter)).join('');
  const flags = kept + (isOn ? letters.replace(/[adlu]/g, '') : '') + charset;
  setHintEntry('reflags_text', flags || undefined);
  switchHint(HINT.reFlags, flags !== '');
}

/** Much of what `use re 'strict'` does is to warn, so it turns the warnings about patterns on. */
function announceStrictness(): void {
  warnByDefault('experimental::re_strict', `"use re 'strict'" is experimental`);
  requireModule('warnings');
  callMethod('warnings', 'import', ['regexp']);
}

function applyOption(isOn: boolean, option: string): void {
  if (option === 'eval') switchHint(HINT.reEval, isOn);
  else if (option === 'taint') switchHint(HINT.reTaint, isOn);
  else if (option.startsWith('/')) changeDefaults(isOn, option.slice(1));
  else if (option === 'strict') {
    if (isOn) announceStrictness();
    setHintEntry('re_strict', isOn ? 1 : undefined);
  } else if (FUNCTIONS.includes(option)) {
    const glob = globNamed(`${compiling.packageName}::${option}`);
    glob.setCode(globNamed(`re::${option}`).code);
    glob.markImported('&');
  } else if (!/^debug(?:color)?$/i.test(option))
    warn(`Unknown "re" subpragma '${option}' (known ones are: 'debug', 'debugcolor', 'eval', 'taint')`);
  else if (isOn) unsupported(`use re '${option}'`);
}

/** The longest text that every match has at its start, and the longest that it has anywhere else. */
function regmust(value: Value): Result {
  const root = patternIn(value)?.compiled.syntax.root;
  if (root === undefined) return undefined;
  const items = root.type === 'sequence' ? root.items : [root];
  const firstVariable = items.findIndex((item) => !['text', 'set', 'anchor'].includes(item.type));
  const split = firstVariable < 0 ? items.length : firstVariable;
  const texts = [items.slice(0, split), items.slice(split)].map((part) => requiredText({ type: 'sequence', items: part }));
  return texts.some(Boolean) ? texts.map((text) => (text === '' ? 0 : fromText(`'${text}'`))) : undefined;
}

export function install(): void {
  definePragma('re', '0.48', (isOn, options) => options.forEach((option) => applyOption(isOn, option)));
  defineFunction('re::regmust', regmust, '$');
  defineFunction('re::optimization', () => unsupported('re::optimization, which describes the internals of perl'), '$');
  globNamed('re::EXPORT_OK').array.assign([...FUNCTIONS]);
}
