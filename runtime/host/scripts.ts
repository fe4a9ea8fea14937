// Evaluating generated JavaScript.
import type { Script, ScriptOptions } from 'node:vm';
import { withCodeCacheFlags } from './engine';
import { nodeVm } from './node';

export const scriptOf = (expression: string): string => `"use strict";(${expression})`;

/** `line` is the one on which the expression starts in `file`. */
export const originOf = (file: string, line = 1): ScriptOptions => ({ filename: file, lineOffset: line - 1, columnOffset: -14 });

/** The value of an expression. */
export function evaluateScript(text: string, file: string, line = 1, cachedData?: Buffer): unknown {
  const compile = (): Script => new (nodeVm().Script)(scriptOf(text), { ...originOf(file, line), cachedData });
  return (cachedData?.length ? withCodeCacheFlags(compile) : compile()).runInThisContext();
}
