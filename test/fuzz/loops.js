// Programs of generated integer and float arithmetic in tight loops, around every limit at which the inlined forms give up.
const { seeded } = require('./random');

const words = (text) => text.trim().split(/\s+/);
const VALUES = words(`0 1 2 7 -1 -5 255 65537 999999999 1000000000 2147483647 2147483648 4294967295 4294967296 -4294967297 99999999999999
  999999999999999 1000000000000000 9007199254740993 -9007199254740993 4611686018427387905 9223372036854775807 -9223372036854775807
  18446744073709551615 0.5 -2.5 "12" !0 !1 $object`);
const CONSTANTS = words('1 2 3 33 1000003 16777619 1103515245 2147483647 2654435761 4294967295 (2**32) 25214903917 (2**48)');
const OPERANDS = words('$x $x $y $y $z $shared $tied $items[1] $list->[0] $record->{y} $record{y} $list->[2][0]');
const FORMS = [
  ...words('+ + - - * * * %').map((operator) => `(TERM ${operator} TERM)`),
  ...words('* % % / +').map((operator) => `(TERM ${operator} CONSTANT)`),
  ...words('& & | ^').map((operator) => `((0 + TERM) ${operator} CONSTANT)`),
  ...['(TERM >> COUNT)', '(TERM << COUNT)', 'int(TERM / CONSTANT)', 'abs(TERM)', '(TERM ** 2)', '(TERM < TERM)', '(($carry = TERM) * CONSTANT)', '($count++ + TERM)'],
];
const STATEMENTS = ['my $product = $x * $y; $value = int($product + TERM)', '$carry = $x * $y + $z; $carry -= TERM; $value = $carry % 1000003 + length($carry) + $carry / CONSTANT', '$value = $x * $y; $value = $value - TERM', '$value = TERM', '$value = $x; $value += TERM', '$items[1] -= TERM; $value = $items[1]', '$record->{y} *= TERM; $value = $record->{y}', '$value = TERM == TERM ? 1 : 2'];

function fill(form, depth, random) {
  return form.replace(/TERM|CONSTANT|COUNT/g, (hole) => {
    if (hole !== 'TERM') return random.pick(hole === 'COUNT' ? [0, 1, 13, 31, 32, 40] : CONSTANTS);
    return depth === 0 || random.below(5) === 0 ? random.pick(OPERANDS) : fill(random.pick(FORMS), depth - 1, random);
  });
}

const PRELUDE = String.raw`
package Tied { sub TIESCALAR { bless [] } sub FETCH { 6 } }
package Object { use overload '+' => sub { 100 }, '*' => sub { 4294967296 }, '0+' => sub { 12 }, fallback => 1 }
tie my $tied, 'Tied';
my ($object, $shared) = (bless([], 'Object'), 999999937);`;

function lineFor(seed) {
  const random = seeded(seed);
  const statement = fill(random.pick(STATEMENTS), 3, random);
  const rows = Array.from({ length: 6 }, () => `[${[0, 1, 2].map(() => random.pick(VALUES)).join(', ')}]`);
  const setup = 'my ($x, $y, $z) = @$row; my @items = (0, $z); my $list = [$y, 0, [$x]]; my %record = (y => $y); my $record = { y => $z }; my ($value, $carry); my $count = 0;';
  const loop = `for my $pass (1 .. 2) { ${random.below(3) === 0 ? 'use integer; ' : ''}${statement} }`;
  return `sub e${seed} { for my $row (${rows.join(', ')}) { ${setup} print eval { ${loop} "$value " } // 'dies ' } print "\\n" } e${seed}();`;
}

const loopsFor = (seeds) => [PRELUDE, ...seeds.map(lineFor)].join('\n');

module.exports = { lineFor, loopsFor };
