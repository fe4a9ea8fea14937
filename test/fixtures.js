// A fixture is fixtures/TOPIC/NAME.pl, with what perl did in NAME.out.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.join(__dirname, '..');
const command = path.join(root, 'bin', 'perl2js.js');
const TIME_LIMIT = 60_000;

/** No installed perl's library is in reach, and the user's own cache is left alone. */
const environment = {
  PATH: process.env.PATH,
  TMPDIR: os.tmpdir(),
  LC_ALL: 'C',
  TZ: 'UTC',
  PERL2JS_LIB: '',
  // A fault of perl2js then ends the program, even within an eval.
  PERL2JS_STACK_TRACE: '1',
  PERL2JS_CACHE: path.join(root, 'dist', 'test-cache'),
};

function allFixtures() {
  const folder = path.join(root, 'fixtures');
  const inTopic = (topic) => fs.readdirSync(path.join(folder, topic)).filter((name) => name.endsWith('.pl')).map((name) => path.join(folder, topic, name));
  return fs.readdirSync(folder).flatMap(inTopic).sort();
}

const expectationOf = (fixture) => fixture.replace(/\.pl$/, '.out');

/** Runs a program to its end. Its output is in bytes, read as Latin-1. */
function execute(program, args, { cwd, input = '', env } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, env: { ...environment, ...env }, timeout: TIME_LIMIT, killSignal: 'SIGKILL' });
    const output = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr']) child[stream].setEncoding('latin1').on('data', (text) => (output[stream] += text));
    child.stdin.on('error', () => undefined).end(input, 'latin1');
    child.on('error', reject).on('close', (code, signal) => resolve({ ...output, status: signal ?? code }));
  });
}

/** The standard output, then the standard error and the exit status where they are not empty and zero. */
async function transcript(program, args, cwd) {
  const { stdout, stderr, status } = await execute(program, args, { cwd });
  return `${stdout}${stderr === '' ? '' : `--- stderr\n${stderr}`}${status === 0 ? '' : `--- exit ${status}\n`}`;
}

const perl2js = (args, options) => execute(process.execPath, [command, ...args], options);

module.exports = { allFixtures, command, execute, expectationOf, perl2js, root, transcript };
