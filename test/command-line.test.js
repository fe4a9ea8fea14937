const fs = require('node:fs');
const path = require('node:path');
const { SourceMapConsumer } = require('source-map');
const { command, execute, perl2js } = require('./fixtures');
const { projectWith } = require('./projects');

const node = (args, options) => execute(process.execPath, args, options);

describe('build', () => {
  test('writes one file that runs without its sources, as CommonJS or as a module', async () => {
    const cwd = projectWith({
      'app.pl': 'use Greeter; require Later; print Greeter::hello(@ARGV), Later::word(), eval "1 + 1";',
      'lib/Greeter.pm': 'package Greeter; sub hello { "hello @_" } 1;',
      'lib/Later.pm': 'package Later; sub word { " later " } 1;',
    });
    const built = await perl2js(['build', 'app.pl', '-o', 'app.js', '-I', 'lib'], { cwd });
    expect(built).toMatchObject({ status: 0, stderr: '', stdout: expect.stringMatching(/^app\.js: 2 modules, [\d.]+ MB, [\d.]+ s\n$/) });
    for (const type of ['commonjs', 'module']) {
      const elsewhere = projectWith({ 'package.json': JSON.stringify({ type }) });
      fs.copyFileSync(path.join(cwd, 'app.js'), path.join(elsewhere, 'moved.js'));
      expect(await execute('./moved.js', ['a', 'b'], { cwd: elsewhere })).toEqual({ status: 0, stdout: 'hello a b later 2', stderr: '' });
    }
  });

  test('refuses -T on the #! line, unless told to ignore taint', async () => {
    const cwd = projectWith({
      'form.cgi': '#!/usr/bin/perl -lT\nprint "@ARGV ${^TAINT}"',
      'untainted.json': '{ "ignoreTaint": true }',
    });
    for (const verb of ['build', 'check', 'run']) {
      const { status, stderr } = await perl2js([verb, 'form.cgi'], { cwd });
      expect([status === 0, stderr]).toEqual([false, expect.stringContaining('--ignore-taint')]);
      expect((await perl2js([verb, '--ignore-taint', 'form.cgi'], { cwd })).status).toBe(0);
    }
    await perl2js(['build', 'form.cgi', '--config', 'untainted.json', '-o', 'form.js'], { cwd });
    expect(await node(['form.js', 'a'], { cwd })).toEqual({ status: 0, stdout: 'a 0\n', stderr: '' });
  });

  test('gives the same bytes for the same input', async () => {
    const cwd = projectWith({ 'app.pl': 'use List::Util "sum"; print sum 1, 2;' });
    for (const folder of ['first', 'second']) await perl2js(['build', 'app.pl', '-o', `${folder}/app.js`], { cwd });
    expect(fs.readFileSync(path.join(cwd, 'first/app.js')).equals(fs.readFileSync(path.join(cwd, 'second/app.js')))).toBe(true);
  });

  test.each([
    ['a layer that a method is given', 'STDOUT->binmode($ARGV[0]); print "\\x{141}"', '\xa3'],
    ['a name in a file that is compiled again', 'BEGIN { *word = sub { 1 } if @ARGV } word; print ord "\\N{SNOWMAN}"', '9731'],
    ['a property that V8 lacks', 'print "a" =~ /\\p{Age=1.1}/', '1'],
  ])('keeps the large parts of the runtime for %s', async (_need, code, stdout) => {
    const cwd = projectWith({ 'app.pl': code });
    await perl2js(['build', 'app.pl'], { cwd });
    expect(await execute(process.execPath, ['app.js', ':encoding(iso-8859-2)'], { cwd })).toEqual({ status: 0, stdout, stderr: '' });
  });

  test('heeds a prototype that a sub has only when the bundle runs', async () => {
    const cwd = projectWith({
      'app.pl': 'use Sub::Util; sub show { print ref($_[0]) || 0 + @_ } BEGIN { Sub::Util::set_prototype($ARGV[0], \\&show) } sub test { my $x; show($x, 1) } test()',
    });
    await perl2js(['build', 'app.pl'], { cwd });
    const outcome = (prototype) => execute(process.execPath, ['app.js', prototype], { cwd });
    expect([(await outcome('$$')).stdout, (await outcome('\\$$')).stdout]).toEqual(['2', 'SCALAR']);
    expect((await outcome('$')).stderr).toMatch(/^Too many arguments for main::show/);
  });

  test('holds code caches that V8 takes, and runs without them on another Node', async () => {
    const cwd = projectWith({
      'app.pl': 'use Part; use POSIX; print Part::twice(POSIX::floor(2.5)) =~ s/4|5/four/r',
      'Part.pm': 'package Part; sub twice { 2 * shift } 1',
      'spy.js': `const vm = require('node:vm');
        const rejections = new Set();
        vm.Script = class extends vm.Script {
          constructor(code, options) {
            super(code, options);
            if (options.cachedData) rejections.add(this.cachedDataRejected);
          }
        };
        vm.runInThisContext = (code, options) => new vm.Script(code, options).runInThisContext();
        if (process.argv[2]) Object.defineProperty(process, 'version', { value: process.argv[2] });
        process.on('exit', () => console.log('', [...rejections]));
        require('./app.js');`,
    });
    await perl2js(['build', 'app.pl', '-I', '.'], { cwd });
    expect((await execute(process.execPath, ['spy.js'], { cwd })).stdout).toBe('four [ false ]\n');
    expect((await execute(process.execPath, ['spy.js', 'v99.0.0'], { cwd })).stdout).toBe('four []\n');
  });

  test('maps statements of the program and of its modules to their Perl lines', async () => {
    const cwd = projectWith({ 'app.pl': 'use Part;\n\n  print "in the program";\n', 'Part.pm': 'package Part;\nsub work {\n    print "in the module";\n}\n1;' });
    await perl2js(['build', 'app.pl', '-I', '.'], { cwd });
    const lines = fs.readFileSync(path.join(cwd, 'app.js'), 'utf8').split('\n');
    const map = await new SourceMapConsumer(fs.readFileSync(path.join(cwd, 'app.js.map'), 'utf8'));
    const origin = (text) => {
      const line = lines.findIndex((each) => each.includes(text));
      return map.originalPositionFor({ line: line + 1, column: lines[line].indexOf(text) });
    };
    expect(origin('"in the program"')).toMatchObject({ source: 'app.pl', line: 3, column: 2 });
    expect(origin('"in the module"')).toMatchObject({ source: 'Part.pm', line: 3, column: 4 });
    expect(map.sourceContentFor('Part.pm')).toContain('sub work');
  });

  test('shows a syntax error with its line and a caret, and leaves the old bundle', async () => {
    const cwd = projectWith({ 'bad.pl': 'print 1;\nmy $x = 1 +;\n', 'bad.js': 'the old bundle' });
    const { status, stderr } = await perl2js(['build', 'bad.pl'], { cwd });
    expect(status).toBe(1);
    expect(stderr).toContain('syntax error at bad.pl line 2, near "+;"');
    expect(stderr).toContain('  2 | my $x = 1 +;\n    |            ^\n');
    expect(fs.readFileSync(path.join(cwd, 'bad.js'), 'utf8')).toBe('the old bundle');
    expect(fs.readdirSync(cwd).sort()).toEqual(['bad.js', 'bad.pl']);
  });

  test('compiles again when what the parse assumed no longer holds, and runs each BEGIN block once', async () => {
    const cwd = projectWith({ 'app.pl': 'BEGIN { print "begin "; *f = $ENV{UNARY} ? sub ($) { "one(@_)" } : sub { "all(@_)" } } print f 1, 2;' });
    await perl2js(['build', 'app.pl'], { cwd });
    expect((await node(['app.js'], { cwd })).stdout).toBe('begin all(1 2)');
    expect((await node(['app.js'], { cwd, env: { UNARY: '1' } })).stdout).toBe('begin one(1)2');
  });

  test('bundles assets, which are listed and read beside their module or beside the bundle', async () => {
    const cwd = projectWith({
      'perl2js.config.json': '\xef\xbb\xbf{ "program": "app.pl", "output": "out.js", "includePath": ["lib"], "assets": ["Site/pages", "share"] }',
      'app.pl': 'use Site; Site::show(); open my $in, "<", ($0 =~ s{[^/]*$}{}r) . "share/motd" or die $!; seek $in, 2, 0; print <$in>;',
      'lib/Site.pm': 'package Site; sub show { for (glob(__FILE__ =~ s/\\.pm$//r . "/pages/*")) { open my $in, "<", $_ or die; print -s $_, <$in> } } 1;',
      'lib/Site/pages/a.txt': 'A',
      'lib/Site/pages/b.txt': '\xff\0',
      'share/motd': '..hello',
    });
    expect(await perl2js(['build'], { cwd })).toMatchObject({ status: 0, stderr: '' });
    const [home, temporary] = [projectWith({ 'moved.js': fs.readFileSync(path.join(cwd, 'out.js'), 'latin1') }), projectWith({})];
    fs.rmSync(cwd, { recursive: true });
    expect(await node([path.join(home, 'moved.js')], { cwd: temporary, env: { TMPDIR: temporary } })).toEqual({ status: 0, stdout: '1A2\xff\0hello', stderr: '' });
    expect(fs.readdirSync(temporary)).toEqual([]);
  });

  test.each([['{ "outptu": "a.js" }', 'unknown key "outptu"'], ['{ "include": "Foo" }', '"include" must be an array of strings'], ['{', 'JSON']])(
    'names what is wrong with the configuration %s',
    async (config, complaint) => {
      const cwd = projectWith({ 'app.pl': '1', 'perl2js.config.json': config });
      expect(await perl2js(['build', 'app.pl'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(complaint) });
    },
  );

  test('reports a computed require, and bundles what --include names', async () => {
    const files = { 'app.pl': 'my $file = "Plugin/$ARGV[0].pm";\nrequire $file;', 'lib/Plugin/One.pm': 'print "one"', 'lib/Plugin/Two.pm': 'print "two"' };
    const [cwd, elsewhere] = [projectWith(files), projectWith({})];
    const { stderr } = await perl2js(['build', 'app.pl', '-I', 'lib', '--include', 'Plugin::*', '--exclude', 'Plugin::Two'], { cwd });
    expect(stderr).toMatch(/^app\.pl line 2: .*--include/);
    const run = (plugin, env) => node([path.join(cwd, 'app.js'), plugin], { cwd: elsewhere, env });
    expect((await run('One')).stdout).toBe('one');
    expect((await run('Two')).stderr).toMatch(/^Can't locate Plugin\/Two\.pm in @INC .*--include Plugin::Two/);
    expect((await run('Two', { PERL5LIB: path.join(cwd, 'lib') })).stdout).toBe('two');
  });
});

describe('run', () => {
  test.each([
    [['run', '-e', 'print "@ARGV"; exit 3', 'a', '-b'], '', { stdout: 'a -b', status: 3 }],
    [['-lane', 'print $F[1]'], 'a b\nc d\n', { stdout: 'b\nd\n' }],
    [['-0777', '-pe', 's/\\n/,/g'], 'a\nb\n', { stdout: 'a,b,' }],
    [['-F:', '-E', 'say $F[0]'], 'a:b\n', { stdout: 'a\n' }],
    [['-ne', '$sum += $_ }{ print $sum'], '1\n2\n', { stdout: '3' }],
    [['-MList::Util=max', '-s', '-e', 'print max $size, 2', '--', '-size=5'], '', { stdout: '5' }],
    [['-we', 'print undef'], '', { stderr: 'Use of uninitialized value in print at -e line 1.\n' }],
    [['-e', 'say "no feature needed"'], '', { stdout: 'no feature needed\n' }],
    [['run'], 'print "from the input"', { stdout: 'from the input' }],
    [['-T', '-e', 'print "unchecked"'], '', { stdout: '', stderr: expect.stringMatching(/--ignore-taint/), status: 2 }],
    [['-t', '--ignore-taint', '-e', 'print ${^TAINT}'], '', { stdout: '0', stderr: '' }],
  ])('%j', async (args, input, expected) => {
    expect(await perl2js(args, { input })).toMatchObject({ status: 0, ...expected });
  });

  test('runs a script by its #! line, with the switches on it', async () => {
    const cwd = projectWith({ script: `#!${command} -l\nprint for @ARGV;` });
    fs.chmodSync(path.join(cwd, 'script'), 0o755);
    expect((await execute('./script', ['a', 'b'], { cwd })).stdout).toBe('a\nb\n');
  });

  test('is not misled by a stale or damaged cache', async () => {
    const cwd = projectWith({ 'app.pl': 'print "first"' });
    const options = { cwd, env: { PERL2JS_CACHE: path.join(cwd, 'cache') } };
    const output = async () => (await perl2js(['app.pl'], options)).stdout;
    expect([await output(), await output()]).toEqual(['first', 'first']);
    fs.writeFileSync(path.join(cwd, 'app.pl'), 'print "other"');
    expect(await output()).toBe('other');
    const entries = fs.readdirSync(path.join(cwd, 'cache'), { recursive: true }).map((name) => path.join(cwd, 'cache', name)).filter((file) => fs.statSync(file).isFile());
    for (const file of entries) fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replace(/"other"(?![^]*"other")/, '"wrong"'), 'latin1');
    expect(await output()).toBe('other');
    fs.writeFileSync(path.join(cwd, 'app.pl'), 'my $n = 1; print map { eval "\\$n += $_" } @ARGV');
    const sums = async (...args) => (await perl2js(['app.pl', ...args], options)).stdout;
    expect([await sums('1', '2'), await sums('1', '2'), await sums('1', '3', '1'), await sums('2')]).toEqual(['24', '24', '256', '3']);
    await perl2js(['cache', 'clear'], options);
    expect(fs.readdirSync(path.join(cwd, 'cache'))).toEqual([]);
  });
});

test('check runs BEGIN blocks and nothing else', async () => {
  const cwd = projectWith({ 'good.pl': 'BEGIN { print "begin" } print "run"; END { print "end" }', 'bad.pl': 'use strict; $x = 1;' });
  expect(await perl2js(['check', 'good.pl'], { cwd })).toEqual({ status: 0, stdout: 'begin', stderr: 'good.pl syntax OK\n' });
  expect(await perl2js(['check', 'bad.pl'], { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('Global symbol "$x"') });
});

test.each([[['build']], [['build', 'missing.pl']], [['build', 'app.pl', '--unknown']], [['build', 'app.pl', '-o', 'app.pl']], [['-Z']]])('%j is wrong usage', async (args) => {
  const { status, stderr } = await perl2js(args, { cwd: projectWith({ 'app.pl': '1' }) });
  expect(status).toBe(2);
  expect(stderr).not.toMatch(/\n\s+at /);
});
