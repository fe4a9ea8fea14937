const path = require('node:path');
const { execute, perl2js } = require('../fixtures');
const { differences, programFor, seedsFrom } = require('./expressions');
const { lineFor, loopsFor } = require('./loops');

test.concurrent('damaged source, patterns, templates, formats and Storable images give a result or a Perl error', async () => {
  const { stdout, status } = await execute(process.execPath, [path.join(__dirname, 'parsers.js'), '0', '1000']);
  expect({ stdout, status }).toEqual({ stdout: '1000 inputs\n', status: 0 });
});

test.concurrent('generated expressions have the same value with and without the analyses', async () => {
  const input = programFor(seedsFrom(0, 2000));
  const [plain, optimized] = await Promise.all([['--no-optimize'], []].map((switches) => perl2js(['run', ...switches], { input })));
  expect(plain.stdout.match(/^\d+ /gm)).toHaveLength(2000);
  expect(differences(plain.stdout, optimized.stdout)).toEqual([]);
});

test.concurrent('generated arithmetic in tight loops has the same value with and without the analyses', async () => {
  const input = loopsFor(seedsFrom(0, 800));
  const [plain, optimized] = await Promise.all([['--no-optimize'], []].map(async (switches) => (await perl2js(['run', ...switches], { input })).stdout.split('\n')));
  expect(plain).toHaveLength(801);
  expect(plain.flatMap((line, seed) => (line === optimized[seed] ? [] : [{ code: lineFor(seed), expected: line, actual: optimized[seed] }]))).toEqual([]);
});
