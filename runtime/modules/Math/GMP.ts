// Math::GMP on BigInt, with no need of libgmp.
import { die } from '../../core/errors';
import { defineFunction } from '../../core/native';
import { requireModule } from '../../core/require';
import { globNamed, stashNamed } from '../../core/symbols';
import { isTrue, toInteger, toNumber, toText } from '../../values/convert';
import { temporary } from '../../values/lifetime';
import { fromBigInt } from '../../values/numbers';
import { referToScalar, Scalar } from '../../values/scalar';
import { VersionString } from '../../values/special';
import { type Result, type Value, VOID } from '../../values/types';
import { defineAction, setVersion, textsOf } from '../module-definition';
import { formatInteger, parseInteger, sizeInBase } from './GMP/digit-strings';
import * as theory from './GMP/number-theory';

const PACKAGE = 'Math::GMP';
/** GMP calls a prime below this certain, and one above it probable. */
const CERTAIN_PRIME_LIMIT = 31n << 46n;
/** V8's BigInt ends at 2^30 bits, which the factorial or Fibonacci number of anything larger would pass. */
const LARGEST_INDEX = { bfac: 44_000_000n, fibonacci: 1_500_000_000n };

const stash = stashNamed(PACKAGE);

class IntegerCell extends Scalar {
  constructor(public integer: bigint) {
    super(0);
    this.stash = stash;
  }
}

const wrap = (integer: bigint): Value => referToScalar(temporary(new IntegerCell(integer)));

function cellIn(value: Value): IntegerCell | undefined {
  return typeof value === 'object' && value.kind === 'scalarRef' && value.target instanceof IntegerCell ? value.target : undefined;
}

/** An operand. As in the XS module, what does not spell an integer counts as zero. */
function big(value: Value): bigint {
  if (typeof value === 'number' && Number.isInteger(value) && Math.abs(value) < 1e15) return BigInt(value);
  return cellIn(value)?.integer ?? parseInteger(toText(value, 'subroutine entry'), 0) ?? 0n;
}

/** An operand that counts something, such as bits. */
function count(value: Value, what: string): bigint {
  const integer = cellIn(value)?.integer ?? BigInt(toInteger(value, 'subroutine entry'));
  return integer < 0n ? die(`${PACKAGE}: negative ${what}`) : integer;
}

const divisor = (n: bigint): bigint => (n === 0n ? die('Illegal division by zero') : n);
const tooLarge = (): never => die(`${PACKAGE}: the result is too large`);

function index(value: Value, name: keyof typeof LARGEST_INDEX): bigint {
  const integer = count(value, `argument of ${name}`);
  return integer > LARGEST_INDEX[name] ? tooLarge() : integer;
}

function base(value: Value, allowsCapitals: boolean): number {
  const given = toInteger(value);
  return (given >= 2 && given <= 62) || (allowsCapitals && given <= -2 && given >= -36) ? given : die(`${PACKAGE}: invalid base ${given}`);
}

function rootAndRest(n: bigint, degree: bigint): Value[] {
  if (degree === 0n) die(`${PACKAGE}: zeroth root`);
  if (n < 0n && degree % 2n === 0n) die(`${PACKAGE}: even root of a negative number`);
  const root = theory.integerRoot(n, degree);
  return [wrap(root), wrap(n - root ** degree)];
}

function powerModulo(n: bigint, exponent: bigint, modulus: bigint): bigint {
  const factor = exponent < 0n ? (theory.modularInverse(n, modulus) ?? divisor(0n)) : n;
  return theory.modularPower(factor, theory.magnitude(exponent), modulus);
}

const lowWord = (n: bigint): bigint => BigInt.asUintN(64, theory.magnitude(n));
/** The low bits with the sign, as a C `long`. */
const signedWord = (n: bigint): bigint => (n < 0n ? -1n - BigInt.asUintN(63, -n - 1n) : BigInt.asUintN(63, n));

