// Sub definitions, signatures and special blocks.
import type { PhaseName } from '../../runtime/unit/steps';
import { fromText, textOf } from '../../runtime/values/wide-string';
import type { Binding, Block, Expression, LexicalVariable, Parameter, Statement, StatementForm, Sub } from './ast';
import { refuseBarewords } from './barewords';
import { type Declarator, parseAttributes } from './declarations';
import { takeDelimited } from './delimited';
import { parseAssignment } from './expressions';
import { referenceNode, stringNode } from './nodes';
import type { Parser } from './parser';
import { noteUse } from './scopes';
import { checkArgumentsUnused, checkEarlyCalls } from './slips';
import { expressionBlock, parseBlock, statementOf } from './statements';
import { pendingHeredocs, spanOf } from './sub-spans';
import { runBegin } from './use';

export const SPECIAL_BLOCKS = new Set(['BEGIN', 'END', 'INIT', 'CHECK', 'UNITCHECK']);

/** Parses the body of a new sub, in a scope of its own. */
export function parseSub(parser: Parser, kind: Sub['kind'], name: string, parseBody: (sub: Sub) => Block): Sub {
  const at = parser.scanner.at;
  const parent: Sub | undefined = parser.sub;
  const sub: Sub = {
    kind, at, parent, name, state: parser.place(at).state, body: { kind: 'block', at, statements: [] },
    prototype: undefined, signature: undefined, attributes: [], isLvalue: false, isMethod: false, isFormat: false,
    captures: new Set(), stateVariables: [], parameterVariables: [], prologue: [], hasStringEval: false,
  };
  const heredocs = pendingHeredocs(parser.scanner);
  parser.sub = sub;
  const outerBarewords = parser.strictBarewords;
  parser.strictBarewords = [];
  sub.body = parser.scoped(() => parseBody(sub));
  refuseBarewords(parser, parser.strictBarewords, sub);
  parser.strictBarewords = outerBarewords;
  parser.sub = parent;
  if (kind !== 'main' && name !== 'BEGIN' && parser.scanner.outer === undefined && !parser.isFiltered) {
    sub.span = spanOf(parser, sub, heredocs);
  }
  if (kind === 'closure') parser.anchorAtNextTerm();
  if (name === '__ANON__') parser.noteSharedName(name);
  if (sub.hasStringEval && kind === 'closure') parent.hasStringEval = true;
  return sub;
}

function parseParameter(parser: Parser, earlier: Parameter[]): Parameter {
  const scanner = parser.scanner;
  const sigil = scanner.take(/[$@%]/y)?.[0] as Parameter['sigil'] | undefined;
  if (sigil === undefined) {
    parser.errorNear("A signature parameter must start with '$', '@' or '%'");
    return parser.syntaxError();
  }
  scanner.peek();
  const name = scanner.takeIdentifier(parser.isUtf8);
  if (name === '_') parser.errorNear(`Can't use global ${sigil}_ in subroutine signature`);
  const variable = name === undefined ? undefined : parser.declare(sigil + name);
  scanner.peek();
  const operator = scanner.take(/(?:\/\/|\|\|)?=(?![=~>])/y)?.[0] as '=' | '//=' | '||=' | undefined;
  const value = operator !== undefined && !/[,)]/.test(scanner.peek()) ? parseAssignment(parser) : undefined;
  const last = earlier[earlier.length - 1];
  if (last !== undefined && last.sigil !== '$') parser.errorNear(sigil === '$' ? 'Slurpy parameter not last' : 'Multiple slurpy parameters not allowed');
  else if (sigil !== '$' && operator !== undefined) parser.errorNear('A slurpy parameter may not have a default value');
  else if (sigil === '$' && operator === undefined && last?.isOptional) parser.errorNear('Mandatory parameter follows optional parameter');
  else if (operator !== undefined && value === undefined && variable !== undefined) parser.errorNear('Optional parameter lacks default expression');
  parser.scope.introducePending();
  return { variable, sigil, isOptional: operator !== undefined, fallback: operator && value && { operator, value } };
}

function parseSignature(parser: Parser): Parameter[] {
  const scanner = parser.scanner;
  const parameters: Parameter[] = [];
  while (!scanner.accept(')')) {
    parameters.push(parseParameter(parser, parameters));
    if (scanner.peek() !== ')' && !parser.acceptComma()) parser.syntaxError();
    while (parser.acceptComma());
  }
  return parameters;
}

/** A sub's name in a message. */
const shownName = (parser: Parser, { kind, name }: Sub): string => (kind === 'closure' && name !== '__ANON__' ? name : parser.qualify(name));

