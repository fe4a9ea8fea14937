import { add, multiply, subtract } from '../../runtime/operators/arithmetic';
import { toText } from '../../runtime/values/convert';
import type { Value } from '../../runtime/values/types';
import type { Expression } from './ast';
import { unwrap } from './nodes';

const ARITHMETIC: Record<string, (left: Value, right: Value) => Value> = { '+': add, '-': subtract, '*': multiply };
const MAX_DEPTH = 8;

/** The value of a literal, or of simple operators on literals, which perl's warnings treat as one constant. */
export function constantValue(written: Expression, depth = 0): Value {
  const node = unwrap(written);
  if (node.kind === 'number' || node.kind === 'string') return node.value;
  if (node.kind !== 'binary' || depth > MAX_DEPTH) return undefined;
  const right = constantValue(node.right, depth + 1);
  const left = right === undefined ? undefined : constantValue(node.left, depth + 1);
  if (left === undefined) return undefined;
  if (node.operator === '.') return toText(left) + toText(right);
  if (typeof left !== 'number' || typeof right !== 'number') return undefined;
  return node.operator === '==' ? left === right : ARITHMETIC[node.operator]?.(left, right);
}
