// The wide form of an arithmetic tree, for integers of up to 64 bits, as hashes and random number generators make them.
// Each value is a float that is nearly right and its exact low 32 bits: see runtime/values/int64.ts.
// As in the quick form, guards check that each operand is an integer and each step in range, and nothing has an effect.
import { INTEGER_LIMIT } from '../../runtime/values/numbers';
import type { Leaf, Term } from './inline-arithmetic';
import * as js from './js';
import type { JS, Name } from './js';
import type { Lowering } from './lowering';
import { compared, GuardedForm, isConstant, isUint32, math, unsigned } from './quick-arithmetic';

export interface Wide {
  readonly near: JS;
  readonly low: JS;
  /** What must yet be done before `near` can be divided or compared: to guard its range, or to correct it as well. */
  readonly lacks?: 'guard' | 'correction';
  /** Whether `near` is too far from zero for its error to change the sign, unless it is exact. */
  readonly hasRightSign?: boolean;
  /** Whether it is known to fit in 32 bits. */
  readonly isWord?: boolean;
}

type Division = 'wideQuotient' | 'wideRemainder';

const hasOperator = (term: Term, operators: RegExp): boolean =>
  term.kind === 'binary' ? operators.test(term.operator) || hasOperator(term.left, operators) || hasOperator(term.right, operators) : term.kind === 'unary' && hasOperator(term.operand, operators);

function isExpressible(term: Term, isIntegral: boolean): boolean {
  if (term.kind === 'leaf') return term.value.type === 'Identifier' || term.type === 'integer';
  if (term.kind === 'unary') return term.operator === 'int' && isExpressible(term.operand, isIntegral);
  const { operator, left, right } = term;
  const fits = operator === '<<' || operator === '>>' ? right.kind === 'leaf' && isConstant(right.value, (count) => isUint32(count) && count < 48) : operator !== '**' && (operator !== '/' || isIntegral);
  return fits && isExpressible(left, isIntegral) && isExpressible(right, isIntegral);
}

/** Whether trees that have these operators look like integer arithmetic that may pass 10^15. */
export function looksWide(has: (operators: RegExp) => boolean, isIntegral: boolean): boolean {
  return isIntegral ? has(/^[*/%]$/) : has(/^(?:\*|<<)$/) && has(/^(?:[%&]|>>)$/);
}

export function wantsWideForm(terms: Term[], isIntegral: boolean): boolean {
  return looksWide((operators) => terms.some((term) => hasOperator(term, operators)), isIntegral) && terms.every((term) => isExpressible(term, isIntegral));
}

const int32 = (value: JS): JS => js.binary(value, '|', js.number(0));
const isInt32 = (value: JS): JS => js.logical(js.typeIs(value, '===', 'number'), '&&', js.binary(int32(value), '===', value));

/** An integer whose uncorrected float is below this fits in 32 bits. */
const SURELY_WORD = 2 ** 31 - 2 ** 20;

/** Where a wide variable keeps a larger integer, while it is itself null. `near` may lack its correction. */
export const partsOf = ({ name }: Name): { near: Name; low: Name } => ({ near: js.name(`${name}$near`), low: js.name(`${name}$low`) });
const isInParts = (id: Name): JS => js.binary(id, '===', js.NULL);

export function wideValue(cx: Lowering, id: Name): JS {
  const { near, low } = partsOf(id);
  return js.conditional(isInParts(id), cx.call('wideInteger', near, low), id);
}

const corrected = (near: JS, low: JS): JS => js.binary(near, '+', int32(js.binary(low, '-', int32(near))));
const hasWideLeaf = (term: Term): boolean =>
  term.kind === 'leaf' ? term.isWide === true : term.kind === 'unary' ? hasWideLeaf(term.operand) : hasWideLeaf(term.left) || hasWideLeaf(term.right);
const intoParts = (into: Name, near: JS, low: JS): JS => js.sequence(js.assign(partsOf(into).near, near), js.assign(partsOf(into).low, int32(low)), js.NULL);
const exact = (value: JS): Wide => ({ near: value, low: value });

