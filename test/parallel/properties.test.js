// Random loops give the same bits, warnings and errors on several threads as on one.
const fc = require('fast-check');
const { perl2js } = require('../fixtures');
const { projectWith } = require('../projects');

const LOOPS_PER_PROGRAM = 120;
const PRELUDE = String.raw`
use warnings;
use constant THIRD => 1 / 3;
$SIG{__WARN__} = sub { print "warned: @_" };
my @data = map { ($_ * 37 % 101 - 20) / ($_ % 3 ? 1 : 8) } 0 .. 89;
my ($scale, $text) = (3, "7");
sub halve { my ($n) = @_; return $n if abs $n < 2; halve($n / 2) + $scale }
sub is_odd { $_[0] % 2 == 1 }
sub bits { join ",", map { defined ? "$_/" . unpack "H*", pack "d", $_ : "undef" } @_ }
`;

const leaf = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom('$i', '$i', '$x', '$scale', '$data[abs($i) % 90]', 'THIRD') },
  { weight: 4, arbitrary: fc.constantFrom('1', '2', '3', '10', '0.1', '(-1)', '(-2.5)', '50', '65537') },
  { weight: 1, arbitrary: fc.constantFrom('0', '$text', '4294967296', '99999999999999', '1e17', '$data[$i]', '($i - 50)') },
);
const { term, condition } = fc.letrec((tie) => ({
  term: fc.oneof({ maxDepth: 3 }, leaf, tie('sum'), tie('sum'), tie('binary'), tie('call'), tie('choice')),
  sum: fc.tuple(tie('term'), fc.constantFrom('+', '-', '*', '/', '%'), tie('term')).map((parts) => `(${parts.join(' ')})`),
  binary: fc.tuple(tie('term'), fc.constantFrom('**', '&', '|', '^', '<<', '>>', '<=>', '||', '&&'), leaf).map((parts) => `(${parts.join(' ')})`),
  call: fc.tuple(fc.constantFrom('int', 'abs', 'sqrt', 'sin', 'log', 'exp', '-', 'halve', '1 * is_odd'), tie('term')).map(([name, inner]) => `(${name}(${inner}))`),
  choice: fc.tuple(tie('condition'), tie('term'), tie('term')).map(([test, first, second]) => `(${test} ? ${first} : ${second})`),
  condition: fc.oneof(fc.tuple(tie('term'), fc.constantFrom('<', '>=', '==', '!='), leaf).map((parts) => parts.join(' ')), leaf.map((each) => `is_odd(${each})`)),
}));

const STATEMENTS = [
  (value) => `$sum += ${value};`,
  (value) => `$sum -= int ${value};`,
  (value) => `$product *= 1 + ${value} / 1000;`,
  (value) => `$x = ${value};`,
  (value) => `push @out, ${value};`,
  (value) => `$table[abs($i) % 7] = ${value};`,
  (value) => `for my $j (1 .. $i % 4) { next if $j == 2; $sum += $j * ${value} }`,
  (value) => `{ my $v = ${value}; if ($v > $best) { $best = $v; $where = $i } }`,
  (value, test) => `$count++ if ${test};`,
  (value, test) => `if (${test}) { $where = ${value} } else { $x++ }`,
  () => 'warn "at $i" if $i == 33;',
  () => 'die "at $i" if $i == 61;',
  () => 'last if $i == 70;',
];
const body = fc.array(fc.tuple(fc.constantFrom(...STATEMENTS), term, condition).map(([make, ...parts]) => make(...parts)), { minLength: 1, maxLength: 3 });

const FORMS = [
  (code) => `for my $i (1 .. 80) { ${code} }`,
  (code) => `for my $i (@data) { ${code} }`,
  (code) => `for (reverse -5 .. 75) { my $i = $_; ${code} }`,
  (code) => `for (my $i = 85; $i >= -4; $i -= 2) { ${code} }`,
  (code) => `for (my $i = 0; $i < 6; $i += 0.1) { ${code} }`,
  (code) => `my $i = 0; while ($i <= $#data) { ${code} $i++ } $final = $i`,
  (code, value) => `@list = map { my $i = $_; my $x = 2; ${value} } @data`,
  (code, value, test) => `@list = map { my ($i, $x) = ($_, 1); ${test} ? (${value}, $_) : () } 1 .. 80`,
  (code, value, test) => `@list = grep { my $i = $_; my $x = 0.5; ${test} } @data`,
];
const start = fc.constantFrom('0', '0', '0.25', '999999999999000', '9223372036854775000', '-0.0');
const loop = fc.tuple(fc.constantFrom(...FORMS), body, term, condition, start).map(([form, statements, value, test, sum]) =>
  `{ my ($sum, $product, $count, $best, $where, $final, @out, @table, @list) = (${sum}, 1, 0, -1, 0); ` +
  `eval { ${form(`my $x = $i * 3; ${statements.join(' ')}`, value, test)}; 1 } or print "died: $@"; ` +
  'print __LINE__, " ", bits($sum, $product, $count, $best, $where, $final, @out, @table, @list), "\\n" }');

test.each([1, 2, 3])('parallel loops give what sequential ones do, with seed %i', async (seed) => {
  const cwd = projectWith({ 'loops.pl': PRELUDE + fc.sample(loop, { seed, numRuns: LOOPS_PER_PROGRAM }).join('\n') });
  const sequential = await perl2js(['run', '--no-cache', '--no-parallel', 'loops.pl'], { cwd });
  const parallel = await perl2js(['run', '--no-cache', '--threads=3', '--parallel-threshold=0', 'loops.pl'], { cwd, env: { PERL2JS_PARALLEL_TRACE: '1' } });
  expect(sequential).toMatchObject({ stderr: '', status: 0 });
  expect(parallel.stdout.split('\n')).toEqual(sequential.stdout.split('\n'));
  const linesRunOnWorkers = new Set(parallel.stderr.match(/line \d+(?=: [1-9]\d* iterations in parallel)/g));
  expect(linesRunOnWorkers.size).toBeGreaterThan(LOOPS_PER_PROGRAM / 2);
});
