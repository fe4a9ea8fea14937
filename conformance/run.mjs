// Scores perl2js on another project's tests, and fails if any file does worse than its baseline.
// See docs/conformance.md.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { changeOf, describeScore, groupByFolder, isWhole } from './scoring.mjs';
import { readSuite, writeSuite } from './suite-file.mjs';
import { endRunningTests, fillWorkspace, runTest } from './workspace.mjs';

const SUITES = fileURLToPath(new URL('suites', import.meta.url));
const USAGE =
  'usage: npm run conformance -- SUITE CLONE [--only REGEX] [--jobs N] [--timeout SECONDS] [--keep] [--update]';
const OPTIONS = {
  only: { type: 'string', default: '' },
  jobs: { type: 'string', default: '2' },
  timeout: { type: 'string', default: '90' },
  keep: { type: 'boolean' },
  update: { type: 'boolean' },
};

/** npm runs a script in the project's root, wherever it was called from. */
const fromCallersFolder = (given) => path.resolve(process.env.INIT_CWD ?? '', given);

function locateSuite(name) {
  if (name.endsWith('.tsv')) return fromCallersFolder(name);
  const known = fs.readdirSync(SUITES).map((file) => path.basename(file, '.tsv'));
  if (!known.includes(name)) throw new Error(`there is no suite "${name}"; the suites are ${known.join(', ')}`);
  return path.join(SUITES, `${name}.tsv`);
}

function countOption(options, name) {
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} takes a whole number above zero`);
  return Number(options[name]);
}

async function runAll(tests, jobs, run) {
  const results = [];
  const waiting = tests.entries();
  const work = async () => {
    for (const [index, test] of waiting) results[index] = await run(test);
  };
  await Promise.all(Array.from({ length: jobs }, work));
  return results;
}

function describeOutcome(test, { passed, failed, exit }) {
  const ending = exit === 'killed' ? 'killed or timed out' : `exit ${exit}`;
  return `${passed}/${test.perlPasses}, ${failed} failed, ${ending}`;
}

function printScores(suite, results) {
  for (const { test, outcome, firstError } of results) {
    if (isWhole(test, outcome)) continue;
    console.log(`${test.name}\t${describeOutcome(test, outcome)}\t${firstError.slice(0, 120)}`);
  }
  const folders = groupByFolder(results);
  if (folders.size > 1) folders.forEach((group, folder) => console.log(`  ${folder}: ${describeScore(group)}`));
  console.log(`${suite.name}: ${describeScore(results)}`);
}

/** Gives whether any file dropped. */
function printChanges(results) {
  const dropped = results.filter(({ test, outcome }) => changeOf(test, outcome) < 0);
  const risen = results.filter(({ test, outcome }) => changeOf(test, outcome) > 0);
  for (const { test, outcome } of dropped) {
    const [now, before] = [outcome, test.baseline].map((each) => describeOutcome(test, each));
    console.log(`dropped: ${test.name}: ${now}; was ${before}`);
  }
  console.log(`files below the baseline: ${dropped.length}, above it: ${risen.length}`);
  return dropped.length > 0;
}

function makeWorkspace(keeps) {
  const workspace = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-conformance-'));
  if (keeps) console.log(`tests and logs are kept in ${workspace}`);
  process.on('exit', () => {
    endRunningTests();
    if (!keeps) fs.rmSync(workspace, { recursive: true, force: true, maxRetries: 3 });
  });
  for (const signal of ['SIGINT', 'SIGTERM']) {
    process.on(signal, () => process.exit(128 + os.constants.signals[signal]));
  }
  return workspace;
}

async function main() {
  const { values: options, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (positionals.length !== 2) throw new Error(USAGE);
  const [jobs, seconds] = [countOption(options, 'jobs'), countOption(options, 'timeout')];
  const suitePath = locateSuite(positionals[0]);
  const suite = readSuite(suitePath);
  const wanted = new RegExp(options.only);
  const tests = suite.tests.filter(({ name }) => wanted.test(name));
  if (tests.length === 0) throw new Error(`no file of ${suite.name} matches ${wanted}`);

  const workspace = makeWorkspace(options.keep);
  fillWorkspace(workspace, fromCallersFolder(positionals[1]), suite.settings);
  const switches = suite.settings.switches?.split(' ') ?? [];
  const results = await runAll(tests, jobs, (test) => runTest(workspace, test, { switches, seconds }));

  printScores(suite, results);
  const hasDropped = printChanges(results);
  if (!options.update) return hasDropped ? 1 : 0;
  for (const { test, outcome } of results) test.baseline = outcome;
  writeSuite(suitePath, suite);
  console.log(`updated ${suitePath}`);
  return 0;
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(`conformance: ${error.message}`);
  process.exit(2);
}
