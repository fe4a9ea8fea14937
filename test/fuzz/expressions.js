// Programs of generated expressions over numbers, strings and lists. Each expression prints one line.
const { seeded } = require('./random');

const words = (text) => text.trim().split(/\s+/);
const NUMBERS = words(`0 1 2 3 7 10 255 -1 -3 0.5 2.5 -0.25 1e3 1e15 1e21 65536 2147483647 2147483648 -2147483648 4294967295 4294967296
  999999999999999 9007199254740993 4611686018427387904 9223372036854775807 -9223372036854775808 18446744073709551615`);
const STRINGS = [...words(String.raw`"" "0" "a" "Az" "zz" "10" "3abc" "-7" "1.50" "0x1f" "1e2" "a,b,,c" "\xe9" "\x{100}b"`), '" 4 "'];
const SCALARS = words('$int $big $real $text $tied $object $none $array[1] $hash{b}');

const FORMS = {
  scalar: [
    ...words('+ + - - * * / % . . == != < >= <=> eq lt cmp && || // xor').map((operator) => `(SCALAR ${operator} SCALAR)`),
    ...words('& | ^').map((operator) => `((0 + SCALAR) ${operator} NUMBER)`),
    ...words('+= -= *= .= ||= %=').map((operator) => `do { my $copy = SCALAR; $copy ${operator} SCALAR; $copy }`),
    ...words('abs int length uc lc ucfirst ord defined').map((name) => `${name}(SCALAR)`),
    ...['(SCALAR << SMALL)', '(SCALAR >> SMALL)', '(SCALAR ** SMALL)', '(SCALAR x SMALL)', '(0 - SCALAR)', '(!SCALAR)', '(~(0 + SCALAR))', '(SCALAR ? SCALAR : SCALAR)'],
    ...['do { my $copy = SCALAR; ++$copy }', 'do { my $copy = NUMBER; $copy--; $copy }', 'do { my $sum = NUMBER; for my $i (1 .. 3) { $sum = $sum * SMALL + $i } $sum }'],
    ...['substr(SCALAR, SMALL, SMALL)', 'index(SCALAR, SCALAR)', 'scalar(reverse(SCALAR))', 'sprintf("%5s|%.2f", SCALAR, SCALAR)', 'sprintf("%d %x", SCALAR, SCALAR)'],
    ...['join("-", LIST)', 'scalar(() = LIST)', 'scalar((LIST)[SMALL])', 'same(SCALAR)', '(SCALAR =~ /^(\\d+)/ ? "$1" : "none")'],
  ],
  list: [
    ...['(SCALAR, SCALAR)', '(LIST, SCALAR)', '@array', '(SMALL .. SMALL)', '((SCALAR) x SMALL)', 'reverse(LIST)', '@array[SMALL, SMALL]', '@{[ split(/,/, SCALAR) ]}'],
    ...['map({ $_ + SCALAR } LIST)', 'grep({ $_ } LIST)', 'sort({ $a cmp $b } map { "$_" } LIST)', 'map({ ($_, length) } LIST)'],
  ],
};

/** `wrap` is put around every scalar. */
function generate(kind, depth, random, wrap) {
  const isLeaf = depth === 0 || random.below(6) === 0;
  if (isLeaf) return kind === 'list' ? '@array' : `${wrap}(${random.pick(random.pick([NUMBERS, NUMBERS, STRINGS, SCALARS]))})`;
  const filled = random.pick(FORMS[kind]).replace(/SCALAR|LIST|NUMBER|SMALL/g, (hole) => {
    if (hole === 'SMALL') return `(${random.pick([0, 1, 2, 3, 5])})`;
    return hole === 'NUMBER' ? `${wrap}(${random.pick(NUMBERS)})` : generate(hole.toLowerCase(), depth - 1, random, wrap);
  });
  return kind === 'scalar' && wrap !== '' ? `${wrap}(${filled})` : filled;
}

const PRELUDE = String.raw`
package Tied { sub TIESCALAR { bless [] } sub FETCH { 6 } }
package Object { use overload '+' => sub { 100 }, '*' => sub { 4294967296 }, '""' => sub { '12' }, fallback => 1 }
sub same { $_[0] }
sub show { my ($seed, $value) = @_; print "$seed ", $@ ? $@ =~ s/ at .*\n//r : defined $value ? sprintf('%vx', "$value") : 'undef', "\n" }
tie my $tied, 'Tied';
my ($object, $none) = (bless([], 'Object'), undef);
my %hash = (b => 9223372036854775806);`;

const expressionFor = (seed, wrap = '') => generate('scalar', 3, seeded(seed), wrap);
const seedsFrom = (first, count) => Array.from({ length: count }, (_unset, index) => first + index);

function programFor(seeds, wrap) {
  const line = (seed) => `sub e${seed} { my $int = 41; my @array = (3, '4b', 1.5); my $big = 4503599627370497; my $real = 0.1; my $text = '9z'; my $value = ${expressionFor(seed, wrap)}; $value } show(${seed}, scalar eval { e${seed}() });`;
  return [PRELUDE, ...seeds.map(line)].join('\n');
}

/** The expressions whose lines differ between two runs of a program. */
function differences(expected, actual) {
  const actualLines = actual.split('\n');
  return expected.split('\n').flatMap((line, index) => {
    const seed = parseInt(line, 10);
    return line === actualLines[index] ? [] : [{ seed, expression: expressionFor(seed), expected: line, actual: actualLines[index] }];
  });
}

module.exports = { differences, programFor, seedsFrom };
