const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { command, execute, perl2js } = require('./fixtures');
const { projectWith } = require('./projects');

const node = (args, options) => execute(process.execPath, args, options);

const PROJECT = {
  'app.pl': `use strict;
use Shapes;
my $area = Shapes::area(2, 3);
my $twice = eval "my \\$n = 2;\\n\\$n * \\$area";
print "$twice\\n";
`,
  'lib/Shapes.pm': `package Shapes;
sub area {
    my ($width, $height) = @_;
    my @sides = ($width, $height);
    my %shape = (name => 'box', sides => \\@sides);
    my $area = $width * $height;
    if ($area =~ /6/) {
        $shape{big} = 1;
    }
    return $area;
}
1;
`,
};

const DEBUGGER = path.join(__dirname, 'inspector-client.js');

test('an inspector stops on Perl lines, steps by statements, and shows Perl names and values', async () => {
  const cwd = projectWith(PROJECT);
  await perl2js(['build', 'app.pl', '-I', 'lib'], { cwd });
  const { stdout, stderr, status } = await node(['--experimental-websocket', '--no-warnings', DEBUGGER, 'app.js', 'lib/Shapes.pm:4', 'lib/Shapes.pm:10', '(eval 1):2'], { cwd });
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  const pauses = JSON.parse(stdout);
  const places = pauses.map(({ frames }) => frames[0].place);
  expect(places).toEqual([4, 5, 6, 7, 8, 10].map((line) => `lib/Shapes.pm:${line}`).concat('app.pl:3', 'app.pl:4', '(eval 1):2', 'app.pl:4', 'app.pl:5'));
  expect(pauses[0].frames).toEqual([{ name: 'Shapes::area', place: 'lib/Shapes.pm:4' }, { name: 'main', place: 'app.pl:3' }]);
  expect(pauses[5].variables).toMatchObject({ $width: '2', $area: '6', '@sides': '[2, 3]', '%shape': '{name => "box", sides => [2, 3], big => 1}' });
});

describe('positions', () => {
  const cwd = projectWith({
    'app.pl': 'use Work;\nWork::report();\nWork::spin();\n',
    'Work.pm': `package Work; use JS;
sub report {
    print JS::global('eval')->('Error.stackTraceLimit = 50; new Error().stack');
}
sub spin { my $sum = 0; $sum += $_ % 7 for 1 .. 2e7; $sum }
1;`,
  });
  beforeAll(() => perl2js(['build', 'app.pl', '-I', '.'], { cwd }));

  test('--enable-source-maps names Perl subs and lines', async () => {
    expect((await node(['--enable-source-maps', 'app.js'], { cwd })).stdout).toMatch(/Work::report \(.*Work\.pm:3:5\)\n[^]*main \(.*app\.pl:2:1\)/);
  });

  test('code that is packed, or comes from a code cache, keeps its positions', async () => {
    const filler = `our $filler = '${'x'.repeat(600_000)}';`;
    const [program, module] = ['app.pl', 'Work.pm'].map((name) => fs.readFileSync(path.join(cwd, name), 'latin1').replace('Work::spin();', ''));
    const large = projectWith({ 'app.pl': program + filler, 'Work.pm': module + filler });
    await perl2js(['build', 'app.pl', '-I', '.'], { cwd: large });
    expect(fs.readFileSync(path.join(large, 'app.js'), 'latin1')).not.toMatch(/x{1000}/);
    const { stdout: trace } = await node(['app.js'], { cwd: large });
    expect((await perl2js(['map', 'app.js'], { cwd: large, input: trace })).stdout).toMatch(/at Work::report \(Work\.pm:3:5\)\n[^]*at main \(app\.pl:2:1\)/);
    expect((await node(['--enable-source-maps', 'app.js'], { cwd: large })).stdout).toMatch(/Work::report \(.*Work\.pm:3:5\)/);
  });

  test('map translates a position, a stack trace and a CPU profile', async () => {
    const { stdout: trace } = await node(['--cpu-prof', '--cpu-prof-name=app.cpuprofile', 'app.js'], { cwd });
    expect((await perl2js(['map', 'app.js'], { cwd, input: trace })).stdout).toMatch(/at Work::report \(Work\.pm:3:5\)\n[^]*at main \(app\.pl:2:1\)/);
    const [, position] = /Work\$report.*:(\d+:\d+)\)/.exec(trace);
    expect((await perl2js(['map', 'app.js', position], { cwd })).stdout).toBe('Work.pm:3:5\n');
    expect(await perl2js(['map', 'app.js', '1:1'], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('not in code that came from Perl') });
    const { stdout } = await perl2js(['map', 'app.js'], { cwd, input: fs.readFileSync(path.join(cwd, 'app.cpuprofile'), 'latin1') });
    expect(JSON.parse(stdout).nodes.map(({ callFrame }) => callFrame)).toContainEqual(expect.objectContaining({ functionName: 'Work::spin', url: 'Work.pm', lineNumber: 4 }));
  });
});