/** `usage` names the parameters; those after a `;` may be left out. */
function define(name: string, usage: string, implementation: (first: Value, second: Value, third: Value) => Result): void {
  const [fewest, most] = [usage.split(';')[0], usage].map((names) => names.match(/\w+/g)?.length ?? 0);
  defineFunction(`${PACKAGE}::${name}`, (...values) => {
    if (values.length < fewest || values.length > most) die(`Usage: ${PACKAGE}::${name}(${usage.replace(';', ',')})`);
    try {
      return implementation(values[0], values[1], values[2]);
    } catch (thrown) {
      if (thrown instanceof RangeError && thrown.message.includes('BigInt')) tooLarge();
      throw thrown;
    }
  });
}

/** The method of each operator, and what it makes of the operands once they are in order. */
const OPERATORS: Record<string, [name: string, apply: (m: Value, n: Value) => Value]> = {
  '+': ['op_add', (m, n) => wrap(big(m) + big(n))],
  '-': ['op_sub', (m, n) => wrap(big(m) - big(n))],
  '*': ['op_mul', (m, n) => wrap(big(m) * big(n))],
  '/': ['op_div', (m, n) => wrap(theory.flooredQuotient(big(m), divisor(big(n))))],
  '%': ['op_mod', (m, n) => wrap(theory.residue(big(m), big(n) || die('Illegal modulus zero')))],
  '**': ['op_pow', (m, n) => wrap(big(m) ** count(n, 'exponent'))],
  '&': ['band', (m, n) => wrap(big(m) & big(n))],
  '|': ['bior', (m, n) => wrap(big(m) | big(n))],
  '^': ['bxor', (m, n) => wrap(big(m) ^ big(n))],
  '<<': ['blshift', (m, n) => wrap(big(m) << count(n, 'shift'))],
  '>>': ['brshift', (m, n) => wrap(big(m) >> count(n, 'shift'))],
  '==': ['op_eq', (m, n) => Number(big(m) === big(n))],
  '<=>': ['op_spaceship', (m, n) => compare(big(m), big(n))],
};

const CONVERSIONS: Record<string, [name: string, apply: (n: bigint) => Value]> = {
  '""': ['op_stringify', String],
  bool: ['op_bool', (n) => n !== 0n],
  '0+': ['op_numify', (n) => fromBigInt(n < 0n ? signedWord(n) : lowWord(n))],
};

const compare = (m: bigint, n: bigint): number => (m < n ? -1 : Number(m > n));

function construct(value: Value, givenBase: Value): Value {
  if (!isTrue(givenBase) && cellIn(value) !== undefined) return wrap(big(value));
  const text = (isTrue(value) ? toText(value) : '0').replace(/^\+|[ _]/g, '');
  if (isTrue(givenBase)) return wrap(parseInteger(text, toInteger(givenBase)) ?? 0n);
  if (/[^-\dxA-Fa-f]/.test(text)) die(`Argument to ${PACKAGE}->new is not a string representing an integer`);
  return wrap(parseInteger(text, 0) ?? 0n);
}