function checkPrototype(parser: Parser, name: string, prototype: string): string {
  const squeezed = prototype.replace(/\s/g, '');
  const complain = (problem: string): void => parser.warn('illegalproto', `${problem} for ${name} : ${prototype}`);
  if (/[@%]./.test(squeezed.replace(/\\\[[^\]]*\]|\\./g, '$'))) complain(`Prototype after '${/[@%]/.exec(squeezed)?.[0]}'`);
  if (/\[[^\]]*$/.test(squeezed)) complain("Missing ']' in prototype");
  if (/[^$@%*;[\]&\\_+]/.test(squeezed)) complain('Illegal character in prototype');
  if (/_[^;@%]/.test(squeezed)) complain("Illegal character after '_' in prototype");
  return prototype;
}

/** The prototype, attributes and signature. */
export function parseSubHead(parser: Parser, sub: Sub, hasSignatures = parser.feature('signatures')): void {
  const scanner = parser.scanner;
  const seesSignature = (): boolean => scanner.peek() === '(' && (hasSignatures || (parser.isLenient && scanner.sees(/\([^)]*[$@%][A-Za-z]/y)));
  if (!seesSignature() && scanner.accept('(')) {
    sub.prototype = checkPrototype(parser, sub.name === '__ANON__' ? '?' : shownName(parser, sub), textOf(parser.decode(takeDelimited(parser, '(', 'Prototype not terminated').raw)));
  }
  const written = sub.prototype;
  let given: string | undefined;
  for (const attribute of parseAttributes(parser)) {
    if (attribute === 'lvalue') sub.isLvalue = true;
    else if (attribute === 'method') sub.isMethod = true;
    else if (attribute.startsWith('prototype(')) {
      if (given !== undefined) parser.warn('misc', `Attribute ${attribute} discards earlier prototype attribute in same sub`);
      sub.prototype = given = checkPrototype(parser, shownName(parser, sub), attribute.slice(10, -1));
    } else sub.attributes.push(attribute);
  }
  if (written !== undefined && given !== undefined) {
    parser.warn('prototype', `Prototype '${written}' overridden by attribute 'prototype(${given})' in ${shownName(parser, sub)}`);
  }
  if (seesSignature() && scanner.accept('(')) {
    sub.signature = parseSignature(parser);
    if (scanner.peek() === ':') parser.fail('Subroutine attributes must come before the signature');
  }
}

/** A body whose signature's variables, and any that its defaults declare, belong to the sub's own scope. */
export function parseSubBody(parser: Parser, sub: Sub): Block {
  sub.parameterVariables = parser.scope.takeDeclared();
  const body = parseBlock(parser);
  if (sub.signature !== undefined) checkArgumentsUnused(parser, body);
  return body;
}

const hasEarlyAttributes = ({ attributes, captures, stateVariables, hasStringEval }: Sub): boolean =>
  attributes.length > 0 && captures.size === 0 && stateVariables.length === 0 && !hasStringEval;

/** An anonymous sub that captures nothing is made while it is compiled, which is when its attributes are handled. */
function madeOnce(parser: Parser, sub: Sub, closure: Expression): Expression {
  const at = parser.scanner.at - 1;
  const variable: LexicalVariable = {
    name: '$ attributed', sigil: '$', owner: undefined, isState: true, isCaptured: true, staticIndex: undefined,
  };
  const holder = (): Expression => {
    noteUse(variable, parser.sub, parser.compileTime);
    return { kind: 'lexical', at, variable };
  };
  const block = parseSub(parser, 'named', 'BEGIN', (parent) => {
    Object.assign(sub, { parent });
    return expressionBlock(parser, { kind: 'assign', at, target: holder(), value: closure });
  });
  if (!parser.hasErrors) runBegin(parser, block);
  return holder();
}

export function parseAnonymousSub(parser: Parser, at: number): Expression {
  const sub = parseSub(parser, 'closure', '__ANON__', (own) => {
    parseSubHead(parser, own);
    if (parser.scanner.peek() !== '{') parser.fail('Illegal declaration of anonymous subroutine');
    return parseSubBody(parser, own);
  });
  const closure: Expression = { kind: 'closure', at, sub };
  if (!sub.attributes.includes('const')) return hasEarlyAttributes(sub) ? madeOnce(parser, sub, closure) : closure;
  sub.attributes = sub.attributes.filter((attribute) => attribute !== 'const');
  return { kind: 'intrinsic', at, helper: 'constantSub', args: [{ kind: 'call', at, callee: { kind: 'deref', at, sigil: '&', operand: closure }, args: [] }] };
}

/** Parses what follows a sub's name. Returns whether it has a body. */
function parseDefinition(parser: Parser, kind: Sub['kind'], name: string): [Sub, boolean] {
  let hasBody = false;
  const sub = parseSub(parser, kind, name, (own) => {
    parseSubHead(parser, own);
    if (own.attributes.includes('const')) parser.error(':const is not permitted on named subroutines');
    if (kind === 'named' && parser.lvalueDeclarations.delete(parser.qualify(name))) own.isLvalue = true;
    const next = parser.scanner.peek();
    hasBody = next === '{';
    if (!hasBody && next !== ';' && next !== '}' && next !== '') parser.fail(`Illegal declaration of subroutine ${kind === 'named' ? parser.qualify(name) : name}`);
    return hasBody ? parseSubBody(parser, own) : own.body;
  });
  return [sub, hasBody];
}

