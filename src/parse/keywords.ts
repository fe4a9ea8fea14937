// Keywords that start a term and have a syntax of their own.
import { fromText, textOf } from '../../runtime/values/wide-string';
import type { Block, Expression, IterationNode, JumpNode } from './ast';
import { asHandle, overridable, parseParenthesizedArguments, parseUnaryOperand } from './calls';
import { describeNode } from './checks';
import { parseClassName, parseMethodExpression } from './classes';
import { parseDeclaration, parseLocal } from './declarations';
import { parseAbove, parseAssignment, parseCommaTail, parseList, PRECEDENCE, startsTerm } from './expressions';
import { builtinNode, isAggregate, itemsOf, listNode, numberNode, referenceNode, sigilOf, stringNode, unwrap } from './nodes';
import { VERSION_STRING } from './numbers';
import type { Parser } from './parser';
import { patternOf } from './quotes';
import { checkComparator, checkScalarValue, checkSignedOperand, checkSpacedParentheses } from './slips';
import { expressionBlock, looksLikeAnonymousHash, parseBlock, parseOperandBlock } from './statements';
import { parseAnonymousSub } from './subs';
import { blockValue, parseSimpleScalar, peekOperator } from './variables';
import { isKeyword } from './words';

/** `isForced` says that the keyword was written with `CORE::`, so that no override applies. */
type KeywordParser = (parser: Parser, at: number, word: string, isForced: boolean) => Expression;

/** Runs `parse` on a list operator's operands, inside parentheses if it has them. */
function withOptionalParentheses<Parsed>(parser: Parser, parse: (list: () => Expression[]) => Parsed): Parsed {
  if (!parser.scanner.accept('(')) return parse(() => parseList(parser));
  const parsed = parse(() => (startsTerm(parser) ? itemsOf(parseAbove(parser, 0)) : []));
  parser.expect(')');
  return parsed;
}

/** `description` names an operator that refuses more than one. */
function parseOperand(parser: Parser, description?: string): Expression | undefined {
  const at = parser.scanner.at;
  checkSignedOperand(parser);
  const operands = peekOperator(parser) === '(' ? parseParenthesizedArguments(parser) : parseUnaryOperand(parser);
  if (operands.length > 1 && description !== undefined) parser.errorNear(`Too many arguments for ${description}`);
  return operands.length > 1 ? listNode(at, operands) : operands[0];
}

