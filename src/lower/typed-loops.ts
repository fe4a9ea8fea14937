// V8 keeps a loop's variable in a register only if it knows its type where the loop starts, and otherwise allocates each
// float. So the variables are tested just before. V8 enters a running loop in the middle, so it is restarted now and then:
//
//     let index = 0;
//     laps: for (;;) {
//       $x = typeof $x === "number" ? +$x : unchanged($x);
//       for (let lap = 250; index < last; index++) { if (--lap < 0) continue laps; ... }
//       break;
//     }
//
// Neither step changes a value. Precondition: no label can enter the loop, and no closure captures its counter.
import type * as t from '@babel/types';
import type { LexicalVariable, Statement } from '../parse/ast';
import { unwrap } from '../parse/nodes';
import { someNode, subOf, type Tree } from '../parse/traverse';
import * as js from './js';
import type { JSStatement } from './js';
import type { Lowering } from './lowering';

/** Few enough for V8 to have seen a restart before it optimizes the loop. */
const LAP = 250;

const isLoop = (node: Tree): boolean => node.kind === 'while' || node.kind === 'foreach';

/** The variables whose arithmetic results pass from one iteration to the next. */
function carriedBy(cx: Lowering, loop: Statement): LexicalVariable[] {
  const [assigned, declared] = [new Set<LexicalVariable>(), new Set<LexicalVariable>()];
  someNode(loop, (node) => {
    const target = node.kind === 'assign' || node.kind === 'compoundAssign' ? unwrap(node.target) : undefined;
    if (target?.kind === 'lexical') assigned.add(target.variable);
    if (node.kind === 'lexical' && node.declares) declared.add(node.variable);
    if (node.kind === 'foreach') for (const own of node.variables) if (own.kind === 'lexical') declared.add(own.variable);
    return false;
  });
  return [...assigned].filter((variable) => {
    const { isArithmetic, isWide, type } = cx.facts.variable(variable);
    return !declared.has(variable) && !isWide && (isArithmetic || type === 'numeric');
  });
}

/** `lowered` is a tight loop. */
export function withTypedVariables(cx: Lowering, loop: Statement, lowered: t.ForStatement): JSStatement[] {
  const carried = cx.facts.sub(cx.fn.sub).hasLabels || someNode(loop, (node) => node !== loop && (isLoop(node) || subOf(node) !== undefined)) ? [] : carriedBy(cx, loop);
  const tests = carried.map((variable) => cx.variable(variable)).map((id) => js.statement(js.assign(id, js.conditional(js.typeIs(id, '===', 'number'), js.unary('+', id), cx.call('unchanged', id)))));
  if (carried.length === 0 || cx.loopDepth > 0) return [...tests, lowered];
  const [laps, lap] = [cx.uniqueName('laps'), cx.uniqueName('lap')];
  const inner = js.loop([js.ifElse(js.runsOut(lap), [js.continuing(laps)]), ...(lowered.body as t.BlockStatement).body], lowered.test ?? undefined, js.declare('let', [[lap, js.number(LAP)]]), lowered.update ?? undefined);
  return [js.labeled(laps, js.loop([...tests, inner, js.breaking()], undefined, lowered.init ?? undefined))];
}
