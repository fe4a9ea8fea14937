const fs = require('node:fs');
const path = require('node:path');
const { execute, expectationOf, perl2js, root } = require('../fixtures');
const { projectWith } = require('../projects');

const EAGER = ['--threads=2', '--parallel-threshold=0'];
const env = { PERL2JS_PARALLEL_TRACE: '1' };
const SUM = 'my $sum = 0; $sum += $_ for 1 .. 100; print $sum';

test('a bundle shares just the loops that are safe, and does what perl did', async () => {
  const fixture = path.join(root, 'fixtures', 'control', 'pure-loops.pl');
  const source = fs.readFileSync(fixture, 'latin1');
  const cwd = projectWith({ 'pure-loops.pl': source });
  expect(await perl2js(['build', 'pure-loops.pl', ...EAGER], { cwd })).toMatchObject({ status: 0 });
  const { stdout, stderr } = await execute(process.execPath, ['pure-loops.js'], { cwd, env });
  expect(`${stdout}--- stderr\n${stderr.replace(/^perl2js: .*\n/gm, '')}`).toBe(fs.readFileSync(expectationOf(fixture), 'latin1'));
  const shared = new Set(stderr.match(/(?<=line )\d+(?=: [1-9]\d* iterations in parallel)/g).map(Number));
  expect([...shared]).toEqual(source.split('\n').flatMap((line, index) => (line.endsWith('# parallel') ? [index + 1] : [])));
});

test.each([[[]], [[...EAGER, '--no-parallel']], [['--parallel-threshold=0', '--threads=1']]])('a short loop stays on one thread with %j', async (options) => {
  expect(await perl2js(['run', ...options, '-e', SUM], { env })).toEqual({ stdout: '5050', stderr: '', status: 0 });
});

test('a long loop goes parallel by itself, unless it is under the threshold', async () => {
  // It would take hours, so its first iterations show the cost on any machine.
  const code = 'my $n = 0; for my $i (1 .. 1e9) { last if $i > 3000; my $x = $i; $x = sin $x for 1 .. 2000; $n++ if $x > 0 } print $n';
  const shared = await perl2js(['run', '--threads=2', '-e', code], { env });
  expect(shared.stderr).toMatch(/^perl2js: -e line 1: [1-9]\d* iterations in parallel/);
  expect(await perl2js(['run', '--threads=2', '--parallel-threshold=2000000000', '-e', code], { env })).toEqual({ stdout: shared.stdout, stderr: '', status: 0 });
});

test('so does a loop of very many light iterations', async () => {
  const code = 'my ($n, $i) = (0, 0); while ($i < 1e13) { last if $i == 7e7; $n += $i % 7; $i++ } print "$n $i"';
  expect(await perl2js(['run', '--threads=2', '-e', code], { env })).toMatchObject({ stdout: '210000000 70000000', stderr: expect.stringMatching(/: [1-9]\d* iterations in parallel/) });
});

test('more results than a log holds', async () => {
  const code = 'my $sum = 0; for my $i (1 .. 40) { $sum += 1 / $_ for 1 .. 100 * $i * $i } printf "%a", $sum';
  expect(await perl2js(['run', ...EAGER, '-e', code])).toEqual(await perl2js(['run', '--no-parallel', '-e', code]));
});

test('fork and signals work after the workers have started', async () => {
  const code = `$| = 1; sub sum { ${SUM}, " " } sum(); if (!fork) { sum(); exit } wait; sum(); $SIG{ALRM} = sub { die "alarm\\n" }; alarm 1; my $n = 0; $n += $_ % 3 for 1 .. 1e13`;
  expect(await perl2js(['run', ...EAGER, '-e', code])).toMatchObject({ stdout: '5050 5050 5050 ', stderr: 'alarm\n' });
});

test('the report says why a loop does not qualify', async () => {
  const loops = {
    'for my $i (1 .. 9) { $sum += square($i); push @all, $i }': 'foreach qualifies, collecting $sum, @all',
    '@all = map { noisy($_) } @all;': 'map is sequential: it calls main::noisy, which is not pure',
    '@all = map { $_ * 2 } @all;': 'map is sequential: it does too little work for each result',
    'for (1 .. 9) { print }': 'foreach is sequential: it uses print',
    'for (1 .. 9) { $sum += $sum }': 'foreach is sequential: it both reads and changes $sum',
    '$_++ for @all;': 'foreach is sequential: it changes its loop variable $_',
    'while ($sum > 1) { $sum /= 2 }': 'while is sequential: it does not end by stepping a counter',
  };
  const cwd = projectWith({ 'main.pl': `my ($sum, @all); sub square { $_[0] ** 2 } sub noisy { print @_ }\n${Object.keys(loops).join('\n')}` });
  const { stderr } = await perl2js(['build', 'main.pl', '--parallel-report'], { cwd });
  expect(stderr.trimEnd().split('\n')).toEqual(Object.values(loops).map((verdict, index) => `main.pl line ${index + 2}: ${verdict}`));
});

test.each([['run', '--threads=0'], ['run', '--parallel-threshold=many'], ['build', '--threads=1.5']])('%s refuses %s', async (command, option) => {
  expect(await perl2js([command, option, 'main.pl'])).toMatchObject({ status: 2, stderr: expect.stringContaining(`${option.split('=')[0]} must be a whole number`) });
});
