// Warnings about code that compiles, but is probably not what was meant.
import { toText } from '../../runtime/values/convert';
import type { Block, Expression, LexicalVariable, SliceNode, Sub } from './ast';
import { describeNode } from './checks';
import { constantValue } from './constants';
import { flatten, isAggregate, isListTarget, isSpecial, runsOnce, sigilOf, unwrap } from './nodes';
import type { Parser } from './parser';
import { childrenOf, someNode } from './traverse';

/** A variable's name as it would be written here, without its sigil. */
function writtenName(parser: Parser, node: Expression): string | undefined {
  if (node.kind === 'lexical') return node.variable.name.slice(1);
  return node.kind === 'global' ? node.name.replace(/^main::/, '').replace(`${parser.packageName}::`, '') : undefined;
}

function aggregateName(parser: Parser, node: Expression): string {
  return `${sigilOf(node)}${writtenName(parser, node) ?? (sigilOf(node) === '@' ? 'array' : 'hash')}`;
}

/** What is tested for truth. */
export function checkCondition(parser: Parser, written: Expression): void {
  const node = unwrap(written);
  if (node.kind === 'bareword') parser.warn('bareword', 'Bareword found in conditional', node.at);
  if (node.kind !== 'assign' || isListTarget(node.target)) return;
  const value = unwrap(node.value);
  if (constantValue(value) !== undefined) parser.warn('syntax', 'Found = in conditional, should be ==', node.at);
  else if (value.kind === 'readline') parser.warn('misc', 'Value of <HANDLE> construct can be "0"; test with defined()', node.at);
  else if (value.kind === 'builtin' && /^(?:glob|readdir|each)$/.test(value.name)) {
    parser.warn('misc', `Value of ${value.name}${value.name === 'glob' ? ' construct' : '() operator'} can be "0"; test with defined()`, node.at);
  }
}

/** `my $x if 0`, which once made a static variable. */
export function refuseDeadDeclaration(parser: Parser, condition: Expression, guarded: Expression): void {
  const [first] = condition.kind === 'number' && condition.value === 0 ? flatten([guarded]) : [];
  if (first?.kind === 'lexical' && first.declares && !first.variable.isState) parser.fail('This use of my() in false conditional is no longer allowed');
}

const NUMERIC_COMPARISON = /^(?:[<>]=?|[=!]=|<=>)$/;

export function checkOperands(parser: Parser, operator: string, left: Expression, right: Expression): void {
  switch (operator) {
    case '&&': case '||': case '//': case 'and': case 'or': case 'xor': {
      const verb = left.kind === 'return' ? 'return' : left.kind === 'jump' ? left.verb : left.kind === 'builtin' && /^(?:die|exit)$/.test(left.name) ? left.name : undefined;
      if (verb !== undefined) parser.warn('syntax', `Possible precedence issue with control flow operator (${verb})`);
      if (operator === '&&' || operator === 'and') refuseDeadDeclaration(parser, left, right);
      return operator === '//' || operator === 'xor' ? undefined : checkCondition(parser, left);
    }
    case '&': case '|': case '^': {
      const compares = (node: Expression): boolean => node.kind === 'binary' && NUMERIC_COMPARISON.test(node.operator) && constantValue(node) === undefined;
      return compares(left) || compares(right) ? parser.warn('precedence', `Possible precedence problem on bitwise ${operator} operator`) : undefined;
    }
    case '!=': {
      const isSlip = right.kind === 'unary' && right.operand.kind !== 'number' && parser.source.text.startsWith('!=~', right.at - 2);
      return isSlip ? parser.warn('syntax', '!=~ should be !~') : undefined;
    }
    default: return undefined;
  }
}

/** The left side of `=~`. */
export function checkBinding(parser: Parser, subject: Expression, bound: Expression): void {
  if (!isAggregate(subject)) return;
  const name = aggregateName(parser, subject);
  parser.warn('misc', `Applying ${describeNode(bound)} to ${name} will act on scalar(${name})`);
}

/** The cursor is after `=`. */
export function checkReversedOperator(parser: Parser): void {
  if (parser.scanner.sees(/[-+*/%.^&|<]\s/y)) parser.warn('syntax', `Reversed ${parser.scanner.character()}= operator`);
}

