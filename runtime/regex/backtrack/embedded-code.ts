// Runs the Perl code within a pattern, and the patterns that `(??{ })` gives.
import { callScalar } from '../../core/calls';
import { die } from '../../core/errors';
import { enterSub, leaveSub } from '../../core/frames';
import { interpreter } from '../../core/interpreter';
import { localMark, restoreLocals } from '../../core/local';
import { globNamed } from '../../core/symbols';
import { topicGlob, withAliasedScalar } from '../../core/well-known';
import type { Code } from '../../values/code';
import { keep } from '../../values/lifetime';
import { temporaryScalar } from '../../values/scalar';
import { SCALAR, type Str, type Value } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { matching } from '../match';
import { MatchResult } from '../match-result';
import { type Pattern, quotedCode } from '../pattern';
import { type PatternSite, patternSite } from '../pattern-site';
import { clearPosition, setPosition } from '../position';
import type { CodeNode } from '../syntax/tree';
import { Entry, Shared } from './instructions';
import { Machine } from './machine';
import { FAILED, run } from './run';

/** How many patterns may be entered one within another without the position moving. */
const MAX_IDLE_DEPTH = 10;
const RESULT_VARIABLE = 'main::\x12';
const sites = new WeakMap<CodeNode, PatternSite>();

/** What the match variables show to a code block. */
class MatchSoFar extends MatchResult {
  constructor(
    pattern: Pattern,
    subject: Str,
    offsets: number[],
    private readonly outer: MatchResult | undefined,
  ) {
    super(pattern, subject, offsets[0], offsets[1], undefined, undefined);
    this.knownOffsets = offsets;
  }

  override patternToRepeat(): Pattern | undefined {
    const pattern = this.outer?.patternToRepeat();
    return pattern?.compiled === this.pattern.compiled ? die('Infinite recursion via empty pattern') : pattern;
  }
}

/** The value of the last code block on the way to this point: `$^R`. */
function latestResult(machine: Machine): Value {
  const count = machine.shared(Shared.ResultCount);
  return count === 0 ? machine.firstResult : machine.results[count - 1];
}

/** Runs a search with `$_` aliased to its subject, and undoes what its code blocks localize. */
export function withCodeScope(machine: Machine, search: () => MatchResult | undefined): MatchResult | undefined {
  const cell = (machine.cell = matching.cell ?? temporaryScalar(machine.subject));
  const { position, positionAfterEmptyMatch = false } = cell.details ?? {};
  const mark = localMark();
  const outerMatch = (machine.outerMatch = interpreter.lastMatch);
  let result = (machine.firstResult = keep(globNamed(RESULT_VARIABLE).scalar.get()));
  try {
    return withAliasedScalar(topicGlob, (aliasTo) => {
      aliasTo(cell);
      const match = search();
      if (match !== undefined) result = latestResult(machine);
      return match;
    });
  } finally {
    restoreLocals(mark);
    interpreter.lastMatch = outerMatch;
    globNamed(RESULT_VARIABLE).scalar.set(result);
    if (position === undefined) clearPosition(cell);
    else setPosition(cell, position, positionAfterEmptyMatch);
  }
}

function callBlock(code: Code): Value {
  const site = interpreter.site;
  const frame = quotedCode.has(code) ? enterSub(code, [], SCALAR) : undefined;
  try {
    return callScalar(code, []);
  } finally {
    if (frame !== undefined) leaveSub(frame);
    interpreter.site = site;
  }
}

export function runCode(machine: Machine, node: CodeNode, position: number): Value {
  const { pattern, cell } = machine;
  if (pattern === undefined || cell === undefined) return undefined;
  interpreter.lastMatch = new MatchSoFar(pattern, machine.subject, machine.offsets(position), machine.outerMatch);
  setPosition(cell, position, false);
  globNamed(RESULT_VARIABLE).scalar.set(latestResult(machine));
  const latestMark = machine.marks[machine.shared(Shared.MarkCount) - 1];
  if (latestMark !== undefined) globNamed('REGMARK').scalar.set(fromText(latestMark.name));
  const mark = localMark();
  const value = keep(callBlock(pattern.codes[node.index]));
  if (localMark() > mark) machine.push(Entry.Locals, 0, mark, 0);
  return value;
}

function checkProgress(machine: Machine, position: number): void {
  let depth = 0;
  for (let each: Machine | undefined = machine; each?.outer !== undefined && each.enteredAt === position; each = each.outer) depth++;
  if (depth >= MAX_IDLE_DEPTH) die('EVAL without pos change exceeded limit in regex');
}

/** Takes the next way in which an inner pattern matches, and leaves a choice to come back for another. */
function continueInner(machine: Machine, at: number, inner: Machine, start: number): number {
  const end = run(inner, start);
  machine.next = at + 3;
  machine.restartAt = Math.max(machine.restartAt, inner.restartAt);
  machine.failedMark = inner.failedMark ?? machine.failedMark;
  if (end === FAILED && inner.isAbandoned) machine.abandon();
  if (end === FAILED) return FAILED;
  machine.push(Entry.Rare, at, machine.append(machine.inners, Shared.InnerCount, inner) - 1, 0);
  if (inner.shared(Shared.ResultCount) > 0) machine.append(machine.results, Shared.ResultCount, latestResult(inner));
  for (const mark of inner.marks.slice(0, inner.shared(Shared.MarkCount))) machine.append(machine.marks, Shared.MarkCount, mark);
  return end;
}

export function matchInner(machine: Machine, at: number, node: CodeNode, value: Value, position: number): number {
  checkProgress(machine, position);
  let site = sites.get(node);
  if (site === undefined) sites.set(node, (site = patternSite(node.flags)));
  const pattern = site.of(value, machine.pattern?.compileCode);
  const inner = new Machine(pattern.compiled.ownProgramFor(typeof machine.subject !== 'string').assembly);
  inner.begin(pattern, machine.subject, machine.text, machine.anchor, 0);
  inner.registers[0] = inner.enteredAt = position;
  inner.outer = machine;
  inner.cell = machine.cell;
  inner.outerMatch = machine.outerMatch;
  inner.firstResult = latestResult(machine);
  return continueInner(machine, at, inner, position);
}

export function resumeInner(machine: Machine, at: number, index: number): number {
  return continueInner(machine, at, machine.inners[index], FAILED);
}
