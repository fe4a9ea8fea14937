// `use feature 'class'`.
import type { Expression, StatementForm } from './ast';
import type { Parser } from './parser';

export interface ClassScope {
  readonly name: string;
}

export function parseClassStatement(parser: Parser, keyword: string): StatementForm {
  return parser.unsupported(`the "${keyword}" keyword`);
}

export function parseMethodExpression(parser: Parser, at: number): Expression {
  return parser.unsupported('the "method" keyword', at);
}

export function parseClassName(parser: Parser, at: number): Expression {
  return parser.unsupported('__CLASS__', at);
}
