// The entry points for lowering an expression in each context, and the dispatch on its kind.
import { exactCodePoint, hasStandIns } from '../../runtime/values/code-points';
import type { Str } from '../../runtime/values/types';
import { fromText } from '../../runtime/values/wide-string';
import { isSingle } from '../analyze/shapes';
import type { Expression } from '../parse/ast';
import { lowerAssignment, lowerCompoundAssignment, lowerStateInit, lowerStep } from './assignment';
import { lowerDoBlock } from './blocks';
import { lowerBuiltin, lowerFileTest, lowerFormatLine, lowerIndirect, lowerReadline } from './builtins';
import { lowerCall } from './calls';
import { lowerEvalBlock, lowerEvalString } from './eval';
import { lowerIteration } from './iteration';
import * as js from './js';
import type { JS } from './js';
import { lowerJump, lowerReturn } from './jumps';
import { lowerAnonymousArray, lowerAnonymousHash, lowerCommaList, lowerListSlice, lowerReference, lowerSlice, valueList } from './lists';
import { lowerCondition, lowerConditional, lowerLogical, lowerRange } from './logic';
import { type Lowering, UNIT, type Want } from './lowering';
import { rememberingNumber } from './numified';
import { lowerBinary, lowerComparisonChain, lowerInterpolation, lowerUnary } from './operators';
import { lowerMatch, lowerQuoteRegex, lowerSplit, lowerSubstitute, lowerTransliterate } from './regex';
import { lowerSort } from './sort';
import { lowerClosure } from './subs';
import { withUndefinedName } from './uninitialized';
import { container, lowerElement, lowerLastIndex, lowerLocal, lowerVariable } from './variables';

export function strLiteral(cx: Lowering, value: Str): JS {
  if (typeof value === 'string') return js.string(value);
  return cx.constant('text', value.text, () => {
    // Stand-ins differ from one interpreter to the next.
    const text = hasStandIns(value.text) ? cx.call('textOfCodePoints', js.array([...value.text].map((character) => js.number(exactCodePoint(character.codePointAt(0) ?? 0))))) : js.string(value.text);
    return js.construct(cx.helper('WideString'), text);
  });
}

/** A `Value`. */
export const scalar = (cx: Lowering, node: Expression): JS => lower(cx, node, 'scalar');

/** A value that an operator will use, which under warnings says what it is called if it is undefined. */
export const operand = (cx: Lowering, node: Expression, hasRivals = false): JS => asOperand(cx, node, scalar(cx, node), hasRivals);

/** The same for a node that has been lowered to `value`. */
export const asOperand = (cx: Lowering, node: Expression, value: JS, hasRivals = false): JS =>
  withUndefinedName(cx, node, rememberingNumber(cx, node, value), hasRivals);

/** A JavaScript boolean. */
export const condition = (cx: Lowering, node: Expression): JS => lowerCondition(cx, node);

export function effect(cx: Lowering, node: Expression): void {
  cx.run(lower(cx, node, 'void'));
}

/** A scalar's value in the form that a context wants. */
export function fromScalar(value: JS, want: Want): JS {
  return want === 'list' ? js.array([value]) : value;
}

/** What a contextual helper or a call gave, in the form that its context wants. */
export function fromResult(cx: Lowering, result: JS, want: Want): JS {
  return want === 'list' ? cx.call('toList', result) : result;
}

/** A list in the form that a context wants. `inScalar` is what it gives in scalar context. */
export function fromList(cx: Lowering, list: JS, want: Want, inScalar: 'last' | 'count'): JS {
  if (want === 'list' || want === 'void') return list;
  if (want === 'dynamic') return cx.call(inScalar === 'last' ? 'listOrLast' : 'listOrCount', list, cx.context(want));
  return inScalar === 'last' ? cx.call('lastOf', list) : js.member(list, 'length');
}

/** Chooses between the list and the scalar form of an operator whose operands have been lowered. */
export function byContext(cx: Lowering, want: Want, inList: () => JS, inScalar: () => JS): JS {
  if (want !== 'dynamic') return want === 'list' ? inList() : inScalar();
  return js.conditional(js.binary(cx.context(want), '===', cx.context('list')), inList(), inScalar());
}

export function nothingFor(cx: Lowering, want: Want): JS {
  return want === 'dynamic' ? cx.call('nothing', cx.context(want)) : want === 'list' ? js.array([]) : js.UNDEFINED;
}

