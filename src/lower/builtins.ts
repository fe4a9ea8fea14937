import type { Builtin } from '../../runtime/builtins/table/builtin';
import { BUILTINS } from '../../runtime/builtins/table/index';
import { HINT } from '../../runtime/core/hints';
import { EFFECT } from '../analyze/facts';
import { isSingle } from '../analyze/shapes';
import type { BuiltinNode, Expression, IndirectNode } from '../parse/ast';
import { operandsOf } from '../parse/builtins';
import { flatten, isAggregate, isVariable, sigilOf, unwrap } from '../parse/nodes';
import { aliasList } from './alias-lists';
import { lowerCallForSlots } from './calls';
import { byContext, fromList, fromResult, operand, scalar, strLiteral } from './expressions';
import * as js from './js';
import { inlineFunctionOf } from './inline-arithmetic';
import type { JS } from './js';
import { lowerSwitchExit } from './jumps';
import { inOperandOrder } from './late-operands';
import { applyToSlice, valueList } from './lists';
import { FRAME, type Lowering, type Want } from './lowering';
import { cell, place, stringPartOperands } from './places';
import { lowerDie } from './returned-errors';
import { inlineFunction } from './subs';
import { withUndefinedSlotName } from './uninitialized';
import { container, elementAccess, elementCall, isFrameArguments, slot } from './variables';

/** What perl names the glob that it makes for `open my $fh`. */
function handleName(node: Expression): string {
  if (node.kind === 'lexical') return node.variable.name;
  if (node.kind === 'global') return `$${node.name.replace(/.*::/, '')}`;
  if (node.kind === 'local') return handleName(node.target);
  if (node.kind !== 'element' || node.container.kind === 'deref') return node.kind === 'element' ? '$_[...]' : '_GEN_';
  return `$${handleName(node.container).slice(1)}${sigilOf(node.container) === '@' ? '[...]' : '{...}'}`;
}

function newHandle(cx: Lowering, written: Expression): JS {
  const node = unwrap(written);
  if (node.kind === 'call' || node.kind === 'method') return cx.call('handleInResult', lowerCallForSlots(cx, node, 'scalar'));
  if (node.kind !== 'element' && sigilOf(node) !== '$') return scalar(cx, node);
  return cx.call('handleIn', cell(cx, node), js.string(handleName(node)));
}

function lowerOperands(cx: Lowering, name: string, builtin: Builtin, args: Expression[]): JS[] {
  const { items } = operandsOf(builtin);
  const lowerOne = (item: string, index: number): JS => {
    const node = args[index];
    if (item === '@' || item === '~') return valueList(cx, args.slice(index), /^(?:join|sprintf|pack)$/.test(name) ? 'named' : undefined);
    if (item === '^') return js.invoke(aliasList(cx, args.slice(index)), 'map', cx.helper('cellOf'));
    if (item === '>') return newHandle(cx, node);
    if (item[0] === '\\') return isAggregate(node) || sigilOf(node) === '*' ? container(cx, node) : cell(cx, node);
    if (builtin.heedsBytes && cx.hint(HINT.bytes)) return cx.call('asBytes', operand(cx, node));
    if (index === 0 && (name === 'length' || name === 'substr' || name === 'vec')) return name === 'length' ? slot(cx, node) : withUndefinedSlotName(cx, node, slot(cx, node));
    return item === '*' || name === 'ref' ? scalar(cx, node) : operand(cx, node);
  };
  const given = items.filter((item, index) => index < args.length || '@^~'.includes(item));
  // A list stands for all its items, as far as the operands before it are concerned.
  const nodes = given.map((item, index) => ('@^~'.includes(item) ? cx.facts.listOf(args.slice(index)) : args[index]));
  return inOperandOrder(cx, nodes, (index) => lowerOne(given[index], index), (index) => given[index] === '$' || given[index] === '_');
}

function lowerFromTable(cx: Lowering, { name, args }: BuiltinNode, want: Want): JS {
  const builtin = BUILTINS.get(name);
  if (builtin?.helper === undefined) return cx.refuse(name);
  const helper = cx.helper(builtin.helper, builtin.chunk);
  const operands = lowerOperands(cx, name, builtin, args);
  if (builtin.result === 'contextual') return fromResult(cx, js.call(helper, cx.context(want), ...operands), want);
  return builtin.result === 'list' ? fromList(cx, js.call(helper, ...operands), want, 'last') : js.call(helper, ...operands);
}

