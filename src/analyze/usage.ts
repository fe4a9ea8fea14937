// One walk over a piece, which finds how each variable and `@_` are used, and what each node may do.
import { BUILTINS } from '../../runtime/builtins/table/index';
import { HINT } from '../../runtime/core/hints';
import { CHANGES, READS_AFTER_HOOKS, READS_AT_ONCE, READS_LATE } from '../../runtime/values/aliasing';
import type { AssignNode, Block, BuiltinNode, DerefNode, ElementNode, Expression, ForeachForm, GlobalNode, LexicalNode, SliceNode, Statement, Sub } from '../parse/ast';
import { operandsOf } from '../parse/builtins';
import { flatten, isAggregate, isListTarget, isSpecial, sigilOf, unwrap } from '../parse/nodes';
import { onlyCounts } from '../parse/quotes';
import { isAliasingTarget } from '../parse/refaliasing';
import type { SourceFile } from '../parse/source';
import { childrenOf, someNode, type Tree } from '../parse/traverse';
import { ArgumentTracker, isArgument } from './arguments';
import { EFFECT, type Facts } from './facts';
import { gotoLabelsOf } from './labels';
import { aggregatesIn, isCountedRange, isDirectTarget, isFixedIndex, isPassedInvocant, isSingle, isVivifiable, MATH_FUNCTIONS, needsRealTopic, usesPosition, windowSubject } from './shapes';

/** What is done with an expression. */
type Use =
  | 'read'
  /** It is read and, if undefined, made a reference. */
  | 'vivify'
  /** It is an argument of a call. */
  | 'pass'
  | 'write'
  /** Its cell is taken, or that of each of its elements. */
  | 'alias'
  /** The same by a loop that only reads its items. */
  | 'refer'
  /** As an array or hash, it has some of its elements looked up, added or removed. */
  | 'open';

const isAliasing = (use: Use): boolean => use === 'alias' || use === 'pass' || use === 'refer';
const mayChange = (use: Use): boolean => use === 'alias' || use === 'pass' || use === 'write';

const SMALL_SUB_NODES = 120;
const RUNS_CODE = EFFECT.calls | EFFECT.writes | EFFECT.temporaries;
const CALLING_BUILTINS = new Set(['require', 'do', 'tie', 'untie', 'write', 'warn', 'die', 'reset', 'exit']);
/** The kinds of node whose operands wait for each other, and are read when the last has run. */
const HOLDS_OPERANDS = new Set<Expression['kind']>(['binary', 'interpolation', 'list', 'anonymousArray', 'anonymousHash', 'builtin', 'indirect', 'assign', 'range', 'iteration', 'sort', 'slice']);

export class UsageWalker {
  private sub!: Sub;
  private argumentTracker!: ArgumentTracker;
  private hasStrictRefs = false;
  private nodeCount = 0;
  private loopDepth = 0;
  /** The declarations that certainly give their variable its first value. */
  private readonly initialized = new Set<Expression>();

  constructor(
    private readonly facts: Facts,
    private readonly source: SourceFile,
  ) {}

  walkSub(sub: Sub): void {
    const [outer, outerTracker] = [this.sub, this.argumentTracker];
    this.sub = sub;
    this.argumentTracker = new ArgumentTracker(sub, this.facts.sub(sub));
    this.visitAll(sub.prologue);
    for (const [index, { variable, fallback }] of sub.signature?.entries() ?? []) {
      if (variable !== undefined) this.facts.variable(variable).sources.push('any');
      this.argumentTracker.use(READS_AT_ONCE, variable?.sigil === '$' ? index : undefined);
      if (fallback !== undefined) this.visit(fallback.value);
    }
    const nodesBefore = this.nodeCount;
    this.visitBlock(sub.body, sub.isLvalue ? 'alias' : 'read');
    this.facts.sub(sub).isSmall = sub.kind !== 'main' && this.nodeCount - nodesBefore <= SMALL_SUB_NODES;
    if (this.facts.sub(sub).hasLabels) {
      this.argumentTracker.restart();
      // A goto can jump past the statement that gives a variable its first value.
      for (const [variable, { sources }] of this.facts.variables) if (variable.owner === sub) sources.unshift('any');
    }
    [this.sub, this.argumentTracker] = [outer, outerTracker];
  }

  /** For code that may do anything with `@_`. */
  private shareArguments(): void {
    this.facts.sub(this.sub).hasArgumentArray = true;
    this.argumentTracker.move();
    this.argumentTracker.use(CHANGES);
  }

