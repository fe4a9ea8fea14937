// `my`, `our`, `state` and `local`.
import { isAlwaysInMain } from '../../runtime/core/symbols';
import { fromText, textOf } from '../../runtime/values/wide-string';
import type { Expression, GlobalNode, LexicalNode, Sigil } from './ast';
import { checkAssignable, describeNode } from './checks';
import { takeDelimited } from './delimited';
import { parseAbove, PRECEDENCE } from './expressions';
import { builtinNode, flatten, listNode, referenceNode, stringNode, unwrap } from './nodes';
import type { Parser } from './parser';
import { checkDeclaredList } from './slips';
import { expressionBlock } from './statements';
import { parseSub } from './subs';
import { runBegin } from './use';
import { refuseStrayCharacter } from './syntax-errors';

export type Declarator = 'my' | 'our' | 'state';

/** Takes `: name(argument) name ...`, if it is there. */
export function parseAttributes(parser: Parser): string[] {
  const scanner = parser.scanner;
  const attributes: string[] = [];
  if (scanner.peek() !== ':' || scanner.startsWith('::')) return attributes;
  while (scanner.accept(':') || attributes.length > 0) {
    scanner.peek();
    if (scanner.sees(/(?:or|and|for|foreach|unless|if|while|until)\b/y)) break;
    const name = scanner.takeIdentifier(parser.isUtf8);
    if (name === undefined) break;
    const argument = scanner.takeText('(') ? takeDelimited(parser, '(', 'Unterminated attribute parameter in attribute list').raw : undefined;
    attributes.push(argument === undefined ? name : `${name}(${textOf(parser.decode(argument))})`);
  }
  if (attributes.length > 0 && !/^[;{}()=,/|\w]?$/.test(scanner.peek())) {
    parser.errorNear(`Invalid separator character ${scanner.character() === "'" ? `"'"` : `'${scanner.character()}'`} in attribute list`);
    parser.abort('', scanner.at, true);
  }
  return attributes;
}

/** A call that gives attributes to what `reference` refers to. */
export function applyAttributes(parser: Parser, reference: Expression, attributes: string[], home = parser.packageName): Expression {
  const at = reference.at;
  const [packageName, ...names] = [home === '__PACKAGE__' ? parser.packageName : home, ...attributes].map((text) => stringNode(at, fromText(text)));
  const call: Expression = { kind: 'method', at, invocant: stringNode(at, 'attributes'), method: 'import', args: [packageName, reference, ...names] };
  return listNode(at, [builtinNode(at, 'require', stringNode(at, 'attributes.pm')), call]);
}

