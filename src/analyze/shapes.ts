// What can be told about an expression from its form alone.
import { BUILTINS } from '../../runtime/builtins/table/index';
import { COUNTED_START_LIMIT } from '../../runtime/operators/range';
import { textOf } from '../../runtime/values/wide-string';
import type { Expression, GlobalNode, LexicalVariable, MatchNode } from '../parse/ast';
import { isListTarget, isSpecial, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { isAliasingTarget } from '../parse/refaliasing';
import { EFFECT } from './facts';

export const MATH_FUNCTIONS = new Set(['abs', 'int', 'sqrt', 'sin', 'cos', 'exp', 'log', 'atan2']);

/** Whether a match reads or sets the `pos` of its subject. */
export function usesPosition({ global, pattern }: MatchNode): boolean {
  return global || pattern.parts.some((part) => part.kind === 'string' && textOf(part.value).includes('\\G'));
}

/** Whether an element of `@_` can be read straight from the frame. */
export function isFixedIndex(key: Expression): key is Expression & { kind: 'number'; value: number } {
  return key.kind === 'number' && Number.isInteger(key.value) && key.value >= 0;
}

/** Whether an expression is certain to give exactly one value in list context. */
export function isSingle(node: Expression): boolean {
  switch (node.kind) {
    case 'lexical': case 'global': case 'deref': case 'local': case 'stateInit': case 'attributed':
      return !isListTarget(node) && sigilOf(node) !== '@' && sigilOf(node) !== '%';
    case 'list': return node.items.length === 1 && isSingle(node.items[0]);
    case 'assign': case 'compoundAssign': return node.kind === 'assign' ? !isListTarget(node.target) : sigilOf(unwrap(node.target)) !== '@';
    case 'binary': return !(node.operator === 'x' && node.left.kind === 'list');
    case 'logical': return isSingle(node.right);
    case 'conditional': return isSingle(node.consequent) && isSingle(node.alternate);
    case 'reference': return node.operand.kind === 'call' ? node.operand.args === undefined : (sigilOf(node.operand) !== undefined || isSingle(node.operand));
    case 'builtin':
      if (node.name === 'delete') return (node.args[0].kind === 'local' ? node.args[0].target : node.args[0]).kind === 'element';
      return node.name !== 'glob' && !/^(?:contextual|list)$/.test(BUILTINS.get(node.name)?.result ?? '');
    case 'slice': case 'listSlice': case 'range': case 'call': case 'method': case 'iteration': case 'sort': case 'readline': case 'match':
    case 'split': case 'doBlock': case 'evalBlock': case 'evalString':
      return false;
    default: return true;
  }
}

export function isSmallInteger(end: Expression): boolean {
  return (end.kind === 'number' && Math.abs(Number(end.value)) < COUNTED_START_LIMIT) || end.kind === 'lastIndex' || sigilOf(end) === '@';
}

/** Whether a loop over a range counts through small integers. If only its end is small, `rangeStart` checks the start. */
export function isCountedRange({ left, right }: Expression & { kind: 'range' }): boolean {
  return isSmallInteger(left) || isSmallInteger(right);
}

/**
 * Whether a loop or block must really alias a package variable, instead of keeping the item in a JavaScript variable.
 * If not, its own code only reads the variable, and `isWatched` says at run time whether any other code could.
 */
export function needsRealTopic(variable: GlobalNode, bodyEffects: number): boolean {
  return !/::[_ab]$/.test(variable.name) || (bodyEffects & (EFFECT.calls | EFFECT.aliasesTopic)) !== 0;
}

export function isVivifiable(node: Expression): boolean {
  if (node.kind === 'call') return node.isLvalue === true;
  if (node.kind === 'conditional') return isVivifiable(node.consequent) || isVivifiable(node.alternate);
  if (node.kind === 'list') return node.items.length > 0 && isVivifiable(node.items[node.items.length - 1]);
  return node.kind === 'element' || ((node.kind === 'lexical' || node.kind === 'global' || node.kind === 'deref') && sigilOf(node) === '$');
}

/** Whether a list assignment can write to it without taking its cell. */
export function isDirectTarget(node: Expression): boolean {
  if (node.kind === 'local') return node.target.kind !== 'slice' && isDirectTarget(node.target);
  return node.kind === 'lexical' || node.kind === 'global' || node.kind === 'deref' || node.kind === 'element' || isAliasingTarget(node) ||
    (node.kind === 'builtin' && node.name === 'undef');
}

export const isArgumentShift = (node: Expression): boolean => node.kind === 'builtin' && node.name === 'shift' && isSpecial(node.args[0], '@', '_');

/** Whether it is a scalar variable or an element. */
export const isScalarPlace = (node: Expression): boolean => node.kind === 'element' || (isVariable(node) && sigilOf(node) === '$');

/** Whether a method gets an alias of its invocant, as it does of its other arguments. */
export const isPassedInvocant = (invocant: Expression): boolean => isScalarPlace(unwrap(invocant)) || isArgumentShift(unwrap(invocant));

/** The string that `substr`, `vec` or `pos` is a window on, if the call is an lvalue. */
export function windowSubject(node: Expression): Expression | undefined {
  const isWindow = node.kind === 'builtin' && (node.name === 'vec' || node.name === 'pos' || (node.name === 'substr' && node.args.length < 4));
  const subject = isWindow ? unwrap(node.args[0]) : undefined;
  return subject !== undefined && (isScalarPlace(subject) || subject.kind === 'assign' || windowSubject(subject)) ? subject : undefined;
}

/** The lexical arrays and hashes that an expression may itself be. */
export function aggregatesIn(node: Expression): LexicalVariable[] {
  switch (node.kind) {
    case 'lexical': return node.variable.sigil === '$' ? [] : [node.variable];
    case 'stateInit': return aggregatesIn(node.variable);
    case 'attributed': case 'assign': return aggregatesIn(node.target);
    case 'conditional': return [node.consequent, node.alternate].flatMap(aggregatesIn);
    case 'list': return node.items.flatMap(aggregatesIn);
    default: return [];
  }
}
