// The quick form of an arithmetic tree: plain JavaScript on floats, which is exact while every integer is below 10^15.
// Its guards check that, and that each operand is a number. It has no effects, so the helpers can start again if one fails.
import { HINT } from '../../runtime/core/hints';
import { INTEGER_LIMIT } from '../../runtime/values/numbers';
import type { Leaf, Term } from './inline-arithmetic';
import * as js from './js';
import type { JS } from './js';
import { usually } from './late-sites';
import type { Lowering } from './lowering';

/** What is known of a number beyond that it is one. A `checked` one is below the limit. */
type Range = 'number' | 'checked' | 'uint32';
type Ranged = readonly [value: JS, range: Range, mayBeMinusZero?: boolean];
type Test = (held: JS) => JS;

/** V8 compares an integer with this as an integer, and with anything larger only after making it a float. */
export const SMALL_LIMIT = 2 ** 31 - 1;

export const isConstant = (value: JS, test: (constant: number) => boolean): boolean => value.type === 'NumericLiteral' && test(value.value);
export const isUint32 = (constant: number): boolean => constant >>> 0 === constant;
const isShiftCount = (constant: number): boolean => isUint32(constant) && constant < 32;
export const unsigned = (value: JS): JS => js.binary(value, '>>>', js.number(0));
export const compared = (operator: '<' | '>' | '>=' | '!==', bound: number): Test => (held) => js.binary(held, operator, js.number(bound));
export const math = (name: string, ...args: JS[]): JS => js.invoke(js.name('Math'), name, ...args);
/** Adding zero turns -0 into 0, and changes nothing else. */
const plusZero = (value: JS): JS => js.binary(value, '+', js.number(0));

/** A sum of two such sums of integers below 10^15 is still below 2^53, and so exact. */
const MAX_UNCHECKED_ADDENDS = 4;
const addendCount = (term: Term): number => (term.kind === 'binary' && (term.operator === '+' || term.operator === '-') ? addendCount(term.left) + addendCount(term.right) : 1);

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
    return [value, isConstant(value, isUint32) ? 'uint32' : type === 'integer' || this.isIntegral ? 'checked' : 'number', type !== 'integer' && !js.isLiteral(value)];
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
      case 'abs': case 'sin': case 'cos': return [math(name, this.checked(operand)), 'checked', name === 'sin'];
      case 'sqrt': return [math(name, this.guarded(operand[0], compared('>=', 0))), 'number', true];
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

  /** Perl adds zeros as integers, so neither a sum nor a difference is ever -0. */
  private sum(operator: '+' | '-', [left, , isLeftSigned]: Ranged, [right, , isRightSigned]: Ranged, needsSign: boolean): Ranged {
    const mayBeMinusZero = isLeftSigned === true && (operator === '+' ? isRightSigned === true : !isConstant(right, Boolean));
    if (!mayBeMinusZero || !needsSign) return [js.binary(left, operator, right), 'number', mayBeMinusZero];
    return [js.binary(left, '+', operator === '+' ? plusZero(right) : js.binary(js.number(0), '-', right)), 'number'];
  }

  /** A product is -0 only if a factor is not whole. */
  private product(left: Ranged, right: Ranged, needsSign: boolean): Ranged {
    if (left[0].type === 'Identifier' && right[0].type === 'Identifier' && left[0].name === right[0].name) {
      return [this.guarded(js.binary(left[0], '*', left[0]), compared('<', INTEGER_LIMIT)), 'checked'];
    }
    if (!needsSign || this.isIntegral) {
      const product = this.checked([js.binary(left[0], '*', right[0]), 'number']);
      return needsSign ? [plusZero(product), 'checked'] : [product, 'checked', true];
    }
    const [first, second] = [left, right].map(([factor]) => this.guarded(factor, ...(factor.type === 'Identifier' || js.isLiteral(factor) ? [] : [compared('<', Infinity)])));
    const product = this.checked([js.binary(first, '*', second), 'number']);
    const isZero = js.all(js.binary(product, '===', js.number(0)), this.cx.call('areWhole', first, second));
    return [js.conditional(isZero, js.number(0), product), 'checked', true];
  }

  private binary(operator: string, left: Ranged, right: Ranged, needsSign: boolean): Ranged {
    switch (operator) {
      case '+': case '-': return this.sum(operator, left, right, needsSign);
      case '*': return this.product(left, right, needsSign);
      case '**': {
        // The only power in a tree is a square.
        const factor = this.checked(left);
        return [this.guarded(js.binary(factor, '*', factor), compared('<', INTEGER_LIMIT)), 'checked'];
      }
      case '/': {
        const quotient = js.binary(left[0], '/', isConstant(right[0], Boolean) ? right[0] : this.guarded(right[0], compared('!==', 0)));
        return [this.isIntegral ? plusZero(math('trunc', quotient)) : quotient, 'number', !this.isIntegral];
      }
      case '%': return this.remainder(left, right);
      case '&':
        // JavaScript keeps the low 32 bits of any number, which is all that a 32-bit mask needs.
        return [unsigned(left[1] === 'uint32' ? js.binary(left[0], '&', this.checked(right)) : js.binary(this.checked(left), '&', this.uint32(right))), 'uint32'];
      case '|': case '^': return [unsigned(js.binary(this.uint32(left), operator, this.uint32(right))), 'uint32'];
      default: return this.shift(operator, left, right);
    }
  }

  /** A factor whose sign of zero does not matter. Rounding it early makes no difference to the whole product. */
  private factor(term: Term): Ranged {
    const isSquare = term.kind === 'binary' && term.left.kind === 'leaf' && term.right.kind === 'leaf' && term.left.value === term.right.value;
    if (term.kind !== 'binary' || term.operator !== '*' || isSquare || this.isIntegral) return this.of(term);
    return [js.binary(this.factor(term.left)[0], '*', this.factor(term.right)[0]), 'number', true];
  }

  /** Without `needsSign`, a zero may come out with the wrong sign. */
  of(term: Term, needsSign = false): Ranged {
    if (term.kind === 'leaf') return this.leaf(term);
    if (term.kind === 'unary') return this.unary(term.operator, this.of(term.operand, needsSign && (term.operator === 'sqrt' || term.operator === 'sin')));
    const { operator, left, right } = term;
    if (operator === '&' && left.kind === 'binary' && left.operator === '<<' && left.right.kind === 'leaf' && isConstant(left.right.value, isShiftCount)) {
      return [unsigned(js.binary(js.binary(this.uint32(this.of(left.left)), '<<', left.right.value), '&', this.uint32(this.of(right)))), 'uint32'];
    }
    const keepsSign = needsSign && (operator === '*' || operator === '/');
    const [first, second] = [left, right].map((side) => (operator === '*' && !needsSign ? this.factor(side) : this.of(side, keepsSign)));
    const result = this.binary(operator, first, second, needsSign);
    return addendCount(term) > MAX_UNCHECKED_ADDENDS ? [this.checked(result), 'checked', result[2]] : result;
  }
}
