// `node against-perl.js FIRST_SEED COUNT` prints a line of JSON for each generated expression on which perl disagrees.
const { execute, perl2js } = require('../fixtures');
const { differences, programFor } = require('./expressions');

const BATCH = 1000;

async function compare(first, count) {
  for (let seed = first; seed < first + count; seed += BATCH) {
    const input = programFor(seed, Math.min(BATCH, first + count - seed));
    const [expected, actual] = await Promise.all([execute('perl', [], { input }), perl2js(['run', '--no-cache'], { input })]);
    if (expected.status !== 0) throw new Error(`perl failed: ${expected.stderr}`);
    for (const difference of differences(expected.stdout, actual.stdout || actual.stderr)) {
      console.log(JSON.stringify(difference));
      process.exitCode = 1;
    }
  }
  console.log(`${count} expressions`);
}

void compare(...process.argv.slice(2).map(Number));