/** The sub that `defined &name`, `exists &name` or `undef &name` is about, if that is what the operand is. */
function namedSub(cx: Lowering, node: Expression): JS | undefined {
  if (node.kind !== 'call' || node.args !== undefined) return undefined;
  const { callee } = node;
  if (callee.kind === 'deref') return cx.call('findCode', scalar(cx, callee.operand));
  return callee.kind === 'global' ? js.member(cx.glob(callee), 'code') : container(cx, callee);
}

function lowerDefined(cx: Lowering, node: Expression): JS {
  const code = namedSub(cx, node);
  if (code !== undefined) return cx.call('isDefinedSub', code);
  if (node.kind === 'deref' && (node.sigil === '$' || node.sigil === '*')) return cx.call('isDefinedThrough', scalar(cx, node.operand), js.string(node.sigil));
  return js.binary(scalar(cx, node), '!==', js.UNDEFINED);
}

function lowerDelete(cx: Lowering, node: Expression, want: Want): JS {
  const target = node.kind === 'local' ? node.target : node;
  if (target.kind === 'slice') return applyToSlice(cx, target, node === target ? 'deleteSlice' : 'deleteLocalSlice', want);
  const { owner, key } = elementAccess(cx, target as Expression & { kind: 'element' });
  return node === target ? js.invoke(owner, 'delete', key) : cx.call('deleteLocal', owner, key);
}

function lowerUndef(cx: Lowering, node: Expression | undefined): JS {
  if (node === undefined) return js.UNDEFINED;
  const code = namedSub(cx, node);
  const sigil = sigilOf(node);
  if (code !== undefined) cx.run(cx.call('undefineCode', code));
  else if (sigil === '%') cx.run(cx.call('undefineHash', container(cx, node)));
  else if (sigil === '@' || sigil === '*') cx.run(cx.call(sigil === '@' ? 'undefineArray' : 'undefineGlob', container(cx, node)));
  else cx.run(place(cx, node, false).set(js.UNDEFINED));
  return js.UNDEFINED;
}

function lowerPush(cx: Lowering, name: string, [array, ...rest]: Expression[], want: Want): JS {
  const items = flatten(rest);
  const isOne = name === 'push' && items.length === 1 && isSingle(items[0]);
  const [owner, values] = cx.inOrder([() => container(cx, array), () => (isOne ? scalar(cx, items[0]) : valueList(cx, items))]);
  const settled = want === 'void' ? owner : cx.spill(owner);
  const added = js.invoke(settled, isOne ? 'push' : `${name}All`, values);
  return want === 'void' ? added : js.sequence(added, js.invoke(settled, 'size'));
}

function lowerChomp(cx: Lowering, args: Expression[], want: Want): JS {
  const items = flatten(args);
  if (items.length === 1 && items[0].kind === 'lexical' && items[0].variable.sigil === '$' && cx.facts.storage(items[0].variable) === 'plain') {
    const stored = place(cx, items[0], false).set(cx.call('chompValue', operand(cx, items[0])));
    return want === 'void' ? stored : js.sequence(stored, cx.call('lastChomped'));
  }
  if (items.length === 1 && isSingle(items[0])) return cx.call('chompCell', withUndefinedSlotName(cx, items[0], cell(cx, items[0])));
  const asValues = items.map((item) => (sigilOf(item) === '%' && isVariable(item) ? { kind: 'builtin' as const, at: item.at, name: 'values', args: [item] } : item));
  return cx.call('chompAll', aliasList(cx, asValues));
}

const tieTarget = (cx: Lowering, node: Expression): JS => (isAggregate(node) || sigilOf(node) === '*' ? container(cx, node) : cell(cx, node));

