// What a built bundle does when the system around it is unhelpful.
const { command: perl2jsCommand, execute, perl2js } = require('../fixtures');
const { projectWith } = require('../projects');

/** Builds the program, and runs a shell command in which `program` stands for it. */
async function inShell(source, command) {
  const cwd = projectWith({ 'app.pl': source, 'package.json': '{ "type": "module" }' });
  expect(await perl2js(['build', 'app.pl'], { cwd })).toMatchObject({ status: 0 });
  return execute('sh', ['-c', `program() { "$NODE" app.js "$@"; }; ${command}`], { cwd, env: { NODE: process.execPath, PERL2JS: perl2jsCommand } });
}

test.concurrent('a closed pipe ends the program quietly, by SIGPIPE', async () => {
  const result = await inShell('print "line\\n" while 1', '{ program; echo $? >status; } | head -1; cat status');
  expect(result).toEqual({ stdout: 'line\n141\n', stderr: '', status: 0 });
});

test.concurrent('output that cannot be flushed gives a message and a failing status', async () => {
  const result = await inShell('print "lost"', 'program >/dev/full');
  expect(result).toEqual({ stdout: '', stderr: 'Unable to flush stdout: No space left on device\n', status: 1 });
});

test.concurrent('a full disk makes print or close fail with $!', async () => {
  const source = String.raw`sub report { print STDOUT $_[0] ? "done\n" : "$!\n"; $! = 0 }
    sub full { open my $out, '>', '/dev/full' or die; $out }
    my $buffered = full();
    report(print $buffered 'short');
    report(close $buffered);
    my $long = full();
    report(print $long 'long' x 100_000);
    report(close $long);
    report(syswrite full(), 'raw');
    select full();
    $| = 1;
    report(printf '%s', 'flushed');`;
  expect((await inShell(source, 'program')).stdout).toBe(`done\n${'No space left on device\n'.repeat(5)}`);
});

test.concurrent('output is flushed on every way out', async () => {
  const ways = [
    ['1', 0],
    ['exit 3', 3],
    ['$! = 0; die', 255],
    ['$! = 0; last', 255],
    ['exec "true"', 0],
    ['eval "END { exit 4 }"', 4],
    ['eval "END { die }"; $! = 0', 255],
    ['sub DESTROY { exit 5 } our $object = bless []', 5],
    ['$SIG{TERM} = sub { exit 6 }; kill TERM => $$; sleep 10', 6],
    ['@_ = sort { exit 7 } 1, 2', 7],
    ['$_ = "x" x 2**40', 1],
  ];
  const source = `open FILE, '>', 'file'; print FILE 'file '; print 'stdout '; (${ways.map(([code]) => `sub { ${code} }`)})[shift]->()`;
  const result = await inShell(source, `for way in $(seq 0 ${ways.length - 1}); do program $way; status=$?; echo "$(cat file)$status"; done`);
  expect(result.stdout).toBe(ways.map(([, status]) => `stdout file ${status}\n`).join(''));
});

test.concurrent('slow, non-blocking input loses no bytes, as data or as the program', async () => {
  const source = 'use IO::Handle; if (@ARGV) { STDIN->blocking(0) } else { print <STDIN> }';
  const feeding = (reader) => `{ printf 'print 1'; sleep 2; printf '2;'; } | { program unblock; ${reader}; }`;
  const results = await Promise.all(['program', '"$NODE" "$PERL2JS" run'].map((reader) => inShell(source, feeding(reader))));
  expect(results.map(({ stdout }) => stdout)).toEqual(['print 12;', '12']);
});

test.concurrent('a slow pipe that another process made non-blocking loses no bytes', async () => {
  const source = `use IO::Handle;
    if (@ARGV) { STDOUT->blocking(0) } else { print 'x' x 99, "\\n" for 1 .. 20_000 }`;
  const result = await inShell(source, '{ program unblock; program; } | { sleep 2; wc -c; }');
  expect(result).toEqual({ stdout: '2000000\n', stderr: '', status: 0 });
});

test.concurrent('an edit in place that dies leaves the file as it was, and no work file', async () => {
  const source = '$^I = ""; while (<>) { print "changed\\n"; die "stop\\n" }';
  const result = await inShell(source, 'mkdir edited; echo original >edited/file; program edited/file; ls edited; cat edited/file');
  expect(result).toMatchObject({ stdout: 'file\noriginal\n', stderr: 'stop\n' });
});

test.concurrent('arguments, the environment and file names keep bytes that are not UTF-8', async () => {
  const source = 'mkdir "bytes"; open my $out, ">", "bytes/$ARGV[0]$ENV{NAME}" or die; print <bytes/*>';
  const result = await inShell(source, 'export NAME="$(printf "\\377")"; program "$(printf "\\351")"');
  expect(result).toEqual({ stdout: 'bytes/\xe9\xff', stderr: '', status: 0 });
});

test.concurrent('files, folders and time need no native addon, which is loaded when a call does', async () => {
  const source = `use File::Temp 'tempfile'; use File::Find; use POSIX 'strftime';
    sub report { open my $maps, '<', '/proc/self/maps' or die; print grep(/koffi/, <$maps>) ? "native\\n" : "plain\\n" }
    my $file = tempfile();
    print $file 'abc';
    seek $file, 1, 0;
    find(sub { stat }, '.');
    strftime('%Z', localtime);
    report();
    flock $file, 2;
    report();
    print <$file>;`;
  expect(await inShell(source, 'program')).toEqual({ stdout: 'plain\nnative\nbc', stderr: '', status: 0 });
});

test.concurrent('recursion goes 500,000 deep', async () => {
  const result = await inShell('sub depth { $_[0] ? 1 + depth($_[0] - 1) : 0 } print depth(500_000)', 'program');
  expect(result).toEqual({ stdout: '500000', stderr: '', status: 0 });
});

describe('a JavaScript exception inside perl2js', () => {
  const MESSAGE = 'Internal error of perl2js (TypeError: broken; PERL2JS_STACK_TRACE=1 shows where) at app.pl line 2.\n';

  async function withBrokenSine(source, trace = '') {
    const preload = 'Math.sin = () => { throw new TypeError("broken"); };';
    const cwd = projectWith({ 'app.pl': `print "before\\n"; END { print "end\\n" }\n${source}`, 'preload.js': preload });
    expect(await perl2js(['build', 'app.pl'], { cwd })).toMatchObject({ status: 0 });
    return execute(process.execPath, ['-r', './preload.js', 'app.js'], { cwd, env: { PERL2JS_STACK_TRACE: trace } });
  }

  test('ends the program as die does', async () => {
    expect(await withBrokenSine('print sin @ARGV')).toEqual({ stdout: 'before\nend\n', stderr: MESSAGE, status: 255 });
  });

  test('is caught by eval, and reported all the same', async () => {
    const result = await withBrokenSine('eval { print sin @ARGV; 1 } or print "caught $@"');
    expect(result).toEqual({ stdout: `before\ncaught ${MESSAGE}end\n`, stderr: MESSAGE, status: 0 });
  });

  test('passes eval and shows its stack on request', async () => {
    const { stderr, status } = await withBrokenSine('eval { print sin @ARGV }', '1');
    expect(stderr).toMatch(/TypeError: broken\n +at .*preload\.js/);
    expect(status).toBe(1);
  });
});
