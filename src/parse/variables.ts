// Variables, dereferences and subscripts.
import { HINT } from '../../runtime/core/hints';
import { isAlwaysInMain } from '../../runtime/core/symbols';
import { fromText, textOf } from '../../runtime/values/wide-string';
import type { Block, Expression, Sigil, SliceNode, VariableNode } from './ast';
import { parseMethodCall, parseParenthesizedArguments } from './calls';
import { takeSourceCharacter } from './escapes';
import { parseExpression } from './expressions';
import { builtinNode, derefNode, flatten, listNode, sigilOf, stringNode } from './nodes';
import type { Parser } from './parser';
import { looksLikeSubscript } from './pattern-brackets';
import { checkSlice } from './slips';
import { parseOperandBlock } from './statements';

/** What follows a sigil: a name, or an expression that gives a reference. */
type Base = string | Expression;

interface Named {
  readonly base: Base;
  /** Whether it ended with the brace after a name, or with that of a block. */
  readonly isBraced?: boolean;
  readonly isBlock?: boolean;
  /** Whether it was `${name`, and a subscript follows inside the braces. */
  readonly unclosed?: boolean;
}

function loadImpliedModule(parser: Parser, sigil: Sigil, name: string): void {
  if ((sigil === '%' || sigil === '*') && /^(?:(?:main)?::)?!$/.test(name)) parser.compileTime.loadModule('Errno');
}

/** The variable of that name: lexical if one is in scope, or else a package's. */
export function variableNamed(parser: Parser, sigil: Sigil, name: string, at: number): VariableNode {
  const isQualified = name.includes('::');
  const binding = isQualified || sigil === '*' ? undefined : parser.lookUp(sigil + name);
  if (typeof binding === 'object') return { kind: 'lexical', at, variable: binding };
  if (binding === undefined && parser.classScope?.fields.has(sigil + name)) parser.fail(`Field ${sigil}${name} is not accessible outside a method`);
  const mustBeDeclared = binding === undefined && !isQualified && sigil !== '&' && sigil !== '*' && parser.hint(HINT.strictVars);
  // Without `use utf8`, a byte beyond ASCII names a punctuation variable.
  const isPunctuation = isAlwaysInMain(name) || (!parser.isUtf8 && name > '\x7f');
  if (mustBeDeclared && !isPunctuation && !(sigil === '$' && (name === 'a' || name === 'b'))) {
    if (!parser.compileTime.ask('imported', sigil + parser.qualify(name))) {
      parser.error(`Global symbol "${sigil}${name}" requires explicit package name (did you forget to declare "my ${sigil}${name}"?)`, at);
    }
  }
  loadImpliedModule(parser, sigil, name);
  const node = parser.global(sigil, binding ?? name, at);
  parser.mention(node, binding !== undefined);
  return node;
}

function resolve(parser: Parser, sigil: Sigil, base: Base, at: number): VariableNode {
  if (typeof base !== 'string' && base.kind === 'string') loadImpliedModule(parser, sigil, textOf(base.value));
  return typeof base === 'string' ? variableNamed(parser, sigil, base, at) : { kind: 'deref', at, sigil, operand: base };
}

const caretName = (match: RegExpExecArray): string => String.fromCharCode(match[1].charCodeAt(0) ^ 64) + (match[2] ?? '');

/** A block as an expression; one that holds just an expression needs no scope. */
export function blockValue(block: Block): Expression {
  const [only] = block.statements;
  const isPlain = block.statements.length === 1 && only.kind === 'expression' && only.declared.length === 0 && only.labels.length === 0;
  return isPlain && only.expression.kind !== 'local' ? only.expression : { kind: 'doBlock', at: block.at, body: block };
}

