// The quick form of an arithmetic tree: plain JavaScript on floats, which is exact while every integer is below 10^15.
import { HINT } from '../../runtime/core/hints';
import { INTEGER_LIMIT } from '../../runtime/values/numbers';
import type { Leaf, Term } from './inline-arithmetic';
import * as js from './js';
import type { JS } from './js';
import { usually } from './late-sites';
import type { Lowering } from './lowering';

/** What is known of a number beyond that it is one. A `checked` one is below the limit. */
type Range = 'number' | 'checked' | 'uint32';
type Ranged = readonly [value: JS, range: Range];
type Test = (held: JS) => JS;

/** V8 compares an integer with this as an integer, and with anything larger only after making it a float. */
export const SMALL_LIMIT = 2 ** 31 - 1;

export const isConstant = (value: JS, test: (constant: number) => boolean): boolean => value.type === 'NumericLiteral' && test(value.value);
export const isUint32 = (constant: number): boolean => constant >>> 0 === constant;
const isShiftCount = (constant: number): boolean => isUint32(constant) && constant < 32;
export const unsigned = (value: JS): JS => js.binary(value, '>>>', js.number(0));
export const compared = (operator: '<' | '>' | '>=' | '!==', bound: number): Test => (held) => js.binary(held, operator, js.number(bound));
export const math = (name: string, ...args: JS[]): JS => js.invoke(js.name('Math'), name, ...args);
/** Adding zero turns the -0 of `-1 * 0` into the 0 that integers give. */
const plusZero = (value: JS): JS => js.binary(value, '+', js.number(0));

/** A way to work out a tree, with the conditions under which it is right. */
export class GuardedForm {
  protected readonly guards: JS[] = [];
  protected readonly isIntegral: boolean;

  constructor(protected readonly cx: Lowering) {
    this.isIntegral = cx.hint(HINT.integer);
  }

  /** Names an intermediate value, and guards it. */
  protected guarded(value: JS, ...tests: Test[]): JS {
    const held = value.type === 'Identifier' || js.isLiteral(value) ? value : this.cx.temporary();
    this.guards.push(...tests.map((test, index) => test(index === 0 && held !== value ? js.assign(held as js.Name, value) : held)));
    return held;
  }

  protected asUint32(value: JS): JS {
    if (isConstant(value, isUint32)) return value;
    const held = value.type === 'Identifier' ? value : this.cx.temporary();
    this.guards.push(js.binary(unsigned(held === value ? held : js.assign(held, value)), '===', held));
    return held;
  }

  choose(value: JS, otherwise: JS): JS {
    return this.guards.length === 0 ? value : usually(js.all(...this.guards), value, otherwise);
  }
}

export class QuickForm extends GuardedForm {
  private readonly numbers = new Set<string>();

  private leaf({ value, type }: Leaf): Ranged {
    if (type === 'boolean') return [js.unary('+', value), 'uint32'];
    if (type !== 'integer' && value.type === 'Identifier' && !this.numbers.has(value.name)) {
      this.numbers.add(value.name);
      this.guards.unshift(js.typeIs(value, '===', 'number'));
      if (this.isIntegral) this.guards.push(js.binary(js.binary(value, '|', js.number(0)), '===', value));
    }
    return [value, isConstant(value, isUint32) ? 'uint32' : type === 'integer' || this.isIntegral ? 'checked' : 'number'];
  }

  /** Below 10^15 a float holds an integer exactly, and prints as one. */
  checked([value, range]: Ranged): JS {
    if (range !== 'number') return value;
    const held = value.type === 'Identifier' || js.isLiteral(value) ? value : this.cx.temporary();
    const within = (first: JS, limit: number): JS => js.all(compared('<', limit)(first), compared('>', -limit)(held));
    const computed = held === value ? held : js.assign(held as js.Name, value);
    this.guards.push(this.cx.isTight ? js.logical(within(computed, SMALL_LIMIT), '||', within(held, INTEGER_LIMIT)) : within(computed, INTEGER_LIMIT));
    return held;
  }

  private uint32([value, range]: Ranged): JS {
    return range === 'uint32' ? value : this.asUint32(value);
  }