/** After `print $x`: whether what follows is a term, which makes `$x` the handle. */
const TERM_AFTER_HANDLE = /\s*["'`$@\\(]|\s+(?:[&*<%][A-Za-z_:{$]|\.?\d|[-+?][^\s=>]|\/[^\s=/]|<<[^\s=]|[~!][^~=])/y;

function parseIndirectObject(parser: Parser, takesHandle: boolean): Expression | undefined {
  const scanner = parser.scanner;
  const next = scanner.peek();
  const { at, position } = scanner;
  if (next === '{' && !scanner.sees(/\{\s*\}|\{\s*\w+\s*=>/y)) {
    const bare = scanner.take(/\{\s*([A-Z][\w:]*)\s*\}/y)?.[1];
    if (bare !== undefined && !parser.compileTime.ask('sub', parser.qualify(bare))) return referenceNode(parser.global('*', bare, at));
    scanner.position = position;
    return blockValue(parseBlock(parser));
  }
  if (next === '$') {
    const isObject = scanner.lookAhead(() => {
      if (!scanner.take(/\$+(?:(?:[\w:\x80-\xff]|\b'(?=[A-Za-z_]))+|\{[^{}]*\})/y)) return false;
      if (scanner.sees(TERM_AFTER_HANDLE)) return true;
      const word = scanner.sees(/\s/y) ? parser.peekWord() : undefined;
      return word !== undefined && !/^(?:x\d*|isa|when)$/.test(word) && startsTerm(parser);
    });
    return isObject ? parseSimpleScalar(parser) : undefined;
  }
  const name = takesHandle ? scanner.lookAhead(() => scanner.takeIdentifier(parser.isUtf8)) : undefined;
  const qualified = name === undefined || (isKeyword(parser, name) && !scanner.startsWith(`${name}::`)) ? undefined : parser.takeName();
  if (qualified !== undefined && !/^(?:CORE::|v\d+$)|::$/.test(qualified) && !scanner.sees(/\(|\s*(?:->|=>|\.)/y) && !parser.scope.find(`&${qualified}`)) {
    if (!parser.compileTime.ask('sub', parser.qualify(qualified))) {
      if (scanner.peek() === ',') parser.fail('No comma allowed after filehandle');
      const word = parser.peekWord();
      const isIndirectCall = word !== undefined && /^[a-z]/.test(qualified) && !isKeyword(parser, word) && parser.compileTime.ask('package', word);
      if (!isIndirectCall) return asHandle(parser, { kind: 'bareword', at, name: qualified, isAllowed: true });
    }
  }
  scanner.position = position;
  return undefined;
}

const parseIndirect: KeywordParser = (parser, at, name) => {
  const prints = name !== 'system' && name !== 'exec';
  if (prints) checkSpacedParentheses(parser, name);
  return withOptionalParentheses(parser, (list) => {
    const object = parseIndirectObject(parser, prints);
    const args = list();
    return { kind: 'indirect', at, name, object, args: args.length === 0 && prints ? [parser.topic(at)] : args };
  });
};

const parseIteration: KeywordParser = (parser, at, word) =>
  withOptionalParentheses(parser, (list) => {
    const name = word as IterationNode['name'];
    if (name === 'any' || name === 'all') parser.warnByDefault(`experimental::keyword_${name}`, `${name} is experimental`);
    const topic = parser.topic(at);
    if (parser.scanner.peek() === '{' && !looksLikeAnonymousHash(parser)) {
      const body = parseOperandBlock(parser);
      parser.scanner.accept(',');
      return { kind: 'iteration', at, name, body, topic, list: list() };
    }
    const written = list();
    const [first, ...rest] = written.length === 1 && written[0].kind === 'list' ? written[0].items : written;
    if (first === undefined) parser.errorNear(`Not enough arguments for ${name}`);
    return { kind: 'iteration', at, name, body: expressionBlock(parser, first ?? topic), topic, list: rest };
  });

function parseComparator(parser: Parser): Block | Expression | undefined {
  const scanner = parser.scanner;
  const next = scanner.peek();
  const { at, position } = scanner;
  if (next === '{') return parseBlock(parser);
  if (next === '$') {
    const isComparator = scanner.lookAhead(() => scanner.take(/\$+[\w:]+/y) !== null && /[@$(\w"'%]/.test(scanner.peek()) && startsTerm(parser));
    return isComparator ? parseSimpleScalar(parser) : undefined;
  }
  const name = parser.takeName();
  if (name !== undefined && !isKeyword(parser, name.replace(/^CORE::/, '')) && !scanner.sees(/\s*(?:->|=>|[,;)])/y)) {
    const lexical = parser.lookUp(`&${name}`);
    return referenceNode(typeof lexical === 'object' ? { kind: 'lexical', at, variable: lexical } : parser.global('&', lexical ?? name, at));
  }
  scanner.position = position;
  return undefined;
}

const parseSort: KeywordParser = (parser, at) => {
  checkSpacedParentheses(parser, 'sort');
  const isParenthesized = parser.scanner.peek() === '(';
  return withOptionalParentheses(parser, (list) => {
    // In `sort(name(...))` the name is a function that gives the list.
    const comparator = isParenthesized && parser.scanner.sees(/\s*[\w:]+\(/y) ? undefined : parseComparator(parser);
    if (comparator?.kind === 'block') checkComparator(parser, comparator);
    const items = list();
    if (items.length === 0 && comparator === undefined) parser.errorNear('Not enough arguments for sort');
    const [a, b] = ['a', 'b'].map((name) => (comparator === undefined ? parser.topic(at) : parser.global('$', name, at)));
    return { kind: 'sort', at, comparator, a, b, list: items };
  });
};

const parseSplit: KeywordParser = (parser, at) =>
  withOptionalParentheses(parser, (list) => {
    const [written, subject = parser.topic(at), limit, excess] = list();
    if (excess !== undefined) parser.errorNear('Too many arguments for split');
    const separator = written && unwrap(written);
    if (separator === undefined || (separator.kind === 'string' && textOf(separator.value) === ' ')) {
      return { kind: 'split', at, pattern: undefined, mayBeAwk: false, subject, limit };
    }
    if (separator.kind === 'match' && separator.global) parser.warn('regexp', 'Use of /g modifier is meaningless in split');
    const pattern = separator.kind === 'match' ? separator.pattern : patternOf(parser, [separator]);
    return { kind: 'split', at, pattern, mayBeAwk: separator.kind !== 'match', subject, limit };
  });

/** The operand of `do` or `require`, which parentheses do not end: `require ($folder) . '/setup.pl'`. */
function parseFileOperand(parser: Parser): Expression | undefined {
  const [operand] = parser.scanner.take(/\s*\(\s*\)/y) ? [] : parseUnaryOperand(parser);
  return operand && unwrap(operand);
}

const parseDo: KeywordParser = (parser, at, _word, isForced) => {
  if (parser.scanner.peek() === '{') return { kind: 'doBlock', at, body: parseBlock(parser) };
  if (parser.scanner.sees(/\$?\w+\s*\(/y) && !isKeyword(parser, parser.peekWord() ?? '') && parser.peekWord() !== 'CORE') parser.syntaxError();
  const file = parseFileOperand(parser) ?? parser.syntaxError();
  return (isForced ? undefined : overridable(parser, 'do', [file], at)) ?? builtinNode(at, 'do', file);
};

const parseEval: KeywordParser = (parser, at, word) => {
  if (word === 'eval' && parser.scanner.peek() === '{') return { kind: 'evalBlock', at, body: parseBlock(parser) };
  const code = parseOperand(parser) ?? parser.topic(at);
  return { kind: 'evalString', at, code, scope: parser.scopeForEval(), asBytes: word === 'evalbytes' };
};

export const moduleFile = (name: string): string => `${name.replaceAll('::', '/')}.pm`;

/** Words that start an expression after `require`, and name no module. */
const STARTS_FILE_NAME = /^(?:q[qw]?|do|eval|shift|pop|join|sprintf|scalar|lc|uc|undef|CORE::\w+|__\w+__)$/;

const parseRequire: KeywordParser = (parser, at, _word, isForced) => {
  const scanner = parser.scanner;
  scanner.peek();
  const position = scanner.position;
  const isVersion = scanner.lookAhead(() => scanner.take(VERSION_STRING) !== null && !scanner.sees(/[\w:]/y));
  const name = isVersion ? undefined : parser.takeName();
  let operand: Expression;
  if (name !== undefined && !scanner.sees(/\s*(?:\(|->|=>)/y) && !STARTS_FILE_NAME.test(name)) {
    if (name.startsWith('::')) parser.fail(`Bareword in require must not start with a double-colon: "${name}"`);
    parser.compileTime.declarePackage(name, undefined);
    operand = stringNode(at, fromText(moduleFile(name)));
  } else {
    scanner.position = position;
    if (scanner.sees(/<(?!<)/y)) parser.fail('<> at require-statement should be quotes');
    operand = parseFileOperand(parser) ?? parser.topic(at);
    if (operand.kind === 'bareword') {
      operand.isAllowed = true;
      operand = stringNode(at, fromText(moduleFile(operand.name)));
    }
  }
  return (isForced ? undefined : overridable(parser, 'require', [operand], at)) ?? builtinNode(at, 'require', operand);
};

const parseJump: KeywordParser = (parser, at, word) => {
  const scanner = parser.scanner;
  const verb = word as JumpNode['verb'];
  if (!startsTerm(parser) && !scanner.sees(/x\b/y)) return { kind: 'jump', at, verb, label: undefined };
  const position = scanner.position;
  const name = parser.takeName();
  if (name !== undefined && !scanner.sees(/\s*(?:\(|->)/y) && !/^(?:__SUB__|sub|do|shift|qq?|CORE::\w+)$/.test(name) && !scanner.sees(/\s*[$@]/y)) return { kind: 'jump', at, verb, label: name };
  scanner.position = position;
  const target = unwrap(parseAssignment(parser));
  if (target.kind === 'bareword') {
    target.isAllowed = true;
    return { kind: 'jump', at, verb, label: target.name };
  }
  if (target.kind === 'call' && target.hasAmpersand && target.args === undefined) return { kind: 'jump', at, verb, label: referenceNode(target) };
  return { kind: 'jump', at, verb, label: target.kind === 'string' ? textOf(target.value) : target };
};

const parseReturn: KeywordParser = (parser, at) => {
  if (!startsTerm(parser)) return { kind: 'return', at, value: undefined };
  const items = parseCommaTail(parser, parseAbove(parser, PRECEDENCE.comma));
  return { kind: 'return', at, value: items.length === 1 ? items[0] : listNode(at, items) };
};

const parseDefined: KeywordParser = (parser, at) => {
  const operand = unwrap(parseOperand(parser, 'defined operator') ?? parser.topic(at));
  if (isAggregate(operand)) parser.fail(`Can't use 'defined(${sigilOf(operand) === '@' ? '@array' : '%hash'})' (Maybe you should just omit the defined()?)`);
  return builtinNode(at, 'defined', operand);
};

const parseExists: KeywordParser = (parser, at) => {
  const operand = unwrap(parseOperand(parser) ?? parser.syntaxError());
  if (operand.kind === 'call' && (!operand.hasAmpersand || operand.args !== undefined)) parser.fail('exists argument is not a subroutine name');
  if (operand.kind !== 'element' && operand.kind !== 'call') parser.fail('exists argument is not a HASH or ARRAY element or a subroutine');
  return builtinNode(at, 'exists', operand);
};

const parseDelete: KeywordParser = (parser, at) => {
  const operand = unwrap(parseOperand(parser) ?? parser.syntaxError());
  const target = operand.kind === 'local' ? unwrap(operand.target) : operand;
  if (target.kind !== 'element' && target.kind !== 'slice') parser.fail('delete argument is not a HASH or ARRAY element or slice');
  return builtinNode(at, 'delete', operand.kind === 'local' ? { ...operand, target } : target);
};

const parseUndef: KeywordParser = (parser, at) => {
  const hasOperand = /[$@%&*(\w]/.test(peekOperator(parser)) && startsTerm(parser);
  const operand = hasOperand ? parseOperand(parser, 'undef operator') : undefined;
  if (operand === undefined) return builtinNode(at, 'undef');
  const target = unwrap(operand);
  if (['number', 'string', 'binary', 'bareword'].includes(target.kind)) parser.errorNear(`Can't modify ${describeNode(target)} in undef operator`);
  return builtinNode(at, 'undef', target);
};

const parseEof: KeywordParser = (parser, at) => {
  if (parser.scanner.take(/\s*\(\s*\)/y)) return builtinNode(at, 'eof', listNode(at, [], true));
  const operand = parseOperand(parser);
  return operand === undefined ? builtinNode(at, 'eof') : builtinNode(at, 'eof', asHandle(parser, operand));
};

const parseReadline: KeywordParser = (parser, at) => {
  const operand = parseOperand(parser);
  return { kind: 'readline', at, handle: operand ? asHandle(parser, operand) : referenceNode(parser.global('*', 'ARGV', at)), isSafe: false };
};

export function globNode(parser: Parser, at: number, pattern: Expression): Expression {
  parser.compileTime.loadModule('File::Glob');
  return builtinNode(at, 'glob', pattern);
}

const parseGlob: KeywordParser = (parser, at) =>
  withOptionalParentheses(parser, (list) => {
    const [pattern = parser.topic(at), excess] = parser.scanner.sees(/\s*\/\//y) ? [] : list();
    if (excess !== undefined) parser.errorNear('Too many arguments for glob');
    return globNode(parser, at, pattern);
  });

const parseScalar: KeywordParser = (parser, at) => {
  const operand = parseOperand(parser) ?? listNode(at, []);
  checkScalarValue(parser, operand);
  return builtinNode(at, 'scalar', operand);
};

function token(make: (parser: Parser, at: number) => Expression): KeywordParser {
  return (parser, at) => {
    parser.scanner.take(/\s*\(\s*\)/y);
    return make(parser, at);
  };
}

export const KEYWORD_PARSERS = new Map<string, KeywordParser>(
  Object.entries<KeywordParser>({
    my: (parser, at) => parseDeclaration(parser, 'my', at),
    our: (parser, at) => parseDeclaration(parser, 'our', at),
    state: (parser, at) => parseDeclaration(parser, 'state', at),
    local: (parser, at) => parseLocal(parser, at),
    sub: (parser, at) => parseAnonymousSub(parser, at),
    method: (parser, at) => parseMethodExpression(parser, at),
    __CLASS__: token((parser, at) => parseClassName(parser, at)),
    __FILE__: token((parser, at) => stringNode(at, fromText(parser.source.file(at)))),
    __LINE__: token((parser, at) => numberNode(at, parser.source.line(at))),
    __PACKAGE__: token((parser, at) => stringNode(at, fromText(parser.packageName))),
    print: parseIndirect, say: parseIndirect, printf: parseIndirect, system: parseIndirect, exec: parseIndirect,
    map: parseIteration, grep: parseIteration, any: parseIteration, all: parseIteration,
    next: parseJump, last: parseJump, redo: parseJump, goto: parseJump,
    eval: parseEval, evalbytes: parseEval,
    sort: parseSort, split: parseSplit, do: parseDo, require: parseRequire, return: parseReturn, defined: parseDefined,
    exists: parseExists, delete: parseDelete, undef: parseUndef, eof: parseEof, readline: parseReadline, glob: parseGlob,
    scalar: parseScalar,
    dump: (parser) => parser.unsupported('dump'),
  }),
);
