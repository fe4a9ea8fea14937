// Babel nodes as object literals: the validating builders of @babel/types are sixteen times slower.
import type * as t from '@babel/types';

export type JS = t.Expression;
export type Name = t.Identifier;
export type JSStatement = t.Statement;

export const name = (text: string): Name => ({ type: 'Identifier', name: text });
export const UNDEFINED = name('undefined');
export const NULL: JS = { type: 'NullLiteral' };
export const THIS: JS = { type: 'ThisExpression' };

/** ASCII only, and with nothing that could end a comment or a script element around the code. */
export function quote(text: string): string {
  const doubled = JSON.stringify(text);
  // A table's JSON is a fifth shorter in single quotes.
  const quoted = text.startsWith('[[') ? `'${doubled.slice(1, -1).replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'` : doubled;
  return quoted.replace(/[^ -~]|(?<=[*<])\//g, (character) => {
    const unit = character.charCodeAt(0);
    return unit < 0x100 ? `\\x${unit.toString(16)}` : `\\u${unit.toString(16).padStart(4, '0')}`;
  });
}

export const string = (value: string): JS => ({ type: 'StringLiteral', value, extra: { raw: quote(value), rawValue: value } });
export const boolean = (value: boolean): JS => ({ type: 'BooleanLiteral', value });

export function number(value: number | bigint): JS {
  if (value < 0 || Object.is(value, -0)) return unary('-', number(-value));
  if (typeof value === 'bigint') return { type: 'BigIntLiteral', value: String(value) };
  return Number.isFinite(value) ? { type: 'NumericLiteral', value } : name(String(value));
}

/** Plain data as an expression. */
export function data(value: unknown): JS {
  if (typeof value === 'string') return string(value);
  if (typeof value === 'number') return number(value);
  if (typeof value === 'boolean') return boolean(value);
  if (Array.isArray(value)) return array(value.map(data));
  if (typeof value !== 'object' || value === null) return UNDEFINED;
  return object(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, data(item)])));
}

export const array = (elements: JS[]): JS => ({ type: 'ArrayExpression', elements });

function onOneLine<Node extends t.Node>(node: Node): Node {
  return Object.assign(node, { _compact: true });
}

export function object(fields: Record<string, JS>): JS {
  const present = Object.entries(fields).filter(([, value]) => value !== UNDEFINED);
  return onOneLine({ type: 'ObjectExpression', properties: present.map(([key, value]) => ({ type: 'ObjectProperty', key: name(key), value, computed: false, shorthand: false })) });
}

export const member = (owner: JS, property: string): t.MemberExpression => ({ type: 'MemberExpression', object: owner, property: name(property), computed: false });
export const optionalMember = (owner: JS, property: string): JS => ({ type: 'OptionalMemberExpression', object: owner, property: name(property), computed: false, optional: true });
export const index = (owner: JS, key: JS): t.MemberExpression => ({ type: 'MemberExpression', object: owner, property: key, computed: true });
export const call = (callee: JS, ...args: JS[]): JS => ({ type: 'CallExpression', callee, arguments: args });
export const invoke = (owner: JS, method: string, ...args: JS[]): JS => call(member(owner, method), ...args);
export const construct = (callee: JS, ...args: JS[]): JS => ({ type: 'NewExpression', callee, arguments: args, typeParameters: null });
export const unary = (operator: t.UnaryExpression['operator'], argument: JS): JS => ({ type: 'UnaryExpression', operator, argument, prefix: true });
export const binary = (left: JS, operator: t.BinaryExpression['operator'], right: JS): JS => ({ type: 'BinaryExpression', operator, left, right });
export const logical = (left: JS, operator: t.LogicalExpression['operator'], right: JS): JS => ({ type: 'LogicalExpression', operator, left, right });
export const conditional = (test: JS, consequent: JS, alternate: JS): JS => ({ type: 'ConditionalExpression', test, consequent, alternate });
export const sequence = (...expressions: JS[]): JS => ({ type: 'SequenceExpression', expressions });
export const assign = (left: Name | t.MemberExpression, right: JS, operator = '='): JS => ({ type: 'AssignmentExpression', operator, left, right });
/** V8 stops inlining `push` for good once a call of it has changed the kind of an array's elements. */
export const append = (list: JS, item: JS): JS => assign(index(list, member(list, 'length')), item);
export const increment = (argument: Name): JS => ({ type: 'UpdateExpression', operator: '++', argument, prefix: false });
/** `--counter < 0`. */
export const runsOut = (counter: JS): JS => binary({ type: 'UpdateExpression', operator: '--', prefix: true, argument: counter }, '<', number(0));
export const all = (...tests: JS[]): JS => tests.reduce((earlier, test) => logical(earlier, '&&', test));
export const typeIs = (value: JS, operator: '===' | '!==', type: string): JS => binary(unary('typeof', value), operator, string(type));
export const not = (test: JS): JS => (test.type === 'UnaryExpression' && test.operator === '!' ? test.argument : unary('!', test));