  private unary(name: string, operand: Ranged): Ranged {
    switch (name) {
      case '-': return [js.binary(js.number(0), '-', this.checked(operand)), 'checked'];
      case 'int': return [plusZero(math('trunc', this.checked(operand))), 'checked'];
      case 'abs': case 'sin': case 'cos': return [math(name, this.checked(operand)), 'checked'];
      case 'sqrt': return [math(name, this.guarded(operand[0], compared('>=', 0))), 'number'];
      case 'log': return [math(name, this.guarded(operand[0], compared('>', 0))), 'number'];
      default: return [math(name, operand[0]), 'number'];
    }
  }

  private remainder(left: Ranged, right: Ranged): Ranged {
    const isWhole = isConstant(right[0], (constant) => Number.isInteger(constant) && constant > 0 && constant <= 2 ** 32);
    const divisor = isWhole ? right[0] : this.guarded(this.uint32(right), compared('>', 0));
    const dividend = left[1] === 'uint32' ? left[0] : this.guarded(left[0], compared('>=', 0), compared('<', INTEGER_LIMIT));
    return [this.cx.call('remainder', dividend, divisor), 'uint32'];
  }

  private shift(operator: string, left: Ranged, right: Ranged): Ranged {
    const value = this.uint32(left);
    const count = isConstant(right[0], isShiftCount) ? right[0] : this.guarded(this.uint32(right), compared('<', 32));
    if (operator === '>>') return [js.binary(value, '>>>', count), 'uint32'];
    const factor = count.type === 'NumericLiteral' ? js.number(2 ** count.value) : unsigned(js.binary(js.number(1), '<<', count));
    return [this.checked([js.binary(value, '*', factor), 'number']), 'checked'];
  }

  private binary(operator: string, left: Ranged, right: Ranged): Ranged {
    switch (operator) {
      case '+': case '-': return [js.binary(left[0], operator, right[0]), 'number'];
      case '*': case '**': {
        // The only power in a tree is a square, which is never -0.
        const factor = operator === '**' ? this.checked(left) : left[0];
        const isSquare = operator === '**' || (factor.type === 'Identifier' && right[0].type === 'Identifier' && factor.name === right[0].name);
        const product = js.binary(factor, '*', isSquare ? factor : right[0]);
        return [isSquare ? this.guarded(product, compared('<', INTEGER_LIMIT)) : plusZero(this.checked([product, 'number'])), 'checked'];
      }
      case '/': {
        const quotient = js.binary(left[0], '/', isConstant(right[0], Boolean) ? right[0] : this.guarded(right[0], compared('!==', 0)));
        return [this.isIntegral ? plusZero(math('trunc', quotient)) : quotient, 'number'];
      }
      case '%': return this.remainder(left, right);
      case '&':
        // JavaScript keeps the low 32 bits of any number, which is all that a 32-bit mask needs.
        return [unsigned(left[1] === 'uint32' ? js.binary(left[0], '&', this.checked(right)) : js.binary(this.checked(left), '&', this.uint32(right))), 'uint32'];
      case '|': case '^': return [unsigned(js.binary(this.uint32(left), operator, this.uint32(right))), 'uint32'];
      default: return this.shift(operator, left, right);
    }
  }

  /** An operand, without the steps that make no difference to the operator that takes it. */
  private operandOf(operator: string, term: Term): Ranged {
    const isSquare = term.kind === 'binary' && term.left.kind === 'leaf' && term.right.kind === 'leaf' && term.left.value === term.right.value;
    if (term.kind !== 'binary' || term.operator !== '*' || isSquare || (operator !== '*' && operator !== '+')) return this.of(term);
    const product: Ranged = [js.binary(this.operandOf('*', term.left)[0], '*', this.operandOf('*', term.right)[0]), 'number'];
    return operator === '*' ? product : [this.checked(product), 'checked'];
  }

  of(term: Term): Ranged {
    if (term.kind === 'leaf') return this.leaf(term);
    if (term.kind === 'unary') return this.unary(term.operator, this.of(term.operand));
    const { operator, left, right } = term;
    if (operator === '&' && left.kind === 'binary' && left.operator === '<<' && left.right.kind === 'leaf' && isConstant(left.right.value, isShiftCount)) {
      return [unsigned(js.binary(js.binary(this.uint32(this.of(left.left)), '<<', left.right.value), '&', this.uint32(this.of(right)))), 'uint32'];
    }
    return this.binary(operator, this.operandOf(operator, left), operator === '+' ? this.of(right) : this.operandOf(operator, right));
  }
}
