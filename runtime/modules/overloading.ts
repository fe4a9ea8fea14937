// `$^H{overloading}` lists the operators whose overloading is off, unless that holds for all.
import { compiling, hintHash } from '../core/compiling';
import { HINT } from '../core/hints';
import { toText } from '../values/convert';
import { setHintEntry, switchHint } from './hint-bits';
import { croakIn, definePragma, words } from './module-definition';
import { OVERLOADABLE } from './overload';

function applyPragma(isOn: boolean, operators: string[]): void {
  const unknown = operators.find((operator) => !OVERLOADABLE.has(operator));
  if (unknown !== undefined) croakIn('overloading::import', `'${unknown}' is not a valid overload`);
  const listed = hintHash().get('overloading');
  const before = (compiling.bits & HINT.noOverloading) === 0 ? [] : listed === undefined ? [...OVERLOADABLE] : words(toText(listed));
  const after = operators.length === 0 ? [] : isOn ? before.filter((operator) => !operators.includes(operator)) : [...before, ...operators];
  setHintEntry('overloading', after.length === 0 ? undefined : after.join(' '));
  switchHint(HINT.noOverloading, !isOn || after.length > 0);
}

export function install(): void {
  definePragma('overloading', '0.02', applyPragma);
}
