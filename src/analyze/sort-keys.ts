// Recognizes a comparator such as `$count{$b} <=> $count{$a} or $a cmp $b`, whose keys can be computed once for each item.
// That looks up keys which the comparator may never reach. So the look-ups are quiet ones, and if any finds something other
// than a plain number or text, the comparator itself is used.
import { BUILTINS } from '../../runtime/builtins/table/index';
import type { Expression, GlobalNode, SortNode } from '../parse/ast';
import { unwrap } from '../parse/nodes';

export interface SortKey {
  /** The key, in terms of `variable`, which is `$a` or, for a descending order, `$b`. */
  readonly key: Expression;
  readonly variable: GlobalNode;
  readonly isNumeric: boolean;
  readonly isDescending: boolean;
  /** The helper for a builtin that is applied to the key, as in `lc $a cmp lc $b`. */
  readonly conversion: string | undefined;
}

const CONVERSIONS = new Set(['lc', 'uc', 'fc', 'length']);

function withoutConversion(written: Expression): [key: Expression, conversion?: string] {
  const node = unwrap(written);
  return node.kind === 'builtin' && CONVERSIONS.has(node.name) && node.args.length === 1 ? [node.args[0], BUILTINS.get(node.name)?.helper] : [written];
}

/** Whether two expressions only look things up, and differ in that one has `from` wherever the other has `to`. */
function mirrors(first: Expression, second: Expression, from: string, to: string): boolean {
  const [left, right] = [unwrap(first), unwrap(second)];
  const same = (one: Expression, other: Expression): boolean => mirrors(one, other, from, to);
  switch (left.kind) {
    case 'global': return right.kind === 'global' && left.sigil === right.sigil && left.name !== to && right.name === (left.name === from ? to : left.name);
    case 'lexical': return right.kind === 'lexical' && left.variable === right.variable && !left.declares;
    case 'number': case 'string': return right.kind === left.kind && left.value === right.value;
    case 'unitConstant': return right.kind === 'unitConstant' && left.index === right.index;
    case 'deref': return right.kind === 'deref' && left.sigil === right.sigil && same(left.operand, right.operand);
    case 'element': return right.kind === 'element' && same(left.container, right.container) && same(left.key, right.key);
    default: return false;
  }
}

function keysOf(written: Expression, sort: SortNode): SortKey[] | undefined {
  const node = unwrap(written);
  if (node.kind === 'logical' && node.operator === '||') {
    const [first, rest] = [keysOf(node.left, sort), keysOf(node.right, sort)];
    return first && rest && [...first, ...rest];
  }
  if (node.kind !== 'binary' || (node.operator !== '<=>' && node.operator !== 'cmp')) return undefined;
  const [[key, conversion], [otherKey, otherConversion]] = [node.left, node.right].map(withoutConversion);
  if (conversion !== otherConversion) return undefined;
  const variable = [sort.a, sort.b].find(({ name }) => mirrors(key, otherKey, name, name === sort.a.name ? sort.b.name : sort.a.name));
  return variable && [{ key, conversion, variable, isNumeric: node.operator === '<=>', isDescending: variable === sort.b }];
}

export function sortKeysOf(sort: SortNode): SortKey[] | undefined {
  const [only, ...others] = sort.comparator?.kind === 'block' ? sort.comparator.statements : [];
  return only?.kind === 'expression' && others.length === 0 ? keysOf(only.expression, sort) : undefined;
}
