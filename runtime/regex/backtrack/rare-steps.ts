// The instructions that few patterns have: backreferences, recursion, verbs, code and Unicode's boundaries.
import { loadChunk } from '../../core/chunks';
import { die } from '../../core/errors';
import { foldCharacter, type Folding, foldText } from '../../unicode/folding';
import { isTrue } from '../../values/convert';
import type { Node } from '../syntax/tree';
import { matchInner, resumeInner, runCode } from './embedded-code';
import { Entry, type RareNode, Shared, widthAfter } from './instructions';
import type { Machine } from './machine';
import { FAILED } from './run';

type VerbNode = Node & { type: 'verb' };

const boundaries = (): typeof import('../../unicode/boundaries') =>
  loadChunk<typeof import('../../unicode/boundaries')>('unicode/boundaries');

function matchFolded(text: string, start: number, folded: string, folding: Folding): number {
  let position = start;
  for (let matched = 0; matched < folded.length;) {
    if (position === text.length) return FAILED;
    const character = foldCharacter(text.slice(position, (position += widthAfter(text, position))), folding);
    if (!folded.startsWith(character, matched)) return FAILED;
    matched += character.length;
  }
  return position;
}

/** The first of the groups that is set. */
function firstCaptured({ registers, assembly }: Machine, numbers: number[]): number | undefined {
  return numbers.find((number) => 2 * number < assembly.lastClosedRegister && registers[2 * number + 1] >= 0);
}

function matchBackreference(machine: Machine, numbers: number[], folding: Folding | undefined, position: number): number {
  const { registers, text } = machine;
  const number = firstCaptured(machine, numbers);
  if (number === undefined) return FAILED;
  const captured = text.slice(registers[2 * number], registers[2 * number + 1]);
  if (folding !== undefined) return matchFolded(text, position, foldText(captured, folding), folding);
  return text.startsWith(captured, position) ? position + captured.length : FAILED;
}

/** `entryRegister` holds one more than the position where the group's latest call began, while that call lasts. */
function call(machine: Machine, group: number, entryRegister: number, position: number): void {
  const frameRegister = machine.assembly.sharedRegisters + Shared.Frame;
  if (machine.registers[entryRegister] === position + 1) die('Infinite recursion in regex');
  const frame = { group, returnTo: machine.next, registers: machine.copyRegisters() };
  machine.set(entryRegister, position + 1);
  machine.set(frameRegister, machine.append(machine.frames, Shared.FrameCount, frame));
  machine.next = machine.assembly.groupStarts[group];
}

/** Gives the caller its groups and loops back. Returns the instruction after the call. */
export function returnFromCall(machine: Machine): number {
  const { registers, returnTo } = machine.frames[machine.shared(Shared.Frame) - 1];
  for (let register = 2; register <= machine.assembly.sharedRegisters + Shared.Frame; register++) {
    if (machine.registers[register] !== registers[register]) machine.set(register, registers[register]);
  }
  return returnTo;
}

function stepVerb(machine: Machine, at: number, { verb, name }: VerbNode, position: number): number {
  if (verb === 'FAIL') {
    machine.failedMark = name ?? machine.failedMark;
    return FAILED;
  }
  let target = position;
  if (verb === 'SKIP' && name !== undefined) {
    const mark = machine.marks.slice(0, machine.shared(Shared.MarkCount)).findLast((each) => each.name === name && each.position >= 0);
    if (mark === undefined) return position;
    target = mark.position;
  } else if (name !== undefined) machine.append(machine.marks, Shared.MarkCount, { name, position: verb === 'MARK' ? position : -1 });
  if (verb === 'COMMIT') machine.restartAt = machine.text.length + 1;
  const thenRegister = machine.assembly.code[at + 2];
  if (verb !== 'ACCEPT') machine.push(Entry.Rare, at, target, verb === 'THEN' && thenRegister >= 0 ? machine.registers[thenRegister] : 0);
  return position;
}

/** Runs an `Op.Rare`. Returns the new position or FAILED, and leaves the next instruction in `next`. */
export function stepRare(machine: Machine, at: number, position: number): number {
  const { text, assembly } = machine;
  const node = assembly.nodes[assembly.code[at + 1]];
  machine.next = at + 3;
  switch (node.type) {
    case 'text':
      return matchFolded(text, position, node.text, node.folding ?? 'ascii');
    case 'backreference':
      return matchBackreference(machine, node.numbers, node.folding, position);
    case 'call':
      call(machine, node.numbers[0], assembly.code[at + 2], position);
      return position;
    case 'verb':
      return stepVerb(machine, at, node, position);
    case 'code': {
      const value = runCode(machine, node, position);
      if (node.givesPattern) return matchInner(machine, at, node, value, position);
      machine.append(machine.results, Shared.ResultCount, value);
      return position;
    }
    case 'grapheme':
      return position === text.length ? FAILED : boundaries().endOfGrapheme(text, position);
    case 'break':
      return boundaries().isBoundary(node.kind, text, position) === node.isNegated ? FAILED : position;
    default: {
      const run = text.slice(machine.registers[assembly.code[at + 2]], position);
      return loadChunk<typeof import('../../unicode/script-runs')>('unicode/script-runs').isScriptRun(run) ? position : FAILED;
    }
  }
}

/** Backtracks into a verb or a `(??{ })`. Returns where to go on from, or FAILED. */
export function backtrackRare(machine: Machine, at: number, first: number, second: number): number {
  const node = machine.assembly.nodes[machine.assembly.code[at + 1]];
  if (node.type !== 'verb') return resumeInner(machine, at, first);
  if (node.name !== undefined) machine.failedMark = node.name;
  if (node.verb === 'MARK') return FAILED;
  if (node.verb === 'SKIP') machine.restartAt = Math.max(machine.restartAt, first);
  machine.failedMark ??= machine.marks[machine.shared(Shared.MarkCount) - 1]?.name;
  if (second === 0) machine.abandon();
  else machine.cut(second);
  return FAILED;
}

export function testCondition(machine: Machine, condition: RareNode, position: number): boolean {
  if (condition.type === 'code') return isTrue(runCode(machine, condition, position));
  if (condition.type === 'captured') return firstCaptured(machine, condition.numbers) !== undefined;
  const frame = machine.frame;
  return frame !== undefined && condition.type === 'recursing' && (condition.numbers.length === 0 || condition.numbers[0] === frame.group);
}