test('--emit prints a file as a tree or as JavaScript, and writes nothing', async () => {
  const cwd = projectWith(PROJECT);
  const tree = JSON.parse((await perl2js(['build', 'lib/Shapes.pm', '--emit', 'ast'], { cwd })).stdout);
  expect(tree).toMatchObject([{ kind: 'named', name: 'area' }, { kind: 'main' }]);
  expect((await perl2js(['build', 'app.pl', '-I', 'lib', '--emit', 'js'], { cwd })).stdout).toMatch(/function main\$\(args, context\)[^]*\$twice = /);
  expect(fs.readdirSync(cwd).sort()).toEqual(['app.pl', 'lib']);
});

test('--watch builds again after each change, a broken one too', async () => {
  const cwd = projectWith({ 'app.pl': 'use Word; print Word::get()', 'lib/Word.pm': 'package Word; sub get { "old" } 1' });
  const child = spawn(process.execPath, [command, 'build', 'app.pl', '-I', 'lib', '--watch'], { cwd, env: { PERL2JS_CACHE: '', PERL2JS_LIB: '' } });
  const next = (stream) => new Promise((resolve) => child[stream].once('data', (text) => resolve(String(text))));
  try {
    await next('stdout');
    fs.writeFileSync(path.join(cwd, 'lib/Word.pm'), 'package Word; sub get { ( } 1');
    expect(await next('stderr')).toContain('syntax error');
    fs.writeFileSync(path.join(cwd, 'lib/Word.pm'), 'package Word; sub get { "new" } 1');
    await next('stdout');
    expect((await node(['app.js'], { cwd })).stdout).toBe('new');
  } finally {
    child.kill();
  }
});

describe('run', () => {
  test('--trace prints each statement, and --stats the time and memory', async () => {
    const { stdout, stderr } = await perl2js(['run', '--trace', '--stats', '-e', 'sub f {\n  print shift\n}\nfor my $n (1, 2) {\n  f($n);\n}']);
    expect(stdout).toBe('12');
    expect(stderr).toMatch(/^-e:4: for my \$n \(1, 2\) \{\n(?:-e:5: f\(\$n\);\n-e:2: print shift\n){2}perl2js: [\d.]+ s elapsed, .* \d+ MB peak memory\n$/);
  });

  test.each(['eval { 1 while 1 }', 'sleep 50'])('--timeout stops %s', async (code) => {
    const { status, stderr } = await perl2js(['run', '--timeout=1', '-e', code]);
    expect([status, stderr]).toEqual([124, expect.stringMatching(/^perl2js: timed out after 1 s/)]);
  });

  test('--timeout kills a program that waits in the system, and leaves a quick one alone', async () => {
    expect(await perl2js(['run', '--timeout=2', '-e', 'pipe R, W; <R>'])).toMatchObject({ status: 'SIGKILL', stderr: 'perl2js: timed out after 2 s\n' });
    expect(await perl2js(['run', '--timeout=50', '-e', 'fork or exit 2; wait; exit 1 + ($? >> 8)'])).toEqual({ status: 3, stdout: '', stderr: '' });
  });
});
