// A module that is written in Perl calls the `CORE::GLOBAL` overrides that exist when it is compiled. These functions
// do the same for a native module, so call them from its `install`.
import { callee } from '../core/calls';
import { frames } from '../core/frames';
import { interpreter } from '../core/interpreter';
import { requireFile } from '../core/require';
import { currentStash, stateOf } from '../core/sites';
import type { Stash } from '../core/stash';
import { globNamed, stashNamed } from '../core/symbols';
import { toText } from '../values/convert';
import { type Glob, IMPORTED } from '../values/glob';
import { SCALAR, type Value } from '../values/types';
import { callByName, inFrame, siteIn } from './framed-subs';

export function overrideOf(builtin: string): Glob | undefined {
  const glob = stashNamed('CORE::GLOBAL').symbols.get(builtin);
  return glob?.code !== undefined && (glob.imported & IMPORTED['&']) !== 0 ? glob : undefined;
}

export function overridable<Args extends Value[]>(
  builtin: string, core: (...args: Args) => Value,
): (...args: Args) => Value {
  const override = overrideOf(builtin);
  return override === undefined ? core : (...args) => callByName(override, args);
}

export const overridableRequire = (): ((file: string) => Value) => overridable('require', requireFile);

function callingPackage(level = 0): Stash {
  if (level === 0) return currentStash();
  const frame = frames[interpreter.depth - level];
  return stashNamed(frame === undefined ? 'main' : stateOf(frame.callerSite).packageName);
}

/** `scalar caller LEVEL`, for the native sub with this name. */
export function overridableCaller(fullName: string): (level?: number) => Stash {
  const override = overrideOf('caller');
  if (override === undefined) return callingPackage;
  const glob = globNamed(fullName);
  const site = siteIn(glob.home.name);
  return (level = 0) =>
    stashNamed(toText(inFrame(callee(glob), site, [], SCALAR, () => callByName(override, [level]))));
}