  /** Notes that `node` changes elements of a container. A new handler in `%SIG` may run at once, as a call would. */
  private changesElements(node: Expression, container: Expression): number {
    this.facts.changedContainers.set(node, container);
    return EFFECT.changesElements | (isSpecial(container, '%', 'SIG') ? EFFECT.calls : 0);
  }

  /** An operand in scalar context, where `@_` is only counted. */
  private visitScalar(node: Expression | undefined, use: Use = 'read'): number {
    return node !== undefined && isSpecial(unwrap(node), '@', '_') ? 0 : this.visit(node, use);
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
    const effects = 'labels' in node ? this.visitStatement(node, use) : this.visitOperation(node, use === 'refer' && isSingle(node) ? 'alias' : use);
    if (effects !== 0) this.facts.effects.set(node, effects);
    return (node.kind === 'while' && node.modifier === undefined) || node.kind === 'foreach' ? effects & ~EFFECT.matches : effects;
  }

  private visitOperation(node: Expression, use: Use): number {
    const isWhole = (use === 'alias' || use === 'pass') && isAggregate(node);
    const effects = this.visitExpression(node, use) | (isWhole ? this.changesElements(node, node) : 0);
    if ((effects & (EFFECT.calls | EFFECT.changesElements)) !== 0 && HOLDS_OPERANDS.has(node.kind)) this.noteHeldArguments(node);
    this.argumentTracker.ran(node, effects);
    this.facts.numified.note(node, this.sub);
    return effects;
  }

  private noteHeldArguments(node: Expression): void {
    const operands = childrenOf(node);
    const changes = node.kind === 'assign' ? EFFECT.calls : EFFECT.calls | EFFECT.changesElements;
    const lastChange = operands.findLastIndex((operand) => this.facts.may(operand, changes));
    const holds = (operand: Tree | undefined): boolean => someNode(operand, (part) => !('labels' in part) && part.kind !== 'block' && isArgument(part));
    // One that a call or a look-up has used is no longer held.
    const isHeld = (operand: Tree | undefined): boolean => operand !== undefined && !('labels' in operand) && operand.kind !== 'block' &&
      (isArgument(operand) || (/^(?:list|conditional|logical|binary|interpolation)$/.test(operand.kind) && holds(operand)));
    if (operands.slice(0, Math.max(lastChange, 0)).some(isHeld)) this.argumentTracker.holdOverCall();
  }

  /** `use` is what is done with the block's value. */
  private visitBlock(block: Block, use: Use = 'read'): number {
    let effects = 0;
    for (const [index, statement] of block.statements.entries()) {
      effects |= this.visit(statement, index === block.statements.length - 1 ? use : 'read');
      if (statement.declared.length > 0) effects |= EFFECT.cleansUp;
    }
    if ((effects & EFFECT.localizes) !== 0) effects |= EFFECT.cleansUp;
    // Undoing a block may run destructors.
    if ((effects & EFFECT.cleansUp) !== 0) this.argumentTracker.ranHook(true);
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
    this.hasStrictRefs = (statement.state.hints.bits & HINT.strictRefs) !== 0;
    const tracker = this.argumentTracker;
    switch (statement.kind) {
      case 'expression':
        if (statement.expression.kind === 'assign') this.initialized.add(statement.expression);
        if (statement.expression.kind === 'assign' && (statement.state.hints.bits & HINT.integer) !== 0) this.noteProduct(statement.expression);
        return this.visit(statement.expression, use);
      case 'if':
        return statement.branches.reduce((effects, { condition, body }) => effects | this.visitCondition(condition) | this.visit(body, use), 0) | this.visit(statement.otherwise, use);
      case 'while': return tracker.repeating(() => this.visitCondition(statement.condition) | this.visitLoopBody(statement.body, statement.continuation)) | EFFECT.cleansUp;
      case 'foreach': return tracker.repeating(() => this.visitForeach(statement));
      case 'bareBlock': return tracker.repeating(() => this.visitAll(childrenOf(statement), use)) | EFFECT.cleansUp;
      case 'scope': case 'try':
        if (statement.kind === 'try' && statement.error !== undefined) this.facts.variable(statement.error).sources.push('any');
        return this.visitAll(childrenOf(statement), use) | EFFECT.cleansUp;
      case 'defer': return tracker.deferring(() => this.visit(statement.body)) | EFFECT.localizes;
      case 'given': return this.visit(statement.subject, 'alias') | this.visit(statement.body, use) | EFFECT.aliasesTopic | EFFECT.cleansUp;
      case 'when': return this.visit(statement.condition) | this.visit(statement.body, use);
      case 'lexicalSub':
        this.walkSub(statement.sub);
        return EFFECT.temporaries;
      case 'empty': return 0;
    }
  }

