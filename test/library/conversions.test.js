// Properties of the data builtins and digests, checked on their sources against JavaScript's own answers.
const crypto = require('node:crypto');
const fc = require('fast-check');
const { chunks } = require('../../runtime/core/chunks.ts');
const { sprintf } = require('../../runtime/builtins/sprintf/index.ts');
const { pack, unpack } = require('../../runtime/builtins/pack/index.ts');
const { appendToCell } = require('../../runtime/builtins/strings/buffer.ts');
const { lengthOf } = require('../../runtime/builtins/strings/characters.ts');
const { replaceSubstring, substring } = require('../../runtime/builtins/strings/substring.ts');
const { BlockHasher, digestOf } = require('../../runtime/modules/Digest/block-hasher.ts');
const { MD5 } = require('../../runtime/modules/Digest/md5-algorithm.ts');
const { SHA_ALGORITHMS } = require('../../runtime/modules/Digest/sha-algorithms.ts');
const { newScalar } = require('../../runtime/values/scalar.ts');
const { LIST } = require('../../runtime/values/types.ts');
const { fromText, textOf } = require('../../runtime/values/wide-string.ts');

chunks.source = { evaluate: (name) => require(`../../runtime/${name}.ts`) };

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 5420, numRuns: 200 });
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const bytes = fc.uint8Array({ maxLength: 400, size: 'max' }).map((array) => Buffer.from(array).toString('latin1'));

test('%.17g and %.16e keep every float', () => {
  check(finite, (number) => {
    expect(Number(sprintf('%.17g', [number]))).toBe(number);
    expect(Number(sprintf('%.16e', [number]))).toBe(number);
  });
});

test('%f and %e round as exact arithmetic does', () => {
  // Sevenths never fall on a tie, where C and JavaScript differ.
  const sevenths = fc.integer({ min: 1, max: 1e9 }).filter((whole) => whole % 7 !== 0).map((whole) => whole / 7000);
  check(sevenths, fc.integer({ min: 0, max: 14 }), (number, places) => {
    expect(sprintf('%.*f', [places, number])).toBe(number.toFixed(places));
    expect(sprintf('%.*e', [places, number])).toBe(number.toExponential(places).replace(/[+-](?=\d$)/, '$&0'));
  });
});

test('unpack undoes pack', () => {
  const field = fc.oneof(
    fc.tuple(fc.constantFrom('c', 's<', 's>', 'l', 'q>', 'n!'), fc.integer({ min: -128, max: 127 })),
    fc.tuple(fc.constantFrom('N', 'V', 'L>', 'Q', 'w'), fc.nat(2 ** 32 - 1)),
    fc.tuple(fc.constantFrom('d', 'd>'), finite),
    fc.tuple(fc.constantFrom('n/a*', 'w/a*'), bytes),
  );
  check(fc.array(field), (fields) => {
    const [template, values] = [fields.map(([code]) => code).join(' '), fields.map(([, value]) => value)];
    expect(unpack(LIST, template, pack(template, values))).toEqual(values);
  });
});

test('a buffered string has the characters that plain edits would give it', () => {
  const piece = fc.array(fc.constantFrom('a', 'b', '\xe9', '\u263a', '\u{1F42A}'), { maxLength: 4 });
  const edit = fc.tuple(fc.constantFrom('append', 'replace', 'trim', 'read'), fc.nat(), fc.nat(3), piece);
  check(fc.array(edit, { maxLength: 60, size: 'max' }), fc.boolean(), (edits, allowsWide) => {
    const model = [...'x'.repeat(700)];
    const cell = newScalar(model.join(''));
    for (const [kind, place, length, characters] of edits) {
      const added = allowsWide ? characters : characters.filter((character) => character < '\u0100');
      const [offset, text] = [kind === 'trim' ? 0 : place % model.length, fromText(added.join(''))];
      if (kind === 'append') {
        appendToCell(cell, text);
        model.push(...added);
      } else if (kind === 'read') expect(textOf(substring(cell, offset, length))).toBe(model.slice(offset, offset + length).join(''));
      else expect(textOf(replaceSubstring(cell, offset, length, text))).toBe(model.splice(offset, length, ...added).join(''));
      expect(lengthOf(cell)).toBe(model.length);
    }
    expect(textOf(cell.get())).toBe(model.join(''));
  });
});

test('each digest agrees with Node, whole or in pieces', () => {
  check(fc.constantFrom(MD5, ...SHA_ALGORITHMS.values()), bytes, fc.nat(400), (algorithm, message, cut) => {
    const expected = crypto.createHash(algorithm.nativeName).update(message, 'latin1').digest('latin1');
    const hasher = new BlockHasher(algorithm).settle();
    hasher.add(message.slice(0, cut));
    hasher.add(message.slice(cut));
    expect([digestOf(algorithm, message), hasher.finish()]).toEqual([expected, expected]);
  });
});
