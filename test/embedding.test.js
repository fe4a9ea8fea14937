const fs = require('node:fs');
const path = require('node:path');
const { execute, perl2js, root } = require('./fixtures');
const { projectWith } = require('./projects');

const STATS = `package Stats;
use strict;
use List::Util 'sum';
our @log;
sub summary { my @sorted = sort { $a <=> $b } @{ $_[0] }; +{ min => $sorted[0], mean => sum(@sorted) / @sorted } }
sub context { wantarray ? (1, 2, 3) : 'scalar' }
sub same { $_[0] }
sub describe { join ' ', map { ref || $_ // 'undef' } @_ }
sub size { length $_[0] }
sub packed { pack 'N', $_[0] }
sub apply { my $code = shift; eval { $code->(@_) } // "caught $@" }
sub rethrow { $_[0]->() }
sub fail { die $_[0] }
sub leave { exit 3 }
sub events { [@log] }
sub new { bless { total => $_[1] }, $_[0] }
sub add { $_[0]{total} += $_[1]; $_[0] }
sub total { $_[0]{total} }
sub DESTROY { push @log, "destroyed $_[0]{total}" }
END { print "end\\n" }
1;`;

/** Runs a module in a project that has perl2js as a dependency. It reports by `assert`, and prints what is expected. */
async function runModule(cwd, code) {
  fs.writeFileSync(path.join(cwd, 'main.mjs'), `import assert from 'node:assert/strict';\n${code}`);
  const { status, stdout, stderr } = await execute(process.execPath, ['main.mjs'], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

function dependentProject(files) {
  const cwd = projectWith(files);
  fs.mkdirSync(path.join(cwd, 'node_modules'));
  fs.symlinkSync(root, path.join(cwd, 'node_modules/perl2js'));
  return cwd;
}

describe('a library', () => {
  const cwd = dependentProject({ 'Stats.pm': STATS });
  const withStats = (code) => runModule(cwd, `import Stats, * as stats from './stats.mjs';\n${code}`);
  beforeAll(async () => expect(await perl2js(['build', 'Stats.pm', '--library', '-o', 'stats.mjs'], { cwd })).toMatchObject({ status: 0, stderr: '' }));

  test('converts values both ways', async () => {
    expect(await withStats(`
      assert.deepEqual(stats.summary([3, 1, 2]), { min: 1, mean: 2 });
      assert.equal(stats.context(), 'scalar');
      assert.deepEqual(stats.context.list(), [1, 2, 3]);
      for (const value of [1.5, 2 ** 52, 2n ** 64n - 1n, true, '', 'é😀', '\\ud800', [[], {}], { $$: 'x' }, JSON.parse('{"__proto__":1}')]) assert.deepEqual(stats.same(value), value);
      for (const value of [new Date(), Math.max]) assert.equal(stats.same(value), value);
      assert.equal(stats.describe(null, 10 ** 15, 5n, [], {}, Math.max, { $$: 1 }, new Map()), 'undef 1000000000000000 5 ARRAY HASH CODE SCALAR JS::Object');
      assert.deepEqual([stats.size('é😀'), stats.size(Buffer.from('é😀'))], [2, 6]);
      assert.deepEqual(stats.packed.bytes(511), Uint8Array.of(0, 0, 1, 255));
      assert.throws(() => stats.same(2n ** 64n), /64-bit/);
      const ring = { list: [] };
      ring.list.push(ring);
      const copy = stats.same(ring);
      assert.ok(copy !== ring && copy.list[0] === copy);
      let deep = [];
      for (let level = 0; level < 50_000; level++) deep = [deep];
      assert.equal(stats.same(deep).length, 1);
      assert.equal(stats.apply((a, b) => stats.same(a) + b.n, 1, { n: 2 }), 3);`)).toBe('end\n');
  });

  test('keeps the identity of an object until it is disposed of', async () => {
    await withStats(`
      const counter = await Stats.new(1);
      assert.equal(counter.add(2), counter);
      assert.equal(stats.total(counter), 3);
      assert.equal(counter.missing, undefined);
      assert.match(String(counter), /^Stats=HASH/);
      assert.deepEqual(stats.events(), []);
      counter[Symbol.dispose]();
      assert.deepEqual(stats.events(), ['destroyed 3']);
      assert.throws(() => counter.total(), /disposed/);`);
  });

  test('throws for die and exit, and lets exceptions cross back', async () => {
    await withStats(`
      assert.throws(() => stats.fail('oops'), { name: 'PerlError', message: /^oops at .*Stats.pm line 13\\.$/ });
      assert.throws(() => stats.fail({ code: 7 }), { name: 'PerlError', value: { code: 7 } });
      assert.throws(() => stats.leave(), { name: 'PerlExit', status: 3 });
      assert.throws(() => stats.apply(() => stats.leave()), { name: 'PerlExit' });
      const error = new TypeError('from JavaScript');
      assert.equal(stats.apply(() => { throw error; }), 'caught TypeError: from JavaScript');
      assert.throws(() => stats.rethrow(() => { throw error; }), (thrown) => thrown === error);
      assert.equal(stats.apply(() => stats.fail('inner\\n')), 'caught inner\\n');
      assert.equal(stats.$interpreter().eval('Stats::context()'), 'scalar');`);
  });

  test('can be CommonJS', async () => {
    await perl2js(['build', 'Stats', '-I', '.', '--library', '-o', 'stats.cjs'], { cwd });
    expect(await execute(process.execPath, ['-p', 'require("./stats.cjs").summary([4]).min'], { cwd })).toEqual({ status: 0, stdout: '4\nend\n', stderr: '' });
  });

  test('and the API have declarations', async () => {
    fs.writeFileSync(path.join(cwd, 'typed.mts'), `import Stats, { summary, absent } from './stats.mjs';
      import { build, createInterpreter } from 'perl2js';
      export const mean: number = summary<{ mean: number }>([1]).mean + createInterpreter({ args: ['a'] }).run('1') + Stats.new.list(1).length;
      build({ program: 'a.pl', target: 'moon' });`);
    const { stdout } = await execute(process.execPath, [require.resolve('typescript/bin/tsc'), '--noEmit', '--strict', '--module', 'nodenext', '--lib', 'es2022', 'typed.mts'], { cwd });
    expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^typed.mts\(1,.*absent/), expect.stringMatching(/^typed.mts\(4,.*moon/)]);
  });
});

describe('the API', () => {
  test('gives each interpreter its own state, streams, arguments and environment', async () => {
    expect(await runModule(dependentProject({}), `
      import { createInterpreter } from 'perl2js';
      const text = { stdout: '', stderr: '' };
      const sink = (name) => (bytes) => (text[name] += Buffer.from(bytes));
      const first = createInterpreter({ args: ['a', 'b'], env: { WHO: 'me' }, stdin: 'one\\ntwo\\n', stdout: sink('stdout'), stderr: sink('stderr') });
      const second = createInterpreter();
      first.eval('$shared = $ENV{LEAK} = 1; sub twice { 2 * shift }');
      assert.deepEqual([first.sub('twice')(4), second.eval('$shared // $ENV{LEAK}'), process.env.LEAK], [8, undefined, undefined]);
      assert.throws(() => second.eval('1 + )'), /syntax error/);
      for (const code of ['fork', 'exec "true"', 'alarm 1']) assert.throws(() => second.eval(code), /does not support .* in an embedded interpreter/);
      assert.throws(() => second.eval('require POSIX; POSIX::_exit(4)'), { status: 4 });
      assert.equal(second.eval('\`echo child\`'), 'child\\n');
      second.eval('open STDOUT, ">", "/dev/null"; print "lost"; close STDOUT');
      assert.equal(first.run('open my $out, ">&", STDOUT; print $out "@ARGV $ENV{WHO} ", reverse <STDIN>; warn "careful\\\\n"; exit 5'), 5);
      assert.deepEqual(text, { stdout: 'a b me two\\none\\n', stderr: 'careful\\n' });
      assert.throws(() => first.eval('1'), /closed/);
      console.log('alive');`)).toBe('alive\n');
  });

  test('compiles and builds, and hides the rest', async () => {
    expect(await runModule(dependentProject({ 'good.pl': 'print 6 * 7', 'bad.pl': 'print (' }), `
      import { execFileSync } from 'node:child_process';
      import { build, compile } from 'perl2js';
      assert.match(compile('my $answer = 42; print $answer'), /\\$answer = 42/);
      assert.deepEqual(build({ program: 'good.pl' }), { output: 'good.js', inputs: ['good.pl'], notes: [] });
      assert.equal(String(execFileSync(process.execPath, ['good.js'])), '42');
      assert.throws(() => build({ program: 'bad.pl' }), /syntax error at bad.pl line 1/);
      assert.throws(() => build({ program: 'good.pl', outptu: 'x' }), /unknown key "outptu"/);
      await assert.rejects(import('perl2js/dist/cli.js'), { code: 'ERR_PACKAGE_PATH_NOT_EXPORTED' });`)).toBe('');
  });
});

test('use JS reaches modules, globals, properties, constructors, callbacks and exceptions', async () => {
  const cwd = projectWith({
    'helper.cjs': 'exports.call = (code) => code(20) + 1;',
    'app.pl': `use v5.36; use JS;
      say JS::require('node:path')->basename('/a/b.txt');
      say JS::global('Math')->{PI} > 3 ? 'pi' : 'no';
      my $url = JS::global('URL')->new('https://example.org/a?b=1');
      $url->{pathname} = '/c';
      say "$url ", $url->{searchParams}->get('b');
      say JS::global('parseInt')->('ff', 16);
      say JS::require('./helper.cjs')->call(sub ($n) { $n * 2 });
      say JS::global('JSON')->stringify({ list => [1, 'a', JS::null] });
      say ref JS::copy(JS::global('JSON')->parse('{"a":{"b":1}}'))->{a};
      say join ',', keys JS::global('JSON')->parse('{"":1,"b":2}')->%*;
      say JS::global('TextDecoder')->new->decode(JS::bytes("\\xc3\\xa9")) eq "\\xe9" ? 'decoded' : 'no';
      eval { JS::global('JSON')->parse('{') };
      say $@->{name};
      eval { JS::require('./helper.cjs')->call(sub { die { code => 7 } }) };
      say $@->{code};
      eval { $url->absent };
      say $@;`,
  });
  const stdout = 'b.txt\npi\nhttps://example.org/c?b=1 1\n255\n41\n{"list":[1,"a",null]}\nHASH\n,b\ndecoded\nSyntaxError\n7\nTypeError: the JavaScript object has no method "absent"\n';
  expect(await perl2js(['app.pl'], { cwd })).toEqual({ status: 0, stdout, stderr: '' });
  await perl2js(['build', 'app.pl'], { cwd });
  expect(await execute(process.execPath, ['app.js'], { cwd })).toEqual({ status: 0, stdout, stderr: '' });
});
