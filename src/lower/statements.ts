import { compiling } from '../../runtime/core/compiling';
import { LIBRARY_FOLDER } from '../../runtime/core/include-path';
import { EFFECT } from '../analyze/facts';
import { gotoLabelsOf } from '../analyze/labels';
import type { Block, Expression, IfForm, LexicalVariable, LogicalNode, Statement } from '../parse/ast';
import { flatten, isLiteral, isSpecial } from '../parse/nodes';
import { someNode } from '../parse/traverse';
import { createdByAssignment } from './assignment';
import { deliverScalar, lowerBlock, lowerInto } from './blocks';
import { lowerTry } from './eval';
import { condition, effect, lower, scalar } from './expressions';
import { lowerForeach } from './foreach';
import * as js from './js';
import type { JS, JSStatement } from './js';
import { isEntering, labelsWithin, lowerGotoBlock, mayBeEntered } from './jumps';
import { atSite } from './late-sites';
import { truthOf } from './logic';
import { lowerBareBlock, lowerWhile } from './loops';
import { type Destination, JUMP_TARGET, type Lowering } from './lowering';
import { isTest } from './operators';
import { inlineFunction, lowerLexicalSub } from './subs';
import { lowerGiven, lowerWhen } from './switch';
import { newInstance } from './variables';

/** Makes new instances of variables, so that the `my` that follows has nothing to do. */
export function createVariables(cx: Lowering, variables: readonly LexicalVariable[]): void {
  for (const variable of variables) {
    cx.fresh.add(variable);
    if (cx.hoisted.has(variable)) continue;
    const instance = cx.uncreated.has(variable) ? js.UNDEFINED : newInstance(cx, variable);
    if (instance !== js.UNDEFINED) cx.run(js.assign(cx.variable(variable), instance));
  }
}

/** Whether a statement can neither warn, die nor call, so that nothing but a tied argument could ask where it is. */
function isSilent(node: Expression): boolean {
  if (node.kind === 'lexical') return node.declares === true;
  if (node.kind === 'list') return node.items.every(isSilent);
  if (node.kind !== 'assign' || !isSilent(node.target) || flatten([node.target]).some((target) => target.kind === 'lexical' && target.variable.sigil === '%')) return false;
  const { value } = node;
  return isLiteral(value) || isSpecial(value, '@', '_') || (value.kind === 'builtin' && value.name === 'shift' && isSpecial(value.args[0], '@', '_'));
}

/** Whether a statement is `TEST and EXPR` or `TEST or EXPR`, with a test that leaves no temporaries. */
function isGuarded(cx: Lowering, node: Expression): node is LogicalNode {
  return node.kind === 'logical' && node.operator !== '//' && !cx.facts.may(node.left, EFFECT.temporaries) && !mayBeEntered(cx, node.right);
}

/** A statement that usually does nothing, such as `DEBUG and print ...`, should cost no more than its test. */
function lowerGuarded(cx: Lowering, { operator, left, right }: LogicalNode): void {
  const isInteger = (node: Expression): boolean => (node.kind === 'number' || node.kind === 'unitConstant') && cx.typeOf(node) === 'integer';
  const isConstant = isInteger(left) || (left.kind === 'binary' && isTest(left) && isInteger(left.left) && isInteger(left.right));
  const holds = isConstant ? condition(cx, left) : atSite(cx, () => condition(cx, left));
  cx.emit(js.ifElse(operator === '&&' ? holds : js.not(holds), cx.branch(() => {
    cx.run(atSite(cx, () => lower(cx, right, 'void')));
    if (cx.facts.may(right, EFFECT.temporaries) && !isExit(right)) cx.releaseTemporaries();
  })));
}

const isExit = (node: Expression): boolean => node.kind === 'return' || node.kind === 'jump';

/** Above this many branches an `elsif` chain is laid out flat, since JavaScript parsers recurse into each `else`. */
const MAX_NESTED_BRANCHES = 16;

function lowerIf(cx: Lowering, { branches, otherwise }: IfForm, destination: Destination | undefined): void {
  const exit = branches.length > MAX_NESTED_BRANCHES ? cx.label('branches') : undefined;
  const lowerBody = (body: Block): JSStatement[] => cx.branch(() => lowerBlock(cx, body, destination));
  const hasLabels = cx.fn.gotoBlocks.length > 0 && [...branches.map(({ body }) => body), otherwise].some((body) => labelsWithin(cx, body).length > 0);
  const lowerFrom = (index: number): void => {
    for (let next = index; next < branches.length; next++) {
      const { condition: written, isNegated, body, line, at } = branches[next];
      Object.assign(cx, { line, at });
      // With no `else`, the value is that of the last condition.
      const givesValue = destination !== undefined && otherwise === undefined && next === branches.length - 1 && !hasLabels;
      if (givesValue || hasLabels) cx.markSite();
      const value = givesValue ? cx.spill(scalar(cx, written)) : js.UNDEFINED;
      const lowerTest = (): JS => {
        const holds = givesValue ? truthOf(cx, value, cx.typeOf(written)) : condition(cx, written);
        return isNegated ? js.not(holds) : holds;
      };
      const test = hasLabels ? isEntering(cx, body, lowerTest) : atSite(cx, lowerTest);
      const consequent = lowerBody(body);
      const rest = (): void => (givesValue ? deliverScalar(cx, destination, value) : lowerFrom(next + 1));
      if (exit === undefined || givesValue) return cx.emit(js.ifElse(test, consequent, cx.branch(rest)));
      cx.emit(js.ifElse(test, [...consequent, js.breaking(exit.use())]));
    }
    if (otherwise !== undefined) cx.emitAll(lowerBody(otherwise));
  };
  const statements = cx.branch(() => lowerFrom(0));
  cx.emitAll(exit?.around(statements) ?? statements);
}