function showKey(parser: Parser, { container, keys }: SliceNode): [name: string, subscript: string] | undefined {
  const name = writtenName(parser, container);
  const isOne = /^(?:number|string|element|interpolation|lastIndex)$/.test(keys.kind) || sigilOf(keys) === '$' || (keys.kind === 'binary' && keys.operator !== 'x');
  if (name === undefined || !isOne) return undefined;
  const value = constantValue(keys);
  const key = value === undefined ? '...' : typeof value === 'number' ? toText(value) : `"${toText(value)}"`;
  return [name, sigilOf(container) === '@' ? `[${key}]` : `{${key}}`];
}

/** A slice of one element, with the cursor after it. One that is assigned to gives list context, which may be the point. */
export function checkSlice(parser: Parser, slice: SliceNode): void {
  const shown = slice.withKeys || !parser.warns('syntax') || parser.scanner.sees(/\s*=[^=~>]/y) ? undefined : showKey(parser, slice)?.join('');
  if (shown !== undefined) parser.warn('syntax', `Scalar value @${shown} better written as $${shown}`);
}

/** What is assigned to a scalar. */
export function checkScalarValue(parser: Parser, value: Expression): void {
  const shown = value.kind === 'slice' && value.withKeys ? showKey(parser, value)?.join('') : undefined;
  if (shown !== undefined) parser.warn('syntax', `%${shown} in scalar context better written as $${shown}`);
}

export function checkBuiltin(parser: Parser, name: string, args: Expression[]): void {
  if ((name === 'push' || name === 'unshift') && args.length === 1) parser.warn('syntax', `Useless use of ${name} with no values`);
  const [first] = args;
  if (name === 'each' && first?.kind === 'deref' && /^anonymous/.test(first.operand.kind)) {
    parser.warn('syntax', `each on anonymous ${first.sigil === '@' ? 'array' : 'hash'} will always start from the beginning`);
  }
  if (name === 'open' && args.length === 1 && parser.scanner.startsWith('||') && first.kind === 'reference') {
    const handle = writtenName(parser, first.operand);
    parser.warnByDefault('precedence', `Precedence problem: open ${handle} should be open(${handle})`);
  }
  if (name !== 'length' || args.length !== 1 || !isAggregate(args[0])) return;
  const variable = aggregateName(parser, args[0]);
  parser.warn('syntax', `length() used on ${variable} (did you mean "scalar(${variable[0] === '%' ? 'keys ' : ''}${variable})"?)`);
}

/** `print (1 + 2) * 3`, with the cursor after the operator's name. */
export function checkSpacedParentheses(parser: Parser, name: string): void {
  const { text, position } = parser.scanner;
  if (!text.startsWith(' (', position) || !parser.warns('syntax')) return;
  const line = text.slice(position + 2, parser.scanner.endOfLine());
  let [offset, depth] = [0, 1];
  for (; offset < line.length && depth > 0; offset++) depth += line[offset] === '(' ? 1 : line[offset] === ')' ? -1 : 0;
  if (/^\s*[^\s;&|})\]oaiuwef!=]/.test(line.slice(offset))) parser.warn('syntax', `${name} (...) interpreted as function`);
}

const SIGN_SPACED_AS_OPERATOR = /\s+[-+]\s|\+(?![+=])|-(?![-=>]|[A-Za-z](?!\w))/y;

/** `rand + 3`, with the cursor after a named unary operator. The sign only looks like an operator. */
export function checkSignedOperand(parser: Parser): void {
  const { text, position } = parser.scanner;
  if (!parser.scanner.sees(SIGN_SPACED_AS_OPERATOR)) return;
  const name = /(?:CORE::)?(?:-\w|\w+)$/.exec(text.slice(Math.max(0, position - 32), position))?.[0];
  if (name === undefined) return;
  const rest = parser.scanner.lookAhead(() => parser.scanner.take(/[-\w]*/y)?.[0]);
  parser.warnByDefault('ambiguous', `Warning: Use of "${name}${rest}" without parentheses is ambiguous`);
}

/** `my $x, $y = ...`, with the cursor after the first variable. */
export function checkDeclaredList(parser: Parser, declarator: string, target: Expression): void {
  if (target.kind !== 'list' && parser.scanner.sees(/\s*,[,\s]*(?:[$@%*]\w+[,\s]*)+[;=]/y)) parser.warn('parenthesis', `Parentheses missing around "${declarator}" list`);
}

export function checkBareword(parser: Parser, name: string, at: number): void {
  if (/^[a-z]+$/.test(name) && parser.warns('reserved') && !parser.compileTime.ask('package', name)) {
    parser.warn('reserved', `Unquoted string "${name}" may clash with future reserved word`, at);
  }
}