export const block = (body: JSStatement[]): t.BlockStatement => ({ type: 'BlockStatement', body, directives: [] });
export const statement = (expression: JS): JSStatement => ({ type: 'ExpressionStatement', expression });
export const returning = (argument: JS): JSStatement => ({ type: 'ReturnStatement', argument });
export const throwing = (argument: JS): JSStatement => ({ type: 'ThrowStatement', argument });
export const breaking = (label?: Name): JSStatement => ({ type: 'BreakStatement', label });
export const continuing = (label: Name): JSStatement => ({ type: 'ContinueStatement', label });
export const labeled = (label: Name, body: JSStatement): JSStatement => ({ type: 'LabeledStatement', label, body });

export function declare(kind: 'let' | 'const' | 'var', bindings: [id: Name | t.ObjectPattern, init?: JS][]): t.VariableDeclaration {
  return { type: 'VariableDeclaration', kind, declarations: bindings.map(([id, init]) => ({ type: 'VariableDeclarator', id, init })) };
}

export function destructure(names: Iterable<string>): t.ObjectPattern {
  return onOneLine({ type: 'ObjectPattern', properties: [...names].map((key) => ({ type: 'ObjectProperty', key: name(key), value: name(key), computed: false, shorthand: true })) });
}

export function ifElse(test: JS, consequent: JSStatement[], alternate: JSStatement[] = []): JSStatement {
  if (consequent.length === 0 && alternate.length > 0) return ifElse(not(test), alternate);
  const otherwise = alternate.length === 0 ? undefined : alternate.length === 1 && alternate[0].type === 'IfStatement' ? alternate[0] : block(alternate);
  return { type: 'IfStatement', test, consequent: block(consequent), alternate: otherwise };
}

export function loop(body: JSStatement[], test?: JS, init?: JS | t.VariableDeclaration, update?: JS): t.ForStatement {
  return { type: 'ForStatement', init, test, update, body: block(body) };
}

export const THROWN = name('thrown');

/** The catch clause names what it caught `thrown`. */
export function attempt(body: JSStatement[], handler: JSStatement[] | undefined, finalizer: JSStatement[] = []): JSStatement[] {
  if (handler === undefined && finalizer.length === 0) return body;
  const clause: t.CatchClause | undefined = handler && { type: 'CatchClause', param: THROWN, body: block(handler) };
  return [{ type: 'TryStatement', block: block(body), handler: clause, finalizer: finalizer.length > 0 ? block(finalizer) : undefined }];
}

export function func(id: Name | undefined, params: Name[], body: JSStatement[]): t.FunctionExpression {
  return { type: 'FunctionExpression', id, params, body: block(body), generator: false, async: false };
}

/** V8 compiles a function in parentheses at once, instead of parsing it a second time when it is first called. */
export const parenthesized = (expression: JS): JS => ({ type: 'ParenthesizedExpression', expression });

export function arrow(params: Name[], body: JSStatement[]): JS {
  return { type: 'ArrowFunctionExpression', params, body: block(body), async: false, expression: false };
}

export function isLiteral(node: JS): boolean {
  return node.type.endsWith('Literal') || node === UNDEFINED || (node.type === 'UnaryExpression' && isLiteral(node.argument));
}
