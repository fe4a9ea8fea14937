import type { Code } from '../values/code';
import { toText } from '../values/convert';
import type { Referent } from '../values/counted';
import { release, releaseTemporaries, temporaryMark } from '../values/lifetime';
import { detailsOf, referenceTo } from '../values/references';
import { VOID } from '../values/types';
import { prepareAutoload } from './calls';
import { caughtError, enterEval, leaveEval } from './eval';
import type { EvalDetails } from './frames';
import { interpreter } from './interpreter';
import { methodName, type MethodName } from './methods';
import type { Stash } from './stash';
import { warnIf } from './warnings';

/** The live objects whose class had a destructor when they were blessed, oldest first, for global destruction. A `Set` is several times slower. */
let destructible: (Referent | undefined)[] = [];
let gaps = 0;

function remember(referent: Referent): void {
  const details = detailsOf(referent);
  if (details.destructibleIndex >= 0) return;
  if (2 * gaps > destructible.length + 64 && interpreter.phase !== 'DESTRUCT') {
    destructible = destructible.filter((each) => each !== undefined);
    for (const [index, each] of destructible.entries()) detailsOf(each as Referent).destructibleIndex = index;
    gaps = 0;
  }
  details.destructibleIndex = destructible.push(referent) - 1;
}

function forget({ details }: Referent): void {
  if (details === undefined || details.destructibleIndex < 0) return;
  if (details.destructibleIndex === destructible.length - 1 && interpreter.phase !== 'DESTRUCT') destructible.pop();
  else {
    destructible[details.destructibleIndex] = undefined;
    gaps++;
  }
  details.destructibleIndex = -1;
}
let destroyName: MethodName | undefined;
let autoloadName: MethodName | undefined;

function destructorOf(stash: Stash): Code | undefined {
  const code = (destroyName ??= methodName('DESTROY')).find(stash) ?? (autoloadName ??= methodName('AUTOLOAD')).find(stash);
  return code?.traits.isConstant ? undefined : code;
}

export function blessInto<Blessed extends Referent>(referent: Blessed, stash: Stash): Blessed {
  referent.stash = stash;
  if (destructorOf(stash) !== undefined) remember(referent);
  return referent;
}

const CLEANUP: EvalDetails = { kind: 'block', keepsError: true };

function callDestructor(code: Code, referent: Referent, stash: Stash): void {
  const mark = temporaryMark();
  const frame = enterEval(VOID, CLEANUP);
  try {
    const isAutoload = destroyName?.find(stash) === undefined;
    (isAutoload ? prepareAutoload(code, stash.name, 'DESTROY') : code).body([referenceTo(referent)], VOID);
  } catch (thrown) {
    const error = caughtError(thrown, frame);
    interpreter.site = error.site;
    warnIf('misc', `\t(in cleanup) ${toText(error.value)}`);
    release(error.value);
  } finally {
    leaveEval(frame);
    releaseTemporaries(mark);
  }
}

export function runDestructor(referent: Referent): void {
  // A destructor that reblesses the object passes it on to the new class's.
  for (let stash: Stash | undefined; referent.stash !== undefined && referent.stash !== stash; ) {
    stash = referent.stash;
    const code = destructorOf(stash);
    if (code === undefined) return;
    if (code.isDefined) callDestructor(code, referent, stash);
    if (referent.count <= 1) forget(referent);
  }
}

/** Global destruction: runs the destructor of each object that is still alive, once. */
export function destroyRemainingObjects(): void {
  for (const referent of destructible) {
    if (referent === undefined) continue;
    forget(referent);
    if (referent.count <= 0) continue;
    referent.count++;
    runDestructor(referent);
    referent.stash = undefined;
  }
}
