// `use feature 'class'`. Each declaration becomes a BEGIN block that tells the runtime about it, and a method starts
// by making lexical aliases of the fields that it uses.
import { FEATURES, SUPPLIED_BY_MODULE } from '../../runtime/core/features';
import { fromText } from '../../runtime/values/wide-string';
import type { Block, Expression, LexicalNode, LexicalVariable, StatementForm, Sub } from './ast';
import { parseAttributes } from './declarations';
import { parseExpression } from './expressions';
import { builtinNode, listNode, numberNode, referenceNode, stringNode } from './nodes';
import type { Parser } from './parser';
import { expressionBlock, parseBlock, statementOf } from './statements';
import { installSub, parseSub, parseSubBody, parseSubHead } from './subs';
import { someNode } from './traverse';
import { parsePackageVersion, runBegin } from './use';

export interface ClassScope {
  readonly name: string;
  /** The fields in scope, by name, each with its place among the class's own. */
  readonly fields: ReadonlyMap<string, number>;
  readonly count: { fields: number };
}

/** A name that no program can write, for the invocant where `$self` is not in scope. */
const INVOCANT = '$ invocant';

function intrinsic(parser: Parser, helper: string, ...args: (Expression | string | number | undefined)[]): Expression {
  const at = parser.scanner.at - 1;
  const asNode = (item: (typeof args)[number]): Expression =>
    typeof item === 'object' ? item : typeof item === 'string' ? stringNode(at, fromText(item)) : item === undefined ? builtinNode(at, 'undef') : numberNode(at, item);
  return { kind: 'intrinsic', at, chunk: 'core/classes', helper, args: args.map(asNode) };
}

function atCompileTime(parser: Parser, parseCall: () => Expression): void {
  const sub = parseSub(parser, 'named', 'BEGIN', () => expressionBlock(parser, parseCall()));
  if (!parser.hasErrors) runBegin(parser, sub);
}

function warnOfExperiment(parser: Parser, keyword: string): void {
  if (parser.hints.hash.get(FEATURES.class[0]) === SUPPLIED_BY_MODULE) return;
  parser.warnByDefault('experimental::class', `${keyword} is experimental`);
}

function currentClass(parser: Parser, keyword: string): ClassScope {
  warnOfExperiment(parser, keyword);
  return parser.classScope ?? parser.fail(keyword === 'field' ? "field is only valid inside a scope declared with 'class'" : `Cannot '${keyword}' outside of a 'class'`);
}

/** Parses a sub that takes an object as its first argument and can see its fields. */
function parseMethod(parser: Parser, scope: ClassScope, kind: Sub['kind'], name: string, selfName: string, parseBody: (sub: Sub) => Block): Sub {
  return parseSub(parser, kind, name, (sub) => {
    const at = sub.at;
    const declare = (variableName: string): LexicalVariable => parser.declare(variableName);
    const self = declare(selfName);
    const fields = [...scope.fields].map(([fieldName, index]) => ({ variable: declare(fieldName), index }));
    parser.scope.introducePending();
    parser.scope.names.set(INVOCANT, self);
    parser.scope.takeDeclared();
    const body = parser.scoped(() => parseBody(sub));
    const node = (variable: LexicalVariable, declares: boolean): LexicalNode => ({ kind: 'lexical', at, variable, declares });
    const trees = [body, ...(sub.signature ?? []).map(({ fallback }) => fallback?.value)];
    const isUsed = (variable: LexicalVariable): boolean =>
      variable.isCaptured || trees.some((tree) => someNode(tree, (each) => each.kind === 'lexical' && each.variable === variable));
    const binding = (variable: LexicalVariable, target: Expression, value: Expression): Sub['prologue'][number] => ({
      ...statementOf(parser, { kind: 'expression', expression: { kind: 'assign', at, target, value } }, at), declared: [variable],
    });
    sub.isMethod = true;
    sub.prologue.push(binding(self, node(self, true), intrinsic(parser, 'invocantOf', scope.name)));
    for (const { variable, index } of fields.filter((field) => isUsed(field.variable))) {
      sub.prologue.push(binding(variable, referenceNode(node(variable, true)), intrinsic(parser, 'fieldOf', node(self, false), scope.name, index)));
    }
    return body;
  });
}

function parseMethodDefinition(parser: Parser, kind: Sub['kind'], name: string): [Sub, boolean] {
  let hasBody = false;
  const sub = parseMethod(parser, currentClass(parser, 'method'), kind, name, '$self', (own) => {
    parseSubHead(parser, own, true);
    hasBody = parser.scanner.peek() === '{' || name === '__ANON__';
    return hasBody ? parseSubBody(parser, own) : own.body;
  });
  return [sub, hasBody];
}

export function parseMethodExpression(parser: Parser, at: number): Expression {
  return { kind: 'closure', at, sub: parseMethodDefinition(parser, 'closure', '__ANON__')[0] };
}

export function parseClassName(parser: Parser, at: number): Expression {
  const invocant = parser.lookUp(INVOCANT);
  if (typeof invocant !== 'object') parser.fail('Cannot use __CLASS__ outside of a method or field initializer expression');
  return builtinNode(at, 'ref', { kind: 'lexical', at, variable: invocant });
}

