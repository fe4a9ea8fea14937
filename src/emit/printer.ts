// Prints the Babel nodes that the lowering makes, in the layout of @babel/generator, which is slow to load and to warm up.
import type * as t from '@babel/types';
import type { Mapping } from './index';

const [SEQUENCE, ASSIGNMENT, CONDITIONAL, COALESCING, POWER, UNARY, POSTFIX, CALL, PRIMARY] = [0, 1, 2, 3, 14, 15, 16, 17, 18];
const BINARY_LEVELS = ['??', '||', '&&', '|', '^', '&', '== != === !==', '< > <= >= in instanceof', '<< >> >>>', '+ -', '* / %', '**'];
const PRECEDENCE = new Map(BINARY_LEVELS.flatMap((operators, level) => operators.split(' ').map((operator) => [operator, COALESCING + level])));

function precedenceOf(node: t.Node): number {
  switch (node.type) {
    case 'SequenceExpression': return SEQUENCE;
    case 'AssignmentExpression': case 'ArrowFunctionExpression': return ASSIGNMENT;
    case 'ConditionalExpression': return CONDITIONAL;
    case 'BinaryExpression': case 'LogicalExpression': return PRECEDENCE.get(node.operator) as number;
    case 'UnaryExpression': return UNARY;
    case 'UpdateExpression': return node.prefix ? UNARY : POSTFIX;
    case 'CallExpression': return CALL;
    default: return PRIMARY;
  }
}

/** `??` may not stand beside `||` or `&&` without parentheses. */
const mixesCoalescing = (parent: t.Node, child: t.Node): boolean =>
  parent.type === 'LogicalExpression' && child.type === 'LogicalExpression' && (parent.operator === '??') !== (child.operator === '??');

const startsWithSign = (node: t.Node, sign: string): boolean => (node.type === 'UnaryExpression' || (node.type === 'UpdateExpression' && node.prefix)) && node.operator[0] === sign;
const callsInChain = (node: t.Node): boolean => node.type === 'CallExpression' || (node.type === 'MemberExpression' && callsInChain(node.object));

/** A block opens at the end of a line and closes at the start of one, which runtime/bundle/single-exit.ts relies on. */
export class Printer {
  text = '';
  /** One for each statement. */
  readonly mappings: Mapping[] = [];
  private line = 1;
  private indentation = '';
  /** Where the last expression statement began: a brace or `function` there would mean something else. */
  private statementStart = -1;

  constructor(
    private readonly indent: string,
    private readonly withMappings = false,
  ) {}

  private map({ loc }: t.Node): void {
    if (this.withMappings && loc) this.mappings.push([this.line, this.indentation.length, loc.start.line, loc.start.column]);
  }

  private newLine(): void {
    this.line++;
    this.text += `\n${this.indentation}`;
  }

  private list(nodes: readonly (t.Node | null)[], open: string, close: string, least = ASSIGNMENT): void {
    this.text += open;
    for (let index = 0; index < nodes.length; index++) {
      if (index > 0) this.text += ', ';
      this.expression(nodes[index] as t.Node, least);
    }
    this.text += close;
  }

  /** Prints a node, in parentheses if it binds less tightly than `least`. */
  expression(node: t.Node, least: number): void {
    if (node.type === 'Identifier') this.text += node.name;
    else if (precedenceOf(node) >= least && (this.text.length !== this.statementStart || (node.type !== 'ObjectExpression' && node.type !== 'FunctionExpression'))) this.bare(node);
    else {
      this.text += '(';
      this.bare(node);
      this.text += ')';
    }
  }

