// Native subs that `caller` shows, for modules whose originals are written in Perl and look at their own frames.
import { callee } from '../core/calls';
import { enterSub, leaveSub } from '../core/frames';
import { DEFAULT_HINTS } from '../core/hints';
import { LIBRARY_FOLDER } from '../core/include-path';
import { interpreter } from '../core/interpreter';
import { defineSub } from '../core/native';
import { addSite } from '../core/sites';
import type { Glob } from '../values/glob';
import type { Code } from '../values/code';
import { readAll } from '../values/scalar';
import { type Context, type Result, SCALAR, type Slot, type Value } from '../values/types';

/** A statement in a module's file. */
export function siteIn(module: string, packageName = module): number {
  const file = `${LIBRARY_FOLDER}/${module.replaceAll('::', '/')}.pm`;
  return addSite(1, { file, packageName, hints: DEFAULT_HINTS });
}

/** Runs `body` as the statement `site` of a call of `code`. */
export function inFrame<Outcome>(
  code: Code, site: number, args: Slot[], context: Context, body: () => Outcome,
): Outcome {
  const frame = enterSub(code, args, context);
  try {
    interpreter.site = site;
    return body();
  } finally {
    leaveSub(frame);
  }
}

export type FramedBody = (values: Value[], context: Context) => Result;

export function defineFramed(fullName: string, site: number, body: FramedBody): void {
  const code: Code = defineSub(fullName, (args, context) =>
    inFrame(code, site, args, context, () => body(readAll(args), context)),
  );
}

/** Calls whatever sub has the name now, since a program may have replaced it. */
export const callByName = (glob: Glob, args: Slot[]): Value => callee(glob).body(args, SCALAR) as Value;
