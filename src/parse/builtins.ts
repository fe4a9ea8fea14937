// Builtin functions whose operands their entry in the table describes.
import type { Builtin } from '../../runtime/builtins/table/builtin';
import { BUILTINS } from '../../runtime/builtins/table/index';
import type { Expression } from './ast';
import { asHandle, isUnaryPrototype, parseParenthesizedArguments, parseUnaryOperand, prototypeItems } from './calls';
import { checkAssignable, describeNode } from './checks';
import { parseCommaTail, parseList } from './expressions';
import { builtinNode, isAggregate, isListTarget, listNode, sigilOf, unwrap } from './nodes';
import type { Parser } from './parser';
import { checkBuiltin, checkSignedOperand } from './slips';
import { peekOperator } from './variables';
import { isKeyword } from './words';

/** Named unary operators that read several operands in parentheses as one, with the comma operator. */
const TAKES_COMMA_EXPRESSION = new Set(
  `close closedir fileno getc getpeername getsockname lstat prototype readdir rewinddir stat tell telldir
   write`.split(/\s+/),
);

const operandItems = new Map<Builtin, ReturnType<typeof prototypeItems>>();

/** The kind of each operand, in the notation of `Builtin.operands`. */
export function operandsOf(builtin: Builtin): ReturnType<typeof prototypeItems> {
  let found = operandItems.get(builtin);
  if (found === undefined) operandItems.set(builtin, (found = prototypeItems(builtin.operands ?? builtin.prototype ?? '@')));
  return found;
}

/** Takes a word that can only be a handle here, though it would otherwise parse as a method call or a keyword. */
function takeBareHandle(parser: Parser): Expression | undefined {
  const scanner = parser.scanner;
  scanner.peek();
  const { at, position } = scanner;
  const name = parser.takeName();
  if (name !== undefined && !isKeyword(parser, name) && !name.startsWith('CORE::') && !parser.scope.find(`&${name}`) && !scanner.sees(/\s*(?:\(|->|=>)/y)) {
    if (!parser.compileTime.ask('sub', parser.qualify(name)) || parser.compileTime.ask('handle', parser.qualify(name))) return { kind: 'bareword', at, name, isAllowed: true };
  }
  scanner.position = position;
  return undefined;
}

function parseOperands(parser: Parser, name: string): Expression[] {
  const scanner = parser.scanner;
  const builtin = BUILTINS.get(name) as Builtin;
  // These two take a list, but only in parentheses.
  const syntax = name === 'chomp' || name === 'chop' ? '_' : (builtin.prototype ?? builtin.operands ?? '@');
  const isUnary = isUnaryPrototype(syntax);
  if (isUnary) checkSignedOperand(parser);
  const hasParentheses = peekOperator(parser) === '(';
  if ('*>'.includes(operandsOf(builtin).items[0] ?? '?')) {
    const position = scanner.position;
    if (hasParentheses) scanner.position++;
    const handle = takeBareHandle(parser);
    if (handle !== undefined && (!hasParentheses || /[,)]/.test(scanner.peek()))) {
      const operands = isUnary && !hasParentheses ? [handle] : parseCommaTail(parser, handle);
      if (hasParentheses) parser.expect(')');
      return operands;
    }
    scanner.position = position;
  }
  if (hasParentheses) return parseParenthesizedArguments(parser);
  return syntax === '' ? [] : isUnary ? parseUnaryOperand(parser) : parseList(parser);
}

function checkContainer(parser: Parser, name: string, index: number, item: string, node: Expression): void {
  const sigils = item.replace(/[\\[\]]/g, '');
  if (sigils.includes('$') || sigils.includes(sigilOf(node) ?? '?')) return;
  if (!isAggregate(node) && node.kind !== 'string' && node.kind !== 'number' && node.kind !== 'bareword') {
    parser.error(`Experimental ${name} on scalar is now forbidden`);
  }
  const expected = sigils === '@' ? 'array' : sigils === '%' ? 'hash' : 'hash or array';
  parser.errorNear(`Type of arg ${index + 1} to ${name} must be ${expected} (not ${describeNode(node)})`);
}