  private bare(node: t.Node): void {
    switch (node.type) {
      case 'CallExpression':
        this.expression(node.callee, CALL);
        return this.list(node.arguments, '(', ')');
      case 'MemberExpression':
        this.expression(node.object, node.object.type === 'NumericLiteral' ? Infinity : CALL);
        this.text += node.computed ? '[' : '.';
        this.expression(node.property, SEQUENCE);
        return void (node.computed && (this.text += ']'));
      case 'OptionalMemberExpression':
        this.expression(node.object, node.object.type === 'NumericLiteral' ? Infinity : CALL);
        this.text += '?.';
        return this.expression(node.property, SEQUENCE);
      case 'NumericLiteral': case 'BooleanLiteral': return void (this.text += node.value);
      case 'StringLiteral': return void (this.text += node.extra?.raw ?? JSON.stringify(node.value));
      case 'AssignmentExpression':
        this.expression(node.left, CALL);
        this.text += ` ${node.operator} `;
        return this.expression(node.right, ASSIGNMENT);
      case 'BinaryExpression': case 'LogicalExpression': {
        const level = precedenceOf(node);
        this.expression(node.left, mixesCoalescing(node, node.left) ? Infinity : level === POWER ? POSTFIX : level);
        this.text += ` ${node.operator} `;
        return this.expression(node.right, mixesCoalescing(node, node.right) ? Infinity : level === POWER || node.type === 'LogicalExpression' ? level : level + 1);
      }
      case 'ArrayExpression': return this.list(node.elements, '[', ']');
      case 'ConditionalExpression':
        this.expression(node.test, COALESCING);
        this.text += ' ? ';
        this.expression(node.consequent, ASSIGNMENT);
        this.text += ' : ';
        return this.expression(node.alternate, ASSIGNMENT);
      case 'SequenceExpression': return this.list(node.expressions, '', '', SEQUENCE);
      case 'UnaryExpression':
        this.text += node.operator.length > 1 || ('+-'.includes(node.operator) && startsWithSign(node.argument, node.operator)) ? `${node.operator} ` : node.operator;
        return this.expression(node.argument, UNARY);
      case 'UpdateExpression':
        if (node.prefix) this.text += node.operator;
        this.expression(node.argument, CALL);
        return void (node.prefix || (this.text += node.operator));
      case 'NewExpression':
        this.text += 'new ';
        this.expression(node.callee, callsInChain(node.callee) ? Infinity : CALL);
        return this.list(node.arguments, '(', ')');
      case 'ObjectExpression': case 'ObjectPattern': return node.properties.length === 0 ? void (this.text += '{}') : this.list(node.properties, '{ ', ' }');
      case 'ObjectProperty':
        this.list([node.key], node.computed ? '[' : '', node.computed ? ']: ' : node.shorthand ? '' : ': ');
        return node.shorthand ? undefined : this.expression(node.value, ASSIGNMENT);
      case 'ThisExpression': return void (this.text += 'this');
      case 'NullLiteral': return void (this.text += 'null');
      case 'BigIntLiteral': return void (this.text += `${node.value}n`);
      case 'RegExpLiteral': return void (this.text += `/${node.pattern}/${node.flags}`);
      case 'SpreadElement': case 'RestElement': return this.list([node.argument], '...', '');
      case 'ParenthesizedExpression':
        this.text += '(';
        this.expression(node.expression, SEQUENCE);
        return void (this.text += ')');
      case 'FunctionExpression': case 'ArrowFunctionExpression': return this.function(node);
      default: throw new Error(`cannot print a ${node.type}`);
    }
  }

  private function(node: t.FunctionExpression | t.ArrowFunctionExpression): void {
    if (node.type === 'FunctionExpression') this.list(node.params, `function ${node.id?.name ?? ''}(`, ') ');
    else if (node.params.length === 1 && node.params[0].type === 'Identifier') this.text += `${node.params[0].name} => `;
    else this.list(node.params, '(', ') => ');
    if (node.body.type === 'BlockStatement') this.block(node.body.body);
    else {
      this.statementStart = this.text.length;
      this.expression(node.body, ASSIGNMENT);
    }
  }

