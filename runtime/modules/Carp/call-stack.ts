// The calls in progress, as a native sub sees them: level 0 is the call of that sub itself.
import { callList } from '../../core/calls';
import { type Frame, frames, lentArguments } from '../../core/frames';
import { interpreter } from '../../core/interpreter';
import { lineOf, stateOf } from '../../core/sites';
import { findGlob } from '../../core/symbols';
import { toInteger, toText } from '../../values/convert';
import { readAll } from '../../values/scalar';
import type { Value } from '../../values/types';

export interface Call {
  /** Where the call was made. */
  readonly packageName: string;
  readonly file: string;
  readonly line: number;
  readonly warnings: string | undefined;
  /** What was called. Level 0 has no frame. */
  readonly frame?: Frame;
  readonly args?: Value[];
}

function describe(site: number, frame?: Frame): Call {
  const { packageName, file, hints } = stateOf(site);
  const hasArguments = frame?.code !== undefined && !lentArguments.includes(frame.args);
  return {
    packageName, file, line: lineOf(site), warnings: hints.warnings, frame,
    get args(): Value[] | undefined {
      return hasArguments ? readAll(frame.args) : undefined;
    },
  };
}

function realCallAt(level: number): Call | undefined {
  let remaining = level;
  for (let depth = interpreter.depth - 1; depth >= 0; depth--) {
    const frame = frames[depth];
    if ((frame.code !== undefined || frame.evalDetails?.kind !== 'try') && --remaining === 0) return describe(frame.callerSite, frame);
  }
  return undefined;
}

export function callAt(level: number): Call | undefined {
  if (level === 0) return describe(interpreter.site);
  const override = findGlob('CORE::GLOBAL::caller')?.code;
  if (!override?.isDefined) return realCallAt(level);
  // An override may hide frames. It tells which call is meant, and that call's frame has the rest.
  const [packageName, file, line, subName] = callList(override, [level - 1]);
  if (packageName === undefined) return undefined;
  const place = { packageName: toText(packageName), file: toText(file), line: toInteger(line) };
  for (let real = level, call = realCallAt(real); call !== undefined; call = realCallAt(++real)) {
    if ((call.frame?.code?.fullName ?? '(eval)') === toText(subName)) return { ...call, ...place };
  }
  return { ...realCallAt(level), warnings: undefined, ...place };
}
