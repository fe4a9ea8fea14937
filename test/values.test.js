const fc = require('fast-check');
const { add, multiply, modulo, subtract } = require('../runtime/operators/arithmetic');
const { bitAnd, bitOr, bitXor, shiftLeft, shiftRight } = require('../runtime/operators/bitwise');
const { integerAdd, integerDivide, integerModulo, integerMultiply, integerSubtract } = require('../runtime/operators/integer');
const { PerlArray } = require('../runtime/values/array');
const { codePointsOf, compareByCodePoint, textOfCodePoints } = require('../runtime/values/code-points');
const { roundScaled } = require('../runtime/values/digits');
const { PerlHash } = require('../runtime/values/hash');
const { formatNumber, fromBigInt, parseNumber } = require('../runtime/values/numbers');
const { constantKey } = require('../runtime/values/shape');
const { decodeUtf8, encodeUtf8 } = require('../runtime/values/utf8');
const { WideString } = require('../runtime/values/wide-string');

const holds = (...parts) => fc.assert(fc.property(...parts), { seed: 542, numRuns: 400 });
const integers = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 64n - 1n), fc.bigInt(-(2n ** 54n), 2n ** 54n), fc.bigInt(-(2n ** 33n), 2n ** 33n), fc.bigInt(-99n, 99n));
const codePoints = fc.array(fc.oneof(fc.nat(0x7f), fc.integer({ min: 0xd7f0, max: 0xe010 }), fc.nat(0x120000), fc.nat(2 ** 31 - 1)));

test('integer arithmetic is exact while the result fits in 64 bits', () => {
  holds(integers, integers, (left, right) => {
    const cases = [[add, left + right], [subtract, left - right], [multiply, left * right], ...(right === 0n ? [] : [[modulo, ((left % right) + right) % right]])];
    for (const [operator, exact] of cases) {
      if (exact >= -(2n ** 63n) && exact < 2n ** 64n) expect(operator(fromBigInt(left), fromBigInt(right))).toBe(fromBigInt(exact));
    }
  });
});

test('bitwise operators and `use integer` agree with 64-bit arithmetic', () => {
  holds(integers, integers, fc.nat(70), (left, right, places) => {
    const [first, second] = [left, right].map((integer) => BigInt.asIntN(64, integer));
    const unsigned = [[bitAnd, left & right], [bitOr, left | right], [bitXor, left ^ right]];
    const signed = [[integerAdd, first + second], [integerSubtract, first - second], [integerMultiply, first * second]];
    if (second !== 0n) signed.push([integerDivide, first / second], [integerModulo, first % second]);
    for (const [operator, exact] of unsigned) expect(operator(fromBigInt(left), fromBigInt(right))).toBe(fromBigInt(BigInt.asUintN(64, exact)));
    for (const [operator, exact] of signed) expect(operator(fromBigInt(left), fromBigInt(right))).toBe(fromBigInt(BigInt.asIntN(64, exact)));
    expect(shiftLeft(fromBigInt(left), places)).toBe(fromBigInt(BigInt.asUintN(64, left << BigInt(places))));
    expect(shiftRight(fromBigInt(left), places)).toBe(fromBigInt(BigInt.asUintN(64, left) >> BigInt(places)));
  });
});

test('a scaled float rounds as its exact value does, with ties to even', () => {
  const nearTies = fc.tuple(fc.maxSafeNat(), fc.nat(15), fc.nat(22)).map(([digits, length, places]) => [((digits % 10 ** length) + 0.5) / 10 ** places, places]);
  holds(nearTies, ([magnitude, places]) => {
    const [exact, unit] = [BigInt(magnitude * 2 ** 200) * 10n ** BigInt(places), 2n ** 200n];
    const roundsUp = 2n * (exact % unit) + ((exact / unit) % 2n) > unit;
    expect(roundScaled(magnitude, places)).toBe(Number(exact / unit) + Number(roundsUp));
  });
});

test('a printed float reads back to fifteen digits', () => {
  holds(fc.double({ noNaN: true, min: -1e300, max: 1e300 }), (number) => expect(Number(parseNumber(formatNumber(number)))).toBe(Number(number.toPrecision(15)) + 0));
});

test('any code points survive as text and as UTF-8, and are indexed and ordered as characters', () => {
  holds(codePoints, codePoints, (points, others) => {
    const text = textOfCodePoints(points);
    expect(codePointsOf(decodeUtf8(encodeUtf8(text)))).toEqual(points);
    const wide = new WideString(text);
    expect(wide.length).toBe(points.length);
    for (const index of [points.length, 0, points.length >> 1]) expect(wide.indexAt(wide.offsetOf(index))).toBe(index);
    const difference = points.map((point, index) => point - (others[index] ?? -1)).find(Boolean) ?? points.length - others.length;
    expect(compareByCodePoint(text, textOfCodePoints(others))).toBe(Math.sign(difference));
  });
});

test('an array behaves as a list, wherever its head is', () => {
  holds(fc.array(fc.tuple(fc.constantFrom('push', 'pop', 'shift', 'unshift'), fc.nat()), { maxLength: 200, size: 'max' }), (operations) => {
    const model = Array.from({ length: 80 }, (_unset, index) => index);
    const array = new PerlArray([...model]);
    for (const [name, value] of operations) {
      if (name === 'pop' || name === 'shift') expect(array[name]()).toBe(model[name]());
      else {
        array[`${name}All`]([value]);
        model[name](value);
      }
    }
    expect(array.values()).toEqual(model);
    expect(array.get(-1)).toBe(model.at(-1));
  });
});

test('a hash behaves as a map, whether its shape is shared or its own', () => {
  const constants = new Map(['a', 'b', 'c', '__proto__'].map((text) => [text, constantKey(text)]));
  const keys = fc.oneof(fc.constantFrom(...constants.keys(), ''), fc.nat(30).map((length) => 'k'.repeat(length)));
  holds(fc.array(fc.tuple(fc.boolean(), keys, fc.nat()), { maxLength: 120, size: 'max' }), (operations) => {
    const [hash, model] = [new PerlHash(), new Map()];
    for (const [sets, key, value] of operations) {
      if (!sets) expect(hash.delete(key)).toBe(model.get(key));
      else if (constants.has(key) && value % 2 === 0) hash.setField(constants.get(key), value);
      else hash.set(key, value);
      model[sets ? 'set' : 'delete'](key, value);
    }
    for (const [text, constant] of constants) expect(hash.field(constant)).toBe(model.get(text));
    expect([...model.keys(), undefined].map(() => hash.nextKey())).toEqual([...model.keys(), undefined]);
    expect(hash.pairs()).toEqual([...model].flat());
    expect(hash.size()).toBe(model.size);
  });
});
