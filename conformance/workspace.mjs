// A temporary folder that holds a suite's tests, and the running of one test in it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { countAssertions } from './scoring.mjs';

const perl2js = fileURLToPath(new URL('../bin/perl2js.js', import.meta.url));
/** Perl's own tests start further interpreters as ./perl. */
const launcherIn = (workspace) => path.join(workspace, 't', 'perl');
const shellQuoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

function outputOf(program, args, purpose) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`cannot ${purpose}: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

function extract(workspace, clone, { repo, ref }, folder) {
  const [archive, target] = [path.join(workspace, 'archive.tar'), path.join(workspace, folder)];
  const purpose = `read ${folder} at ${ref} from ${clone}, which should be a clone of ${repo}`;
  outputOf('git', ['-C', clone, 'archive', '--output', archive, `${ref}:${folder}`], purpose);
  fs.mkdirSync(target, { recursive: true });
  outputOf('tar', ['-xf', archive, '-C', target], `unpack ${folder}`);
  fs.rmSync(archive);
}

/** Perl's own tests look for modules only in lib/, which building perl would have filled. */
function addStandardLibrary(library) {
  const question = 'use Config; print "$Config{archlib}\\n$Config{privlib}"';
  for (const source of outputOf('perl', ['-e', question], "find perl's standard library").split('\n')) {
    fs.cpSync(fs.realpathSync(source), library, { recursive: true, dereference: true, force: false });
  }
}

export function fillWorkspace(workspace, clone, settings) {
  for (const folder of settings.paths.split(' ')) extract(workspace, clone, settings, folder);
  if (settings.library !== undefined) addStandardLibrary(path.join(workspace, settings.library));
  for (const folder of ['t', 'logs']) fs.mkdirSync(path.join(workspace, folder), { recursive: true });
  const command = [process.execPath, perl2js, 'run'].map(shellQuoted).join(' ');
  fs.writeFileSync(launcherIn(workspace), `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o755 });
}

/** Without its seed, lib/charnames.t tries other characters each time. */
const FIXED_ENVIRONMENT = { LC_ALL: 'C', TZ: 'UTC', PERL_USE_UNSAFE_INC: '1', PERL_TEST_CHARNAMES_SEED: '1' };

const runningGroups = new Set();

/** Each test leads a process group, so that whatever it started ends with it. */
function endGroup(leader) {
  runningGroups.delete(leader);
  try {
    process.kill(-leader, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

export const endRunningTests = () => runningGroups.forEach(endGroup);

export async function runTest(workspace, test, { switches, seconds }) {
  const logs = ['out', 'err'].map((kind) => path.join(workspace, 'logs', `${test.name.replaceAll('/', '_')}.${kind}`));
  const descriptors = logs.map((log) => fs.openSync(log, 'w'));
  const env = { PATH: process.env.PATH, HOME: workspace, ...FIXED_ENVIRONMENT };
  const options = { cwd: path.join(workspace, test.folder), env, stdio: ['ignore', ...descriptors], detached: true };
  const child = spawn(launcherIn(workspace), [...switches, test.file], options);
  descriptors.forEach((descriptor) => fs.closeSync(descriptor));
  await once(child, 'spawn');
  runningGroups.add(child.pid);
  const limit = setTimeout(endGroup, 1000 * seconds, child.pid);
  const [status] = await once(child, 'exit');
  clearTimeout(limit);
  endGroup(child.pid);
  const [tap, errors] = logs.map((log) => fs.readFileSync(log, 'latin1'));
  const outcome = { ...countAssertions(tap), exit: String(status ?? 'killed') };
  return { test, outcome, firstError: /^[^#\n].*/m.exec(errors)?.[0] ?? '' };
}
