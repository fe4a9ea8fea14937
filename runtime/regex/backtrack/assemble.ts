// Turns a parsed pattern into instructions.
import { type CharacterSet, rangeSet } from '../../unicode/character-set';
import { casesOf, foldText, hasFoldSequence } from '../../unicode/folding';
import { canBeEmpty, type CharacterTable, firstCharacters, lengthRange } from '../measure';
import { unsetsWhenSkipped } from '../native/translate';
import {
  type AnchorKind,
  childrenOf,
  contains,
  type LookNode,
  type Node,
  type RepeatNode,
  type Syntax,
  type TextNode,
} from '../syntax/tree';
import { groupByPrefix } from '../word-lists';
import { type Assembly, Op, type RareNode, SetTest, UNBOUNDED } from './instructions';

const ANCHORS: Record<AnchorKind, Op> = {
  caret: Op.Start,
  start: Op.Start,
  lineStart: Op.LineStart,
  end: Op.End,
  finalNewline: Op.FinalNewline,
  lineEnd: Op.LineEnd,
  position: Op.Position,
};

/** What `(*ACCEPT)` ends: the pattern, a lookaround or an atomic group. */
interface AcceptScope {
  readonly openGroups: [number: number, register: number][];
  readonly exits: number[];
}

/** Whether a `(*THEN)` within the node belongs to the alternation around it. */
function hasOwnThen(node: Node): boolean {
  return node.type === 'verb' ? node.verb === 'THEN' : node.type !== 'alternation' && childrenOf(node).some(hasOwnThen);
}

/** The set that a node amounts to, if it always matches one character. */
function asSet(node: Node): CharacterSet | undefined {
  if (node.type !== 'text') return node.type === 'set' ? node.set : undefined;
  if (node.folding === undefined) return node.text.length === 1 ? rangeSet([node.text.charCodeAt(0), node.text.charCodeAt(0)]) : undefined;
  const folded = foldText(node.text, node.folding);
  return folded.length === 1 && !hasFoldSequence(folded + folded, node.folding) ? rangeSet(casesOf(folded, node.folding)) : undefined;
}

class Assembler {
  private readonly code: number[] = [];
  private readonly texts: string[] = [];
  private readonly sets: SetTest[] = [];
  private readonly setNumbers = new Map<CharacterSet, number>();
  private readonly guards: CharacterTable[] = [];
  private readonly nodes: RareNode[] = [];
  private readonly groupStarts = [0];
  private readonly entryRegisters: number[] = [];
  private readonly setLoops: number[] = [];
  private registerCount: number;
  private memoCount = 0;
  /** Whether the outcome from here on depends only on the position, so that a failure can be remembered. */
  private mayRemember: boolean;
  private scope: AcceptScope = { openGroups: [], exits: [] };
  private thenRegister = -1;

  constructor(private readonly syntax: Syntax) {
    this.registerCount = 2 * syntax.groupCount + 3;
    this.mayRemember = !contains(syntax.root, (node) =>
      ['backreference', 'call', 'code', 'conditional', 'verb', 'scriptRun'].includes(node.type),
    );
  }

  assemble(): Assembly {
    this.acceptScope(() => this.node(this.syntax.root));
    this.emit(Op.Match);
    if (!contains(this.syntax.root, (node) => node.type === 'call')) this.setLoops.forEach((loop) => this.lookPast(loop));
    const { texts, sets, guards, nodes, groupStarts, memoCount } = this;
    const lastClosedRegister = 2 * this.syntax.groupCount + 2;
    return {
      code: Int32Array.from(this.code),
      texts,
      sets,
      guards,
      nodes,
      groupStarts,
      memoCount,
      lastClosedRegister,
      sharedRegisters: this.registerCount,
    };
  }

  /** Tells a loop over a set what must follow it. If that is no member, the loop need never give anything back. */
  private lookPast(loop: number): void {
    const code = this.code;
    let next = loop + 5;
    while (code[next] === Op.Save || code[next] === Op.Close) next += code[next] === Op.Save ? 2 : 3;
    const unit = code[next] === Op.Unit ? code[next + 1] : code[next] === Op.Text ? this.texts[code[next + 1]].charCodeAt(0) : -1;
    code[loop + 4] = unit;
    if (code[loop] === Op.GreedySet && unit >= 0 && unit < 256 && this.sets[code[loop + 1]].table[unit] === 0)
      code[loop] = Op.PossessiveSet;
  }

