// Calls of subs and methods, and what prototypes do to their arguments.
import { NAMESAKE } from '../../runtime/unit/steps';
import { fromText } from '../../runtime/values/wide-string';
import type { Expression, VariableNode } from './ast';
import { describeNode } from './checks';
import { parseAbove, parseAssignment, parseCommaTail, parseList, PRECEDENCE, startsTerm } from './expressions';
import { builtinNode, derefNode, isAggregate, listNode, referenceNode, sigilOf, stringNode, unwrap } from './nodes';
import type { Parser } from './parser';
import { checkBareword } from './slips';
import { parseBlock } from './statements';
import { parseSub } from './subs';
import { parseBracketed, parseListSlices } from './terms';
import { parsePostfix, parseSimpleScalar, peekOperator } from './variables';

export function parseParenthesizedArguments(parser: Parser): Expression[] {
  parser.scanner.peek();
  return parseBracketed(parser, ')');
}

/** What follows `->` when it is a method. */
export function parseMethodCall(parser: Parser, invocant: Expression): Expression {
  const scanner = parser.scanner;
  if (invocant.kind === 'bareword') invocant.isAllowed = true;
  const at = scanner.at;
  let method: string | Expression;
  if (scanner.takeText('&')) {
    const variable = parser.lookUp(`&${parser.takeName()}`);
    method = typeof variable === 'object' ? referenceNode({ kind: 'lexical', at, variable }) : parser.syntaxError();
  } else method = scanner.character() === '$' ? parseSimpleScalar(parser) : (parser.takeName() ?? parser.syntaxError());
  return { kind: 'method', at: invocant.at, invocant, method, args: peekOperator(parser) === '(' ? parseParenthesizedArguments(parser) : [] };
}

/** The prototype in an answer to the `sub` question. */
export function prototypeIn(facts: string): string | undefined {
  const start = facts.indexOf('(');
  return start < 0 ? undefined : facts.slice(start + 1);
}

/** The items of a prototype, such as `\@` or `\[$%]`, and how many of them are required. */
export function prototypeItems(prototype: string): { items: string[]; required: number } {
  const tokens: string[] = prototype.match(/\\\[[^\]]*\]|\\.|\S/g) ?? [];
  const optional = tokens.findIndex((token) => ';@%_^~'.includes(token));
  return { items: tokens.filter((token) => token !== ';'), required: optional < 0 ? tokens.length : optional };
}

/** Whether a prototype makes its sub a named unary operator. */
export function isUnaryPrototype(prototype: string): boolean {
  return /^;*(?:[$_*+>]|\\[^[]|\\\[[^\]]*\])$/.test(prototype.replace(/\s/g, ''));
}

/** The operand of a named unary operator, with no parentheses. */
export function parseUnaryOperand(parser: Parser): Expression[] {
  return startsTerm(parser) && !parser.scanner.startsWith('//') ? [parseAbove(parser, PRECEDENCE.namedUnary)] : [];
}

/** A bareword as a handle; anything else as it is. */
export function asHandle(parser: Parser, written: Expression): Expression {
  const node = unwrap(written);
  if (node.kind !== 'bareword') return written;
  node.isAllowed = true;
  checkBareword(parser, node.name, node.at);
  if (!parser.feature('bareword_filehandles') && !/^(?:main::)?(?:STD(?:IN|OUT|ERR)|ARGV(?:OUT)?|DATA|_)$/.test(node.name)) {
    parser.error(`Bareword filehandle "${node.name}" not allowed under 'no feature "bareword_filehandles"'`);
  }
  const glob = parser.global('*', node.name, node.at);
  parser.mention(glob, false);
  if (node.name !== '_') parser.compileTime.declareHandle(glob.name);
  return referenceNode(glob);
}

