import { noteCalls } from '../host/engine';
import { growStack } from '../host/stack';
import { PerlArray } from '../values/array';
import type { Code } from '../values/code';
import { release, renewTemporaries, retain, retainAll } from '../values/lifetime';
import { ownedValue, readAll } from '../values/scalar';
import type { Context, Slot, Value } from '../values/types';
import { die } from './errors';
import { interpreter } from './interpreter';
import { limitMessage } from './limits';
import { warnIf } from './warnings';
import { topicGlob } from './well-known';

const NO_ARGUMENTS: Slot[] = [];
export const MAX_CALL_DEPTH = 1_000_000;
/** The depth from which the host is asked for more stack than it starts with. */
const SHALLOW_DEPTH = 400;

/** What `caller` says of a frame that is no sub call. */
export interface EvalDetails {
  readonly kind: 'block' | 'string' | 'require' | 'try';
  /** The code of a string eval, or the name of a required file. */
  readonly text?: Value;
  /** Whether an exception that it catches leaves `$@` alone. */
  readonly keepsError?: boolean;
}

/** A running sub or eval. Frames are reused, so keep none beyond its call. */
export class Frame {
  /** Undefined in an eval. */
  code: Code | undefined = undefined;
  evalDetails: EvalDetails | undefined = undefined;
  args = NO_ARGUMENTS;
  /** The same as `args` if the sub has a real `@_`. */
  installedFor = NO_ARGUMENTS;
  /** How many of `args` a sub with no real `@_` has shifted. */
  shifted = 0;
  context: Context = 0;
  callerSite = 0;

  shift(): Value {
    const slot = this.shifted < this.args.length ? this.args[this.shifted++] : undefined;
    return typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
  }

  argument(index: number): Value {
    const offset = index + this.shifted;
    const slot = offset < this.args.length ? this.args[offset] : undefined;
    return typeof slot === 'object' && slot.kind === 'cell' ? slot.get() : slot;
  }

  ownShifted(): Value {
    return ownedValue(this.shifted < this.args.length ? this.args[this.shifted++] : undefined);
  }

  ownArgument(index: number): Value {
    const offset = index + this.shifted;
    return ownedValue(offset < this.args.length ? this.args[offset] : undefined);
  }

  /** An argument as it came, to pass on or to vivify. */
  argumentSlot(index: number): Slot {
    const offset = index + this.shifted;
    return offset < this.args.length ? this.args[offset] : undefined;
  }

  shiftSlot(): Slot {
    return this.shifted < this.args.length ? this.args[this.shifted++] : undefined;
  }

  argumentSlots(list?: Slot[]): Slot[] {
    if (list === undefined) return this.args.slice(this.shifted);
    for (let offset = this.shifted; offset < this.args.length; offset++) list[list.length] = this.args[offset];
    return list;
  }

  argumentCount(): number {
    return this.args.length - this.shifted;
  }

  argumentValues(from: number): Value[] {
    return readAll(this.args, from + this.shifted);
  }
}

/** The frames below `interpreter.depth` are in use, outermost first. */
export const frames = [new Frame()];

const DEEP_RECURSION = 100;

/** Only a call that is deeper than any before it is looked at, so that other calls pay nothing. */
function warnOfDeepRecursion(code: Code): void {
  if (frames.reduce((count, frame) => count + Number(frame.code === code), 1) !== DEEP_RECURSION) return;
  warnIf('recursion', `Deep recursion on ${code.name === '__ANON__' ? 'anonymous subroutine' : `subroutine "${code.fullName}"`}`);
}

/** How much deeper calls can go before there could be a warning or an error. */
export function silentDepth(): number {
  return (frames.length < 10 * DEEP_RECURSION ? Math.max(frames.length, DEEP_RECURSION - 1) : MAX_CALL_DEPTH - 1) - interpreter.depth;
}

function addFrame(code: Code | undefined): Frame {
  const depth = frames.length;
  if (frames.length >= MAX_CALL_DEPTH) die(limitMessage(`Deep recursion limit of ${MAX_CALL_DEPTH} calls exceeded`));
  if (frames.length === SHALLOW_DEPTH) growStack();
  frames.push(new Frame());
  if (code !== undefined && depth >= DEEP_RECURSION - 1 && depth < 10 * DEEP_RECURSION) warnOfDeepRecursion(code);
  return frames[depth];
}

/** A prime, so that renewal does not keep falling on the same call of a loop. */
const CALLS_BETWEEN_RENEWALS = 2003;
const RENEWED_FRAMES = 24;
const renewal = { callsLeft: CALLS_BETWEEN_RENEWALS };

/** V8 must record each store of a new object, such as a list of arguments, in an old one. So the spare frames never get old. */
function renewFrames(depth: number): void {
  renewal.callsLeft = CALLS_BETWEEN_RENEWALS;
  for (let spare = depth; spare < frames.length && spare < depth + RENEWED_FRAMES; spare++) frames[spare] = new Frame();
  renewTemporaries();
  noteCalls(CALLS_BETWEEN_RENEWALS);
}

export function enterSub(code: Code | undefined, args: Slot[], context: Context): Frame {
  const depth = interpreter.depth;
  if (--renewal.callsLeft < 0) renewFrames(depth);
  const frame = depth < frames.length ? frames[depth] : addFrame(code);
  interpreter.depth = depth + 1;
  frame.code = code;
  frame.args = args;
  frame.shifted = 0;
  frame.context = context;
  frame.callerSite = interpreter.site;
  return frame;
}

export function leaveSub(frame: Frame): void {
  interpreter.depth--;
  interpreter.site = frame.callerSite;
}

export function enterEvalFrame(details: EvalDetails, context: Context): Frame {
  const frame = enterSub(undefined, NO_ARGUMENTS, context);
  frame.evalDetails = details;
  return frame;
}

/** The argument lists that calls of the form `&name;` have made from their own `@_`, innermost last. */
export const lentArguments: Slot[][] = [];

/** Gives a sub that needs one a real `@_`. Returns the caller's, for `restoreArguments`. */
export function installArguments(args: Slot[]): PerlArray | undefined {
  const slots = topicGlob.slots;
  const outer = slots.array;
  frames[interpreter.depth - 1].installedFor = args;
  const isLent = lentArguments.length > 0 && lentArguments[lentArguments.length - 1] === args;
  slots.array = isLent ? retain(outer) : new PerlArray(retainAll(args.slice()));
  return outer;
}

/** The `@_` of the running sub, which the block of `first` or `reduce` sees as its own. */
export function currentArguments(): Slot[] {
  let depth = interpreter.depth - 1;
  while (depth >= 0 && frames[depth].code === undefined) depth--;
  return depth < 0 || frames[depth].installedFor === frames[depth].args ? topicGlob.array.cells() : frames[depth].argumentSlots();
}

export function restoreArguments(outer: PerlArray | undefined): void {
  const slots = topicGlob.slots;
  const own = slots.array;
  slots.array = outer;
  release(own);
}
