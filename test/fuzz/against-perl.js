// `node against-perl.js FIRST_SEED COUNT` prints a line of JSON for each generated expression on which perl disagrees.
const { execute, perl2js } = require('../fixtures');
const { differences, programFor, seedsFrom } = require('./expressions');

const BATCH = 1000;

/** Makes perl forget whether a whole number below 10^15 is a float, which perl2js does not record. */
const FORGET_FLOAT = 'sub forget_float ($) { my $value = shift; builtin::created_as_number($value) && abs($value) < 1e15 && $value == int $value ? 0 + "$value" : $value }';

const KEEP_FLOAT = 'sub keep_float ($) { shift }';

/** Whether forgetting that, and not the mere call, makes perl agree: the known difference of docs/limits.md. */
async function isKnown({ seed, expected, actual }) {
  const answerWith = async (wrap) => (await execute('perl', [], { input: FORGET_FLOAT + KEEP_FLOAT + programFor([seed], wrap) })).stdout.trimEnd();
  return (await answerWith('keep_float')) === expected && (await answerWith('forget_float')) === actual;
}

async function compare(first, count) {
  const found = [];
  for (let seed = first; seed < first + count; seed += BATCH) {
    const input = programFor(seedsFrom(seed, Math.min(BATCH, first + count - seed)));
    const [expected, actual] = await Promise.all([execute('perl', [], { input }), perl2js(['run', '--no-cache'], { input })]);
    if (expected.status !== 0) throw new Error(`perl failed: ${expected.stderr}`);
    for (const difference of differences(expected.stdout, actual.stdout || actual.stderr)) {
      found.push({ isKnown: await isKnown(difference), ...difference });
      console.log(JSON.stringify(found.at(-1)));
    }
  }
  const known = found.filter((difference) => difference.isKnown).length;
  console.log(`${count} expressions: ${found.length - known} new differences, ${known} known`);
  process.exitCode = Number(found.length > known);
}

void compare(...process.argv.slice(2).map(Number));
