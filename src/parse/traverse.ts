import type { Block, Expression, PatternSource, Statement, Sub } from './ast';

export type Tree = Expression | Statement | Block;

const partsOf = (pattern: PatternSource | undefined): Expression[] =>
  pattern?.parts.map((part) => (part.kind === 'codeBlock' ? { kind: 'closure', at: part.at, sub: part.sub } : part)) ?? [];

/** A node's operands and blocks. The body of a closure is not among them: see `subOf`. */
export function childrenOf(node: Tree): (Tree | undefined)[] {
  switch (node.kind) {
    case 'number': case 'string': case 'versionString': case 'unitConstant': case 'bareword': case 'lexical': case 'global':
    case 'closure': case 'lexicalSub': case 'empty':
      return [];
    case 'interpolation': return node.parts;
    case 'deref': case 'unary': case 'reference': case 'fileTest': return [node.operand];
    case 'element': return [node.container, node.key];
    case 'slice': return [node.container, node.keys];
    case 'listSlice': return [node.indices, node.list];
    case 'lastIndex': return [node.array];
    case 'globPart': return [node.glob, node.part];
    case 'list': case 'anonymousArray': case 'anonymousHash': return node.items;
    case 'local': case 'step': return [node.target];
    case 'stateInit': return [node.variable, node.initialize];
    case 'attributed': return [node.apply, node.target];
    case 'assign': case 'compoundAssign': return [node.value, node.target];
    case 'binary': case 'logical': case 'range': return [node.left, node.right];
    case 'comparisonChain': return node.operands;
    case 'conditional': return [node.condition, node.consequent, node.alternate];
    case 'call': return [node.callee, ...(node.args ?? [])];
    case 'method': return [node.invocant, typeof node.method === 'string' ? undefined : node.method, ...node.args];
    case 'builtin': case 'intrinsic': return node.args;
    case 'indirect': return [node.object, ...node.args];
    case 'iteration': return [...node.list, node.body];
    case 'sort': return [...node.list, node.comparator];
    case 'readline': return [node.handle];
    case 'match': return [node.subject, ...partsOf(node.pattern)];
    case 'substitute': return [node.subject, ...partsOf(node.pattern), node.replacement];
    case 'transliterate': return [node.subject];
    case 'split': return [...partsOf(node.pattern), node.subject, node.limit];
    case 'quoteRegex': return partsOf(node.pattern);
    case 'doBlock': case 'evalBlock': case 'scope': case 'defer': return [node.body];
    case 'evalString': return [node.code];
    case 'return': return [node.value];
    case 'jump': return typeof node.label === 'object' ? [node.label] : [];
    case 'formatLine': return node.values;
    case 'block': return node.statements;
    case 'expression': return [node.expression];
    case 'if': return [...node.branches.flatMap((branch) => [branch.condition, branch.body]), node.otherwise];
    case 'while': return [node.condition, node.body, node.continuation];
    case 'foreach': return [node.list, node.body, node.continuation];
    case 'bareBlock': return [node.body, node.continuation];
    case 'try': return [node.body, node.handler, node.cleanup];
    case 'given': return [node.subject, node.body];
    case 'when': return [node.condition, node.body];
  }
}

export function subOf(node: Tree): Sub | undefined {
  return node.kind === 'closure' || node.kind === 'lexicalSub' ? node.sub : undefined;
}

/** Whether `test` holds for a node or for any beneath it in the same sub. */
export function someNode(node: Tree | undefined, test: (node: Tree) => boolean): boolean {
  return node !== undefined && (test(node) || childrenOf(node).some((child) => someNode(child, test)));
}

/** The first `return`, `goto` or loop control that would leave `block`. */
export function findExit(block: Block): { verb: string; at: number } | undefined {
  const search = (node: Tree | undefined, loops: string[]): ReturnType<typeof findExit> => {
    if (node === undefined) return undefined;
    if (node.kind === 'return') return { verb: 'return', at: node.at };
    if (node.kind === 'jump' && typeof node.label !== 'object') {
      const { label = '' } = node;
      const staysInside = node.verb === 'goto' ? someNode(block, (each) => 'labels' in each && each.labels.includes(label)) : loops.includes(label);
      if (!staysInside) return node;
    }
    const inner = node.kind === 'while' || node.kind === 'foreach' || node.kind === 'bareBlock' ? [...loops, '', ...node.labels] : loops;
    return node.kind === 'evalBlock' ? undefined : childrenOf(node).map((child) => search(child, inner)).find(Boolean);
  };
  return search(block, []);
}