  /** Returns the place of the first operand. */
  private emit(...words: number[]): number {
    return this.code.push(...words) - words.length + 1;
  }

  /** Makes the operand at `place` point to the next instruction. */
  private land(place: number): void {
    this.code[place] = this.code.length;
  }

  private registers(count: number): number {
    return (this.registerCount += count) - count;
  }

  private setNumber(set: CharacterSet): number {
    if (!this.setNumbers.has(set)) this.setNumbers.set(set, this.sets.push(new SetTest(set)) - 1);
    return this.setNumbers.get(set) ?? 0;
  }

  private rare(node: RareNode, operand = -1): void {
    this.emit(Op.Rare, this.nodes.push(node) - 1, operand);
  }

  /** A choice whose first way starts with `first`. Returns the place for the other way. */
  private split(first?: Node): number {
    const guard = first && firstCharacters(first);
    return this.emit(Op.Split, 0, guard?.includes(0) ? this.guards.push(guard) - 1 : -1);
  }

  private enter(): number {
    const register = this.registers(2);
    this.emit(Op.Enter, register);
    return register;
  }

  private acceptScope(emitBody: () => void): void {
    const outer = this.scope;
    this.scope = { openGroups: [], exits: [] };
    emitBody();
    for (const exit of this.scope.exits) this.land(exit);
    this.scope = outer;
  }

  private withoutMemo(emitBody: () => void): void {
    const outer = this.mayRemember;
    this.mayRemember = false;
    emitBody();
    this.mayRemember = outer;
  }

  private node(node: Node): unknown {
    switch (node.type) {
      case 'text':
        return this.text(node);
      case 'set':
        return this.emit(Op.Set, this.setNumber(node.set));
      case 'sequence':
        return node.items.forEach((item) => this.node(item));
      case 'alternation':
        return this.alternation(groupByPrefix(node.branches, (folded, folding) => !hasFoldSequence(folded, folding)));
      case 'group': {
        const register = this.registers(1);
        this.groupStarts[node.number] ??= this.code.length;
        this.emit(Op.Save, register);
        this.scope.openGroups.push([node.number, register]);
        this.node(node.body);
        this.scope.openGroups.pop();
        return this.emit(Op.Close, node.number, register);
      }
      case 'repeat':
        return this.repeat(node);
      case 'atomic':
        return this.atomic(node.body);
      case 'look':
        return this.lookaround(node);
      case 'conditional':
        return this.conditional(node);
      case 'anchor':
        return this.emit(ANCHORS[node.kind]);
      case 'wordBoundary':
        return this.emit(Op.WordBoundary, this.setNumber(node.word), Number(node.isNegated));
      case 'keep':
        return this.emit(Op.Save, 0);
      case 'call':
        return this.rare(node, (this.entryRegisters[node.numbers[0]] ??= this.registers(1)));
      case 'scriptRun': {
        const register = this.enter();
        this.node(node.body);
        return this.rare(node, register + 1);
      }
      case 'verb':
        this.rare(node, this.thenRegister);
        if (node.verb !== 'ACCEPT') return undefined;
        for (const [number, register] of this.scope.openGroups.toReversed()) this.emit(Op.Close, number, register);
        return this.scope.exits.push(this.emit(Op.Jump, 0));
      default:
        return this.rare(node);
    }
  }

  private text({ text, folding }: TextNode): unknown {
    if (folding === undefined)
      return text.length === 1 ? this.emit(Op.Unit, text.charCodeAt(0)) : this.emit(Op.Text, this.texts.push(text) - 1);
    const folded = foldText(text, folding);
    if (hasFoldSequence(folded, folding)) return this.rare({ type: 'text', text: folded, folding });
    return Array.from(folded, (character) => this.emit(Op.Set, this.setNumber(rangeSet(casesOf(character, folding)))));
  }

  private alternation(branches: Node[]): void {
    const outerThen = this.thenRegister;
    const exits = branches.map((branch, index) => {
      const isLast = index === branches.length - 1;
      const next = isLast ? undefined : this.split(branch);
      if (hasOwnThen(branch)) this.thenRegister = this.enter();
      this.node(branch);
      if (next === undefined) return undefined;
      const exit = this.emit(Op.Jump, 0);
      this.land(next);
      return exit;
    });
    for (const exit of exits) if (exit !== undefined) this.land(exit);
    this.thenRegister = outerThen;
  }