  /** Finding the truth of anything but a count may run a hook. */
  private visitCondition(node: Expression | undefined, use: Use = 'read'): number {
    const effects = this.visitScalar(node, use);
    if (node !== undefined && isArgument(unwrap(node)) && sigilOf(unwrap(node)) !== '@') this.argumentTracker.ranHook();
    return effects;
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
    const effects = this.facts.numified.inLoop(variables[0], [list], this.sub, () => this.visitLoopBody(body, continuation));
    const modifies = variables.some((node) => (node.kind === 'lexical' ? this.facts.variable(node.variable).isModified : needsRealTopic(node, effects)));
    return effects | this.visit(list, modifies ? 'alias' : 'refer') | EFFECT.temporaries | EFFECT.cleansUp;
  }

  private visitLexical(node: LexicalNode, use: Use): number {
    const facts = this.facts.variable(node.variable);
    if (node.declares && !this.initialized.has(node)) facts.sources.unshift('any');
    if (node.declares) facts.loopDepth = this.loopDepth;
    if (use === 'vivify') facts.sources.push('any');
    facts.isSetImplicitly ||= use === 'vivify';
    facts.mayBeBoxed ||= isAliasing(use);
    facts.isModified ||= mayChange(use);
    return 0;
  }

  private visitGlobal(node: GlobalNode, use: Use): number {
    if (node.name === 'main::_' && node.sigil !== '$') {
      if (node.sigil !== '@' || use === 'alias' || use === 'write') this.shareArguments();
      else this.argumentTracker.use(use === 'pass' ? CHANGES : use === 'refer' ? READS_AFTER_HOOKS : READS_AT_ONCE);
      if (use === 'open') {
        this.facts.sub(this.sub).hasArgumentArray = true;
        this.argumentTracker.move();
      }
    }
    // `@ARG` is the long name of `@_`, and finds the arguments only in a real array.
    if (node.sigil === '@' && node.name.endsWith('::ARG')) this.shareArguments();
    const changesHandlers = mayChange(use) && (node.sigil === '*' || isSpecial(node, '%', 'SIG')) && use !== 'pass';
    const aliasesTopic = /::[_ab]$/.test(node.name) && (node.sigil === '*' || (node.sigil === '$' && mayChange(use)));
    return (aliasesTopic ? EFFECT.aliasesTopic : 0) | (changesHandlers ? EFFECT.calls : 0);
  }

  private visitDereference(node: DerefNode, use: Use): number {
    const operand = unwrap(node.operand);
    const vivifies = use !== 'read' && node.sigil !== '&' && node.sigil !== '*' && isVivifiable(operand);
    // By its name, any package variable may be meant; and a glob may be given a hook.
    const mayNameTopic = !this.hasStrictRefs && (node.sigil === '$' || node.sigil === '*');
    const mayAddHook = node.sigil === '*' && (use === 'write' || use === 'alias');
    return this.visit(operand, vivifies ? 'vivify' : 'read') | (mayNameTopic ? EFFECT.aliasesTopic : 0) | (mayAddHook ? EFFECT.calls : 0);
  }

  /** The array or hash of which `node` takes elements, for `elementUse`. */
  private visitContainer(node: Expression, container: Expression, elementUse: Use): number {
    if (!mayChange(elementUse)) return this.visit(container, 'open');
    if (isSpecial(container, '@', '_')) this.shareArguments();
    return this.visit(container, 'open') | this.changesElements(node, container);
  }

  /** An array or hash that something else gets to keep. */
  private visitReferenced(node: Expression): number {
    // It may be wrapped, as in `\my @array : Attribute` and `\(@array = LIST)`.
    for (const variable of aggregatesIn(node)) this.facts.variable(variable).isReferenced = true;
    return this.visit(node, 'alias');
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
    const isDirect = use === 'read' && (!isList || targets.every(isDirectTarget));
    return (isList ? this.visit(value) : this.visitScalar(value)) | this.visit(target, isDirect ? 'write' : 'alias') | EFFECT.writes | (isList || sigilOf(target) === '*' ? EFFECT.temporaries : 0);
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
    return this.visit(node.target, (mayChange(use) && (node.kind !== 'step' || node.isPrefix)) || target.kind === 'list' ? 'alias' : 'write') | EFFECT.writes;
  }

