// One walk over a piece, which finds how each variable and `@_` are used, and what each node may do.
import { BUILTINS } from '../../runtime/builtins/table/index';
import { HINT } from '../../runtime/core/hints';
import { textOf } from '../../runtime/values/wide-string';
import type { AssignNode, Block, BuiltinNode, Expression, ForeachForm, GlobalNode, LexicalNode, MatchNode, Statement, Sub } from '../parse/ast';
import { operandsOf } from '../parse/builtins';
import { flatten, isListTarget, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { onlyCounts } from '../parse/quotes';
import { isAliasingTarget } from '../parse/refaliasing';
import type { SourceFile } from '../parse/source';
import { childrenOf, type Tree } from '../parse/traverse';
import { EFFECT, type Facts } from './facts';
import { gotoLabelsOf } from './labels';
import { MATH_FUNCTIONS } from './types';

/**
 * What is done with an expression: its value is read; it is read and, if undefined, made a reference; it is the invocant
 * or another argument of a call; it is assigned to; its cell is taken; or, as an array, it gains or loses elements or
 * has some of them read.
 */
type Use = 'read' | 'vivify' | 'invoke' | 'pass' | 'write' | 'alias' | 'reshape';

const SMALL_SUB_NODES = 120;
const RUNS_CODE = EFFECT.calls | EFFECT.writes | EFFECT.temporaries;
const MATCH_VARIABLE = /^main::(?:[1-9]\d*|[&`'+-]|[\x0e\x10\x0d\x03\x0c].*)$|::(?:(?:PRE|POST)?MATCH|LAST_\w+)$/;
const CALLING_BUILTINS = new Set(['require', 'do', 'tie', 'untie', 'write', 'warn', 'die', 'reset', 'exit']);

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

export class UsageWalker {
  private sub!: Sub;
  private nodeCount = 0;
  private loopDepth = 0;
  /** The declarations that certainly give their variable its first value. */
  private readonly initialized = new Set<Expression>();

  constructor(
    private readonly facts: Facts,
    private readonly source: SourceFile,
  ) {}

  walkSub(sub: Sub): void {
    const outer = this.sub;
    this.sub = sub;
    this.visitAll(sub.prologue);
    for (const { variable, fallback } of sub.signature ?? []) {
      if (variable !== undefined) this.facts.variable(variable).sources.push('any');
      if (fallback !== undefined) this.visit(fallback.value);
    }
    const nodesBefore = this.nodeCount;
    this.visitBlock(sub.body, sub.isLvalue ? 'alias' : 'read');
    this.facts.sub(sub).isSmall = sub.kind !== 'main' && this.nodeCount - nodesBefore <= SMALL_SUB_NODES;
    if (this.facts.sub(sub).hasLabels) {
      // A goto can jump past the statement that gives a variable its first value.
      for (const [variable, { sources }] of this.facts.variables) if (variable.owner === sub) sources.unshift('any');
    }
    this.sub = outer;
  }

  private needArguments(need: 'aliases' | 'array' | 'both'): void {
    const facts = this.facts.sub(this.sub);
    facts.takesAliases ||= need !== 'array';
    facts.hasArgumentArray ||= need !== 'aliases';
  }

  private visitAll(nodes: readonly (Tree | undefined)[], use: Use = 'read'): number {
    let effects = 0;
    for (const node of nodes) effects |= this.visit(node, use);
    return effects;
  }

  /** Returns the effects that reach beyond the node. */
  private visit(node: Tree | undefined, use: Use = 'read'): number {
    if (node === undefined) return 0;
    this.nodeCount++;
    if (node.kind === 'block') return this.visitBlock(node, use);
    const effects = 'labels' in node ? this.visitStatement(node, use) : this.visitExpression(node, use);
    if (effects !== 0) this.facts.effects.set(node, effects);
    return (node.kind === 'while' && node.modifier === undefined) || node.kind === 'foreach' ? effects & ~EFFECT.matches : effects;
  }

  /** `use` is what is done with the block's value. */
  private visitBlock(block: Block, use: Use = 'read'): number {
    let effects = 0;
    for (const [index, statement] of block.statements.entries()) {
      effects |= this.visit(statement, index === block.statements.length - 1 ? use : 'read');
      if (statement.declared.length > 0) effects |= EFFECT.cleansUp;
    }
    if ((effects & EFFECT.localizes) !== 0) effects |= EFFECT.cleansUp;
    this.facts.effects.set(block, effects);
    return effects & ~(EFFECT.localizes | EFFECT.matches);
  }

  /** The last match of a loop's body lasts until the loop ends. */
  private visitLoopBody(...blocks: (Block | undefined)[]): number {
    this.loopDepth++;
    const effects = blocks.reduce((sofar, block) => sofar | this.visit(block) | (this.facts.may(block, EFFECT.matches) ? EFFECT.matches : 0), 0);
    this.loopDepth--;
    return effects;
  }

  private visitStatement(statement: Statement, use: Use): number {
    if (gotoLabelsOf(statement, this.source).length > 0) this.facts.sub(this.sub).hasLabels = true;
    switch (statement.kind) {
      case 'expression':
        if (statement.expression.kind === 'assign') this.initialized.add(statement.expression);
        if (statement.expression.kind === 'assign' && (statement.state.hints.bits & HINT.integer) !== 0) this.noteProduct(statement.expression);
        return this.visit(statement.expression, use);
      case 'if':
        return statement.branches.reduce((effects, { condition, body }) => effects | this.visit(condition) | this.visit(body, use), 0) | this.visit(statement.otherwise, use);
      case 'while': return this.visit(statement.condition) | this.visitLoopBody(statement.body, statement.continuation) | EFFECT.cleansUp;
      case 'foreach': return this.visitForeach(statement);
      case 'bareBlock': case 'scope': case 'try': return this.visitAll(childrenOf(statement), use) | EFFECT.cleansUp;
      case 'defer': return this.visit(statement.body) | EFFECT.localizes;
      case 'given': return this.visit(statement.subject, 'alias') | this.visit(statement.body, use) | EFFECT.aliasesTopic | EFFECT.cleansUp;
      case 'when': return this.visit(statement.condition) | this.visit(statement.body, use);
      case 'lexicalSub':
        this.walkSub(statement.sub);
        return EFFECT.temporaries;
      case 'empty': return 0;
    }
  }

  private visitForeach({ variables, list, body, continuation }: ForeachForm): number {
    const items = unwrap(list);
    const isCounted = items.kind === 'range' && variables.length === 1;
    for (const node of variables) {
      if (node.kind !== 'lexical') continue;
      const facts = this.facts.variable(node.variable);
      facts.sources.push(isCounted && isCountedRange(items) ? 'integer' : 'any');
      facts.mayBeBoxed ||= !isCounted;
      facts.isSetImplicitly = true;
    }
    const effects = this.visitLoopBody(body, continuation);
    const modifies = variables.some((node) => (node.kind === 'lexical' ? this.facts.variable(node.variable).isModified : needsRealTopic(node, effects)));
    return effects | this.visitIterated([list], modifies) | EFFECT.temporaries | EFFECT.cleansUp;
  }

  /** The list of a loop, `map` or `grep`. Even if it is only read, `@$undefined` in it creates an array. */
  private visitIterated(list: Expression[], isAliased: boolean): number {
    if (isAliased) return this.visitAll(list, 'alias');
    return flatten(list).reduce((effects, item) => effects | this.visit(item, item.kind === 'deref' ? 'vivify' : 'read'), 0);
  }

  private visitLexical(node: LexicalNode, use: Use): number {
    const facts = this.facts.variable(node.variable);
    if (node.declares && !this.initialized.has(node)) facts.sources.unshift('any');
    if (node.declares) facts.loopDepth = this.loopDepth;
    if (use === 'vivify') facts.sources.push('any');
    facts.isSetImplicitly ||= use === 'vivify';
    facts.mayBeBoxed ||= use === 'invoke' || use === 'pass' || use === 'alias';
    facts.isModified ||= use === 'pass' || use === 'write' || use === 'alias';
    return 0;
  }

  private visitGlobal(node: GlobalNode, use: Use): number {
    if (MATCH_VARIABLE.test(node.name)) this.facts.sub(this.sub).readsMatchVariables = true;
    const changes = use === 'pass' || use === 'write' || use === 'alias';
    if (node.name === 'main::_' && node.sigil !== '$' && (changes || use === 'reshape' || node.sigil !== '@')) {
      this.needArguments(node.sigil !== '@' || use === 'alias' ? 'both' : use === 'pass' ? 'aliases' : 'array');
    }
    return /::[_ab]$/.test(node.name) && (node.sigil === '*' || (node.sigil === '$' && changes)) ? EFFECT.aliasesTopic : 0;
  }

  /** An array or hash that is used as a whole container. `elementUse` is what is done with the elements that are taken from it. */
  private visitContainer(node: Expression, elementUse: Use = 'alias'): number {
    return this.visit(node, (elementUse === 'read' || elementUse === 'vivify') && isSpecial(node, '@', '_') ? 'reshape' : 'alias');
  }

  private visitAssignment(node: AssignNode, use: Use): number {
    const { target, value } = node;
    const isList = isListTarget(target);
    const targets = flatten([target]);
    const values = flatten([value]);
    const isPairwise = !isList || (values.length >= targets.length && values.every(isSingle) && targets.every(isSingle));
    for (const [index, each] of targets.entries()) {
      if (each.kind !== 'lexical') continue;
      if (this.initialized.has(node)) this.initialized.add(each);
      this.facts.variable(each.variable).sources.push(!isPairwise ? 'any' : isList ? values[index] : value);
    }
    const isDirect = use !== 'alias' && use !== 'pass' && use !== 'write' && use !== 'vivify' && (!isList || targets.every(isDirectTarget));
    return this.visit(value) | this.visit(target, isDirect ? 'write' : 'alias') | EFFECT.writes | (isList || sigilOf(target) === '*' ? EFFECT.temporaries : 0);
  }

  private visitUpdate(node: Expression & { target: Expression }, use: Use): number {
    const target = unwrap(node.target);
    if (target.kind === 'lexical') {
      const facts = this.facts.variable(target.variable);
      facts.sources.push(node);
      const appends = node.kind === 'compoundAssign' && node.operator === '.';
      facts.isAppendedTo ||= appends;
      facts.growsInLoop ||= appends && this.loopDepth > facts.loopDepth;
    }
    return this.visit(node.target, use === 'alias' || use === 'write' || target.kind === 'list' ? 'alias' : 'write') | EFFECT.writes;
  }

  private visitExpression(node: Expression, use: Use): number {
    // What has no place of its own to write to is changed through its cell.
    const throughCell = use === 'write' || use === 'vivify' ? 'alias' : use;
    switch (node.kind) {
      case 'lexical': return this.visitLexical(node, use);
      case 'global': return this.visitGlobal(node, use);
      case 'deref': {
        const operand = unwrap(node.operand);
        const vivifies = use !== 'read' && use !== 'invoke' && node.sigil !== '&' && node.sigil !== '*' && isVivifiable(operand);
        return this.visit(operand, vivifies ? 'vivify' : 'read');
      }
      case 'element':
        if (isSpecial(node.container, '@', '_') && isFixedIndex(node.key) && use !== 'write' && use !== 'alias') {
          if (use === 'pass') this.needArguments('aliases');
          return 0;
        }
        return this.visitContainer(node.container, use) | this.visit(node.key) | (use === 'alias' || use === 'pass' ? EFFECT.temporaries : 0);
      case 'slice': return this.visitContainer(node.container, use) | this.visit(node.keys);
      case 'lastIndex': return isSpecial(node.array, '@', '_') && use !== 'write' && use !== 'alias' ? 0 : this.visitContainer(node.array);
      case 'list': return this.visitAll(node.items, use === 'vivify' ? 'alias' : use);
      case 'listSlice': return this.visit(node.indices) | this.visit(node.list, use === 'alias' ? use : 'read');
      case 'local': return this.visit(node.target, 'alias') | EFFECT.localizes | EFFECT.writes;
      case 'stateInit': return this.visit(node.initialize) | this.visit(node.variable, use);
      case 'attributed': return this.visit(node.apply) | this.visit(node.target, use);
      case 'assign': return this.visitAssignment(node, use);
      case 'compoundAssign': return this.visit(node.value) | this.visitUpdate(node, use);
      case 'step': return this.visitUpdate(node, use);
      case 'conditional':
        return [node.consequent, node.alternate].reduce((effects, branch) => effects | this.visit(branch, isAliasingTarget(branch) ? use : throughCell), this.visit(node.condition));
      case 'logical': return this.visitAll([node.left, node.right], throughCell === 'alias' ? 'alias' : 'read');
      case 'reference':
        if (use === 'write') for (const item of flatten([node.operand])) this.noteRebound(item.kind === 'call' ? item.callee : item);
        return (node.operand.kind === 'call' && node.operand.args === undefined ? this.visit(node.operand.callee) : this.visit(node.operand, 'alias')) | EFFECT.temporaries;
      case 'closure':
        this.walkSub(node.sub);
        if (node.sub.isPatternCode) this.needArguments('both');
        return EFFECT.temporaries | (node.sub.attributes.length > 0 ? RUNS_CODE : 0);
      case 'call':
        if (node.args === undefined) this.needArguments('both');
        return this.visit(node.callee) | this.visitAll(node.args ?? [], 'pass') | RUNS_CODE;
      case 'method':
        return this.visit(node.invocant, unwrap(node.invocant).kind === 'lexical' ? 'invoke' : 'read') |
          this.visit(typeof node.method === 'string' ? undefined : node.method) | this.visitAll(node.args, 'pass') | RUNS_CODE;
      case 'builtin': return this.visitBuiltin(node, use);
      case 'iteration': {
        const effects = this.visit(node.body);
        const aliases = needsRealTopic(node.topic, effects) || (node.name === 'grep' && use === 'alias');
        return effects | this.visitIterated(node.list, aliases) | EFFECT.temporaries;
      }
      case 'sort': {
        const callsSub = node.comparator !== undefined && node.comparator.kind !== 'block';
        return this.visit(node.comparator) | this.visitAll(node.list, use === 'alias' ? use : 'read') | (callsSub ? RUNS_CODE : EFFECT.temporaries);
      }
      case 'match': case 'substitute': case 'transliterate': return this.visitPatternOperator(node);
      case 'doBlock': return this.visit(node.body, this.sub.isLvalue ? use : 'read');
      case 'evalBlock': return this.visit(node.body) | EFFECT.writes | EFFECT.temporaries;
      case 'evalString':
        for (const binding of node.scope.values()) if (typeof binding === 'object') this.facts.variable(binding).isModified = true;
        this.needArguments('both');
        this.facts.sub(this.sub).readsMatchVariables = true;
        return this.visit(node.code) | RUNS_CODE;
      case 'return': return this.visit(node.value, this.sub.isLvalue ? 'alias' : 'read') | EFFECT.writes;
      case 'jump':
        if (node.verb === 'goto' && typeof node.label === 'object') this.needArguments('both');
        return this.visitAll(childrenOf(node)) | EFFECT.writes | (typeof node.label === 'object' ? EFFECT.calls : 0);
      case 'intrinsic': return this.visitAll(node.args) | RUNS_CODE;
      case 'formatLine': return this.visitAll(node.values, 'alias') | RUNS_CODE;
      case 'binary': return this.visit(node.left, throughCell === 'alias' && !isSingle(node) ? 'alias' : 'read') | this.visit(node.right) | (node.operator === '~~' || node.operator === 'isa' ? RUNS_CODE : 0);
      case 'anonymousArray': case 'anonymousHash': case 'quoteRegex': case 'globPart': return this.visitAll(childrenOf(node)) | EFFECT.temporaries;
      case 'indirect': case 'readline': case 'fileTest': return this.visitAll(childrenOf(node)) | EFFECT.writes;
      default: return this.visitAll(childrenOf(node));
    }
  }

  private noteProduct({ target, value }: AssignNode): void {
    const isProduct = (node: Expression): boolean => node.kind === 'binary' && (node.operator === '*' || (/^[-+]$/.test(node.operator) && [node.left, node.right].map(unwrap).some(isProduct)));
    if (target.kind === 'lexical' && isProduct(unwrap(value))) this.facts.variable(target.variable).isWide = true;
  }

  private noteRebound(node: Expression): void {
    if (node.kind === 'lexical') this.facts.variable(node.variable).isRebound = true;
  }

  private visitPatternOperator(node: Expression & { kind: 'match' | 'substitute' | 'transliterate' }): number {
    const [, ...others] = childrenOf(node);
    let changes = node.kind === 'match' ? usesPosition(node) : node.kind === 'substitute' && !node.copy;
    if (node.kind === 'transliterate') changes = !node.flags.includes('r') && !onlyCounts(node);
    const effects = this.visit(node.subject, changes ? 'alias' : 'read') | this.visitAll(others) | (changes ? EFFECT.writes : 0);
    if (node.kind === 'transliterate') return effects;
    this.facts.sub(this.sub).hasMatch = true;
    const runsCode = node.pattern.evalScope !== undefined || node.pattern.parts.some((part) => part.kind === 'codeBlock');
    return effects | EFFECT.matches | EFFECT.writes | (runsCode ? RUNS_CODE : 0);
  }

  private visitBuiltin(node: BuiltinNode, use: Use): number {
    const { name, args } = node;
    const [first, ...rest] = args;
    const changes = use === 'write' || use === 'alias';
    const builtin = BUILTINS.get(name);
    const own = CALLING_BUILTINS.has(name) || (name === 'reverse' && args.length === 0) ? RUNS_CODE : builtin?.isPure || MATH_FUNCTIONS.has(name) ? 0 : EFFECT.writes | EFFECT.temporaries;
    switch (name) {
      case 'scalar': return this.visit(first, isSingle(first) ? use : 'read');
      case 'shift': return isSpecial(first, '@', '_') && use !== 'alias' && use !== 'write' ? EFFECT.writes : this.visitContainer(first) | own;
      case 'pop': case 'splice': return this.visitContainer(first, use) | this.visitAll(rest) | own;
      case 'defined': case 'exists':
        return first.kind === 'call' && first.args === undefined ? this.visit(first.callee) : this.visit(first, name === 'exists' && isSpecial((first as Expression & { container: Expression }).container, '@', '_') ? 'alias' : 'read');
      case 'delete': return this.visit(first, 'write') | own;
      case 'undef':
        if (first?.kind === 'lexical') this.facts.variable(first.variable).sources.push('any');
        return first === undefined ? 0 : this.visit(first.kind === 'call' && first.args === undefined ? first.callee : first, 'write') | own;
      case 'chomp':
        if (args.length !== 1 || first.kind !== 'lexical' || first.variable.sigil !== '$') return this.visitAll(args, 'alias') | EFFECT.writes;
        this.facts.variable(first.variable).sources.push('any');
        return this.visit(first, 'write') | EFFECT.writes;
      case 'substr': case 'vec': case 'pos': {
        const subject = unwrap(first);
        if (subject.kind === 'lexical' && name !== 'pos') this.facts.variable(subject.variable).isScanned = true;
        const writes = changes || args.length > 3;
        return this.visit(first, writes ? 'alias' : 'read') | this.visitAll(rest) | (writes ? EFFECT.writes : 0) | (use === 'alias' ? EFFECT.temporaries : 0);
      }
      case 'reverse': return this.visitAll(args, use === 'alias' ? use : 'read') | own;
      case 'tie': return this.visit(first, 'alias') | this.visitAll(rest, 'alias') | own;
      case 'push': case 'unshift': return this.visitContainer(first, 'read') | this.visitAll(rest) | EFFECT.writes;
      default: {
        const { items } = builtin === undefined ? { items: ['@'] } : operandsOf(builtin);
        const useOf = (index: number): Use => (/^[\\^>]/.test(items[Math.min(index, items.length - 1)] ?? '') ? 'alias' : 'read');
        return args.reduce((effects, operand, index) => effects | this.visit(operand, useOf(index)), own);
      }
    }
  }
}

/** Whether a loop over a range certainly counts through small integers. */
export function isCountedRange({ left, right }: Expression & { kind: 'range' }): boolean {
  const isSmall = (end: Expression): boolean =>
    (end.kind === 'number' && Math.abs(Number(end.value)) < 1e14) || end.kind === 'lastIndex' || sigilOf(end) === '@';
  return isSmall(left) || isSmall(right);
}

/** Whether a loop or block must really alias a package variable, instead of keeping the item in a JavaScript variable. */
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