/** `"name@example.com"`, with the cursor at the `@`. */
export function checkInterpolatedArray(parser: Parser): void {
  if (!parser.warns('ambiguous')) return;
  const name = parser.scanner.lookAhead(() => (parser.scanner.takeText('@') && parser.scanner.sees(/[A-Za-z]/y) ? parser.takeName() : undefined));
  if (name === undefined || parser.scanner.sees(/@[\w:]+\{/y) || parser.scope.find(`@${name}`) !== undefined) return;
  const qualified = parser.qualify(name);
  if (!parser.packageArrays.has(qualified) && !parser.compileTime.ask('array', qualified)) {
    parser.warn('ambiguous', `Possible unintended interpolation of @${name} in string`);
  }
}

/** A named sub inside another sub keeps the first instance of that sub's variable. Call it before the use is noted. */
export function checkSharing(parser: Parser, variable: LexicalVariable): void {
  const { owner } = variable;
  if (owner === parser.sub || owner === undefined || runsOnce(owner) || (variable.isState && owner.kind === 'named')) return;
  let named: Sub | undefined = parser.sub;
  while (named?.kind === 'closure' && named !== owner) named = named.parent;
  if (named === undefined || named === owner || runsOnce(named) || named.isFormat || named.captures.has(variable)) return;
  const what = variable.sigil === '&' ? 'Subroutine' : 'Variable';
  parser.warn('closure', `${what} "${variable.name}" ${owner.kind === 'closure' ? 'is not available' : 'will not stay shared'}`);
}

/** A sub with a prototype that was called before perl knew it. */
export function checkEarlyCalls(parser: Parser, name: string): void {
  for (const place of parser.earlyCalls.get(name) ?? []) parser.compileTime.warn('prototype', false, `${name}() called too early to check prototype`, place);
  parser.earlyCalls.delete(name);
}

export function checkTransliteration(parser: Parser, { search, replacement, flags }: Expression & { kind: 'transliterate' }): void {
  const count = (ranges: number[]): number => ranges.reduce((sum, point, index) => sum + (index % 2 === 0 ? 1 - point : point), 0);
  const excess = flags.includes('c') ? -1 : count(replacement) - count(search);
  if (excess > 0) parser.warn('misc', 'Replacement list is longer than search list');
  else if (excess === 0 && flags.includes('d') && search.length > 0) parser.warn('misc', 'Useless use of /d modifier in transliteration operator');
}

/** `sort { $a <=> $b }` where `$a` or `$b` is a lexical, which sort does not set. */
export function checkComparator(parser: Parser, { statements }: Block): void {
  const order = statements.length === 1 && statements[0].kind === 'expression' ? statements[0].expression : undefined;
  if (order?.kind !== 'binary' || (order.operator !== '<=>' && order.operator !== 'cmp')) return;
  for (const operand of [order.left, order.right]) {
    if (operand.kind !== 'lexical' || !/^\$[ab]$/.test(operand.variable.name)) continue;
    parser.warn('syntax', `"${operand.variable.isState ? 'state' : 'my'} ${operand.variable.name}" used in sort comparison`);
  }
}

/** A statement after an `exec`, other than one that reports its failure. */
export function checkUnreachable(parser: Parser, { statements }: Block): void {
  for (const [index, statement] of statements.entries()) {
    const next = statement.kind === 'expression' && statement.expression.kind === 'indirect' && statement.expression.name === 'exec' ? statements[index + 1] : undefined;
    if (next === undefined || (next.kind === 'expression' && next.expression.kind === 'builtin' && /^(?:die|warn|exit)$/.test(next.expression.name))) continue;
    for (const message of ['Statement unlikely to be reached', '\t(Maybe you meant system() when you said exec()?)\n']) parser.compileTime.warn('exec', false, message, next);
  }
}

/** `@_` in the body of a sub that has a signature. The cursor is after the body. */
export function checkArgumentsUnused(parser: Parser, body: Block): void {
  if (!/@_|\$_\[|\$#_|\bshift\b|\bpop\b/.test(parser.source.text.slice(body.at, parser.scanner.at))) return;
  someNode(body, (node) => {
    if ('labels' in node || node.kind === 'block') return false;
    const used = childrenOf(node).find((child) => child?.kind === 'global' && isSpecial(child, '@', '_'));
    if (used === undefined) return false;
    const message = `${used.at === node.at && node.kind === 'builtin' ? 'Implicit use' : 'Use'} of @_ in ${describeNode(node)} with signatured subroutine is experimental`;
    parser.warnByDefault('experimental::args_array_with_signatures', message, node.at);
    return false;
  });
}