  private visitExpression(node: Expression, use: Use): number {
    // What has no place of its own to write to is changed through its cell.
    const throughCell = use === 'write' || use === 'vivify' ? 'alias' : use;
    switch (node.kind) {
      case 'lexical': return this.visitLexical(node, use);
      case 'global': return this.visitGlobal(node, use);
      case 'deref': return this.visitDereference(node, use);
      case 'element':
        if (isSpecial(node.container, '@', '_') && isFixedIndex(node.key) && use !== 'write' && use !== 'alias') {
          this.argumentTracker.use(use === 'pass' ? CHANGES : READS_AT_ONCE, node.key.value);
          return 0;
        }
        return this.visitContainer(node, node.container, use) | this.visitKey(node) | (isAliasing(use) ? EFFECT.temporaries : 0);
      case 'slice': return this.visitContainer(node, node.container, use) | this.visitKey(node);
      case 'lastIndex': return isSpecial(node.array, '@', '_') && use !== 'write' && use !== 'alias' ? 0 : this.visitContainer(node, node.array, use === 'pass' ? 'read' : use);
      case 'list': return this.visitAll(node.items, use === 'vivify' ? 'alias' : use);
      case 'listSlice': return this.visit(node.indices) | this.visit(node.list, isAliasing(use) ? use : 'read');
      case 'local': return this.visit(node.target, 'alias') | EFFECT.localizes | EFFECT.writes;
      case 'stateInit': return this.visit(node.initialize) | this.visit(node.variable, use);
      case 'attributed': return this.visit(node.apply) | this.visit(node.target, use);
      case 'assign': return this.visitAssignment(node, use);
      case 'compoundAssign': return this.visit(node.value) | this.visitUpdate(node, use);
      case 'step': return this.visitUpdate(node, use);
      case 'conditional':
        return [node.consequent, node.alternate].reduce((effects, branch) => effects | this.visit(branch, isAliasingTarget(branch) ? use : throughCell), this.visitCondition(node.condition));
      case 'logical': {
        const operandUse = isAliasing(throughCell) ? throughCell : 'read';
        return this.visitCondition(node.left, operandUse === 'refer' ? 'alias' : operandUse) | this.visit(node.right, operandUse);
      }
      case 'unary': return this.visitScalar(node.operand);
      case 'reference':
        if (use === 'write') for (const item of flatten([node.operand])) this.noteRebound(item.kind === 'call' ? item.callee : item);
        return (node.operand.kind === 'call' && node.operand.args === undefined ? this.visit(node.operand.callee) : this.visitReferents(node.operand)) | EFFECT.temporaries;
      case 'closure':
        this.walkSub(node.sub);
        if (node.sub.isPatternCode) this.shareArguments();
        return EFFECT.temporaries | (node.sub.attributes.length > 0 ? RUNS_CODE : 0);
      case 'call':
        if (node.args === undefined) this.shareArguments();
        return this.visit(node.callee) | this.visitAll(node.args ?? [], 'pass') | this.visitBlockArgument(node.args?.[0]) | RUNS_CODE;
      case 'method':
        return this.visit(node.invocant, isPassedInvocant(node.invocant) ? 'pass' : 'read') |
          this.visit(typeof node.method === 'string' ? undefined : node.method) | this.visitAll(node.args, 'pass') | RUNS_CODE;
      case 'builtin': return this.visitBuiltin(node, use);
      case 'iteration': return this.argumentTracker.repeating(() => {
        const effects = this.facts.numified.inLoop(node.topic, node.list, this.sub, () => this.visit(node.body));
        const modifies = needsRealTopic(node.topic, effects) || (node.name === 'grep' && mayChange(use));
        return effects | this.visitAll(node.list, modifies ? 'alias' : 'refer') | EFFECT.temporaries;
      });
      case 'sort': return this.argumentTracker.repeating(() => {
        const callsSub = node.comparator !== undefined && node.comparator.kind !== 'block';
        // A comparator that is a sub sees this sub's `@_`.
        if (callsSub) this.shareArguments();
        return this.visit(node.comparator) | this.visitAll(node.list, isAliasing(use) ? use : 'read') | (callsSub ? RUNS_CODE : EFFECT.temporaries);
      });
      case 'match': case 'transliterate': return this.visitPatternOperator(node);
      case 'substitute': return this.argumentTracker.repeating(() => this.visitPatternOperator(node), () => node.replacement.kind !== 'string');
      case 'doBlock': return this.visit(node.body, this.sub.isLvalue ? use : 'read');
      case 'evalBlock': return this.visit(node.body) | EFFECT.writes | EFFECT.temporaries;
      case 'evalString':
        for (const binding of node.scope.values()) if (typeof binding === 'object') this.facts.variable(binding).isModified = true;
        this.shareArguments();
        return this.visit(node.code) | RUNS_CODE;
      case 'return': return this.visit(node.value, this.sub.isLvalue ? 'alias' : 'read') | EFFECT.writes;
      case 'jump':
        if (node.verb === 'goto' && typeof node.label === 'object') this.shareArguments();
        return this.visitAll(childrenOf(node)) | EFFECT.writes | (typeof node.label === 'object' ? EFFECT.calls : 0);
      case 'intrinsic': return this.visitAll(node.args) | RUNS_CODE;
      case 'formatLine': return this.visitAll(node.values, 'alias') | RUNS_CODE;
      case 'binary': return (isSingle(node) ? this.visitScalar(node.left) : this.visit(node.left, throughCell === 'alias' || use === 'refer' ? throughCell : 'read')) | this.visitScalar(node.right) | (node.operator === '~~' || node.operator === 'isa' ? RUNS_CODE : 0);
      case 'anonymousArray': case 'anonymousHash': case 'quoteRegex': case 'globPart': return this.visitAll(childrenOf(node)) | EFFECT.temporaries;
      case 'indirect': case 'readline': case 'fileTest': return this.visitAll(childrenOf(node)) | EFFECT.writes;
      default: return this.visitAll(childrenOf(node));
    }
  }

