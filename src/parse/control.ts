// Compound statements.
import type { Block, Branch, Expression, ForeachForm, Statement, StatementForm, StatementHeader } from './ast';
import { type Declarator, parseClassOfVariable, parseDeclaredVariable } from './declarations';
import { assignment, parseExpression, smartMatch } from './expressions';
import { builtinNode, isListTarget, listNode, notNode, referenceNode, unwrap } from './nodes';
import type { Parser } from './parser';
import { checkCondition } from './slips';
import { parseBlock, parseModifier, statementOf } from './statements';
import { findExit } from './traverse';
import { parseTerm } from './terms';
import { parseSimpleScalar, variableNamed } from './variables';

type CompoundParser = (parser: Parser, header: StatementHeader, word: string) => StatementForm;

/** Parses a compound statement in a scope of its own. `before` collects statements that must precede it. */
function withHeadScope(parser: Parser, header: StatementHeader, parse: (before: Statement[]) => StatementForm): StatementForm {
  return parser.scoped(() => {
    const statements: Statement[] = [];
    const form = parse(statements);
    const declared = parser.scope.takeDeclared();
    if (declared.length === 0 && statements.length === 0) return form;
    statements.push({ ...header, ...form, declared, isInHeadScope: true });
    return { kind: 'scope', body: { kind: 'block', at: header.at, statements } };
  });
}

/** An expression up to `close`, whose variables are visible afterwards. */
function parseClause(parser: Parser, close: string): Expression | undefined {
  const expression = parser.scanner.peek() === close ? undefined : parseExpression(parser);
  parser.expect(close);
  parser.scope.introducePending();
  return expression;
}

function parseCondition(parser: Parser): Expression {
  parser.expect('(');
  return parser.scanner.peek() === ')' ? parser.syntaxError() : (parseClause(parser, ')') as Expression);
}

const parseContinuation = (parser: Parser): Block | undefined => (parser.acceptWord('continue') ? parseBlock(parser) : undefined);

const parseIf: CompoundParser = (parser, header, word) =>
  withHeadScope(parser, header, () => {
    const branches: Branch[] = [];
    do {
      const at = branches.length === 0 ? header.at : parser.scanner.at;
      const condition = parseCondition(parser);
      checkCondition(parser, condition);
      branches.push({ at, line: parser.source.line(at), condition, isNegated: word === 'unless' && branches.length === 0, body: parseBlock(parser) });
    } while (parser.acceptWord('elsif'));
    return { kind: 'if', branches, otherwise: parser.acceptWord('else') ? parseBlock(parser) : undefined };
  });

/** A loop that reads lines, names or keys assigns to `$_` by default, and tests for definedness. */
export function loopCondition(parser: Parser, written: Expression): Expression {
  const iterates = (node: Expression): boolean =>
    node.kind === 'readline' ||
    (node.kind === 'builtin' && ['glob', 'readdir', 'each'].includes(node.name)) ||
    (node.kind === 'call' && node.callee.kind === 'global' && /::(?:glob|readline)$/.test(node.callee.name));
  const condition = unwrap(written);
  if (iterates(condition)) return builtinNode(written.at, 'defined', assignment(parser, parser.topic(written.at), '=', condition));
  const assignsNext = condition.kind === 'assign' && !isListTarget(condition.target) && iterates(unwrap(condition.value));
  if (!assignsNext) checkCondition(parser, condition);
  return assignsNext ? builtinNode(written.at, 'defined', condition) : written;
}

const parseWhile: CompoundParser = (parser, _header, word) =>
  parser.scoped(() => {
    parser.expect('(');
    const written = parseClause(parser, ')');
    const condition = written && (word === 'while' ? loopCondition(parser, written) : notNode(written));
    const variables = parser.scope.takeDeclared();
    return { kind: 'while', condition, variables, body: parseBlock(parser), continuation: parseContinuation(parser), modifier: undefined };
  });