function defineArithmetic(): void {
  for (const name of ['bgcd', 'gcd']) define(name, 'm, n', (m, n) => wrap(theory.greatestCommonDivisor(big(m), big(n))));
  for (const name of ['blcm', 'lcm']) define(name, 'm, n', (m, n) => wrap(theory.leastCommonMultiple(big(m), big(n))));
  for (const name of ['jacobi', 'legendre']) define(name, 'm, n', (m, n) => theory.kronecker(big(m), big(n)));
  define('bdiv', 'm, n', (m, n) => [wrap(big(m) / divisor(big(n))), wrap(big(m) % big(n))]);
  define('mmod_gmp', 'a, b', (m, n) => wrap(theory.flooredRemainder(big(m), divisor(big(n)))));
  define('bmodinv', 'm, n', (m, n) => wrap(theory.modularInverse(big(m), divisor(big(n))) ?? 0n));
  define('powm_gmp', 'n, exp, mod', (n, exponent, modulus) => wrap(powerModulo(big(n), big(exponent), divisor(big(modulus)))));
  define('bfac', 'n', (n) => wrap(theory.rangeProduct(1n, index(n, 'bfac'))));
  define('fibonacci', 'n', (n) => wrap(theory.fibonacci(index(n, 'fibonacci'))));
  define('bnok', 'n, k', (n, k) => wrap(theory.binomial(big(n), big(k))));
  define('bsqrt', 'm', (m) => rootAndRest(big(m), 2n)[0]);
  define('bsqrtrem', 'm', (m) => rootAndRest(big(m), 2n));
  define('broot', 'm, n', (m, n) => rootAndRest(big(m), count(n, 'root'))[0]);
  define('brootrem', 'm, n', (m, n) => rootAndRest(big(m), count(n, 'root')));
  define('is_perfect_square', 'm', (m) => Number(theory.isPower(big(m), 2n)));
  define('is_perfect_power', 'm', (m) => Number(theory.isPerfectPower(big(m))));
  define('mul_2exp_gmp', 'n, e', OPERATORS['<<'][1]);
  define('div_2exp_gmp', 'n, e', OPERATORS['>>'][1]);
  define('mod_2exp_gmp', 'in, cnt', (n, bits) => wrap(BigInt.asUintN(Number(count(bits, 'shift')), big(n))));
  define('gmp_tstbit', 'm, n', (m, bit) => Number((big(m) >> count(bit, 'bit index')) & 1n));
  define('bmulf', 'n, d', (n, given) => {
    const factor = toNumber(given, 'subroutine entry');
    return Number.isFinite(factor) ? wrap(theory.multiplyByFloat(big(n), factor)) : die(`${PACKAGE}: cannot multiply by ${toText(factor)}`);
  });
  define('probab_prime', 'm, reps', (m, rounds) => {
    const n = theory.magnitude(big(m));
    return !theory.isProbablyPrime(n, toInteger(rounds)) ? 0 : n < CERTAIN_PRIME_LIMIT ? 2 : 1;
  });
  define('add_ui_gmp', 'n, v', (n, addend) => {
    const cell = cellIn(n);
    if (cell !== undefined) cell.integer += count(addend, 'argument of add_ui_gmp');
    return [];
  });
}

function defineConversions(): void {
  define('new', 'class; value, base', (_class, value, givenBase) => construct(value, givenBase));
  define('new_from_scalar', 's', (text) => wrap(big(text)));
  define('new_from_scalar_with_base', 's, b', (text, givenBase) => wrap(parseInteger(toText(text), toInteger(givenBase)) ?? 0n));
  define('gmp_copy', 'm', (m) => wrap(big(m)));
  define('stringify', 'n', (n) => String(big(n)));
  define('get_str_gmp', 'n, b', (n, given) => formatInteger(big(n), base(given, true)));
  define('sizeinbase_gmp', 'n, b', (n, given) => sizeInBase(big(n), base(given, false)));
  define('intify', 'n', (n) => fromBigInt(signedWord(big(n))));
  define('uintify', 'n', (n) => fromBigInt(lowWord(big(n))));
  // The garbage collector frees the digits.
  define('destroy', 'n', () => []);
  // The release of GMP whose results these functions give.
  for (const name of ['_gmp_lib_version', '_gmp_build_version']) define(name, '; class', () => temporary(new VersionString('\x06\x02\x01', 'v6.2.1')));
}

function callOverload(name: string, ...args: Value[]): void {
  requireModule('overload');
  globNamed(`overload::${name}`).code?.body(args, VOID);
}

export function install(): void {
  setVersion(PACKAGE, '2.25');
  defineArithmetic();
  defineConversions();
  for (const [name, apply] of Object.values(OPERATORS)) define(name, 'm, n; swap, nomethod, numeric', (m, n, swap) => (isTrue(swap) ? apply(n, m) : apply(m, n)));
  for (const [name, apply] of Object.values(CONVERSIONS)) define(name, 'm; n, swap', (m) => apply(big(m)));
  callOverload('OVERLOAD', PACKAGE, ...Object.entries({ ...OPERATORS, ...CONVERSIONS }).flatMap(([operator, [name]]) => [operator, stash.glob(name).code]));
  const fromLiteral = defineFunction(`${PACKAGE}::new_str`, (literal) => construct(literal, undefined));
  defineAction(`${PACKAGE}::import`, (values) => {
    if (values.length === 0) return;
    if (values.length > 1 || toText(values[0]) !== ':constant') die(`unknown import: ${textsOf(values).join(' ')}`);
    callOverload('constant', 'integer', fromLiteral);
  });
}