/** In list context the result is a new array of values, which the caller may keep and change. */
export function lower(cx: Lowering, node: Expression, want: Want): JS {
  if ((want === 'list' || want === 'dynamic') && node.kind !== 'return' && isSingle(node)) return fromScalar(lower(cx, node, 'scalar'), want);
  const readHeld = cx.held.size > 0 ? cx.held.get(node) : undefined;
  if (readHeld !== undefined) return readHeld();
  switch (node.kind) {
    case 'number': return js.number(node.value);
    case 'string': return strLiteral(cx, node.value);
    case 'bareword': return strLiteral(cx, fromText(node.name));
    case 'versionString': return cx.constant('version', node.literal, () => js.construct(cx.helper('VersionString'), strLiteral(cx, node.value), js.string(node.literal)));
    case 'unitConstant': return cx.constant(`${node.name ?? 'constant'}$`, String(node.index), () => js.index(js.member(UNIT, 'constants'), js.number(node.index)));
    case 'interpolation': return lowerInterpolation(cx, node.parts);
    case 'lexical': case 'global': case 'deref': return lowerVariable(cx, node, want);
    case 'element': return lowerElement(cx, node);
    case 'slice': return lowerSlice(cx, node, want);
    case 'listSlice': return fromList(cx, lowerListSlice(cx, node, valueList), want, 'last');
    case 'lastIndex': return lowerLastIndex(cx, node.array);
    case 'globPart': return cx.call('globPart', ...cx.inOrder([() => container(cx, node.glob), () => operand(cx, node.part)]));
    case 'list': return lowerCommaList(cx, node.items, want);
    case 'local': return lowerLocal(cx, node.target, want);
    case 'stateInit':
      lowerStateInit(cx, node);
      return lower(cx, { ...node.variable, declares: false }, want);
    case 'attributed':
      effect(cx, node.apply);
      return lower(cx, node.target, want);
    case 'assign': return lowerAssignment(cx, node, want);
    case 'compoundAssign': return lowerCompoundAssignment(cx, node, want);
    case 'step': return lowerStep(cx, node, want);
    case 'binary': return lowerBinary(cx, node, want);
    case 'comparisonChain': return lowerComparisonChain(cx, node);
    case 'logical': return lowerLogical(cx, node, want);
    case 'unary': return lowerUnary(cx, node);
    case 'conditional': return lowerConditional(cx, node, want === 'void', (branch) => lower(cx, branch, want));
    case 'range': return lowerRange(cx, node, want);
    case 'reference': return lowerReference(cx, node.operand, want);
    case 'anonymousArray': return lowerAnonymousArray(cx, node.items);
    case 'anonymousHash': return lowerAnonymousHash(cx, node.items);
    case 'closure': return lowerClosure(cx, node.sub);
    case 'call': case 'method': return fromResult(cx, lowerCall(cx, node, want), want);
    case 'builtin': return lowerBuiltin(cx, node, want);
    case 'intrinsic': return js.call(cx.helper(node.helper, node.chunk), ...cx.inOrder(node.args.map((item) => () => scalar(cx, item))));
    case 'indirect': return lowerIndirect(cx, node);
    case 'iteration': return lowerIteration(cx, node, want);
    case 'sort': return fromList(cx, lowerSort(cx, node), want, 'count');
    case 'fileTest': return lowerFileTest(cx, node);
    case 'readline': return lowerReadline(cx, node, want);
    case 'match': return lowerMatch(cx, node, want);
    case 'substitute': return lowerSubstitute(cx, node);
    case 'transliterate': return lowerTransliterate(cx, node);
    case 'split': return fromList(cx, lowerSplit(cx, node), want, 'count');
    case 'quoteRegex': return lowerQuoteRegex(cx, node.pattern);
    case 'doBlock': return lowerDoBlock(cx, node.body, want);
    case 'evalBlock': return lowerEvalBlock(cx, node.body, want);
    case 'evalString': return lowerEvalString(cx, node, want);
    case 'return':
      lowerReturn(cx, node.value);
      return want === 'list' ? js.array([]) : js.UNDEFINED;
    case 'jump':
      lowerJump(cx, node);
      return js.UNDEFINED;
    case 'formatLine': return lowerFormatLine(cx, node);
  }
}
