// A site is one statement of the program. Compiled code stores its number in `interpreter.site`, and everything
// that needs a file, line, package or pragma at run time finds it from there.
import type { Str } from '../values/types';
import { DEFAULT_HINTS, type Hints } from './hints';
import { interpreter } from './interpreter';
import { asCallback } from './limits';
import type { Stash } from './stash';
import { stashNamed } from './symbols';

/** What a run of statements has in common. */
export interface LexicalState {
  readonly file: string;
  readonly packageName: string;
  readonly hints: Hints;
  /** The package, bound when the code was compiled. */
  stash?: Stash;
  /** What `caller` gives for it. */
  names?: readonly [packageName: Str, file: Str];
}

type Seal = 'sort' | 'callback';

/** The places that a statement can jump to from within a sub that it calls. */
export interface JumpTargets {
  /** The labels of the loops around it; an unlabelled loop has the empty label. */
  readonly loops: readonly string[];
  readonly gotoLabels: readonly string[];
  /** Set if no jump may go further out: it is in a sort, or in a callback such as a tie's method. */
  readonly seal?: Seal;
}

const NO_TARGETS: JumpTargets = { loops: [], gotoLabels: [] };

const lines = [0];
const states: LexicalState[] = [{ file: '-', packageName: 'main', hints: DEFAULT_HINTS }];
const targets = [NO_TARGETS];

export function addSite(line: number, state: LexicalState, jumpTargets = NO_TARGETS): number {
  states.push(state);
  targets.push(jumpTargets);
  return lines.push(line) - 1;
}

const sealedSites = { sort: new Map<number, number>(), callback: new Map<number, number>() };

/** Runs a callback, such as a tie's method, that no jump may leave. */
export function sealed<Outcome>(body: () => Outcome, seal: Seal = 'callback'): Outcome {
  const { site } = interpreter;
  let twin = sealedSites[seal].get(site);
  if (twin === undefined) {
    twin = addSite(lines[site], states[site], { ...NO_TARGETS, seal });
    sealedSites[seal].set(site, twin).set(twin, twin);
  }
  interpreter.site = twin;
  const outcome = asCallback(body);
  interpreter.site = site;
  return outcome;
}

export function nextSite(): number {
  return lines.length;
}

export function lineOf(site: number): number {
  return lines[site];
}

export function stateOf(site: number): LexicalState {
  return states[site];
}

export function jumpTargetsOf(site: number): JumpTargets {
  return targets[site];
}

export function currentHints(): Hints {
  return states[interpreter.site].hints;
}

/** Whether a bit of `$^H` is set for the running statement. */
export function hintIsOn(bit: number): boolean {
  return (states[interpreter.site].hints.bits & bit) !== 0;
}

export function currentStash(): Stash {
  const state = states[interpreter.site];
  return (state.stash ??= stashNamed(state.packageName));
}
