// Finds the variables and elements that must remember having been used as a number: those that meet an operator which
// treats such a string differently, and those whose values are copied or passed to them. See runtime/operators/numified.ts.
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, LexicalVariable, Sub } from '../parse/ast';
import { flatten, isAggregate, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import type { SourceFile } from '../parse/source';
import { isArgumentShift, isScalarPlace } from './shapes';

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
/** From which operand on a builtin takes numbers. */
const NUMERIC_OPERANDS = new Map([...['abs', 'int', 'sqrt', 'sin', 'cos', 'exp', 'log', 'atan2', 'chr'].map((name) => [name, 0] as const), ['substr', 1], ['vec', 1]]);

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

function subjectOf(written: Expression, sub: Sub): Subject | undefined {
  const node = unwrap(written);
  switch (node.kind) {
    case 'lexical': return node.variable;
    case 'global': return isSpecial(node, '@', '_') ? `&${sub.name}` : node.sigil + node.name;
    case 'deref': return subjectOf(node.operand, sub);
    case 'local': case 'step': case 'assign': case 'compoundAssign': return subjectOf(node.target, sub);
    case 'slice': return subjectOf(node.container, sub);
    case 'element': return node.key.kind === 'string' ? `{${textOf(node.key.value)}}` : subjectOf(node.container, sub);
    default: return isArgumentShift(node) ? `&${sub.name}` : undefined;
  }
}

/** The operands of `sprintf` that its format takes as numbers, if the format is simple enough to tell. */
function formattedNumbers([format, ...items]: Expression[]): Expression[] {
  const text = format?.kind === 'string' ? textOf(format.value) : '';
  const letters = /[*$]/.test(text) ? [] : [...text.replaceAll('%%', '').matchAll(/%[^a-zA-Z]*[hlqL]*([a-zA-Z])/g)].map((match) => match[1]);
  const unclear = items.findIndex((item) => isAggregate(item) || item.kind === 'call' || item.kind === 'method');
  return items.filter((_item, index) => (unclear < 0 || index < unclear) && /[cdiuoxXbBeEfFgG]/.test(letters[index] ?? ''));
}

/** What is known of one file. A piece is lowered late, and so also profits from what later pieces add. */
export class NumifiedStrings {
  private readonly meetings = new Map<Subject, number>();
  private readonly sources = new Map<Subject, Subject[]>();
  /** The variables and elements that an operator takes as numbers. */
  private readonly numericOperands = new WeakSet<Expression>();

  private static readonly byFile = new WeakMap<SourceFile, NumifiedStrings>();

  static of(source: SourceFile): NumifiedStrings {
    const known = this.byFile.get(source) ?? new NumifiedStrings();
    this.byFile.set(source, known);
    return known;
  }

  meetingOf(subject: Subject | undefined): number {
    return (subject === undefined ? undefined : this.meetings.get(subject)) ?? MEETS.nothing;
  }

  isNumericOperand(node: Expression): boolean {
    return this.numericOperands.has(node);
  }

  /** What an operand meets elsewhere, if it is used as a number here. */
  meetingOfOperand(node: Expression, sub: Sub): number {
    return this.numericOperands.has(node) ? this.meetingOf(subjectOf(node, sub)) : MEETS.nothing;
  }

  private mark(start: Subject | undefined, meeting: number): void {
    if (start === undefined || this.meetingOf(start) >= meeting) return;
    for (const pending = [start]; pending.length > 0; ) {
      const subject = pending.pop() as Subject;
      if (this.meetingOf(subject) >= meeting) continue;
      this.meetings.set(subject, meeting);
      for (const source of this.sources.get(subject) ?? []) pending.push(source);
    }
  }

  private flow(targets: (Subject | undefined)[], values: Expression[], sub: Sub): void {
    for (const value of values) {
      const source = subjectOf(value, sub);
      if (source === undefined) continue;
      for (const target of targets) {
        if (target === undefined) continue;
        const sources = this.sources.get(target);
        if (sources === undefined) this.sources.set(target, [source]);
        else sources.push(source);
        this.mark(source, this.meetingOf(target));
      }
    }
  }

  private takeAsNumbers(...operands: Expression[]): void {
    for (const operand of operands) {
      const node = unwrap(operand);
      if (isNumifiable(node)) this.numericOperands.add(node);
    }
  }

  /** For an operator that works on numbers if either operand is one. */
  private decideBy(operands: Expression[], meeting: number, sub: Sub): void {
    if (operands.some(isSurelyNumber)) this.takeAsNumbers(...operands);
    else for (const operand of operands) this.mark(subjectOf(operand, sub), meeting);
  }

  private noteOperator(operator: string, left: Expression, right: Expression, sub: Sub): void {
    if (ARITHMETIC.test(operator) || COMPARISON.test(operator)) this.takeAsNumbers(left, right);
    else if (operator === 'x') this.takeAsNumbers(right);
    else if (operator === '&' || operator === '|' || operator === '^') this.decideBy([left, right], MEETS.bits, sub);
  }

  noteLoop(variable: Expression, list: Expression[], sub: Sub): void {
    this.flow([subjectOf(variable, sub)], flatten(list), sub);
  }

  note(node: Expression, sub: Sub): void {
    switch (node.kind) {
      case 'binary': return this.noteOperator(node.operator, node.left, node.right, sub);
      case 'compoundAssign': return this.noteOperator(node.operator, node.target, node.value, sub);
      case 'comparisonChain': return node.operators.forEach((operator, index) => this.noteOperator(operator, node.operands[index], node.operands[index + 1], sub));
      case 'range': return this.decideBy([node.left, node.right], MEETS.steps, sub);
      case 'unary': return node.operator === '~' ? this.decideBy([node.operand], MEETS.bits, sub) : undefined;
      case 'step': return node.operator === '++' ? this.mark(subjectOf(node, sub), MEETS.steps) : undefined;
      case 'element': return sigilOf(node.container) === '@' ? this.takeAsNumbers(node.key) : undefined;
      case 'assign': return this.flow(flatten([node.target]).map((target) => subjectOf(target, sub)), flatten([node.value]), sub);
      case 'call': return node.callee.kind === 'global' ? this.flow([`&${node.callee.name.replace(/.*::/, '')}`], flatten(node.args ?? []), sub) : undefined;
      case 'method': return typeof node.method === 'string' ? this.flow([`&${node.method}`], flatten(node.args), sub) : undefined;
      case 'indirect': return node.name === 'printf' ? this.takeAsNumbers(...formattedNumbers(flatten(node.args))) : undefined;
      case 'builtin': return this.takeAsNumbers(...(node.name === 'sprintf' ? formattedNumbers(flatten(node.args)) : node.args.slice(NUMERIC_OPERANDS.get(node.name) ?? 3, NUMERIC_OPERANDS.has(node.name) ? 3 : 0)));
      default: return undefined;
    }
  }
}