export class WideForm extends GuardedForm {
  /** The guard also rejects the NaN of an operand that is no integer. */
  protected inRange(near: JS): JS {
    return js.isLiteral(near) ? near : this.guarded(near, compared('<', this.isIntegral ? 9.2e18 : 1.84e19), compared('>', -9.2e18));
  }

  protected named(value: JS): JS {
    return this.guarded(value, (held) => js.binary(held, '!==', js.UNDEFINED));
  }

  private sum(operator: '+' | '-', left: Wide, right: Wide): Wide {
    const near = js.binary(left.near, operator, right.near);
    // Under `use integer` a sum wraps round, so only the last of several must be in range.
    return { near: this.isIntegral ? near : this.inRange(near), low: int32(js.binary(int32(left.low), operator, int32(right.low))), lacks: 'correction' };
  }

  private product(left: Wide, right: Wide): Wide {
    const [first, second] = [left, right].map((factor) => (factor.lacks === 'correction' ? this.settled(factor) : factor));
    const near = js.binary(first.near, '*', second.near);
    return { near: first.isWord && second.isWord ? this.named(near) : this.inRange(near), low: math('imul', first.low, second.low) };
  }

  private settled(wide: Wide): Wide {
    if (wide.lacks !== 'correction') return wide.lacks === undefined ? wide : { near: this.inRange(wide.near), low: wide.low };
    const low = this.named(wide.low);
    const near = this.isIntegral ? this.inRange(wide.near) : wide.near;
    return { near: this.named(corrected(near, low)), low };
  }

  private positive({ near, low }: Wide): Wide {
    return { near: this.guarded(near, compared('>=', 0)), low };
  }

  protected divided(helper: Division, { near, low }: Wide, { near: divisor }: Wide): Wide {
    const checked = isConstant(divisor, (constant) => constant > 0) ? divisor : this.guarded(divisor, compared('>', 0), compared('<', INTEGER_LIMIT));
    const [word, quotient] = [this.named(low), this.named(math('floor', js.binary(near, '/', checked)))];
    const rest = this.named(int32(js.binary(word, '-', math('imul', quotient, checked))));
    // With a divisor of 31 bits, the low word alone shows whether the float's quotient is right.
    const isRight = js.all(compared('<', 2 ** 31 + 1)(checked), compared('>=', 0)(rest), js.binary(rest, '<', checked));
    return exact(this.guarded(js.conditional(isRight, helper === 'wideQuotient' ? quotient : rest, this.cx.call(helper, near, word, checked)), compared('<', INTEGER_LIMIT)));
  }

  private binary(operator: string, left: Wide, right: Wide): Wide {
    const scale = (): JS => js.number(2 ** (right.near as JS & { value: number }).value);
    switch (operator) {
      case '<<': return this.product(this.positive(left), exact(scale()));
      case '/': case '>>': return this.divided('wideQuotient', this.positive(left), operator === '/' ? right : exact(scale()));
      case '%': return this.divided('wideRemainder', this.isIntegral ? this.positive(left) : left, right);
      case '&': {
        const [value, mask] = js.isLiteral(left.near) ? [right, left] : [left, right];
        return exact(this.named(unsigned(js.binary(value.low, '&', this.asUint32(mask.near)))));
      }
      default: return exact(this.named(unsigned(js.binary(this.asUint32(left.near), operator as '|' | '^', this.asUint32(right.near)))));
    }
  }

  protected of(term: Term): Wide {
    if (term.kind === 'unary') return this.of(term.operand);
    if (term.kind === 'leaf') return this.leaf(term);
    const [left, right] = [this.of(term.left), this.of(term.right)];
    if (term.operator === '+' || term.operator === '-') return this.sum(term.operator, left, right);
    if (term.operator === '*') return this.product(left, right);
    return this.binary(term.operator, left.hasRightSign && /^[/%]$/.test(term.operator) ? left : this.settled(left), this.settled(right));
  }