/** The operand of a file test. */
export function parseHandleOrOperand(parser: Parser): Expression {
  const at = parser.scanner.at;
  if (parser.scanner.take(/_(?![\w(:])/y)) return referenceNode(parser.global('*', '_', at));
  if (parser.scanner.character() !== '(') return asHandle(parser, parseAbove(parser, PRECEDENCE.namedUnary));
  const items = parseParenthesizedArguments(parser);
  return items.length === 0 ? parser.topic(at) : asHandle(parser, parsePostfix(parser, parseListSlices(parser, listNode(at, items, true))));
}

const SIGIL_NAMES: Record<string, string> = { $: 'scalar', '@': 'array', '%': 'hash', '&': 'subroutine', '*': 'symbol' };

/** The sigil that an argument has for a backslashed prototype item. */
function referableSigil(node: Expression): string | undefined {
  if (node.kind === 'call' && node.hasAmpersand && node.args === undefined) return '&';
  const isScalarLvalue = ['element', 'assign', 'compoundAssign', 'lastIndex', 'call', 'method', 'builtin', 'conditional'].includes(node.kind);
  return sigilOf(node) ?? (isScalarLvalue ? '$' : undefined);
}

function applyPrototypeItem(parser: Parser, item: string, written: Expression, complain: (expected: string) => void, isFirst: boolean): Expression {
  const node = unwrap(written);
  if (item[0] === '\\') {
    const sigils = item.replace(/[\\[\]]/g, '');
    if (!sigils.includes(referableSigil(node) ?? '?')) complain(item[1] === '[' ? item.slice(1) : SIGIL_NAMES[sigils]);
    return referenceNode(node);
  }
  if (item === '&') {
    const isUndef = node.kind === 'builtin' && node.name === 'undef';
    if (node.kind !== 'closure' && !isUndef && !(node.kind === 'reference' && referableSigil(unwrap(node.operand)) === '&')) {
      complain(isFirst ? 'block or sub {}' : 'sub {}');
    }
    return node;
  }
  if (item === '*' && node.kind === 'bareword') node.isAllowed = true;
  if ((item === '*' && sigilOf(node) === '*') || (item === '+' && isAggregate(node))) return referenceNode(node);
  return builtinNode(node.at, 'scalar', node);
}

export function applyPrototype(parser: Parser, name: string, prototype: string, written: Expression[], at: number): Expression[] {
  const { items, required } = prototypeItems(prototype);
  const args = written.length === 1 && written[0].kind === 'list' && items.length > 1 ? written[0].items : written;
  const applied: Expression[] = [];
  if (args.length > 0 && /_\s*[^\s;@%]/.test(prototype)) parser.fail(`Malformed prototype for ${name}: ${prototype}`);
  for (const [index, argument] of args.entries()) {
    const item = items[index];
    if (item === '@' || item === '%') return [...applied, ...args.slice(index)];
    if (item === undefined) {
      parser.errorNear(`Too many arguments for ${name}`);
      return args;
    }
    if (!/^(?:[$_*+&]|\\[$@%&*]|\\\[[$@%&*]+\])$/.test(item)) parser.fail(`Malformed prototype for ${name}: ${prototype}`);
    const complain = (expected: string): void => parser.errorNear(`Type of arg ${index + 1} to ${name} must be ${expected} (not ${describeNode(unwrap(argument))})`);
    applied.push(applyPrototypeItem(parser, item, argument, complain, index === 0));
  }
  if (items[args.length] === '_' && !/;\s*_/.test(prototype)) applied.push(parser.topic(at));
  else if (args.length < required) parser.errorNear(`Not enough arguments for ${name}`);
  return applied;
}

function parseCallArguments(parser: Parser, prototype: string | undefined): Expression[] {
  const scanner = parser.scanner;
  const hasParentheses = peekOperator(parser) === '(';
  if (prototype !== undefined && /^[\s;]*&/.test(prototype) && !hasParentheses && scanner.character() === '{') {
    const block: Expression = { kind: 'closure', at: scanner.at, sub: parseSub(parser, 'closure', '__ANON__', () => parseBlock(parser)) };
    return [block, ...parseList(parser)];
  }
  if (hasParentheses) return parseParenthesizedArguments(parser);
  if (prototype?.trim() === '') return [];
  // A glob whose pattern starts with a space, which `startsTerm` would take for a comparison.
  if (!isUnaryPrototype(prototype ?? '') && scanner.sees(/<\s[^\n;>]*(?<![-=])>/y)) {
    return parseCommaTail(parser, parseAssignment(parser));
  }
  return prototype !== undefined && isUnaryPrototype(prototype) ? parseUnaryOperand(parser) : parseList(parser);
}

/** A call by name. The cursor is after the name, unless the arguments are given. */
export function parseCall(parser: Parser, callee: VariableNode, name: string, prototype: string | undefined, args = parseCallArguments(parser, prototype)): Expression {
  const constant = prototype === '' && args.length === 0 && callee.kind === 'global' && !parser.hasErrors ? parser.compileTime.ask('constant', callee.name) : '';
  if (constant !== '' && callee.kind === 'global') {
    return { kind: 'unitConstant', at: callee.at, index: parser.compileTime.inlineConstant(callee.glob), name, isInteger: constant.startsWith('integer'), isCopy: constant.endsWith('copy') };
  }
  return { kind: 'call', at: callee.at, callee, args: prototype === undefined ? args : applyPrototype(parser, name, prototype, args, callee.at) };
}

/** The qualified name of the sub that overrides a builtin here, if one does. */
export function overrideOf(parser: Parser, builtin: string): string | undefined {
  // A file that has not named its package yet should not depend on which one loads it.
  const isOwnPackage = parser.state.packageName !== undefined || parser.isProgram || builtin !== 'require';
  const found = parser.compileTime.ask('override', isOwnPackage ? parser.qualify(builtin) : `CORE::GLOBAL::${builtin}`);
  return found === '' || found === NAMESAKE ? undefined : found;
}

/** A call of the sub that overrides a builtin which was written as syntax, such as `<>`. */
export function overridable(parser: Parser, builtin: string, args: Expression[], at: number): Expression | undefined {
  const override = overrideOf(parser, builtin);
  if (override === undefined) return undefined;
  if (parser.compileTime.ask('prototype', override) === '(') parser.errorNear(`Too many arguments for ${override}`);
  return { kind: 'call', at, callee: parser.global('&', override, at), args };
}

/** `method Class ARGS` or `method $object ARGS`, if that is what follows the word `method`. */
export function parseIndirectMethodCall(parser: Parser, method: string, isSub: boolean, isKeyword: (word: string) => boolean): Expression | undefined {
  const scanner = parser.scanner;
  if (!parser.feature('indirect')) return undefined;
  const next = scanner.peek();
  const { at, position } = scanner;
  let invocant: Expression | undefined;
  if (next === '$' && !isSub) invocant = parseSimpleScalar(parser);
  else if (next === '{' && !isSub) invocant = { kind: 'doBlock', at, body: parseBlock(parser) };
  else {
    const name = parser.takeName();
    const isClass = (className: string): boolean => {
      if (className.endsWith('::')) return true;
      if (isKeyword(className) || scanner.sees(/\s*=>/y) || parser.scope.find(`&${className}`)) return false;
      if (parser.compileTime.ask('sub', parser.qualify(className))) return false;
      return !isSub || (parser.compileTime.ask('package', className) !== '' && !scanner.sees(/\s*->/y));
    };
    if (name !== undefined && isClass(name)) invocant = stringNode(at, fromText(name.replace(/::$/, '')));
  }
  if (invocant === undefined) {
    scanner.position = position;
    return undefined;
  }
  const args = peekOperator(parser) === '(' ? parseParenthesizedArguments(parser) : parseList(parser);
  if (invocant.kind !== 'doBlock') return { kind: 'method', at, invocant, method, args };
  // A block gives a list, so the invocant is known only when the call is made.
  const callee = derefNode('&', { kind: 'intrinsic', at, helper: 'dynamicMethod', args: [builtinNode(at, 'undef'), stringNode(at, fromText(method))] });
  return { kind: 'call', at, callee, args: [invocant, ...args] };
}
