import { usesPosition } from '../analyze/shapes';
import type { BuiltinNode, MatchNode, PatternPart, PatternSource, SplitNode, SubstituteNode, TransliterateNode } from '../parse/ast';
import { onlyCounts } from '../parse/quotes';
import { someNode } from '../parse/traverse';
import { outerScope } from './eval';
import { byContext, nothingFor, operand, scalar, strLiteral } from './expressions';
import * as js from './js';
import type { JS } from './js';
import { valueList } from './lists';
import { choose } from './logic';
import type { Destination, Lowering, Want } from './lowering';
import { cell } from './places';
import { inlineFunction, lowerClosure } from './subs';
import { withUndefinedSlotName } from './uninitialized';
import { slot } from './variables';

const isArrayPart = (part: PatternPart): part is BuiltinNode & { isInterpolated: true } => part.kind === 'builtin' && part.isInterpolated === true;

function lowerPart(cx: Lowering, part: PatternPart): JS {
  if (isArrayPart(part)) return cx.call('patternItems', ...cx.inOrder([() => operand(cx, part.args[0]), () => valueList(cx, part.args.slice(1))]));
  return part.kind === 'codeBlock' ? cx.call('codeBlock', strLiteral(cx, part.text), lowerClosure(cx, part.sub)) : operand(cx, part);
}

/** A `Pattern`. With `forSplit`, a single space gives undefined instead. */
function lowerPattern(cx: Lowering, { parts, flags, evalScope, draft }: PatternSource, forSplit = false): JS {
  const [first] = parts;
  if (parts.length === 1 && first.kind === 'string') {
    const source = cx.facts.optimizes ? draft?.() : undefined;
    return cx.constant('pattern', undefined, () => cx.call('literalPattern', strLiteral(cx, first.value), js.string(flags), ...(source === undefined ? [] : [js.string(source)])));
  }
  const site = cx.constant('patternSite', undefined, () => cx.call('patternSite', js.string(flags)));
  const compiler = evalScope === undefined ? [] : [cx.call('patternCodeCompiler', ...outerScope(cx, evalScope))];
  if (parts.length === 1 && first.kind !== 'codeBlock' && !isArrayPart(first)) return forSplit ? js.invoke(site, 'forSplit', operand(cx, first)) : js.invoke(site, 'of', operand(cx, first), ...compiler);
  return js.invoke(site, 'join', js.array(cx.inOrder(parts.map((part) => () => lowerPart(cx, part)))), ...compiler);
}

/** The pattern and the subject. Perl evaluates the subject first. */
function lowerOperands(cx: Lowering, { pattern, subject }: MatchNode | SubstituteNode, needsCell: boolean): [pattern: JS, subject: JS] {
  const target = withUndefinedSlotName(cx, subject, needsCell ? cell(cx, subject) : slot(cx, subject));
  const isLiteral = pattern.parts.length === 1 && pattern.parts[0].kind === 'string';
  const settled = isLiteral ? target : cx.spill(target);
  return [lowerPattern(cx, pattern), settled];
}

function lowerMatchOnce(cx: Lowering, node: MatchNode, want: Want): JS {
  const spent = js.member(cx.constant('once', undefined, () => cx.call('matchOnce', cx.stash())), 'isSpent');
  return choose(cx, spent, () => (want === 'scalar' ? js.boolean(false) : nothingFor(cx, want)), () => {
    const result = cx.spill(lowerMatch(cx, { ...node, once: false }, want));
    return js.sequence(js.assign(spent, cx.call('matchSucceeded', result)), result);
  });
}

export function lowerMatch(cx: Lowering, node: MatchNode, want: Want): JS {
  if (node.once) return lowerMatchOnce(cx, node, want);
  const operands = lowerOperands(cx, node, usesPosition(node)).map((value) => (want === 'dynamic' ? cx.spill(value) : value));
  if (node.global) operands.push(js.boolean(node.keepPosition));
  return byContext(cx, want, () => cx.call(node.global ? 'matchAll' : 'matchList', ...operands), () => cx.call(node.global ? 'matchNext' : 'matchTest', ...operands));
}

export function lowerMatchCount(cx: Lowering, node: MatchNode): JS {
  return cx.call('countMatches', ...lowerOperands(cx, node, true), js.boolean(node.keepPosition));
}

function substitution(cx: Lowering, node: SubstituteNode, returnsTo?: Destination): JS {
  const operands = lowerOperands(cx, node, !node.copy);
  const lowerReplacement = (): void => {
    cx.fn.result = returnsTo;
    cx.emit(js.returning(operand(cx, node.replacement)));
  };
  const replacement = node.replacement.kind === 'string' ? scalar(cx, node.replacement) : inlineFunction(cx, [], lowerReplacement);
  return cx.call(node.copy ? 'substituteCopy' : 'substitute', ...operands, replacement, js.boolean(node.global));
}

/** A `return` in the replacement throws a box that holds its value, past the runtime's own code. */
export function lowerSubstitute(cx: Lowering, node: SubstituteNode): JS {
  const destination = cx.fn.result;
  if (destination === undefined || !someNode(node.replacement, ({ kind }) => kind === 'return')) return substitution(cx, node);
  const [box, count] = [cx.uniqueName('returned'), cx.temporary()];
  const deliver = (value: JS): void => cx.emit(js.statement(js.assign(js.member(box, 'value'), value)), js.throwing(box));
  const body = cx.branch(() => cx.run(js.assign(count, substitution(cx, node, { ...destination, keeps: true, deliver }))));
  const handler = cx.branch(() => {
    cx.emit(js.ifElse(js.binary(js.THROWN, '!==', box), [js.throwing(js.THROWN)]));
    destination.deliver(js.member(box, 'value'));
  });
  cx.emit(js.declare('const', [[box, js.object({})]]), ...js.attempt(body, handler));
  return count;
}

export function lowerTransliterate(cx: Lowering, node: TransliterateNode): JS {
  const table = cx.constant('table', undefined, () => cx.call('transliteration', js.data(node.search), js.data(node.replacement), js.string(node.flags)));
  if (node.flags.includes('r')) return cx.call('transliterateCopy', table, operand(cx, node.subject));
  return onlyCounts(node) ? cx.call('countCharacters', table, operand(cx, node.subject)) : cx.call('transliterate', table, cell(cx, node.subject));
}

export function lowerSplit(cx: Lowering, { pattern, mayBeAwk, subject, limit }: SplitNode): JS {
  return cx.call('split', ...cx.inOrder([
    () => (pattern === undefined ? js.UNDEFINED : lowerPattern(cx, pattern, mayBeAwk)),
    () => operand(cx, subject),
    () => (limit === undefined ? js.number(0) : cx.typeOf(limit) === 'integer' ? scalar(cx, limit) : cx.call('toInteger', operand(cx, limit), js.string('split'))),
  ]));
}

export function lowerQuoteRegex(cx: Lowering, pattern: PatternSource): JS {
  return cx.call('quoteRegex', lowerPattern(cx, pattern));
}
