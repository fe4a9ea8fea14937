// The main loop of our own matcher. It backtracks on a stack of its own, so no subject is too long for it.
import { restoreLocals } from '../../core/local';
import { pollSignals } from '../../io/signal-polling';
import { hasUnit } from '../measure';
import { Entry, ENTRY_SHIFT, ENTRY_SIZE, Op, type SetTest, Shared, UNBOUNDED, widthAfter, widthBefore } from './instructions';
import type { Machine } from './machine';
import { backtrackRare, returnFromCall, stepRare, testCondition } from './rare-steps';

const NEWLINE = 10;
/** A mask: signal handlers get a turn after this many failures. */
const SIGNAL_INTERVAL = 0xffff;
export const FAILED = -1;

/** The position after `count` members of a set, or FAILED. */
function takeExactly(set: SetTest, text: string, start: number, count: number): number {
  let position = start;
  for (let left = count; left > 0; left--) {
    const width = position < text.length ? set.widthAt(text, position) : 0;
    if (width === 0) return FAILED;
    position += width;
  }
  return position;
}

function takeUpTo(set: SetTest, text: string, start: number, count: number): number {
  let position = start;
  for (let left = count; left > 0 && position < text.length; left--) {
    const width = set.widthAt(text, position);
    if (width === 0) break;
    position += width;
  }
  return position;
}

/** Goes on from a greedy loop at `position`, or else from the nearest place before it where the next unit fits. */
function giveBack(machine: Machine, at: number, start: number, least: number): number {
  const { text } = machine;
  const follower = machine.assembly.code[at + 4];
  let position = start;
  if (follower >= 0) {
    if (position === text.length) position--;
    while (position >= least && text.charCodeAt(position) !== follower) position--;
    if (position < least) return FAILED;
  }
  if (position > least) machine.push(Entry.Greedy, at, position, least);
  return position;
}

/** Goes on from a lazy loop at `position`, or else from the nearest place after it where the next unit fits. */
function takeMore(machine: Machine, at: number, start: number, allowance: number): number {
  const { text, assembly } = machine;
  const set = assembly.sets[assembly.code[at + 1]];
  const follower = assembly.code[at + 4];
  let position = start;
  let left = allowance;
  for (; follower >= 0 && (position === text.length || text.charCodeAt(position) !== follower); left--) {
    const width = left > 0 && position < text.length ? set.widthAt(text, position) : 0;
    if (width === 0) return FAILED;
    position += width;
  }
  if (left > 0 && position < text.length) machine.push(Entry.Lazy, at, position, left);
  return position;
}

function stepBehind(machine: Machine, at: number, start: number, min: number, max: number): number {
  let position = start;
  let count = 0;
  for (; count < max && position > 0; count++) position -= widthBefore(machine.text, position);
  if (count > min) machine.push(Entry.Behind, at, position, count - min);
  return count < min ? FAILED : position;
}

/** Decides whether a counted loop takes another round. Returns the next instruction, or FAILED. */
function stepLoop(machine: Machine, at: number, position: number): number {
  const { registers, assembly: { code } } = machine;
  const register = code[at + 1];
  const count = registers[register];
  if (count >= code[at + 2]) {
    // A round that matched nothing is the last.
    if (position === registers[register + 1] || count === code[at + 3]) return code[at + 4];
    if (code[at + 5] >= 0 && machine.hasFailedBefore(code[at + 5], position)) return FAILED;
    if (code[at] === Op.LazyLoop) {
      machine.setPair(register, count + 1, position);
      machine.push(Entry.Choice, at + 6, position, 0);
      return code[at + 4];
    }
    machine.push(Entry.Choice, code[at + 4], position, 0);
  }
  machine.setPair(register, count + 1, position);
  return at + 6;
}

/** Undoes work up to the latest choice, and takes its next way. Returns the position, and leaves the instruction in `next`. */
function backtrack(machine: Machine): number {
  const { registers, text, assembly } = machine;
  while (machine.height > 0) {
    const stack = machine.stack;
    const entry = (machine.height -= ENTRY_SIZE);
    const subject = stack[entry] >> ENTRY_SHIFT;
    const first = stack[entry + 1];
    const second = stack[entry + 2];
    let position = FAILED;
    switch ((stack[entry] & ((1 << ENTRY_SHIFT) - 1)) as Entry) {
      case Entry.Register:
        registers[subject] = first;
        break;
      case Entry.Pair:
        registers[subject] = first;
        registers[subject + 1] = second;
        break;
      case Entry.Choice:
        machine.next = subject;
        return first;
      case Entry.Greedy:
        machine.next = subject + 5;
        position = giveBack(machine, subject, first - widthBefore(text, first), second);
        break;
      case Entry.Lazy: {
        const width = assembly.sets[assembly.code[subject + 1]].widthAt(text, first);
        machine.next = subject + 5;
        if (width > 0) position = takeMore(machine, subject, first + width, second - 1);
        break;
      }
      case Entry.Behind:
        machine.next = subject + 3;
        position = first + widthAfter(text, first);
        if (second > 1) machine.push(Entry.Behind, subject, position, second - 1);
        break;
      case Entry.Memo:
        machine.recordFailure(subject, first);
        break;
      case Entry.Locals:
        restoreLocals(first);
        break;
      case Entry.Rare:
        position = backtrackRare(machine, subject, first, second);
    }
    if (position !== FAILED) return position;
  }
  return FAILED;
}

