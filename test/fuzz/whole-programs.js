// `node whole-programs.js unoptimized|perl FIRST_SEED COUNT` runs generated programs as users would, and with
// `--no-optimize` or under perl. It prints a line of JSON for each on which the two disagree.
// `node whole-programs.js show SEED` prints one program.
const { execute, perl2js } = require('../fixtures');
const { seedsFrom } = require('./expressions');
const { fileFor } = require('./programs');

const REFERENCES = {
  unoptimized: (input) => perl2js(['run', '--no-cache', '--no-optimize'], { input }),
  perl: (input) => execute('perl', [], { input }),
};

/** Some optimizations apply only to short files, so the first few programs of each hundred are a file of their own. */
const SHORT_FILE = 10;

function filesOf(seeds) {
  const files = new Map();
  for (const seed of seeds) {
    const name = `${Math.floor(seed / 100)} ${seed % 100 < SHORT_FILE}`;
    files.set(name, [...(files.get(name) ?? []), seed]);
  }
  return [...files.values()];
}

async function differencesIn(seeds, reference) {
  const input = fileFor(seeds);
  const outcomes = await Promise.all([REFERENCES[reference](input), perl2js(['run', '--no-cache'], { input })]);
  const lineOf = ({ stdout }, seed) => new RegExp(`^${seed} .*\\]$`, 'm').exec(stdout)?.[0];
  return seeds.flatMap((seed) => {
    const [expected, actual] = outcomes.map((outcome) => lineOf(outcome, seed));
    return expected !== undefined && expected === actual ? [] : [{ seed, expected: expected ?? outcomes[0].stderr, actual: actual ?? outcomes[1].stderr }];
  });
}

async function compare(reference, first, count, report = () => undefined) {
  const found = [];
  for (const seeds of filesOf(seedsFrom(first, count))) {
    const differences = await differencesIn(seeds, reference);
    differences.forEach((difference) => report(difference));
    found.push(...differences);
  }
  return found;
}

async function main(mode, first, count) {
  if (mode === 'show') return void process.stdout.write(fileFor([Number(first)]));
  const found = await compare(mode, Number(first), Number(count), (difference) => console.log(JSON.stringify(difference)));
  console.log(`${count} programs: ${found.length} differences`);
  process.exitCode = Number(found.length > 0);
}

if (require.main === module) void main(...process.argv.slice(2));

module.exports = { compare };