export function parseDeclaredVariable(parser: Parser, declarator: Declarator): LexicalNode | GlobalNode {
  const scanner = parser.scanner;
  scanner.peek();
  const at = scanner.at;
  const sigil = (scanner.take(/([$@%])\s*/y)?.[1] ?? parser.syntaxError()) as Sigil;
  const name = scanner.take(/\{\s*(\w+)\s*\}/y)?.[1] ?? parser.takeName() ?? scanner.take(/\d+|\^\w|\{\^\w+\}|[!-#%-z|-~]/y)?.[0];
  if (name === undefined) refuseStrayCharacter(parser);
  if (name === undefined) {
    parser.errorNear(`Can't declare ${{ $: 'scalar', '@': 'array' }[sigil as string] ?? 'hash'} dereference in "${declarator}"`);
    return parser.abort('', at, true);
  }
  if (/^[{^]/.test(name)) parser.errorNear(`Can't use global ${sigil}${name.replace(/[{}]/g, '')} in "${declarator}"`);
  else if (name.includes('::')) {
    parser.errorNear(declarator === 'our' ? `No package name allowed for variable ${sigil}${name} in "our"` : `"${declarator}" variable ${sigil}${name} can't be in a package`);
  }
  if (declarator === 'our') {
    const node = parser.global(sigil, name, at);
    const [own, visible] = [parser.scope.names.get(sigil + name), parser.scope.find(sigil + name)];
    if (own === node.name) parser.warn('shadow', `"our" variable ${sigil}${name} redeclared`, at);
    else if (typeof own === 'object') parser.warn('shadow', `"our" variable ${sigil}${name} masks earlier declaration in same scope`, at);
    // It hides another variable only from the next statement on.
    if (visible === undefined || visible === node.name) parser.scope.names.set(sigil + name, node.name);
    else parser.scope.pending.push([sigil + name, node.name]);
    parser.mention(node, true);
    return { ...node, declares: true };
  }
  if (name === '_' || (isAlwaysInMain(name) && !/^[A-Z^{]/.test(name))) parser.errorNear(`Can't use global ${sigil}${name} in "${declarator}"`);
  return { kind: 'lexical', at, variable: parser.declare(sigil + name, declarator === 'state', at), declares: true };
}

function allowDeclaredReference(parser: Parser): void {
  if (!parser.feature('declared_refs')) parser.fail('The experimental declared_refs feature is not enabled');
  parser.warnByDefault('experimental::declared_refs', 'Declaring references is experimental');
}

const variablesIn = (node: Expression): Expression[] => (node.kind === 'list' ? node.items.flatMap(variablesIn) : node.kind === 'reference' ? variablesIn(node.operand) : [node]);

function parseDeclared(parser: Parser, declarator: Declarator, inList: boolean): Expression {
  const scanner = parser.scanner;
  const at = scanner.at;
  if (scanner.accept('\\')) {
    allowDeclaredReference(parser);
    const declared = parseDeclared(parser, declarator, inList);
    if (scanner.peek() === '*' && scanner.startsWith('**')) parser.errorNear(`Can't declare exponentiation (**) in "${declarator}"`);
    return referenceNode(declared);
  }
  if (inList && scanner.accept('+')) return parseDeclared(parser, declarator, inList);
  if (inList && parser.acceptWord('undef')) {
    scanner.take(/\s*\(\s*\)/y);
    return builtinNode(at, 'undef');
  }
  if (!scanner.accept('(')) return parseDeclaredVariable(parser, declarator);
  const items: Expression[] = [];
  while (!scanner.accept(')')) {
    if (parser.acceptComma()) continue;
    items.push(parseDeclared(parser, declarator, true));
    if (scanner.peek() !== ')' && !parser.acceptComma()) parser.syntaxError();
  }
  return listNode(at, items, true);
}

/** The value of the constant sub of that name, if there is one. */
function constantText({ compileTime }: Parser, qualified: string): string | undefined {
  if (!compileTime.ask('constant', qualified)) return undefined;
  return compileTime.ask('value', String(compileTime.inlineConstant(compileTime.bindGlob(qualified)))).slice(1);
}

/** Takes the `Class` of `my Class $name`, if there is one. */
export function parseClassOfVariable(parser: Parser): string | undefined {
  parser.scanner.peek();
  const written = parser.takeName();
  if (written === undefined || written === '__PACKAGE__') return written;
  const type = constantText(parser, parser.qualify(written)) ?? written;
  if (!parser.compileTime.ask('package', type.replace(/::$/, ''))) parser.errorNear(`No such class ${written}`);
  return type;
}

export function parseDeclaration(parser: Parser, declarator: Declarator, at: number): Expression {
  const scanner = parser.scanner;
  const type = parseClassOfVariable(parser);
  const target = parseDeclared(parser, declarator, false);
  checkDeclaredList(parser, declarator, target);
  if (type !== undefined) for (const item of flatten([target])) if (item.kind === 'lexical') item.variable.className = type;
  if (scanner.peek() === ':' && scanner.startsWith(':=')) parser.fail('Use of := for an empty attribute list is not allowed');
  // In `$x ? my $y : $z` the colon starts no attribute.
  const attributes = scanner.lookAhead(() => scanner.accept(':') && /[A-Za-z_=;\x80-\xff]/.test(scanner.peek())) ? parseAttributes(parser) : [];
  if (attributes.length === 0) return target;
  const variables = variablesIn(target).filter((item) => item.kind === 'lexical' || item.kind === 'global');
  const calls = variables.map((variable) => applyAttributes(parser, referenceNode({ ...variable, declares: false } as Expression), attributes, type));
  if (declarator !== 'our') return { kind: 'attributed', at, target, apply: listNode(at, calls) };
  runBegin(parser, parseSub(parser, 'named', 'BEGIN', () => expressionBlock(parser, listNode(at, [...calls, listNode(at, [])]))));
  return target;
}

export function parseLocal(parser: Parser, at: number): Expression {
  const target = parseAbove(parser, PRECEDENCE.power);
  checkDeclaredList(parser, 'local', target);
  const localized = (item: Expression): Expression => {
    if (item.kind === 'lexical') parser.fail(`Can't localize lexical variable ${item.variable.name}`);
    if (item.kind === 'reference') {
      allowDeclaredReference(parser);
      return referenceNode(localized(item.operand));
    }
    if (item.kind === 'list') return { ...item, items: item.items.map(localized) };
    if (item.kind === 'conditional') return { ...item, consequent: localized(item.consequent), alternate: localized(item.alternate) };
    checkAssignable(parser, item, 'local');
    if (/^(?:assign|compoundAssign|step)$/.test(item.kind)) parser.warn('syntax', `Useless localization of ${describeNode(unwrap(item))}`);
    return item.kind === 'builtin' && item.name === 'undef' ? item : { kind: 'local', at, target: item };
  };
  return localized(target);
}
