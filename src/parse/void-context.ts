// "Useless use of ... in void context".
import { escapeForMessage } from '../../runtime/core/warnings';
import { toText } from '../../runtime/values/convert';
import type { Block, Expression, Statement } from './ast';
import { describeNode } from './checks';
import { constantValue } from './constants';
import { isAggregate } from './nodes';
import type { Parser } from './parser';

const USELESS_BUILTINS = new Set(
  `abs atan2 caller chr cos crypt defined eof exp fc fileno getgrgid getgrnam getpeername getpgrp getppid getpriority getpwnam getpwuid
   getsockname getsockopt gmtime hex index int join lc lcfirst length localtime log oct ord pack prototype quotemeta readlink ref reverse
   rindex sin sprintf sqrt tell telldir time times uc ucfirst unpack vec wantarray __SUB__`.split(/\s+/),
);

/** What a node is called, if it does nothing but give a value. */
function uselessness(node: Expression): string | undefined {
  const constant = constantValue(node);
  if (typeof constant === 'number' || typeof constant === 'bigint') return constant === 0 || constant === 1 ? undefined : `a constant (${toText(constant)})`;
  if (typeof constant === 'boolean') return undefined;
  if (constant !== undefined) return `a constant ("${escapeForMessage(toText(constant).slice(0, 32))}"${toText(constant).length > 32 ? '...' : ''})`;
  switch (node.kind) {
    case 'lexical': return node.declares ? undefined : describeNode(node);
    case 'global': return node.declares ? undefined : 'a variable';
    case 'deref': return 'a variable';
    case 'interpolation': return 'string';
    case 'unary': return node.operator === '!' && node.operand.kind === 'match' ? 'negative pattern binding (!~)' : node.operator === '!' && /^(?:substitute|transliterate)$/.test(node.operand.kind) ? undefined : describeNode(node);
    case 'binary': return node.operator === '~~' || node.left.kind === 'unitConstant' ? undefined : describeNode(node);
    case 'builtin': return USELESS_BUILTINS.has(node.name) || (node.name === 'substr' && node.args.length < 4) ? describeNode(node) : undefined;
    case 'substitute': return node.copy ? 'non-destructive substitution (s///r)' : undefined;
    case 'transliterate': return node.flags.includes('r') ? 'non-destructive transliteration (tr///r)' : undefined;
    case 'reference': return node.operand.kind === 'list' && (node.operand.items.length !== 1 || isAggregate(node.operand.items[0])) ? 'reference constructor' : describeNode(node);
    case 'element': case 'slice': case 'listSlice': case 'lastIndex': case 'globPart': case 'anonymousArray': case 'anonymousHash':
    case 'closure': case 'range': case 'sort': case 'split':
      return describeNode(node);
    default: return undefined;
  }
}

function checkExpression(parser: Parser, node: Expression, statement: Statement): void {
  if (node.kind === 'list') for (const item of node.items) checkExpression(parser, item, statement);
  else if (node.kind === 'doBlock' || node.kind === 'evalBlock') checkLastStatement(parser, node.body);
  else if (node.kind === 'logical') {
    if (constantValue(node.left) === undefined) checkExpression(parser, node.right, statement);
  } else if (node.kind === 'conditional') {
    if (constantValue(node.condition) === undefined) for (const branch of [node.consequent, node.alternate]) checkExpression(parser, branch, statement);
  } else {
    const what = uselessness(node);
    if (what !== undefined) parser.compileTime.warn('void', false, `Useless use of ${what} in void context`, statement);
  }
}

function checkStatement(parser: Parser, statement: Statement): void {
  if (statement.kind === 'expression') {
    if (parser.warns('void', statement.state.hints)) checkExpression(parser, statement.expression, statement);
  } else if (statement.kind === 'if') {
    for (const body of [...statement.branches.map((branch) => branch.body), statement.otherwise]) checkLastStatement(parser, body);
  } else if (statement.kind === 'bareBlock' || statement.kind === 'scope') checkLastStatement(parser, statement.body);
}

/** Call it once the block's value is known to be unused. */
export function checkLastStatement(parser: Parser, block: Block | undefined): void {
  const last = block?.statements.at(-1);
  if (last !== undefined) checkStatement(parser, last);
}

/** Checks all that is in void context whatever becomes of the block's own value. */
export function checkVoidContexts(parser: Parser, { statements }: Block): void {
  for (const [index, statement] of statements.entries()) {
    const loop = statement.kind === 'scope' ? statement.body.statements.at(-1) : statement;
    if (loop?.kind === 'while' || loop?.kind === 'foreach') for (const body of [loop.body, loop.continuation]) checkLastStatement(parser, body);
    if (index < statements.length - 1) checkStatement(parser, statement);
  }
}

/** `(A, B)` as a scalar, which discards all but its last item. */
export function checkScalarContext(parser: Parser, node: Expression): void {
  if (node.kind === 'sort') parser.warn('scalar', 'Useless use of sort in scalar context');
  if (node.kind !== 'list' || node.items.length < 2 || !parser.warns('void')) return;
  for (const what of node.items.slice(0, -1).map(uselessness)) if (what !== undefined) parser.warn('void', `Useless use of ${what} in void context`);
}
