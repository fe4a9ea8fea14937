// Times each program of benchmarks/programs as a bundle and under perl, prints a table, and draws docs/performance.svg.
// Then it times starting and building, which is all that it does with --start.
// Perl on WebAssembly is timed too, once `npm install --no-save @6over3/zeroperl-ts` has provided it.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.mjs';
import { startRows, startTable } from './start.mjs';
import { median, perl2js as command, root, timed } from './timing.mjs';

const { values: options, positionals } = parseArgs({ allowPositionals: true, options: { start: { type: 'boolean' } } });
const runs = Number(positionals[0] ?? 3);
const hasWebAssemblyPerl = fs.existsSync(`${root}/node_modules/@6over3/zeroperl-ts`);

/** The median time, or undefined if the command fails or prints something else than perl does. */
function medianSeconds(words, expected) {
  const results = Array.from({ length: runs }, () => timed(words));
  const isCorrect = results.every(({ stdout, failure }) => failure === undefined && stdout === expected);
  return isCorrect ? median(results.map(({ seconds }) => seconds)) : undefined;
}

function measure(name, bundle) {
  const program = `${root}/benchmarks/programs/${name}`;
  const { failure } = timed([...command, 'build', program, '-o', bundle]);
  const { stdout } = timed(['perl', program]);
  const perl2js = failure === undefined ? medianSeconds([process.execPath, bundle], stdout) : undefined;
  if (perl2js === undefined) throw new Error(`${name} does not give perl's output as a bundle\n${failure ?? ''}`);
  const zeroperl = hasWebAssemblyPerl ? medianSeconds([process.execPath, `${root}/benchmarks/zeroperl.mjs`, program], stdout) : undefined;
  return { name, perl: medianSeconds(['perl', program], stdout), perl2js, zeroperl };
}

function comparePrograms(scratch) {
  const rows = fs.readdirSync(`${root}/benchmarks/programs`).sort().map((name) => measure(name, `${scratch}/bundle.js`));
  console.log('| program | perl | perl2js | zeroperl | speed-up |\n| --- | --- | --- | --- | --- |');
  for (const { name, perl, perl2js, zeroperl } of rows) {
    console.log(`| ${name} | ${[perl, perl2js, zeroperl].map((seconds) => (seconds === undefined ? 'none' : `${seconds.toFixed(2)} s`)).join(' | ')} | ${(perl / perl2js).toFixed(1)}× |`);
  }
  console.log(`\ngeometric mean: ${Math.exp(rows.reduce((sum, { perl, perl2js }) => sum + Math.log(perl / perl2js), 0) / rows.length).toFixed(2)}×`);
  fs.writeFileSync(`${root}/docs/performance.svg`, chartOf(rows));
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'perl2js-benchmarks-'));
try {
  if (!options.start) comparePrograms(scratch);
  console.log(`\n${startTable(startRows(scratch, runs))}`);
} finally {
  fs.rmSync(scratch, { recursive: true });
}