/** Matches from `start`, or with FAILED looks for another way to match after a success. Returns the end, or FAILED. */
export function run(machine: Machine, start: number): number {
  const { registers, text, assembly } = machine;
  const { code, sets, guards, texts, lastClosedRegister } = assembly;
  const frameRegister = assembly.sharedRegisters + Shared.Frame;
  const length = text.length;
  let position = start;
  let at = 0;
  let failures = 0;
  for (;;) {
    if (position === FAILED) {
      if ((++failures & SIGNAL_INTERVAL) === 0) pollSignals();
      position = backtrack(machine);
      if (position === FAILED) return FAILED;
      at = machine.next;
    }
    const op = code[at] as Op;
    switch (op) {
      case Op.Unit:
        position = position < length && text.charCodeAt(position) === code[at + 1] ? position + 1 : FAILED;
        at += 2;
        break;
      case Op.Text: {
        const expected = texts[code[at + 1]];
        position = text.startsWith(expected, position) ? position + expected.length : FAILED;
        at += 2;
        break;
      }
      case Op.Set: {
        const width = position < length ? sets[code[at + 1]].widthAt(text, position) : 0;
        position = width === 0 ? FAILED : position + width;
        at += 2;
        break;
      }
      case Op.GreedySet:
      case Op.LazySet:
      case Op.PossessiveSet: {
        const set = sets[code[at + 1]];
        const least = takeExactly(set, text, position, code[at + 2]);
        const allowance = code[at + 3] === UNBOUNDED ? length : code[at + 3] - code[at + 2];
        if (least === FAILED) position = FAILED;
        else if (op === Op.LazySet) position = takeMore(machine, at, least, allowance);
        else {
          position = takeUpTo(set, text, least, allowance);
          if (op === Op.GreedySet) position = giveBack(machine, at, position, least);
        }
        at += 5;
        break;
      }
      case Op.Split: {
        const guard = code[at + 2];
        if (guard >= 0 && (position === length || !hasUnit(guards[guard], text.charCodeAt(position)))) at = code[at + 1];
        else {
          machine.push(Entry.Choice, code[at + 1], position, 0);
          at += 3;
        }
        break;
      }
      case Op.Jump:
        at = code[at + 1];
        break;
      case Op.Save:
        machine.set(code[at + 1], position);
        at += 2;
        break;
      case Op.Close: {
        const group = code[at + 1];
        if (registers[frameRegister] !== 0 && machine.frame?.group === group) at = returnFromCall(machine);
        else {
          machine.setPair(2 * group, registers[code[at + 2]], position);
          if (registers[lastClosedRegister] !== group) machine.set(lastClosedRegister, group);
          at += 3;
        }
        break;
      }
      case Op.Unset:
        if (registers[2 * code[at + 1] + 1] >= 0) machine.setPair(2 * code[at + 1], -1, -1);
        at += 2;
        break;
      case Op.StartLoop:
        machine.setPair(code[at + 1], 0, -1);
        at += 2;
        break;
      case Op.GreedyLoop:
      case Op.LazyLoop:
        at = stepLoop(machine, at, position);
        if (at === FAILED) position = FAILED;
        break;
      case Op.Remember:
        if (machine.hasFailedBefore(code[at + 1], position)) position = FAILED;
        at += 2;
        break;
      case Op.Enter:
        machine.setPair(code[at + 1], machine.height + ENTRY_SIZE, position);
        at += 2;
        break;
      case Op.Cut:
        machine.cut(registers[code[at + 1]]);
        at += 2;
        break;
      case Op.Rewind:
        position = registers[code[at + 1] + 1];
        at += 2;
        break;
      case Op.Arrive:
        if (position !== registers[code[at + 1] + 1]) position = FAILED;
        at += 2;
        break;
      case Op.Behind:
        position = stepBehind(machine, at, position, code[at + 1], code[at + 2]);
        at += 3;
        break;
      case Op.Start:
        if (position !== 0) position = FAILED;
        at++;
        break;
      case Op.LineStart:
        if (position !== 0 && (position === length || text.charCodeAt(position - 1) !== NEWLINE)) position = FAILED;
        at++;
        break;
      case Op.End:
        if (position !== length) position = FAILED;
        at++;
        break;
      case Op.FinalNewline:
        if (position !== length && (position !== length - 1 || text.charCodeAt(position) !== NEWLINE)) position = FAILED;
        at++;
        break;
      case Op.LineEnd:
        if (position !== length && text.charCodeAt(position) !== NEWLINE) position = FAILED;
        at++;
        break;
      case Op.Position:
        if (position !== machine.anchor) position = FAILED;
        at++;
        break;
      case Op.WordBoundary: {
        const word = sets[code[at + 1]];
        const endsWord = position > 0 && word.widthAt(text, position - widthBefore(text, position)) > 0;
        const startsWord = position < length && word.widthAt(text, position) > 0;
        if ((endsWord === startsWord) !== (code[at + 2] === 1)) position = FAILED;
        at += 3;
        break;
      }
      case Op.Fail:
        position = FAILED;
        break;
      case Op.Match:
        if (registers[frameRegister] !== 0) at = returnFromCall(machine);
        else if (position >= machine.minEnd) return position;
        else position = FAILED;
        break;
      case Op.Rare:
        position = stepRare(machine, at, position);
        at = machine.next;
        break;
      case Op.Test:
        at = testCondition(machine, assembly.nodes[code[at + 1]], position) ? at + 3 : code[at + 2];
    }
  }
}
