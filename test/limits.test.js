// Past a limit the answer is a message; below it nothing overflows a stack.
const fs = require('node:fs');
const path = require('node:path');
const { command, execute, perl2js } = require('./fixtures');
const { projectWith } = require('./projects');

const repeated = (count, textOf, separator = '') => Array.from({ length: count }, (_unset, index) => textOf(index)).join(separator);
const MEGABYTES = 1500;
const SECONDS = 30;

/** Runs perl2js on app.pl under a cap on memory and on the processor's time. */
function capped(action, source, { nodeOptions = '', cwd = projectWith({ 'app.pl': source }) } = {}) {
  const script = `ulimit -d ${MEGABYTES * 1024} && ulimit -t ${SECONDS} && exec "$0" ${nodeOptions} "$1" ${action} --no-cache app.pl`;
  return execute('sh', ['-c', script, process.execPath, command], { cwd });
}

describe.each(['build', 'run'])('%s refuses', (action) => {
  test.concurrent.each([
    ['a million parentheses', `${'('.repeat(1e6)}1${')'.repeat(1e6)}`, 'Code is nested more than 20000 levels deep at app.pl line 1'],
    ['a million subs', 'sub {'.repeat(1e6), 'Code is nested more than 20000 levels deep at app.pl line 1'],
    ['a binary file', '\x7fELF\x02\x01\0\0', /Unrecognized character \\x7F.* at app.pl line 1/],
  ])('%s', async (_title, source, message) => {
    expect(await capped(action, source)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });

  test.concurrent('a file of 4 GB', async () => {
    const cwd = projectWith({ 'app.pl': '' });
    fs.truncateSync(path.join(cwd, 'app.pl'), 2 ** 32);
    expect(await capped(action, '', { cwd })).toMatchObject({ status: 1, stderr: expect.stringContaining('app.pl is larger than the limit of 64 MB') });
  });
});

const TOO_DEEP = 'Deep recursion limit of 50000 nested';
const TOO_MANY = 'Out of memory .* the limit is 80000000 items';

test.concurrent.each([
  ['sub down { 1 + down() } down()', 'Deep recursion limit of 1000000 calls exceeded'],
  [`use overload '""' => sub { "$_[0]" }; my $text = '' . bless []`, TOO_DEEP],
  [`sub TIEHASH { bless [] } sub FETCH { $tied{1} } tie %tied, 'main'; FETCH()`, TOO_DEEP],
  [`my $text = 'x' x $huge`, 'Out of memory: a string is longer than the limit'],
  [`my $text = 'x'; $text .= $text while 1`, 'Out of memory: a string is longer than the limit'],
  ['my @list = (1) x $huge', TOO_MANY],
  ['my @list = 1 .. $huge', TOO_MANY],
  ['my @list; $list[$huge] = 1', TOO_MANY],
  [`my @list = split //, 'x' x 2e8`, TOO_MANY],
  [`my @list = unpack 'C*', 'x' x 2e8`, TOO_MANY],
])('eval catches %s', async (code, message) => {
  expect(await capped('run', `my $huge = 2 ** 40; eval { ${code} }; print $@`)).toMatchObject({ status: 0, stdout: expect.stringMatching(`^${message}.* at app.pl line 1`) });
});

test.concurrent.each(['push @list, $n++ while 1', '$hash{ $n++ } = 1 while 1', '@list = map { (1) x 1e5 } 1 .. 1e5', '@list = unpack "(a)999999999", ""'])('%s ends in an error when the heap is full', async (source) => {
  expect(await capped('run', source, { nodeOptions: '--max-old-space-size=128' })).toMatchObject({ status: 1, stderr: expect.stringMatching(/^Out of memory: Node's heap is full.* at app.pl line 1/) });
});

test.concurrent.each([
  ['100,000 lines', `my $sum = 0;\n${repeated(1e5, () => '$sum += 2;\n')}print $sum`, '200000'],
  ['a literal of 100,000 elements', `my @list = (${repeated(1e5, String, ',')}); print $list[-1]`, '99999'],
  ['10,000 branches', `my $n = 9999; if ($n < 0) {} ${repeated(1e4, (index) => `elsif ($n == ${index}) { print ${index} }\n`)}`, '9999'],
  ['a concatenation of 10,000 terms', `my $text = 'a'; print length(${repeated(1e4, () => '$text', '.')})`, '10000'],
  ['a chain of 10,000 calls', `sub again { $calls++; $_[0] } main${'->again'.repeat(1e4)}; print $calls`, '10000'],
])('a program may have %s, run or built', async (_title, source, stdout) => {
  const cwd = projectWith({ 'app.pl': source });
  expect(await capped('run', '', { cwd })).toEqual({ stdout, stderr: '', status: 0 });
  expect(await capped('build', '', { cwd })).toMatchObject({ stderr: '', status: 0 });
  expect(await execute(process.execPath, ['app.js'], { cwd })).toEqual({ stdout, stderr: '', status: 0 });
});

test.concurrent('a gigabyte streams through while (<>) in flat memory, though some lines are kept', async () => {
  const source = String.raw`while (<>) { $bytes += length; push @kept, substr $_, 0, 20 unless $. % 50 } open my $status, '/proc/self/status'; print $bytes, map { /VmHWM:\s*(\d+)/ && ($1 < 400_000 ? ' flat' : " $1 kB") } <$status>`;
  const pipeline = `yes ${'x'.repeat(999)} | head -c 1000000000 | "$0" "$1" -e "$2"`;
  expect((await execute('sh', ['-c', pipeline, process.execPath, command, source])).stdout).toBe('1000000000 flat');
});

describe('a build', () => {
  test.concurrent.each([
    ['exits', 'BEGIN { exit }', 1, 'called exit while it was being compiled'],
    ['hangs', 'BEGIN { 1 while 1 }', 1, 'was still being compiled after 5 s'],
    ['reads its input', 'BEGIN { <STDIN> }', 0, 'read STDIN while it was being compiled'],
  ])('says so when a BEGIN block %s, and leaves no litter', async (title, source, status, message) => {
    const [cwd, TMPDIR] = [projectWith({ 'app.pl': source }), projectWith({})];
    const env = { TMPDIR, ...(title === 'hangs' && { PERL2JS_BUILD_TIMEOUT: '5' }) };
    expect(await perl2js(['build', 'app.pl'], { cwd, env })).toMatchObject({ status, stderr: expect.stringContaining(message) });
    expect([...fs.readdirSync(TMPDIR), ...fs.readdirSync(cwd)]).toEqual(status === 0 ? ['app.js', 'app.js.map', 'app.pl'] : ['app.pl']);
  });

  test.concurrent('that is killed leaves the old bundle and no litter', async () => {
    const [cwd, TMPDIR] = [projectWith({ 'app.pl': 'BEGIN { kill KILL => getppid, $$ }', 'app.js': 'old' }), projectWith({})];
    expect(await perl2js(['build', 'app.pl'], { cwd, env: { TMPDIR } })).toMatchObject({ status: 'SIGKILL' });
    expect([...fs.readdirSync(TMPDIR), ...fs.readdirSync(cwd), fs.readFileSync(path.join(cwd, 'app.js'), 'utf8')]).toEqual(['app.js', 'app.pl', 'old']);
  });

  test.concurrent('that fails leaves the old bundle and no litter', async () => {
    const cwd = projectWith({ 'app.pl': '1 1', 'app.js': 'old' });
    expect(await perl2js(['build', 'app.pl'], { cwd })).toMatchObject({ status: 1 });
    expect([...fs.readdirSync(cwd), fs.readFileSync(path.join(cwd, 'app.js'), 'utf8')]).toEqual(['app.js', 'app.pl', 'old']);
  });

  test.concurrent('that is interrupted as it writes leaves no litter', async () => {
    const interrupt = `const fs = require('node:fs'), { renameSync } = fs;
      fs.renameSync = (from, to) => { if (to === 'app.js') process.kill(process.pid, 'SIGINT'); renameSync(from, to); };`;
    const cwd = projectWith({ 'app.pl': 'print 1', 'interrupt.js': interrupt });
    await execute(process.execPath, ['--require', './interrupt.js', command, 'build', 'app.pl'], { cwd });
    expect(fs.readdirSync(cwd)).toEqual(['app.js', 'app.js.map', 'app.pl', 'interrupt.js']);
  });

  test.concurrent.each(['app.pl', 'Used.pm', 'asset.txt', 'perl2js.config.json'])('does not overwrite %s', async (output) => {
    const cwd = projectWith({ 'app.pl': 'use Used;', 'Used.pm': '1;', 'asset.txt': '', 'perl2js.config.json': '{ "assets": ["asset.txt"] }' });
    expect(await perl2js(['build', 'app.pl', '-I', '.', '-o', output], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('would overwrite an input') });
  });

  test.concurrent('does not replace a pipe or a device', async () => {
    const cwd = projectWith({ 'app.pl': '1' });
    await execute('mkfifo', ['pipe'], { cwd });
    expect(await perl2js(['build', 'app.pl', '-o', 'pipe'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('is not an ordinary file') });
  });

  test.concurrent('keeps its cache private, and ignores one that others can write to', async () => {
    const cwd = projectWith({ 'app.pl': 'print 1' });
    const [own, open] = [path.join(cwd, 'own'), path.join(cwd, 'open')];
    fs.mkdirSync(open);
    fs.chmodSync(open, 0o777);
    for (const folder of [own, open]) await perl2js(['build', 'app.pl'], { cwd, env: { PERL2JS_CACHE: folder } });
    expect(fs.statSync(own).mode & 0o777).toBe(0o700);
    expect(fs.readdirSync(open, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())).toEqual([]);
  });
});
