// Scopes: declaring a block's variables, undoing it on every way out, and getting its value.
import { ASSIGNED } from '../../runtime/values/types';
import { EFFECT } from '../analyze/facts';
import { isPlainType } from '../analyze/types';
import { isSingle } from '../analyze/shapes';
import type { Block, Expression, LexicalVariable } from '../parse/ast';
import { flatten, isAggregate, sigilOf, unwrap } from '../parse/nodes';
import { aliasList } from './alias-lists';
import { assignmentTargets } from './assignment';
import { condition, effect, fromScalar, lower, nothingFor, scalar } from './expressions';
import * as js from './js';
import type { JS, JSStatement } from './js';
import { mayBeEntered } from './jumps';
import { choose, stopsAt } from './logic';
import { type Destination, type Lowering, UNIT, type Want } from './lowering';
import { cell } from './places';
import { lowerStatements } from './statements';
import { partsOf } from './wide-arithmetic';

export interface ScopeOptions {
  /** Variables that belong to the scope though its statements do not declare them. */
  readonly variables?: readonly LexicalVariable[];
  readonly hasLocals?: boolean;
  /** Those of its variables that come before its first `local`, and so are released after that is undone. */
  readonly outlastLocals?: readonly LexicalVariable[];
  readonly restoresMatch?: boolean;
  /** What else to do on the way out, last. */
  readonly cleanup?: JSStatement[];
}

/** Releases variables, the last first. */
function releases(cx: Lowering, variables: readonly LexicalVariable[], oneByOne: boolean): JS[] {
  const counted = variables.filter((variable) => variable.sigil !== '$' || !isPlainType(cx.facts.variable(variable).type)).reverse();
  const ids = counted.map((variable) => cx.holder(variable));
  if (oneByOne) return ids.map((id, index) => (cx.facts.variable(counted[index]).isArithmetic ? js.logical(id, '&&', cx.call('release', id)) : cx.call('release', id)));
  const calls: JS[] = [];
  while (ids.length > 0) calls.push(ids.length > 2 ? cx.call('releaseEach', ...ids.splice(0, 4)) : cx.call('release', ...ids.splice(0, 1)));
  return calls;
}

/** Emits `let $x; try { BODY } finally { release($x); ... }`, with only the parts that are needed. */
export function withScope(cx: Lowering, { variables = [], hasLocals, outlastLocals = [], restoresMatch, cleanup = [] }: ScopeOptions, lowerBody: () => void): void {
  const arithmetic = variables.filter((variable) => cx.facts.variable(variable).isArithmetic);
  const entry: [js.Name, JS?][] = [...variables.map((variable) => cx.variable(variable)), ...arithmetic.map((variable) => cx.holder(variable))].map((id) => [id]);
  for (const variable of arithmetic) if (cx.facts.variable(variable).isWide) for (const part of Object.values(partsOf(cx.variable(variable)))) entry.push([part, js.number(0)]);
  const exit = releases(cx, variables.filter((variable) => !outlastLocals.includes(variable)), arithmetic.length > 0);
  const remember = (base: string, value: JS, restore: (saved: JS) => JS): void => {
    const id = cx.uniqueName(base);
    entry.push([id, value]);
    exit.push(restore(id));
  };
  const inFormats = variables.filter((variable) => variable.isInFormat);
  if (hasLocals || inFormats.length > 0) remember('locals', cx.call('localMark'), (mark) => cx.call('restoreLocals', mark));
  exit.push(...releases(cx, outlastLocals, arithmetic.length > 0));
  if (restoresMatch) {
    const lastMatch = js.member(cx.helper('interpreter'), 'lastMatch');
    remember('outerMatch', lastMatch, (saved) => js.assign(lastMatch, saved));
  }
  const [body] = cx.capture(() => {
    for (const variable of inFormats) cx.run(js.invoke(UNIT, 'showToFormats', js.number(variable.staticIndex ?? -1), js.arrow([], [js.returning(cx.variable(variable))])));
    lowerBody();
  });
  const statements = js.attempt(body, undefined, [...exit.map(js.statement), ...cleanup]);
  cx.emitAll(entry.length === 0 ? statements : [js.block([js.declare('let', entry), ...statements])]);
}

export const variablesOf = (block: Block): LexicalVariable[] => block.statements.flatMap((statement) => statement.declared);

/** Whether a node has matches, which are forgotten when it ends. Any sub or hook that runs later may look at `$1`. */
export function mustRestoreMatch(cx: Lowering, node: Parameters<Lowering['facts']['may']>[0]): boolean {
  return cx.facts.may(node, EFFECT.matches);
}

/** Emits a block. `prologue` runs first inside its scope. */
export function lowerBlock(cx: Lowering, block: Block, destination?: Destination, options: ScopeOptions = {}, prologue?: () => void): void {
  const { state, line, at } = cx;
  const firstLocal = block.statements.findIndex((statement) => cx.facts.may(statement, EFFECT.localizes));
  const scope = {
    outlastLocals: firstLocal < 0 ? [] : [...(options.variables ?? []), ...block.statements.slice(0, firstLocal).flatMap(({ declared }) => declared)],
    restoresMatch: mustRestoreMatch(cx, block),
    ...options,
    hasLocals: options.hasLocals || (cx.facts.may(block, EFFECT.localizes) && !(cx.fn.sub.isPatternCode && block === cx.fn.sub.body)),
    variables: [...(options.variables ?? []), ...variablesOf(block)],
  };
  withScope(cx, scope, () => {
    prologue?.();
    lowerStatements(cx, block.statements, destination);
  });
  Object.assign(cx, { state, line, at });
}