/** Takes the name in `{name}`, `{^Name}` or `{name[...]}`, leaving the cursor after the name. */
function takeBracedName(parser: Parser, sigil: Sigil): string | undefined {
  const scanner = parser.scanner;
  const start = scanner.position;
  scanner.position++;
  if (!scanner.sees(/#\}/y)) scanner.peek();
  const caret = scanner.take(/\^([A-Z[\\\]^_?])(\w*)/y);
  const name = caret !== null ? caretName(caret) : (parser.takeName() ?? scanner.take(/\d+|[!-/:-@[-`|~](?=\s*\})/y)?.[0]);
  const next = name === undefined ? '' : scanner.peek();
  const isCode = name !== undefined && /^(?:sub|do|eval|map|grep|sort|q[qwrx]?|[msy]|tr)$/.test(name);
  if (next === '}' || ((next === '[' || next === '{') && !isCode && sigil !== '&' && sigil !== '*' && sigil !== '%')) return name;
  scanner.position = start;
  return undefined;
}

/** Takes what follows a sigil. */
function parseBase(parser: Parser, sigil: Sigil): Named {
  const scanner = parser.scanner;
  if (scanner.sees(scanner.outer === undefined ? /[\s\0]+[\w${:#]/y : /\s+[\w${]/y)) scanner.peek();
  const at = scanner.at;
  if (scanner.sees(/0\d|\{0\d+\}/y)) parser.fail("Numeric variables with more than one digit may not start with '0'");
  if (scanner.character() === '{') {
    const name = takeBracedName(parser, sigil);
    if (name === undefined && scanner.sees(/\{\s*\}/y)) parser.syntaxError();
    if (name !== undefined) return { base: name, isBraced: true, unclosed: !scanner.takeText('}') };
    return { base: blockValue(parseOperandBlock(parser)), isBlock: true };
  }
  if (scanner.sees(parser.isUtf8 ? /\$(?:[\w${\x80-\xff]|::)/y : /\$(?:[\w${]|::)/y)) {
    scanner.position++;
    parser.descend();
    const inner = parseBase(parser, '$');
    parser.ascend();
    if (inner.unclosed) return { base: parseInsideBraces(parser, '$', inner.base, at), isBraced: true };
    return { ...inner, base: resolve(parser, '$', inner.base, at) };
  }
  const digits = scanner.take(/\d+/y)?.[0];
  if (digits === undefined && scanner.sees(/'[A-Za-z_]/y) && scanner.outer === undefined) {
    scanner.position++;
    return { base: `main::${parser.takeName()}` };
  }
  const caret = digits === undefined ? scanner.take(/\^([A-Z[\\\]^_?])/y) : null;
  const name = digits ?? (caret !== null ? caretName(caret) : parser.takeName());
  if (name !== undefined) return { base: name };
  if (!scanner.sees(parser.isUtf8 ? /[!-~]/y : /[!-~\xa1-\xac\xae-\xff]/y)) parser.syntaxError();
  const character = takeSourceCharacter(parser);
  if (sigil === '$' && (character === '*' || character === '#') && !scanner.sees(/[[{]/y)) parser.fail(`$${character} is no longer supported as of Perl 5.30`);
  return { base: typeof character === 'string' ? character : character.text };
}

/** Takes `[ ... ]`. */
function parseIndex(parser: Parser): Expression {
  const at = parser.scanner.at;
  parser.expect('[');
  const index = parser.scanner.peek() === ']' ? listNode(at, []) : parseExpression(parser);
  parser.expect(']');
  return index;
}

/** Takes `{ ... }`, where a lone word is a string. */
function parseKey(parser: Parser): Expression {
  const scanner = parser.scanner;
  parser.expect('{');
  scanner.peek();
  const { at, position } = scanner;
  if (scanner.outer === undefined) parser.lineAnchor = at;
  const minus = scanner.takeText('-') ? '-' : '';
  const word = scanner.takeIdentifier(parser.isUtf8);
  const end = scanner.position;
  if (word !== undefined && scanner.take(/\s*\}/y)) {
    parser.anchorAtNextTerm();
    return stringNode(at, minus === '' ? parser.decode(scanner.text.slice(position, end)) : fromText(minus + word));
  }
  scanner.position = position;
  const key = parseExpression(parser);
  scanner.accept(';');
  parser.expect('}');
  return key;
}

/** A variable declared with a class that uses `fields` may be given only its fields as constant keys. */
function checkFields(parser: Parser, container: VariableNode, keys: Expression): void {
  const variable = container.kind === 'deref' && container.operand.kind === 'lexical' ? container.operand.variable : undefined;
  const fields = variable?.className === undefined ? '' : parser.compileTime.ask('fields', variable.className);
  for (const key of fields === '' ? [] : flatten([keys])) {
    if (key.kind === 'string' && !fields.split('\n').includes(textOf(key.value))) {
      parser.fail(`No such class field "${textOf(key.value)}" in variable ${variable?.name} of type ${variable?.className}`);
    }
  }
}

/** Takes a subscript of `container(sigil)`. `access` is the sigil that was written: `$`, `@` or `%`. */
function parseSubscript(parser: Parser, access: Sigil, container: (sigil: Sigil) => VariableNode): Expression {
  const isHash = parser.scanner.character() === '{';
  const variable = container(isHash ? '%' : '@');
  const at = variable.at;
  let key = isHash ? parseKey(parser) : parseIndex(parser);
  if (isHash) checkFields(parser, variable, key);
  if (access !== '$') {
    const slice: SliceNode = { kind: 'slice', at, container: variable, keys: key, withKeys: access === '%' };
    checkSlice(parser, slice);
    return slice;
  }
  if (!isHash && key.kind === 'list' && key.items.length > 1 && !key.parenthesized && variable.kind !== 'deref') {
    parser.warn('syntax', `Multidimensional syntax ${parser.source.text.slice(at, parser.scanner.at)} not supported`);
  }
  if (key.kind === 'list' && key.items.length === 0 && !key.parenthesized) parser.syntaxError();
  if (isHash && key.kind === 'list' && key.items.length > 1) {
    if (!parser.feature('multidimensional')) parser.errorNear('Multi-dimensional hash lookup is disabled');
    key = builtinNode(at, 'join', parser.global('$', ';', at), key);
  }
  return { kind: 'element', at, container: variable, key };
}

function parseInsideBraces(parser: Parser, sigil: Sigil, base: Base, at: number): Expression {
  const node = parsePostfix(parser, parseSubscript(parser, sigil, (kind) => resolve(parser, kind, base, at)));
  parser.expect('}');
  return node;
}

const LAST_INDEX = /\$#(?:[\w${+\x80-\xff-]|::)/y;

function parseLastIndex(parser: Parser): Expression {
  const at = parser.scanner.at;
  parser.scanner.position += 2;
  return { kind: 'lastIndex', at, array: resolve(parser, '@', parseBase(parser, '&').base, at) };
}

/** A scalar with no subscript: `$name`, `$$name` or `${ ... }`. */
export function parseSimpleScalar(parser: Parser): VariableNode {
  const at = parser.scanner.at;
  parser.expect('$');
  return resolve(parser, '$', parseBase(parser, '&').base, at);
}

/** A variable and its first subscript. The cursor is at the sigil. */
export function parseVariable(parser: Parser): Expression {
  const scanner = parser.scanner;
  if (scanner.sees(LAST_INDEX)) return parseLastIndex(parser);
  const at = scanner.at;
  const sigil = scanner.text[scanner.position++] as Sigil;
  const { base, unclosed } = parseBase(parser, sigil);
  if (unclosed) return parseInsideBraces(parser, sigil, base, at);
  const next = scanner.lookAhead(() => peekOperator(parser));
  if (sigil === '&') {
    const callee = resolve(parser, '&', base, at);
    return { kind: 'call', at, callee, args: next === '(' ? parseParenthesizedArguments(parser) : undefined, hasAmpersand: true };
  }
  if (next !== '{' && (next !== '[' || sigil === '*')) return resolve(parser, sigil, base, at);
  scanner.peek();
  if (sigil === '*') return { kind: 'globPart', at, glob: resolve(parser, '*', base, at), part: parseKey(parser) };
  return parseSubscript(parser, sigil, (kind) => resolve(parser, kind, base, at));
}

/** The next character, where an operator may follow. */
export function peekOperator(parser: Parser): string {
  parser.scanner.expectsOperator = true;
  const next = parser.scanner.peek();
  parser.scanner.expectsOperator = false;
  return next;
}

/** What follows `->` when it starts with a sigil: `@*`, `$#*`, `@[ ... ]` and the like. */
function parsePostfixDereference(parser: Parser, operand: Expression): Expression | undefined {
  const scanner = parser.scanner;
  const at = operand.at;
  if (scanner.takeText('$#*')) return { kind: 'lastIndex', at, array: derefNode('@', operand) };
  const whole = scanner.take(/([$@%&*])\*/y)?.[1] as Sigil | undefined;
  if (whole === '&') return { kind: 'call', at, callee: derefNode('&', operand), args: undefined, hasAmpersand: true };
  if (whole !== undefined) return derefNode(whole, operand);
  if (scanner.take(/\*(?=\{)/y)) return { kind: 'globPart', at, glob: derefNode('*', operand), part: parseKey(parser) };
  const access = scanner.take(/[@%](?=[[{])/y)?.[0] as Sigil | undefined;
  return access && parseSubscript(parser, access, (kind) => derefNode(kind, operand));
}

/** Arrows, and the subscripts and calls that need none after another subscript. */
export function parsePostfix(parser: Parser, term: Expression): Expression {
  const scanner = parser.scanner;
  let chains = term.kind === 'element' || term.kind === 'listSlice' || term.kind === 'globPart';
  for (let node = term, chained = 0; ; chained++) {
    parser.extendChain(chained);
    const operand = node;
    let next = peekOperator(parser);
    const hasArrow = next === '-' && scanner.takeText('->');
    if (hasArrow) next = scanner.peek();
    else if (!chains || (next !== '[' && next !== '{' && next !== '(')) return node;
    if (hasArrow && (next === '[' || next === '{') && sigilOf(operand) === (next === '[' ? '@' : '%')) {
      parser.fail(`Can't use ${next === '[' ? 'an array' : 'a hash'} as a reference`);
    }
    if (operand.kind === 'bareword') operand.isAllowed = true;
    chains = next === '[' || next === '{' || next === '(';
    if (next === '(') node = { kind: 'call', at: operand.at, callee: derefNode('&', operand), args: parseParenthesizedArguments(parser) };
    else if (chains) node = parseSubscript(parser, '$', (kind) => derefNode(kind, operand));
    else node = parsePostfixDereference(parser, operand) ?? parseMethodCall(parser, operand);
  }
}

/** Whether the bracket or brace after a variable in quoted text is a subscript, rather than a class or a count. */
function seesSubscript(parser: Parser, inPattern: boolean): boolean {
  const scanner = parser.scanner;
  if (scanner.character() === '{') return !inPattern || !scanner.sees(/\{\s*(?:\d+\s*(?:,\s*\d*\s*)?|,\s*\d+\s*)\}/y);
  if (scanner.character() !== '[') return false;
  return inPattern ? looksLikeSubscript(parser) : !scanner.sees(/\[\s*(?:\]|$)/y);
}

/** A variable with its subscripts inside quoted text, where white space ends it. */
export function parseInterpolatedVariable(parser: Parser, inPattern: boolean): Expression {
  const scanner = parser.scanner;
  if (scanner.sees(/\$#(?:[\w${\x80-\xff+-]|::)/y)) return parseLastIndex(parser);
  const at = scanner.at;
  const sigil = scanner.text[scanner.position++] as Sigil;
  const { base, isBraced, isBlock, unclosed } = parseBase(parser, sigil);
  if (unclosed) return parseInsideBraces(parser, sigil, base, at);
  if (isBraced) return resolve(parser, sigil, base, at);
  const container = (kind: Sigil): VariableNode => resolve(parser, kind, base, at);
  // After a block or another subscript, perl does not guess.
  const hasSubscript = seesSubscript(parser, inPattern && !isBlock);
  let node = hasSubscript ? parseSubscript(parser, sigil, container) : container(sigil);
  while (sigil === '$') {
    const operand = node;
    if (scanner.take(/->(?=[[{])/y) || (node.kind === 'element' && seesSubscript(parser, false))) {
      node = parseSubscript(parser, '$', (kind) => derefNode(kind, operand));
    } else if (parser.feature('postderef_qq') && scanner.take(/->(?=\$#?\*|@[*[{])/y)) return parsePostfixDereference(parser, operand) ?? operand;
    else break;
  }
  return node;
}
