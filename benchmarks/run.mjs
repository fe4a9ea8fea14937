// Times each program of benchmarks/programs as a bundle and under perl, prints a table, and draws docs/performance.svg.
// Perl on WebAssembly is timed too, once `npm install --no-save @6over3/zeroperl-ts` has provided it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { chartOf } from './chart.mjs';

const root = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
const runs = Number(process.argv[2] ?? 3);
const hasWebAssemblyPerl = fs.existsSync(`${root}/node_modules/@6over3/zeroperl-ts`);

function timed([command, ...args]) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'latin1', timeout: 120_000, env: { PATH: process.env.PATH } });
  return { seconds: (performance.now() - started) / 1000, stdout, failure: status === 0 ? undefined : stderr };
}

/** The median time, or undefined if the command fails or prints something else than perl does. */
function medianSeconds(command, expected) {
  const results = Array.from({ length: runs }, () => timed(command));
  const isCorrect = results.every(({ stdout, failure }) => failure === undefined && stdout === expected);
  return isCorrect ? results.map(({ seconds }) => seconds).sort((left, right) => left - right)[runs >> 1] : undefined;
}

function measure(name, bundle) {
  const program = `${root}/benchmarks/programs/${name}`;
  const { failure } = timed([process.execPath, `${root}/bin/perl2js.js`, 'build', program, '-o', bundle]);
  const { stdout } = timed(['perl', program]);
  const perl2js = failure === undefined ? medianSeconds([process.execPath, bundle], stdout) : undefined;
  if (perl2js === undefined) throw new Error(`${name} does not give perl's output as a bundle\n${failure ?? ''}`);
  const zeroperl = hasWebAssemblyPerl ? medianSeconds([process.execPath, `${root}/benchmarks/zeroperl.mjs`, program], stdout) : undefined;
  return { name, perl: medianSeconds(['perl', program], stdout), perl2js, zeroperl };
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-benchmarks-'));
try {
  const rows = fs.readdirSync(`${root}/benchmarks/programs`).sort().map((name) => measure(name, `${scratch}/bundle.js`));
  console.log('| program | perl | perl2js | zeroperl | speed-up |\n| --- | --- | --- | --- | --- |');
  for (const { name, perl, perl2js, zeroperl } of rows) {
    console.log(`| ${name} | ${[perl, perl2js, zeroperl].map((seconds) => (seconds === undefined ? 'none' : `${seconds.toFixed(2)} s`)).join(' | ')} | ${(perl / perl2js).toFixed(1)}× |`);
  }
  console.log(`\ngeometric mean: ${Math.exp(rows.reduce((sum, { perl, perl2js }) => sum + Math.log(perl / perl2js), 0) / rows.length).toFixed(2)}×`);
  fs.writeFileSync(`${root}/docs/performance.svg`, chartOf(rows));
} finally {
  fs.rmSync(scratch, { recursive: true });
}
