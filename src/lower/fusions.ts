// Pairs of helpers that have a joint form. Until V8 has optimized a sub, each call that it makes costs more than the work.
// A joint form does what the pair would, in the same order. Precondition: the outer helper's other operands do nothing.
import * as js from './js';
import type { JS } from './js';

/** By the outer helper, and then by the helper or method whose result is its first operand. */
const FUSIONS: Partial<Record<string, Partial<Record<string, string>>>> = {
  retain: { '.argument': '.ownArgument', '.shift': '.ownShifted', getField: 'ownField' },
  keep: { getField: 'keptField' },
  isTrue: { getField: 'fieldIsTrue', read: 'slotIsTrue', '.get': '.isTrue' },
  method: { read: 'slotMethod' },
  concat: { concat: 'concatThree' },
  newArray: { '.values': '.copy' },
  newArrayRef: { '.values': '.temporaryCopy' },
};

/** The call of `outer` as one call, if its first operand allows that. `helper` gives a helper by its name. */
export function fused(outer: string, [first, ...rest]: JS[], helper: (name: string) => JS): JS | undefined {
  const fusions = Object.hasOwn(FUSIONS, outer) ? FUSIONS[outer] : undefined;
  if (fusions === undefined || first?.type !== 'CallExpression') return undefined;
  const [callee, operands] = [first.callee, first.arguments as JS[]];
  if (callee.type === 'Identifier') {
    const joint = Object.hasOwn(fusions, callee.name) ? fusions[callee.name] : undefined;
    // The other operands are now evaluated before the inner helper runs, so they must do nothing.
    const canWait = rest.every((operand) => js.isLiteral(operand) || operand.type === 'Identifier') && (outer !== 'concat' || (operands.length === 2 && rest.length === 1));
    return joint !== undefined && canWait ? js.call(helper(joint), ...operands, ...rest) : undefined;
  }
  if (callee.type !== 'MemberExpression' || callee.property.type !== 'Identifier' || callee.computed) return undefined;
  const joint = fusions[`.${callee.property.name}`];
  // Only a cell's `get` takes no operand, and `values` with one adds to a list.
  const fits = callee.property.name === 'get' || callee.property.name === 'values' ? operands.length === 0 : callee.object.type === 'Identifier' && callee.object.name === 'frame';
  return joint !== undefined && fits ? js.invoke(callee.object as JS, joint.slice(1), ...operands) : undefined;
}
