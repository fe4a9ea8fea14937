// A chunk: our own backtracking matcher, for the patterns that V8 cannot run exactly.
import { globNamed } from '../../core/symbols';
import type { Str } from '../../values/types';
import { fromText } from '../../values/wide-string';
import { MatchResult } from '../match-result';
import {
  type CharacterTable,
  firstCharacters,
  hasUnit,
  isAnchoredAtStart,
  isPositionAnchor,
  lengthRange,
  literalOf,
  startsWith,
  startsWithRestOfLine,
} from '../measure';
import type { Pattern } from '../pattern';
import type { Program } from '../program';
import { RequiredText } from '../required-text';
import { childrenOf, contains, type Node, type Syntax } from '../syntax/tree';
import { assemble } from './assemble';
import { withCodeScope } from './embedded-code';
import { type Assembly, Shared, widthAfter, widthBefore } from './instructions';
import { Machine } from './machine';
import { FAILED, run } from './run';

/** How many characters a match can take before it reaches a `\G`. */
function reachBeforePosition(node: Node): number {
  let reach = 0;
  let passed = 0;
  for (const child of childrenOf(node)) {
    if (contains(child, isPositionAnchor)) reach = Math.max(reach, passed + reachBeforePosition(child));
    if (node.type === 'sequence') passed += lengthRange(child, [])[1];
  }
  return reach;
}

export class OwnProgram implements Program {
  readonly engine = 'own';
  readonly usesPosition: boolean;
  readonly runsCode: boolean;
  readonly literal: string | undefined;
  readonly assembly: Assembly;
  private readonly hasVerbs: boolean;
  private readonly startsAtPosition: boolean;
  readonly isAnchored: boolean;
  private readonly skipsLines: boolean;
  private readonly reach: number;
  private readonly minLength: number;
  private readonly first: CharacterTable | undefined;
  private readonly required: RequiredText | undefined;
  /** Undefined while it is running: code within the pattern may run the pattern again. */
  private idle: Machine | undefined = undefined;

  constructor(syntax: Syntax) {
    const root = syntax.root;
    this.assembly = assemble(syntax);
    this.usesPosition = contains(root, isPositionAnchor);
    this.runsCode = syntax.codeBlocks.length > 0;
    this.literal = literalOf(root);
    this.hasVerbs = contains(root, (node) => node.type === 'verb');
    this.startsAtPosition = startsWith(root, isPositionAnchor);
    this.isAnchored = this.startsAtPosition || isAnchoredAtStart(root);
    this.skipsLines = startsWithRestOfLine(root);
    this.reach = reachBeforePosition(root);
    this.minLength = lengthRange(root, [])[0];
    this.first = firstCharacters(root);
    this.required = RequiredText.of(root);
  }

  search(pattern: Pattern, subject: Str, text: string, from: number, minEnd: number, anchor: number): MatchResult | undefined {
    let start = this.startsAtPosition ? anchor : from;
    for (let left = this.reach; left > 0 && start > 0; left--) start -= widthBefore(text, start);
    if (text.length - start < this.minLength || (this.isAnchored && !this.mayStartAt(text, start))) return undefined;
    if (this.required !== undefined && this.required.isMissing(text, start)) return undefined;
    const machine = this.idle ?? new Machine(this.assembly);
    this.idle = undefined;
    machine.begin(pattern, subject, text, anchor, minEnd);
    const match = this.runsCode || this.hasVerbs ? this.scanObservably(machine, pattern, start) : this.scan(machine, pattern, start);
    machine.finish();
    this.idle = machine;
    return match;
  }

  private mayStartAt(text: string, start: number): boolean {
    return this.first === undefined || (start < text.length && hasUnit(this.first, text.charCodeAt(start)));
  }

  private scanObservably(machine: Machine, pattern: Pattern, start: number): MatchResult | undefined {
    machine.failedMark = undefined;
    const match = this.runsCode ? withCodeScope(machine, () => this.scan(machine, pattern, start)) : this.scan(machine, pattern, start);
    if (!this.hasVerbs && machine.failedMark === undefined && machine.shared(Shared.MarkCount) === 0) return match;
    const name = match === undefined ? machine.failedMark : machine.marks[machine.shared(Shared.MarkCount) - 1]?.name;
    const outcome = name === undefined ? true : fromText(name);
    globNamed('REGERROR').scalar.set(match === undefined && outcome);
    globNamed('REGMARK').scalar.set(match !== undefined && outcome);
    return match;
  }

  private scan(machine: Machine, pattern: Pattern, from: number): MatchResult | undefined {
    const { text, registers } = machine;
    for (let start = from, last = text.length - this.minLength; start <= last;) {
      machine.restartAt = -1;
      if (this.mayStartAt(text, start)) {
        registers[0] = start;
        const end = run(machine, start);
        if (end !== FAILED) {
          const match = new MatchResult(pattern, machine.subject, Math.min(registers[0], end), end, undefined, undefined);
          if (this.assembly.lastClosedRegister > 2) match.knownOffsets = machine.offsets(end);
          return match;
        }
        if (this.skipsLines) machine.restartAt = text.indexOf('\n', start) + 1 || text.length + 1;
      }
      if (this.isAnchored || start === text.length) break;
      start = Math.max(start + widthAfter(text, start), machine.restartAt);
    }
    return undefined;
  }
}
