// The places and Perl names that a source map carries to a debugger, gathered while a piece is printed.
import type * as t from '@babel/types';

/** A place in the generated code and the place in the Perl source that it came from. Lines start at 1, columns at 0; Perl's line 0 is the runtime. */
export type Mapping = readonly [line: number, column: number, perlLine: number, perlColumn: number, name?: string];

interface Position {
  readonly line: number;
  readonly column: number;
}

type FunctionNode = t.FunctionExpression | t.ArrowFunctionExpression;

const RUNTIME: Position = { line: 0, column: 0 };
const SIGILS: Record<string, string> = { array: '@', hash: '%', sub: '&' };
/** A variable that does not have its Perl name already. */
const RENAMED = /^(?:(\w+)\$(array|hash|sub)(?:\$\d+)?|(\$\w+)\$\d+)$/;

export function subNameOf(identifier: string): string {
  return identifier.replace(/\$\d*$/, '').replaceAll('$', '::');
}

/** What opens a scope. It is made after the scope's statements, so it has the place of the last, where a breakpoint must not find it. */
const isScaffolding = (node: t.Node): boolean => node.type === 'BlockStatement' || node.type === 'TryStatement' || (node.type === 'VariableDeclaration' && node.kind === 'let');

function isImplicitReturn(node: t.Node): boolean {
  return node.type === 'ReturnStatement' && node.argument?.type === 'CallExpression' && node.argument.callee.type === 'Identifier' && node.argument.callee.name === 'nothing';
}

function firstPosition(statements: readonly t.Statement[]): Position | undefined {
  for (const node of statements) {
    const found = node.type === 'BlockStatement' ? firstPosition(node.body) : node.type === 'TryStatement' ? firstPosition(node.block.body) : isScaffolding(node) ? undefined : node.loc?.start;
    if (found !== undefined) return found;
  }
  return undefined;
}

/** What sets a piece up is mapped to the runtime. */
export class Mapper {
  readonly mappings: Mapping[] = [[1, 0, 0, 0]];
  private position = RUNTIME;
  /** The statement that returns the sub's body, and that body. */
  private readonly start: t.ReturnStatement;
  private readonly body: t.FunctionExpression;

  constructor({ body: { body: statements } }: t.FunctionExpression) {
    this.start = statements[statements.length - 1] as t.ReturnStatement;
    this.body = (this.start.argument as t.ParenthesizedExpression).expression as t.FunctionExpression;
  }

  private add(line: number, column: number, name?: string): void {
    const { line: perlLine, column: perlColumn } = this.position;
    this.mappings.push(name === undefined ? [line, column, perlLine, perlColumn] : [line, column, perlLine, perlColumn, name]);
  }

  statement(node: t.Node, line: number, column: number): void {
    if (isScaffolding(node) || (isImplicitReturn(node) && node === this.body.body.body.at(-1))) return;
    this.position = node === this.start ? RUNTIME : (node.loc?.start ?? this.position);
    if (node === this.start || this.position !== RUNTIME) this.add(line, node === this.start ? 0 : column);
  }

  variable(name: string, line: number, column: number): void {
    const found = RENAMED.exec(name);
    if (found === null) return;
    this.add(line, column, found[3] ?? SIGILS[found[2]] + found[1]);
    this.add(line, column + name.length);
  }

  /** Returns what `leaveFunction` takes. */
  enterFunction(node: FunctionNode, line: number, column: number): Position {
    if (node === this.body) this.position = firstPosition(node.body.body) ?? RUNTIME;
    if (node.type === 'FunctionExpression' && node.id) {
      const parenthesis = 'function '.length + node.id.name.length;
      // Node looks for the name at the keyword, and DevTools at the identifier or the parenthesis.
      for (const offset of [0, 'function '.length, parenthesis]) this.add(line, column + offset, subNameOf(node.id.name));
      this.add(line, column + parenthesis + 1);
    }
    return this.position;
  }

  /** DevTools names a function only if it ends in the file where it starts, so the runtime begins after the body's `})`. */
  leaveFunction(node: FunctionNode, outer: Position | undefined, line: number, column: number): void {
    this.position = node === this.body ? RUNTIME : (outer ?? RUNTIME);
    this.add(line, node === this.body ? column + 1 : column);
  }
}
