// Finds what a sub does with its arguments, so that callers know when a copy will do for an alias. A copy will do if the
// sub never changes the argument, and reads it before anything can have changed the original.
import { type AliasUse, CHANGES, READS_AFTER_FREEING, READS_AFTER_HOOKS, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import type { Expression, Sub } from '../parse/ast';
import { flatten, isSpecial, unwrap } from '../parse/nodes';
import { EFFECT, MAY_FREE, type SubFacts } from './facts';
import { isArgumentShift, isFixedIndex } from './shapes';

/** The part of an expression that is evaluated first, whatever happens. */
function startOf(written: Expression): Expression {
  const node = unwrap(written);
  switch (node.kind) {
    case 'return': return node.value === undefined ? node : startOf(node.value);
    case 'assign': return startOf(node.value);
    case 'list': return node.items.length > 0 ? startOf(node.items[0]) : node;
    case 'method': return startOf(node.invocant);
    case 'element': return startOf(node.container);
    case 'deref': return startOf(node.operand);
    case 'logical': return startOf(node.left);
    default: return node;
  }
}

const isNewScalarOrArray = (node: Expression): boolean => node.kind === 'lexical' && node.declares === true && node.variable.sigil !== '%';

/** Whether a node, apart from its operands, can run no hook. */
function isQuiet(node: Expression): boolean {
  switch (node.kind) {
    case 'number': case 'string': case 'bareword': case 'unitConstant': case 'list': case 'return': return true;
    case 'lexical': return node.declares === true;
    case 'global': return isSpecial(node, '@', '_');
    case 'element': return isSpecial(node.container, '@', '_') && isFixedIndex(node.key);
    case 'assign': return flatten([node.target]).every((target) => isNewScalarOrArray(target) || target.kind === 'builtin');
    case 'builtin': return isArgumentShift(node) || (node.name === 'undef' && node.args.length === 0);
    default: return false;
  }
}

/** Whether it stands for one or more of the arguments themselves. */
export function isArgument(node: Expression): boolean {
  return isArgumentShift(node) || isSpecial(node.kind === 'element' || node.kind === 'slice' ? node.container : node, '@', '_');
}

/** It is told of a sub's nodes in the order in which they run. */
export class ArgumentTracker {
  /** What reading an argument amounts to, after all that has run so far. */
  private lateness: AliasUse = READS_AT_ONCE;
  /** Where the first argument is: at the head of `@_`, perhaps there, or shifted away. */
  private first: 'head' | 'unknown' | 'gone' = 'head';
  private useCount = 0;
  /** Every use since the innermost loop started. */
  private usesInLoop: AliasUse = READS_AT_ONCE;
  private readonly openingShift: Expression | undefined;

  constructor(sub: Sub, private readonly facts: SubFacts) {
    const [statement] = sub.body.statements;
    const start = statement?.kind === 'expression' && sub.signature === undefined ? startOf(statement.expression) : undefined;
    this.openingShift = start !== undefined && isArgumentShift(start) ? start : undefined;
    if (sub.prologue.length > 0) this.first = 'unknown';
  }

  /** A use of the argument at `index` of what is left in `@_`, or of any. */
  use(use: AliasUse, index?: number): void {
    this.useCount++;
    this.usesInLoop |= use;
    if (this.first === 'unknown' || (this.first === 'head' && !index)) this.facts.firstUse |= use | this.lateness;
    if (this.first !== 'head' || index !== 0) this.facts.restUse |= use | this.lateness;
  }

  shift(node: Expression, isPassed: boolean): void {
    this.use(isPassed ? CHANGES : READS_AT_ONCE, 0);
    if (node === this.openingShift) this.first = 'gone';
    else this.move();
  }

  /** The arguments may have other indices from here on. */
  move(): void {
    if (this.first === 'head') this.first = 'unknown';
  }

  /** An operator holds an argument while its later operands make calls, and only then reads it. */
  holdOverCall(): void {
    this.facts.firstUse |= READS_LATE;
    this.facts.restUse |= READS_LATE;
  }

  ranHook(mayFree = false): void {
    this.lateness |= mayFree ? READS_AFTER_FREEING : READS_AFTER_HOOKS;
  }

  /** A match counts as a change because `$1` may be an argument. */
  ran(node: Expression, effects: number): void {
    if ((effects & (EFFECT.calls | EFFECT.changesElements | EFFECT.matches)) !== 0) this.lateness = READS_LATE;
    else if (!isQuiet(node)) this.ranHook((effects & MAY_FREE) !== 0);
  }

  /** For code that, if it `repeats`, may run again after it has ended. */
  repeating<Found>(visit: () => Found, repeats = (): boolean => true): Found {
    const { useCount, usesInLoop } = this;
    this.usesInLoop = READS_AT_ONCE;
    const found = visit();
    if (this.useCount > useCount && repeats()) this.use(this.usesInLoop | READS_AFTER_HOOKS);
    this.usesInLoop |= usesInLoop;
    return found;
  }

  /** A `goto` may run any part of the sub after any other. */
  restart(): void {
    this.facts.firstUse = this.facts.restUse = this.facts.firstUse | this.facts.restUse | this.lateness;
  }

  /** For code that runs after all the rest. */
  deferring<Found>(visit: () => Found): Found {
    this.lateness = READS_LATE;
    this.move();
    return visit();
  }
}