/** The rest of `for (INIT; CONDITION; STEP)`, after the first semicolon. */
function parseCountedFor(parser: Parser): StatementForm {
  const written = parseClause(parser, ';');
  const expression = parser.scanner.peek() === ')' ? undefined : parseExpression(parser);
  const step = expression && statementOf(parser, parseModifier(parser, expression), expression.at);
  parser.expect(')');
  parser.scope.introducePending();
  const variables = parser.scope.takeDeclared();
  const continuation: Block | undefined = step && { kind: 'block', at: step.at, statements: [step] };
  return { kind: 'while', condition: written && loopCondition(parser, written), variables, body: parseBlock(parser), continuation, modifier: undefined };
}

function parseLoopVariables(parser: Parser): ForeachForm['variables'] {
  const scanner = parser.scanner;
  const declarator = scanner.take(/(?:CORE::)?(my|our|state)\b/y)?.[1] as Declarator | undefined;
  if (declarator === undefined) {
    if (scanner.character() !== '$') parser.fail('Missing $ on loop variable');
    const named = parseSimpleScalar(parser);
    // A loop over an existing lexical has a variable of its own, which subs made earlier do not see.
    if (named.kind === 'lexical') return [{ ...named, variable: parser.declare(named.variable.name), declares: true }];
    return named.kind === 'global' ? [named] : parser.unsupported('a dereference as a loop variable');
  }
  if (!scanner.accept('(')) {
    parseClassOfVariable(parser);
    return [parseDeclaredVariable(parser, declarator === 'our' ? 'our' : 'my')];
  }
  if (declarator !== 'my') parser.fail('Missing $ on loop variable');
  const variables: ForeachForm['variables'] = [];
  do {
    if (!parser.acceptComma() || variables.length === 0) variables.push(parseDeclaredVariable(parser, 'my'));
  } while (!scanner.accept(')'));
  return variables;
}

/** `for \my %h (...)`: loops over a hidden variable, and aliases the written one to each of its values. */
function parseAliasingForeach(parser: Parser, at: number): StatementForm {
  const parseTarget = (): Expression => {
    if (!parser.scanner.accept('&')) return parser.scanner.character() === '$' ? parseSimpleScalar(parser) : parseTerm(parser, false);
    return { kind: 'call', at, callee: variableNamed(parser, '&', parser.takeName() ?? parser.syntaxError(), at), args: undefined, hasAmpersand: true };
  };
  const written = parser.scanner.accept('\\') ? referenceNode(parseTarget()) : parseTarget();
  const variable = written.kind === 'reference' ? written.operand : written;
  // The loop's alias lasts only as long as the loop.
  const isOuter = variable.kind === 'lexical' && !variable.declares;
  const target = isOuter ? referenceNode({ ...variable, variable: parser.declare(variable.variable.name), declares: true })
    : variable.kind === 'global' ? referenceNode({ kind: 'local', at, target: variable }) : written;
  const declared = parser.scope.takeDeclared();
  const each = parser.declare('$ reference');
  parser.scope.takeDeclared();
  parser.expect('(');
  const list = parseClause(parser, ')') ?? listNode(at, []);
  const alias = statementOf(parser, { kind: 'expression', expression: assignment(parser, target, '=', { kind: 'lexical', at, variable: each }) }, at);
  const body = parseBlock(parser);
  body.statements.unshift({ ...alias, declared });
  return { kind: 'foreach', variables: [{ kind: 'lexical', at, variable: each, declares: true }], list, body, continuation: parseContinuation(parser) };
}

