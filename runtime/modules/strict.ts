import { HINT } from '../core/hints';
import { defineFunction } from '../core/native';
import { switchHint } from './hint-bits';
import { croakIn, definePragma, textsOf } from './module-definition';

const STRICTURES = new Map([
  ['refs', [HINT.strictRefs, HINT.explicitStrictRefs]],
  ['subs', [HINT.strictSubs, HINT.explicitStrictSubs]],
  ['vars', [HINT.strictVars, HINT.explicitStrictVars]],
]);
const ALL = [...STRICTURES.keys()];

/** `column` picks the bits that turn the strictures on, or those that record that they were named. */
function bitsOf(names: string[], column: 0 | 1): number {
  const unknown = names.filter((name) => !STRICTURES.has(name));
  if (unknown.length > 0) croakIn('strict::import', `Unknown 'strict' tag(s) '${unknown.join(' ')}'`);
  return names.reduce((bits, name) => bits | (STRICTURES.get(name)?.[column] ?? 0), 0);
}

export function install(): void {
  definePragma('strict', '1.13', (isOn, given) => {
    const names = given.length > 0 ? given : ALL;
    switchHint(bitsOf(names, 0), isOn);
    switchHint(bitsOf(names, 1), true);
  });
  defineFunction('strict::bits', (...names) => bitsOf(textsOf(names), 0));
  defineFunction('strict::all_bits', () => bitsOf(ALL, 0));
  defineFunction('strict::all_explicit_bits', () => bitsOf(ALL, 1));
}