  private lines(statements: readonly (t.Statement | t.SwitchCase)[]): void {
    const outer = this.indentation;
    this.indentation += this.indent;
    for (let index = 0; index < statements.length; index++) {
      this.newLine();
      this.map(statements[index]);
      this.statement(statements[index]);
    }
    this.indentation = outer;
  }

  private block(statements: readonly (t.Statement | t.SwitchCase)[]): void {
    this.text += '{';
    this.lines(statements);
    if (statements.length > 0) this.newLine();
    this.text += '}';
  }

  private between(before: string, node: t.Node | null | undefined, after: string): void {
    this.text += before;
    if (node) this.expression(node, SEQUENCE);
    this.text += after;
  }

  private declaration({ kind, declarations }: t.VariableDeclaration, isInLoop: boolean): void {
    const breaksLines = !isInLoop && declarations.length > 1 && declarations.some(({ init }) => init);
    const outer = this.indentation;
    if (declarations.length > 1) this.indentation += this.indent;
    this.text += `${kind} `;
    for (let index = 0; index < declarations.length; index++) {
      const { id, init } = declarations[index];
      if (index > 0) this.text += breaksLines ? ',' : ', ';
      if (index > 0 && breaksLines) this.newLine();
      this.expression(id, ASSIGNMENT);
      if (init) {
        this.text += ' = ';
        this.expression(init, ASSIGNMENT);
      }
    }
    this.indentation = outer;
  }

  private conditional(first: t.IfStatement): void {
    let node: t.Statement | null | undefined = first;
    while (node?.type === 'IfStatement') {
      this.between('if (', node.test, ') ');
      this.block(node.consequent.type === 'BlockStatement' ? node.consequent.body : [node.consequent]);
      node = node.alternate;
      if (node) this.text += ' else ';
      if (node?.type === 'IfStatement') this.map(node);
    }
    if (node) this.statement(node);
  }

  private statement(node: t.Statement | t.SwitchCase): void {
    switch (node.type) {
      case 'ExpressionStatement':
        this.statementStart = this.text.length;
        return this.between('', node.expression, ';');
      case 'IfStatement': return this.conditional(node);
      case 'VariableDeclaration':
        this.declaration(node, false);
        return void (this.text += ';');
      case 'BlockStatement': return this.block(node.body);
      case 'ReturnStatement': return this.between(node.argument ? 'return ' : 'return', node.argument, ';');
      case 'ThrowStatement': return this.between('throw ', node.argument, ';');
      case 'BreakStatement': return this.between(node.label ? 'break ' : 'break', node.label, ';');
      case 'ContinueStatement': return this.between(node.label ? 'continue ' : 'continue', node.label, ';');
      case 'LabeledStatement':
        this.text += `${node.label.name}: `;
        return this.statement(node.body);
      case 'TryStatement':
        this.text += 'try ';
        this.block(node.block.body);
        if (node.handler) {
          this.between(node.handler.param ? ' catch (' : ' catch ', node.handler.param, node.handler.param ? ') ' : '');
          this.block(node.handler.body.body);
        }
        if (node.finalizer) this.text += ' finally ';
        return node.finalizer ? this.block(node.finalizer.body) : undefined;
      case 'ForStatement':
        this.text += 'for (';
        if (node.init?.type === 'VariableDeclaration') this.declaration(node.init, true);
        else this.between('', node.init, '');
        this.between(node.test ? '; ' : ';', node.test, node.update ? '; ' : ';');
        this.between('', node.update, ') ');
        return this.statement(node.body);
      case 'WhileStatement':
        this.between('while (', node.test, ') ');
        return this.statement(node.body);
      case 'SwitchStatement':
        this.between('switch (', node.discriminant, ') ');
        return this.block(node.cases);
      case 'SwitchCase':
        this.between(node.test ? 'case ' : 'default', node.test, ':');
        return this.lines(node.consequent);
      default: throw new Error(`cannot print a ${node.type}`);
    }
  }
}