const splitAttribute = (attribute: string): [name: string, argument: string | undefined] => [attribute.split('(')[0], /\(\s*(.*?)\s*\)$/s.exec(attribute)?.[1]];

/** Ends a class that was declared without a block of its own. */
export function endOpenClass(parser: Parser): void {
  const { openClass } = parser.scope;
  parser.scope.openClass = undefined;
  if (openClass !== undefined) atCompileTime(parser, () => intrinsic(parser, 'completeClass', openClass));
}

function parseClass(parser: Parser): StatementForm {
  warnOfExperiment(parser, 'class');
  parser.scanner.peek();
  const name = parser.takeName() ?? parser.syntaxError();
  const version = parsePackageVersion(parser);
  const attributes = parseAttributes(parser).map(splitAttribute);
  for (const [attribute] of attributes) if (attribute !== 'isa') parser.fail(`Unrecognized class attribute ${attribute}`);
  if (attributes.length > 1) parser.fail('Class already has a superclass, cannot add another');
  const enter = (): void => {
    endOpenClass(parser);
    parser.compileTime.declarePackage(name, version);
    parser.changeState({ packageName: name });
    atCompileTime(parser, () => intrinsic(parser, 'declareClass', name, attributes[0]?.[1]));
    parser.classScope = { name, fields: new Map(), count: { fields: 0 } };
    parser.scope.openClass = name;
  };
  if (parser.scanner.peek() !== '{') {
    enter();
    return { kind: 'empty' };
  }
  return parser.scoped(() => {
    enter();
    const body = parseBlock(parser);
    endOpenClass(parser);
    return { kind: 'bareBlock', body, continuation: undefined };
  });
}

function parseField(parser: Parser): StatementForm {
  const scope = currentClass(parser, 'field');
  const scanner = parser.scanner;
  if (parser.scope.find(INVOCANT) !== undefined) parser.fail('Field declarations are not allowed within methods');
  scanner.peek();
  const sigil = scanner.take(/[$@%]/y)?.[0] ?? parser.syntaxError();
  const base = scanner.takeIdentifier(parser.isUtf8) ?? parser.syntaxError();
  const index = scope.count.fields++;
  const attributes = parseAttributes(parser).map(splitAttribute);
  let parameter: string | undefined;
  const accessors: Expression[] = [];
  for (const [attribute, argument] of attributes) {
    if (attribute === 'param' && sigil !== '$') parser.fail('Only scalar fields can take a :param attribute');
    if (attribute === 'writer' && sigil !== '$') parser.fail('Cannot apply a :writer attribute to a non-scalar field');
    if (attribute === 'param') parameter = argument || base;
    else if (attribute === 'reader') accessors.push(intrinsic(parser, 'addAccessor', scope.name, index, argument || base, 0));
    else if (attribute === 'writer') accessors.push(intrinsic(parser, 'addAccessor', scope.name, index, argument || `set_${base}`, 1));
    else parser.fail(`Unrecognized field attribute ${attribute}`);
  }
  scanner.peek();
  const operator = scanner.take(/(?:\/\/|\|\|)?=/y)?.[0];
  atCompileTime(parser, () => {
    const sub = operator && parseMethod(parser, scope, 'closure', '__FIELDINIT__', INVOCANT, () => expressionBlock(parser, parseExpression(parser)));
    const initializer: Expression | undefined = sub ? { kind: 'closure', at: sub.at, sub } : undefined;
    return listNode(scanner.at - 1, [intrinsic(parser, 'addField', scope.name, sigil + base, parameter, operator, initializer), ...accessors]);
  });
  parser.classScope = { ...scope, fields: new Map(scope.fields).set(sigil + base, index) };
  return { kind: 'empty' };
}

function parseAdjust(parser: Parser): StatementForm {
  const scope = currentClass(parser, 'ADJUST');
  atCompileTime(parser, () => {
    const sub = parseMethod(parser, scope, 'closure', 'ADJUST', '$self', () => parseBlock(parser));
    return intrinsic(parser, 'addAdjustment', scope.name, { kind: 'closure', at: sub.at, sub });
  });
  return { kind: 'empty' };
}

/** Undefined if the keyword turns out to start an anonymous method. */
export function parseClassStatement(parser: Parser, keyword: string): StatementForm | undefined {
  if (keyword === 'class') return parseClass(parser);
  if (keyword === 'field') return parseField(parser);
  if (keyword === 'ADJUST') return parseAdjust(parser);
  parser.scanner.peek();
  const name = parser.takeName();
  if (name === undefined) return undefined;
  if (name === 'new') parser.fail('Method "new" cannot be declared: a class has its own constructor');
  const [sub, hasBody] = parseMethodDefinition(parser, keyword === 'method' ? 'named' : 'closure', name);
  if (keyword !== 'method') return { kind: 'lexicalSub', variable: Object.assign(parser.declare(`&${name}`), { isCaptured: true }), sub };
  installSub(parser, parser.qualify(name), sub, hasBody);
  return { kind: 'empty' };
}
