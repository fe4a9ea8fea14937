// In a tight loop, a statement whose usual path can neither warn nor die stores its site only on its rare paths:
//
//     $n = typeof $n === "number" ? $n + 1 : (interpreter.site = sites + 3, increment($n));
//
// Precondition, which `isQuiet` proves on the emitted code: the usual path calls nothing but helpers that cannot speak.
import type * as t from '@babel/types';
import * as js from './js';
import type { JS } from './js';
import type { Lowering } from './lowering';

const SILENT_HELPERS = new Set(['areWhole', 'remainder', 'retain', 'emptyArray', 'emptyHash']);
const withRareAlternate = new WeakSet<t.Node>();

/** `test ? usual : rare`. */
export function usually(test: JS, usual: JS, rare: JS): JS {
  const choice = js.conditional(test, usual, rare);
  withRareAlternate.add(choice);
  return choice;
}

/** Whether all that could need the site is in rare alternates, whose choices it adds to `choices`. */
function isQuiet(node: t.Node | null | undefined, choices: t.ConditionalExpression[]): boolean {
  const all = (...parts: (t.Node | null | undefined)[]): boolean => parts.every((part) => isQuiet(part, choices));
  switch (node?.type) {
    case undefined: case 'NumericLiteral': case 'StringLiteral': case 'BooleanLiteral': case 'BreakStatement': return true;
    case 'Identifier': return node.name !== 'interpreter';
    case 'ExpressionStatement': return all(node.expression);
    case 'BlockStatement': return all(...node.body);
    case 'SequenceExpression': return all(...node.expressions);
    case 'UnaryExpression': return all(node.argument);
    case 'BinaryExpression': case 'LogicalExpression': case 'AssignmentExpression': return all(node.left, node.right);
    case 'MemberExpression': case 'OptionalMemberExpression': return all(node.object, node.property);
    case 'IfStatement': return all(node.test, node.consequent, node.alternate);
    case 'ConditionalExpression':
      if (!withRareAlternate.has(node)) return all(node.test, node.consequent, node.alternate);
      choices.push(node);
      return all(node.test, node.consequent);
    case 'CallExpression': {
      const { callee } = node;
      const isSilent = callee.type === 'Identifier' ? SILENT_HELPERS.has(callee.name) : callee.type === 'MemberExpression' && callee.object.type === 'Identifier' && callee.object.name === 'Math';
      return isSilent && all(...node.arguments);
    }
    default: return false;
  }
}

/** Lowers a statement or a condition with its site marked. */
export function atSite(cx: Lowering, lower: () => JS): JS {
  const [[store]] = cx.capture(() => cx.markSite());
  const [statements, value] = cx.capture(lower);
  const choices: t.ConditionalExpression[] = [];
  if (store?.type === 'ExpressionStatement' && cx.isTight && [...statements, value].every((node) => isQuiet(node, choices))) {
    for (const choice of choices) choice.alternate = js.sequence(store.expression, choice.alternate);
    cx.knownSite = undefined;
  } else if (store !== undefined) cx.emit(store);
  cx.emitAll(statements);
  return value;
}
