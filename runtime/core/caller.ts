import { toInteger, toStr } from '../values/convert';
import { newHashRef } from '../values/hash';
import { isReference } from '../values/references';
import { cellOf, read, Scalar } from '../values/scalar';
import { type Context, LIST, type Result, type Slot, type Value, VOID } from '../values/types';
import { fromText } from '../values/wide-string';
import { die } from './errors';
import { lentArguments, type Frame, frames } from './frames';
import { hintPairs } from './hints';
import { interpreter } from './interpreter';
import { currentStash, lineOf, stateOf } from './sites';
import { globNamed } from './symbols';
import { allWarnings } from './warning-categories';

/** The frames that `caller` shows, innermost first. */
export function callerFrames(): Frame[] {
  return frames.slice(0, interpreter.depth).filter(isVisible).reverse();
}

const isVisible = (frame: Frame): boolean => frame.code !== undefined || frame.evalDetails?.kind !== 'try';

function frameAt(level: number): Frame | undefined {
  for (let depth = interpreter.depth - 1, remaining = level; depth >= 0 && remaining >= 0; depth--) {
    if (isVisible(frames[depth]) && remaining-- === 0) return frames[depth];
  }
  return undefined;
}

function describeCall(frame: Frame, packageName: Value, file: Value): Value[] {
  const { code, context, evalDetails } = frame;
  const { hints } = stateOf(frame.callerSite);
  const kind = code === undefined ? evalDetails?.kind : undefined;
  const text = kind === 'string' || kind === 'require' ? evalDetails?.text : undefined;
  return [
    packageName,
    file,
    lineOf(frame.callerSite),
    code === undefined ? '(eval)' : fromText(code.fullName),
    code === undefined ? 0 : !lentArguments.includes(frame.args) && !code.traits.isFormat,
    context === VOID ? undefined : context === LIST,
    text,
    kind === 'string' ? false : kind === 'require' ? true : undefined,
    hints.bits,
    hints.warnings ?? (interpreter.warnGlobally ? allWarnings() : undefined),
    hints.hash.size === 0 ? undefined : newHashRef(hintPairs(hints).map((item) => (isReference(item) ? toStr(item) : item))),
  ];
}

/** `@DB::args` holds no counts, so that looking at a call does not keep its arguments alive. */
function showArguments(args: Slot[]): void {
  const shown = globNamed('DB::args').array;
  if (shown.magic?.isTie) die('Cannot set tied @DB::args');
  shown.assign([]);
  shown.items = args.map((slot) => (typeof slot === 'object' ? borrowedCell(slot) : slot));
}

function borrowedCell(slot: Slot): Scalar {
  const cell = new Scalar();
  cell.magic = { get: () => read(slot), set: (_cell, value) => void cellOf(slot).set(value) };
  return cell;
}

export function caller(context: Context, ...level: Value[]): Result {
  const frame = frameAt(toInteger(level[0]));
  if (frame === undefined) return context === LIST ? [] : undefined;
  const state = stateOf(frame.callerSite);
  const { 0: packageName, 1: file } = (state.names ??= [fromText(state.packageName), fromText(state.file)]);
  if (context !== LIST) return packageName;
  if (level.length === 0) return [packageName, file, lineOf(frame.callerSite)];
  if (frame.code !== undefined && currentStash().name === 'DB') showArguments(frame.args);
  return describeCall(frame, packageName, file);
}