  protected leaf({ value, type, isWide }: Leaf): Wide {
    if (type === 'integer') return { ...exact(value), isWord: isConstant(value, (constant) => constant < 2 ** 31) };
    const parts = (): ReturnType<typeof partsOf> => partsOf(value as Name);
    const part = (name: 'near' | 'low', helper: string): JS =>
      isWide ? js.conditional(isInParts(value as Name), name === 'low' ? parts().low : corrected(parts().near, parts().low), this.cx.call(helper, value)) : this.cx.call(helper, value);
    return { near: js.conditional(isInt32(value), value, part('near', 'nearestOf')), low: js.conditional(js.typeIs(value, '===', 'number'), int32(value), part('low', 'lowWordOf')), lacks: 'guard' };
  }

  /** With `into`, the value is about to be stored in that wide variable. */
  value(term: Term, into: Name | undefined): JS {
    return this.finished(this.of(term), into);
  }

  protected finished(wide: Wide, into: Name | undefined): JS {
    const { near, low } = this.settled(wide);
    const large = into === undefined ? this.cx.call('exactInteger', near, low) : intoParts(into, near, low);
    // V8 keeps a float that happens to be whole as a float, and then expects floats wherever it has been.
    if (this.isIntegral) return js.conditional(js.binary(int32(low), '===', near), int32(low), large);
    return near === low ? near : js.conditional(js.logical(compared('<', INTEGER_LIMIT)(near), '&&', compared('>', -INTEGER_LIMIT)(near)), js.binary(near, '+', js.number(0)), large);
  }

  /** A number with the sign of the difference. */
  difference(left: Term, right: Term): JS {
    const [first, second] = [left, right].map((term) => this.settled(this.of(term)));
    return this.settled(this.sum('-', first, second)).near;
  }
}

/** The same under `use integer`, for the usual case that every operand but a wide variable fits in 32 bits. */
export class WordForm extends WideForm {
  private readonly checked = new Set<string>();

  protected override leaf(leaf: Leaf): Wide {
    const { value, isWide } = leaf;
    if (value.type !== 'Identifier') return super.leaf(leaf);
    if (!this.checked.has(value.name)) this.guards.unshift(isWide ? js.logical(isInParts(value), '||', isInt32(value)) : isInt32(value));
    this.checked.add(value.name);
    const part = (name: 'near' | 'low'): JS => js.conditional(isInParts(value), partsOf(value)[name], int32(value));
    return isWide ? { near: this.named(part('near')), low: part('low'), lacks: 'correction', hasRightSign: true } : { ...exact(value), isWord: true };
  }

  /** A quotient of more than 32 bits is left to the wide form. */
  protected override divided(helper: Division, dividend: Wide, divisor: Wide): Wide {
    if (!divisor.isWord || helper === 'wideRemainder') return super.divided(helper, dividend, divisor);
    const [by, low] = [this.guarded(divisor.near, compared('>', 0)), this.named(dividend.low)];
    const quotient = this.named(int32(this.guarded(js.binary(dividend.near, '/', by), compared('<', SURELY_WORD))));
    const rest = this.named(int32(js.binary(low, '-', math('imul', quotient, by))));
    const isRight = js.all(compared('>=', 0)(rest), js.binary(rest, '<', by));
    return { ...exact(this.named(js.conditional(isRight, quotient, int32(this.cx.call(helper, dividend.near, low, by))))), isWord: true };
  }

  /** Correcting a float takes longer than all the rest, so it is put off while the error cannot pile up. */
  override value(term: Term, into: Name | undefined): JS {
    const wide = this.of(term);
    if (wide.isWord) return int32(wide.low);
    if (wide.lacks !== 'correction') return this.finished(wide, into);
    const [near, low] = [this.inRange(wide.near), this.named(wide.low)];
    const large = into === undefined ? this.cx.call('wideInteger', near, low) : intoParts(into, hasWideLeaf(term) ? corrected(near, low) : near, low);
    return js.conditional(js.all(compared('<', SURELY_WORD)(near), compared('>', -SURELY_WORD)(near)), int32(low), large);
  }
}
