// Type inference: flow-insensitive, and only for scalars that have no cell, which no code but their own sub can reach.
// A variable's type covers every value that it is given, so it holds at every point, whatever hooks run.
import { BUILTINS } from '../../runtime/builtins/table/index';
import type { Expression } from '../parse/ast';
import { isListTarget, sigilOf, unwrap } from '../parse/nodes';
import type { Facts, ValueType } from './facts';
import { MEETS } from './numified';
import { MATH_FUNCTIONS } from './shapes';

const COMPARISON = /^(?:[<>]=?|[=!]=|lt|gt|le|ge|eq|ne)$/;
const ARITHMETIC = /^(?:[-+*/%]|\*\*|<<|>>)$/;
const BITWISE = /^[&|^]$/;
/** How far down an expression its type is looked for, which keeps long chains of operators linear. */
const MAX_DEPTH = 12;

export const isNumericType = (type: ValueType): boolean => type === 'integer' || type === 'numeric';
/** Whether a value of the type is defined and no reference. */
export const isPlainType = (type: ValueType): boolean => type !== 'any' && type !== 'reference';
export const isComparison = (operator: string): boolean => COMPARISON.test(operator);

function join(first: ValueType, second: ValueType): ValueType {
  return first === second ? first : isNumericType(first) && isNumericType(second) ? 'numeric' : 'any';
}

export function operatorType(operator: string, left: ValueType, right: ValueType): ValueType {
  if (operator === 'xor' || operator === 'isa') return 'boolean';
  if (operator === '&&' || operator === '||' || operator === '//') return join(left, right);
  if (!isPlainType(left) || !isPlainType(right)) return 'any';
  if (isComparison(operator)) return 'boolean';
  if (operator === '.' || operator === 'x') return 'string';
  if (ARITHMETIC.test(operator)) return 'numeric';
  return BITWISE.test(operator) && (isNumericType(left) || isNumericType(right)) ? 'numeric' : 'any';
}

/** The type of an expression in scalar context. */
export function typeOf(facts: Facts, node: Expression, depth = 0): ValueType {
  if (depth > MAX_DEPTH) return 'any';
  const of = (operand: Expression): ValueType => typeOf(facts, operand, depth + 1);
  switch (node.kind) {
    case 'number': return Number.isInteger(node.value) && Math.abs(node.value as number) < 1e15 ? 'integer' : 'numeric';
    case 'string': case 'bareword': return 'string';
    case 'unitConstant': return node.isInteger ? 'integer' : 'any';
    case 'interpolation': return node.parts.length === 1 || node.parts.every((part) => isPlainType(of(part))) ? 'string' : 'any';
    case 'lexical': return node.variable.sigil === '$' ? facts.variable(node.variable).type : node.variable.sigil === '@' ? 'integer' : 'any';
    case 'global': case 'deref': return sigilOf(node) === '@' ? 'integer' : 'any';
    case 'lastIndex': case 'split': return 'integer';
    case 'list': return node.items.length === 0 ? 'any' : of(node.items[node.items.length - 1]);
    case 'assign': return isListTarget(node.target) ? 'integer' : node.target.kind === 'lexical' ? of(node.target) : 'any';
    case 'compoundAssign': return isListTarget(node.target) ? 'any' : operatorType(node.operator, of(node.target), of(node.value));
    case 'step': return isNumericType(of(node.target)) ? 'numeric' : 'any';
    case 'binary': case 'logical': return operatorType(node.operator, of(node.left), of(node.right));
    case 'unary':
      if (node.operator === '!') return isPlainType(of(node.operand)) ? 'boolean' : 'any';
      return node.operator !== '~.' && isNumericType(of(node.operand)) ? 'numeric' : 'any';
    case 'conditional': return join(of(node.consequent), of(node.alternate));
    case 'anonymousArray': case 'anonymousHash': case 'closure': case 'quoteRegex': return 'reference';
    case 'match': return 'boolean';
    case 'iteration': return node.name === 'map' || node.name === 'grep' ? 'integer' : 'boolean';
    case 'builtin': {
      if (node.name === 'scalar') return of(node.args[0]);
      if (node.name === 'length' && isPlainType(of(node.args[0]))) return 'integer';
      if (MATH_FUNCTIONS.has(node.name)) return node.args.every((operand) => isPlainType(of(operand))) ? 'numeric' : 'any';
      const result = BUILTINS.get(node.name)?.result ?? 'any';
      return result === 'contextual' || result === 'list' ? 'any' : result;
    }
    default: return 'any';
  }
}

function isArithmetic(source: Expression | ValueType): boolean {
  const node = typeof source === 'string' ? undefined : unwrap(source);
  if (node?.kind === 'step') return true;
  return node?.kind === 'builtin' ? MATH_FUNCTIONS.has(node.name) : (node?.kind === 'binary' || node?.kind === 'compoundAssign') && (ARITHMETIC.test(node.operator) || BITWISE.test(node.operator));
}

/** Gives each plain scalar the narrowest type that covers all its sources. */
export function inferTypes(facts: Facts): void {
  const candidates = [...facts.variables].filter(([variable, { sources }]) => variable.sigil === '$' && facts.storage(variable) === 'plain' && sources.length > 0);
  const typeOfSource = (source: Expression | ValueType): ValueType => (typeof source === 'string' ? source : typeOf(facts, source));
  // The first source is the initial value, and refers only to variables that were declared earlier.
  for (const [, variable] of candidates) variable.type = typeOfSource(variable.sources[0]);
  for (let changed = true; changed; ) {
    changed = false;
    for (const [name, variable] of candidates) {
      const joined = variable.type === 'any' ? 'any' : variable.sources.map(typeOfSource).reduce(join, variable.type);
      // Using a string as a number may turn it into another kind of value.
      const type = joined === 'string' && facts.numified.meetingOf(name) !== MEETS.nothing ? 'any' : joined;
      changed ||= type !== variable.type;
      variable.type = type;
    }
  }
  for (const [, variable] of candidates) variable.isArithmetic = variable.type === 'any' && !variable.isSetImplicitly && variable.sources.some(isArithmetic);
  for (const [, variable] of facts.variables) variable.isWide &&= variable.isArithmetic;
}
