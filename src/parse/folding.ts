// The expressions that perl folds into a constant while it compiles. Only their truth is ever used, to tell which
// branches it drops, so plain floats and strings are exact enough.
import { isTrue, toText } from '../../runtime/values/convert';
import type { Value } from '../../runtime/values/types';
import type { Expression, LogicalNode } from './ast';
import { unwrap } from './nodes';
import type { Parser } from './parser';

type Operation = (...operands: Value[]) => Value;

const numberOf = (value: Value): number => parseFloat(toText(value ?? 0)) || 0;
const stringOf = (value: Value): string => toText(value ?? '');
const order = <Operand>(left: Operand, right: Operand): number => (left < right ? -1 : left > right ? 1 : 0);

const onNumbers = (operation: (...operands: number[]) => Value): Operation =>
  (...operands) => operation(...operands.map(numberOf));
const onStrings = (operation: (...operands: string[]) => Value): Operation =>
  (...operands) => operation(...operands.map(stringOf));

const COMPARISONS: [numeric: string, string: string, outcome: (sign: number) => Value][] = [
  ['==', 'eq', (sign) => sign === 0], ['!=', 'ne', (sign) => sign !== 0], ['<=>', 'cmp', (sign) => sign],
  ['<', 'lt', (sign) => sign < 0], ['>', 'gt', (sign) => sign > 0],
  ['<=', 'le', (sign) => sign <= 0], ['>=', 'ge', (sign) => sign >= 0],
];

const OPERATIONS = new Map<string, Operation>([
  ...COMPARISONS.flatMap(([numeric, string, outcome]): [string, Operation][] => [
    [numeric, onNumbers((left, right) => outcome(order(left, right)))],
    [string, onStrings((left, right) => outcome(order(left, right)))],
  ]),
  ...Object.entries<Operation>({
    '!': (operand) => !isTrue(operand),
    xor: (left, right) => isTrue(left) !== isTrue(right),
    '+': onNumbers((left, right) => left + right),
    '-': onNumbers((left, right) => (right === undefined ? -left : left - right)),
    '*': onNumbers((left, right) => left * right),
    '/': onNumbers((left, right) => left / right),
    '%': onNumbers((left, right) => left - right * Math.floor(left / right)),
    '**': onNumbers((left, right) => left ** right),
    '&': onNumbers((left, right) => (left & right) >>> 0),
    '|': onNumbers((left, right) => (left | right) >>> 0),
    '^': onNumbers((left, right) => (left ^ right) >>> 0),
    '<<': onNumbers((left, right) => left * 2 ** right),
    '>>': onNumbers((left, right) => Math.floor(left / 2 ** right)),
    abs: onNumbers(Math.abs),
    int: onNumbers(Math.trunc),
    '.': onStrings((left, right) => left + right),
    length: onStrings((text) => text.length),
    ord: onStrings((text) => text.codePointAt(0) ?? 0),
    lc: onStrings((text) => text.toLowerCase()),
    uc: onStrings((text) => text.toUpperCase()),
  }),
]);

/** Perl folds these too. Their values are not worked out here. */
const OTHER_OPERATIONS = new Set('x ~ chr hex oct sprintf lcfirst ucfirst sqrt sin cos exp log'.split(' '));

interface Folded {
  readonly value: Value;
}

export class Folder {
  /** `guess` stands for a constant whose value perl knows and the parser does not. */
  constructor(
    private readonly parser: Parser,
    private readonly guess: Folded,
  ) {}

  truthOf(condition: Expression | undefined): boolean | undefined {
    const folded = condition && this.fold(condition);
    return folded && isTrue(folded.value);
  }

  /** What is left of an expression once the operators that choose by a constant have chosen. */
  chosenOperand(written: Expression): Expression {
    const node = unwrap(written);
    if (node.kind === 'conditional') {
      const truth = this.truthOf(node.condition);
      return truth === undefined ? node : this.chosenOperand(truth ? node.consequent : node.alternate);
    }
    return node.kind === 'logical' ? this.chosenSide(node) : node;
  }

  private chosenSide(node: LogicalNode): Expression {
    const left = this.fold(node.left);
    if (left === undefined) return node;
    const decides = node.operator === '//' ? left.value !== undefined : isTrue(left.value) === (node.operator === '||');
    return this.chosenOperand(decides ? node.left : node.right);
  }

  private foldOperation(name: string, operands: Expression[]): Folded | undefined {
    const operation = OPERATIONS.get(name);
    if (operation === undefined && !OTHER_OPERATIONS.has(name)) return undefined;
    const folded = operands.map((operand) => this.fold(operand));
    if (folded.includes(undefined)) return undefined;
    return operation === undefined ? this.guess : { value: operation(...folded.map((each) => each?.value)) };
  }

  private fold(written: Expression): Folded | undefined {
    const node = this.chosenOperand(written);
    const { compileTime } = this.parser;
    switch (node.kind) {
      case 'number': case 'string': case 'versionString': return node;
      case 'unitConstant': {
        const answer = compileTime.ask('value', String(node.index));
        return { value: answer === '' ? undefined : answer.slice(1) };
      }
      // Perl also takes `sub () { !1 }` and `sub () { $captured }` for constants.
      case 'call': {
        if (node.callee.kind !== 'global' || node.hasAmpersand) return undefined;
        return compileTime.ask('prototype', node.callee.name) === '(' ? this.guess : undefined;
      }
      case 'unary': return this.foldOperation(node.operator, [node.operand]);
      case 'binary': return this.foldOperation(node.operator, [node.left, node.right]);
      case 'builtin': return this.foldOperation(node.name, node.args);
      case 'doBlock': {
        const [only, second] = node.body.statements;
        return only?.kind === 'expression' && second === undefined ? this.fold(only.expression) : undefined;
      }
      default: return undefined;
    }
  }
}