const parseFor: CompoundParser = (parser, header) =>
  withHeadScope(parser, header, (before) => {
    const scanner = parser.scanner;
    const at = header.at;
    const isImplicit = scanner.peek() === '(';
    if (scanner.sees(/\\|(?:CORE::)?(?:my|our|state)\s*\\/y)) return parseAliasingForeach(parser, at);
    const variables = isImplicit ? [parser.topic(at)] : parseLoopVariables(parser);
    // The loop owns its variables, and its list cannot see them.
    parser.scope.takeDeclared();
    const pending = parser.scope.pending.splice(0);
    parser.expect('(');
    const first = /[;)]/.test(scanner.peek()) ? undefined : parseExpression(parser);
    const start = first && isImplicit ? parseModifier(parser, first) : undefined;
    parser.scope.pending.push(...pending);
    parser.scope.introducePending();
    if (isImplicit && scanner.accept(';')) {
      if (start !== undefined) before.push({ ...header, labels: [], ...start, declared: parser.scope.takeDeclared() });
      return parseCountedFor(parser);
    }
    if (start !== undefined && (start.kind !== 'expression' || start.expression !== first)) parser.syntaxError();
    parser.expect(')');
    return { kind: 'foreach', variables, list: first ?? listNode(at, []), body: parseBlock(parser), continuation: parseContinuation(parser) };
  });

const parseTry: CompoundParser = (parser) => {
  const body = parseBlock(parser);
  if (!parser.acceptWord('catch')) parser.syntaxError();
  const [error, handler] = parser.scoped(() => {
    parser.expect('(');
    const node = parseDeclaredVariable(parser, 'my');
    parser.expect(')');
    parser.scope.introducePending();
    return [node.kind === 'lexical' ? node.variable : undefined, parseBlock(parser)] as const;
  });
  if (!parser.acceptWord('finally')) return { kind: 'try', body, error, handler, cleanup: undefined };
  parser.warnByDefault('experimental::try', 'try/catch/finally is experimental');
  return { kind: 'try', body, error, handler, cleanup: parseSealedBlock(parser, 'finally') };
};

/** A block that control may not leave by `return`, `goto` or a loop control. */
function parseSealedBlock(parser: Parser, keyword: string): Block {
  const block = parseBlock(parser);
  const exit = findExit(block);
  if (exit !== undefined) parser.fail(`Can't "${exit.verb}" out of a "${keyword}" block`, exit.at);
  return block;
}

const parseDefer: CompoundParser = (parser) => {
  parser.warnByDefault('experimental::defer', 'defer is experimental');
  return { kind: 'defer', body: parseSealedBlock(parser, 'defer') };
};

function isBooleanTest(written: Expression): boolean {
  const node = unwrap(written);
  switch (node.kind) {
    case 'call': return node.args?.length !== 0 || node.hasAmpersand === true || node.callee.kind !== 'global' || !/::[A-Z_\d]+$/.test(node.callee.name);
    case 'method': case 'match': case 'comparisonChain': case 'range': return true;
    case 'binary': return /^(?:[<>]=?|[=!]=|lt|gt|le|ge|eq|ne|~~|xor|isa)$/.test(node.operator);
    case 'unary': return node.operator === '!';
    case 'builtin': return ['defined', 'exists', 'eof'].includes(node.name);
    case 'fileTest': return !'sMAC'.includes(node.letter);
    case 'logical': return isBooleanTest(node.left) && (node.operator !== '&&' || isBooleanTest(node.right));
    default: return false;
  }
}

export function whenCondition(parser: Parser, written: Expression): Expression {
  return isBooleanTest(written) ? written : smartMatch(parser.topic(written.at), written);
}

const parseGiven: CompoundParser = (parser, header) =>
  withHeadScope(parser, header, () => {
    const written = unwrap(parseCondition(parser));
    const subject = isListTarget(written) && written.kind !== 'list' && written.kind !== 'slice' ? referenceNode(written) : written;
    return { kind: 'given', topic: parser.topic(header.at), subject, body: parseBlock(parser) };
  });

const parseWhen: CompoundParser = (parser, header, word) =>
  withHeadScope(parser, header, () => ({
    kind: 'when',
    condition: word === 'when' ? whenCondition(parser, parseCondition(parser)) : undefined,
    body: parseBlock(parser),
  }));

export const COMPOUND_PARSERS = new Map<string, CompoundParser>(
  Object.entries({
    if: parseIf, unless: parseIf, while: parseWhile, until: parseWhile, for: parseFor, foreach: parseFor,
    try: parseTry, defer: parseDefer, given: parseGiven, when: parseWhen, default: parseWhen,
  }),
);