function lowerForm(cx: Lowering, statement: Statement, destination: Destination | undefined): void {
  switch (statement.kind) {
    case 'expression':
      if (destination === undefined && isGuarded(cx, statement.expression)) return lowerGuarded(cx, statement.expression);
      if (destination === undefined && !isSilent(statement.expression)) return cx.run(atSite(cx, () => lower(cx, statement.expression, 'void')));
      if (!isSilent(statement.expression)) cx.markSite();
      return destination === undefined ? effect(cx, statement.expression) : lowerInto(cx, statement.expression, destination);
    case 'if': return lowerIf(cx, statement, destination);
    case 'while': return lowerWhile(cx, statement, destination);
    case 'foreach': return lowerForeach(cx, statement);
    case 'bareBlock': return lowerBareBlock(cx, statement, destination);
    case 'scope': return lowerBlock(cx, statement.body, destination);
    case 'try': return lowerTry(cx, statement, destination);
    case 'defer': return cx.run(cx.call('onScopeExit', inlineFunction(cx, [], () => lowerBlock(cx, statement.body))));
    case 'given': return lowerGiven(cx, statement, destination);
    case 'when': return lowerWhen(cx, statement, destination);
    case 'lexicalSub': return cx.hoisted.has(statement.variable) ? undefined : lowerLexicalSub(cx, statement.variable, statement.sub);
    case 'empty': return undefined;
  }
}

function traceStatement(cx: Lowering, { kind, line }: Statement): void {
  if (kind === 'empty' || kind === 'scope' || cx.source.name.startsWith(LIBRARY_FOLDER)) return;
  const text = cx.source.text.slice(cx.at, cx.at + 120).split('\n')[0];
  cx.run(js.call(cx.helper('traceStatement', 'cli/monitor'), js.string(`${cx.source.name}:${line}: ${text}\n`)));
}

/** The statements within a block have released their own. */
function leavesTemporaries(cx: Lowering, statement: Statement): boolean {
  if (statement.kind === 'if') return statement.branches.some(({ condition: test }) => cx.facts.may(test, EFFECT.temporaries));
  const node = statement.kind === 'expression' ? statement.expression : undefined;
  return cx.facts.may(statement, EFFECT.temporaries) && (node === undefined || !(isExit(node) || isSilent(node) || isGuarded(cx, node)));
}

/** With `createsVariables` false, the block has made the statement's variables, because a `goto` may skip it or repeat it. */
export function lowerStatement(cx: Lowering, statement: Statement, destination: Destination | undefined, createsVariables = true): void {
  const { state, line, at, declared } = statement;
  const temporaries = cx.fn.temporariesInUse;
  Object.assign(cx, { state, line, at });
  if (compiling.traces) traceStatement(cx, statement);
  const ownLabels = cx.fn.gotoBlocks.length > 0 ? gotoLabelsOf(statement, cx.source) : [];
  if (ownLabels.length > 0) cx.emit(js.ifElse(js.invoke(js.data(ownLabels), 'includes', JUMP_TARGET), [js.statement(js.assign(JUMP_TARGET, js.UNDEFINED))]));
  if (createsVariables) {
    if (statement.kind === 'expression' && destination === undefined) for (const variable of createdByAssignment(statement.expression)) if (declared.includes(variable) && !cx.hoisted.has(variable)) cx.uncreated.add(variable);
    createVariables(cx, declared);
  }
  // In a loop of its own making, such as `EXPR for LIST`, the statement's `my` runs more than once.
  if (statement.kind === 'while' || statement.kind === 'foreach') for (const variable of declared) if (declaresWithin(statement.body, variable)) cx.fresh.delete(variable);
  lowerForm(cx, statement, destination);
  Object.assign(cx, { state, line, at });
  if (destination === undefined && leavesTemporaries(cx, statement)) cx.releaseTemporaries();
  cx.fn.temporariesInUse = temporaries;
}

function declaresWithin(block: Block, variable: LexicalVariable): boolean {
  return someNode(block, (node) => node.kind === 'lexical' && node.variable === variable && node.declares === true);
}

/** A lexical sub exists from the start of its block, and so must the block's variables that it captures. */
function hoistLexicalSubs(cx: Lowering, statements: Statement[]): void {
  if (!statements.some(({ kind }) => kind === 'lexicalSub')) return;
  const declared = new Set(statements.flatMap((statement) => statement.declared));
  const definitions = statements.flatMap((statement) => (statement.kind === 'lexicalSub' && (declared.has(statement.variable) || statement.variable.isState) ? [statement] : []));
  const variables = [...new Set(definitions.flatMap(({ variable, sub }) => [variable, ...sub.captures]))].filter((variable) => declared.has(variable));
  for (const variable of variables) cx.hoisted.delete(variable);
  createVariables(cx, variables);
  for (const variable of [...variables, ...definitions.map((definition) => definition.variable)]) cx.hoisted.add(variable);
  const { state, line, at } = cx;
  for (const definition of definitions) {
    Object.assign(cx, { state: definition.state, line: definition.line, at: definition.at });
    lowerLexicalSub(cx, definition.variable, definition.sub);
  }
  Object.assign(cx, { state, line, at });
}

export function lowerStatements(cx: Lowering, statements: Statement[], destination: Destination | undefined): void {
  hoistLexicalSubs(cx, statements);
  if (cx.facts.sub(cx.fn.sub).hasLabels && statements.some((statement) => labelsWithin(cx, statement).length > 0)) return lowerGotoBlock(cx, statements, destination);
  for (const [index, statement] of statements.entries()) lowerStatement(cx, statement, index === statements.length - 1 ? destination : undefined);
}
