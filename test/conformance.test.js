// The conformance command, on a suite of three files in a repository that is made here.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { execute, root } = require('./fixtures');
const { projectWith } = require('./projects');

const clone = projectWith({
  'lib/Two.pm': 'package Two; sub two { 2 } 1',
  't/whole.t': 'use Two; print "ok 1\\nok ", Two::two(), "\\nnot ok 3 # TODO later\\n    not ok 1 - in a subtest\\n"',
  't/part/half.t': 'print "ok 1\\nnot ok 2\\nok 3 # skip no need\\n"',
  't/part/dies.t': 'print "ok 1\\n"; $! = 0; die "stopped\\n"',
});
const git = (...args) =>
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=', ...args], { cwd: clone, stdio: 'pipe' });
git('init');
git('add', '.');
git('commit', '--no-gpg-sign', '-m', 'Add the tests');

const suiteWith = ({ half = '1\t1\t0', dies = '1\t0\t255', ref = 'HEAD' } = {}) => `# repo: tiny
# ref: ${ref}
# paths: lib t
# switches: -Ilib
folder\tfile\tperl\tpassed\tfailed\texit
.\tt/whole.t\t2\t2\t0\t0
.\tt/part/half.t\t2\t${half}
t\tpart/dies.t\t1\t${dies}
`;

async function conformance(suite, ...options) {
  const cwd = projectWith({ 'tiny.tsv': suite });
  const args = [path.join(root, 'conformance', 'run.mjs'), 'tiny.tsv', clone, ...options];
  const result = await execute(process.execPath, args, { cwd });
  return { ...result, suite: fs.readFileSync(path.join(cwd, 'tiny.tsv'), 'utf8') };
}

test.concurrent('the score is the mean share, and a run that meets its baseline passes', async () => {
  const stdout = `t/part/half.t\t1/2, 1 failed, exit 0\t
t/part/dies.t\t1/1, 0 failed, exit 255\tstopped
  t: score 100.0%, 1 of 1 files whole
  t/part: score 75.0%, 0 of 2 files whole
tiny: score 83.3%, 1 of 3 files whole
files below the baseline: 0, above it: 0
`;
  expect(await conformance(suiteWith())).toEqual({ stdout, stderr: '', status: 0, suite: suiteWith() });
});

test.concurrent('a lower share, or a file that is no longer whole, fails and is named', async () => {
  const { stdout, status } = await conformance(suiteWith({ half: '2\t0\t0', dies: '1\t0\t0' }), '--only', 'part/');
  expect(stdout.match(/(?<=^dropped: )[^:]+/gm)).toEqual(['t/part/half.t', 't/part/dies.t']);
  expect(status).toBe(1);
});

test.concurrent('--update rewrites the baseline of the files that ran, and no others', async () => {
  const result = await conformance(suiteWith({ half: '2\t0\t0', dies: '0\t0\t9' }), '--only', 'half', '--update');
  expect(result).toMatchObject({ status: 0, suite: suiteWith({ dies: '0\t0\t9' }) });
});

test.concurrent('a clone without the version, or a pattern that matches nothing, is an error', async () => {
  const failure = (text) => ({ status: 2, stdout: '', stderr: expect.stringContaining(text) });
  expect(await conformance(suiteWith({ ref: 'v9' }))).toMatchObject(failure('should be a clone of tiny'));
  expect(await conformance(suiteWith(), '--only', 'absent')).toMatchObject(failure('no file of tiny matches'));
});
