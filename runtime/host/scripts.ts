// Evaluating generated JavaScript, and tuning the engine for it.
import type { ScriptOptions } from 'node:vm';
import { nodeV8, nodeVm } from './node';

export const scriptOf = (expression: string): string => `"use strict";(${expression})`;

/** `line` is the one on which the expression starts in `file`. */
export const originOf = (file: string, line = 1): ScriptOptions => ({ filename: file, lineOffset: line - 1, columnOffset: -14 });

/** The value of a function expression. V8 ignores `cachedData` that was made with other flags. */
export function evaluateScript(text: string, file: string, line = 1, cachedData?: Buffer): unknown {
  return nodeVm().runInThisContext(scriptOf(text), { ...originOf(file, line), cachedData } as ScriptOptions);
}

export function tuneEngine(): void {
  // V8 decides per allocation site what to allocate as old, and a runtime has only a few sites for everything.
  nodeV8().setFlagsFromString('--no-allocation-site-pretenuring');
  // Compiled Perl is mostly calls of small helpers, which use up the usual allowance for inlining within a few statements.
  nodeV8().setFlagsFromString('--max-inlined-bytecode-size-cumulative=3000');
  // A helper sees every class of value, which is more than the four that V8 would keep fast.
  nodeV8().setFlagsFromString('--max-valid-polymorphic-map-count=12');
}
