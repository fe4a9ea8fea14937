// The printer against @babel/generator. They may differ in parentheses that mean nothing, so both texts are parsed.
const { generate } = require('@babel/generator');
const { parseExpression } = require('@babel/parser');
const fc = require('fast-check');
const { Printer } = require('../src/emit/printer');
const js = require('../src/lower/js');

const name = fc.constantFrom('a', 'b', '$c').map(js.name);
const made = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));
const few = (part) => fc.array(part, { maxLength: 3 });
const maybe = (part) => fc.option(part, { nil: undefined });
const OPERATORS = ['+', '-', '*', '/', '%', '**', '<<', '>>>', '<', '>=', '===', '!==', '&', '|', '^', 'instanceof'];

const { statement } = fc.letrec((tie) => {
  const [value, body] = [tie('value'), few(tie('statement'))];
  const place = fc.oneof(name, made(js.member, made(js.call, name), fc.constant('p')), made(js.index, name, value));
  const declaration = made(js.declare, fc.constantFrom('let', 'var'), fc.array(fc.tuple(name, maybe(value)), { minLength: 1, maxLength: 3 }));
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(name, fc.constantFrom(0, -1.5, 1e21, 7n, NaN).map(js.number), fc.string().map(js.string), fc.constant(js.data({ a: [true], b: {} }))),
      place,
      made(js.binary, value, fc.constantFrom(...OPERATORS), value),
      made(js.logical, value, fc.constantFrom('&&', '||', '??'), value),
      made(js.unary, fc.constantFrom('-', '+', '!', '~', 'typeof'), value),
      made(js.conditional, value, value, value),
      made(js.sequence, value, value),
      made(js.assign, place, value),
      made(js.increment, name),
      made(js.call, value, value),
      made(js.construct, place, value),
      made(js.array, few(value)),
      made(js.func, maybe(name), few(name), body),
      made(js.arrow, few(name), body),
    ),
    statement: fc.oneof(
      { maxDepth: 2 },
      made(js.statement, value),
      made(js.returning, value),
      made(js.throwing, value),
      made(js.breaking, maybe(name)),
      declaration,
      made(js.ifElse, value, body, body),
      made(js.labeled, name, made(js.loop, body, maybe(value), maybe(declaration), maybe(value))),
      made((...parts) => js.block(js.attempt(...parts)), body, maybe(body), body),
    ),
  };
});

const normalized = (code) => generate(parseExpression(code, { errorRecovery: true })).code;
const layoutOf = (code) => code.replace(/[()]/g, '');

test('prints what @babel/generator prints', () => {
  fc.assert(fc.property(statement, (node) => {
    const piece = js.func(undefined, [], [node]);
    const printer = new Printer('  ');
    printer.expression(piece, 0);
    const { code } = generate(piece);
    expect([normalized(printer.text), layoutOf(printer.text)]).toEqual([normalized(code), layoutOf(code)]);
  }), { seed: 1, numRuns: 600 });
});
