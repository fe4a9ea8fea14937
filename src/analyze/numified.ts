// Finds the variables and elements that must remember having been used as a number: those that meet an operator which
// treats such a string differently, and those whose values are copied or passed to them. See runtime/operators/numified.ts.
import { textOf } from '../../runtime/values/wide-string';
import type { BuiltinNode, Expression, IndirectNode, LexicalVariable, Sub } from '../parse/ast';
import { flatten, isAggregate, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import type { SourceFile } from '../parse/source';
import { isScalarPlace, MATH_FUNCTIONS } from './shapes';

/** The operators that something meets: none, `++` or `..`, or also the bitwise ones. */
export const MEETS = { nothing: 0, steps: 1, bits: 2 } as const;

/**
 * A variable, which also stands for its elements and for those of what it refers to; `{KEY}`, for the elements with that
 * constant key in any hash; or `&NAME`, for the arguments of the subs with that name.
 */
type Subject = LexicalVariable | string;

const ARITHMETIC = /^(?:[-+*/%]|\*\*|<<|>>)$/;
const COMPARISON = /^(?:[<>]=?|[=!]=|<=>)$/;
const NUMERIC_RESULTS = new Set(['abs', 'int', 'sqrt', 'length', 'ord', 'hex', 'oct', 'vec', 'index']);

/** An argument is left out, since it may be a copy. */
export const isNumifiable = (node: Expression): boolean => isScalarPlace(node) && !(node.kind === 'element' && isSpecial(node.container, '@', '_'));

function isSurelyNumber(written: Expression): boolean {
  const node = unwrap(written);
  switch (node.kind) {
    case 'number': case 'lastIndex': return true;
    case 'unitConstant': return node.isInteger === true;
    case 'binary': return ARITHMETIC.test(node.operator) || (/^[&|^]$/.test(node.operator) && [node.left, node.right].some(isSurelyNumber));
    case 'unary': return isSurelyNumber(node.operand);
    case 'builtin': return NUMERIC_RESULTS.has(node.name);
    default: return sigilOf(node) === '@';
  }
}

/** All that an expression's values may be known as. */
function subjectsOf(written: Expression, sub: Sub): Subject[] {
  const node = unwrap(written);
  const ofAll = (nodes: Expression[]): Subject[] => nodes.flatMap((item) => subjectsOf(item, sub));
  switch (node.kind) {
    case 'lexical': return [node.variable];
    case 'global': return [isSpecial(node, '@', '_') ? `&${sub.name}` : node.sigil + node.name];
    case 'deref': return subjectsOf(node.operand, sub);
    case 'local': case 'step': case 'assign': case 'compoundAssign': return subjectsOf(node.target, sub);
    case 'slice': return subjectsOf(node.container, sub);
    case 'element':
      if (node.key.kind !== 'string') return subjectsOf(node.container, sub);
      // Behind a reference, one field says little about the others.
      return [`{${textOf(node.key.value)}}`, ...(node.container.kind === 'deref' ? [] : subjectsOf(node.container, sub))];
    case 'list': return ofAll(node.items);
    case 'iteration': case 'sort': return node.kind === 'sort' || node.name === 'grep' ? ofAll(node.list) : [];
    case 'builtin': return node.name === 'shift' || node.name === 'values' || node.name === 'reverse' ? ofAll(node.args) : [];
    default: return [];
  }
}

/** The operands of `sprintf` that its format takes as numbers, if the format is simple enough to tell. */
function formattedNumbers([format, ...items]: Expression[]): Expression[] {
  const text = format?.kind === 'string' ? textOf(format.value) : '';
  const letters = /[*$]/.test(text) ? [] : [...text.replaceAll('%%', '').matchAll(/%[^a-zA-Z]*[hlqL]*([a-zA-Z])/g)].map((match) => match[1]);
  const unclear = items.findIndex((item) => isAggregate(item) || item.kind === 'call' || item.kind === 'method');
  return items.filter((_item, index) => (unclear < 0 || index < unclear) && /[cdiuoxXbBeEfFgG]/.test(letters[index] ?? ''));
}

function numericOperandsOf({ name, args }: BuiltinNode | IndirectNode): Expression[] {
  if (name === 'sprintf' || name === 'printf') return formattedNumbers(flatten(args));
  if (name === 'substr' || name === 'vec') return args.slice(1, 3);
  return MATH_FUNCTIONS.has(name) || name === 'chr' ? args : [];
}

/** What is known of one file. A piece is lowered late, and so also profits from what later pieces add. */
export class NumifiedStrings {
  private readonly meetings = new Map<Subject, number>();
  private readonly sources = new Map<Subject, Set<Subject>>();
  /** The variables and elements that an operator takes as numbers, each with what it is known as. */
  private readonly numericOperands = new WeakMap<Expression, Subject[]>();
  /** For the variable of each loop around the node that is being looked at, what its items are known as. */
  private readonly loops = new Map<Subject, Subject[]>();
  /** The same for each loop that uses its variable as a number. */
  private readonly loopSubjects = new WeakMap<Expression, Subject[]>();
  /** The latest node that uses a variable as a number. */
  private readonly numericUses = new Map<Subject, Expression>();

  private static readonly byFile = new WeakMap<SourceFile, NumifiedStrings>();

  static of(source: SourceFile): NumifiedStrings {
    const known = this.byFile.get(source) ?? new NumifiedStrings();
    this.byFile.set(source, known);
    return known;
  }

  meetingOf(...subjects: Subject[]): number {
    return subjects.reduce<number>((most, subject) => Math.max(most, this.meetings.get(subject) ?? MEETS.nothing), MEETS.nothing);
  }

  /** Arrays of counters are common, and a loop that had to alias their elements would slow them down for little gain. */
  private meetingOfItem([own, ...ofList]: Subject[]): number {
    return this.meetingOf(...ofList) === MEETS.bits ? MEETS.bits : this.meetingOf(own);
  }

  /** Whether a loop with this variable could make its items remember, and so must have them as aliases. */
  marksItems(variable: Expression): boolean {
    return this.meetingOfItem(this.loopSubjects.get(variable) ?? []) !== MEETS.nothing;
  }

  isNumericOperand(node: Expression): boolean {
    return this.numericOperands.has(node);
  }

  /** What an operand meets elsewhere, if it is used as a number here. */
  meetingOfOperand(node: Expression): number {
    const subjects = this.numericOperands.get(node) ?? [];
    return node.kind === 'element' || node.kind === 'deref' ? this.meetingOf(...subjects) : this.meetingOfItem(subjects);
  }

  private mark(subjects: Subject[], meeting: number): void {
    for (const pending = [...subjects]; pending.length > 0; ) {
      const subject = pending.pop() as Subject;
      if (this.meetingOf(subject) >= meeting) continue;
      this.meetings.set(subject, meeting);
      for (const source of this.sources.get(subject) ?? []) pending.push(source);
    }
  }

  /** What a node is known as. A loop's variable stands for its items, and not for those of other loops that use `$_`. */
  private knownAs(node: Expression, sub: Sub): Subject[] {
    return subjectsOf(node, sub).flatMap((subject) => this.loops.get(subject) ?? subject);
  }

  private flow(targets: Subject[], values: Expression[], sub: Sub): void {
    const origins = targets.length === 0 ? [] : values.flatMap((value) => this.knownAs(value, sub));
    for (const target of origins.length === 0 ? [] : targets) {
      const sources = this.sources.get(target) ?? new Set();
      this.sources.set(target, sources);
      for (const origin of origins) sources.add(origin);
      this.mark(origins, this.meetingOf(target));
    }
  }

  private takeAsNumbers(operands: Expression[], sub: Sub): void {
    for (const node of operands.map(unwrap)) {
      if (!isNumifiable(node)) continue;
      const subjects = this.knownAs(node, sub);
      this.numericOperands.set(node, subjects);
      if (node.kind === 'lexical' || node.kind === 'global') this.numericUses.set(subjectsOf(node, sub)[0], node);
    }
  }

  /** For an operator that works on numbers if either operand is one. */
  private decideBy(operands: Expression[], meeting: number, sub: Sub): void {
    if (operands.some(isSurelyNumber)) this.takeAsNumbers(operands, sub);
    else this.mark(operands.flatMap((operand) => this.knownAs(operand, sub)), meeting);
  }

  private noteOperator(operator: string, left: Expression, right: Expression, sub: Sub): void {
    if (ARITHMETIC.test(operator) || COMPARISON.test(operator)) this.takeAsNumbers([left, right], sub);
    else if (operator === 'x') this.takeAsNumbers([right], sub);
    else if (operator === '&' || operator === '|' || operator === '^') this.decideBy([left, right], MEETS.bits, sub);
  }

  /** Visits the body of a loop. */
  inLoop<Found>(variable: Expression, list: Expression[], sub: Sub, visit: () => Found): Found {
    const [subject] = subjectsOf(variable, sub);
    const outer = this.loops.get(subject);
    // The first stands for the items that have no name, such as the results of a call.
    const items = [variable.kind === 'lexical' ? subject : `loop ${variable.at}`, ...list.flatMap((item) => this.knownAs(item, sub))];
    this.loops.set(subject, items);
    const usesBefore = this.numericUses.get(subject);
    const found = visit();
    if (this.numericUses.get(subject) !== usesBefore) this.loopSubjects.set(variable, items);
    if (outer === undefined) this.loops.delete(subject);
    else this.loops.set(subject, outer);
    return found;
  }

  note(node: Expression, sub: Sub): void {
    switch (node.kind) {
      case 'binary': return this.noteOperator(node.operator, node.left, node.right, sub);
      case 'compoundAssign': return this.noteOperator(node.operator, node.target, node.value, sub);
      case 'comparisonChain': return node.operators.forEach((operator, index) => this.noteOperator(operator, node.operands[index], node.operands[index + 1], sub));
      case 'range': return this.decideBy([node.left, node.right], MEETS.steps, sub);
      case 'unary': return node.operator === '~' ? this.decideBy([node.operand], MEETS.bits, sub) : undefined;
      case 'step': return node.operator === '++' ? this.mark(this.knownAs(node, sub), MEETS.steps) : undefined;
      case 'element': return sigilOf(node.container) === '@' ? this.takeAsNumbers([node.key], sub) : undefined;
      case 'assign': return this.flow(this.knownAs(node.target, sub), [node.value], sub);
      case 'call': return node.callee.kind === 'global' ? this.flow([`&${node.callee.name.replace(/.*::/, '')}`], node.args ?? [], sub) : undefined;
      case 'method': return typeof node.method === 'string' ? this.flow([`&${node.method}`], node.args, sub) : undefined;
      case 'indirect': case 'builtin': return this.takeAsNumbers(numericOperandsOf(node), sub);
      default: return undefined;
    }
  }
}
