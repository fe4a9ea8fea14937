// The errors that perl gives at compile time for what cannot be assigned to.
import { BUILTINS } from '../../runtime/builtins/table/index';
import { OPERATOR_NAMES } from '../../runtime/operators/names';
import type { Expression } from './ast';
import { isAggregate, isListTarget, sigilOf } from './nodes';
import type { Parser } from './parser';
import { aliasingObstacle } from './refaliasing';

const LVALUE_BUILTINS = new Set(['substr', 'vec', 'pos', 'keys', 'scalar']);

const ACTIONS: Record<string, string> = {
  '++': 'preincrement (++)',
  '--': 'predecrement (--)',
  'post++': 'postincrement (++)',
  'post--': 'postdecrement (--)',
  '&&': 'logical and assignment (&&=)',
  '||': 'logical or assignment (||=)',
  '//': 'defined or assignment (//=)',
  substitute: 'substitution (s///)',
  transliterate: 'transliteration (tr///)',
};

/** Perl's name for the operator that a node compiles to. */
export function describeNode(node: Expression): string {
  switch (node.kind) {
    case 'number': case 'string': case 'versionString': case 'bareword': case 'unitConstant': return 'constant item';
    case 'interpolation': return node.parts.length > 1 ? OPERATOR_NAMES['.'] : 'string';
    case 'binary': case 'logical': return OPERATOR_NAMES[node.operator];
    case 'unary': return { '!': 'not', '-': 'negation (-)', '~': "1's complement (~)", '~.': "string 1's complement (~)" }[node.operator];
    case 'step': return ACTIONS[node.isPrefix ? node.operator : `post${node.operator}`];
    case 'builtin': return BUILTINS.get(node.name)?.description ?? node.name;
    case 'indirect': return node.name;
    case 'iteration': return `${node.name} iterator`;
    case 'lexical': return { $: 'private variable', '@': 'private array', '%': 'private hash', '&': 'private subroutine' }[node.variable.sigil];
    case 'global': case 'deref': return { $: 'scalar dereference', '@': 'array dereference', '%': 'hash dereference', '&': 'subroutine dereference', '*': 'ref-to-glob cast' }[node.sigil];
    case 'element': return sigilOf(node.container) === '@' ? 'array element' : 'hash element';
    case 'slice': return `${node.withKeys ? (sigilOf(node.container) === '@' ? 'index/value ' : 'key/value ') : ''}${sigilOf(node.container) === '@' ? 'array' : 'hash'} slice`;
    case 'call': case 'method': return 'subroutine entry';
    case 'anonymousArray': return 'anonymous array ([])';
    case 'anonymousHash': return 'anonymous hash ({})';
    case 'reference': case 'closure': return 'single ref constructor';
    case 'match': return 'pattern match (m//)';
    case 'substitute': case 'transliterate': return ACTIONS[node.kind];
    case 'range': return 'range (or flop)';
    case 'doBlock': return 'do block';
    case 'evalBlock': return 'eval {block} exit';
    case 'evalString': return 'eval "string"';
    case 'lastIndex': return 'array length';
    case 'compoundAssign': return ACTIONS[node.operator] ?? OPERATOR_NAMES[node.operator];
    case 'assign': return isListTarget(node.target) ? 'list assignment' : 'scalar assignment';
    case 'listSlice': return 'list slice';
    case 'globPart': return 'glob elem';
    case 'readline': return '<HANDLE>';
    case 'jump': return node.verb;
    default: return node.kind;
  }
}

/** What in `node` cannot be modified, described; undefined if all of it can. */
function obstacle(parser: Parser, node: Expression, action: string): string | undefined {
  const firstOf = (nodes: Expression[]): string | undefined => nodes.map((each) => obstacle(parser, each, action)).find(Boolean);
  switch (node.kind) {
    case 'lexical': case 'global': case 'deref':
      if (action === 'x') return sigilOf(node) === '%' ? describeNode(node) : undefined;
      return isAggregate(node) && !['list assignment', 'local', 'chomp', 'chop'].includes(action) ? describeNode(node) : undefined;
    case 'element': case 'lastIndex': case 'assign': case 'compoundAssign': case 'stateInit': case 'method':
      return undefined;
    case 'slice': return node.withKeys ? describeNode(node) : undefined;
    case 'local': case 'attributed': return obstacle(parser, node.target, action);
    case 'list': return firstOf(['list assignment', 'local', 'chomp', 'chop'].includes(action) ? node.items : node.items.slice(-1));
    case 'conditional': return firstOf([node.consequent, node.alternate]);
    case 'logical': return action.endsWith('assignment') ? describeNode(node) : firstOf([node.left, node.right]);
    case 'step': return node.isPrefix ? undefined : describeNode(node);
    case 'binary': return node.operator === 'x' && node.left.kind === 'list' && action === 'list assignment' ? undefined : describeNode(node);
    case 'builtin':
      if (node.name === 'undef' && action !== 'scalar assignment') return undefined;
      return LVALUE_BUILTINS.has(node.name) && !(node.name === 'substr' && node.args.length > 3) ? undefined : describeNode(node);
    case 'reference':
      return action === 'list assignment' || action === 'scalar assignment' ? aliasingObstacle(parser, node.operand) : describeNode(node);
    case 'call': {
      if (node.callee.kind !== 'global') return undefined;
      const reason = parser.compileTime.ask('unassignable', node.callee.name);
      return reason === '' ? undefined : reason === 'constant' ? 'constant item' : `non-lvalue subroutine call of &${node.callee.name}`;
    }
    default: return describeNode(node);
  }
}

/** `operator` is `=`, the operator of a compound assignment, or the name of whatever else modifies `target`. */
export function checkAssignable(parser: Parser, target: Expression, operator: string): void {
  const assignment = isListTarget(target) ? 'list assignment' : 'scalar assignment';
  const action = operator === '=' ? assignment : (ACTIONS[operator] ?? OPERATOR_NAMES[operator] ?? operator);
  const found = obstacle(parser, target, operator === 'x' ? 'x' : action);
  if (found !== undefined) parser.errorNear(`Can't modify ${found} in ${action}`);
}