/** `my sub name;`: the block that stands in its place, and the names that can be seen from there. */
export interface ForwardDeclaration {
  readonly body: Block;
  readonly visible: ReadonlyMap<string, Binding>;
}

function prototypeStatement(parser: Parser, variable: LexicalVariable, prototype: string, at: number): Statement {
  const args = [referenceNode({ kind: 'lexical', at, variable }), stringNode(at, fromText(prototype))];
  const expression: Expression = { kind: 'intrinsic', at, helper: 'declarePrototype', args };
  return statementOf(parser, { kind: 'expression', expression }, at);
}

const pieceOf = (sub: Sub | undefined): Sub | undefined => (sub?.kind === 'closure' ? pieceOf(sub.parent) : sub);

/** Whether all that a body captures exists at its declaration. A variable of another piece has a first instance. */
function canMoveTo({ visible }: ForwardDeclaration, declarer: Sub, { captures, hasStringEval }: Sub): boolean {
  const exists = (variable: LexicalVariable): boolean =>
    visible.get(variable.name) === variable
    || (variable.isState && variable.owner === declarer)
    || pieceOf(variable.owner) !== pieceOf(declarer);
  return !hasStringEval && [...captures].every(exists);
}

function defineLexicalSub(parser: Parser, name: string, declare: () => LexicalVariable): StatementForm {
  const [sub, hasBody] = parseDefinition(parser, 'closure', name);
  const variable = declare();
  variable.prototype = sub.prototype;
  variable.isCaptured = true;
  if (!hasBody) {
    const body: Block = { kind: 'block', at: sub.at, statements: [] };
    parser.forwardDeclarations.set(variable, { body, visible: parser.scope.visible() });
    if (sub.prototype !== undefined) body.statements.push(prototypeStatement(parser, variable, sub.prototype, sub.at));
    return { kind: 'scope', body };
  }
  const definition: StatementForm = { kind: 'lexicalSub', variable, sub };
  const { owner } = variable;
  const declaration = parser.forwardDeclarations.get(variable);
  if (owner === undefined || owner === parser.sub) return definition;
  if (declaration === undefined || !canMoveTo(declaration, owner, sub)) return definition;
  // A body that is written in another sub takes effect where its name was declared, even if that sub never runs.
  Object.assign(sub, { parent: owner });
  for (const captured of sub.captures) noteUse(captured, owner, parser.compileTime);
  declaration.body.statements.push(statementOf(parser, definition, sub.at));
  return { kind: 'empty' };
}

/** Makes a sub that has been parsed the definition of its name. */
export function installSub(parser: Parser, qualified: string, sub: Sub, hasBody: boolean): void {
  if (parser.hasErrors) return;
  const { prototype, attributes, isLvalue, isMethod, isFormat } = sub;
  const declaration = {
    glob: parser.compileTime.bindGlob(qualified), prototype,
    isLvalue: isLvalue || undefined, isMethod: isMethod || undefined, isFormat: isFormat || undefined,
  };
  parser.mention(parser.global('&', qualified, sub.at), true);
  if (isLvalue && !hasBody) parser.lvalueDeclarations.add(qualified);
  if (prototype !== undefined) checkEarlyCalls(parser, qualified);
  parser.compileTime.declareSub(qualified, declaration, hasBody ? sub : undefined, parser.place(hasBody ? sub.body.at : sub.at));
  if (attributes.length === 0) return;
  parser.compileTime.applyAttributes(declaration.glob, attributes, parser.place(parser.scanner.at - 1));
}

/** `sub NAME ...`, with the cursor after the name. */
export function parseNamedSub(parser: Parser, name: string, declarator?: Declarator): StatementForm {
  if (declarator === 'our') parser.scope.pending.push([`&${name}`, parser.qualify(name)]);
  else if (declarator !== undefined) return defineLexicalSub(parser, name, () => parser.declare(`&${name}`, declarator === 'state'));
  const declared = declarator === 'our' ? undefined : parser.lookUp(`&${name}`);
  if (typeof declared === 'object') return defineLexicalSub(parser, name, () => declared);

  const qualified = declared ?? parser.qualify(name);
  const base = qualified.slice(qualified.lastIndexOf('::') + 2);
  const [sub, hasBody] = parseDefinition(parser, 'named', base);
  if (!hasBody || !SPECIAL_BLOCKS.has(base)) installSub(parser, qualified, sub, hasBody);
  else if (base === 'BEGIN') runBegin(parser, sub);
  else if (!parser.hasErrors) parser.compileTime.addPhaseBlock(base as PhaseName, sub, parser.place(sub.at));
  return { kind: 'empty' };
}
