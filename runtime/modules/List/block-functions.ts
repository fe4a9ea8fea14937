// The functions of List::Util that take a block.
import { toList } from '../../core/calls';
import { findCode } from '../../core/dereference';
import { die } from '../../core/errors';
import { listOrCount, listOrLast, nothing } from '../../core/native';
import { currentArguments } from '../../core/frames';
import { currentStash } from '../../core/sites';
import { warnIf } from '../../core/warnings';
import { aliasScalar, aliasSlot, restoreScalar, topicGlob } from '../../core/well-known';
import { Code, type SubBody } from '../../values/code';
import { isTrue } from '../../values/convert';
import type { Glob } from '../../values/glob';
import { keep, keepAll, releaseTemporaries, retain, temporaryMark } from '../../values/lifetime';
import { cellOf, read, Scalar, temporaryScalar } from '../../values/scalar';
import { type Context, LIST, type Result, SCALAR, type Slot, type Value } from '../../values/types';

type Block = (context: Context) => Result;

/** A block is no call of its own in perl, so it sees the `@_` of the sub around it. */
function blockOf(args: Slot[], name: string): Block {
  const value = read(args[0]);
  const code = value instanceof Code ? value : ((value === undefined ? undefined : findCode(value)) ?? die('Not a subroutine reference'));
  if (!code.isDefined) die(`Undefined subroutine in ${name}`);
  const outerArguments = currentArguments();
  return (context) => code.body(outerArguments, context);
}

/** The index of the first argument for which the block's truth is `wanted`, or -1. */
function search(args: Slot[], name: string, wanted: boolean): number {
  const block = blockOf(args, name);
  const outer = retain(topicGlob.scalar);
  const mark = temporaryMark();
  try {
    for (let index = 1; index < args.length; index++) {
      aliasSlot(topicGlob, args[index]);
      if (isTrue(block(SCALAR) as Value) === wanted) return index;
      releaseTemporaries(mark);
    }
    return -1;
  } finally {
    restoreScalar(topicGlob, outer);
  }
}

/** Runs `body` with the globs of the caller's `$a` and `$b`, whose scalars are put back afterwards. */
function withPairVariables(body: (a: Glob, b: Glob) => Result): Result {
  const [a, b] = [currentStash().glob('a'), currentStash().glob('b')];
  const [outerA, outerB] = [retain(a.scalar), retain(b.scalar)];
  try {
    return body(a, b);
  } finally {
    restoreScalar(a, outerA);
    restoreScalar(b, outerB);
  }
}

function fold(args: Slot[], name: string, steps?: Scalar[]): Result {
  const block = blockOf(args, name);
  if (args.length < 2) return undefined;
  const total = temporaryScalar(read(args[1]));
  const mark = temporaryMark();
  return withPairVariables((a, b) => {
    aliasScalar(a, total);
    for (let index = 2; index < args.length; index++) {
      steps?.push(temporaryScalar(total.get()));
      aliasSlot(b, args[index]);
      total.set(block(SCALAR) as Value);
      if (steps === undefined) releaseTemporaries(mark);
    }
    steps?.push(total);
    return total.get();
  });
}

function reductions(args: Slot[], context: Context): Result {
  const steps: Scalar[] = [];
  fold(args, 'reductions', steps);
  return listOrLast(steps.map(read), context);
}

/** Calls `visit` with `$a` and `$b` set to each pair in turn, until it returns true. */
function eachPair(args: Slot[], name: string, visit: (block: Block, key: Scalar, value: Scalar) => boolean): void {
  const block = blockOf(args, name);
  if (args.length % 2 === 0) warnIf('misc', `Odd number of elements in ${name}`);
  withPairVariables((a, b) => {
    for (let index = 1; index < args.length; index += 2) {
      aliasScalar(a, cellOf(args[index]));
      aliasScalar(b, cellOf(args[index + 1]));
      if (visit(block, a.scalar, b.scalar)) break;
    }
    return undefined;
  });
}

function matchingPairs(args: Slot[], name: string, stopsAtFirst: boolean): Value[] {
  const found: Value[] = [];
  eachPair(args, name, (block, key, value) => {
    if (isTrue(block(SCALAR) as Value)) found.push(keep(key.get()), keep(value.get()));
    return stopsAtFirst && found.length > 0;
  });
  return found;
}

export const BLOCK_FUNCTIONS: Record<string, SubBody> = {
  first(args) {
    const index = search(args, 'first', true);
    return index < 0 ? undefined : read(args[index]);
  },
  any: (args) => search(args, 'any', true) >= 0,
  none: (args) => search(args, 'none', true) < 0,
  all: (args) => search(args, 'all', false) < 0,
  notall: (args) => search(args, 'notall', false) >= 0,
  reduce: (args) => fold(args, 'reduce'),
  reductions,
  pairgrep(args, context) {
    const found = matchingPairs(args, 'pairgrep', false);
    return context === LIST ? found : found.length / 2;
  },
  pairfirst(args, context) {
    const found = matchingPairs(args, 'pairfirst', true);
    return context === LIST ? found : found.length > 0 || nothing(context);
  },
  pairmap(args, context) {
    const mapped: Value[] = [];
    eachPair(args, 'pairmap', (block) => {
      for (const value of keepAll(toList(block(LIST)))) mapped.push(value);
      return false;
    });
    return listOrCount(mapped, context);
  },
};