/** A destination that is a temporary, which starts out as the empty result. */
export function intoTemporary(cx: Lowering, want: Want, keeps: boolean): [Destination, JS] {
  if (want === 'void') return [{ want, keeps: false, deliver: (value) => cx.run(value) }, js.UNDEFINED];
  const result = cx.temporary();
  cx.run(js.assign(result, nothingFor(cx, want)));
  return [{ want, keeps, deliver: (value) => cx.run(js.assign(result, value)) }, result];
}

const needsScope = (cx: Lowering, block: Block): boolean => cx.facts.may(block, EFFECT.cleansUp) || mustRestoreMatch(cx, block);

/** The expression that a block can be replaced by, if there is one. */
export function loneExpression(cx: Lowering, block: Block): Expression | undefined {
  const [only] = block.statements;
  const isLone = block.statements.length === 1 && only.kind === 'expression' && only.labels.length === 0 && only.state === cx.state && only.line === cx.line;
  return isLone && !needsScope(cx, block) ? only.expression : undefined;
}

/** The value of a block within an expression. With `keeps`, it stays alive until the statement ends. */
export function lowerBlockValue(cx: Lowering, block: Block, want: Want, keeps = false): JS {
  const only = loneExpression(cx, block);
  if (only !== undefined) {
    cx.markSite();
    const value = lower(cx, only, want);
    return keeps ? kept(cx, only, value, want) : value;
  }
  const [destination, result] = intoTemporary(cx, want, keeps || needsScope(cx, block));
  cx.aboveNewFloor(() => lowerBlock(cx, block, want === 'void' ? undefined : destination));
  return result;
}

export function lowerDoBlock(cx: Lowering, block: Block, want: Want): JS {
  const value = lowerBlockValue(cx, block, want);
  cx.markSite();
  return value;
}

/** Whether the statement itself already holds a count on an expression's value. */
function isHeld(cx: Lowering, node: Expression): boolean {
  return isSingle(node) && (isPlainType(cx.typeOf(node)) || /^(?:anonymousArray|anonymousHash|closure|reference|quoteRegex)$/.test(node.kind));
}

function kept(cx: Lowering, node: Expression, value: JS, want: Want): JS {
  if (isHeld(cx, node) || js.isLiteral(value) || want === 'void') return value;
  return cx.call(want === 'list' ? 'keepAll' : want === 'scalar' || isSingle(node) ? 'keep' : 'keepResult', value);
}

export function deliverScalar(cx: Lowering, destination: Destination, value: JS): void {
  destination.deliver(fromScalar(destination.keeps ? cx.call('keep', value) : value, destination.want));
}

/** Sends an expression's value to a destination, from each branch that it has. */
export function lowerInto(cx: Lowering, written: Expression, destination: Destination): void {
  const node = unwrap(written);
  const { want, keeps, wantsCells } = destination;
  const into = (branch: Expression): JSStatement[] => cx.branch(() => lowerInto(cx, branch, destination));
  if (node.kind === 'return' || node.kind === 'jump' || want === 'void') {
    effect(cx, node);
    if (want === 'void') destination.deliver(js.UNDEFINED);
  } else if (node.kind === 'conditional' && !mayBeEntered(cx, node)) cx.emit(js.ifElse(condition(cx, node.condition), into(node.consequent), into(node.alternate)));
  else if (node.kind === 'doBlock') lowerBlock(cx, node.body, destination);
  else if (node.kind === 'logical' && !mayBeEntered(cx, node) && (wantsCells === undefined || node.right.kind === 'return')) {
    const left = cx.spill(scalar(cx, node.left));
    cx.emit(js.ifElse(stopsAt(cx, node.operator, left, cx.typeOf(node.left)), cx.branch(() => deliverScalar(cx, destination, left)), into(node.right)));
  } else if (wantsCells !== undefined) {
    const lowerCells = (): JS => {
      if (node.kind === 'builtin' && node.name === 'keys' && sigilOf(node.args[0]) === '%') {
        return choose(cx, js.binary(cx.context(want), '===', cx.context('list')), () => aliasList(cx, [node]), () => js.array([cell(cx, node)]));
      }
      if (!flatten([node]).some((item) => isAggregate(item) || item.kind === 'call' || item.kind === 'method')) return aliasList(cx, [node]);
      const isAssigned = js.binary(wantsCells, '&', js.number(ASSIGNED));
      return choose(cx, isAssigned, () => assignmentTargets(cx, flatten([node])), () => aliasList(cx, [node]));
    };
    const asCells = cx.branch(() => destination.deliver(cx.call('lvalueResult', lowerCells(), cx.context(want))));
    cx.emit(js.ifElse(wantsCells, asCells, cx.branch(() => lowerInto(cx, node, { ...destination, wantsCells: undefined }))));
  } else {
    const value = lower(cx, node, want);
    destination.deliver(keeps ? kept(cx, node, value, want) : value);
  }
}
