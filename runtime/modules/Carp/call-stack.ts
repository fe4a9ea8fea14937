// `caller`, as Carp asks it: through whatever override there is at the time, since one may hide frames.
import { caller } from '../../core/caller';
import { callList, callScalar, toList } from '../../core/calls';
import { interpreter } from '../../core/interpreter';
import { globNamed, stashNamed } from '../../core/symbols';
import type { Code } from '../../values/code';
import { isTrue, toText } from '../../values/convert';
import { LIST, SCALAR, type Value } from '../../values/types';

function override(): Code | undefined {
  const code = stashNamed('CORE::GLOBAL').symbols.get('caller')?.code;
  return code?.isDefined ? code : undefined;
}

/** In each of these, level 0 is the call of the running framed sub. */
export function callAt(level: number): Value[] {
  const code = override();
  return code === undefined ? toList(caller(LIST, level)) : callList(code, [level]);
}

export function packageAt(level: number): string | undefined {
  const code = override();
  const name = code === undefined ? (caller(SCALAR, level) as Value) : callScalar(code, level === 0 ? [] : [level]);
  return name === undefined ? undefined : toText(name);
}

const HAS_ARGUMENTS = 4;
const UNTOUCHED = 'not set by caller';

/** `debuggerSite` is in package DB. `args` is missing if the call has none, or an override did not give them. */
export function callWithArguments(level: number, debuggerSite: number): { fields: Value[]; args?: Value[] } {
  const { site } = interpreter;
  const shown = globNamed('DB::args').array;
  if (override() !== undefined) shown.assign([UNTOUCHED]);
  interpreter.site = debuggerSite;
  const fields = callAt(level);
  interpreter.site = site;
  const args = isTrue(fields[HAS_ARGUMENTS]) ? shown.values() : undefined;
  // It holds no counts, and must not be read once the call has ended.
  shown.assign([]);
  return { fields, args: args?.length === 1 && args[0] === UNTOUCHED ? undefined : args };
}

/** Perl's Carp can name the override only if B is loaded. */
export function culprit(): string {
  const name = override()?.fullName;
  return globNamed('main::INC').hash.has('B.pm') && name !== 'CORE::GLOBAL::caller' ? ` in &${name}` : '';
}
