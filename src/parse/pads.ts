// Lexical variables are JavaScript variables, which nothing can list. So once PadWalker has been loaded, each statement
// that makes a call first tells it which variables are in scope.
import type { Binding, Expression, Statement } from './ast';
import { referenceNode, stringNode } from './nodes';
import type { Parser } from './parser';
import { noteUse } from './scopes';
import { someNode } from './traverse';
import { fromText } from '../../runtime/values/wide-string';

/** The names to report, if PadWalker is loaded. Take them before the statement is parsed, as it may add to them. */
export function namesForPadWalker(parser: Parser): Map<string, Binding> | undefined {
  return parser.compileTime.ask('sub', 'PadWalker::_note_scope') === '' ? undefined : parser.scope.visible();
}

export function scopeReport(parser: Parser, names: Map<string, Binding>, statement: Statement): Expression | undefined {
  if (!someNode(statement, ({ kind }) => kind === 'call' || kind === 'method')) return undefined;
  const { at } = statement;
  // An `our` goes by its full name. The variables of enclosing subs are reached through the running sub's captures.
  const args = [...names].flatMap(([name, binding]): Expression[] => {
    if (typeof binding === 'string') return [stringNode(at, fromText(name)), stringNode(at, fromText(binding))];
    const isOfFile = binding.owner !== undefined && binding.owner.parent === undefined;
    if (name[0] === '&' || (binding.owner !== parser.sub && !isOfFile)) return [];
    noteUse(binding, parser.sub, parser.compileTime, false);
    return [stringNode(at, fromText(name)), referenceNode({ kind: 'lexical', at, variable: binding })];
  });
  return { kind: 'call', at, callee: parser.global('&', 'PadWalker::_note_scope', at), args };
}
