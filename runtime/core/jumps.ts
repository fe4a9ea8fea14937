// `next`, `last`, `redo` and `goto` to a place that the compiler could not see, such as a loop in the caller.
import { pollSignals } from '../io/index';
import { releaseTemporaries } from '../values/lifetime';
import { die, unsupported } from './errors';
import { frames } from './frames';
import { interpreter } from './interpreter';
import { jumpTargetsOf } from './sites';
import { warnByDefault, warnIf } from './warnings';

type Verb = 'next' | 'last' | 'redo' | 'goto';

export class Jump {
  constructor(
    readonly verb: Verb,
    /** Empty for the innermost loop. */
    readonly label: string,
  ) {}

  /** The error when nothing catches it. */
  get failure(): string {
    const { verb, label } = this;
    if (verb === 'goto') return label === '' ? 'goto must have label' : `Can't find label ${label}`;
    return label === '' ? `Can't "${verb}" outside a loop block` : `Label not found for "${verb} ${label}"`;
  }
}

/** Throws a jump, once the sites of the running statements show that something will catch it. `barrier` is what hides its label. */
export function jump(verb: Verb, label: string, barrier?: string): never {
  const left: string[] = [];
  for (let depth = interpreter.depth, site = interpreter.site; ; site = frames[--depth].callerSite) {
    const targets = jumpTargetsOf(site);
    if ((verb === 'goto' ? targets.gotoLabels : targets.loops).includes(label)) break;
    if (targets.seal === 'sort' && verb === 'goto') die(`Can't "goto" out of a pseudo block`);
    if (depth === 0 || targets.seal !== undefined || frames[depth - 1].code?.name === 'DESTROY') {
      if (targets.seal === 'sort') left.push('pseudo-block');
      if (barrier !== undefined) die(`Can't "goto" into ${barrier}`);
      if (verb !== 'goto') for (const kind of left) warnIf('exiting', `Exiting ${kind} via ${verb}`);
      die(new Jump(verb, label).failure);
    }
    left.push(frames[depth - 1].code === undefined ? 'eval' : 'subroutine');
  }
  if (verb !== 'goto') for (const kind of left) warnIf('exiting', `Exiting ${kind} via ${verb}`);
  throw new Jump(verb, label);
}

/** What a loop with these labels must do about something thrown in its body. It throws on what is not for it. */
export function loopVerb(thrown: unknown, labels: readonly string[], canRedo = false): Verb {
  if (!(thrown instanceof Jump) || thrown.verb === 'goto' || !labels.includes(thrown.label)) throw thrown;
  return thrown.verb === 'redo' && !canRedo ? unsupported('"redo" of a loop in another file') : thrown.verb;
}

/** The label, among a block's, that a thrown `goto` is for. */
export function gotoLabel(thrown: unknown, labels: readonly string[], nested: readonly string[]): string {
  if (!(thrown instanceof Jump) || thrown.verb !== 'goto' || !labels.includes(thrown.label)) throw thrown;
  if (nested.includes(thrown.label)) warnOfEntering();
  return thrown.label;
}

export function warnOfEntering(): void {
  warnByDefault('deprecated::goto_construct', 'Use of "goto" to jump into a construct is deprecated');
}

/** Starts an iteration of a loop: releases what the last one left, and now and then looks for signals. */
export function nextIteration(floor: number): void {
  releaseTemporaries(floor);
  if (--interpreter.ticks < 0) pollSignals();
}

/** V8 leaves a call that has never been made out of optimized code, and with it all that could follow from its branch. */
export function unchanged<Held>(value: Held): Held {
  return value;
}
