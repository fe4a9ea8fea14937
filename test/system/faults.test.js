// What a built bundle does when the system around it is unhelpful.
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { execute, perl2js } = require('../fixtures');

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-system-'));
fs.writeFileSync(path.join(scratch, 'package.json'), '{ "type": "module" }');
afterAll(() => fs.rmSync(scratch, { recursive: true }));

/** Builds the program, and runs a shell command in which `program` stands for it. */
async function inShell(name, source, command) {
  fs.writeFileSync(path.join(scratch, `${name}.pl`), source);
  expect(await perl2js(['build', `${name}.pl`, '-o', `${name}.js`], { cwd: scratch })).toMatchObject({ status: 0 });
  const script = `program() { "$NODE" ${name}.js "$@"; }; ${command}`;
  return execute('sh', ['-c', script], { cwd: scratch, env: { NODE: process.execPath } });
}

test('a closed pipe ends the program quietly, by SIGPIPE', async () => {
  const result = await inShell('endless', 'print "line\\n" while 1', '{ program; echo $? >status; } | head -1; cat status');
  expect(result).toEqual({ stdout: 'line\n141\n', stderr: '', status: 0 });
});

test('output that cannot be flushed gives a message and a failing status', async () => {
  const result = await inShell('full', 'print "lost"', 'program >/dev/full');
  expect(result).toEqual({ stdout: '', stderr: 'Unable to flush stdout: No space left on device\n', status: 1 });
});

test('a slow pipe that another process made non-blocking loses no bytes', async () => {
  const source = `use IO::Handle;
    if (@ARGV) { STDOUT->blocking(0) } else { print 'x' x 99, "\\n" for 1 .. 20_000 }`;
  const result = await inShell('slow', source, '{ program unblock; program; } | { sleep 2; wc -c; }');
  expect(result).toEqual({ stdout: '2000000\n', stderr: '', status: 0 });
});

test('an edit in place that dies leaves the file as it was, and no work file', async () => {
  const source = '$^I = ""; while (<>) { print "changed\\n"; die "stop\\n" }';
  const result = await inShell('edit', source, 'mkdir edited; echo original >edited/file; program edited/file; ls edited; cat edited/file');
  expect(result).toMatchObject({ stdout: 'file\noriginal\n', stderr: 'stop\n' });
});

test('arguments, the environment and file names keep bytes that are not UTF-8', async () => {
  const source = 'mkdir "bytes"; open my $out, ">", "bytes/$ARGV[0]$ENV{NAME}" or die; print <bytes/*>';
  const result = await inShell('bytes', source, 'export NAME="$(printf "\\377")"; program "$(printf "\\351")"');
  expect(result).toEqual({ stdout: 'bytes/\xe9\xff', stderr: '', status: 0 });
});

test('files, folders and time need no native addon, which is loaded when a call does', async () => {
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
  expect(await inShell('plain', source, 'program')).toEqual({ stdout: 'plain\nnative\nbc', stderr: '', status: 0 });
});

test('recursion goes 500,000 deep', async () => {
  const result = await inShell('deep', 'sub depth { $_[0] ? 1 + depth($_[0] - 1) : 0 } print depth(500_000)', 'program');
  expect(result).toEqual({ stdout: '500000', stderr: '', status: 0 });
});