export function lowerBuiltin(cx: Lowering, node: BuiltinNode, want: Want): JS {
  const { name, args } = node;
  const [first, ...rest] = args;
  switch (name) {
    case 'scalar': return scalar(cx, first);
    case 'defined': return lowerDefined(cx, first);
    case 'exists': return first.kind === 'element' ? elementCall(cx, first, 'has') : js.binary(namedSub(cx, first) as JS, '!==', js.UNDEFINED);
    case 'delete': return lowerDelete(cx, first, want);
    case 'undef': return lowerUndef(cx, first);
    case 'shift': case 'pop': return js.invoke(isFrameArguments(cx, first) ? FRAME : container(cx, first), name);
    case 'push': case 'unshift': return lowerPush(cx, name, args, want);
    case 'splice': {
      const operands = rest.map((item, index) => (index < 2 ? { kind: 'builtin' as const, at: item.at, name: 'scalar', args: [item] } : item));
      return fromResult(cx, cx.call('splice', cx.context(want), ...cx.inOrder([() => container(cx, first), () => valueList(cx, operands)])), want);
    }
    case 'die': return lowerDie(cx, valueList(cx, args));
    case 'chomp': return lowerChomp(cx, args, want);
    case 'pos': return cx.call('position', sigilOf(unwrap(first)) === '*' ? js.member(container(cx, unwrap(first)), 'scalar') : slot(cx, first));
    case 'substr': return args.length < 4 ? lowerFromTable(cx, node, want) : cx.call('replaceSubstring', ...stringPartOperands(cx, args));
    case 'tie': return cx.call('tie', ...cx.inOrder([() => tieTarget(cx, first), () => aliasList(cx, rest)]));
    case 'tied': case 'untie': return cx.call(name === 'tied' ? 'tiedObjectOf' : name, tieTarget(cx, first));
    case 'lock': return first.kind === 'call' && first.args === undefined ? scalar(cx, { kind: 'reference', at: first.at, operand: first }) : isAggregate(first) ? container(cx, first) : scalar(cx, first);
    case 'wantarray': return cx.fn.sub.kind === 'main' && cx.fn.want === 'dynamic' && cx.isProgram ? js.UNDEFINED : cx.call('wantArray', cx.context(cx.fn.want));
    case '__SUB__': return cx.fn.sub.kind === 'main' || cx.fn.sub.isPatternCode ? cx.call('currentSub') : js.member(FRAME, 'code');
    case 'break': case 'continue':
      lowerSwitchExit(cx, name);
      return js.UNDEFINED;
    case 'eof': return first?.kind === 'list' && first.items.length === 0 ? cx.call('endOfArguments') : cx.call('endOfFile', ...args.map((handle) => scalar(cx, handle)));
    case 'glob': return fromResult(cx, cx.call('globFiles', cx.context(want), cx.constant('globState', undefined, () => cx.call('globIterator')), operand(cx, first)), want);
    default: return inlineFunctionOf(cx, node) ?? lowerFromTable(cx, node, want);
  }
}

const INDIRECT_HELPERS: Record<string, string> = { print: 'print', say: 'say', printf: 'printFormatted', system: 'runSystem', exec: 'runExec' };

export function lowerIndirect(cx: Lowering, { name, object, args }: IndirectNode): JS {
  const helper = INDIRECT_HELPERS[name];
  if (object !== undefined) return cx.call(helper, ...cx.inOrder([() => scalar(cx, object), () => valueList(cx, args, 'named')]));
  const values = valueList(cx, args, 'named');
  if (helper.startsWith('run')) return cx.call(helper, js.UNDEFINED, values);
  // The operands may select another handle.
  const settled = args.some((node) => cx.facts.may(node, EFFECT.calls | EFFECT.writes)) ? cx.spill(values) : values;
  return cx.call(helper, cx.call('selectedHandle'), settled);
}

export function lowerFileTest(cx: Lowering, { letter, operand: subject }: Expression & { kind: 'fileTest' }): JS {
  return subject.kind === 'fileTest' ? cx.call('stackedFileTest', js.string(letter), scalar(cx, subject)) : cx.call('fileTest', js.string(letter), operand(cx, subject));
}

export function lowerReadline(cx: Lowering, { handle, isSafe }: Expression & { kind: 'readline' }, want: Want): JS {
  const operands = [want === 'dynamic' ? cx.spill(scalar(cx, handle)) : scalar(cx, handle), ...(isSafe ? [js.boolean(true)] : [])];
  return byContext(cx, want, () => cx.call('readLines', ...operands), () => cx.call('readLine', ...operands));
}

export function lowerFormatLine(cx: Lowering, { picture, values }: Expression & { kind: 'formatLine' }): JS {
  return js.call(cx.helper('formatLine', 'io/formats'), strLiteral(cx, picture), inlineFunction(cx, [], () => cx.emit(js.returning(aliasList(cx, values)))));
}