  private setLoop(op: Op, set: CharacterSet, { min, max }: RepeatNode): void {
    this.setLoops.push(this.emit(op, this.setNumber(set), min, Math.min(max, UNBOUNDED), -1) - 1);
  }

  /** Matches `first`, or else `second`. */
  private either(first: () => unknown, second: () => unknown, guard?: Node): void {
    const other = this.split(guard);
    first();
    const exit = this.emit(Op.Jump, 0);
    this.land(other);
    second();
    this.land(exit);
  }

  private repeat(node: RepeatNode): void {
    const { body, min, max, isLazy } = node;
    const set = asSet(body);
    if (set !== undefined) return this.setLoop(isLazy ? Op.LazySet : Op.GreedySet, set, node);
    if (max === 0) return this.unreachable(body);
    const unsets = unsetsWhenSkipped(node);
    if (min === 0 && (max === 1 || unsets)) {
      const some = (): unknown => (max === 1 ? this.node(body) : this.repeat({ ...node, min: 1 }));
      const none = (): unknown => unsets && body.type === 'group' && this.emit(Op.Unset, body.number);
      return isLazy ? this.either(none, some) : this.either(some, none, body);
    }
    const memo = this.mayRemember && max === Infinity ? this.memoCount++ : -1;
    if (min <= 1 && max === Infinity && !canBeEmpty(body)) return this.plainLoop(node, memo);
    const register = this.registers(2);
    this.emit(Op.StartLoop, register);
    const head = this.emit(isLazy ? Op.LazyLoop : Op.GreedyLoop, register, min, Math.min(max, UNBOUNDED), 0, memo) - 1;
    if (min <= 1 && max === Infinity) this.node(body);
    else this.withoutMemo(() => this.node(body));
    this.emit(Op.Jump, head);
    this.land(head + 4);
  }

  /** A `*` or `+` that needs no count, because each round takes something. */
  private plainLoop({ body, min, isLazy }: RepeatNode, memo: number): void {
    const entry = min === 1 ? this.emit(Op.Jump, 0) : undefined;
    const head = this.code.length;
    if (memo >= 0) this.emit(Op.Remember, memo);
    const other = this.split(isLazy ? undefined : body);
    const exit = isLazy ? this.emit(Op.Jump, 0) : other;
    if (isLazy) this.land(other);
    if (entry !== undefined) this.land(entry);
    this.node(body);
    this.emit(Op.Jump, head);
    this.land(exit);
  }

  /** Instructions that only a call can reach. */
  private unreachable(body: Node): void {
    const exit = this.emit(Op.Jump, 0);
    this.node(body);
    this.land(exit);
  }

  private atomic(body: Node): void {
    const set = body.type === 'repeat' && !body.isLazy ? asSet(body.body) : undefined;
    if (set !== undefined && body.type === 'repeat') return this.setLoop(Op.PossessiveSet, set, body);
    const register = this.enter();
    this.node(body);
    this.emit(Op.Cut, register);
  }

  /** Matches the body of a lookaround once, and returns to where it was. `register` comes from `enter`. */
  private look({ body, isBehind }: LookNode, register: number): void {
    this.acceptScope(() => {
      if (!isBehind) return void this.node(body);
      this.emit(Op.Behind, ...lengthRange(body, this.syntax.groups));
      this.withoutMemo(() => this.node(body));
      this.emit(Op.Arrive, register);
    });
    this.emit(Op.Cut, register, Op.Rewind, register);
  }

  private lookaround(node: LookNode): void {
    const register = this.enter();
    const otherwise = node.isNegated ? this.split() : undefined;
    this.look(node, register);
    if (otherwise === undefined) return;
    this.emit(Op.Fail);
    this.land(otherwise);
  }

  private conditional({ condition, yes, no }: Node & { type: 'conditional' }): void {
    if (condition.type === 'define') return this.unreachable(yes);
    let otherwise: number;
    if (condition.type !== 'look') otherwise = this.emit(Op.Test, this.nodes.push(condition) - 1, 0) + 1;
    else {
      const register = this.enter();
      otherwise = this.split();
      this.look(condition, register);
    }
    const [first, second] = condition.type === 'look' && condition.isNegated ? [no, yes] : [yes, no];
    this.node(first);
    const exit = this.emit(Op.Jump, 0);
    this.land(otherwise);
    this.node(second);
    this.land(exit);
  }
}

export function assemble(syntax: Syntax): Assembly {
  return new Assembler(syntax).assemble();
}
