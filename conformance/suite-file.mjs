// Reads and writes suites/NAME.tsv: lines of `# setting: value`, a row of column names, and a row for each test.
import fs from 'node:fs';
import path from 'node:path';

const COLUMNS = ['folder', 'file', 'perl', 'passed', 'failed', 'exit'];

function parseRow(row, suitePath) {
  const [folder, file, perl, passed, failed, exit, ...extra] = row.split('\t');
  if (exit === undefined || extra.length > 0 || ![perl, passed, failed].every((count) => /^\d+$/.test(count))) {
    throw new Error(`${suitePath} has a row that is not "${COLUMNS.join(' ')}": ${row}`);
  }
  const baseline = { passed: Number(passed), failed: Number(failed), exit };
  return { name: path.posix.join(folder, file), folder, file, perlPasses: Number(perl), baseline };
}

export function readSuite(suitePath) {
  const lines = fs.readFileSync(suitePath, 'utf8').split(/\r?\n/).filter(Boolean);
  const columnsAt = lines.indexOf(COLUMNS.join('\t'));
  if (columnsAt < 0) throw new Error(`${suitePath} has no row of column names`);
  const settings = lines.slice(0, columnsAt).map((line) => /^# (\w+): (.*)/.exec(line)?.slice(1) ?? []);
  return {
    name: path.basename(suitePath, '.tsv'),
    settings: Object.fromEntries(settings.filter(([name]) => name !== undefined)),
    tests: lines.slice(columnsAt + 1).map((row) => parseRow(row, suitePath)),
  };
}

export function writeSuite(suitePath, { settings, tests }) {
  const rows = tests.map(({ folder, file, perlPasses, baseline: { passed, failed, exit } }) =>
    [folder, file, perlPasses, passed, failed, exit].join('\t'));
  const head = Object.entries(settings).map(([name, value]) => `# ${name}: ${value}`);
  fs.writeFileSync(suitePath, [...head, COLUMNS.join('\t'), ...rows, ''].join('\n'));
}