/** Some builtins reach their helper as a list of aliases, though they take a fixed number of operands. */
function checkFixedCount(parser: Parser, name: string, { prototype = '@' }: Builtin, count: number): void {
  const isSystemSelect = name === 'select' && count > 1;
  const { items, required } = prototypeItems(isSystemSelect ? '$$$$' : prototype);
  const description = isSystemSelect ? 'select system call' : name;
  if (count < required) parser.errorNear(`Not enough arguments for ${description}`);
  else if (count > items.length && !items.includes('@')) parser.errorNear(`Too many arguments for ${description}`);
}

/** Checks the operands against the table, and fills in `$_`. */
export function builtinCall(parser: Parser, name: string, written: Expression[], at: number): Expression {
  const builtin = BUILTINS.get(name) as Builtin;
  const { items, required } = operandsOf(builtin);
  const description = builtin.description ?? name;
  const isSpread = written.length === 1 && written[0].kind === 'list' && required > 1;
  const args = (isSpread && written[0].kind === 'list' ? written[0].items : written).slice();
  const rest = items.findIndex((item) => '@^~'.includes(item));
  if (rest < 0 && args.length > items.length) parser.errorNear(`Too many arguments for ${description}`);
  if (args.length < required) parser.errorNear(`Not enough arguments for ${description}`);
  else if (rest >= 0) checkFixedCount(parser, name, builtin, args.length);
  if (items[args.length] === '_' || items[args.length] === '~') args.push(parser.topic(at));
  for (const [index, item] of items.slice(0, rest < 0 ? args.length : Math.min(rest, args.length)).entries()) {
    if (item === '*' || item === '>') args[index] = asHandle(parser, args[index]);
    else if (item[0] === '\\') {
      args[index] = unwrap(args[index]);
      if (item === '\\$' && !isListTarget(args[index])) checkAssignable(parser, args[index], description);
      else checkContainer(parser, name, index, item, args[index]);
    }
  }
  return { kind: 'builtin', at, name, args };
}

/** A literal `undef` asks `open` for a temporary file, but a variable that is undefined is only an empty name. */
function asFileName(node: Expression): Expression {
  const isPlainVariable = (node.kind === 'lexical' || node.kind === 'global') && sigilOf(node) === '$' && !node.declares;
  return isPlainVariable ? { kind: 'logical', at: node.at, operator: '//', left: node, right: { kind: 'interpolation', at: node.at, parts: [{ ...node }] } } : node;
}

export function parseBuiltin(parser: Parser, name: string, at: number): Expression {
  const args = parseOperands(parser, name);
  if (args.length > 1 && TAKES_COMMA_EXPRESSION.has(name)) {
    args.push(builtinNode(at, 'scalar', listNode(at, args.splice(0))));
  }
  const allowBareword = (node: Expression | undefined): void => {
    if (node?.kind === 'bareword') node.isAllowed = true;
  };
  if (name === 'select' && args.length === 1) args[0] = asHandle(parser, args[0]);
  else if (name === 'open' && args.length === 3) args[2] = args[1].kind === 'string' && String(args[1].value).includes('&') ? asHandle(parser, args[2]) : asFileName(args[2]);
  else if (name === 'pos' && args.length === 1 && isAggregate(args[0])) checkAssignable(parser, args[0], 'match position');
  else if (name === 'tie' && args[0]?.kind === 'bareword') checkAssignable(parser, args[0], name);
  else if (name === 'tie') allowBareword(args[1]);
  else if (['stat', 'lstat', 'chdir', 'truncate'].includes(name) && args.length > 0) args[0] = asHandle(parser, args[0]);
  else if ((name === 'shift' || name === 'pop') && args.length === 0) args.push(parser.global('@', parser.shiftsArgv ? 'ARGV' : '_', at));
  else if ((name === 'chop' || name === 'stat' || name === 'lstat') && args.length === 0) args.push(parser.topic(at));
  else if (name === 'chomp' || name === 'chop') args.forEach((operand) => checkAssignable(parser, operand, name));
  checkBuiltin(parser, name, args);
  return builtinCall(parser, name, args, at);
}