  /** An element of `@_` is read after its key has been worked out. */
  private visitKey(node: ElementNode | SliceNode): number {
    const effects = node.kind === 'element' ? this.visitScalar(node.key) : this.visit(node.keys);
    if (isSpecial(node.container, '@', '_')) this.argumentTracker.use(READS_AT_ONCE);
    return effects;
  }

  /** `\(@array)` refers to each element, but `\(@array, ...)` to the array. */
  private visitReferents(node: Expression): number {
    if (node.kind !== 'list' || (node.items.length === 1 && isAggregate(node.items[0]))) return this.visitReferenced(node);
    const effects = node.items.reduce((sofar, item) => sofar | this.visitReferents(item), 0);
    this.facts.effects.set(node, effects);
    return effects;
  }

  /** The block of `first` or `reduce` sees the `@_` of this sub. */
  private visitBlockArgument(node: Expression | undefined): number {
    const usesArguments = node?.kind === 'closure' && someNode(node.sub.body, (part) => part.kind === 'element' && isSpecial(part.container, '@', '_'));
    if (usesArguments) this.argumentTracker.use(READS_LATE);
    return 0;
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
      case 'scalar': return this.visitScalar(first, isSingle(first) ? use : 'read');
      case 'shift':
        if (!isSpecial(first, '@', '_') || changes) return this.visitContainer(node, first, changes ? use : 'read') | own;
        this.argumentTracker.shift(node, use === 'pass');
        return EFFECT.writes | (use === 'pass' ? EFFECT.temporaries : 0);
      case 'pop': case 'splice': return this.visitContainer(node, first, changes ? use : 'read') | this.visitAll(rest) | own;
      case 'keys': case 'each': return this.visitContainer(node, first, 'read') | own;
      case 'values': return this.visitContainer(node, first, use) | own;
      case 'defined': case 'exists':
        if (name === 'exists' && first.kind === 'element' && isSpecial(first.container, '@', '_')) this.shareArguments();
        return this.visit(first.kind === 'call' && first.args === undefined ? first.callee : first);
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
        return this.visit(first, writes ? 'alias' : use === 'pass' && windowSubject(node) !== undefined ? 'pass' : 'read') | this.visitAll(rest) | (writes ? EFFECT.writes : 0) | (use === 'alias' ? EFFECT.temporaries : 0);
      }
      case 'reverse': return this.visitAll(args, isAliasing(use) ? use : 'read') | own;
      case 'tie': return this.visitReferenced(first) | this.visitAll(rest, 'alias') | own;
      case 'lock': return this.visitReferenced(first) | own;
      case 'push': case 'unshift': return this.visitContainer(node, first, 'read') | this.visitAll(rest) | EFFECT.writes;
      default: {
        // A file or a format sees this sub's `@_`.
        if (name === 'do' || name === 'write') this.shareArguments();
        const { items } = builtin === undefined ? { items: ['@'] } : operandsOf(builtin);
        const useOf = (index: number): Use => (/^[\\^>]/.test(items[Math.min(index, items.length - 1)] ?? '') ? 'alias' : 'read');
        return args.reduce((effects, operand, index) => effects | this.visit(operand, useOf(index)), own);
      }
    }
  }
}
